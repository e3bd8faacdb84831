"""Isolines by marching squares.

A line is followed from cell to cell, so its points come out in order. Each block of 8 × 8 cells knows the range of its
values, and is skipped by a level that does not cross it. Many levels therefore cost little more than one.

The nodes are numbered row by row. A line is always on an edge between two neighbouring nodes, of which one is above
the level and one is not. It goes on through the cell that lies `ahead` of that edge:

    above + ahead ───── below + ahead
          │                   │
          │         ↑         │
        above ───────────── below
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .line_buffers import append_point, split_groups
from .pixel_blocks import bits_of, lowest_bit
from .simd import LANES, Array, doubles, element, lane, load, where
from .threads import current_monitor, round_up

_BLOCK = LANES
_BUFFER_FULL = -1
_FIRST_BUFFER_POINTS = 32_768
_BUFFER_GROWTH = 4
_ONE = np.uint64(1)


class _Nodes(NamedTuple):
    """A grid inside a rim of NaN, at which lines end. It is filled up to whole blocks with more NaN."""

    values: Array
    #: The coordinates of the columns and rows.
    x: Array
    y: Array
    #: `[block row, block column, low or high]`.
    ranges: Array
    #: Two for each node: for its edges to the next column and to the next row. A line leaves a mark as it crosses.
    seen: Array


@kernel
def _find_ranges(nodes: _Nodes) -> None:
    """Fill the range of each block's nodes and of their next neighbours, skipping NaN."""
    width = nodes.values.shape[1]
    for block_row in range(nodes.ranges.shape[0]):
        for block_column in range(nodes.ranges.shape[1]):
            lows, highs = doubles(np.inf), doubles(-np.inf)
            for row in range(_BLOCK + 1):
                for shift in range(2):
                    values = load(nodes.values, (block_row * _BLOCK + row) * width + block_column * _BLOCK + shift)
                    lows = where(values < lows, values, lows)
                    highs = where(values > highs, values, highs)
            low, high = np.inf, -np.inf
            for column in range(_BLOCK):
                low = min(low, lane(lows, column))
                high = max(high, lane(highs, column))
            nodes.ranges[block_row, block_column, 0] = low
            nodes.ranges[block_row, block_column, 1] = high


@inlined
def _edge_number(node: int, neighbour: int) -> int:
    along_row = 2 * min(node, neighbour)
    return along_row if abs(node - neighbour) == 1 else along_row + 1


@inlined
def _append_crossing(nodes: _Nodes, level: float, above: int, below: int, points: Array, count: int) -> int:
    """Write the position at which the level crosses an edge, and return the new number of points."""
    first, second = min(above, below), max(above, below)
    first_value = element(nodes.values, first)
    fraction = (level - first_value) / (element(nodes.values, second) - first_value)
    width = nodes.values.shape[1]
    row = np.int64(np.uint64(first) // np.uint64(width))
    column = first - row * width
    second_row, second_column = (row, column + 1) if second - first == 1 else (row + 1, column)
    x, y = element(nodes.x, column), element(nodes.y, row)
    x += fraction * (element(nodes.x, second_column) - x)
    y += fraction * (element(nodes.y, second_row) - y)
    return append_point(points, count, x, y)


@inlined
def _follow(
    nodes: _Nodes, level: float, above: int, below: int, ahead: int, mark: int, points: Array, count: int
) -> tuple[int, bool]:
    """Leave an edge, and add points until the line ends or closes, or the buffer is full.

    Return the new number of points, and whether the line closed.
    """
    values = nodes.values
    while count < len(points) - 2:
        past_above, past_below = element(values, above + ahead), element(values, below + ahead)
        middle = (element(values, above) + element(values, below) + past_above + past_below) / 4
        if math.isnan(middle):
            break
        across = below - above
        # At a saddle, the corner that differs from the middle is cut off.
        if past_below > level and (past_above > level or middle > level):  # the line turns round `below`
            above = below + ahead
            ahead = across
        elif past_above > level:  # it goes straight on
            above += ahead
            below += ahead
        else:  # it turns round `above`
            below = above + ahead
            ahead = -across
        count = _append_crossing(nodes, level, above, below, points, count)
        edge = np.uint64(_edge_number(above, below))
        if nodes.seen[edge] == mark:
            return count, True
        nodes.seen[edge] = mark
    return count, False


@inlined
def _trace_line(nodes: _Nodes, level: float, node: int, neighbour: int, mark: int, points: Array, start: int) -> int:
    """Write the whole line that crosses an edge from `points[start]` on, and return the new number of points."""
    above, below = (node, neighbour) if element(nodes.values, node) > level else (neighbour, node)
    ahead = nodes.values.shape[1] if neighbour - node == 1 else 1
    nodes.seen[_edge_number(above, below)] = mark
    count = _append_crossing(nodes, level, above, below, points, start)
    for direction in (-1, 1):
        count, closed = _follow(nodes, level, above, below, direction * ahead, mark, points, count)
        if closed or direction == 1:
            break
        for i in range((count - start) // 2):  # reverse what there is, and go on from the other end
            front, back = start + i, count - 1 - i
            for axis in range(2):
                points[front, axis], points[back, axis] = points[back, axis], points[front, axis]
    if count == start + 1:  # the cells on both sides have an undefined corner
        return start
    return append_point(points, count, np.nan, np.nan)


@inlined
def _trace_level(nodes: _Nodes, level: float, mark: int, points: Array, count: int) -> int:
    """Add every line of a level to `points`. Return their new number, or `_BUFFER_FULL`."""
    width = nodes.values.shape[1]
    for block_row in range(nodes.ranges.shape[0]):
        for block_column in range(nodes.ranges.shape[1]):
            if not nodes.ranges[block_row, block_column, 0] <= level < nodes.ranges[block_row, block_column, 1]:
                continue
            corner = (block_row * width + block_column) * _BLOCK
            for step in (1, width):
                crossed = np.uint64(0)  # a bit for each of the block's edges in this direction
                for row in range(_BLOCK):
                    here = load(nodes.values, corner + row * width)
                    there = load(nodes.values, corner + row * width + step)
                    falls = bits_of(here > level) & bits_of(there <= level)
                    rises = bits_of(here <= level) & bits_of(there > level)
                    crossed |= (falls | rises) << np.uint64(row * _BLOCK)
                while crossed:
                    place = np.int64(lowest_bit(crossed))
                    crossed &= crossed - _ONE
                    node = corner + place // _BLOCK * width + place % _BLOCK
                    if element(nodes.seen, _edge_number(node, node + step)) != mark:
                        count = _trace_line(nodes, level, node, node + step, mark, points, count)
                        if count >= len(points) - 3:  # the line may have been cut short
                            return _BUFFER_FULL
    return count


@kernel
def _trace_levels(nodes: _Nodes, levels: Array, first_mark: int, points: Array, ends: Array) -> int:
    """Write the lines of as many levels as there is room for, and return the number of those."""
    count = 0
    for number in range(len(levels)):
        count = _trace_level(nodes, levels[number], first_mark + number, points, count)
        if count == _BUFFER_FULL:
            return number
        ends[number] = count
    return len(levels)


def _every_nth(source: Array, stride: int) -> list[tuple[slice, Array]]:
    """Return every `stride`-th row of an array and its last, in parts. Each comes with its rows inside a rim."""
    regular = source[:-1:stride]
    return [(slice(1, len(regular) + 1), regular), (slice(len(regular) + 1, len(regular) + 2), source[-1:])]


def _with_rim(coordinates: Array | None, count: int, stride: int) -> Array:
    coordinates = np.arange(count) if coordinates is None else coordinates
    return np.concatenate([[0.0], coordinates[:-1:stride], coordinates[-1:]], dtype=np.float64)


class Tracer:
    """Traces the isolines of `values[row, column]`. A value on a level counts as below it."""

    def __init__(self, values: Array, x: Array | None = None, y: Array | None = None, stride: int = 1) -> None:
        """`x` and `y` are the coordinates of the columns and rows. Without them, those are counted from 0.

        Only every `stride`-th column and row is used, and the last, so that the lines reach the edge.
        """
        x = _with_rim(x, values.shape[1], stride)
        y = _with_rim(y, values.shape[0], stride)
        rows, columns = round_up(len(y), _BLOCK), round_up(len(x), _BLOCK)
        padded = np.empty((rows + 1, columns + 1))
        padded[0] = padded[len(y) :] = padded[:, 0] = padded[:, len(x) :] = np.nan
        for some_rows, part in _every_nth(values, stride):
            for some_columns, transposed in _every_nth(part.T, stride):
                padded[some_rows, some_columns] = transposed.T
        ranges = np.empty((rows // _BLOCK, columns // _BLOCK, 2))
        seen = np.zeros(2 * padded.size, np.uint16)
        self._nodes = _Nodes(padded, x, y, ranges, seen)
        _find_ranges(self._nodes)
        self._next_mark = 1  # a new mark for each attempt at a level spares clearing `seen`
        #: The range of the values: inf and −inf if none is defined.
        self.lowest = float(ranges[..., 0].min())
        self.highest = float(ranges[..., 1].max())

    def used_nodes(self) -> tuple[Array, Array, Array]:
        """Return the values that the stride has left, and the coordinates of their columns and rows."""
        values, x, y, _, _ = self._nodes
        return values[1 : len(y), 1 : len(x)], x[1:], y[1:]

    def lines_of_each(self, levels: Sequence[float]) -> list[Array]:
        """Return `[point, x or y]` for each level, with a NaN pair after each line. A ring ends on its first point."""
        lines: list[Array] = []
        room = _FIRST_BUFFER_POINTS
        while remaining := levels[len(lines) :]:
            current_monitor()(len(lines) / len(levels))
            points = np.empty((room, 2))
            ends = np.empty(len(remaining), np.int64)
            done = _trace_levels(self._nodes, np.array(remaining, np.float64), self._next_mark, points, ends)
            self._next_mark += done + 1
            lines += split_groups(points, ends[:done])
            if done == 0:
                room *= _BUFFER_GROWTH
        return lines

    def lines(self, level: float) -> Array:
        """Return the lines of one level."""
        (lines,) = self.lines_of_each([level])
        return lines.copy()  # or they would keep the whole buffer
