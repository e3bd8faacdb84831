"""Settings in, scene out."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..analysis.methods.barnes import Barnes
from ..analysis.task import Task
from ..model.units import convertible
from ..state.memo import Memo
from ..state.settings import Settings, Viewport
from ..state.store import Dataset, DataStore
from . import basemap
from .canvas import Canvas, map_area
from .captions import pair_subtitle, subtitle, title
from .colours import ColourScale
from .contouring import add_extremes, add_isolines, isolines_of
from .layers.artefacts import add_artefacts
from .layers.distortion import Distortion
from .marks import Label, Legend, Marks, Stroke, joined
from .placed_stations import PlacedStations
from .screen_field import Analyser, Layout, ScreenField, detail_pixels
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
    strokes: list[Stroke]
    labels: list[Label]
    title: str
    subtitle: str
    legend: Legend
    #: B, while a comparison is on.
    other: ScreenField | None = None
    #: B's own map, to be drawn beside this one or across from the divider.
    twin: "Scene | None" = None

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


class Composer:
    """Only one thread at a time may call. It reuses whatever the last scene had in common with this one."""

    def __init__(self, store: DataStore) -> None:
        self._store, self._analyser = store, Analyser()
        self._canvases, self._placed = Memo(), Memo()
        self._coasts, self._graticules, self._distortions = Memo(), Memo(), Memo(2)

    def _plan(self, settings: Settings, viewport: Viewport, coarsening: int) -> tuple[list[Task], Layout]:
        """A, then B if it is needed; and the nodes that they share."""
        task, area = self._store.task(settings), map_area(viewport, settings)
        canvas = self._canvases.get((settings.view, area), lambda: Canvas(settings.view, area))
        layout = self._analyser.layout(task, settings.step, canvas, coarsening)
        return [task] if settings.comparison.mode == "off" else [task, task_of_b(settings, task, layout)], layout

    def _add_basemap(self, marks: Marks, canvas: Canvas, layers: frozenset[str]) -> None:
        if "graticule" in layers:
            lines, labels = self._graticules.get(
                (canvas, marks.text_scale), lambda: basemap.graticule(canvas, marks.text_scale)
            )
            marks.strokes.append(lines)
            for label in labels:
                marks.add_if_room(label)
        if "coasts" in layers:
            marks.strokes += self._coasts.get(canvas, lambda: basemap.coast_strokes(canvas))
        marks.strokes += basemap.outline(canvas)

    @staticmethod
    def _add_field(
        marks: Marks, settings: Settings, field: ScreenField, shown: Shown, other: ScreenField | None
    ) -> Legend:
        layers, legend, about = settings.layers, Legend(), field.task.stations.description
        canvas, size = field.layout.canvas, field.layout.size
        detail = detail_pixels(field.task.method, field.task.stations.crs, canvas)
        # The field has no detail much finer than σ, unless round-off is on show.
        stride = 1 if field.task.method.shows_round_off else max(1, round(min(detail / 4, 4) / size))
        if "extremes" in layers and shown.smooth:
            pressure = not shown.caption and (
                "hPa" in convertible(about.unit) or bool(about.level and about.unit in ("m", "gpm"))
            )
            add_extremes(marks, canvas, size, shown.values, detail, shown.colours.interval, pressure)
        isolines = (
            isolines_of(canvas, size, shown.values, stride, shown.colours)
            if "isolines" in layers and shown.smooth
            else {}
        )
        if "artefacts" in layers and not shown.caption:
            legend += add_artefacts(marks, field, isolines, detail, shown.colours.high - shown.colours.low)
        if other and settings.comparison.mode == "isolines" and not shown.caption:
            marks.strokes.append(
                Stroke(
                    "isolines of B",
                    joined(list(isolines_of(canvas, size, other.values, stride, shown.colours).values())),
                )
            )
            legend += [("isolines", "A"), ("isolines of B", "B")]
        add_isolines(marks, isolines)
        return legend

    def _scene(
        self, settings: Settings, viewport: Viewport, field: ScreenField, other: ScreenField | None, badge: str = ""
    ) -> Scene:
        data, canvas = self._store.data(settings.reading, settings.choice), field.layout.canvas
        placed = self._placed.get((data, canvas), lambda: PlacedStations(data.all_stations, data.excluded, canvas))
        shown, space = what_is_shown(settings, data, field, other), field.analysis.space
        marks, layers = Marks(viewport, canvas.area), settings.layers
        if badge:
            edge = canvas.area[2] * settings.comparison.divider if settings.comparison.mode == "swipe" else None
            x = 30 if edge is None else edge + (-26 if badge == "A" else 26) * marks.text_scale
            marks.add_if_room(Label("badge", badge, x, canvas.area[1] + canvas.area[3] - 48 * marks.text_scale))
        self._add_basemap(marks, canvas, layers)
        legend = self._add_field(marks, settings, field, shown, other)
        if "distortion" in layers and (crs := canvas.crs) and isinstance(method := field.task.method, Barnes):
            distortion = self._distortions.get(
                (canvas, data.stations, space.geometry), lambda: Distortion(canvas, crs, space, data.stations)
            )
            legend += distortion.add_to(marks, method.sigma)
        if "stations" in layers:
            legend += placed.add_dots(marks)
        if "suspects" in layers:
            legend += placed.add_rings(marks, np.flatnonzero(data.check(settings.geometry).scores > settings.threshold))
        if "values" in layers and not shown.caption:
            placed.add_values(marks, shown.colours.interval)
        below = subtitle(field.task, space)
        if other:
            below = pair_subtitle(field.task, space, other.task, other.analysis.space)
        heading = title(data.stations, shown.caption)
        return Scene(
            settings,
            viewport,
            canvas,
            data,
            placed,
            field,
            shown,
            marks.strokes,
            marks.labels,
            heading,
            below,
            legend,
            other,
        )

    def compose(self, settings: Settings, viewport: Viewport, coarsening: int = 1) -> Scene:
        """A draft has its nodes so many times farther apart."""
        tasks, layout = self._plan(settings, viewport, coarsening)
        field, other = [*(self._analyser.field(task, layout) for task in tasks), None][:2]
        assert field
        if other is None or settings.comparison.mode not in ("side", "swipe"):
            return self._scene(settings, viewport, field, other)
        shift = layout.canvas.area[2] if settings.comparison.mode == "side" else 0
        across = dataclasses.replace(viewport, covered=tuple((x - shift, y, *size) for x, y, *size in viewport.covered))  # type: ignore[misc]
        twin = self._scene(dataclasses.replace(settings, method=other.task.method), across, other, None, "B")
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
