"""Turning settings into a scene: everything that a chart shows, ready to be painted."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.scale_error import scale_warning
from ..analysis.task import Task
from ..model.memo import Memo
from ..state.dataset import Dataset
from ..state.settings import Comparison, Settings
from ..state.store import DataStore
from ..state.viewport import Viewport
from .analyser import Analyser
from .canvas import Canvas, map_area
from .captions import pair_subtitle, subtitle, title
from .colours import ColourScale
from .layers import layers_named
from .layers.always import ALWAYS_DRAWN
from .layers.layer import Drawing
from .marks import Label, Legend, Marks
from .placed_stations import PlacedStations
from .screen_field import Layout, ScreenField
from .shown import Shown, what_is_shown

#: Where the letter A or B stands, in pixels from the left edge, from a swipe's divider, and from the bottom.
_BADGE_FROM_LEFT = 30.0
_BADGE_FROM_DIVIDER = 26
_BADGE_FROM_BOTTOM = 48


@dataclass(frozen=True, eq=False)
class Scene:
    """Everything that one chart shows, as arrays and text."""

    settings: Settings
    viewport: Viewport
    canvas: Canvas
    data: Dataset
    #: The stations' pixels, those of the excluded ones too.
    placed: PlacedStations
    field: ScreenField
    shown: Shown
    marks: Marks
    title: str
    subtitle: str
    #: Why the values here cannot be trusted, if they cannot.
    warning: str
    #: The field B, while a comparison is on.
    other: ScreenField | None = None
    #: B's own map, to be drawn beside this one or across from the divider.
    scene_b: "Scene | None" = None

    @property
    def legend(self) -> Legend:
        return self.marks.legend

    @property
    def draft(self) -> bool:
        """Whether this is a quick, coarse scene that the full one will replace."""
        return self.field.layout.coarsening > 1

    @property
    def colours(self) -> ColourScale:
        return self.shown.colours

    @property
    def unit(self) -> str:
        return self.shown.unit

    def value_at(self, x: float, y: float) -> float:
        """Return the value shown at the node nearest to a pixel; NaN outside the map."""
        area = self.canvas.area
        size = self.field.layout.size
        row = math.floor((area.bottom - y) / size)
        column = math.floor((x - area.left) / size)
        rows, columns = self.shown.values.shape
        if 0 <= row < rows and 0 <= column < columns:
            return float(self.shown.values[row, column])
        return math.nan


def task_of_b(settings: Settings, task: Task, layout: Layout) -> Task:
    """Return the task that A is compared with: the pinned method, or else A's naive sum."""
    comparison = settings.comparison
    if comparison.method:
        return dataclasses.replace(task, method=comparison.method, geometry=comparison.geometry).fitted()
    return task.reference(task.space(layout.nodes).geometry)


def _add_badge(marks: Marks, letter: str, comparison: Comparison, canvas: Canvas) -> None:
    """Put A or B near the bottom of its map: beside the divider of a swipe, or else in the left corner."""
    x = _BADGE_FROM_LEFT
    if comparison.mode == "swipe":
        offset = -_BADGE_FROM_DIVIDER if letter == "A" else _BADGE_FROM_DIVIDER
        x = canvas.area.width * comparison.divider + offset * marks.text_scale
    y = canvas.area.bottom - _BADGE_FROM_BOTTOM * marks.text_scale
    marks.add_if_free(Label("badge", letter, x, y))


def _subtitle(field: ScreenField, other: ScreenField | None, warning: str) -> str:
    if other:
        text = pair_subtitle(field.task, field.analysis.space, other.task, other.analysis.space)
    else:
        text = subtitle(field.task, field.analysis.space)
    return f"Warning: {warning}  ·  {text}" if warning else text


def _viewport_of_b(viewport: Viewport, comparison: Comparison, canvas: Canvas) -> Viewport:
    """Return the viewport with its covered places counted from the left edge of B's map."""
    shift = canvas.area.width if comparison.mode == "side" else 0
    covered = tuple((left - shift, top, width, height) for left, top, width, height in viewport.covered)
    return dataclasses.replace(viewport, covered=covered)


class Composer:
    """Makes scenes, and reuses whatever each has in common with the last. Only one thread at a time may call."""

    def __init__(self, store: DataStore) -> None:
        self._store = store
        self._analyser = Analyser()
        self._canvases = Memo()
        self._placed = Memo()
        self._warnings = Memo(2)
        self._layer_caches: dict[str, Memo] = {}

    def _plan(self, settings: Settings, viewport: Viewport, coarsening: int) -> tuple[list[Task], Layout]:
        """Return the tasks to run (A, then B in a comparison) and the layout that both use."""
        task = self._store.task(settings, viewport.in_loop)
        area = map_area(viewport, settings)
        canvas = self._canvases.get((settings.view, area), lambda: Canvas(settings.view, area))
        layout = self._analyser.layout(task, settings.step, canvas, coarsening)
        if settings.comparison.mode == "off":
            return [task], layout
        if viewport.in_loop:
            settings = self._with_loop_fit_of_b(settings)
        return [task, task_of_b(settings, task, layout)], layout

    def _with_loop_fit_of_b(self, settings: Settings) -> Settings:
        """Return the settings with the pinned method fitted to all times, so that B holds as still as A."""
        comparison = settings.comparison
        if comparison.method is None or comparison.method.is_fitted:
            return settings
        settings_b = settings.with_field(method=comparison.method, geometry=comparison.geometry)
        method = self._store.task(settings_b, in_loop=True).method
        return dataclasses.replace(settings, comparison=dataclasses.replace(comparison, method=method))

    def _scene(
        self, settings: Settings, viewport: Viewport, field: ScreenField, other: ScreenField | None, badge: str = ""
    ) -> Scene:
        """Return the scene of an analysed field, with the marks of every layer that is on."""
        data = self._store.data_for(settings)
        canvas = field.layout.canvas
        space = field.analysis.space
        placed = self._placed.get((data, canvas), lambda: PlacedStations(data.all_stations, data.excluded, canvas))
        shown = what_is_shown(settings, data, field, other, viewport.in_loop)
        marks = Marks(viewport, canvas.area)
        if badge:
            _add_badge(marks, badge, settings.comparison, canvas)
        drawing = Drawing(marks, settings, data, placed, field, shown, other, self._layer_caches)
        for layer in sorted([*ALWAYS_DRAWN, *layers_named(settings.layers)], key=lambda layer: layer.order):
            layer.draw(drawing)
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
            subtitle=_subtitle(field, other, warning),
            warning=warning,
            other=other,
        )

    def compose(self, settings: Settings, viewport: Viewport, coarsening: int = 1) -> Scene:
        """Return the scene. A `coarsening` above 1 gives a draft, with nodes that many times farther apart."""
        tasks, layout = self._plan(settings, viewport, coarsening)
        field = self._analyser.field(tasks[0], layout)
        other = self._analyser.field(tasks[1], layout) if len(tasks) > 1 else None
        if other is None or settings.comparison.mode not in ("side", "swipe"):
            return self._scene(settings, viewport, field, other)
        settings_b = settings.with_field(method=other.task.method)
        viewport_b = _viewport_of_b(viewport, settings.comparison, layout.canvas)
        scene_b = self._scene(settings_b, viewport_b, field=other, other=None, badge="B")
        scene_a = self._scene(settings, viewport, field, other, badge="A")
        return dataclasses.replace(scene_a, scene_b=scene_b)

    def first_scene(self, settings: Settings, viewport: Viewport) -> Scene:
        """Return the quickest scene of a new document. Its time may include loading kernels, so it is not kept."""
        scene = next(self.scenes(settings, viewport))
        self._analyser.forget_fields()
        return scene

    def _draft_coarsening(self, settings: Settings, viewport: Viewport, tasks: list[Task], layout: Layout) -> int:
        """Return how many times coarser a draft must be to suit the analyses and the layers; 1 if none is needed."""
        wanted = [self._analyser.draft_coarsening(task, layout) for task in tasks]
        if viewport.in_loop:  # it would flicker between drafts and full frames
            return max(wanted)
        for layer in layers_named(settings.layers):
            if not layer.unavailable_because(settings, tasks[0].stations.crs):
                wanted.append(layer.draft_coarsening(tasks[0], layout, self._layer_caches))
        return max(wanted)

    def scenes(self, settings: Settings, viewport: Viewport) -> Iterator[Scene]:
        """Yield the scene, after a draft if it will be slow, so that a drag never runs out of frames."""
        tasks, layout = self._plan(settings, viewport, coarsening=1)
        coarsening = self._draft_coarsening(settings, viewport, tasks, layout)
        if coarsening > 1:
            yield self.compose(settings, viewport, coarsening)
        loads_kernels = self._analyser.is_new(tasks[0], layout)
        yield self.compose(settings, viewport)
        if loads_kernels:  # the window shows the analysis time, so measure it again without the loading
            self._analyser.forget_fields()
            yield self.compose(settings, viewport)
