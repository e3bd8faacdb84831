"""Interpolation of both sums from a coarse lattice to the nodes of a grid, or to scattered points.

The lattice is float32, laid out as `[row, numerator or denominator, column]`. A *tap* is one lattice node's weight
along one axis. The taps are either a Gaussian, which widens the one that made the lattice, or Lagrange's polynomial
through 12 nodes, which leaves it as it is. The sums are divided only after they are interpolated.
"""

from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .lattice_sums import factor_scratch
from .normalisation import Normalisation, Output, divide, divide_rows, write_values
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, lane_sum, load, singles, store, where
from .threads import range_size, round_up, run_ranges
from .vector_math import LOG2_E, single_exp2

LAGRANGE_POINTS = 12
_BLOCK = SINGLE_LANES  # grid nodes that use the same run of lattice nodes
_ROWS_AT_ONCE = 4  # `_interpolate_along_y` has a pair of variables for each
_MAX_BAND_ROWS = 256  # a taller band needs more cache; a shorter one repeats more lattice rows
_POINTS_PER_TASK = 32_768  # the monitor is asked between tasks
_MAX_CHANGE_IN_CELL = 100  # across one cell a true sum changes by less than this factor
# Sums are scaled so that 1 is the smallest that matters. Setting far smaller ones to 0 avoids slow subnormals.
_NEGLIGIBLE = 1e-10


def lagrange_coefficients(count: int) -> Array:
    """Return `[power, point]`: each point's weight as a polynomial in the offset from the middle cell's centre."""
    points = np.arange(count) - (count - 1) / 2
    table = np.zeros((count, SINGLE_LANES))
    for index, point in enumerate(points):
        others = np.delete(points, index)
        table[:, index] = np.poly(others) / np.prod(point - others)
    return table


_LAGRANGE = lagrange_coefficients(LAGRANGE_POINTS)


class Taps(NamedTuple):
    """The taps along one axis, as a banded matrix. A block of 16 grid nodes uses one run of lattice nodes."""

    first: Array  # [block], the first lattice node of the run
    weights: Array  # [block, lattice node of the run, grid node of the block]


@kernel
def _pack(first: Array, weights: Array, taps: Taps) -> None:
    """Copy `weights[tap, grid node]` into the banded matrix."""
    for node in range(len(first)):
        block = node // _BLOCK
        for tap in range(weights.shape[0]):
            taps.weights[block, first[node] - taps.first[block] + tap, node % _BLOCK] = weights[tap, node]


def _banded(first: Array, weights: Array, lattice: Axis) -> Taps:
    """Return the taps for `weights[tap, grid node]`, where tap 0 belongs to the lattice node `first[grid node]`."""
    starts = first[::_BLOCK]
    shifts_in_block = first - np.repeat(starts, _BLOCK)[: len(first)]
    run = int(shifts_in_block.max()) + len(weights)
    taps = Taps(
        first=np.minimum(starts, lattice.size - run),
        weights=aligned((len(starts), run, _BLOCK), np.float32, zeroed=True),
    )
    _pack(first, weights, taps)
    return taps


def gaussian_taps(lattice: Axis, grid: Axis, sigma: float, count: int) -> Taps:
    """Return the taps of a normalised Gaussian over the nearest `count` lattice nodes, an even number."""
    position = (grid.nodes() - lattice.start) / lattice.step
    first = position.astype(np.int64) - (count // 2 - 1)
    width = sigma / lattice.step
    offsets = np.arange(count, dtype=np.float32)[:, None] + (first - position).astype(np.float32)
    weights = np.exp(offsets * offsets * np.float32(-0.5 / width**2)) / np.float32(width * np.sqrt(2 * np.pi))
    return _banded(first, weights, lattice)


def lagrange_taps(lattice: Axis, grid: Axis) -> Taps:
    """Return the taps of Lagrange's polynomial through the nearest 12 lattice nodes."""
    position = (grid.nodes() - lattice.start) / lattice.step
    cell = position.astype(np.int64)
    powers = np.vander(position - cell - 0.5, LAGRANGE_POINTS)
    weights = np.einsum("pt,np->tn", _LAGRANGE[:, :LAGRANGE_POINTS], powers)
    return _banded(cell - (LAGRANGE_POINTS // 2 - 1), np.ascontiguousarray(weights, np.float32), lattice)


@kernel
def _narrow(sums: Array, lattice: Array) -> None:
    """Copy float64 sums into a float32 lattice, with 0 where the weight is negligible."""
    pitch = sums.shape[2]
    for row in range(sums.shape[0]):
        for at in range(2 * row * pitch, (2 * row + 1) * pitch, LANES):
            matters = load(sums, at + pitch) > _NEGLIGIBLE
            store(lattice, at, where(matters, load(sums, at), 0.0))
            store(lattice, at + pitch, where(matters, load(sums, at + pitch), 0.0))


def single_precision(sums: Array) -> Array:
    """Return the sums as the float32 lattice that the interpolation takes, with one row of padding."""
    lattice = aligned((sums.shape[0] + 1, *sums.shape[1:]), np.float32)
    lattice[-1] = 0  # a vector may read past the last node, and must find numbers there
    _narrow(sums, lattice)
    return lattice


@kernel
def _interpolate_along_x(lattice: Array, taps: Taps, halfway: Array) -> None:
    """Fill `halfway[block, lattice row, numerator or denominator, grid column of the block]`."""
    run = taps.weights.shape[1]
    rows = halfway.shape[1]
    for block in range(len(taps.first)):
        first = taps.first[block]
        for row in range(rows):
            numerator = denominator = singles(0)
            for tap in range(run):
                weights = load(taps.weights, (block * run + tap) * _BLOCK)
                numerator += weights * lattice[row, 0, np.uint64(first + tap)]
                denominator += weights * lattice[row, 1, np.uint64(first + tap)]
            at = (block * rows + row) * 2 * _BLOCK
            matters = denominator * denominator > _NEGLIGIBLE * _NEGLIGIBLE  # Lagrange's taps can make it negative
            store(halfway, at, where(matters, numerator, 0.0))
            store(halfway, at + _BLOCK, where(matters, denominator, 0.0))


@kernel
def _interpolate_along_y(
    halfway: Array, first_lattice_row: int, taps: Taps, top: int, bottom: int, width: int,
    normalisation: Normalisation, output: Output,
) -> None:  # fmt: skip
    """Interpolate `halfway` to the grid rows from `top` to before `bottom`, divide, and write them.

    Four rows are made at a time, so that each load feeds four sums held in registers: the numerators n0 to n3 and
    the denominators d0 to d3.
    """
    for row in range(top, bottom, _ROWS_AT_ONCE):
        weights = taps.weights[row // _BLOCK]
        row_in_block = row & (_BLOCK - _ROWS_AT_ONCE)  # row % 16, in a form that shows LLVM a multiple of 4
        for block in range(halfway.shape[0]):
            at = (block * halfway.shape[1] + taps.first[row // _BLOCK] - first_lattice_row) * 2 * _BLOCK
            n0 = n1 = n2 = n3 = d0 = d1 = d2 = d3 = singles(0)
            for tap in range(weights.shape[0]):
                numerator, denominator = load(halfway, at), load(halfway, at + _BLOCK)
                at += 2 * _BLOCK
                w0 = weights[tap, row_in_block]
                w1 = weights[tap, row_in_block + 1]
                w2 = weights[tap, row_in_block + 2]
                w3 = weights[tap, row_in_block + 3]
                n0, d0 = n0 + numerator * w0, d0 + denominator * w0
                n1, d1 = n1 + numerator * w1, d1 + denominator * w1
                n2, d2 = n2 + numerator * w2, d2 + denominator * w2
                n3, d3 = n3 + numerator * w3, d3 + denominator * w3
            index = row * width + block * _BLOCK
            remaining = width - block * _BLOCK
            for _ in range(min(_ROWS_AT_ONCE, bottom - row)):
                write_values(output, index, remaining, divide(n0, d0, normalisation), _BLOCK)
                index += width
                # Registers cannot be indexed, so the next row moves up.
                n0, n1, n2 = n1, n2, n3
                d0, d1, d2 = d1, d2, d3


def interpolate_to_grid(
    lattice: Array, along_x: Taps, along_y: Taps, normalisation: Normalisation, result: Array
) -> None:
    """Fill `result[row, column]` by applying the taps one axis at a time, and dividing."""
    output = Output.of(result)
    height, width = result.shape

    def interpolate_band(top: int, bottom: int) -> None:
        first_row = int(along_y.first[top // _BLOCK])
        stop_row = int(along_y.first[(bottom - 1) // _BLOCK]) + along_y.weights.shape[1]
        halfway = aligned((len(along_x.first), stop_row - first_row, 2, _BLOCK), np.float32)
        _interpolate_along_x(lattice[first_row:], along_x, halfway)
        _interpolate_along_y(halfway, first_row, along_y, top, bottom, width, normalisation, output)

    run_ranges(height, min(_MAX_BAND_ROWS, range_size(height, multiple=_BLOCK)), interpolate_band)


@inlined
def _lagrange_weights(coefficients: Array, offset: float) -> Vector:
    """Return the 12 taps, padded with zeros, for a point at this offset from the centre of its cell."""
    x = singles(offset)
    squared = x * x
    # Odd and even powers are summed apart, so that the processor can work on both at once.
    odd, even = load(coefficients, 0), load(coefficients, SINGLE_LANES)
    for power in range(2, LAGRANGE_POINTS, 2):
        odd = odd * squared + load(coefficients, power * SINGLE_LANES)
        even = even * squared + load(coefficients, (power + 1) * SINGLE_LANES)
    return odd * x + even


@kernel
def _lagrange_at_points(
    lattice: Array, columns: Axis, rows: Axis, x: Array, y: Array, min_weight: float, coefficients: Array,
    y_taps: Array, sums: Array,
) -> None:  # fmt: skip
    """Fill `sums[numerator or denominator, point]` with Lagrange's taps. `y_taps` is scratch space.

    The sums are 0 where the taps would leave the lattice, or where its weight is below `min_weight`.
    """
    pitch = lattice.shape[2]
    margin = LAGRANGE_POINTS // 2 - 1  # the taps before a point's own cell
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for point in range(len(x)):
        node_x, node_y = (x[point] - columns.start) * per_column, (y[point] - rows.start) * per_row
        sums[0, point] = sums[1, point] = 0
        if not (margin <= node_x < columns.size - margin - 1 and margin <= node_y < rows.size - margin - 1):
            continue
        column, row = int(node_x), int(node_y)
        if lattice[row, 1, column] < min_weight:
            continue
        store(y_taps, 0, _lagrange_weights(coefficients, node_y - row - 0.5))
        at = 2 * (row - margin) * pitch + column - margin
        numerator = denominator = singles(0)
        for tap in range(LAGRANGE_POINTS):
            numerator += load(lattice, at + 2 * tap * pitch) * y_taps[tap]
            denominator += load(lattice, at + (2 * tap + 1) * pitch) * y_taps[tap]
        x_taps = _lagrange_weights(coefficients, node_x - column - 0.5)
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
        node_x, node_y = (x[point] - columns.start) / columns.step, (y[point] - rows.start) / rows.step
        sums[0, point] = sums[1, point] = 0
        if not (margin <= node_x < columns.size - margin - 1 and margin <= node_y < rows.size - margin - 1):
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


def interpolate_to_points(
    lattice: Array,
    columns: Axis,
    rows: Axis,
    x: Array,
    y: Array,
    width: float,
    taps: int,
    normalisation: Normalisation,
    result: Array,
) -> None:
    """Fill `result[point]` by interpolating the lattice and dividing.

    The taps are a Gaussian whose σ is `width` nodes, or Lagrange's if `width` is 0.
    """
    output = Output.of(result)
    coefficients = _LAGRANGE.astype(np.float32)
    min_weight = normalisation.threshold / _MAX_CHANGE_IN_CELL

    def interpolate_batch(start: int, stop: int) -> None:
        count = stop - start
        batch_x, batch_y = x[start:stop], y[start:stop]
        sums = aligned((1, 2, round_up(count, LANES)))
        y_taps = factor_scratch(round_up(taps, SINGLE_LANES))
        if width > 0:
            _gaussian_at_points(lattice, columns, rows, batch_x, batch_y, width, taps, y_taps, sums[0])
        else:
            _lagrange_at_points(lattice, columns, rows, batch_x, batch_y, min_weight, coefficients, y_taps[0], sums[0])
        divide_rows(sums, count, normalisation, output, start)

    run_ranges(len(x), _POINTS_PER_TASK, interpolate_batch)
