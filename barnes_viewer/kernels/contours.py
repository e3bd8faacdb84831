"""Isolines by marching squares.

A line is followed from cell to cell, so its points come out in order. Each block of 8 × 8 cells knows the range of its
values, and is skipped by a level that does not cross it. Many levels therefore cost little more than one.

A cell is named by the row and column of its corner 0. Side s runs from corner s to corner s + 1:

    3 ──2── 2     row + 1
    │       │
    3       1
    │       │
    0 ──0── 1     row
"""

import math

import numpy as np

from .jit import inlined, kernel
from .simd import Array
from .threads import divide_up

_BLOCK = 8
# Offsets from a cell to each of its corners, and to the cell beyond each of its sides.
_CORNER_ROWS = (0, 0, 1, 1)
_CORNER_COLUMNS = (0, 1, 1, 0)
_NEIGHBOUR_ROWS = (-1, 0, 1, 0)
_NEIGHBOUR_COLUMNS = (0, 1, 0, -1)
_ALL_CORNERS = 0b1111
_BUFFER_FULL = -1
_FIRST_BUFFER_POINTS = 16_384
_BUFFER_GROWTH = 4


@kernel
def _block_ranges(values: Array, ranges: Array) -> None:
    """Fill `ranges[block row, block column, low or high]`, skipping NaN."""
    for block_row in range(ranges.shape[0]):
        for block_column in range(ranges.shape[1]):
            low, high = np.inf, -np.inf
            for row in range(block_row * _BLOCK, min((block_row + 1) * _BLOCK + 1, values.shape[0])):
                for value in values[row, block_column * _BLOCK : (block_column + 1) * _BLOCK + 1]:
                    low = value if value < low else low
                    high = value if value > high else high
            ranges[block_row, block_column, 0] = low
            ranges[block_row, block_column, 1] = high


@inlined
def _corner(values: Array, row: int, column: int, corner: int) -> float:
    """Return the value at a corner of a cell. The numbers wrap around, so corner 4 is corner 0."""
    return values[row + _CORNER_ROWS[corner & 3], column + _CORNER_COLUMNS[corner & 3]]


@inlined
def _cell_sum(values: Array, row: int, column: int) -> float:
    """Return the sum of a cell's corners, which is NaN if the cell is off the grid or has an undefined corner."""
    if not (0 <= row < values.shape[0] - 1 and 0 <= column < values.shape[1] - 1):
        return np.nan
    return values[row, column] + values[row, column + 1] + values[row + 1, column] + values[row + 1, column + 1]


@inlined
def _side_origin(row: int, column: int, side: int) -> tuple[int, int]:
    """Return the node from which a side runs in the direction of a rising row or column."""
    origin_row = row + 1 if side == 2 else row
    origin_column = column + 1 if side == 1 else column
    return origin_row, origin_column


@inlined
def _edge_number(width: int, row: int, column: int, side: int) -> int:
    """Return a number for a side that is the same from the cells on both sides of it. Each node has two."""
    row, column = _side_origin(row, column, side)
    return 2 * (row * width + column) + (side & 1)


@inlined
def _put_crossing(values: Array, level: float, row: int, column: int, side: int, points: Array, index: int) -> None:
    """Write the position at which the level crosses a side into `points[index]`."""
    row, column = _side_origin(row, column, side)
    dy = side & 1
    dx = 1 - dy
    fraction = (level - values[row, column]) / (values[row + dy, column + dx] - values[row, column])
    points[index, 0] = column + fraction * dx
    points[index, 1] = row + fraction * dy


@inlined
def _follow(
    values: Array, level: float, row: int, column: int, side: int, seen: Array, mark: int, points: Array, count: int
) -> tuple[int, bool]:
    """Enter a cell by this side, and add points until the line ends or closes, or the buffer is full.

    Return the new number of points, and whether the line closed.
    """
    while count < len(points) - 2:
        total = _cell_sum(values, row, column)
        if math.isnan(total):
            break
        first_above = _corner(values, row, column, side) > level
        second_above = _corner(values, row, column, side + 1) > level
        crosses_next = (_corner(values, row, column, side + 2) > level) != second_above
        crosses_previous = (_corner(values, row, column, side + 3) > level) != first_above
        if crosses_next and crosses_previous:  # a saddle: the corner that differs from the middle is cut off
            crosses_next = (total / 4 > level) != second_above
        if crosses_next:
            side += 1
        elif crosses_previous:
            side += 3
        else:
            side += 2
        side &= 3
        _put_crossing(values, level, row, column, side, points, count)
        count += 1
        edge = _edge_number(values.shape[1], row, column, side)
        if seen[edge] == mark:
            return count, True
        seen[edge] = mark
        row += _NEIGHBOUR_ROWS[side]
        column += _NEIGHBOUR_COLUMNS[side]
        side ^= 2  # the same side, as the next cell numbers it
    return count, False


@inlined
def _trace_line(
    values: Array, level: float, row: int, column: int, side: int, seen: Array, mark: int, points: Array, start: int
) -> int:
    """Write the whole line that crosses this side from `points[start]` on, and return the new number of points."""
    seen[_edge_number(values.shape[1], row, column, side)] = mark
    _put_crossing(values, level, row, column, side, points, start)
    count, closed = _follow(values, level, row, column, side, seen, mark, points, start + 1)
    if not closed:  # reverse what there is, and go on from the other end
        for i in range((count - start) // 2):
            front, back = start + i, count - 1 - i
            for axis in range(2):
                points[front, axis], points[back, axis] = points[back, axis], points[front, axis]
        row += _NEIGHBOUR_ROWS[side]
        column += _NEIGHBOUR_COLUMNS[side]
        count, _ = _follow(values, level, row, column, side ^ 2, seen, mark, points, count)
    points[count, 0] = points[count, 1] = np.nan
    return count + 1


@kernel
def _trace_level(values: Array, ranges: Array, level: float, seen: Array, mark: int, points: Array) -> int:
    """Write every line of a level into `points`. Return the number of points, or `_BUFFER_FULL`.

    `seen[edge number]` gets the mark once a line has crossed that edge.
    """
    count = 0
    for block_row in range(ranges.shape[0]):
        for block_column in range(ranges.shape[1]):
            if not ranges[block_row, block_column, 0] <= level < ranges[block_row, block_column, 1]:
                continue
            for row in range(block_row * _BLOCK, min((block_row + 1) * _BLOCK, values.shape[0] - 1)):
                for column in range(block_column * _BLOCK, min((block_column + 1) * _BLOCK, values.shape[1] - 1)):
                    # Bit c is set if corner c lies above the level.
                    above = 0b0001 if values[row, column] > level else 0
                    above |= 0b0010 if values[row, column + 1] > level else 0
                    above |= 0b0100 if values[row + 1, column + 1] > level else 0
                    above |= 0b1000 if values[row + 1, column] > level else 0
                    if above == 0 or above == _ALL_CORNERS or math.isnan(_cell_sum(values, row, column)):
                        continue
                    for side in range(4):
                        next_corner = (side + 1) & 3
                        crossed = (above >> side) & 1 != (above >> next_corner) & 1
                        if crossed and seen[_edge_number(values.shape[1], row, column, side)] != mark:
                            count = _trace_line(values, level, row, column, side, seen, mark, points, count)
                            if count >= len(points) - 3:  # the line may have been cut short
                                return _BUFFER_FULL
    return count


class Tracer:
    """Traces the isolines of `values[row, column]`. A value on a level counts as below it."""

    def __init__(self, values: Array) -> None:
        self._values = np.ascontiguousarray(values, np.float64)
        height, width = values.shape
        self._ranges = np.empty((divide_up(height, _BLOCK), divide_up(width, _BLOCK), 2))
        _block_ranges(self._values, self._ranges)
        self._seen = np.zeros(2 * values.size, np.uint16)
        self._mark = 0  # a new mark for each attempt spares clearing `_seen`
        self._buffer = np.empty((_FIRST_BUFFER_POINTS, 2))
        #: The range of the values: inf and −inf if none is defined.
        self.lowest = float(self._ranges[..., 0].min())
        self.highest = float(self._ranges[..., 1].max())

    def lines(self, level: float) -> Array:
        """Return `[point, column or row]`, with a NaN pair after each line. A closed line ends on its first point."""
        while True:
            self._mark += 1
            count = _trace_level(self._values, self._ranges, float(level), self._seen, self._mark, self._buffer)
            if count != _BUFFER_FULL:
                return self._buffer[:count].copy()
            self._buffer = np.empty((_BUFFER_GROWTH * len(self._buffer), 2))
