"""Cutting the rows of a picture into runs of pixels. A pixel is given by its flat index."""

import math

import numpy as np

from .jit import kernel
from .simd import Array

#: Few segments cross more than one row, so there is first room for this many crossings for each point.
_CROSSINGS_PER_POINT = 2


@kernel
def _cross(points: Array, left: float, top: float, ratio: float, height: int, width: int, cuts: Array) -> int:
    """Write as many crossings as there is room for, and return the number of all."""
    count = 0
    x1 = y1 = math.nan
    for i in range(len(points)):
        x0, y0 = x1, y1
        x1 = (points[i, 0] - left) * ratio - 0.5
        y1 = (points[i, 1] - top) * ratio - 0.5
        if math.isnan(x0 + y0 + x1 + y1):
            continue
        row = np.ceil(max(min(y0, y1), 0.0))
        end_row = min(max(y0, y1), float(height))
        while row < end_row:
            column = np.ceil(x0 + (row - y0) / (y1 - y0) * (x1 - x0))
            if 0 < column < width:
                if count < len(cuts):
                    cuts[count] = row * width + column
                count += 1
            row += 1
    return count


def crossings(points: Array, left: float, top: float, ratio: float, height: int, width: int) -> Array:
    """Return the first pixel past each place where NaN-separated lines cross the middle of a row.

    The picture has `ratio` pixels to one unit of the points, and its corner is at `left` and `top`.
    """
    room = _CROSSINGS_PER_POINT * len(points)
    while True:
        cuts = np.empty(room, np.int32)
        count = _cross(points, float(left), float(top), float(ratio), height, width, cuts)
        if count <= room:
            return cuts[:count]
        room = count


@kernel
def _runs(cuts: Array, height: int, width: int, on_map: Array, node_size: float, ends: Array, middles: Array) -> int:
    count = 0
    row = 0
    for i in range(len(cuts) - 1):
        start, stop = cuts[i], cuts[i + 1]
        if start == stop:
            continue
        if start == (row + 1) * width:
            row += 1
        x = (start + stop) / 2 - row * width
        y = row + 0.5
        node_row = min(int((height - y) / node_size), on_map.shape[0] - 1)
        node_column = min(int(x / node_size), on_map.shape[1] - 1)
        if on_map[node_row, node_column]:
            ends[0, count], ends[1, count] = start, stop
            middles[0, count], middles[1, count] = x, y
            count += 1
    return count


def runs_between(cuts: list[Array], height: int, width: int, on_map: Array, node_size: float) -> tuple[Array, Array]:
    """Return `[start or stop, i]` for the runs between some cuts, and `[x or y, i]` for their middles.

    Each row ends a run. One whose middle is off the map is left out. The nodes of `on_map` count from the bottom left.
    """
    row_starts = np.arange(0, (height + 1) * width, width)
    all_cuts = np.concatenate([row_starts, *cuts], dtype=np.int32)
    all_cuts.sort()
    ends = np.empty((2, len(all_cuts)), np.int32)
    middles = np.empty((2, len(all_cuts)))
    count = _runs(all_cuts, height, width, on_map, float(node_size), ends, middles)
    return ends[:, :count], middles[:, :count]
