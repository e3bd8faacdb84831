"""A against B: the ways to see both, their differences, and a profile along a line."""

import html
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainter

from ...analysis.method import Method
from ...analysis.targets import Points
from ...chart.canvas import Canvas
from ...chart.compose import Scene, task_of_b
from ...chart.screen_field import ScreenField, plane_of
from ...chart.views import centred_on, zoomed
from ...geo.distance import arc
from ...geo.formatting import metres_per_unit, number
from ...kernels.inputs import Axis
from ...kernels.resample import bilinear
from ...lab.reference import Errors, errors_between
from ...model.crs import is_lonlat
from ...model.errors import Array
from ...state.settings import COMPARISONS, Comparison
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import ChoiceRow, button, plain_label
from .panel import Panel, draw_line, draw_ring
from .plots import BLUE, PINK, Plot

_PROFILE_POINTS = 300


class Differences(NamedTuple):
    errors: Errors
    edges: Array
    counts: Array
    #: Where the largest is, in the stations' coordinates.
    worst: tuple[float, float]


class Profile(NamedTuple):
    #: In kilometres, if the stations are on the Earth.
    distances: Array
    a: Array
    b: Array


def _differences(scene: Scene) -> Differences | None:
    if scene.other is None:
        return None
    difference = np.subtract(scene.field.values, scene.other.values, dtype=np.float64)
    known = difference[np.isfinite(difference)]
    if not len(known):
        return None
    row, column = np.unravel_index(np.nanargmax(np.abs(difference)), difference.shape)
    x, y = scene.canvas.locate(
        *scene.canvas.node_pixels(scene.field.layout.size, np.array([column]), np.array([row])), scene.data.stations.crs
    )
    size = float(np.abs(known).max()) or 1.0
    counts, edges = np.histogram(known, 61, (-size, size))
    return Differences(
        errors_between(scene.field.values, scene.other.values), edges, counts, (float(x[0]), float(y[0]))
    )


def _along(field: ScreenField, pixels: Array) -> Array:
    size, (_, top, _, height) = field.layout.size, field.layout.canvas.area
    axes, result = (Axis(size / 2, float(size), count) for count in field.values.shape[::-1]), np.empty(len(pixels))
    bilinear(field.values, next(axes), next(axes), pixels[:, 0].copy(), top + height - pixels[:, 1], result)
    return result


def _profile(scene: Scene, x: Array, y: Array) -> Profile:
    stations, crs = scene.data.stations, scene.data.stations.crs
    pixels = scene.canvas.place(x, y, crs)
    if scene.other:
        b = _along(scene.other, pixels)
    else:
        place = Points(*plane_of(stations).convert_from(*scene.canvas.to_map(*pixels.T), scene.canvas.crs), crs)
        b = task_of_b(scene.settings, scene.field.task, scene.field.layout).run(place).values
    steps = arc(x[:-1], y[:-1], x[1:], y[1:]) if is_lonlat(crs) else np.hypot(np.diff(x), np.diff(y))
    return Profile(
        np.append(0, np.nancumsum(steps)) * (metres_per_unit(crs) / 1000 if crs else 1), _along(scene.field, pixels), b
    )


class ComparisonPanel(Panel):
    title = "Compare"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.differences: Differences | None = None
        self.profile: Profile | None = None
        self._line: tuple[Array, Array, str | None] | None = None
        self._pointing: tuple[float, float] | None = None
        self.mode = self.add(
            ChoiceRow(
                "Show",
                "How A, the current settings, and B are shown together.",
                lambda mode: controller.document.set("comparison.mode", mode),
            )
        )
        self.pin = button("Pin A as B", "Keep the current method and geometry as B, then change A.", self._pin)
        self.unpin = button(
            "B is naive", "Compare with the naive sum that A approximates.", lambda: self._set_b(None, None)
        )
        self.add_row(self.pin, self.unpin)
        self.histogram = self.add(Plot("A − B", "Nodes", log_y=True), 1)
        self.summary = plain_label(wrap=True)
        self.go = button("Go to the largest", "Centre the map on the largest difference.", self._go_to_largest)
        self.add_row(self.summary, self.go)
        self.plot = self.add(Plot("Distance", "Value", legend=True), 1)
        self.draw = self.add(button("Draw a profile line", "Then drag across the map.", lambda: None))
        self.draw.setCheckable(True)
        map_view.tools.insert(0, self._grab_line)

    def _set_b(self, method: Method | None, geometry: str | None) -> None:
        if settings := self.controller.settings:
            mode = "side" if settings.comparison.mode == "off" else settings.comparison.mode
            self.controller.document.set("comparison", Comparison(mode, method, geometry, settings.comparison.divider))

    def _pin(self) -> None:
        if settings := self.controller.settings:
            self._set_b(settings.method, settings.field.geometry)

    def _go_to_largest(self) -> None:
        if self.differences and (scene := self.controller.scene):
            self._pointing, (_, top, width, height) = self.differences.worst, scene.canvas.area
            centred = Canvas(
                centred_on(scene.settings.view, *self._pointing, scene.data.stations.crs), scene.canvas.area
            )
            self.controller.document.set("view", zoomed(centred, 2, width / 2, top + height / 2))

    def _grab_line(self, start: QPointF) -> Callable[[QPointF], None] | None:
        scene, start = self.controller.scene, self.map.on_canvas(start)
        if not (self.on_top and self.draw.isChecked() and scene):
            return None
        self.draw.setChecked(False)

        def drag(to: QPointF) -> None:
            to, crs = self.map.on_canvas(to), scene.data.stations.crs
            x, y = np.linspace([start.x(), start.y()], [to.x(), to.y()], _PROFILE_POINTS).T
            self._line = *scene.canvas.locate(x, y, crs), crs
            self.map.update()
            self.again()

        return drag

    def refresh(self, scene: Scene) -> None:
        comparison, crs = (self.controller.settings or scene.settings).comparison, scene.data.stations.crs
        self.mode.box.offer(COMPARISONS.items(), comparison.mode)
        b = comparison.method.describe(crs) if comparison.method else "the naive sum"
        self.unpin.setEnabled(comparison.method is not None)
        self.tell(f"A is the current settings. B is {b}.")
        line = self._line = self._line if self._line and self._line[2] == crs else None
        if scene.other is None and line is None and not (self.differences or self.profile) and self.summary.text():
            return

        def job() -> Iterator[tuple[Differences | None, Profile | None]]:
            yield _differences(scene), _profile(scene, *line[:2]) if line else None

        self.compute(
            (scene.field, scene.other, comparison, line and line[0].tobytes()),
            job,
            lambda result: self._show(scene, *result),
        )

    def _show(self, scene: Scene, differences: Differences | None, profile: Profile | None) -> None:
        self.differences, self.profile = differences, profile
        stations = scene.data.stations
        unit = stations.description.unit
        in_unit = f" ({html.escape(unit)})" * bool(unit)
        self.go.setEnabled(differences is not None)
        self.histogram.wipe()
        self.summary.setText(
            "Choose a way to show both." if scene.other is None else "A and B have no point in common."
        )
        if differences:
            self.histogram.curve(
                "_", np.repeat(differences.edges, 2)[1:-1], np.repeat(np.maximum(differences.counts, 0.8), 2), BLUE
            )
            self.histogram.label("A − B" + in_unit, "Nodes")
            self.summary.setText(
                f"RMSE {number(differences.errors.rmse)}, largest {number(differences.errors.largest)} {unit}"
            )
        self.plot.wipe()
        if profile:
            self.plot.curve("B", profile.distances, profile.b, PINK)
            self.plot.curve("A", profile.distances, profile.a, BLUE)
            self.plot.label("Distance" + " (km)" * bool(stations.crs), "Value" + in_unit)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        crs = scene.data.stations.crs
        if self._line and self._line[2] == crs:
            pixels = canvas.place(self._line[0][::13], self._line[1][::13], crs)
            draw_line(painter, pixels)
            draw_ring(painter, pixels[0], 4)
        if self._pointing and scene.other:
            draw_ring(painter, canvas.place(np.array(self._pointing[:1]), np.array(self._pointing[1:]), crs)[0], 16)
