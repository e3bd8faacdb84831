"""Cutting lines where a gridded quantity passes a level."""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import Array


class PixelNodes(NamedTuple):
    """Values at the centres of squares of `size` pixels, counted from the bottom left corner of a picture's area."""

    values: Array
    left: float
    bottom: float
    size: float


@inlined
def _value_at(nodes: PixelNodes, x: float, y: float) -> float:
    """Interpolate bilinearly. Beyond the outermost nodes, their values go on."""
    values = nodes.values
    last_row = values.shape[0] - 1
    last_column = values.shape[1] - 1
    node_x = min(max((x - nodes.left) / nodes.size - 0.5, 0.0), last_column)
    node_y = min(max((nodes.bottom - y) / nodes.size - 0.5, 0.0), last_row)
    column = int(node_x)
    row = int(node_y)
    next_column = min(column + 1, last_column)
    next_row = min(row + 1, last_row)
    lower = values[row, column] + (values[row, next_column] - values[row, column]) * (node_x - column)
    upper = values[next_row, column] + (values[next_row, next_column] - values[next_row, column]) * (node_x - column)
    return lower + (upper - lower) * (node_y - row)


@inlined
def _append(lines: Array, count: int, x: float, y: float) -> int:
    lines[count, 0] = x
    lines[count, 1] = y
    return count + 1


@kernel
def _cut(points: Array, nodes: PixelNodes, level: float, sign: float, result: Array) -> int:
    """Write the parts of the lines in which `sign · (value − level)` is at least 0, and return the number of rows."""
    count = 0
    x0 = y0 = excess0 = math.nan
    for i in range(len(points)):
        x1, y1 = points[i, 0], points[i, 1]
        excess1 = math.nan if math.isnan(x1 + y1) else sign * (_value_at(nodes, x1, y1) - level)
        if (excess0 >= 0 and excess1 < 0) or (excess0 < 0 and excess1 >= 0):
            fraction = excess0 / (excess0 - excess1)
            count = _append(result, count, x0 + (x1 - x0) * fraction, y0 + (y1 - y0) * fraction)
        if excess1 >= 0:
            count = _append(result, count, x1, y1)
        elif excess0 >= 0:
            count = _append(result, count, math.nan, math.nan)
        x0, y0, excess0 = x1, y1, excess1
    return count


def cut_lines(points: Array, nodes: PixelNodes, level: float, keep_above: bool) -> Array:
    """Return the parts of NaN-separated lines `[i, x or y]` that lie above a level, or those that lie below it."""
    result = np.empty((2 * len(points), 2))  # each point adds a crossing at most
    count = _cut(np.ascontiguousarray(points, np.float64), nodes, float(level), 1.0 if keep_above else -1.0, result)
    return result[:count]
