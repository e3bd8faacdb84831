"""The panel that lists the stations that make the value at one point."""

import dataclasses
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, Qt
from PyQt6.QtGui import QPainter

from ...analysis.heights import residuals_of
from ...analysis.methods.kriging import Kriging
from ...analysis.quantity_rules import least_value
from ...analysis.targets import Points
from ...analysis.task import Task
from ...chart.canvas import Canvas
from ...chart.captions import lapse_text
from ...chart.compose import Scene
from ...chart.screen_field import plane_of
from ...geo.formatting import ground_length
from ...geo.projection import wrap
from ...model.arrays import Array
from ...model.number_text import number, to_resolution
from ...observations.exclusion import station_keys
from ...verification.explanation import Explanation, explain
from ..control.controller import Controller
from ..map_view import MapView
from ..readout import position_text
from .panel import Panel, draw_ring
from .table import Cell, Table, number_cell

_MOST_ROWS = 40
#: Stations with a smaller share of the value are summed in one row.
_SMALLEST_SHARE = 5e-4
#: The terms of the sum are shown to one part in this many of the values' range.
_PARTS_OF_RANGE = 1e4
#: A row that is no station's has its name across this many columns.
_NAME_COLUMNS = 3


class _Point(NamedTuple):
    """The point that is explained, in the stations' coordinates."""

    x: float
    y: float
    crs: str | None


class _Ray(NamedTuple):
    """A listed station's position, and its share of the value."""

    x: float
    y: float
    share: float


class _Findings(NamedTuple):
    """All that the panel tells about one point."""

    explanation: Explanation
    #: The map's value, and its expected error if the method knows one.
    value: float
    error: float | None
    #: The explanation's values before the correction for height.
    uncorrected: Array
    #: The point's height in metres; None without that correction.
    height: float | None


def _headings(is_kriging: bool) -> list[str]:
    return ["Station", "Distance", "Correlation" if is_kriging else "Weight", "Share", "Value", "Term"]


def _uncorrected_values(task: Task, explanation: Explanation) -> Array:
    """Return what the explanation's stations reported, less the first guess if there is one."""
    departures = residuals_of(task.stations, task.guess, heights=None)
    return np.asarray(departures.stations.values[np.searchsorted(departures.rows, explanation.stations)])


def _with_repeats_joined(task: Task, findings: _Findings) -> _Findings:
    """Join the reports of a station that reports twice, with the sum of their shares and the mean of their values."""
    explanation = findings.explanation
    # Each report goes to the place of its station's first. Those far beyond the table's end stay as they are.
    places = np.arange(len(explanation.stations))
    first_place: dict[str, int] = {}
    for place, key in enumerate(station_keys(task.stations, explanation.stations[: 10 * _MOST_ROWS].tolist())):
        places[place] = first_place.setdefault(key, place)
    shares = np.bincount(places, explanation.shares)
    kept = np.flatnonzero(shares)
    kept = kept[np.argsort(-np.abs(shares[kept]), kind="stable")]

    def means(values: Array) -> Array:
        return np.asarray(np.bincount(places, explanation.shares * values)[kept] / shares[kept])

    joined = dataclasses.replace(
        explanation,
        stations=explanation.stations[kept],
        distances=explanation.distances[kept],
        weights=explanation.weights[kept],
        shares=shares[kept],
        values=means(explanation.values),
    )
    return findings._replace(explanation=joined, uncorrected=means(findings.uncorrected))


def _investigate(scene: Scene, point: _Point) -> _Findings:
    """Explain the value at a point, with the same geometry and grid spacing as the map's."""
    analysis = scene.field.analysis
    targets = Points(np.array([point.x]), np.array([point.y]), point.crs)
    if analysis.box_facts:
        targets.step = analysis.box_facts.step
    task = dataclasses.replace(scene.field.task, geometry=analysis.space.geometry)
    value = float(task.run(targets).values[0])
    errors = task.errors(targets)
    error = None if errors is None else float(errors[0])
    explanation = explain(task.stations, task.method, analysis.space, point.x, point.y, task.guess, task.heights)
    if task.heights is None or analysis.lapse_rate is None:
        return _Findings(explanation, value, error, uncorrected=explanation.values, height=None)
    height = float(task.heights.of(targets)[0])
    return _Findings(explanation, value, error, _uncorrected_values(task, explanation), height)


def _percent_cell(share: float) -> Cell:
    return f"{100 * share:.2f} %".replace("-", "−"), share


def _table_rows(scene: Scene, findings: _Findings, listed: int) -> list[list[Cell]]:
    """Return a row for each of the first `listed` stations, and rows for all else that adds up to the value."""
    stations = scene.field.task.stations
    low, high = scene.data.value_range
    resolution = (high - low or 1.0) / _PARTS_OF_RANGE
    explanation = findings.explanation
    shares = explanation.shares
    terms = shares * findings.uncorrected

    def term_cell(term: float) -> Cell:
        return to_resolution(term, resolution), term

    def summary_row(name: str, term: float, share: Cell = "") -> list[Cell]:
        return [name, "", "", share, "", term_cell(term)]

    rows: list[list[Cell]] = []
    for index, name in enumerate(station_keys(stations, explanation.stations[:listed].tolist())):
        distance = explanation.distances[index]
        rows.append(
            [
                name,
                (ground_length(distance, stations.crs), distance),
                number_cell(explanation.weights[index]),
                _percent_cell(shares[index]),
                number_cell(findings.uncorrected[index], digits=6),
                term_cell(terms[index]),
            ]
        )
    if len(shares) > listed:
        name = f"{len(shares) - listed} others"
        rows.append(summary_row(name, terms[listed:].sum(), _percent_cell(shares[listed:].sum())))
    if scene.field.task.guess:
        rows.append(summary_row("First guess", explanation.guess))
    if findings.height is not None:
        rows.append(summary_row("Heights", float(shares @ (explanation.values - findings.uncorrected))))
    total = explanation.total
    least = least_value(stations)
    if least is not None and least - total >= resolution / 2:
        rows.append(summary_row(f"Raised to {number(least)}", least - total))
        total = least
    # The rows above use the exact weights, which a fast algorithm only approximates.
    if abs(findings.value - total) >= resolution / 2:
        rows.append(summary_row("Approximation", findings.value - total))
    rows.append(summary_row("Sum", findings.value, _percent_cell(shares.sum())))
    return rows


def _message(scene: Scene, point: _Point, findings: _Findings, has_negative_share: bool) -> str:
    """Return the sentences above the table."""
    position = position_text(scene, *scene.canvas.place_point(*point)) or "That point"
    if math.isnan(findings.value):
        return f"{position}: undefined, with too few stations in reach."
    task = scene.field.task
    unit = task.stations.description.unit
    quantity = f"{number(findings.value, 6)} {unit}".strip()
    if findings.error is not None and math.isfinite(findings.error):
        quantity += f", with an expected error of ±{number(findings.error, 2)} {unit}".rstrip()
    message = f"{position}: {quantity}. The value is a sum of terms, each a station's share × its value."
    if task.guess:
        message += " Values are departures from the first guess."
    if has_negative_share:
        message += " A negative share (a dashed ray) carries on the slope from that station to nearer ones."
    rate = scene.field.analysis.lapse_rate
    if findings.height is not None and rate is not None:
        message += f" The row Heights brings the stations to this point's {findings.height:.0f} m"
        message += f" ({lapse_text(rate, unit)})."
    return message


class ExplanationPanel(Panel):
    """Lists the stations behind the value at a clicked point, and draws a ray to each."""

    title = "Explain"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._point: _Point | None = None
        self._rays: list[_Ray] = []
        self.value = math.nan
        self.table = self.add(Table("Stations that make the value", _headings(is_kriging=False), elastic=0), stretch=1)
        self.table.itemSelectionChanged.connect(map_view.update)
        controller.document.opened.connect(self._forget_point)

    def _forget_point(self) -> None:
        self.stop()
        self._point = None
        self._rays = []
        self.value = math.nan
        self.table.fill([])
        self.show_message("Click anywhere on the map to see which stations make the value there.")

    def choose(self, scene: Scene, at: QPointF) -> None:
        """Explain the value under a pixel, unless that is off the map."""
        stations = scene.data.stations
        x, y = scene.canvas.locate_point(at.x(), at.y(), stations.crs)
        if math.isnan(x):
            return
        meridian = plane_of(stations).meridian
        if meridian is not None:
            x = float(wrap(x, meridian))
        self._point = _Point(x, y, stations.crs)
        self.refresh_now()

    def refresh(self, scene: Scene) -> None:
        task = scene.field.task
        space = scene.field.analysis.space
        point = self._point
        if point is None or point.crs != task.stations.crs:
            self._forget_point()
            return

        def job() -> Iterator[_Findings]:
            yield _with_repeats_joined(task, _investigate(scene, point))

        self.compute((task, space.geometry, point), job, lambda findings: self._show(scene, point, findings))

    def _show(self, scene: Scene, point: _Point, findings: _Findings) -> None:
        self.value = findings.value
        self._rays = []
        self.table.setHorizontalHeaderLabels(_headings(isinstance(scene.field.task.method, Kriging)))
        self.table.clearSpans()
        if math.isnan(findings.value):
            self.table.fill([])
        else:
            explanation = findings.explanation
            shares = explanation.shares
            listed = min(_MOST_ROWS, int(np.count_nonzero(np.abs(shares) >= _SMALLEST_SHARE)))
            self.table.fill(_table_rows(scene, findings, listed))
            for row in range(listed, self.table.rowCount()):
                self.table.setSpan(row, 0, 1, _NAME_COLUMNS)
            stations = scene.field.task.stations
            for index, share in zip(explanation.stations[:listed], shares[:listed], strict=True):
                self._rays.append(_Ray(stations.x[index], stations.y[index], share))
        has_negative_share = any(ray.share < 0 for ray in self._rays)
        self.show_message(_message(scene, point, findings, has_negative_share))
        self.map.update()

    def _paint_rays(self, painter: QPainter, canvas: Canvas, centre: QPointF, crs: str | None) -> None:
        """Draw a ray to each listed station, thicker for a larger share and dashed for a negative one."""
        pen = painter.pen()
        selected_rows = {item.row() for item in self.table.selectedItems()}
        ends = canvas.place(np.array([ray.x for ray in self._rays]), np.array([ray.y for ray in self._rays]), crs)
        # A longer ray would lead to a station on the far side of the map's edge, right across the picture.
        longest = (canvas.period or math.inf) / canvas.scale / 2
        for row, (x, y) in enumerate(ends.tolist()):
            if math.hypot(x - centre.x(), y - centre.y()) < longest:
                share = self._rays[row].share
                pen.setWidthF(0.5 + 4 * math.sqrt(min(abs(share), 1)))
                pen.setStyle(Qt.PenStyle.DashLine if share < 0 else Qt.PenStyle.SolidLine)
                painter.setPen(pen)
                painter.drawLine(QLineF(centre, QPointF(x, y)))
                if row in selected_rows:
                    draw_ring(painter, ends[row], radius=10)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if self._point is None or self._point.crs != scene.data.stations.crs:
            return
        centre = canvas.place_point(*self._point)
        if np.isnan(centre).any():
            return
        self._paint_rays(painter, canvas, QPointF(*centre.tolist()), self._point.crs)
        pen = painter.pen()
        pen.setWidthF(2)
        pen.setStyle(Qt.PenStyle.SolidLine)
        painter.setPen(pen)
        painter.setBrush(self.palette().base())
        draw_ring(painter, centre, radius=4)
