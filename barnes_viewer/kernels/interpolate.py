"""Carrying both sums from a coarse lattice to the nodes of a grid, or to scattered points."""

from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide, divide_rows, emit
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, lane_sum, load, singles, store, where
from .threads import round_up, run_ranges, share_of
from .vector_math import LOG2_E, single_exp2

LAGRANGE_POINTS = 12
_BLOCK = SINGLE_LANES
_BAND_ROWS = 256
# Sums are scaled so that 1 is the smallest that matters. Flushing the rest avoids subnormals.
_NEGLIGIBLE = 1e-10


def _lagrange_coefficients() -> Array:
    """`[power, point]`: each point's weight as a polynomial in the offset from the middle cell's centre."""
    points = np.arange(LAGRANGE_POINTS) - (LAGRANGE_POINTS - 1) / 2
    table = np.zeros((LAGRANGE_POINTS, SINGLE_LANES))
    for index, point in enumerate(points):
        others = np.delete(points, index)
        table[:, index] = np.poly(others) / np.prod(point - others)
    return table


_LAGRANGE = _lagrange_coefficients()


class Taps(NamedTuple):
    """A banded matrix for one axis. A block of 16 grid nodes shares one run of lattice nodes."""

    first: Array  # [block]
    weights: Array  # [block, lattice node of the run, grid node of the block]


@kernel
def _pack(first: Array, weights: Array, taps: Taps) -> None:
    for node in range(len(first)):
        block = node // _BLOCK
        for tap in range(weights.shape[0]):
            taps.weights[block, first[node] - taps.first[block] + tap, node % _BLOCK] = weights[tap, node]


def _banded(first: Array, weights: Array, lattice: Axis) -> Taps:
    starts = first[::_BLOCK]
    run = int((first - np.repeat(starts, _BLOCK)[: len(first)]).max()) + len(weights)
    taps = Taps(np.minimum(starts, lattice.size - run), aligned((len(starts), run, _BLOCK), np.float32, zeroed=True))
    _pack(first, weights, taps)
    return taps


def gaussian_taps(lattice: Axis, grid: Axis, sigma: float, count: int) -> Taps:
    """A normalised Gaussian over the nearest `count` lattice nodes, an even number."""
    position = (grid.nodes() - lattice.start) / lattice.step
    first = position.astype(np.int64) - (count // 2 - 1)
    width = sigma / lattice.step
    offsets = np.arange(count, dtype=np.float32)[:, None] + (first - position).astype(np.float32)
    weights = np.exp(offsets * offsets * np.float32(-0.5 / width**2)) / np.float32(width * np.sqrt(2 * np.pi))
    return _banded(first, weights, lattice)


def lagrange_taps(lattice: Axis, grid: Axis) -> Taps:
    position = (grid.nodes() - lattice.start) / lattice.step
    cell = position.astype(np.int64)
    powers = np.vander(position - cell - 0.5, LAGRANGE_POINTS)
    weights = np.einsum("pt,np->tn", _LAGRANGE[:, :LAGRANGE_POINTS], powers)
    return _banded(cell - (LAGRANGE_POINTS // 2 - 1), np.ascontiguousarray(weights, np.float32), lattice)


@kernel
def _narrow(sums: Array, lattice: Array) -> None:
    pitch = sums.shape[2]
    for row in range(sums.shape[0]):
        for at in range(2 * row * pitch, (2 * row + 1) * pitch, LANES):
            matters = load(sums, at + pitch) > _NEGLIGIBLE
            store(lattice, at, where(matters, load(sums, at), 0.0))
            store(lattice, at + pitch, where(matters, load(sums, at + pitch), 0.0))


def single_precision(sums: Array) -> Array:
    lattice = aligned((sums.shape[0] + 1, *sums.shape[1:]), np.float32)
    lattice[-1] = 0  # a vector may read past the last node, and must find numbers there
    _narrow(sums, lattice)
    return lattice


@kernel
def _carry_along_rows(lattice: Array, taps: Taps, carried: Array) -> None:
    """`carried[block, lattice row, numerator or denominator, lane]`."""
    run, rows = taps.weights.shape[1], carried.shape[1]
    for block in range(len(taps.first)):
        first = taps.first[block]
        for row in range(rows):
            numerator = denominator = singles(0)
            for tap in range(run):
                weights = load(taps.weights, (block * run + tap) * _BLOCK)
                numerator += weights * lattice[row, 0, np.uint64(first + tap)]
                denominator += weights * lattice[row, 1, np.uint64(first + tap)]
            at = (block * rows + row) * 2 * _BLOCK
            matters = denominator * denominator > _NEGLIGIBLE * _NEGLIGIBLE
            store(carried, at, where(matters, numerator, 0.0))
            store(carried, at + _BLOCK, where(matters, denominator, 0.0))


@kernel
def _carry_down_columns(
    carried: Array,
    base: int,
    taps: Taps,
    top: int,
    bottom: int,
    width: int,
    normalisation: Normalisation,
    output: Output,
) -> None:
    """Four grid rows at a time, so that each load feeds four sums held in registers."""
    for row in range(top, bottom, 4):
        weights, slot = taps.weights[row // _BLOCK], row & (_BLOCK - 4)
        for block in range(carried.shape[0]):
            at = (block * carried.shape[1] + taps.first[row // _BLOCK] - base) * 2 * _BLOCK
            n0 = n1 = n2 = n3 = d0 = d1 = d2 = d3 = singles(0)
            for tap in range(weights.shape[0]):
                n, d = load(carried, at), load(carried, at + _BLOCK)
                at += 2 * _BLOCK
                w = weights[tap, slot], weights[tap, slot + 1], weights[tap, slot + 2], weights[tap, slot + 3]
                n0, n1, n2, n3 = n0 + n * w[0], n1 + n * w[1], n2 + n * w[2], n3 + n * w[3]
                d0, d1, d2, d3 = d0 + d * w[0], d1 + d * w[1], d2 + d * w[2], d3 + d * w[3]
            index, room = row * width + block * _BLOCK, width - block * _BLOCK
            for _ in range(min(4, bottom - row)):
                emit(output, index, room, divide(n0, d0, normalisation), _BLOCK)
                index += width
                n0, n1, n2, d0, d1, d2 = n1, n2, n3, d1, d2, d3


def interpolate_to_grid(
    lattice: Array, along_x: Taps, along_y: Taps, normalisation: Normalisation, result: Array
) -> None:
    """Apply the taps one axis at a time, and divide."""
    output = Output.of(result)
    height, width = result.shape

    def band(top: int, bottom: int) -> None:
        base = int(along_y.first[top // _BLOCK])
        rows = int(along_y.first[(bottom - 1) // _BLOCK]) + along_y.weights.shape[1] - base
        carried = aligned((len(along_x.first), rows, 2, _BLOCK), np.float32)
        _carry_along_rows(lattice[base:], along_x, carried)
        _carry_down_columns(carried, base, along_y, top, bottom, width, normalisation, output)

    run_ranges(height, min(_BAND_ROWS, share_of(height, multiple=_BLOCK)), band)


@inlined
def _lagrange_weights(coefficients: Array, offset: float) -> Vector:
    x = singles(offset)
    squared = x * x
    odd, even = load(coefficients, 0), load(coefficients, SINGLE_LANES)
    for power in range(2, LAGRANGE_POINTS, 2):
        odd = odd * squared + load(coefficients, power * SINGLE_LANES)
        even = even * squared + load(coefficients, (power + 1) * SINGLE_LANES)
    return odd * x + even


@kernel
def _interpolate(
    lattice: Array, columns: Axis, rows: Axis, x: Array, y: Array, floor: float, table: Array, tap: Array, sums: Array
) -> None:
    pitch, behind = lattice.shape[2], LAGRANGE_POINTS // 2 - 1
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for point in range(len(x)):
        across, down = (x[point] - columns.start) * per_column, (y[point] - rows.start) * per_row
        sums[0, point] = sums[1, point] = 0
        if not (behind <= across < columns.size - behind - 1 and behind <= down < rows.size - behind - 1):
            continue
        column, row = int(across), int(down)
        if lattice[row, 1, column] < floor:
            continue
        store(tap, 0, _lagrange_weights(table, down - row - 0.5))
        at = 2 * (row - behind) * pitch + column - behind
        numerator = denominator = singles(0)
        for j in range(LAGRANGE_POINTS):
            numerator += load(lattice, at + 2 * j * pitch) * tap[j]
            denominator += load(lattice, at + (2 * j + 1) * pitch) * tap[j]
        weights = _lagrange_weights(table, across - column - 0.5)
        sums[0, point], sums[1, point] = lane_sum(numerator * weights), lane_sum(denominator * weights)


@kernel
def _gather(
    lattice: Array, columns: Axis, rows: Axis, x: Array, y: Array, width: float, taps: int, tap: Array, sums: Array
) -> None:
    """With a Gaussian `width` nodes wide. Row 0 of `tap` is room for the weights; row 1 counts from 0."""
    pitch, behind = lattice.shape[2], taps // 2 - 1
    falloff, norm = -LOG2_E / (2 * width * width), 1 / (2 * np.pi * width * width)
    for point in range(len(x)):
        across, down = (x[point] - columns.start) / columns.step, (y[point] - rows.start) / rows.step
        sums[0, point] = sums[1, point] = 0
        if not (behind <= across < columns.size - behind - 1 and behind <= down < rows.size - behind - 1):
            continue
        left, top = int(across) - behind, int(down) - behind
        for first in range(0, taps, SINGLE_LANES):
            offsets = load(tap, tap.shape[1] + first) + (top - down)
            store(tap, first, single_exp2(offsets * offsets * falloff))
        for first in range(0, taps, SINGLE_LANES):
            at = 2 * top * pitch + left + first
            numerator = denominator = singles(0)
            for j in range(taps):
                numerator += load(lattice, at + 2 * j * pitch) * tap[0, j]
                denominator += load(lattice, at + (2 * j + 1) * pitch) * tap[0, j]
            numbers = load(tap, tap.shape[1] + first)
            offsets = numbers + (left - across)
            weights = where(numbers < taps, single_exp2(offsets * offsets * falloff), 0.0)
            sums[0, point] += lane_sum(numerator * weights) * norm
            sums[1, point] += lane_sum(denominator * weights) * norm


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
    """Carry with a Gaussian `width` nodes wide, or for 0 with Lagrange's weights, and divide."""
    output, table = Output.of(result), _LAGRANGE.astype(np.float32)
    floor = normalisation.threshold / 100  # across one cell a true sum changes by less than this factor

    def batch(start: int, stop: int) -> None:
        sums, tap = aligned((1, 2, stop - start)), aligned((2, round_up(taps, SINGLE_LANES)), np.float32)
        tap[1] = np.arange(tap.shape[1])
        if width:
            _gather(lattice, columns, rows, x[start:stop], y[start:stop], width, taps, tap, sums[0])
        else:
            _interpolate(lattice, columns, rows, x[start:stop], y[start:stop], floor, table, tap[0], sums[0])
        divide_rows(sums, stop - start, normalisation, output, start)

    run_ranges(len(x), 32_768, batch)
