"""The mouse events of a drag or a zoom, for a window of either version.

A gesture is a generator. Each step sends one event that changes the chart, and the caller waits for the picture.
"""

import math
from collections.abc import Callable, Iterator

from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QWheelEvent
from PyQt6.QtWidgets import QApplication, QSlider, QStyle, QStyleOptionSlider, QWidget

_LEFT = Qt.MouseButton.LeftButton
_NO_BUTTON = Qt.MouseButton.NoButton
_NO_KEY = Qt.KeyboardModifier.NoModifier
#: The pointer follows a spiral round the map's centre, about 9 pixels at a step, so that no view comes twice.
_SPIRAL_PIXELS = 120
_SPIRAL_GROWTH_PIXELS = 0.1
_SPIRAL_STEP_RADIANS = 0.075
#: A notch of the wheel is 120. The way out is slightly shorter than the way in, so that no scale comes twice.
_WHEEL_CYCLE = (120, 120, -119, -119, -119, -119, 120, 120)


def _send_mouse(widget: QWidget, kind: QEvent.Type, position: QPointF) -> None:
    button = _NO_BUTTON if kind == QEvent.Type.MouseMove else _LEFT
    held = _NO_BUTTON if kind == QEvent.Type.MouseButtonRelease else _LEFT
    QApplication.sendEvent(widget, QMouseEvent(kind, position, widget.mapToGlobal(position), button, held, _NO_KEY))


def _on_spiral(widget: QWidget, step: int) -> QPointF:
    radius = _SPIRAL_PIXELS + _SPIRAL_GROWTH_PIXELS * step
    angle = _SPIRAL_STEP_RADIANS * step
    offset = QPoint(round(radius * math.cos(angle)), round(radius * math.sin(angle)))
    return QPointF(widget.rect().center() + offset)


def drag_map(map_view: QWidget, steps: range) -> Iterator[None]:
    """Drag the map along some steps of the spiral."""
    _send_mouse(map_view, QEvent.Type.MouseButtonPress, _on_spiral(map_view, steps.start))
    for step in steps:
        _send_mouse(map_view, QEvent.Type.MouseMove, _on_spiral(map_view, step + 1))
        yield
    _send_mouse(map_view, QEvent.Type.MouseButtonRelease, _on_spiral(map_view, steps.stop))


def turn_wheel(map_view: QWidget, steps: range) -> Iterator[None]:
    """Zoom in and out by a notch at a time, with the pointer on some steps of the spiral."""
    for step in steps:
        position = _on_spiral(map_view, step)
        on_screen = map_view.mapToGlobal(position)
        angle = QPoint(0, _WHEEL_CYCLE[step % len(_WHEEL_CYCLE)])
        phase = Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(position, on_screen, QPoint(), angle, _NO_BUTTON, _NO_KEY, phase, False)
        QApplication.sendEvent(map_view, event)
        yield


def _handle_centre(slider: QSlider) -> QPointF:
    option = QStyleOptionSlider()
    slider.initStyleOption(option)
    handle = QStyle.SubControl.SC_SliderHandle
    return QPointF(slider.style().subControlRect(QStyle.ComplexControl.CC_Slider, option, handle, slider).center())


def drag_slider(slider: QSlider, has_arrived: Callable[[], bool]) -> Iterator[None]:
    """Drag a slider's handle to the right, a pixel at a time."""
    position = _handle_centre(slider)
    _send_mouse(slider, QEvent.Type.MouseButtonPress, position)
    assert slider.isSliderDown()
    while not has_arrived():
        assert position.x() < slider.width(), "The slider ended too soon."
        tick = slider.value()
        position += QPointF(1, 0)
        _send_mouse(slider, QEvent.Type.MouseMove, position)
        if slider.value() != tick:
            yield
    _send_mouse(slider, QEvent.Type.MouseButtonRelease, position)
