"""Painting a scene with paths and text alone, for PDF and SVG."""

import math

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from ..chart.compose import Scene
from ..chart.marks import Stroke
from ..chart.theme import PENS
from ..kernels.contours import Tracer
from ..model.errors import Array
from .margins import division, font_for, paint_frame
from .raster_chart import paint_halo

_MOST_BANDS = 64


def _pieces(points: Array) -> list[QPolygonF]:
    parts = (part[np.isfinite(part[:, 0])] for part in np.split(points, np.flatnonzero(np.isnan(points[:, 0]))))
    return [QPolygonF([QPointF(x, y) for x, y in part.round(2).tolist()]) for part in parts if len(part) > 1]


def _fill_above(painter: QPainter, scene: Scene, tracer: Tracer, level: float, colour: int) -> None:
    """The tracer's values have a rim of two nodes, of which the outer is below every level, so all lines close."""
    lines = tracer.lines(level) - 2
    points, path = (
        np.column_stack(scene.canvas.node_pixels(scene.field.layout.size, lines[:, 0], lines[:, 1])),
        QPainterPath(),
    )
    for ring in _pieces(points):
        path.addPolygon(ring)
    painter.fillPath(path, QColor(colour))


def _tracer(values: Array, floor: float) -> Tracer:
    return Tracer(
        np.pad(np.pad(np.nan_to_num(values.astype(np.float64), nan=floor), 1, "edge"), 1, constant_values=floor)
    )


def _paint_areas(painter: QPainter, scene: Scene) -> None:
    dark = scene.viewport.dark
    scale = scene.colours
    values = scene.shown.values
    colours = scale.colours(dark) if scene.marks.fills_colours else np.array([PENS["paper"].colour(dark)])
    if scene.marks.shades_undefined:
        _fill_above(painter, scene, _tracer(scene.field.layout.on_map, 0), 0.5, PENS["undefined"].colour(dark))
    _fill_above(painter, scene, _tracer(np.isfinite(values), 0), 0.5, int(colours[0]))
    span, every = scale.high - scale.low, 1 if scale.banded else math.ceil(len(colours) / _MOST_BANDS)
    # Each band reaches as far past the last defined node as the first does, so that it leaves no fringe.
    tracer = _tracer(_grown(values), scale.low - 1e3 * span)
    for band in range(every, len(colours), every):
        _fill_above(
            painter,
            scene,
            tracer,
            scale.low + span * band / len(colours) + scale.edges.tolerance,
            int(colours[band + every // 2]),
        )


def _grown(values: Array) -> Array:
    """One node more around what is defined."""
    padded, grown = np.pad(values, 1, constant_values=np.nan), values.copy()
    for rows, columns in ((0, 1), (2, 1), (1, 0), (1, 2)):
        grown = np.where(
            np.isnan(grown), padded[rows : rows + values.shape[0], columns : columns + values.shape[1]], grown
        )
    return grown


def _paint_stroke(painter: QPainter, scene: Scene, stroke: Stroke) -> None:
    pen, near = PENS[stroke.pen], scene.canvas.shows(stroke.points, 5)
    colour: QColor = QColor.fromRgba(pen.colour(scene.viewport.dark))
    width = pen.size * math.sqrt(scene.viewport.text_scale)
    path = QPainterPath()
    if stroke.dots:
        path.setFillRule(Qt.FillRule.WindingFill)
        for x, y in stroke.points[near].tolist():
            path.addEllipse(QPointF(x, y), width / 2, width / 2)
        painter.fillPath(path, colour)
    elif len(near):
        for line in _pieces(np.where((near | np.roll(near, 1) | np.roll(near, -1))[:, None], stroke.points, np.nan)):
            path.addPolygon(line)
        painter.strokePath(path, QPen(colour, width, cap=Qt.PenCapStyle.RoundCap, join=Qt.PenJoinStyle.RoundJoin))


def _paint_map(painter: QPainter, scene: Scene, left: float, shift: float) -> None:
    _, top, width, height = scene.canvas.area
    frame = QRectF(left, top, width + shift - left, height)
    painter.save()
    painter.setClipRect(frame)
    painter.fillRect(frame, QColor(PENS["paper"].colour(scene.viewport.dark)))
    painter.translate(shift, 0)
    _paint_areas(painter, scene)
    for stroke in scene.marks.strokes:
        _paint_stroke(painter, scene, stroke)
    for label in scene.marks.labels:
        font = font_for(label.pen, scene.viewport.text_scale)
        metrics = QFontMetricsF(font)
        painter.save()
        painter.translate(label.x, label.y)
        painter.rotate(label.degrees)
        if label.pen != "station value":
            paint_halo(painter, label.text, label.pen, font, scene.viewport.dark)
        painter.setFont(font)
        painter.setPen(QColor(PENS[label.pen].colour(scene.viewport.dark)))
        painter.drawText(QPointF(-metrics.horizontalAdvance(label.text) / 2, metrics.capHeight() / 2), label.text)
        painter.restore()
    painter.restore()


def paint_vectors(painter: QPainter, scene: Scene) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(
        QRectF(0, 0, scene.viewport.width, scene.viewport.height), QColor(PENS["paper"].colour(scene.viewport.dark))
    )
    _paint_map(painter, scene, 0, 0)
    if scene.twin:
        _paint_map(painter, scene.twin, *division(scene))
    paint_frame(painter, scene)
