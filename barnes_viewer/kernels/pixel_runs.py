"""Cutting the rows of a picture into runs of pixels. A pixel is given by its flat index."""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .simd import Array

#: Few segments cross more than one row, so there is first room for this many crossings for each point.
_CROSSINGS_PER_POINT = 2


class CutRuns(NamedTuple):
    """The runs between some cuts, in the order of their pixels."""

    starts: Array
    stops: Array
    rows: Array
    #: How many cuts come before each. Several may be at one place, and each row begins with one.
    cuts_before: Array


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


def runs_between(cuts: list[Array], height: int, width: int) -> CutRuns:
    """Return the runs between some cuts. Each row ends a run."""
    row_starts = np.arange(0, (height + 1) * width, width, dtype=np.int32)
    all_cuts = np.concatenate([row_starts, *cuts], dtype=np.int32)
    all_cuts.sort()
    (firsts,) = (all_cuts[1:] != all_cuts[:-1]).nonzero()
    starts = all_cuts.take(firsts)
    return CutRuns(starts, all_cuts[1:].take(firsts), starts // width, firsts)
