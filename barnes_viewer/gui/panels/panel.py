"""The base class of the panels, and helpers for drawing on the map."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

import numpy as np
from PyQt6.QtCore import QPointF, QSize, Qt, QTimer
from PyQt6.QtGui import QColor, QFontMetrics, QPainter, QPen, QPolygonF
from PyQt6.QtWidgets import (
    QApplication,
    QDockWidget,
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...analysis.method import Method
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.theme import PENS
from ...model.arrays import Array
from ..control.advice import in_window_words
from ..control.controller import Controller
from ..control.messages import explain
from ..map_view import MapView
from ..signals import Signal
from ..widgets import button, plain_label

Widget = TypeVar("Widget", bound=QWidget)
#: During a drag a panel follows this often, so that the map keeps the processor.
_REFRESH_MILLISECONDS = 120
#: The least width of a panel, in line heights of the usual font, and that of its content beside a scroll bar.
_LEAST_WIDTH = 24
_LEAST_BODY_WIDTH = 22
#: Work that has only just begun still shows this much progress, in per cent.
_LEAST_PROGRESS = 2
_SIDE_MARGIN = 8


def grid_spacing(scene: Scene) -> float:
    """Return the spacing, in the stations' unit, of the grid that the box filters use or would use."""
    box_facts = scene.field.analysis.box_facts
    if box_facts:
        return box_facts.step
    if scene.settings.step:
        return scene.settings.step
    return scene.field.layout.size / scene.canvas.pixels_for(1.0, scene.data.stations.crs)


class _Body(QWidget):
    def heightForWidth(self, width: int) -> int:
        """Ask for the least height only. The scroll area would else give each plot all that it would like."""
        wrapped = [label for label in self.findChildren(QLabel) if label.wordWrap() and label.isVisible()]
        text_width = width - 2 * _SIDE_MARGIN
        # A label's least size allows for only one line.
        further_lines = [label.heightForWidth(text_width) - label.minimumSizeHint().height() for label in wrapped]
        return self.minimumSizeHint().height() + sum(max(height, 0) for height in further_lines)


class _Scrolling(QScrollArea):
    """Scrolls a panel that is too short for its content, which would else push the window off the screen."""

    def __init__(self, body: QWidget) -> None:
        super().__init__()
        self.setWidget(body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def minimumSizeHint(self) -> QSize:
        line_height = QFontMetrics(QApplication.font()).height()
        return QSize(_LEAST_WIDTH * line_height, super().minimumSizeHint().height())


class Panel(QDockWidget):
    """A docked panel that follows the chart.

    A subclass sets `title`, adds its widgets, and implements `refresh`, which hands any slow work to `compute`.
    """

    #: Sent when the user takes up the offer of Barnes.
    barnes_wanted = Signal()

    title = ""
    #: Whether its work is light enough to go on during a drag.
    live = False

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(self.title)
        self.controller = controller
        self.map = map_view
        self.setObjectName(self.title)
        self.setProperty("role", "panel")
        self.setFeatures(
            QDockWidget.DockWidgetFeature.DockWidgetClosable | QDockWidget.DockWidgetFeature.DockWidgetMovable
        )
        self.worker = controller.new_worker(self.show_error, background=not self.live)
        self.message = plain_label(wrap=True)
        self.progress = QProgressBar()
        self.progress.setFixedHeight(3)
        self.progress.setTextVisible(False)
        self.progress.setAccessibleName("Progress")
        self.use_barnes = button("Use Barnes", "Analyse the map with Barnes.", self.barnes_wanted.emit)
        self.use_barnes.hide()
        #: Holds all that a subclass adds.
        self.content = QWidget()
        self.column = QVBoxLayout(self.content)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.setWidget(_Scrolling(self._new_body()))
        #: Widgets that a presentation puts away to leave room for the plots, such as a long table.
        self.details: list[QWidget] = []
        #: Whether it is open, and not behind another tab.
        self.on_top = False
        #: Set by a panel that tracks its own progress. With None, the worker's is shown.
        self.fraction_done: float | None = None
        self._job_key: Hashable = None
        self._shown_scene: Scene | None = None
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._tick)
        self.visibilityChanged.connect(self._on_visibility)
        map_view.overlays.append(self._paint_if_on_top)

    def _new_body(self) -> QWidget:
        body = _Body()
        body.setMinimumWidth(_LEAST_BODY_WIDTH * QFontMetrics(QApplication.font()).height())
        column = QVBoxLayout(body)
        column.setContentsMargins(_SIDE_MARGIN, 2, _SIDE_MARGIN, 8)
        column.addWidget(self.progress)
        column.addWidget(self.message)
        column.addWidget(self.use_barnes)
        column.addWidget(self.content, stretch=1)
        column.addStretch()  # keeps the message at the top while the content is hidden
        return body

    @property
    def settled(self) -> bool:
        """Whether it shows the latest chart, and has nothing under way."""
        return self._shown_scene is self.controller.scene and not self.worker.busy

    def add(self, widget: Widget, stretch: int = 0) -> Widget:
        """Add a widget below the others, and return it."""
        self.column.addWidget(widget, stretch)
        return widget

    def add_row(self, *widgets: QWidget, stretch: int = 0) -> None:
        """Add widgets side by side. Labels take up the spare width."""
        row = QHBoxLayout()
        for widget in widgets:
            row.addWidget(widget, stretch=1 if isinstance(widget, QLabel) else 0)
        self.column.addLayout(row, stretch)

    def show_message(self, text: str) -> None:
        self.message.setText(text)

    def show_error(self, error: Exception) -> None:
        self.show_message(in_window_words(explain(error)))

    def offer_barnes(self, purpose: str, method: Method) -> None:
        """Put away the content, say what the panel is for, and offer the method that it needs."""
        self.stop()
        self.show_message(f"This panel {purpose}, so it has nothing to show for {method.title}.")
        self.content.hide()
        self.use_barnes.show()

    def show_content(self) -> None:
        """Take back the offer of Barnes."""
        self.use_barnes.hide()
        self.content.show()

    def _on_visibility(self, visible: bool) -> None:
        self.on_top = visible
        self._shown_scene = None
        if visible:
            self._timer.start(_REFRESH_MILLISECONDS)
            self._tick()
        else:
            self._timer.stop()
            if self.worker.busy:
                self.stop()
        self.map.update()

    def _tick(self) -> None:
        """Refresh if there is a new chart, and update the progress bar."""
        scene = self.controller.scene
        if scene and scene is not self._shown_scene and not scene.draft:
            self._shown_scene = scene
            self.refresh(scene)
        fraction = self.worker.progress if self.fraction_done is None else self.fraction_done
        percent = max(_LEAST_PROGRESS, round(100 * fraction))
        self.progress.setValue(percent if self.worker.busy else 0)

    def refresh_now(self) -> None:
        """Refresh for the same chart, after a change in the panel's own controls."""
        self._shown_scene = None
        self._tick()

    def stop(self) -> None:
        """Cancel the job under way."""
        self.worker.cancel()
        self._job_key = None

    def compute(self, key: Hashable, job: Callable[[], Iterator[Any]], deliver: Callable[[Any], None]) -> bool:
        """Start a job in the background unless the last one had the same key, and return whether it started.

        Each result that the job yields is passed to `deliver` on the window's thread.
        """
        if key == self._job_key:
            return False
        if not self.live:
            self.worker.cancel()
        self._job_key = key
        self.worker.submit(job, deliver)
        return True

    def refresh(self, scene: Scene) -> None:
        """Bring the panel up to date with a new chart."""
        raise NotImplementedError

    def _paint_if_on_top(self, painter: QPainter, canvas: Canvas) -> None:
        scene = self.controller.scene
        if self.on_top and scene:
            pen = PENS["pointer"]
            painter.setPen(QPen(QColor(pen.colour(scene.viewport.dark)), pen.size * scene.viewport.text_scale))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            self.paint_on_map(painter, canvas, scene)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        """Draw the panel's own marks over the map. Most panels have none."""


def draw_ring(painter: QPainter, pixel: Array, radius: float) -> None:
    """Draw a circle around a pixel, unless that is NaN."""
    if np.isfinite(pixel).all():
        painter.drawEllipse(QPointF(*pixel.tolist()), radius, radius)


def draw_line(painter: QPainter, pixels: Array) -> None:
    """Draw a line through some pixels, broken where one is NaN."""
    part: list[QPointF] = []
    for x, y in pixels.tolist():
        if np.isfinite(x):
            part.append(QPointF(x, y))
        else:
            painter.drawPolyline(QPolygonF(part))
            part = []
    painter.drawPolyline(QPolygonF(part))
