"""The map: it shows the latest chart, and turns the mouse into changes of view."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter
from PyQt6.QtWidgets import QWidget

from ..chart import views
from ..chart.canvas import Canvas, map_area
from ..chart.compose import Scene
from ..chart.theme import PENS
from ..geo.formatting import latitude_text, longitude_text, number, to_resolution
from ..model.crs import LONLAT
from ..paint.margins import division
from ..state.settings import View
from .control.controller import Controller
from .signals import Signal

_CLICK_PIXELS = 4
STATION_PIXELS = 7
_ARROWS = {Qt.Key.Key_Left: (1, 0), Qt.Key.Key_Right: (-1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}


def position_text(scene: Scene, x: float, y: float) -> str:
    """Empty off the map."""
    canvas = scene.canvas
    across, up = (float(axis[0]) for axis in canvas.locate([x], [y], LONLAT if canvas.crs else None))
    if math.isnan(across) or not canvas.shows(np.array([[x, y]]))[0]:
        return ""
    if canvas.crs is None:
        return f"x {to_resolution(across, canvas.scale)}, y {to_resolution(up, canvas.scale)}"
    return f"{latitude_text(up, canvas.degrees_per_pixel)} {longitude_text(across, canvas.degrees_per_pixel)}"


def readout(scene: Scene, x: float, y: float) -> str:
    """Position, value and station under a pixel."""
    if scene.twin and x >= division(scene)[0]:
        return "B     " + readout(scene.twin, x - division(scene)[1], y)
    if not (position := position_text(scene, x, y)):
        return ""
    stations, value = scene.data.all_stations, scene.value_at(x, y)
    shown = (
        "undefined" if math.isnan(value) else f"{to_resolution(value, scene.colours.edges.interval / 100)} {scene.unit}"
    )
    parts = [position, shown]
    if (station := scene.placed.nearest(x, y, STATION_PIXELS)) is not None:
        name = "" if stations.ids is None else f" {stations.ids[station]}"
        parts.append(f"station{name}: {number(float(stations.values[station]), 6)} {stations.description.unit}")
    return "     ".join(part.strip() for part in parts)


class MapView(QWidget):
    hovered = Signal(str)
    clicked = Signal(QPointF)
    resized = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self._pressed: QPointF | None = None
        self._pointer: QPointF | None = None
        self._dragging = False
        self._drag: Callable[[QPointF], None] | None = None
        #: Asked when a button goes down; one that returns a function gets the drag instead of the map.
        self.tools: list[Callable[[QPointF], Callable[[QPointF], None] | None]] = [self._grab_divider]
        #: Called to paint on top of the chart.
        self.overlays: list[Callable[[QPainter, Canvas], None]] = []
        self.placeholder = "Opening…"
        self.setMinimumSize(360, 260)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Map")
        controller.charted.connect(self._on_chart)

    def _on_chart(self) -> None:
        self.update()
        self._tell_pointer()

    def _tell_pointer(self) -> None:
        scene, pointer = self._controller.scene, self._pointer
        self.hovered.emit(readout(scene, pointer.x(), pointer.y()) if scene and pointer is not None else "")

    def _grab_divider(self, at: QPointF) -> Callable[[QPointF], None] | None:
        scene = self._controller.scene
        if not scene or scene.settings.comparison.mode != "swipe" or abs(at.x() - division(scene)[0]) > 9:
            return None
        return lambda to: self._controller.document.set(
            "comparison.divider", min(max(to.x() / self.width(), 0.0), 1.0), True
        )

    def _canvas(self) -> Canvas | None:
        """For the view as it is now, which the chart may not have caught up with."""
        settings = self._controller.settings
        return Canvas(settings.view, map_area(self._controller.viewport, settings)) if settings else None

    def _change_view(self, change: Callable[[Canvas], View]) -> None:
        if canvas := self._canvas():
            self._controller.document.set("view", change(canvas), gesture=True)
            self.update()

    def on_canvas(self, at: QPointF) -> QPointF:
        """Side by side, a point of B is the same as that point of A."""
        return QPointF(at.x() % map_area(self._controller.viewport, self._controller.settings)[2], at.y())

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        left, top, width, height = map_area(self._controller.viewport, self._controller.settings)
        x, y = (left + width / 2, top + height / 2) if at is None else (at.x() % width, at.y())
        self._change_view(lambda canvas: views.zoomed(canvas, factor, x, y))

    def pan(self, across: float, down: float) -> None:
        self._change_view(lambda canvas: views.panned(canvas, across, down))

    def paintEvent(self, event: Any) -> None:
        chart, dark = self._controller.chart, self._controller.viewport.dark
        paper = QColor(PENS["paper"].colour(dark))
        with QPainter(self) as painter:
            if chart is None or chart.scene.viewport != self._controller.viewport:
                painter.fillRect(self.rect(), paper)
            if chart is None:
                painter.setPen(QColor(PENS["caption"].colour(dark)))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)
                return
            painter.drawImage(0, 0, chart.image)
            drawn, wanted = chart.scene.canvas, self._canvas()
            if (
                wanted
                and wanted.view != drawn.view
                and wanted.crs == drawn.crs
                and self._controller.frames.busy
                and not chart.scene.twin
            ):
                # Until the new frame comes, the old one follows the hand.
                area, factor, ratio = QRectF(*drawn.area), drawn.scale / wanted.scale, chart.scene.viewport.ratio
                moved = QRectF(0, 0, area.width() * factor, area.height() * factor)
                moved.moveCenter(QPointF(*np.array(wanted.to_pixels(drawn.view.x, drawn.view.y)).tolist()))
                painter.setClipRect(QRectF(*wanted.area))
                painter.fillRect(self.rect(), paper)
                painter.drawImage(moved, chart.image, QRectF(area.topLeft() * ratio, area.size() * ratio))
                drawn = wanted
            painter.setClipRect(QRectF(*drawn.area))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for overlay in self.overlays:
                overlay(painter, drawn)

    def _match_viewport(self) -> None:
        self._controller.set_viewport(width=self.width(), height=self.height(), ratio=self.devicePixelRatioF())
        self.resized.emit()

    def event(self, event: Any) -> bool:
        if (
            event.type() in (QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange)
            and min(self.width(), self.height()) >= 200
        ):
            self._match_viewport()
        return super().event(event)

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self._pointer = event.position()
            self._dragging = False
            self._drag = next(filter(None, (tool(event.position()) for tool in self.tools)), None)
            self._controller.document.hold(True)

    def mouseMoveEvent(self, event: Any) -> None:
        position, last = event.position(), self._pointer
        if self._pressed is not None:
            if not self._dragging and (position - self._pressed).manhattanLength() <= _CLICK_PIXELS:
                return
            self._dragging = True
            if self._drag:
                self._drag(position)
            elif last is not None:
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
                self.pan(position.x() - last.x(), position.y() - last.y())
        self._pointer = position
        self._tell_pointer()

    def mouseReleaseEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed is not None:
            self._pressed = None
            self._controller.document.hold(False)
            self.unsetCursor()
            if not self._dragging:
                self.clicked.emit(self.on_canvas(event.position()))

    def leaveEvent(self, event: Any) -> None:
        if self._pressed is None:
            self._pointer = None
            self._tell_pointer()

    def wheelEvent(self, event: Any) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def keyPressEvent(self, event: Any) -> None:
        if step := _ARROWS.get(event.key()):
            self.pan(60 * step[0], 60 * step[1])
        else:
            super().keyPressEvent(event)
