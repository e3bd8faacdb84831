"""Settings in, scene out."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.scale_error import scale_warning
from ..analysis.task import Task
from ..state.memo import Memo
from ..state.settings import Comparison, Settings, Viewport
from ..state.store import Dataset, DataStore
from .canvas import Canvas, map_area
from .captions import pair_subtitle, subtitle, title
from .colours import ColourScale
from .layers import layers_named
from .layers.always import ALWAYS_DRAWN
from .layers.layer import Drawing
from .marks import Label, Legend, Marks
from .placed_stations import PlacedStations
from .screen_field import Analyser, Layout, ScreenField
from .shown import Shown, what_is_shown


@dataclass(frozen=True, eq=False)
class Scene:
    settings: Settings
    viewport: Viewport
    canvas: Canvas
    data: Dataset
    #: The excluded stations too.
    placed: PlacedStations
    field: ScreenField
    shown: Shown
    marks: Marks
    title: str
    subtitle: str
    #: Why the values here cannot be trusted, if they cannot.
    warning: str
    #: B, while a comparison is on.
    other: ScreenField | None = None
    #: B's own map, to be drawn beside this one or across from the divider.
    twin: "Scene | None" = None

    @property
    def legend(self) -> Legend:
        return self.marks.legend

    @property
    def draft(self) -> bool:
        return self.field.layout.coarsening > 1

    @property
    def colours(self) -> ColourScale:
        return self.shown.colours

    @property
    def unit(self) -> str:
        return self.shown.unit

    def value_at(self, x: float, y: float) -> float:
        """What is shown at the node nearest to a pixel."""
        (left, top, _, height), size = self.canvas.area, self.field.layout.size
        row, column = math.floor((top + height - y) / size), math.floor((x - left) / size)
        rows, columns = self.shown.values.shape
        return float(self.shown.values[row, column]) if 0 <= row < rows and 0 <= column < columns else math.nan


def task_of_b(settings: Settings, task: Task, layout: Layout) -> Task:
    comparison = settings.comparison
    if comparison.method:
        return dataclasses.replace(task, method=comparison.method, geometry=comparison.geometry)
    return task.reference(task.space(layout.nodes).geometry)


def _add_badge(marks: Marks, letter: str, comparison: Comparison, canvas: Canvas) -> None:
    """Put A or B near the bottom of its map: beside the divider of a swipe, or else in the left corner."""
    _, top, width, height = canvas.area
    x = 30.0
    if comparison.mode == "swipe":
        x = width * comparison.divider + (-26 if letter == "A" else 26) * marks.text_scale
    marks.add_if_room(Label("badge", letter, x, top + height - 48 * marks.text_scale))


class Composer:
    """Only one thread at a time may call. It reuses whatever the last scene had in common with this one."""

    def __init__(self, store: DataStore) -> None:
        self._store, self._analyser = store, Analyser()
        self._canvases = Memo()
        self._placed = Memo()
        self._warnings = Memo(2)
        self._layer_caches: dict[str, Memo] = {}

    def _plan(self, settings: Settings, viewport: Viewport, coarsening: int) -> tuple[list[Task], Layout]:
        """A, then B if it is needed; and the nodes that they share."""
        task, area = self._store.task(settings), map_area(viewport, settings)
        canvas = self._canvases.get((settings.view, area), lambda: Canvas(settings.view, area))
        layout = self._analyser.layout(task, settings.step, canvas, coarsening)
        return [task] if settings.comparison.mode == "off" else [task, task_of_b(settings, task, layout)], layout

    def _scene(
        self, settings: Settings, viewport: Viewport, field: ScreenField, other: ScreenField | None, badge: str = ""
    ) -> Scene:
        data = self._store.data_for(settings)
        canvas = field.layout.canvas
        space = field.analysis.space
        placed = self._placed.get((data, canvas), lambda: PlacedStations(data.all_stations, data.excluded, canvas))
        shown = what_is_shown(settings, data, field, other)
        marks = Marks(viewport, canvas.area)
        if badge:
            _add_badge(marks, badge, settings.comparison, canvas)
        drawing = Drawing(marks, settings, data, placed, field, shown, other, self._layer_caches)
        for layer in sorted([*ALWAYS_DRAWN, *layers_named(settings.layers)], key=lambda layer: layer.order):
            layer.draw(drawing)
        below = (
            pair_subtitle(field.task, space, other.task, other.analysis.space) if other else subtitle(field.task, space)
        )
        warning = self._warnings.get(
            (placed, space.geometry), lambda: scale_warning(space, data.all_stations, placed.shown)
        )
        return Scene(
            settings=settings,
            viewport=viewport,
            canvas=canvas,
            data=data,
            placed=placed,
            field=field,
            shown=shown,
            marks=marks,
            title=title(data.stations, shown.caption),
            subtitle=f"Warning: {warning}  ·  {below}" if warning else below,
            warning=warning,
            other=other,
        )

    def compose(self, settings: Settings, viewport: Viewport, coarsening: int = 1) -> Scene:
        """A draft has its nodes so many times farther apart."""
        tasks, layout = self._plan(settings, viewport, coarsening)
        field = self._analyser.field(tasks[0], layout)
        other = self._analyser.field(tasks[1], layout) if len(tasks) > 1 else None
        if other is None or settings.comparison.mode not in ("side", "swipe"):
            return self._scene(settings, viewport, field, other)
        shift = layout.canvas.area[2] if settings.comparison.mode == "side" else 0
        across = dataclasses.replace(viewport, covered=tuple((x - shift, y, *size) for x, y, *size in viewport.covered))  # type: ignore[misc]
        twin = self._scene(settings.with_field(method=other.task.method), across, other, None, "B")
        return dataclasses.replace(self._scene(settings, viewport, field, other, "A"), twin=twin)

    def first_scene(self, settings: Settings, viewport: Viewport) -> Scene:
        """Return the quickest scene of a new document. Its time may include loading kernels, so it is not kept."""
        scene = next(self.scenes(settings, viewport))
        self._analyser.forget_fields()
        return scene

    def scenes(self, settings: Settings, viewport: Viewport) -> Iterator[Scene]:
        """The scene, after a draft if it will be slow, so that a drag never runs out of frames."""
        tasks, layout = self._plan(settings, viewport, 1)
        if (coarsening := max(self._analyser.draft_coarsening(task, layout) for task in tasks)) > 1:
            yield self.compose(settings, viewport, coarsening)
        again = self._analyser.is_new(tasks[0], layout)
        yield self.compose(settings, viewport)
        if again:  # its time included loading the kernels, and is on show
            self._analyser.forget_fields()
            yield self.compose(settings, viewport)
