"""Paints the title, the map's frame and the divider of a comparison. `footer.py` paints what lies below the map.

Lengths are in logical pixels at the usual text size. For larger text, the painter is scaled.
"""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from ..chart.captions import SEPARATOR
from ..chart.compose import Scene
from ..chart.theme import PENS
from .fonts import chart_font_family

_ALIGN_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter

SIDE_MARGIN = 14
_TITLE_TOP = 5
_TITLE_HEIGHT = 24
#: A title that is too long shrinks down to this size before it is cut short.
_SMALLEST_TITLE = 12
SUBTITLE_TOP = 28
LINE_HEIGHT = 18
#: Added to a text's width, so that round-off does not cut it short.
TEXT_PADDING = 2

_DIVIDER_WIDTH = 2
_HANDLE_WIDTH = 8
_HANDLE_HEIGHT = 44


def font_for(pen: str, text_scale: float) -> QFont:
    """Return the chart font in a pen's size and weight."""
    font = QFont(chart_font_family())
    font.setPixelSize(round(PENS[pen].size * text_scale))
    font.setBold(PENS[pen].bold)
    return font


def pen_colour(scene: Scene, pen: str) -> QColor:
    """Return a pen's colour in the scene's theme, made opaque."""
    return QColor(PENS[pen].colour(scene.viewport.dark))


def division(scene: Scene) -> tuple[float, float]:
    """Return the x at which map B of a comparison begins, and how far that map is shifted to the right."""
    comparison = scene.settings.comparison
    _, _, map_width, _ = scene.canvas.area
    if comparison.is_side_by_side:
        return map_width, map_width
    return map_width * comparison.divider, 0


def paint_caption(painter: QPainter, dark: bool, text: str, box: QRectF, align: Qt.AlignmentFlag = _ALIGN_LEFT) -> None:
    """Paint text on one line, cut short with an ellipsis if the box is too narrow."""
    font = font_for("caption", text_scale=1)
    one_line = " ".join(text.splitlines())
    painter.setFont(font)
    painter.setPen(QColor(PENS["caption"].colour(dark)))
    painter.drawText(box, align, QFontMetricsF(font).elidedText(one_line, Qt.TextElideMode.ElideRight, box.width()))


def _paint_fitted_title(painter: QPainter, scene: Scene, box: QRectF) -> None:
    """Paint the title as large as fits. If even the smallest is too long, cut the names and keep the level and time."""
    text = " ".join(scene.title.splitlines())
    font = font_for("title", text_scale=1)
    while QFontMetricsF(font).horizontalAdvance(text) > box.width() and font.pixelSize() > _SMALLEST_TITLE:
        font.setPixelSize(font.pixelSize() - 1)
    metrics = QFontMetricsF(font)
    if metrics.horizontalAdvance(text) > box.width():
        names, separator, occasion = text.partition(SEPARATOR)
        room = box.width() - metrics.horizontalAdvance(separator + occasion) - TEXT_PADDING
        text = metrics.elidedText(names, Qt.TextElideMode.ElideRight, room) + separator + occasion
        text = metrics.elidedText(text, Qt.TextElideMode.ElideLeft, box.width())
    painter.setFont(font)
    painter.setPen(pen_colour(scene, "title"))
    painter.drawText(box, _ALIGN_LEFT, text)


def _paint_divider(painter: QPainter, scene: Scene, map_top: float, map_height: float) -> None:
    """Paint the line between the maps A and B, with a handle if it can be dragged."""
    divider, _ = division(scene)
    x = divider / scene.viewport.text_scale
    colour = pen_colour(scene, "title")
    painter.fillRect(QRectF(x - _DIVIDER_WIDTH / 2, map_top, _DIVIDER_WIDTH, map_height), colour)
    if scene.settings.comparison.mode == "swipe":
        handle_top = map_top + (map_height - _HANDLE_HEIGHT) / 2
        painter.fillRect(QRectF(x - _HANDLE_WIDTH / 2, handle_top, _HANDLE_WIDTH, _HANDLE_HEIGHT), colour)


def _header_box(scene: Scene, top: float, height: float) -> QRectF:
    return QRectF(SIDE_MARGIN, top, scene.viewport.width / scene.viewport.text_scale - 2 * SIDE_MARGIN, height)


def paint_title(painter: QPainter, scene: Scene) -> None:
    """Paint the first line above the map."""
    painter.save()
    painter.scale(scene.viewport.text_scale, scene.viewport.text_scale)
    _paint_fitted_title(painter, scene, _header_box(scene, _TITLE_TOP, _TITLE_HEIGHT))
    painter.restore()


def paint_subtitle(painter: QPainter, scene: Scene) -> None:
    """Paint the second line above the map."""
    painter.save()
    painter.scale(scene.viewport.text_scale, scene.viewport.text_scale)
    paint_caption(painter, scene.viewport.dark, scene.subtitle, _header_box(scene, SUBTITLE_TOP, LINE_HEIGHT))
    painter.restore()


def paint_frame(painter: QPainter, scene: Scene) -> None:
    """Paint the lines above and below the map, and the divider of a comparison."""
    text_scale = scene.viewport.text_scale
    _, map_top, _, map_height = (length / text_scale for length in scene.canvas.area)
    painter.save()
    painter.scale(text_scale, text_scale)
    for y in (map_top - 1, map_top + map_height):
        painter.fillRect(QRectF(0, y, scene.viewport.width / text_scale, 1), pen_colour(scene, "frame"))
    if scene.scene_b:
        _paint_divider(painter, scene, map_top, map_height)
    painter.restore()
