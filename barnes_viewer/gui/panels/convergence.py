"""The panel that plots the box algorithms' RMSE against n, measured and predicted, over a box on the map."""

import dataclasses
import math
from collections.abc import Callable, Iterator

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QTimer
from PyQt6.QtGui import QPainter

from ...analysis.box_error import why_no_prediction
from ...analysis.methods.barnes import BOX_ALGORITHMS, Barnes
from ...analysis.targets import Bounds
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.screen_field import visible_bounds
from ...geo.projection import wrap
from ...lab.convergence import TABLE_HEADINGS, Row, convergence, region_grid, table_cells
from ...lab.error_prediction import Bound, ErrorStudy, Prediction, choose_n
from ...model.arrays import Array
from ...model.crs import is_lonlat
from ...model.number_text import number
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button
from .panel import Panel, draw_line, grid_spacing
from .plots import BLUE, GREEN, GREY, ORANGE, RED, Plot, with_unit
from .table import Table, numeric_text
from .tolerance import ToleranceRow

MOST_N = 50
LAW = "1/n law"
BOUND = "bound on optimized"
_INTRODUCTION = "The error against the naive sum, inside the box on the map. Drag the box, or click the plot to set n."
_ABOUT_THE_PREDICTION = "The law is predicted, not fitted."
#: A corner of the box can be grabbed from this many pixels away.
_GRAB_PIXELS = 9
_HANDLE_PIXELS = 8
_PLAY_MILLISECONDS = 600
#: The plot and the table are redrawn only after this many rows, which spares the window's thread.
_ROWS_PER_REDRAW = 10
#: Until the user moves the box, it lies between these fractions of the visible network.
_DEFAULT_BOX_START = 0.35
_DEFAULT_BOX_END = 0.65
#: In lines of text. A short panel scrolls the table out of sight before it flattens the plot.
_LEAST_PLOT_LINES = 13
#: The sides that each corner moves, anticlockwise from the bottom left.
_CORNER_SIDES = [("left", "bottom"), ("right", "bottom"), ("right", "top"), ("left", "top")]
_ALL_SIDES = ("left", "right", "bottom", "top")


def _box_of(scene: Scene) -> Bounds:
    """Return the box that the user chose, or else one in the middle of what is in view."""
    if scene.settings.convergence_region:
        return scene.settings.convergence_region
    low, high = visible_bounds(scene.canvas, scene.data.summary.network, reach=0.0)
    left, bottom = low + _DEFAULT_BOX_START * (high - low)
    right, top = low + _DEFAULT_BOX_END * (high - low)
    return float(left), float(right), float(bottom), float(top)


def _outline(box: Bounds, canvas: Canvas, crs: str | None, points_per_side: int) -> Array:
    """Return a closed line of pixels round a box, anticlockwise from its bottom left corner."""
    left, right, bottom, top = box
    corners = np.arange(5)
    along = np.linspace(0, 4, 4 * points_per_side + 1)
    x = np.interp(along, corners, [left, right, right, left, left])
    y = np.interp(along, corners, [bottom, bottom, top, top, bottom])
    return canvas.place(x, y, crs)


def _corners(box: Bounds, canvas: Canvas, crs: str | None) -> Array:
    return _outline(box, canvas, crs, points_per_side=1)[:4]


def _position_under(pixel: QPointF, box: Bounds, scene: Scene) -> tuple[float, float]:
    """Return the position under a pixel in the stations' coordinates, with a longitude within 180° of the box."""
    crs = scene.data.stations.crs
    x, y = scene.canvas.locate_point(pixel.x(), pixel.y(), crs)
    if is_lonlat(crs):
        left, right, _, _ = box
        x = float(wrap(x, (left + right) / 2))
    return x, y


def _grabbed_sides(pixel: QPointF, box: Bounds, scene: Scene) -> tuple[str, ...]:
    """Return the sides that a drag from a pixel moves: two at a corner, all inside the box, and none outside."""
    offsets = _corners(box, scene.canvas, scene.data.stations.crs) - [pixel.x(), pixel.y()]
    distances = np.nan_to_num(np.hypot(*offsets.T), nan=np.inf)
    if distances.min() <= _GRAB_PIXELS:
        return _CORNER_SIDES[distances.argmin()]
    x, y = _position_under(pixel, box, scene)
    left, right, bottom, top = box
    return _ALL_SIDES if left < x < right and bottom < y < top else ()


def _moved(box: Bounds, sides: tuple[str, ...], shift_x: float, shift_y: float) -> Bounds:
    """Return the box with some sides shifted. A side that passes the opposite one swaps with it."""
    left, right, bottom, top = box
    if "left" in sides:
        left += shift_x
    if "right" in sides:
        right += shift_x
    if "bottom" in sides:
        bottom += shift_y
    if "top" in sides:
        top += shift_y
    return min(left, right), max(left, right), min(bottom, top), max(bottom, top)


def _plottable(rmse: float) -> float:
    """Return NaN for 0, which a logarithmic axis cannot show."""
    return rmse or math.nan


def _rmse(row: Row, algorithm: str) -> float:
    """Return an algorithm's RMSE in a row, or NaN if it has none to plot."""
    result = getattr(row, algorithm)
    return math.nan if result is None else _plottable(result.rmse)


def _box_algorithm(method: Barnes) -> str:
    """Return the box algorithm in use, or the better one if none is."""
    return method.algorithm if method.uses_boxes else "optimized"


class ConvergencePanel(Panel):
    """Shows how the error of the box algorithms falls as the box filter is repeated n times."""

    title = "Convergence"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.rows: list[Row] = []
        self.prediction: Prediction | None = None
        self.bound: Bound | None = None
        self._why_no_prediction: str | None = None
        #: The algorithm and the tolerance that the answer on show is for.
        self._question: tuple[str, float] | None = None
        self.plot = self.add(Plot("n", "RMSE", log_x=True, log_y=True, legend=True), stretch=3)
        self.plot.setMinimumHeight(_LEAST_PLOT_LINES * self.fontMetrics().height())
        self.plot.setXRange(0, math.log10(MOST_N))
        self.plot.clicked.connect(lambda n: self._set_n(min(max(round(n), 1), MOST_N)))
        self.tolerance = self.add(ToleranceRow())
        self.tolerance.asked.connect(self._choose_n)
        self.play = button("Play", "Show the map for each n in turn.", self._toggle_play)
        self.table = Table("Convergence", [heading.replace(" optimized", "\nopt.") for heading in TABLE_HEADINGS])
        self.add_row(self.play, button("Copy the table", "Copy it for a spreadsheet.", self.table.copy))
        self.details.append(self.add(self.table, stretch=1))
        self.table.cellActivated.connect(lambda row: self._set_n(row + 1))
        self._player = QTimer(self)
        self._player.timeout.connect(self._advance)
        self.visibilityChanged.connect(self._stop_playing)
        map_view.tools.append(self._grab_box)
        controller.document.opened.connect(self._forget_file)

    def _forget_file(self) -> None:
        """Show nothing of the last file, and leave the new one's n alone."""
        self.stop()
        self._stop_playing()
        self._clear()
        self.show_message("Waiting for the map…")

    def _set_n(self, n: int, gesture: str | None = "n") -> None:
        """Put this n on the map, with a box algorithm if none is in use."""
        settings = self.controller.settings
        if settings and isinstance(settings.method, Barnes):
            algorithm = _box_algorithm(settings.method)
            method = settings.method.with_parameter("algorithm", algorithm).with_parameter("n", n)
            self.controller.document.apply(settings.with_method(method), gesture)

    def _choose_n(self, tolerance: float) -> None:
        """Set the least n that is predicted to meet a tolerance, as an undo step of its own."""
        self._stop_playing()
        settings = self.controller.settings
        if self.prediction is None or settings is None or not isinstance(settings.method, Barnes):
            waiting = "The prediction is not ready; try again in a moment." if self.worker.busy else None
            self.tolerance.say(self._why_no_prediction or waiting or self.message.text())
            return
        self._question = _box_algorithm(settings.method), tolerance
        if n := self._answer():
            self._set_n(n, gesture=None)

    def _answer(self) -> int | None:
        """Say which n meets the tolerance, with what has been measured so far, and return it."""
        if self.prediction is None or self._question is None:
            return None
        algorithm, tolerance = self._question
        choice = choose_n(self.prediction, self.rows, algorithm, tolerance, self.tolerance.unit.text())
        self.tolerance.say(choice.text)
        return choice.n

    def _stop_playing(self, *_: object) -> None:
        self._player.stop()
        self.play.setText("Play")

    def _toggle_play(self) -> None:
        if self._player.isActive():
            self._stop_playing()
        else:
            self._set_n(1)
            self._player.start(_PLAY_MILLISECONDS)
            self.play.setText("Stop")

    def _advance(self) -> None:
        """Go to the next n once the map shows this one. Stop at the last, or if the map cannot be drawn."""
        settings = self.controller.settings
        method = settings.method if settings else None
        drawing_failed = not self.controller.up_to_date and not self.controller.frames.busy
        if not isinstance(method, Barnes) or method.n >= MOST_N or drawing_failed:
            self._stop_playing()
        elif self.controller.up_to_date:
            self._set_n(method.n + 1)

    def _grab_box(self, pressed_at: QPointF) -> Callable[[QPointF], None] | None:
        """Take over a drag that starts on the box, and return what follows the pointer."""
        scene = self.controller.scene
        if not self.on_top or scene is None or self.content.isHidden():
            return None
        box = _box_of(scene)
        sides = _grabbed_sides(pressed_at, box, scene)
        if not sides:
            return None
        start_x, start_y = _position_under(pressed_at, box, scene)

        def drag(pointer: QPointF) -> None:
            x, y = _position_under(pointer, box, scene)
            shift = x - start_x, y - start_y
            if np.isfinite(shift).all():
                self.controller.document.set("convergence_region", _moved(box, sides, *shift), gesture=True)

        return drag

    def refresh(self, scene: Scene) -> None:
        method = scene.settings.method
        if not isinstance(method, Barnes):
            self.offer_barnes("measures how near Barnes's box filters come to the Gaussian", method)
            return
        self.show_content()
        self.plot.mark("n", method.n if method.uses_boxes else None, RED, height=0.1)  # below the curves
        # What the study varies is set to fixed values here, so that changing it on the map does not restart the study.
        method = dataclasses.replace(method, algorithm="optimized", n=1, radius=None, min_neighbours=1)
        task = scene.field.task
        geometry = None if task.geometry == "sphere" else task.geometry  # boxes need a plane
        task = dataclasses.replace(task, method=method, geometry=geometry)
        box = _box_of(scene)
        spacing = scene.settings.step or float(f"{grid_spacing(scene):.6g}")

        why_not = why_no_prediction(task)

        def job() -> Iterator[Row | Prediction | Bound]:
            grid = region_grid(box, spacing, task.stations.crs)
            study = None if why_not else ErrorStudy(task, grid)
            if study:
                yield study.prediction()
            yield from convergence(task, grid, range(1, MOST_N + 1))
            if study:
                yield study.bound()

        started = self.compute((task, box, spacing), job, self._take)
        if started:
            self._why_no_prediction = why_not
            self._clear()
            self.show_message(f"{_INTRODUCTION} {why_not or _ABOUT_THE_PREDICTION}")
            unit = task.stations.description.unit
            self.plot.label("n", with_unit("RMSE", unit))
            self.tolerance.unit.setText(unit)

    def _clear(self) -> None:
        self._question = None
        self.tolerance.say("")
        if self.rows or self.prediction:
            self.rows = []
            self.prediction = None
            self.bound = None
            self.fraction_done = 0.0
            self.plot.clear_curves()
            self.table.fill([])

    def _take(self, result: Row | Prediction | Bound) -> None:
        if isinstance(result, Row):
            self._add_row(result)
        elif isinstance(result, Bound):
            self.bound = result
            self.plot.curve(BOUND, result.repeats, [_plottable(rms) for rms in result.rms], GREY)
        else:
            self._show_prediction(result)

    def _show_prediction(self, prediction: Prediction) -> None:
        self.prediction = prediction
        self._show_rows()  # which puts the measured curves first in the legend
        n_values = np.arange(1, MOST_N + 1)
        self.plot.curve(LAW, n_values, _plottable(prediction.law_constant) / n_values, GREEN, dashed=True)
        if prediction.distortion:
            distortion = f"{number(prediction.distortion, digits=2)} {self.tolerance.unit.text()}".strip()
            self.show_message(f"{self.message.text()} It leaves out the map's distortion of {distortion}.")

    def _add_row(self, row: Row) -> None:
        self.rows.append(row)
        self.fraction_done = row.n / MOST_N
        if row.n % _ROWS_PER_REDRAW == 0:
            self._show_rows()

    def _show_rows(self) -> None:
        n_values = [row.n for row in self.rows]
        for algorithm, colour in zip(BOX_ALGORITHMS, (ORANGE, BLUE), strict=True):
            errors = [_rmse(row, algorithm) for row in self.rows]
            self.plot.curve(algorithm, n_values, errors, colour, solid_dots=True, symbolSize=4)
        self.table.fill([numeric_text(text) for text in table_cells(row)] for row in self.rows)
        self._answer()

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if self.content.isHidden():
            return
        # During a drag the settings are ahead of the scene.
        settings = self.controller.settings or scene.settings
        box = settings.convergence_region or _box_of(scene)
        crs = scene.data.stations.crs
        draw_line(painter, _outline(box, canvas, crs, points_per_side=12))
        painter.setBrush(self.palette().base())
        for x, y in _corners(box, canvas, crs).tolist():
            if math.isfinite(x):
                painter.drawRect(QRectF(x - _HANDLE_PIXELS / 2, y - _HANDLE_PIXELS / 2, _HANDLE_PIXELS, _HANDLE_PIXELS))
