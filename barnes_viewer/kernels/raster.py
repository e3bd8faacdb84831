"""Colouring an image of 0xAARRGGBB pixels from a field, and tinting runs of its pixels.

The image's rows are padded to whole spans, and the padding may be painted too.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .jit import inlined
from .pixel_blocks import FULL, SPAN, blend, clamp, is_nan, load_span, take, truncate
from .simd import Array, Vector, aligned, any_lane, store, where
from .threads import round_up

HATCH_PERIOD = 8  # pixels from one diagonal to the next, on an ordinary screen


class Fill(NamedTuple):
    """How a field is coloured. A value v gets `colours[floor((v − low) · per_unit)]`, clamped to the table."""

    low: float
    per_unit: float
    colours: Array


class Hatching(NamedTuple):
    """The look of an area with no value. Pixel (x, y) takes element `x + y % period` of each array."""

    period: int
    colours: Array
    #: 1 on the diagonals, and 0 between them.
    diagonals: Array


@functools.lru_cache(maxsize=8)
def hatching_for(width: int, ratio: float, background: int, diagonal: int) -> Hatching:
    """Return the hatching in two colours for an image of some width. `ratio` is the screen's device pixel ratio."""
    thickness = 1 << max(0, round(math.log2(ratio)))
    period = HATCH_PERIOD * thickness
    on_diagonal = np.arange(round_up(width, SPAN) + period) % period < thickness
    colours = np.where(on_diagonal, np.uint32(diagonal), np.uint32(background))
    return Hatching(period, colours, on_diagonal.astype(np.float32))


class Enlarged(NamedTuple):
    """Values on nodes whose row 0 is at the bottom, with the place of each pixel among them."""

    values: Array
    #: In pixels.
    node_size: float
    #: Pixel x lies `x_fractions[x]` of the way from node `columns[x]` to the next.
    columns: Array
    x_fractions: Array


def _aligned_copy(numbers: Array, dtype: DTypeLike) -> Array:
    """Return a copy of which no span straddles two cache lines."""
    copy = aligned(numbers.shape, dtype)
    copy[:] = numbers
    return copy


@functools.lru_cache(maxsize=4)
def _middles_along_x(width: int) -> Array:
    return _aligned_copy(np.arange(0.5, round_up(width, SPAN)), np.float32)


@functools.lru_cache(maxsize=16)
def _places_along_x(width: int, node_size: float, node_count: int) -> tuple[Array, Array]:
    node_x = np.clip(np.arange(0.5, round_up(width, SPAN)) / node_size - 0.5, 0, node_count - 1)
    return _aligned_copy(node_x, np.int32), _aligned_copy(node_x % 1, np.float32)


def enlarged(values: Array, node_size: float, width: int) -> Enlarged:
    """Return values whose nodes are `node_size` pixels apart, ready for an image of some width."""
    values = np.require(values, np.float32, ["C", "W"])  # any other kind of array would compile the kernels again
    return Enlarged(values, float(node_size), *_places_along_x(width, node_size, values.shape[1]))


def in_single_precision(values: Array, fill: Fill) -> tuple[Array, Fill]:
    """Return values as float32, with a fill that gives them the same colours."""
    if values.dtype == np.float32:
        return values, fill
    with np.errstate(over="ignore"):
        indices = ((values - fill.low) * fill.per_unit).astype(np.float32)
    return indices, fill._replace(low=0.0, per_unit=1.0)


class WideRows(NamedTuple):
    """Two neighbouring rows of nodes, interpolated along x. They serve all the rows of pixels between them.

    An even row of nodes is held in row 0 of the arrays, and an odd one in row 1.
    """

    #: The numbers of the two rows.
    held: Array
    interpolated: Array
    nearest: Array
    #: Scratch for one row of nodes.
    line: Array

    @classmethod
    def empty(cls, nodes: Enlarged) -> "WideRows":
        interpolated, nearest = aligned((2, 2, len(nodes.columns)), np.float32)
        line = np.empty(nodes.values.shape[1] + 1 + SPAN, np.float32)
        return cls(np.array([-1, -1]), interpolated, nearest, line)


class Between(NamedTuple):
    """Where a row of pixels lies between the two rows of a `WideRows`."""

    #: The flat indices at which the lower and the upper row begin.
    lower: int
    upper: int
    #: How far the pixels lie towards the upper.
    fraction: float


@inlined
def hold_rows(wide: WideRows, nodes: Enlarged, up: int, low: float, per_unit: float) -> Between:
    """Hold `(value − low) · per_unit` of the nodes on either side of the row of pixels `up` from the bottom."""
    rows, columns = nodes.values.shape
    width = len(nodes.columns)
    node_y = min(max((up + 0.5) / nodes.node_size - 0.5, 0.0), rows - 1.0)
    lower = int(node_y)
    upper = lower + 1 if lower + 1 < rows else lower
    line = wide.line
    for row in range(lower, upper + 1):
        slot = row & 1
        if wide.held[slot] == row:
            continue
        wide.held[slot] = row
        for node in range(columns):
            line[node] = (nodes.values[row, node] - low) * per_unit
        line[columns] = line[columns - 1]
        next_in_line = line[1:]
        for x in range(0, width, SPAN):
            left = take(line, load_span(nodes.columns, x), 0)
            right = take(next_in_line, load_span(nodes.columns, x), 0)
            fractions = load_span(nodes.x_fractions, x)
            store(wide.interpolated, slot * width + x, left + (right - left) * fractions)
            store(wide.nearest, slot * width + x, where(fractions > 0.5, right, left))
    return Between((lower & 1) * width, (upper & 1) * width, node_y - lower)


@inlined
def interpolated_span(wide: WideRows, between: Between, x: int) -> Vector:
    """Return the held quantity at a span of pixels."""
    below = load_span(wide.interpolated, between.lower + x)
    return below + (load_span(wide.interpolated, between.upper + x) - below) * between.fraction


@inlined
def coloured_span(wide: WideRows, between: Between, x: int, colours: Array, hatched: Vector) -> Vector:
    """Return the colours of the held field at a span of pixels, or the hatched ones where it has no value."""
    index = interpolated_span(wide, between, x)
    is_at_an_end = any_lane(is_nan(index))
    if is_at_an_end:  # beside an undefined node, the nearest node decides
        nearer = between.upper if between.fraction >= 0.5 else between.lower
        index = where(is_nan(index), load_span(wide.nearest, nearer + x), index)
    pixels = take(colours, truncate(clamp(index, len(colours) - 1)), SPAN // 2)
    return where(is_nan(index), hatched, pixels) if is_at_an_end else pixels


class Tint(NamedTuple):
    """A colour for runs of pixels. Make it with `of`."""

    #: Row y has the runs from `row_starts[y]` up to the next start.
    row_starts: Array
    #: As flat indices into an image of `width` pixels, with no padding.
    starts: Array
    stops: Array
    width: int
    #: The x of each pixel's middle, as float32.
    middles: Array
    colour: int
    #: In 256ths.
    amount: float

    @classmethod
    def of(cls, starts: Array, stops: Array, shape: tuple[int, int], colour: int, amount: float) -> "Tint":
        """Return the tint of some runs in an image of this shape. They are in order, and none goes past its row."""
        height, width = shape
        starts = np.ascontiguousarray(starts, np.int32)
        stops = np.ascontiguousarray(stops, np.int32)
        row_starts = np.searchsorted(starts, np.arange(0, (height + 1) * width, width, dtype=np.int32))
        return cls(row_starts, starts, stops, width, _middles_along_x(width), colour, float(amount))


@inlined
def tint_row(pixels: Array, y: int, tint: Tint) -> None:
    """Blend a tint into those of its runs that lie in a row."""
    whole_amount = load_span(tint.middles, 0) * 0 + tint.amount
    for run in range(tint.row_starts[y], tint.row_starts[y + 1]):
        start = tint.starts[run] - y * tint.width
        stop = tint.stops[run] - y * tint.width
        for x in range(start - start % SPAN, stop, SPAN):
            at = y * pixels.shape[1] + x
            if start <= x <= stop - SPAN:
                store(pixels, at, blend(load_span(pixels, at), tint.colour, whole_amount))
                continue
            middles = load_span(tint.middles, x)
            amounts = clamp((middles - start) * (stop - middles) * (4 * FULL), tint.amount)  # below 0 outside the run
            store(pixels, at, blend(load_span(pixels, at), tint.colour, amounts))


def runs_where(mask: Array, nodes: Enlarged, height: int, width: int) -> tuple[Array, Array]:
    """Return the starts and the stops, as a `Tint` has them, of the pixels at whose nearest node a mask holds."""
    rows = np.minimum((height - 0.5 - np.arange(height)) / nodes.node_size, len(mask) - 1).astype(np.intp)
    changes = np.diff(mask, axis=1, prepend=False, append=False)[rows]
    y, node = np.divmod(np.flatnonzero(changes), changes.shape[1])
    nearest_columns = (nodes.columns + (nodes.x_fractions > 0.5))[:width]
    ends = y * width + np.searchsorted(nearest_columns, node)
    is_filled = ends[::2] < ends[1::2]
    return ends[::2][is_filled], ends[1::2][is_filled]
