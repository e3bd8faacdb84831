"""Turns lines, and areas of a canvas's nodes, into Qt's paths."""

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainterPath, QPolygonF

from ..chart.canvas import Canvas
from ..kernels.contours import Tracer
from ..model.arrays import Array
from ..writers.polylines import split_lines

#: A hundredth of a pixel cannot be seen, and more digits would make a larger file.
_DECIMALS = 2
#: The nodes that `closed_tracer` adds on each side.
_RIM = 2


def path_of(points: Array) -> QPainterPath:
    """Return the lines among the points as one path. A row of NaN separates two lines."""
    path = QPainterPath()
    for line in split_lines(points):
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line.round(_DECIMALS).tolist()]))
    return path


def closed_tracer(values: Array, floor: float) -> Tracer:
    """Return a tracer whose isolines all close, because undefined nodes and an outer rim are set to `floor`."""
    defined = np.nan_to_num(values.astype(np.float64), nan=floor)
    past_the_edge = np.pad(defined, 1, mode="edge")
    return Tracer(np.pad(past_the_edge, 1, constant_values=floor))


def area_above(canvas: Canvas, size: int, tracer: Tracer, level: float) -> QPainterPath:
    """Return the area in which a closed tracer of values on `canvas.nodes(size)` is above the level."""
    nodes = tracer.lines(level) - _RIM
    return path_of(np.column_stack(canvas.node_pixels(size, nodes[:, 0], nodes[:, 1])))
