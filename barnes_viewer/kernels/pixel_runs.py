"""Cutting the rows of a picture into runs of pixels. A pixel is given by its flat index."""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .pixel_blocks import lowest_bit
from .simd import Array
from .threads import divide_up

_WORD = np.uint64(64)  # bits
_ONE = np.uint64(1)
#: A pixel has two bits: whether it begins a run, and whether an odd number of lines pass just before it.
_IS_CUT, _FLIPS = 0, 1


class CutRuns(NamedTuple):
    """The runs between some cuts, in the order of their pixels."""

    starts: Array
    stops: Array
    #: Whether an odd number of lines has been crossed since the beginning of the row.
    is_odd: Array
    #: Row y has the runs from `row_starts[y]` up to the next start.
    row_starts: Array
    #: For each row, the number of its longest run.
    longest: Array


@kernel
def _cross(points: Array, left: float, top: float, ratio: float, width: int, bits: Array) -> int:
    """Mark the first pixel past each crossing, and return the number of crossings."""
    count = 0
    x1 = y1 = math.nan
    for i in range(len(points)):
        x0, y0 = x1, y1
        x1 = (points[i, 0] - left) * ratio - 0.5
        y1 = (points[i, 1] - top) * ratio - 0.5
        if math.isnan(x0 + y0 + x1 + y1):
            continue
        row = np.ceil(max(min(y0, y1), 0.0))
        end_row = min(max(y0, y1), float(len(bits)))
        while row < end_row:
            column = np.ceil(x0 + (row - y0) / (y1 - y0) * (x1 - x0))
            if 0 < column < width:
                word, bit = np.uint64(column) // _WORD, _ONE << np.uint64(column) % _WORD
                bits[np.uint64(row), word, _IS_CUT] |= bit
                bits[np.uint64(row), word, _FLIPS] ^= bit
                count += 1
            row += 1
    return count


@kernel
def _list_runs(bits: Array, width: int, runs: CutRuns) -> None:
    count = 0
    for row in range(len(bits)):
        runs.row_starts[row] = first = count
        runs.starts[count] = row * width
        runs.is_odd[count] = False
        for word in range(bits.shape[1]):
            remaining = bits[row, word, _IS_CUT]
            while remaining:
                place = lowest_bit(remaining)
                remaining &= remaining - _ONE
                runs.stops[count] = runs.starts[count + 1] = row * width + word * np.int64(_WORD) + np.int64(place)
                runs.is_odd[count + 1] = runs.is_odd[count] != (bits[row, word, _FLIPS] >> place & _ONE == _ONE)
                count += 1
        runs.stops[count] = (row + 1) * width
        count += 1
        longest = length = 0
        for run in range(first, count):
            longest = run if runs.stops[run] - runs.starts[run] > length else longest
            length = max(length, runs.stops[run] - runs.starts[run])
        runs.longest[row] = longest
    runs.row_starts[len(bits)] = count


class RowCuts:
    """The places at which the rows of a picture are cut."""

    def __init__(self, height: int, width: int) -> None:
        self._width = width
        #: `[row, word, _IS_CUT or _FLIPS]`. A row's first pixel is not marked.
        self._bits = np.zeros((height, divide_up(width, int(_WORD)), 2), np.uint64)
        self._most_runs = height

    def cut_along(self, points: Array, left: float, top: float, ratio: float) -> None:
        """Cut where NaN-separated lines cross the middle of a row.

        The picture has `ratio` pixels to one unit of the points, and its corner is at `left` and `top`.
        """
        self._most_runs += _cross(points, float(left), float(top), float(ratio), self._width, self._bits)

    def cut_before(self, rows: Array, columns: Array) -> None:
        """Cut before some pixels, where no line passes."""
        is_inside = (columns > 0) & (columns < self._width)
        words, bits = np.divmod(columns[is_inside].astype(np.uint64), _WORD)
        np.bitwise_or.at(self._bits[..., _IS_CUT], (rows[is_inside], words), _ONE << bits)
        self._most_runs += len(rows)

    def runs(self) -> CutRuns:
        """Return the runs between the cuts. Each row ends a run."""
        height = len(self._bits)
        starts, stops = np.empty((2, self._most_runs), np.int32)
        is_odd = np.empty(self._most_runs, bool)
        row_starts, longest = np.empty(height + 1, np.int64), np.empty(height, np.int64)
        _list_runs(self._bits, self._width, CutRuns(starts, stops, is_odd, row_starts, longest))
        count = row_starts[-1]
        return CutRuns(starts[:count], stops[:count], is_odd[:count], row_starts, longest)
