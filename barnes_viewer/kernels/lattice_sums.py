"""Gaussian sums on a coarse lattice in the plane, to single precision, and what those on the sphere share with them.

Stations are added up in float32, 16 nodes at a time. That is flushed into the float64 `sums` often enough that its
round-off stays below the lattice's own error. They are laid out as `[row, numerator or denominator, column]`.
Weights must be scaled so that a sum of 1 is the smallest that matters.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from .inputs import Axis, Sources
from .jit import inlined, kernel
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, halves, load, store, where, widen
from .taps import LANE_NUMBERS, PAIRS_AT_ONCE, Stencil, weighted_pairs
from .threads import current_monitor, divide_up, range_size, round_up, run_ranges, thread_count
from .vector_math import LOG2_E, single_exp2

#: Far smaller sums than 1 are set to 0, which avoids slow subnormals.
NEGLIGIBLE = 1e-10
_STATIONS_AT_ONCE = 48  # their factors fit in the first-level cache
_STATIONS_PER_CALL = 32_768  # the monitor is asked between calls
_TERMS_PER_THREAD = 1_000_000  # fewer are not worth another thread
_SMALL_LATTICE = 300_000  # with no more sums than this, each thread can have a lattice of its own
_MAX_FOOTPRINTS_PER_BAND = 3  # a taller band has more to flush; a shorter one repeats more of each station's set-up
_FIRST_SQUARE = -32  # the column at which the first group of squares begins; no stencil is wider


@inlined
def add_to(sums: Array, at: int, vector: Vector) -> None:
    """Add a vector of float32 to the float64 sums from `at` on."""
    lower, upper = halves(widen(vector))
    store(sums, at, load(sums, at) + lower)
    store(sums, at + LANES, load(sums, at + LANES) + upper)


@inlined
def add_products(
    sums: Array, top: int, bottom: int, left: int, along_x: Array, at: int, along_y: Array, first: int, count: int
) -> None:
    """Add `count` products of two factors to a vector of columns, in the rows from `top` to before `bottom`.

    From `at` on, `along_x` holds a vector for the numerator and one for the denominator of each product.
    `along_y[product, first]` is the factor for the top row.
    """
    pitch = sums.shape[2]
    for first_row in range(top, bottom, PAIRS_AT_ONCE):
        pairs = weighted_pairs(along_x, at, SINGLE_LANES, along_y, first + first_row - top, along_y.shape[1], count)
        for row in range(min(PAIRS_AT_ONCE, bottom - first_row)):
            add_to(sums, 2 * (first_row + row) * pitch + left, pairs[row])
            add_to(sums, (2 * (first_row + row) + 1) * pitch + left, pairs[PAIRS_AT_ONCE + row])


@inlined
def _gaussian(first_node: int, place: float, stencil: Stencil) -> Vector:
    """Return the Gaussian around a place at 16 nodes, cut off at the stencil's ends. Both count nodes."""
    cell = math.floor(place)
    offsets = load(LANE_NUMBERS, 0) + (first_node - cell) - (place - cell)  # so that float32 keeps the fraction
    squared = offsets * offsets
    falloff = -LOG2_E / (2 * stencil.width * stencil.width)
    return where(squared <= stencil.size * stencil.size / 4, single_exp2(squared * falloff), 0.0)


@inlined
def _sort_by_square(
    columns: Axis, rows: Axis, sources: Sources, size: int, group: int, squares: Array, ends: Array, order: Array
) -> None:
    """Sort the stations by the square of nodes that they reach, by counting.

    Squares are told apart by their first row, and by their first column in groups. `ends[row, group]` comes to hold
    where each one's stations end in `order`. `squares` is scratch space.
    """
    flat_ends = ends.flat
    for square in range(ends.size):
        flat_ends[square] = 0
    per_column, per_row, per_group = 1 / columns.step, 1 / rows.step, 1 / group
    for k in range(len(sources.x)):
        last_column = (sources.x[k] - columns.start) * per_column + size // 2
        last_row = (sources.y[k] - rows.start) * per_row + size // 2
        squares[k] = -1
        if 0 <= last_column < columns.size + size - 1 and 0 <= last_row < rows.size + size - 1:
            row, column_group = int(last_row), int((last_column + (1 - size - _FIRST_SQUARE)) * per_group)
            squares[k] = row * ends.shape[1] + column_group
            ends[row, column_group] += 1
    total = 0
    for square in range(ends.size):
        count = flat_ends[square]
        flat_ends[square] = total
        total += count
    for k in range(len(sources.x)):
        if squares[k] >= 0:
            order[flat_ends[squares[k]]] = k
            flat_ends[squares[k]] += 1


@kernel
def _spread_in_plane(
    sums: Array, columns: Axis, rows: Axis, sources: Sources, scale: float, stencil: Stencil, group: int,
    indices: Array, ends: Array, along_x: Array, along_y: Array,
) -> None:  # fmt: skip
    """Add each station to the square of nodes around it, with weights that are a product of two factors.

    The stations that share a square are added up in registers. Their factors go into `along_y[station, row]` and
    `along_x[vector, station, numerator or denominator, lane]`. `indices` and `ends` are scratch space too.
    """
    pitch = sums.shape[2]
    vectors, y_pitch = along_x.shape[0], along_y.shape[1]
    per_column, per_row = 1 / columns.step, 1 / rows.step
    order = indices[0]
    _sort_by_square(columns, rows, sources, stencil.size, group, indices[1], ends, order)
    start = 0
    for last_row in range(ends.shape[0]):
        top, bottom = max(last_row + 1 - stencil.size, 0), min(last_row + 1, rows.size)
        for column_group in range(ends.shape[1]):
            left = min(max(column_group * group + _FIRST_SQUARE, 0), pitch - vectors * SINGLE_LANES)
            while start < ends[last_row, column_group]:
                count = min(ends[last_row, column_group] - start, _STATIONS_AT_ONCE)
                for number in range(count):
                    k = order[start + number]
                    x, y = (sources.x[k] - columns.start) * per_column, (sources.y[k] - rows.start) * per_row
                    for vector in range(vectors):
                        weights = _gaussian(left + vector * SINGLE_LANES, x, stencil) * (sources.weights[k] * scale)
                        at = (vector * _STATIONS_AT_ONCE + number) * 2 * SINGLE_LANES
                        store(along_x, at, weights * sources.values[k])
                        store(along_x, at + SINGLE_LANES, weights)
                    for row in range(0, bottom - top, SINGLE_LANES):
                        store(along_y, number * y_pitch + row, _gaussian(top + row, y, stencil))
                for vector in range(vectors):
                    at = vector * _STATIONS_AT_ONCE * 2 * SINGLE_LANES
                    add_products(sums, top, bottom, left + vector * SINGLE_LANES, along_x, at, along_y, 0, count)
                start += count


@kernel
def _narrow(sums: Array, lattice: Array) -> None:
    """Copy float64 sums into a float32 lattice, with 0 where the weight is negligible."""
    pitch = sums.shape[2]
    for row in range(sums.shape[0]):
        for at in range(2 * row * pitch, (2 * row + 1) * pitch, LANES):
            matters = load(sums, at + pitch) > NEGLIGIBLE
            store(lattice, at, where(matters, load(sums, at), 0.0))
            store(lattice, at + pitch, where(matters, load(sums, at + pitch), 0.0))


#: Adds batches of stations to the sums on a band of rows.
Spread = Callable[[Array, Axis, Iterator[Sources]], None]


def lattice_of(sources: Sources, rows: Axis, pitch: int, footprint: int, spread: Spread) -> Array:
    """Return the float32 lattice, with one row of padding. A station reaches `footprint` rows.

    The threads share out the stations if the lattice is small, and its rows if it is not.
    """
    monitor = current_monitor()
    count = len(sources.x)
    lattice = aligned((rows.size + 1, 2, pitch), np.float32)
    lattice[-1] = 0  # a vector may read past the last node, and must find numbers there

    def batches(first: int, stop: int) -> Iterator[Sources]:
        for start in range(first, stop, _STATIONS_PER_CALL):
            monitor((start - first) / (stop - first))
            yield sources.take(slice(start, min(start + _STATIONS_PER_CALL, stop)))

    def sums_of(band: Axis, first: int, stop: int) -> Array:
        sums = aligned((band.size, 2, pitch), zeroed=True)
        spread(sums, band, batches(first, stop))
        return sums

    def sum_band(top: int, bottom: int) -> None:
        _narrow(sums_of(rows.part(top, bottom), 0, count), lattice[top:bottom])

    if lattice.size > _SMALL_LATTICE:
        run_ranges(rows.size, min(range_size(rows.size, per_thread=1), _MAX_FOOTPRINTS_PER_BAND * footprint), sum_band)
        return lattice
    parts: dict[int, Array] = {}

    def sum_part(first: int, stop: int) -> None:
        parts[first] = sums_of(rows, first, stop)

    threads = min(thread_count(), divide_up(count * footprint**2, _TERMS_PER_THREAD))
    run_ranges(count, divide_up(count, threads), sum_part)
    sums = parts.pop(0)
    for first in sorted(parts):  # in a fixed order, so that the round-off is the same each time
        sums += parts[first]
    _narrow(sums, lattice)
    return lattice


def plane_lattice(sources: Sources, scale: float, columns: Axis, rows: Axis, stencil: Stencil) -> Array:
    """Return the lattice of the stations' Gaussians, whose width and reach are the stencil's.

    Each weight is multiplied by `scale`. The columns are padded to whole vectors.
    """
    window = round_up(stencil.size + LANES - 1, SINGLE_LANES)  # the columns that a square's stations are added to
    group = (window - stencil.size + 1) // LANES * LANES  # so that a window starts on a cache line

    def spread(sums: Array, band: Axis, batches: Iterator[Sources]) -> None:
        indices = np.empty((2, min(len(sources.x), _STATIONS_PER_CALL)), np.int64)
        ends = np.empty((band.size + stencil.size, (columns.size - _FIRST_SQUARE) // group + 1), np.int64)
        along_x = aligned((window // SINGLE_LANES, _STATIONS_AT_ONCE, 2, SINGLE_LANES), np.float32)
        along_y = aligned((_STATIONS_AT_ONCE, window), np.float32, zeroed=True)
        for batch in batches:
            _spread_in_plane(sums, columns, band, batch, scale, stencil, group, indices, ends, along_x, along_y)

    return lattice_of(sources, rows, max(round_up(columns.size, SINGLE_LANES), window), stencil.size, spread)
