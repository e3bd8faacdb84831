"""What all panels share."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

import numpy as np
from PyQt6.QtCore import QPointF, Qt, QTimer
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF
from PyQt6.QtWidgets import QDockWidget, QHBoxLayout, QLabel, QProgressBar, QVBoxLayout, QWidget

from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.theme import PENS
from ...model.errors import Array
from ..control.controller import Controller
from ..control.messages import explain
from ..map_view import MapView
from ..widgets import plain_label

Widget = TypeVar("Widget", bound=QWidget)
#: During a drag a panel follows this often, so that the map keeps the processor.
_REFRESH_MILLISECONDS = 120


ONLY_BARNES = "This panel is about Barnes; choose that method."


def work_step(scene: Scene) -> float:
    """The step, in the stations' unit, that the box filters have or would have."""
    if facts := scene.field.analysis.box_facts:
        return facts.step
    return scene.settings.step or scene.field.layout.size / scene.canvas.pixels_for(1.0, scene.data.stations.crs)


class Panel(QDockWidget):
    title = ""
    #: Whether its work is light enough to go on during a drag.
    live = False

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(self.title)
        self.controller, self.map = controller, map_view
        self.setObjectName(self.title)
        self.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetClosable | QDockWidget.DockWidgetFeature.DockWidgetMovable
        )
        self.worker = controller.new_worker(lambda error: self.tell(explain(error)), background=not self.live)
        self.message, self.progress, body = plain_label(wrap=True), QProgressBar(), QWidget()
        self.progress.setFixedHeight(3)
        self.progress.setTextVisible(False)
        self.progress.setAccessibleName("Progress")
        self.column = QVBoxLayout(body)
        self.column.setContentsMargins(8, 2, 8, 8)
        self.column.addWidget(self.progress)
        self.column.addWidget(self.message)
        body.setMinimumWidth(24 * self.fontMetrics().height())
        self.setWidget(body)
        #: Open, and not behind another tab.
        self.on_top = False
        #: The share done, for work that knows better than its lane.
        self.share: float | None = None
        self._computed: Hashable = None
        self._seen: Scene | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self.visibilityChanged.connect(self._on_visibility)
        map_view.overlays.append(self._paint_if_on_top)

    @property
    def settled(self) -> bool:
        """Whether it shows the latest chart, and has nothing under way."""
        return self._seen is self.controller.scene and not self.worker.busy

    def add(self, widget: Widget, stretch: int = 0) -> Widget:
        self.column.addWidget(widget, stretch)
        return widget

    def add_row(self, *widgets: QWidget, stretch: int = 0) -> None:
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget, int(isinstance(widget, QLabel)))
        self.column.addLayout(row, stretch)

    def tell(self, text: str) -> None:
        self.message.setText(text)

    def _on_visibility(self, visible: bool) -> None:
        self.on_top, self._seen = visible, None
        if visible:
            self._timer.start(_REFRESH_MILLISECONDS)
            self._tick()
        else:
            self._timer.stop()
            if self.worker.busy:
                self.stop()
        self.map.update()

    def _tick(self) -> None:
        scene = self.controller.scene
        if scene and scene is not self._seen and not scene.draft:
            self._seen = scene
            self.refresh(scene)
        share = self.worker.progress if self.share is None else self.share
        self.progress.setValue(max(2, round(100 * share)) if self.worker.busy else 0)

    def again(self) -> None:
        """Refresh now, for a change in the panel's own controls."""
        self._seen = None
        self._tick()

    def stop(self) -> None:
        self.worker.cancel()
        self._computed = None

    def compute(self, key: Hashable, job: Callable[[], Iterator[Any]], deliver: Callable[[Any], None]) -> bool:
        """Start the job unless it is the last one again. Returns whether it started."""
        if key == self._computed:
            return False
        if not self.live:
            self.worker.cancel()
        self._computed = key
        self.worker.submit(job, deliver)
        return True

    def refresh(self, scene: Scene) -> None:
        raise NotImplementedError

    def _paint_if_on_top(self, painter: QPainter, canvas: Canvas) -> None:
        if self.on_top and (scene := self.controller.scene):
            pen = PENS["pointer"]
            painter.setPen(QPen(QColor(pen.colour(scene.viewport.dark)), pen.size))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            self.paint_on_map(painter, canvas, scene)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        """Whatever the panel points at."""


def draw_ring(painter: QPainter, pixel: Array, radius: float) -> None:
    if np.isfinite(pixel).all():
        painter.drawEllipse(QPointF(*pixel.tolist()), radius, radius)


def draw_line(painter: QPainter, pixels: Array) -> None:
    """Through the points, broken where one is NaN."""
    part: list[QPointF] = []
    for x, y in [*pixels.tolist(), (float("nan"), 0)]:
        if np.isfinite(x):
            part.append(QPointF(x, y))
        else:
            painter.drawPolyline(QPolygonF(part))
            part = []
