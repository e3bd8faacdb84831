"""RMSE against n, over a box that can be dragged on the map."""

import dataclasses
import html
import math
from collections.abc import Callable, Iterator

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QTimer
from PyQt6.QtGui import QPainter

from ...analysis.methods.barnes import BOX_ALGORITHMS, Barnes
from ...analysis.targets import Bounds
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.screen_field import plane_of, visible_bounds
from ...geo.projection import wrap
from ...lab.convergence import TABLE_HEADINGS, Row, convergence, region_grid, table_cells
from ...model.errors import Array
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button
from .panel import ONLY_BARNES, Panel, draw_line, work_step
from .plots import BLUE, ORANGE, RED, Plot, Table

MOST_N = 50
_HANDLE = 9  # pixels
_PLAY_MILLISECONDS = 600


def region_of(scene: Scene) -> Bounds:
    """The chosen one, or else the middle of what is in view."""
    if scene.settings.convergence_region:
        return scene.settings.convergence_region
    low, high = visible_bounds(scene.canvas, scene.data.summary.network, 0.0)
    (left, bottom), (right, top) = (low + share * (high - low) for share in (0.35, 0.65))
    return float(left), float(right), float(bottom), float(top)


def _outline(region: Bounds, canvas: Canvas, crs: str | None, points: int) -> Array:
    """Anticlockwise from the bottom left corner."""
    left, right, bottom, top = region
    along, corners = np.linspace(0, 4, 4 * points + 1), np.arange(5)
    return canvas.place(
        np.interp(along, corners, [left, right, right, left, left]),
        np.interp(along, corners, [bottom, bottom, top, top, bottom]),
        crs,
    )


class ConvergencePanel(Panel):
    title = "Convergence"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.rows: list[Row] = []
        self.plot = self.add(Plot("n", "RMSE", log_y=True, legend=True), 3)
        self.plot.setXRange(1, MOST_N)
        self.plot.clicked.connect(lambda n: self._set_n(min(max(round(n), 1), MOST_N)))
        self.play = button("Play", "Step through n.", self._toggle_play)
        self.table = Table("Convergence", [heading.replace(" optimized", "\nopt.") for heading in TABLE_HEADINGS])
        self.add_row(self.play, button("Copy the table", "Copy it for a spreadsheet.", self.table.copy))
        self.add(self.table, 2)
        self.table.cellActivated.connect(lambda row: self._set_n(row + 1))
        self._player = QTimer(self)
        self._player.timeout.connect(self._advance)
        self.visibilityChanged.connect(self._stop_playing)
        map_view.tools.append(self._grab_box)

    def _set_n(self, n: int) -> None:
        if (settings := self.controller.settings) and isinstance(settings.method, Barnes):
            algorithm = settings.method.algorithm if settings.method.uses_boxes else "optimized"
            method = settings.method.with_parameter("algorithm", algorithm).with_parameter("n", n)
            self.controller.document.apply(settings.with_method(method), gesture="n")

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
        n = getattr(self.controller.settings and self.controller.settings.method, "n", MOST_N)
        if n >= MOST_N or not (self.controller.up_to_date or self.controller.frames.busy):
            self._stop_playing()
        elif self.controller.up_to_date:
            self._set_n(n + 1)

    def _grab_box(self, at: QPointF) -> Callable[[QPointF], None] | None:
        """A corner resizes the box; its inside moves it."""
        scene = self.controller.scene
        if not self.on_top or scene is None:
            return None
        region, stations = region_of(scene), scene.data.stations

        def under(pixel: QPointF) -> tuple[float, float]:
            x, y = (float(axis[0]) for axis in scene.canvas.locate([pixel.x()], [pixel.y()], stations.crs))
            return (x if plane_of(stations).meridian is None else float(wrap(x, (region[0] + region[1]) / 2))), y

        gaps = np.nan_to_num(
            np.hypot(*(_outline(region, scene.canvas, stations.crs, 1)[:4] - [at.x(), at.y()]).T), nan=np.inf
        )
        start = under(at)
        if gaps.min() > _HANDLE and not (region[0] < start[0] < region[1] and region[2] < start[1] < region[3]):
            return None
        sides = [(0, 2), (1, 2), (1, 3), (0, 3)][gaps.argmin()] if gaps.min() <= _HANDLE else (0, 1, 2, 3)

        def drag(to: QPointF) -> None:
            shift = np.subtract(under(to), start)
            if np.isfinite(shift).all():
                moved = [float(side + shift[index // 2] * (index in sides)) for index, side in enumerate(region)]
                self.controller.document.set(
                    "convergence_region", (*sorted(moved[:2]), *sorted(moved[2:])), gesture=True
                )

        return drag

    def refresh(self, scene: Scene) -> None:
        method, task = scene.settings.method, scene.field.task
        self.play.setEnabled(isinstance(method, Barnes))
        if not isinstance(method, Barnes):
            self.stop()
            self._clear(ONLY_BARNES)
            return
        self.plot.mark("n", method.n if method.uses_boxes else None, RED)
        geometry = None if task.geometry == "sphere" else task.geometry
        task = dataclasses.replace(
            task,
            method=dataclasses.replace(method, algorithm="optimized", n=1, radius=None, min_neighbours=1),
            geometry=geometry,
        )
        region, step = region_of(scene), scene.settings.step or float(f"{work_step(scene):.6g}")

        def job() -> Iterator[Row]:
            return convergence(task, region_grid(region, step, task.stations.crs), range(1, MOST_N + 1))

        if self.compute((task, region, step), job, self._add_row):
            self._clear("Against the naive sum, inside the box. Drag the box or its corners; click the plot to set n.")
            self.plot.label(
                "n", "RMSE" + f" ({html.escape(task.stations.description.unit)})" * bool(task.stations.description.unit)
            )

    def _clear(self, message: str) -> None:
        self.tell(message)
        if self.rows:
            self.rows, self.share = [], 0.0
            self.plot.wipe()
            self.table.fill([])

    def _add_row(self, row: Row) -> None:
        self.rows.append(row)
        self.share = row.n / MOST_N
        if row.n % 10 == 0:
            for algorithm, colour in zip(BOX_ALGORITHMS, (ORANGE, BLUE), strict=True):
                errors = [getattr(getattr(each, algorithm), "rmse", 0) or math.nan for each in self.rows]
                self.plot.curve(algorithm, [each.n for each in self.rows], errors, colour, dots=True, symbolSize=4)
            self.table.fill([(cell, 0.0) for cell in table_cells(each)] for each in self.rows)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        region, crs = (
            (self.controller.settings and self.controller.settings.convergence_region) or region_of(scene),
            scene.data.stations.crs,
        )
        draw_line(painter, _outline(region, canvas, crs, 12))
        painter.setBrush(self.palette().base())
        for x, y in _outline(region, canvas, crs, 1)[:4].tolist():
            if math.isfinite(x):
                painter.drawRect(QRectF(x - 4, y - 4, 8, 8))
