"""Paints a scene with paths and text alone, for PDF and SVG.

The colours are painted from the lowest band up. Each fills all the area above its lower edge, and so covers
a part of the one before.
"""

import math

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen

from ..chart.compose import Scene
from ..chart.marks import Stroke
from ..chart.theme import PENS
from ..kernels.contours import Tracer
from ..model.arrays import Array
from .base_map import paint_base_paths
from .footer import footer_of, paint_footer
from .labels import paint_labels_as_text
from .margins import division, paint_frame, paint_subtitle, paint_title, pen_colour
from .raster_chart import band_colours
from .strokes import stroke_width
from .vector_edges import paint_edge_paths
from .vector_paths import area_above, closed_tracer, path_of

#: A smooth colour scale is painted as this many bands at most. More would look smoother, and make a larger file.
_MAX_BANDS = 64
#: Undefined nodes count as this many times the colours' range below it, so that every band ends at the same place.
_FLOOR_DEPTH = 1e3
#: In logical pixels. A point this near the map is kept, since its line or dot may reach into it.
_CLIP_MARGIN = 5


def _fill_above(painter: QPainter, scene: Scene, tracer: Tracer, level: float, colour: int) -> None:
    """Fill the area in which the tracer's values are above the level."""
    painter.fillPath(area_above(scene.canvas, scene.coloured.field.layout.size, tracer, level), QColor(colour))


def _fill_where(painter: QPainter, scene: Scene, mask: Array, colour: int) -> None:
    """Fill the area of the nodes at which the mask is true."""
    _fill_above(painter, scene, closed_tracer(mask, floor=0), level=0.5, colour=colour)


def _extended_by_one_node(values: Array) -> Array:
    """Return the values with each undefined node given the value of a defined neighbour, if it has one."""
    padded = np.pad(values, 1, constant_values=np.nan)
    below, above = padded[:-2, 1:-1], padded[2:, 1:-1]
    left, right = padded[1:-1, :-2], padded[1:-1, 2:]
    extended = values
    for neighbours in (below, above, left, right):
        extended = np.where(np.isnan(extended), neighbours, extended)
    return extended


def _paint_colours(painter: QPainter, scene: Scene) -> None:
    scale = scene.coloured.shown.colours
    values = scene.coloured.shown.colour_positions
    colours = band_colours(scene)
    if scene.marks.shades_undefined:
        _fill_where(painter, scene, scene.coloured.field.layout.on_map, PENS["undefined"].colour(scene.viewport.dark))
    _fill_where(painter, scene, np.isfinite(values), int(colours[0]))

    span = scale.high - scale.low
    colours_per_band = 1 if scale.banded else math.ceil(len(colours) / _MAX_BANDS)
    # Each band must reach as far past the last defined node as the first does, or it would leave a fringe.
    tracer = closed_tracer(_extended_by_one_node(values), floor=scale.low - _FLOOR_DEPTH * span)
    for first_colour in range(colours_per_band, len(colours), colours_per_band):
        lower_edge = scale.low + span * first_colour / len(colours) + scale.edges.tolerance
        middle_colour = int(colours[first_colour + colours_per_band // 2])
        _fill_above(painter, scene, tracer, lower_edge, middle_colour)


def _paint_stroke(painter: QPainter, scene: Scene, stroke: Stroke) -> None:
    """Paint the part of a stroke that lies on the map."""
    visible = scene.canvas.shows(stroke.points, _CLIP_MARGIN)
    colour: QColor = QColor.fromRgba(PENS[stroke.pen].colour(scene.viewport.dark))
    width = stroke_width(scene, stroke)
    if stroke.dots:
        dots = QPainterPath()
        dots.setFillRule(Qt.FillRule.WindingFill)  # or two dots would cancel where they overlap
        for x, y in stroke.points[visible].tolist():
            dots.addEllipse(QPointF(x, y), width / 2, width / 2)
        painter.fillPath(dots, colour)
    elif len(stroke.points):
        # The neighbours of a visible point are kept too, so that a line runs up to the map's edge.
        kept = visible | np.roll(visible, 1) | np.roll(visible, -1)
        lines = path_of(np.where(kept[:, np.newaxis], stroke.points, np.nan))
        painter.strokePath(lines, QPen(colour, width, cap=Qt.PenCapStyle.RoundCap, join=Qt.PenJoinStyle.RoundJoin))


def _paint_map(painter: QPainter, scene: Scene, left: float, shift: float) -> None:
    """Paint the map, moved to the right by `shift`, and only where x is at least `left`."""
    _, top, width, height = scene.canvas.area
    area = QRectF(left, top, width + shift - left, height)
    painter.save()
    painter.setClipRect(area)
    painter.fillRect(area, pen_colour(scene, "paper"))
    painter.translate(shift, 0)
    _paint_colours(painter, scene)
    paint_edge_paths(painter, scene)
    paint_base_paths(painter, scene)
    for stroke in scene.marks.strokes:
        _paint_stroke(painter, scene, stroke)
    paint_labels_as_text(painter, scene)
    painter.restore()


def paint_vectors(painter: QPainter, scene: Scene) -> None:
    """Paint the map, the second map of a comparison, and the margins."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(QRectF(0, 0, scene.viewport.width, scene.viewport.height), pen_colour(scene, "paper"))
    _paint_map(painter, scene, left=0, shift=0)
    if scene.scene_b:
        divider, shift = division(scene)
        _paint_map(painter, scene.scene_b, left=divider, shift=shift)
    paint_title(painter, scene)
    paint_subtitle(painter, scene)
    paint_frame(painter, scene)
    paint_footer(painter, footer_of(scene))
