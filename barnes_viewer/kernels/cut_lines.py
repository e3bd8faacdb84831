"""Cutting lines where a gridded quantity passes a level."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .line_buffers import append_point, joined_groups, split_groups
from .simd import Array, element


class PixelNodes(NamedTuple):
    """Values at the centres of squares of `size` pixels, counted from the bottom left corner of a picture's area."""

    values: Array
    left: float
    bottom: float
    size: float


@inlined
def _value_at(nodes: PixelNodes, x: float, y: float) -> float:
    """Interpolate bilinearly. Beyond the outermost nodes, their values go on."""
    rows, columns = nodes.values.shape
    per_pixel = 1 / nodes.size
    node_x = min(max((x - nodes.left) * per_pixel - 0.5, 0.0), columns - 1.0)
    node_y = min(max((nodes.bottom - y) * per_pixel - 0.5, 0.0), rows - 1.0)
    column = int(node_x)
    row = int(node_y)
    corner = row * columns + column
    right = 1 if column < columns - 1 else 0
    up = columns if row < rows - 1 else 0
    lower = element(nodes.values, corner)
    lower += (element(nodes.values, corner + right) - lower) * (node_x - column)
    upper = element(nodes.values, corner + up)
    upper += (element(nodes.values, corner + up + right) - upper) * (node_x - column)
    return lower + (upper - lower) * (node_y - row)


@kernel
def _cut(points: Array, ends: Array, nodes: PixelNodes, level: float, parts: Array, part_ends: Array) -> None:
    """Fill `parts[above or below]` with those parts of the lines, and `part_ends[above or below, group]`."""
    above = below = start = 0
    for group in range(len(ends)):
        x0 = y0 = excess0 = math.nan
        for i in range(np.uint64(start), np.uint64(ends[group])):
            x1, y1 = points[i, 0], points[i, 1]
            excess1 = math.nan if math.isnan(x1 + y1) else _value_at(nodes, x1, y1) - level
            if (excess0 >= 0 and excess1 < 0) or (excess0 < 0 and excess1 >= 0):
                fraction = excess0 / (excess0 - excess1)
                x, y = x0 + (x1 - x0) * fraction, y0 + (y1 - y0) * fraction
                above = append_point(parts[0], above, x, y)
                below = append_point(parts[1], below, x, y)
            if excess1 >= 0:
                above = append_point(parts[0], above, x1, y1)
            elif excess0 >= 0:
                above = append_point(parts[0], above, math.nan, math.nan)
            if excess1 < 0:
                below = append_point(parts[1], below, x1, y1)
            elif excess0 < 0:
                below = append_point(parts[1], below, math.nan, math.nan)
            x0, y0, excess0 = x1, y1, excess1
        start = ends[group]
        part_ends[0, group] = above
        part_ends[1, group] = below


def cut_lines(groups: Iterable[Array], nodes: PixelNodes, level: float) -> tuple[list[Array], list[Array]]:
    """Return the parts of each group of NaN-separated lines that lie above a level or on it, and those below it."""
    points, ends = joined_groups(groups)
    parts = np.empty((2, 2 * len(points), 2))  # each point adds a crossing at most
    part_ends = np.empty((2, len(ends)), np.int64)
    _cut(points, ends, nodes, float(level), parts, part_ends)
    return split_groups(parts[0], part_ends[0]), split_groups(parts[1], part_ends[1])
