"""The panel that compares A with B: how both are shown, their differences, and a profile along a line."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainter

from ...analysis.method import Method
from ...analysis.methods.barnes import Barnes
from ...analysis.targets import Points
from ...chart.canvas import Canvas
from ...chart.compose import Scene, task_of_b
from ...chart.navigation import centred_on, zoomed
from ...chart.screen_field import ScreenField, plane_of
from ...geo.distance import arc
from ...geo.formatting import metres_per_unit
from ...kernels.inputs import Axis
from ...kernels.resample import bilinear
from ...lab.reference import Errors, errors_between
from ...model.arrays import Array
from ...model.crs import is_lonlat
from ...model.number_text import number
from ...projects.first_method import suggested_barnes
from ...state.settings import COMPARISONS, Comparison, Settings
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import ChoiceRow, button, plain_label, tooltip
from .panel import Panel, draw_line, draw_ring
from .plots import BLUE, PINK, Plot, with_unit

_PROFILE_POINTS = 300
#: On the map the line is drawn through every 13th point. That takes in the last, since 299 = 13 × 23.
_DRAWN_STRIDE = 13
#: An odd number, so that one bin is centred on 0.
_HISTOGRAM_BINS = 61
#: An empty bin is drawn at this count, since a logarithmic axis has no 0.
_EMPTY_BIN = 0.8


class Differences(NamedTuple):
    """A − B over the nodes in view."""

    errors: Errors
    #: The histogram's bins.
    edges: Array
    counts: Array
    #: Where the largest is, in the stations' coordinates.
    worst: tuple[float, float]


class Profile(NamedTuple):
    """The values of A and B along a line."""

    #: In kilometres, if the stations are on the Earth.
    distances: Array
    a: Array
    b: Array


class _Line(NamedTuple):
    """The points of a profile, in the stations' coordinates."""

    x: Array
    y: Array
    crs: str | None


def _differences(scene: Scene) -> Differences | None:
    """Return the statistics of A − B; None if there is no B, or no node where both have a value."""
    if scene.other is None:
        return None
    difference = np.subtract(scene.field.values, scene.other.values, dtype=np.float64)
    defined = difference[np.isfinite(difference)]
    if not len(defined):
        return None
    largest = float(np.abs(defined).max()) or 1.0
    counts, edges = np.histogram(defined, bins=_HISTOGRAM_BINS, range=(-largest, largest))
    row, column = np.unravel_index(np.nanargmax(np.abs(difference)), difference.shape)
    x, y = scene.canvas.node_pixels(scene.field.layout.size, column, row)
    worst = scene.canvas.locate_point(float(x), float(y), scene.data.stations.crs)
    return Differences(errors_between(scene.field.values, scene.other.values), edges, counts, worst)


def _values_at(field: ScreenField, pixels: Array) -> Array:
    """Interpolate a field's values on screen to some pixels."""
    size = field.layout.size
    row_count, column_count = field.values.shape
    columns = Axis(size / 2, float(size), column_count)
    rows = Axis(size / 2, float(size), row_count)
    from_left = pixels[:, 0].copy()
    from_bottom = field.layout.canvas.area.bottom - pixels[:, 1]
    values = np.empty(len(pixels))
    bilinear(field.values, columns, rows, from_left, from_bottom, values)
    return values


def _values_of_b(scene: Scene, pixels: Array) -> Array:
    """Return B's values at some pixels. If B is not on the map, it is analysed at those alone."""
    if scene.other:
        return _values_at(scene.other, pixels)
    stations = scene.data.stations
    map_x, map_y = scene.canvas.to_map(*pixels.T)
    x, y = plane_of(stations).convert_from(map_x, map_y, scene.canvas.crs)
    task = task_of_b(scene.settings, scene.field.task, scene.field.layout)
    return task.run(Points(x, y, stations.crs)).values


def _distances_along(line: _Line) -> Array:
    """Return each point's distance from the start, in kilometres if the line is on the Earth."""
    x, y, crs = line
    segments = arc(x[:-1], y[:-1], x[1:], y[1:]) if is_lonlat(crs) else np.hypot(np.diff(x), np.diff(y))
    distances = np.append(0, np.nancumsum(segments))
    return distances * (metres_per_unit(crs) / 1000) if crs else distances


def _profile(scene: Scene, line: _Line) -> Profile:
    pixels = scene.canvas.place(line.x, line.y, line.crs)
    return Profile(_distances_along(line), a=_values_at(scene.field, pixels), b=_values_of_b(scene, pixels))


def _has_naive_sum(settings: Settings) -> bool:
    """Tell whether A approximates something, which can be B while nothing is pinned."""
    return isinstance(settings.method, Barnes)


def _message(settings: Settings, crs: str | None) -> str:
    """Return the sentences that say what A and B are."""
    comparison = settings.comparison
    if comparison.method:
        about_b = f"B is {comparison.method.describe(crs)}."
    elif _has_naive_sum(settings):
        about_b = "B is the naive sum."
    elif comparison.mode == "off":
        about_b = "B will be Barnes as suggested, unless you pin another."
    else:
        about_b = "B is the same, because only Barnes has a naive sum. Use Barnes as B, or pin A and change it."
    return f"A is the current settings. {about_b}"


class ComparisonPanel(Panel):
    """Chooses B and how it is shown, and measures how it differs from A."""

    title = "Compare"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.differences: Differences | None = None
        self.profile: Profile | None = None
        self._line: _Line | None = None
        #: The place of the largest difference, once the user has gone there.
        self._ringed: tuple[float, float] | None = None
        self.mode = self.add(
            ChoiceRow("Show", "How A, the current settings, and B are shown together.", self._set_mode)
        )
        self.pin = button("Pin A as B", "Keep the current method and geometry as B, then change A.", self._pin)
        self.unpin = button("", "", self._use_usual_b)
        self._label_unpin(has_naive_sum=True)
        #: Searches for the Barnes analysis that is to be B.
        self.suggesting = controller.new_worker(self.show_error)
        controller.document.opened.connect(self.suggesting.cancel)
        self.add_row(self.pin, self.unpin)
        self.histogram = self.add(Plot("A − B", "Nodes", log_y=True), stretch=1)
        self.summary = plain_label(wrap=True)
        self.go = button("Go to the largest", "Centre the map on the largest difference.", self._go_to_largest)
        self.add_row(self.summary, self.go)
        self.plot = self.add(Plot("Distance", "Value", legend_columns=3), stretch=1)
        self.draw = self.add(button("Draw a profile line", "Press this, then drag across the map.", lambda: None))
        self.draw.setCheckable(True)
        map_view.tools.insert(0, self._grab_line)

    @property
    def settled(self) -> bool:
        return super().settled and not self.suggesting.busy

    def _label_unpin(self, has_naive_sum: bool) -> None:
        if has_naive_sum:
            self.unpin.setText("Use the naive sum as B")
            self.unpin.setToolTip(tooltip("Compare with the exact sum that A approximates."))
        else:
            self.unpin.setText("Use Barnes as B")
            self.unpin.setToolTip(tooltip("Compare with the Barnes analysis that best predicts these stations."))

    def _set_mode(self, mode: str) -> None:
        self.suggesting.cancel()
        settings = self.controller.settings
        if settings is None:
            return
        lacks_b = settings.comparison.method is None and not _has_naive_sum(settings)
        if lacks_b and mode != "off":
            self._pin_suggestion(mode)
        else:
            self.controller.document.set("comparison.mode", mode)

    def _pin_suggestion(self, mode: str | None = None) -> None:
        """Search for the best Barnes analysis in the background, and then make it B."""
        settings = self.controller.settings
        store = self.controller.store
        if settings is None:
            return

        def job() -> Iterator[Barnes]:
            yield suggested_barnes(settings, store)

        self.show_message("Looking for the Barnes analysis that best predicts these stations…")
        self.suggesting.submit(job, lambda method: self._set_b(method, settings.field.geometry, mode))

    def _set_b(self, method: Method | None, geometry: str | None, mode: str | None = None) -> None:
        """Choose B, and switch the comparison on if it is off."""
        settings = self.controller.settings
        if settings is None:
            return
        if mode is None:
            mode = "side" if settings.comparison.mode == "off" else settings.comparison.mode
        self.controller.document.set("comparison", Comparison(mode, method, geometry, settings.comparison.divider))
        self.refresh_now()  # B may be as it was, and then no new chart comes to renew the message

    def _pin(self) -> None:
        self.suggesting.cancel()
        if settings := self.controller.settings:
            self._set_b(settings.method, settings.field.geometry)

    def _use_usual_b(self) -> None:
        """Make B the naive sum if A has one, and else Barnes as suggested."""
        self.suggesting.cancel()
        settings = self.controller.settings
        if settings and _has_naive_sum(settings):
            self._set_b(method=None, geometry=None)
        else:
            self._pin_suggestion()

    def _go_to_largest(self) -> None:
        """Centre the map on the largest difference, zoom in, and ring it."""
        scene = self.controller.scene
        if not (self.differences and scene):
            return
        self._ringed = self.differences.worst
        area = scene.canvas.area
        centred = centred_on(scene.settings.view, *self._ringed, scene.data.stations.crs)
        x, y = area.centre
        self.controller.document.set("view", zoomed(Canvas(centred, area), factor=2, x=x, y=y))

    def _grab_line(self, pressed_at: QPointF) -> Callable[[QPointF], None] | None:
        """Take over a drag on the map if a line is to be drawn, and return what follows the pointer."""
        scene = self.controller.scene
        if not (self.on_top and self.draw.isChecked() and scene):
            return None
        self.draw.setChecked(False)
        start = self.map.on_canvas(pressed_at)
        crs = scene.data.stations.crs

        def drag(pointer: QPointF) -> None:
            end = self.map.on_canvas(pointer)
            pixels = np.linspace([start.x(), start.y()], [end.x(), end.y()], _PROFILE_POINTS)
            x, y = scene.canvas.locate(pixels[:, 0], pixels[:, 1], crs)
            self._line = _Line(x, y, crs)
            self.map.update()
            self.refresh_now()

        return drag

    def refresh(self, scene: Scene) -> None:
        settings = self.controller.settings or scene.settings
        comparison = settings.comparison
        crs = scene.data.stations.crs
        self.mode.box.offer(COMPARISONS.items(), comparison.mode)
        self._label_unpin(_has_naive_sum(settings))
        self.unpin.setEnabled(comparison.method is not None or not _has_naive_sum(settings))
        self.show_message(_message(settings, crs))
        if self._line and self._line.crs != crs:
            self._line = None
        line = self._line
        nothing_to_show = scene.other is None and line is None
        shows_nothing = self.differences is None and self.profile is None and bool(self.summary.text())
        if nothing_to_show and shows_nothing:
            return

        def job() -> Iterator[tuple[Differences | None, Profile | None]]:
            profile = _profile(scene, line) if line else None
            yield _differences(scene), profile

        line_key = line.x.tobytes() if line else None
        self.compute((scene.field, scene.other, comparison, line_key), job, lambda result: self._show(scene, *result))

    def _show(self, scene: Scene, differences: Differences | None, profile: Profile | None) -> None:
        self._show_differences(scene, differences)
        self._show_profile(scene, profile)

    def _show_differences(self, scene: Scene, differences: Differences | None) -> None:
        self.differences = differences
        self.go.setEnabled(differences is not None)
        self.histogram.clear_curves()
        if scene.other is None:
            self.summary.setText("Choose a way to show both.")
        elif differences is None:
            self.summary.setText("A and B have no point in common.")
        else:
            unit = scene.data.stations.description.unit
            # Each bin is a level stretch of the curve, from its left edge to its right.
            x = np.repeat(differences.edges, 2)[1:-1]
            y = np.repeat(np.maximum(differences.counts, _EMPTY_BIN), 2)
            self.histogram.curve("histogram", x, y, BLUE)
            self.histogram.label(with_unit("A − B", unit), "Nodes")
            errors = differences.errors
            self.summary.setText(f"RMSE {number(errors.rmse)}, largest {number(errors.largest)} {unit}")

    def _show_profile(self, scene: Scene, profile: Profile | None) -> None:
        self.profile = profile
        self.plot.clear_curves()
        if profile:
            stations = scene.data.stations
            self.plot.curve("B", profile.distances, profile.b, PINK)
            self.plot.curve("A", profile.distances, profile.a, BLUE)
            x_label = "Distance (km)" if stations.crs else "Distance"
            self.plot.label(x_label, with_unit("Value", stations.description.unit))

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        crs = scene.data.stations.crs
        if self._line and self._line.crs == crs:
            pixels = canvas.place(self._line.x[::_DRAWN_STRIDE], self._line.y[::_DRAWN_STRIDE], crs)
            draw_line(painter, pixels)
            draw_ring(painter, pixels[0], radius=4)
        if self._ringed and scene.other:
            draw_ring(painter, canvas.place_point(*self._ringed, crs), radius=16)
