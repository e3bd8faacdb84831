"""Paints what lies below the map: the colour bar and the legend.

Lengths are in logical pixels at the usual text size. For larger text, the painter is scaled.
"""

import math
from typing import NamedTuple

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from ..chart.canvas import FOOTER
from ..chart.colours import ColourScale
from ..chart.scene import FieldKey, Scene
from ..chart.theme import PENS
from ..model.number_text import number
from .margins import LINE_HEIGHT, SIDE_MARGIN, TEXT_PADDING, font_for, paint_caption

_BAR_TOP = 9
_BAR_HEIGHT = 12
_BAR_MAX_WIDTH = 720
#: The legend drops entries rather than leave the colour bar less than this.
_BAR_MIN_WIDTH = 240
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
#: Where space is short, the legend has more rows, which begin higher and lie closer.
_TIGHT_ROWS = 3
_TIGHT_TOP = 3
_TIGHT_LINE_HEIGHT = 14.5
#: From the left of a legend's column to each part of an entry.
_SAMPLE_START = 12
_SAMPLE_END = 36
_LEGEND_TEXT_START = 42
_SAMPLE_COLOURS = 4
#: A sample is as thick as its pen, within these limits.
_THINNEST_SAMPLE = 2
_THICKEST_SAMPLE = 4
#: These are known by how fine they are, so their samples are no thicker.
_FINE_PENS = ("thin data", "weight sum")
#: The lengths of a mark and of the gap after it, in thicknesses. The pen's ends add 1 to the mark.
_SAMPLE_DASHES = [4.0, 3.0]
_SAMPLE_FINE_DASHES = [3.5, 3.5]
_SAMPLE_DOTS = [0.01, 2.49]
#: For each shape of a pen that draws dots, where they lie from the middle of the sample.
_DOTS_OF_SHAPE = {
    "dot": [(0, 0)],
    "stipple": [(x, y) for x in (-9, 0, 9) for y in (-4, 4)],
    "cluster": [(-8, 1), (-4, -2), (1, 2), (4, -1), (8, 0)],
}
_RING_RADIUS = 6.0


class Footer(NamedTuple):
    """All that is needed to paint a footer. Equal footers look the same, so one picture serves them all."""

    #: In logical pixels.
    top: float
    width: float
    text_scale: float
    dark: bool
    has_colour_bar: bool
    scale: ColourScale
    unit: str
    field_keys: tuple[FieldKey, ...]
    other_keys: tuple[FieldKey, ...]
    #: The pens that draw dots on the map.
    dot_pens: frozenset[str]

    def colour(self, pen: str) -> QColor:
        """Return a pen's colour, made opaque."""
        return QColor(PENS[pen].colour(self.dark))


def footer_of(scene: Scene) -> Footer:
    """Return what a scene shows below its map."""
    return Footer(
        top=scene.canvas.area.bottom,
        width=scene.viewport.width,
        text_scale=scene.viewport.text_scale,
        dark=scene.viewport.dark,
        has_colour_bar=scene.marks.fills_colours,
        scale=scene.coloured.shown.colours,
        unit=scene.coloured.shown.unit,
        field_keys=scene.field_keys,
        other_keys=tuple(FieldKey(text, pen) for pen, text in scene.legend),
        dot_pens=frozenset(stroke.pen for stroke in scene.marks.strokes if stroke.dots),
    )


def _caption_width(text: str) -> float:
    return QFontMetricsF(font_for("caption", text_scale=1)).horizontalAdvance(text) + TEXT_PADDING


def _paint_end(painter: QPainter, bar: QRectF, x: float, tip: float, colour: int) -> None:
    """Paint the point at an end of the colour bar, in the colour of the values beyond it."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setBrush(QColor(colour))
    painter.drawPolygon(QPolygonF([QPointF(x, bar.top()), QPointF(tip, bar.center().y()), QPointF(x, bar.bottom())]))
    painter.restore()


def _paint_swatches(painter: QPainter, footer: Footer, bar: QRectF) -> None:
    """Fill the colour bar with its colours, outline it, and point to the values beyond it."""
    scale = footer.scale
    all_colours = scale.colours(footer.dark).tolist()
    colours = all_colours[scale.extra_colours : len(all_colours) - scale.extra_colours]
    swatch_width = bar.width() / len(colours) + 1  # each overlaps the next, so that no seam shows
    for index, colour in enumerate(colours):
        offset = bar.width() * index / len(colours)
        swatch = QRectF(bar.left() + offset, bar.top(), min(swatch_width, bar.width() - offset), bar.height())
        painter.fillRect(swatch, QColor(colour))
    painter.setPen(QPen(footer.colour("frame"), 1))
    painter.drawRect(bar)
    if scale.is_open_below:
        _paint_end(painter, bar, bar.left(), bar.left() - _BAR_POINT, all_colours[0])
    if scale.is_open_above:
        _paint_end(painter, bar, bar.right(), bar.right() + _BAR_POINT, all_colours[-1])


def _edge_labels(footer: Footer) -> list[tuple[int, str]]:
    """Return, for each edge between colours, its number and its value as text. Even edges are counted from 0."""
    edges = footer.scale.edges
    first = 0 if edges.listed else round(edges.low / edges.interval)
    return [(first + index, number(value, 12)) for index, value in enumerate(edges.values)]


def _paint_ticks(painter: QPainter, footer: Footer, bar: QRectF, labels: list[tuple[int, str]], width: float) -> None:
    """Paint as many of the edges' labels below the bar as fit. `width` is that of the widest."""
    bands = footer.scale.bands
    least_stride = (width + _TICK_LABEL_GAP) * bands / max(bar.width(), 1)
    stride = next((stride for stride in _ROUND_STRIDES if stride >= least_stride), math.ceil(least_stride))
    tick_end = bar.bottom() + _TICK_LENGTH
    for index, (multiple, text) in enumerate(labels):
        if multiple % stride == 0:
            x = bar.left() + bar.width() * index / bands
            painter.setPen(QPen(footer.colour("frame"), 1))
            painter.drawLine(QLineF(x, bar.bottom(), x, tick_end))
            box = QRectF(x - width / 2, tick_end, width, _TICK_LABEL_HEIGHT)
            paint_caption(painter, footer.dark, text, box, align=Qt.AlignmentFlag.AlignCenter)


def _paint_colour_bar(painter: QPainter, footer: Footer, area: QRectF) -> None:
    """Paint the colour bar with its unit and labels, centred in the area."""
    labels = _edge_labels(footer)
    label_width = max(_caption_width(text) for _, text in labels)
    unit_width = min(_caption_width(footer.unit), area.width() / 4)
    bar_width = min(area.width() - max(label_width, 2 * _BAR_POINT) - unit_width - _UNIT_GAP, _BAR_MAX_WIDTH)
    bar_left = round(area.center().x() - (bar_width + unit_width) / 2)
    bar = QRectF(bar_left, area.top() + _BAR_TOP, bar_width, _BAR_HEIGHT)

    _paint_swatches(painter, footer, bar)
    unit_box = QRectF(bar.right() + _UNIT_GAP, bar.center().y() - _UNIT_HEIGHT / 2, unit_width, _UNIT_HEIGHT)
    paint_caption(painter, footer.dark, footer.unit, unit_box)
    _paint_ticks(painter, footer, bar, labels, label_width)


def _sample_pen(footer: Footer, pen: str) -> QPen:
    """Return the pen for a legend's sample, which is solid, dashed or dotted as the marks on the map are."""
    sample = QPen(footer.colour(pen), min(max(PENS[pen].size, _THINNEST_SAMPLE), _THICKEST_SAMPLE))
    if pen in _FINE_PENS:
        sample.setWidthF(PENS[pen].size)
    if pen == "thin data":
        sample.setDashPattern(_SAMPLE_FINE_DASHES)
    elif PENS[pen].dashed:
        sample.setDashPattern(_SAMPLE_DASHES)
    elif PENS[pen].dotted or pen in footer.dot_pens:
        sample.setDashPattern(_SAMPLE_DOTS)
    return sample


def _paint_sample(painter: QPainter, footer: Footer, name: str, line: QLineF) -> None:
    """Paint a few marks as a pen makes them on the map, along a line."""
    pen = PENS[name]
    painter.save()
    if pen.shape == "line":
        painter.setPen(_sample_pen(footer, name))
        painter.drawLine(line)
    elif pen.shape == "ring":
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(footer.colour(name), pen.size))
        painter.drawEllipse(line.center(), _RING_RADIUS, _RING_RADIUS)
    else:
        dots = QPainterPath()
        dots.setFillRule(Qt.FillRule.WindingFill)  # or two dots would cancel where they overlap
        for x, y in _DOTS_OF_SHAPE[pen.shape]:
            dots.addEllipse(line.center() + QPointF(x, y), pen.size / 2, pen.size / 2)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(dots, QColor.fromRgba(pen.colour(footer.dark)))
    painter.restore()


def _paint_colour_sample(painter: QPainter, footer: Footer, box: QRectF) -> None:
    """Fill a box with a few of the colour bar's colours."""
    colours = footer.scale.colours(footer.dark).tolist()
    width = box.width() / _SAMPLE_COLOURS
    for step in range(_SAMPLE_COLOURS):
        colour = colours[int((step + 0.5) * len(colours) / _SAMPLE_COLOURS)]
        painter.fillRect(box.adjusted(step * width, 0, 0, 0), QColor(colour))


def _paint_legend_column(
    painter: QPainter, footer: Footer, entries: list[FieldKey], column: QRectF, is_tight: bool
) -> None:
    first_top, line_height = (_TIGHT_TOP, _TIGHT_LINE_HEIGHT) if is_tight else (_LEGEND_TOP, LINE_HEIGHT)
    left = column.left() + _SAMPLE_START
    right = column.left() + _SAMPLE_END
    for row, entry in enumerate(entries):
        top = column.top() + first_top + line_height * row
        middle = top + line_height / 2
        if entry.in_colours:
            _paint_colour_sample(painter, footer, QRectF(left, middle - _BAR_HEIGHT / 2, right - left, _BAR_HEIGHT))
        if entry.pen:
            _paint_sample(painter, footer, entry.pen, QLineF(left, middle, right, middle))
        box = QRectF(column.left() + _LEGEND_TEXT_START, top, column.width() - _LEGEND_TEXT_START, line_height)
        metrics = QFontMetricsF(font_for("caption", text_scale=1))
        text = metrics.elidedText(entry.text, Qt.TextElideMode.ElideMiddle, box.width())  # the unit is at the end
        paint_caption(painter, footer.dark, text, box)


def _in_columns(entries: list[FieldKey], rows: int) -> tuple[list[list[FieldKey]], list[float]]:
    """Return the entries in columns of some rows, and the width of each column."""
    columns = [entries[first : first + rows] for first in range(0, len(entries), rows)]
    widths = [
        _LEGEND_TEXT_START + max(_caption_width(entry.text) for entry in column) + TEXT_PADDING for column in columns
    ]
    return columns, widths


def legend_columns(footer: Footer, footer_width: float) -> list[tuple[list[FieldKey], float]]:
    """Return the legend's columns and their widths. Where space is short, other marks make way, but never a field."""
    entries = [*footer.field_keys, *footer.other_keys]
    free_width = footer_width
    if footer.has_colour_bar:
        free_width -= min(_BAR_MIN_WIDTH, footer_width / 2)
    rows = _LEGEND_ROWS
    columns, widths = _in_columns(entries, rows)
    if sum(widths) > free_width:
        rows = _TIGHT_ROWS
        columns, widths = _in_columns(entries, rows)
    columns_of_fields = math.ceil(len(footer.field_keys) / rows)
    while sum(widths) > free_width and len(columns) > columns_of_fields:
        del columns[columns_of_fields]
        del widths[columns_of_fields]
    shrinking = free_width / max(sum(widths), free_width)
    return [(column, width * shrinking) for column, width in zip(columns, widths, strict=True)]


def _paint_legend(painter: QPainter, footer: Footer, area: QRectF) -> float:
    """Paint the legend in columns, from the right of the area, and return the width that it takes."""
    left = area.right()
    columns = legend_columns(footer, area.width())
    is_tight = any(len(entries) > _LEGEND_ROWS for entries, _ in columns)
    for entries, width in reversed(columns):
        left -= width
        _paint_legend_column(painter, footer, entries, QRectF(left, area.top(), width, area.height()), is_tight)
    return area.right() - left


def paint_footer(painter: QPainter, footer: Footer) -> None:
    """Paint the legend, and the colour bar in the space that it leaves."""
    text_scale = footer.text_scale
    area = QRectF(SIDE_MARGIN, footer.top / text_scale, footer.width / text_scale - 2 * SIDE_MARGIN, FOOTER)
    painter.save()
    painter.scale(text_scale, text_scale)
    legend_width = _paint_legend(painter, footer, area)
    area.setWidth(area.width() - legend_width)
    if footer.has_colour_bar:
        _paint_colour_bar(painter, footer, area)
    painter.restore()
