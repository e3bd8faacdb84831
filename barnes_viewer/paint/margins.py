"""Paints what surrounds the map: the title, the colour bar, the legend, and the divider of a comparison.

Lengths are in logical pixels at the usual text size. For larger text, the painter is scaled.
"""

import math

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from ..chart.captions import SEPARATOR
from ..chart.compose import Scene
from ..chart.scene import FieldKey
from ..chart.theme import PENS
from ..model.number_text import number
from .fonts import chart_font_family

_ALIGN_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter

_SIDE_MARGIN = 14
_TITLE_TOP = 5
_TITLE_HEIGHT = 24
#: A title that is too long shrinks down to this size before it is cut short.
_SMALLEST_TITLE = 12
_SUBTITLE_TOP = 28
_LINE_HEIGHT = 18
_FOOTER_HEIGHT = 48
#: Added to a text's width, so that round-off does not cut it short.
_TEXT_PADDING = 2

_BAR_TOP = 9
_BAR_HEIGHT = 12
_BAR_MAX_WIDTH = 720
#: The legend drops entries rather than leave the colour bar less than this.
_BAR_MIN_WIDTH = 260
#: The length of the point at either end of the bar.
_BAR_POINT = 16
_UNIT_GAP = _BAR_POINT + 8
_UNIT_HEIGHT = 20
_TICK_LENGTH = 4
_TICK_LABEL_HEIGHT = 16
_TICK_LABEL_GAP = 12
#: Labelling every so many edges keeps the labels round numbers.
_ROUND_STRIDES = (1, 2, 5, 10, 20, 50)

_LEGEND_ROWS = 2
_LEGEND_TOP = 6
#: From the left of a legend's column to each part of an entry.
_SAMPLE_START = 12
_SAMPLE_END = 36
_LEGEND_TEXT_START = 42
_SAMPLE_COLOURS = 4
#: A sample is as thick as its pen, within these limits.
_THINNEST_SAMPLE = 2
_THICKEST_SAMPLE = 3
#: The lengths of a mark and of the gap after it, in thicknesses. The pen's ends add 1 to the mark.
_SAMPLE_DASHES = [4.0, 3.0]
_SAMPLE_FINE_DASHES = [3.5, 3.5]
_SAMPLE_DOTS = [0.01, 2.49]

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
    if comparison.mode == "side":
        return map_width, map_width
    return map_width * comparison.divider, 0


def _caption_width(text: str) -> float:
    return QFontMetricsF(font_for("caption", text_scale=1)).horizontalAdvance(text) + _TEXT_PADDING


def _paint_text(painter: QPainter, scene: Scene, text: str, box: QRectF, align: Qt.AlignmentFlag = _ALIGN_LEFT) -> None:
    """Paint text on one line, cut short with an ellipsis if the box is too narrow."""
    font = font_for("caption", text_scale=1)
    one_line = " ".join(text.splitlines())
    painter.setFont(font)
    painter.setPen(pen_colour(scene, "caption"))
    painter.drawText(box, align, QFontMetricsF(font).elidedText(one_line, Qt.TextElideMode.ElideRight, box.width()))


def _paint_title(painter: QPainter, scene: Scene, box: QRectF) -> None:
    """Paint the title as large as fits. If even the smallest is too long, cut the names and keep the level and time."""
    text = " ".join(scene.title.splitlines())
    font = font_for("title", text_scale=1)
    while QFontMetricsF(font).horizontalAdvance(text) > box.width() and font.pixelSize() > _SMALLEST_TITLE:
        font.setPixelSize(font.pixelSize() - 1)
    metrics = QFontMetricsF(font)
    if metrics.horizontalAdvance(text) > box.width():
        names, separator, occasion = text.partition(SEPARATOR)
        room = box.width() - metrics.horizontalAdvance(separator + occasion) - _TEXT_PADDING
        text = metrics.elidedText(names, Qt.TextElideMode.ElideRight, room) + separator + occasion
        text = metrics.elidedText(text, Qt.TextElideMode.ElideLeft, box.width())
    painter.setFont(font)
    painter.setPen(pen_colour(scene, "title"))
    painter.drawText(box, _ALIGN_LEFT, text)


def _paint_end(painter: QPainter, bar: QRectF, x: float, tip: float, colour: int) -> None:
    """Paint the point at an end of the colour bar, in the colour of the values beyond it."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(QColor(colour))
    painter.drawPolygon(QPolygonF([QPointF(x, bar.top()), QPointF(tip, bar.center().y()), QPointF(x, bar.bottom())]))
    painter.restore()


def _paint_swatches(painter: QPainter, scene: Scene, bar: QRectF) -> None:
    """Fill the colour bar with its colours, outline it, and point to the values beyond it."""
    scale = scene.coloured.shown.colours
    all_colours = scale.colours(scene.viewport.dark).tolist()
    colours = all_colours[scale.extra_colours : len(all_colours) - scale.extra_colours]
    swatch_width = bar.width() / len(colours) + 1  # each overlaps the next, so that no seam shows
    for index, colour in enumerate(colours):
        offset = bar.width() * index / len(colours)
        swatch = QRectF(bar.left() + offset, bar.top(), min(swatch_width, bar.width() - offset), bar.height())
        painter.fillRect(swatch, QColor(colour))
    painter.setPen(QPen(pen_colour(scene, "frame"), 1))
    painter.drawRect(bar)
    if scale.is_open_below:
        _paint_end(painter, bar, bar.left(), bar.left() - _BAR_POINT, all_colours[0])
    if scale.is_open_above:
        _paint_end(painter, bar, bar.right(), bar.right() + _BAR_POINT, all_colours[-1])


def _edge_labels(scene: Scene) -> list[tuple[int, str]]:
    """Return, for each edge between colours, its number and its value as text. Even edges are counted from 0."""
    edges = scene.coloured.shown.colours.edges
    first = 0 if edges.listed else round(edges.low / edges.interval)
    return [(first + index, number(value, 12)) for index, value in enumerate(edges.values)]


def _paint_ticks(painter: QPainter, scene: Scene, bar: QRectF, labels: list[tuple[int, str]], width: float) -> None:
    """Paint as many of the edges' labels below the bar as fit. `width` is that of the widest."""
    bands = scene.coloured.shown.colours.bands
    least_stride = (width + _TICK_LABEL_GAP) * bands / max(bar.width(), 1)
    stride = next((stride for stride in _ROUND_STRIDES if stride >= least_stride), math.ceil(least_stride))
    tick_end = bar.bottom() + _TICK_LENGTH
    for index, (multiple, text) in enumerate(labels):
        if multiple % stride == 0:
            x = bar.left() + bar.width() * index / bands
            painter.setPen(QPen(pen_colour(scene, "frame"), 1))
            painter.drawLine(QLineF(x, bar.bottom(), x, tick_end))
            box = QRectF(x - width / 2, tick_end, width, _TICK_LABEL_HEIGHT)
            _paint_text(painter, scene, text, box, align=Qt.AlignmentFlag.AlignCenter)


def _paint_colour_bar(painter: QPainter, scene: Scene, area: QRectF) -> None:
    """Paint the colour bar with its unit and labels, centred in the area."""
    labels = _edge_labels(scene)
    label_width = max(_caption_width(text) for _, text in labels)
    unit_width = min(_caption_width(scene.coloured.shown.unit), area.width() / 4)
    bar_width = min(area.width() - max(label_width, 2 * _BAR_POINT) - unit_width - _UNIT_GAP, _BAR_MAX_WIDTH)
    bar_left = round(area.center().x() - (bar_width + unit_width) / 2)
    bar = QRectF(bar_left, area.top() + _BAR_TOP, bar_width, _BAR_HEIGHT)

    _paint_swatches(painter, scene, bar)
    unit_box = QRectF(bar.right() + _UNIT_GAP, bar.center().y() - _UNIT_HEIGHT / 2, unit_width, _UNIT_HEIGHT)
    _paint_text(painter, scene, scene.coloured.shown.unit, unit_box)
    _paint_ticks(painter, scene, bar, labels, label_width)


def _sample_pen(scene: Scene, pen: str) -> QPen:
    """Return the pen for a legend's sample, which is solid, dashed or dotted as the marks on the map are."""
    sample = QPen(pen_colour(scene, pen), min(max(PENS[pen].size, _THINNEST_SAMPLE), _THICKEST_SAMPLE))
    if pen == "thin data":
        sample.setWidthF(PENS[pen].size)
        sample.setDashPattern(_SAMPLE_FINE_DASHES)
    elif PENS[pen].dashed:
        sample.setDashPattern(_SAMPLE_DASHES)
    elif PENS[pen].dotted or any(stroke.dots for stroke in scene.marks.strokes if stroke.pen == pen):
        sample.setDashPattern(_SAMPLE_DOTS)
    return sample


def _paint_colour_sample(painter: QPainter, scene: Scene, box: QRectF) -> None:
    """Fill a box with a few of the colour bar's colours."""
    colours = scene.coloured.shown.colours.colours(scene.viewport.dark).tolist()
    width = box.width() / _SAMPLE_COLOURS
    for step in range(_SAMPLE_COLOURS):
        colour = colours[int((step + 0.5) * len(colours) / _SAMPLE_COLOURS)]
        painter.fillRect(box.adjusted(step * width, 0, 0, 0), QColor(colour))


def _paint_legend_column(painter: QPainter, scene: Scene, entries: list[FieldKey], column: QRectF) -> None:
    left = column.left() + _SAMPLE_START
    right = column.left() + _SAMPLE_END
    for row, entry in enumerate(entries):
        top = column.top() + _LEGEND_TOP + _LINE_HEIGHT * row
        middle = top + _LINE_HEIGHT / 2
        if entry.in_colours:
            _paint_colour_sample(painter, scene, QRectF(left, middle - _BAR_HEIGHT / 2, right - left, _BAR_HEIGHT))
        if entry.pen:
            painter.setPen(_sample_pen(scene, entry.pen))
            painter.drawLine(QLineF(left, middle, right, middle))
        box = QRectF(column.left() + _LEGEND_TEXT_START, top, column.width() - _LEGEND_TEXT_START, _LINE_HEIGHT)
        metrics = QFontMetricsF(font_for("caption", text_scale=1))
        text = metrics.elidedText(entry.text, Qt.TextElideMode.ElideMiddle, box.width())  # the unit is at the end
        _paint_text(painter, scene, text, box)


def legend_columns(scene: Scene, footer_width: float) -> list[tuple[list[FieldKey], float]]:
    """Return the legend's columns and their widths. Where space is short, other marks make way, but never a field."""
    entries = [*scene.field_keys, *(FieldKey(text, pen) for pen, text in scene.legend)]
    columns = [entries[first : first + _LEGEND_ROWS] for first in range(0, len(entries), _LEGEND_ROWS)]
    widths = [
        _LEGEND_TEXT_START + max(_caption_width(entry.text) for entry in column) + _TEXT_PADDING for column in columns
    ]
    free_width = footer_width
    if scene.marks.fills_colours:
        free_width -= min(_BAR_MIN_WIDTH, footer_width / 2)
    columns_of_fields = math.ceil(len(scene.field_keys) / _LEGEND_ROWS)
    while sum(widths) > free_width and len(columns) > columns_of_fields:
        del columns[columns_of_fields]
        del widths[columns_of_fields]
    shrinking = free_width / max(sum(widths), free_width)
    return [(column, width * shrinking) for column, width in zip(columns, widths, strict=True)]


def _paint_legend(painter: QPainter, scene: Scene, area: QRectF) -> float:
    """Paint the legend in columns, from the right of the area, and return the width that it takes."""
    left = area.right()
    for entries, width in reversed(legend_columns(scene, area.width())):
        left -= width
        _paint_legend_column(painter, scene, entries, QRectF(left, area.top(), width, area.height()))
    return area.right() - left


def _paint_divider(painter: QPainter, scene: Scene, map_top: float, map_height: float) -> None:
    """Paint the line between the maps A and B, with a handle if it can be dragged."""
    divider, _ = division(scene)
    x = divider / scene.viewport.text_scale
    colour = pen_colour(scene, "title")
    painter.fillRect(QRectF(x - _DIVIDER_WIDTH / 2, map_top, _DIVIDER_WIDTH, map_height), colour)
    if scene.settings.comparison.mode == "swipe":
        handle_top = map_top + (map_height - _HANDLE_HEIGHT) / 2
        painter.fillRect(QRectF(x - _HANDLE_WIDTH / 2, handle_top, _HANDLE_WIDTH, _HANDLE_HEIGHT), colour)


def paint_margins(painter: QPainter, scene: Scene) -> None:
    """Paint everything but the map itself."""
    text_scale = scene.viewport.text_scale
    _, map_top, _, map_height = (length / text_scale for length in scene.canvas.area)
    map_bottom = map_top + map_height
    chart_width = scene.viewport.width / text_scale
    text_width = chart_width - 2 * _SIDE_MARGIN
    painter.save()
    painter.scale(text_scale, text_scale)

    _paint_title(painter, scene, QRectF(_SIDE_MARGIN, _TITLE_TOP, text_width, _TITLE_HEIGHT))
    _paint_text(painter, scene, scene.subtitle, QRectF(_SIDE_MARGIN, _SUBTITLE_TOP, text_width, _LINE_HEIGHT))
    for y in (map_top - 1, map_bottom):
        painter.fillRect(QRectF(0, y, chart_width, 1), pen_colour(scene, "frame"))
    if scene.scene_b:
        _paint_divider(painter, scene, map_top, map_height)

    footer = QRectF(_SIDE_MARGIN, map_bottom, text_width, _FOOTER_HEIGHT)
    legend_width = _paint_legend(painter, scene, footer)
    footer.setWidth(footer.width() - legend_width)
    if scene.marks.fills_colours:
        _paint_colour_bar(painter, scene, footer)
    painter.restore()
