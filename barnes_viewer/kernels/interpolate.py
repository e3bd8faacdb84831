"""Interpolation of both sums from a coarse lattice to the nodes of a grid, or to scattered points.

The lattice is float32, laid out as `[row, numerator or denominator, column]`, with one row of padding. The sums are
divided only after they are interpolated.

A grid is made one axis at a time, and along y in *tiles* of a few rows. Over a short enough tile a sum is a polynomial
of degree 5 in y, so the taps give only its six coefficients, and the rows follow from those.
"""

from typing import NamedTuple

import numpy as np

from .inputs import Axis, position_on
from .jit import inlined, kernel
from .lattice_sums import NEGLIGIBLE
from .normalisation import Normalisation, Output, divide, divide_rows, divide_singles, write_values
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, element, lane_sum, load, prefetch, singles, store, where
from .taps import (
    LAGRANGE_POINTS,
    PAIRS_AT_ONCE,
    Blocks,
    Stencil,
    Taps,
    factor_scratch,
    lagrange_weights,
    taps_for,
    weighted_pairs,
)
from .threads import divide_up, range_size, round_up, run_ranges
from .vector_math import LOG2_E, single_exp2

#: The terms of a tile's polynomial.
TILE_TERMS = PAIRS_AT_ONCE
_BLOCK = SINGLE_LANES  # grid columns that use the same run of lattice nodes
_MAX_TILE_ROWS = 32  # a taller tile writes to more pages at once than the processor keeps track of
_MAX_BAND_ROWS = 640  # a taller band needs more cache; a shorter one repeats more lattice rows
_MIN_NODES_PER_TASK = 400_000  # fewer are not worth another thread
_BLOCKS_AT_ONCE = 40  # so that the sums between the two axes stay in the cache
_POINTS_PER_TASK = 32_768  # the monitor is asked between tasks
_MAX_CHANGE_IN_CELL = 100  # across one cell a true sum changes by less than this factor
#: Where a tile's polynomial is fitted, from −1 at its first row to 1 at its last. These places make the error least.
_FITTED_AT = np.polynomial.chebyshev.chebpts1(TILE_TERMS)
_TO_COEFFICIENTS = np.linalg.inv(np.vander(_FITTED_AT, increasing=True)).T
_BLOCKS_OF_COLUMNS = Blocks(_BLOCK, np.arange(_BLOCK, dtype=np.float64))
_PLAIN_TILES = Blocks(TILE_TERMS, np.arange(TILE_TERMS, dtype=np.float64))


def _tile_taps(lattice: Axis, grid: Axis, stencil: Stencil, tile_rows: int) -> Taps:
    """Return the taps that give each tile's coefficients. A tile of six rows gets the rows themselves instead."""
    if tile_rows == TILE_TERMS:
        return taps_for(lattice, grid, _PLAIN_TILES, stencil)
    tiles = Blocks(tile_rows, (_FITTED_AT + 1) * ((tile_rows - 1) / 2), shrinks=True)
    taps = taps_for(lattice, grid, tiles, stencil)
    at_places = taps.weights.reshape(-1, TILE_TERMS)  # one product is quicker than one for each tile
    at_places[:] = at_places @ _TO_COEFFICIENTS
    return taps


class GridTaps(NamedTuple):
    """The taps that interpolate from a lattice to a grid."""

    along_x: Taps
    along_y: Taps
    tile_rows: int
    width: int


def grid_taps(lattice: tuple[Axis, Axis], grid: tuple[Axis, Axis], stencil: Stencil, longest_tile: float) -> GridTaps:
    """Return the taps between two pairs of columns and rows. No tile is longer than `longest_tile`."""
    columns, rows = grid
    tile_rows = max(TILE_TERMS, int(min(longest_tile / rows.step + 1, _MAX_TILE_ROWS)))
    along_x = taps_for(lattice[0], columns, _BLOCKS_OF_COLUMNS, stencil)
    return GridTaps(along_x, _tile_taps(lattice[1], rows, stencil, tile_rows), tile_rows, columns.size)


@inlined
def _keep(sums: Array, at: int, pitch: int, numerator: Vector, denominator: Vector) -> None:
    """Store a pair of sums `pitch` apart, or zeros where they are negligible."""
    matters = denominator * denominator > NEGLIGIBLE * NEGLIGIBLE  # Lagrange's taps can make it negative
    store(sums, at, where(matters, numerator, 0.0))
    store(sums, at + pitch, where(matters, denominator, 0.0))


@inlined
def _interpolate_along_x(
    lattice: Array, first_row: int, taps: Taps, first_block: int, count: int, halfway: Array
) -> None:
    """Fill `halfway[block, lattice row, numerator or denominator, grid column]` for `count` blocks of columns."""
    run = taps.weights.shape[1]
    rows = halfway.shape[1]
    pitch = lattice.shape[2]
    for number in range(count):
        block = first_block + number
        for row in range(0, rows, 2):
            first = 2 * (first_row + row) * pitch + taps.first[block]
            n0 = n1 = d0 = d1 = singles(0)
            for tap in range(run):
                weights = load(taps.weights, (block * run + tap) * _BLOCK)
                n0 += weights * element(lattice, first + tap)
                d0 += weights * element(lattice, first + tap + pitch)
                n1 += weights * element(lattice, first + tap + 2 * pitch)
                d1 += weights * element(lattice, first + tap + 3 * pitch)
            _keep(halfway, (number * rows + row) * 2 * _BLOCK, _BLOCK, n0, d0)
            _keep(halfway, (number * rows + row + 1) * 2 * _BLOCK, _BLOCK, n1, d1)


@inlined
def _write(
    output: Output, index: int, remaining: int, numerator: Vector, denominator: Vector, normalisation: Normalisation
) -> None:
    """Divide a vector of each sum, and write the values from `index` on, as `write_values` does."""
    if len(output.single) and remaining >= _BLOCK and normalisation.normalising == 1:
        store(output.single, index, divide_singles(numerator, denominator, normalisation))
    else:
        write_values(output, index, remaining, divide(numerator, denominator, normalisation), _BLOCK)


@inlined
def _interpolate_along_y(
    halfway: Array, first_lattice_row: int, first_block: int, count: int, grid: GridTaps, top: int, bottom: int,
    normalisation: Normalisation, output: Output,
) -> None:  # fmt: skip
    """Interpolate `halfway` to the grid rows from `top` to before `bottom`, divide, and write them.

    The numerators n0 to n5 and the denominators d0 to d5 are what `_tile_taps` gives. Rows are made in pairs, from a
    tile's ends inwards, because such a pair shares the even and the odd half of the polynomial.
    """
    taps, tile_rows, width = grid.along_y, grid.tile_rows, grid.width
    run = taps.weights.shape[1]
    for tile_top in range(top, bottom, tile_rows):
        tile = tile_top // tile_rows
        last = min(tile_rows, bottom - tile_top) - 1
        per_row = 2 / max(last, 1)
        if tile_rows == TILE_TERMS:
            last = TILE_TERMS - 1
        for block in range(count):
            at = (block * halfway.shape[1] + taps.first[tile] - first_lattice_row) * 2 * _BLOCK
            sums = weighted_pairs(halfway, at, _BLOCK, taps.weights, tile * run * TILE_TERMS, TILE_TERMS, run)
            n0, n1, n2, n3, n4, n5, d0, d1, d2, d3, d4, d5 = sums
            left = (first_block + block) * _BLOCK
            # The flat indices of a pair of rows.
            before, after = tile_top * width + left, (tile_top + last) * width + left
            in_last_row = (bottom - 1) * width + left
            place = singles(1)
            for _ in range(last // 2 + 1):
                if tile_rows == TILE_TERMS:
                    n_before, d_before, n_after, d_after = n0, d0, n5, d5
                    # Registers cannot be indexed, so the next rows move outwards.
                    n0, n1, n4, n5 = n1, n2, n3, n4
                    d0, d1, d4, d5 = d1, d2, d3, d4
                else:
                    squared = place * place
                    n_even, n_odd = (n4 * squared + n2) * squared + n0, (n5 * squared + n3) * squared + n1
                    d_even, d_odd = (d4 * squared + d2) * squared + d0, (d5 * squared + d3) * squared + d1
                    n_before, n_after = n_even - n_odd * place, n_even + n_odd * place
                    d_before, d_after = d_even - d_odd * place, d_even + d_odd * place
                    place -= per_row
                # The hardware does not foresee the jump to the next tile.
                prefetch(output.single, before + tile_rows * width)
                prefetch(output.single, after + tile_rows * width)
                # A last tile of six rows repeats the grid's last row.
                _write(output, min(before, in_last_row), width - left, n_before, d_before, normalisation)
                _write(output, min(after, in_last_row), width - left, n_after, d_after, normalisation)
                before += width
                after -= width


@kernel
def _interpolate_band(
    lattice: Array, first_row: int, grid: GridTaps, top: int, bottom: int, halfway: Array,
    normalisation: Normalisation, output: Output,
) -> None:  # fmt: skip
    """Make the grid rows from `top` to before `bottom`, from the lattice rows from `first_row` on."""
    blocks = len(grid.along_x.first)
    for first_block in range(0, blocks, len(halfway)):
        count = min(len(halfway), blocks - first_block)
        _interpolate_along_x(lattice, first_row, grid.along_x, first_block, count, halfway)
        _interpolate_along_y(halfway, first_row, first_block, count, grid, top, bottom, normalisation, output)


def interpolate_to_grid(lattice: Array, taps: GridTaps, normalisation: Normalisation, result: Array) -> None:
    """Fill `result[row, column]` by applying the taps one axis at a time, and dividing."""
    output = Output.of(result)
    height, width = result.shape
    along_y, tile_rows = taps.along_y, taps.tile_rows

    def interpolate_band(top: int, bottom: int) -> None:
        first_row = int(along_y.first[top // tile_rows])
        stop_row = int(along_y.first[(bottom - 1) // tile_rows]) + along_y.weights.shape[1]
        halfway = aligned((_BLOCKS_AT_ONCE, round_up(stop_row - first_row, 2), 2, _BLOCK), np.float32)
        _interpolate_band(lattice, first_row, taps, top, bottom, halfway, normalisation, output)

    band_rows = min(max(range_size(height, per_thread=1), divide_up(_MIN_NODES_PER_TASK, width)), _MAX_BAND_ROWS)
    run_ranges(height, round_up(band_rows, tile_rows), interpolate_band)


@kernel
def _interpolate_rows(lattice: Array, taps: Taps, finer: Array) -> None:
    """Fill `finer` from the lattice, which has the same columns, six rows at a time."""
    run, pitch = taps.weights.shape[1], lattice.shape[2]
    for tile in range(len(taps.first)):
        top = tile * TILE_TERMS
        for column in range(0, pitch, _BLOCK):
            at = 2 * taps.first[tile] * pitch + column
            sums = weighted_pairs(lattice, at, pitch, taps.weights, tile * run * TILE_TERMS, TILE_TERMS, run)
            for row in range(TILE_TERMS):
                _keep(finer, 2 * (top + row) * pitch + column, pitch, sums[row], sums[TILE_TERMS + row])


def interpolate_to_rows(lattice: Array, rows: Axis, other_rows: Axis, stencil: Stencil) -> Array:
    """Return the lattice with other rows and the same columns."""
    taps = _tile_taps(rows, other_rows, stencil, TILE_TERMS)
    finer = aligned((len(taps.first) * TILE_TERMS + 1, *lattice.shape[1:]), np.float32)
    finer[-1] = 0
    _interpolate_rows(lattice, taps, finer)
    return finer


@kernel
def _lagrange_at_points(
    lattice: Array, columns: Axis, rows: Axis, x: Array, y: Array, min_weight: float, y_taps: Array, sums: Array
) -> None:
    """Fill `sums[numerator or denominator, point]` with Lagrange's taps. `y_taps` is scratch space.

    The sums are 0 where the taps would leave the lattice, or where its weight is below `min_weight`.
    """
    pitch = lattice.shape[2]
    margin = LAGRANGE_POINTS // 2 - 1  # the taps before a point's own cell
    for point in range(len(x)):
        node_x, node_y = position_on(columns, x[point], LAGRANGE_POINTS), position_on(rows, y[point], LAGRANGE_POINTS)
        sums[0, point] = sums[1, point] = 0
        if node_x < 0 or node_y < 0:
            continue
        column, row = int(node_x), int(node_y)
        if element(lattice, (2 * row + 1) * pitch + column) < min_weight:
            continue
        store(y_taps, 0, lagrange_weights(node_y - row - 0.5))
        at = 2 * (row - margin) * pitch + column - margin
        numerator = denominator = singles(0)
        for tap in range(LAGRANGE_POINTS):
            numerator += load(lattice, at + 2 * tap * pitch) * y_taps[tap]
            denominator += load(lattice, at + (2 * tap + 1) * pitch) * y_taps[tap]
        x_taps = lagrange_weights(node_x - column - 0.5)
        sums[0, point], sums[1, point] = lane_sum(numerator * x_taps), lane_sum(denominator * x_taps)


@kernel
def _gaussian_at_points(
    lattice: Array, columns: Axis, rows: Axis, x: Array, y: Array, width: float, taps: int, y_taps: Array, sums: Array
) -> None:
    """Fill `sums[numerator or denominator, point]` with a Gaussian whose σ is `width` nodes.

    The sums are 0 where the taps would leave the lattice. `y_taps` comes from `factor_scratch`.
    """
    pitch = lattice.shape[2]
    margin = taps // 2 - 1  # the taps before a point's own cell
    falloff = -LOG2_E / (2 * width * width)
    scale = 1 / (2 * np.pi * width * width)
    for point in range(len(x)):
        node_x, node_y = position_on(columns, x[point], taps), position_on(rows, y[point], taps)
        sums[0, point] = sums[1, point] = 0
        if node_x < 0 or node_y < 0:
            continue
        left, top = int(node_x) - margin, int(node_y) - margin
        for first in range(0, taps, SINGLE_LANES):
            offsets = load(y_taps, y_taps.shape[1] + first) + (top - node_y)
            store(y_taps, first, single_exp2(offsets * offsets * falloff))
        for first in range(0, taps, SINGLE_LANES):
            at = 2 * top * pitch + left + first
            numerator = denominator = singles(0)
            for tap in range(taps):
                numerator += load(lattice, at + 2 * tap * pitch) * y_taps[0, tap]
                denominator += load(lattice, at + (2 * tap + 1) * pitch) * y_taps[0, tap]
            tap_numbers = load(y_taps, y_taps.shape[1] + first)
            offsets = tap_numbers + (left - node_x)
            x_taps = where(tap_numbers < taps, single_exp2(offsets * offsets * falloff), 0.0)
            sums[0, point] += lane_sum(numerator * x_taps) * scale
            sums[1, point] += lane_sum(denominator * x_taps) * scale


def _sums_at(lattice: Array, axes: tuple[Axis, Axis], x: Array, y: Array, stencil: Stencil, min_weight: float) -> Array:
    """Return `[numerator or denominator, point]`, padded to whole vectors. Sums below `min_weight` may be 0."""
    sums = aligned((2, round_up(len(x), LANES)))
    y_taps = factor_scratch(round_up(stencil.size, SINGLE_LANES))
    if stencil.width > 0:
        _gaussian_at_points(lattice, *axes, x, y, stencil.width, stencil.size, y_taps, sums)
    else:
        _lagrange_at_points(lattice, *axes, x, y, min_weight, y_taps[0], sums)
    return sums


def interpolate_to_points(
    lattice: Array,
    axes: tuple[Axis, Axis],
    x: Array,
    y: Array,
    stencil: Stencil,
    normalisation: Normalisation,
    result: Array,
) -> None:
    """Fill `result[point]` by interpolating the lattice, whose columns and rows are `axes`, and dividing."""
    output = Output.of(result)
    min_weight = normalisation.threshold / _MAX_CHANGE_IN_CELL

    def interpolate_batch(start: int, stop: int) -> None:
        sums = _sums_at(lattice, axes, x[start:stop], y[start:stop], stencil, min_weight)
        divide_rows(sums[None], stop - start, normalisation, output, start)

    run_ranges(len(x), _POINTS_PER_TASK, interpolate_batch)


def interpolate_to_mesh(lattice: Array, axes: tuple[Axis, Axis], x: Array, y: Array, stencil: Stencil) -> Array:
    """Return the sums at the points `x[row, column]` and `y[row, column]`, as a lattice of their own."""
    height, width = x.shape
    mesh = np.zeros((height + 1, 2, width), np.float32)

    def interpolate_band(top: int, bottom: int) -> None:
        sums = _sums_at(lattice, axes, x[top:bottom].reshape(-1), y[top:bottom].reshape(-1), stencil, NEGLIGIBLE)
        mesh[top:bottom] = sums[:, : (bottom - top) * width].reshape(2, -1, width).transpose(1, 0, 2)

    run_ranges(height, _POINTS_PER_TASK // width, interpolate_band)
    return mesh
