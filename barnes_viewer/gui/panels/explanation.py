"""The stations that make the value at one point."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import QLineF, QPointF
from PyQt6.QtGui import QPainter

from ...analysis.targets import Points
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.screen_field import plane_of
from ...geo.formatting import ground_length, number, to_resolution
from ...geo.projection import wrap
from ...observations.exclusion import station_keys
from ...verification.explanation import Explanation, explain
from ..control.controller import Controller
from ..map_view import MapView, position_text
from .panel import Panel
from .plots import Cell, Table, figure

_MOST_ROWS = 40
_SMALLEST_SHARE = 5e-4


class ExplanationPanel(Panel):
    title = "Explain"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._point: tuple[float, float, str | None] | None = None
        self._rays = np.empty((0, 3))
        self.value = math.nan
        self.table = self.add(
            Table("Stations that make the value", ["Station", "Distance", "Weight", "Share", "Value", "Part"]), 1
        )
        self.table.itemSelectionChanged.connect(map_view.update)

    def choose(self, scene: Scene, at: QPointF) -> None:
        stations = scene.data.stations
        x, y = (float(axis[0]) for axis in scene.canvas.locate([at.x()], [at.y()], stations.crs))
        if not math.isnan(x):
            meridian = plane_of(stations).meridian
            self._point = x if meridian is None else float(wrap(x, meridian)), y, stations.crs
            self.again()

    def refresh(self, scene: Scene) -> None:
        task, space = scene.field.task, scene.field.analysis.space
        if self._point is None or self._point[2] != task.stations.crs:
            self._point, self._rays = None, np.empty((0, 3))
            self.table.fill([])
            self.tell("Click anywhere on the map to see which stations make the value there.")
            return
        x, y, crs = self._point
        pixel = scene.canvas.place(np.array([x]), np.array([y]), crs)[0]

        def job() -> Iterator[tuple[Explanation, float]]:
            place = Points(np.array([x]), np.array([y]), crs)
            if facts := scene.field.analysis.box_facts:
                place.step = facts.step
            value = dataclasses.replace(task, geometry=space.geometry).run(place).values[0]
            yield explain(task.stations, task.method, space, x, y, task.guess), float(value)

        self.compute(
            (task, space.geometry, self._point),
            job,
            lambda result: self._show(scene, position_text(scene, *pixel), *result),
        )

    def _show(self, scene: Scene, position: str, found: Explanation, value: float) -> None:
        stations, resolution = scene.field.task.stations, (np.ptp(scene.data.value_range) or 1.0) / 1e4
        listed = 0 if math.isnan(value) else min(_MOST_ROWS, int((np.abs(found.shares) >= _SMALLEST_SHARE).sum()))
        parts, self.value = found.shares * found.values, value

        def amount(part: float) -> Cell:
            return to_resolution(part, resolution), part

        def share(part: float) -> Cell:
            return f"{100 * part:.2f} %".replace("-", "−"), part

        names = station_keys(stations, found.stations[:listed].tolist())
        rows: list[list[Cell]] = [
            [
                names[i],
                (ground_length(found.distances[i], stations.crs), found.distances[i]),
                figure(found.weights[i]),
                share(found.shares[i]),
                figure(found.values[i], 6),
                amount(parts[i]),
            ]
            for i in range(listed)
        ]
        if not math.isnan(value):
            if len(parts) > listed:
                rows.append(
                    [
                        f"{len(parts) - listed} others",
                        "",
                        "",
                        share(found.shares[listed:].sum()),
                        "",
                        amount(parts[listed:].sum()),
                    ]
                )
            if scene.field.task.guess:
                rows.append(["First guess", "", "", "", "", amount(found.guess)])
            if abs(value - found.total) >= resolution / 2:  # the rows are the exact weights
                rows.append(["Approximation", "", "", "", "", amount(value - found.total)])
            rows.append(["Sum", "", "", share(found.shares.sum()), "", amount(value)])
        self.table.fill(rows)
        chosen = found.stations[:listed]
        self._rays = np.column_stack([stations.x[chosen], stations.y[chosen], np.abs(found.shares[:listed])])
        here = f"{number(value, 6)} {stations.description.unit}".strip() + ". Part = share × value."
        departures = " Values are departures from the first guess." * bool(scene.field.task.guess)
        self.tell(
            f"{position or 'That point'}: "
            + ("undefined, with too few stations in reach." if math.isnan(value) else here + departures)
        )
        self.map.update()

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if self._point is None or self._point[2] != scene.data.stations.crs:
            return
        x, y, crs = self._point
        centre = QPointF(*canvas.place(np.array([x]), np.array([y]), crs)[0].tolist())
        if math.isnan(centre.x()):
            return
        pen, selected = painter.pen(), {item.row() for item in self.table.selectedItems()}
        for row, ((end_x, end_y), share) in enumerate(
            zip(canvas.place(self._rays[:, 0], self._rays[:, 1], crs).tolist(), self._rays[:, 2], strict=True)
        ):
            if math.hypot(end_x - centre.x(), end_y - centre.y()) < (canvas.period or math.inf) / canvas.scale / 2:
                pen.setWidthF(0.5 + 4 * math.sqrt(min(share, 1)))
                painter.setPen(pen)
                painter.drawLine(QLineF(centre, QPointF(end_x, end_y)))
                if row in selected:
                    painter.drawEllipse(QPointF(end_x, end_y), 10, 10)
        pen.setWidthF(2)
        painter.setPen(pen)
        painter.setBrush(self.palette().base())
        painter.drawEllipse(centre, 4, 4)
