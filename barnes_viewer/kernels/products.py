"""Positions of a grid's nodes that are sums of products, each of a factor for the row and one for the column.

Such a sum is a product of matrices. For one this large NumPy would start threads of its own, which spin beside ours.
"""

import math
from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .normalisation import Output, write_values
from .pieces import Pieces, run_pieces, take_piece
from .simd import (
    LANES,
    Array,
    Vector,
    absolute,
    aligned,
    doubles,
    floor,
    lane,
    load,
    load_pairs,
    prefetch,
    store,
    where,
)
from .threads import divide_up, range_size, round_up, run_ranges

_ROWS_AT_ONCE = 4  # `_four_rows` has a pair of variables for each
_PREFETCH_ROWS = 6  # beyond those that the present four rows read, unless the grid is turned far round
_MIN_NODES_PER_TASK = 65_536  # fewer are not worth another thread
_MAX_NODES_PER_TASK = 4_000_000  # the monitor is asked between tasks
_ROWS_PER_PIECE = 6 * _ROWS_AT_ONCE
_EDGE_TOLERANCE = 1e-6  # in grid steps; keeps a position that round-off has put just outside


class Factors(NamedTuple):
    """The position (u, v) of a node is `Σ by_row[row, term] · by_column[u or v, term, column]`.

    Both arrays are padded, so make them with `of`.
    """

    by_row: Array
    by_column: Array
    height: int
    width: int

    @classmethod
    def of(cls, by_row: Array, by_column: Array) -> "Factors":
        """Return the factors with these matrices."""
        height, terms = by_row.shape
        width = by_column.shape[-1]
        padded_rows = np.zeros((round_up(height, _ROWS_AT_ONCE), terms))
        padded_rows[:height] = by_row
        padded_columns = aligned((2, terms, round_up(width, LANES)))
        padded_columns[..., :width] = by_column
        padded_columns[..., width:] = 0
        return cls(padded_rows, padded_columns, height, width)


@inlined
def _four_rows(factors: Factors, row: int, column: int) -> tuple[Vector, ...]:
    """Return a vector of u for each of four rows, and then one of v. Each load then feeds four sums in registers."""
    _, terms, pitch = factors.by_column.shape
    u0 = u1 = u2 = u3 = v0 = v1 = v2 = v3 = doubles(0)
    by_row = factors.by_row[row : row + _ROWS_AT_ONCE]
    for term in range(terms):
        u = load(factors.by_column, term * pitch + column)
        v = load(factors.by_column, (terms + term) * pitch + column)
        f0, f1, f2, f3 = by_row[0, term], by_row[1, term], by_row[2, term], by_row[3, term]
        u0, u1, u2, u3 = u0 + u * f0, u1 + u * f1, u2 + u * f2, u3 + u * f3
        v0, v1, v2, v3 = v0 + v * f0, v1 + v * f1, v2 + v * f2, v3 + v * f3
    return u0, u1, u2, u3, v0, v1, v2, v3


@kernel
def _multiply(factors: Factors, top: int, bottom: int, positions: Array) -> None:
    """Fill `positions[u or v, row, column]` from the row `top` to before `bottom`. Its rows hold a vector or more."""
    _, height, width = positions.shape
    for first_row in range(top, bottom, _ROWS_AT_ONCE):
        for next_column in range(0, width, LANES):
            column = min(next_column, width - LANES)  # the last vector overlaps the one before it
            u0, u1, u2, u3, v0, v1, v2, v3 = _four_rows(factors, first_row, column)
            for row in range(first_row, min(first_row + _ROWS_AT_ONCE, bottom)):
                store(positions, row * width + column, u0)
                store(positions, (height + row) * width + column, v0)
                # Registers cannot be indexed, so the next row moves up.
                u0, u1, u2 = u1, u2, u3
                v0, v1, v2 = v1, v2, v3


@inlined
def _cell_and_fraction(axis: Axis, coordinates: Vector) -> tuple[Vector, Vector]:
    """Return the cell of an axis that holds each coordinate, and how far into it that lies. Off the axis it is NaN."""
    position = (coordinates - axis.start) * (1 / axis.step)
    cell = floor(position)
    cell = where(cell > 0.0, cell, 0.0)
    cell = where(cell < axis.size - 2, cell, axis.size - 2)
    fraction = position - cell
    return cell, where(absolute(fraction - 0.5) < 0.5 + _EDGE_TOLERANCE, fraction, math.nan)


@inlined
def _sample_rows(
    values: Array, columns: Axis, rows: Axis, factors: Factors, top: int, bottom: int, output: Output
) -> None:
    """Interpolate `values` bilinearly to the positions of the rows from `top` to before `bottom`."""
    width = factors.width
    for first_row in range(top, bottom, _ROWS_AT_ONCE):
        for column in range(0, width, LANES):
            u0, u1, u2, u3, v0, v1, v2, v3 = _four_rows(factors, first_row, column)
            for row in range(first_row, min(first_row + _ROWS_AT_ONCE, bottom)):
                cell_x, across = _cell_and_fraction(columns, u0)
                cell_y, up = _cell_and_fraction(rows, v0)
                corners = cell_y * columns.size + cell_x
                # The hardware does not foresee which rows come next.
                prefetch(values, int(lane(corners, 0)) + _PREFETCH_ROWS * columns.size)
                prefetch(output.single, (row + _ROWS_AT_ONCE) * width + column)
                left, right = load_pairs(values, corners)
                lower = left + (right - left) * across
                left, right = load_pairs(values[1:], corners)
                upper = left + (right - left) * across
                write_values(output, row * width + column, width - column, lower + (upper - lower) * up, LANES)
                u0, u1, u2 = u1, u2, u3
                v0, v1, v2 = v1, v2, v3


@kernel
def _sample(values: Array, columns: Axis, rows: Axis, factors: Factors, bands: Pieces, output: Output) -> None:
    band = take_piece(bands)
    while band < bands.stop:
        top = band * _ROWS_PER_PIECE
        _sample_rows(values, columns, rows, factors, top, min(top + _ROWS_PER_PIECE, factors.height), output)
        band = take_piece(bands)


def _band_height(factors: Factors) -> int:
    height = max(range_size(factors.height), _MIN_NODES_PER_TASK // factors.width)
    return round_up(height, _ROWS_AT_ONCE)


def positions_of(factors: Factors) -> Array:
    """Return `[u or v, row, column]`. There must be at least 8 columns."""
    positions = np.empty((2, factors.height, factors.width))
    run_ranges(factors.height, _band_height(factors), lambda top, bottom: _multiply(factors, top, bottom, positions))
    return positions


def bilinear_at(values: Array, columns: Axis, rows: Axis, factors: Factors, result: Array) -> None:
    """Sample the float64 `values[row, column]`, of at least 2 × 2 nodes, at the positions, without storing those.

    The result is NaN off the grid and beside a NaN.
    """
    output = Output.of(result)
    nodes_per_piece = _ROWS_PER_PIECE * factors.width
    run_pieces(
        divide_up(factors.height, _ROWS_PER_PIECE),
        least_per_thread=_MIN_NODES_PER_TASK // nodes_per_piece,
        most_per_thread=_MAX_NODES_PER_TASK // nodes_per_piece,
        work=lambda bands: _sample(values, columns, rows, factors, bands, output),
    )
