"""The map: it shows the latest chart, and turns the mouse into changes of view."""

from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PyQt6.QtGui import QColor, QPainter, QRegion
from PyQt6.QtWidgets import QToolTip, QWidget

from ..chart import navigation
from ..chart.canvas import Canvas, map_area
from ..chart.theme import PENS
from ..paint.margins import division
from ..paint.raster_chart import Chart
from ..state.settings import View
from ..state.viewport import Rectangle
from .caption_tips import caption_tip
from .control.controller import Controller
from .control.readout_sender import ReadoutSender
from .signals import Signal

#: A press counts as a click, not a drag, while the pointer has moved no further than this.
_CLICK_TOLERANCE_PIXELS = 4
#: A press this near the divider of a comparison drags the divider.
_DIVIDER_GRAB_PIXELS = 9
#: `Viewport` refuses a shorter side, which the widget can have before it is laid out.
_SMALLEST_SIDE_PIXELS = 200
#: If a new view takes longer than this to draw, the old chart is moved to stand in for it.
_STAND_IN_DELAY_MILLISECONDS = 60
_ZOOM_PER_WHEEL_NOTCH = 1.25
#: Qt reports the wheel in eighths of a degree, and a notch is 15°.
_WHEEL_UNITS_PER_NOTCH = 120
_ARROW_KEY_PIXELS = 60
#: How far each arrow key moves the map, as (right, down). The map moves against the arrow.
_ARROW_KEY_MOVES = {
    Qt.Key.Key_Left: (_ARROW_KEY_PIXELS, 0),
    Qt.Key.Key_Right: (-_ARROW_KEY_PIXELS, 0),
    Qt.Key.Key_Up: (0, _ARROW_KEY_PIXELS),
    Qt.Key.Key_Down: (0, -_ARROW_KEY_PIXELS),
}

#: Receives each position of the pointer during a drag.
DragHandler = Callable[[QPointF], None]


class MapView(QWidget):
    """The widget that shows the chart. Panels add their own drawing through `overlays`, and drags through `tools`."""

    #: Sends the readout for the pointer's position.
    hovered = Signal(str)
    #: Sends the position of a click, as `on_canvas` gives it.
    clicked = Signal(QPointF)
    resized = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        #: Where the left button went down, while it is down.
        self._press_position: QPointF | None = None
        self._pointer: QPointF | None = None
        self._shown_chart: Chart | None = None
        self._dragging = False
        self._drag_handler: DragHandler | None = None
        #: Asked when the button goes down. The first that returns a handler gets the drag instead of the map.
        self.tools: list[Callable[[QPointF], DragHandler | None]] = [self._grab_divider]
        #: Called to paint on top of the chart.
        self.overlays: list[Callable[[QPainter, Canvas], None]] = []
        #: The text that is shown while there is no chart.
        self.placeholder = "Opening…"
        self.setMinimumSize(360, 260)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName("Map")
        self.readout = ReadoutSender(controller, self)
        self.readout.changed.connect(self.hovered)
        #: Whether frames are too slow to follow the pointer by themselves.
        self._frames_lag = False
        self._stand_in_timer = QTimer(self)
        self._stand_in_timer.setSingleShot(True)
        self._stand_in_timer.setInterval(_STAND_IN_DELAY_MILLISECONDS)
        self._stand_in_timer.timeout.connect(self._begin_standing_in)
        controller.charted.connect(self._on_chart)
        controller.document.rested.connect(self._send_readout)

    def _on_chart(self) -> None:
        if self._stand_in_timer.isActive():  # this frame came in time
            self._frames_lag = False
        if self._controller.up_to_date:
            self._stand_in_timer.stop()
        else:
            self._stand_in_timer.start()
        self._show_chart()
        if self._pointer is not None:  # else the readout is empty already
            self._send_readout()

    def _show_chart(self) -> None:
        """Repaint the rows that the new chart has changed. Copying them to the screen is a good part of a frame."""
        chart, earlier = self._controller.chart, self._shown_chart
        self._shown_chart = chart
        if chart is None or earlier is None or chart.scene.viewport != earlier.scene.viewport:
            self.update()
            return
        rows = chart.rows_changed_from(earlier)
        ratio = chart.scene.viewport.ratio
        self.update(QRectF(0, rows.start / ratio, self.width(), len(rows) / ratio).toAlignedRect())

    def _begin_standing_in(self) -> None:
        self._frames_lag = True
        if self._controller.chart and self._awaited_canvas(self._controller.chart):
            self.update()

    def _send_readout(self) -> None:
        scene = self._controller.scene
        if scene is None or self._pointer is None:
            self.readout.clear()
        elif self._controller.document.drag != "view":  # else the same place stays under the pointer
            self.readout.point_at(scene, self._pointer.x(), self._pointer.y())

    # The view

    def _map_area(self) -> Rectangle:
        """Return the part of the widget that the map takes, inside its margins."""
        return map_area(self._controller.viewport, self._controller.settings)

    def _current_canvas(self) -> Canvas | None:
        """Return the canvas of the view as it is now, which the chart may not have caught up with."""
        settings = self._controller.settings
        return Canvas(settings.view, self._map_area()) if settings else None

    def on_canvas(self, position: QPointF) -> QPointF:
        """Return a position in the widget as one on the map. Side by side, a point of B becomes that point of A."""
        return QPointF(position.x() % self._map_area().width, position.y())

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Magnify the map about a position in the widget, or else about its centre."""
        fixed_point = QPointF(*self._map_area().centre) if at is None else self.on_canvas(at)
        self._change_view(lambda canvas: navigation.zoomed(canvas, factor, fixed_point.x(), fixed_point.y()))

    def pan(self, right: float, down: float) -> None:
        """Move the map by so many pixels."""
        self._change_view(lambda canvas: navigation.panned(canvas, right, down))

    def _change_view(self, change: Callable[[Canvas], View]) -> None:
        if canvas := self._current_canvas():
            was_waiting = self._frames_lag and self._controller.frames.busy
            self._controller.document.set("view", change(canvas), gesture=True)
            if self._frames_lag:
                self.update()
            # After the timer has run out, the frame that it waited for must not count as in time.
            if not (self._stand_in_timer.isActive() or was_waiting):
                self._stand_in_timer.start()

    def event(self, event: Any) -> bool:
        """Keep the controller's viewport at the widget's size, and show the captions whole in a tooltip."""
        kind = event.type()
        if kind == QEvent.Type.ToolTip and self._controller.scene:
            QToolTip.showText(event.globalPos(), caption_tip(self._controller.scene, event.pos().y()), self)
            return True
        size_changed = kind in (QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange)
        if size_changed and min(self.width(), self.height()) >= _SMALLEST_SIDE_PIXELS:
            self._controller.set_viewport(width=self.width(), height=self.height(), ratio=self.devicePixelRatioF())
            self.resized.emit()
        return super().event(event)

    # Painting

    def paintEvent(self, event: Any) -> None:
        chart = self._controller.chart
        with QPainter(self) as painter:
            if chart is None:
                self._paint_placeholder(painter)
                return
            if chart.scene.viewport != self._controller.viewport:  # the chart may not cover the widget
                self._paint_background(painter)
            canvas = chart.scene.canvas
            awaited = self._awaited_canvas(chart)
            if awaited:  # only the margins stay in place
                painter.setClipRegion(QRegion(self.rect()) - QRegion(QRectF(*awaited.area).toRect()))
            painter.drawImage(0, 0, chart.image)
            if awaited:
                self._paint_moved(painter, chart, awaited)
                canvas = awaited
            painter.setClipRect(QRectF(*canvas.area))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for overlay in self.overlays:
                overlay(painter, canvas)

    def _theme_colour(self, pen: str) -> QColor:
        return QColor(PENS[pen].colour(self._controller.viewport.dark))

    def _paint_background(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), self._theme_colour("paper"))

    def _paint_placeholder(self, painter: QPainter) -> None:
        self._paint_background(painter)
        painter.setPen(self._theme_colour("caption"))
        painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.placeholder)

    def _awaited_canvas(self, chart: Chart) -> Canvas | None:
        """Return the canvas of the frame under way, if shifting and scaling this chart can stand in for it."""
        if not (self._frames_lag and self._controller.frames.busy) or chart.scene.scene_b:
            return None
        drawn = chart.scene.canvas
        wanted = self._current_canvas()
        if wanted and wanted.view != drawn.view and wanted.crs == drawn.crs:
            return wanted
        return None

    def _paint_moved(self, painter: QPainter, chart: Chart, wanted: Canvas) -> None:
        """Paint the old chart where it lies in the new view, so that the map follows the pointer at once."""
        drawn = chart.scene.canvas
        area = QRectF(*drawn.area)
        pixel_ratio = chart.scene.viewport.ratio
        source = QRectF(area.topLeft() * pixel_ratio, area.size() * pixel_ratio)
        magnification = drawn.scale / wanted.scale
        target = QRectF(QPointF(), area.size() * magnification)
        centre_x, centre_y = wanted.to_pixels(drawn.view.x, drawn.view.y)
        target.moveCenter(QPointF(float(centre_x), float(centre_y)))
        wanted_area = QRectF(*wanted.area)
        surely_covered = target.intersected(wanted_area).toRect().adjusted(1, 1, -1, -1)
        painter.setClipRegion(QRegion(wanted_area.toRect()) - QRegion(surely_covered))
        self._paint_background(painter)
        painter.setClipRect(wanted_area)
        painter.drawImage(target, chart.image, source)

    # The mouse and the keys

    def _grab_divider(self, position: QPointF) -> DragHandler | None:
        """Take over a drag that starts on the divider of a swipe comparison."""
        scene = self._controller.scene
        if scene is None or scene.settings.comparison.mode != "swipe":
            return None
        divider_x, _ = division(scene)
        if abs(position.x() - divider_x) > _DIVIDER_GRAB_PIXELS:
            return None
        return self._move_divider

    def _move_divider(self, position: QPointF) -> None:
        fraction = min(max(position.x() / self.width(), 0.0), 1.0)
        self._controller.document.set("comparison.divider", fraction, gesture=True)

    def _drag_handler_at(self, position: QPointF) -> DragHandler | None:
        for tool in self.tools:
            if handler := tool(position):
                return handler
        return None

    def mousePressEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        position = event.position()
        self._press_position = position
        self._pointer = position
        self._dragging = False
        self._drag_handler = self._drag_handler_at(position)
        self._controller.document.hold(True)

    def mouseMoveEvent(self, event: Any) -> None:
        position = event.position()
        if self._press_position is not None:
            distance = (position - self._press_position).manhattanLength()
            if not self._dragging and distance <= _CLICK_TOLERANCE_PIXELS:
                return
            self._dragging = True
            self._drag_to(position)
        self._pointer = position
        self._send_readout()

    def _drag_to(self, position: QPointF) -> None:
        if self._drag_handler:
            self._drag_handler(position)
        elif self._pointer is not None:
            if self.cursor().shape() != Qt.CursorShape.ClosedHandCursor:  # setting it is a call to the window system
                self.setCursor(Qt.CursorShape.ClosedHandCursor)
            movement = position - self._pointer
            self.pan(movement.x(), movement.y())

    def mouseReleaseEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._press_position is None:
            return
        self._press_position = None
        self._controller.document.hold(False)
        self.unsetCursor()
        if not self._dragging:
            self.clicked.emit(self.on_canvas(event.position()))

    def leaveEvent(self, event: Any) -> None:
        if self._press_position is None:
            self._pointer = None
            self._send_readout()

    def wheelEvent(self, event: Any) -> None:
        notches = event.angleDelta().y() / _WHEEL_UNITS_PER_NOTCH
        self.zoom(_ZOOM_PER_WHEEL_NOTCH**notches, event.position())

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in _ARROW_KEY_MOVES:
            self.pan(*_ARROW_KEY_MOVES[event.key()])
        else:
            super().keyPressEvent(event)
