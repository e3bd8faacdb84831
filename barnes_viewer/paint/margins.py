"""What surrounds the map in a chart: title, colour bar and legend."""

import math

from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from ..chart.compose import Scene
from ..chart.theme import PENS
from ..geo.formatting import number
from .fonts import chart_font_family

_MARGIN = 14
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def font_for(pen: str, text_scale: float) -> QFont:
    font = QFont(chart_font_family())
    font.setPixelSize(round(PENS[pen].size * text_scale))
    font.setBold(PENS[pen].bold)
    return font


class _Writer:
    """Lengths are those of a chart with text of the usual size."""

    def __init__(self, painter: QPainter, scene: Scene) -> None:
        self.painter, self.dark = painter, scene.viewport.dark

    def colour(self, pen: str) -> QColor:
        return QColor(PENS[pen].colour(self.dark))

    def width(self, text: str, pen: str = "caption") -> float:
        return QFontMetricsF(font_for(pen, 1)).horizontalAdvance(text) + 2

    def write(self, text: str, box: QRectF, pen: str = "caption", align: Qt.AlignmentFlag = _LEFT) -> None:
        font = font_for(pen, 1)
        self.painter.setFont(font)
        self.painter.setPen(self.colour(pen))
        one_line = " ".join(text.splitlines())
        self.painter.drawText(
            box, align, QFontMetricsF(font).elidedText(one_line, Qt.TextElideMode.ElideRight, box.width())
        )


def _paint_colour_bar(writer: _Writer, scene: Scene, room: QRectF) -> None:
    scale, painter = scene.colours, writer.painter
    unit = scene.unit
    texts = [
        number(round(scale.low / scale.edges.interval + step) * scale.edges.interval, 12)
        for step in range(scale.bands + 1)
    ]
    text_width, unit_width = max(map(writer.width, texts)), min(writer.width(unit), room.width() / 4)
    width = min(room.width() - text_width - unit_width - 10, 720)
    bar = QRectF(round(room.center().x() - (width + unit_width) / 2), room.top() + 9, width, 12)
    colours = scale.colours(writer.dark)
    for index, colour in enumerate(colours.tolist()):
        left = width * index / len(colours)
        painter.fillRect(
            QRectF(bar.left() + left, bar.top(), min(width / len(colours) + 1, width - left), bar.height()),
            QColor(colour),
        )
    painter.setPen(QPen(writer.colour("frame"), 1))
    painter.drawRect(bar)
    writer.write(unit, QRectF(bar.right() + 10, bar.top() - 4, unit_width, 20))
    needed = (text_width + 12) * scale.bands / max(width, 1)
    every = next((step for step in (1, 2, 5, 10, 20, 50) if step >= needed), math.ceil(needed))
    for step, text in enumerate(texts):
        if round(scale.low / scale.edges.interval + step) % every == 0:
            x = bar.left() + width * step / scale.bands
            painter.setPen(QPen(writer.colour("frame"), 1))
            painter.drawLine(QLineF(x, bar.bottom(), x, bar.bottom() + 4))
            writer.write(
                text, QRectF(x - text_width / 2, bar.bottom() + 4, text_width, 16), align=Qt.AlignmentFlag.AlignCenter
            )


def _paint_legend(writer: _Writer, scene: Scene, room: QRectF) -> float:
    """In two rows at the right. Returns the width taken."""
    right = room.right()
    for first in reversed(range(0, len(scene.legend), 2)):
        entries = scene.legend[first : first + 2]
        left = right - max(writer.width(text) for _, text in entries) - 36
        if left < room.left() + 260:
            break
        for row, (pen, text) in enumerate(entries):
            y = room.top() + 15 + 18 * row
            writer.painter.setPen(QPen(writer.colour(pen), max(PENS[pen].size, 2) if PENS[pen].size < 3 else 3))
            writer.painter.drawLine(QLineF(left + 12, y, left + 28, y))
            writer.write(text, QRectF(left + 34, y - 9, right - left - 34, 18))
        right = left
    return room.right() - right


def division(scene: Scene) -> tuple[float, float]:
    """Where B begins, and how far its map is moved to the right."""
    comparison, width = scene.settings.comparison, scene.canvas.area[2]
    return (width, width) if comparison.mode == "side" else (width * comparison.divider, 0)


def paint_frame(painter: QPainter, scene: Scene) -> None:
    text_scale, writer = scene.viewport.text_scale, _Writer(painter, scene)
    _, top, _, height = (side / text_scale for side in scene.canvas.area)
    width = scene.viewport.width / text_scale
    painter.save()
    painter.scale(text_scale, text_scale)
    writer.write(scene.title, QRectF(_MARGIN, 5, width - 2 * _MARGIN, 24), "title")
    writer.write(scene.subtitle, QRectF(_MARGIN, 28, width - 2 * _MARGIN, 18))
    for y in (top - 1, top + height):
        painter.fillRect(QRectF(0, y, width, 1), writer.colour("frame"))
    if scene.twin:
        divider = division(scene)[0] / text_scale
        painter.fillRect(QRectF(divider - 1, top, 2, height), writer.colour("title"))
        if scene.settings.comparison.mode == "swipe":
            painter.fillRect(QRectF(divider - 4, top + height / 2 - 22, 8, 44), writer.colour("title"))
    footer = QRectF(_MARGIN, top + height, width - 2 * _MARGIN, 48)
    footer.setWidth(footer.width() - _paint_legend(writer, scene, footer))
    if scene.marks.fills_colours:
        _paint_colour_bar(writer, scene, footer)
    painter.restore()
