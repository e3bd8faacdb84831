"""One sum of Gaussians on a lattice, in float64 throughout, and its interpolation by Lagrange's polynomials.

Kriging's coefficients nearly cancel, so the float32 of `lattice_sums` would not do. On the sphere a Gaussian is one of
the chord. As in `lattice_sums`, rows may run on past a pole and columns past 360°.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .interpolate import lagrange_coefficients
from .jit import inlined, kernel
from .lattice_sums import footprint_on_sphere, half_angles
from .plane_sums import node_range
from .simd import LANES, Array, Vector, aligned, doubles, lane_numbers, lane_sum, load, store
from .threads import round_up, run_ranges
from .vector_math import exp

_TABLE_WIDTH = 2 * LANES  # of `lagrange_coefficients`, and so the most points that a polynomial may pass through
_VALUES_PER_TASK = 131_072  # fewer are not worth another thread
_POINTS_PER_TASK = 16_384


class Lattice(NamedTuple):
    """Values on evenly spaced nodes."""

    #: `[row, column]`. Each row is padded, so that a vector may start at any node.
    values: Array
    columns: Axis
    rows: Axis

    @classmethod
    def of_zeros(cls, columns: Axis, rows: Axis) -> "Lattice":
        return cls(aligned((rows.size, round_up(columns.size, LANES) + LANES), zeroed=True), columns, rows)

    @property
    def unpadded(self) -> Array:
        """A view of the values at the nodes alone."""
        return self.values[:, : self.columns.size]


@inlined
def _gaussian_along(axis: Axis, first: int, centre: float, falloff: float) -> Vector:
    """Return a Gaussian at 8 nodes of an axis."""
    offset = (lane_numbers() + first) * axis.step + (axis.start - centre)
    return exp(offset * offset * falloff)


@kernel
def _spread_in_plane(
    lattice: Lattice, x: Array, y: Array, coefficients: Array, sigma: float, reach: float, along_y: Array
) -> None:
    """Add each station to the square of nodes around it. `along_y` is scratch space."""
    sums = lattice.values
    falloff = -0.5 / sigma**2
    for k in range(len(x)):
        top, bottom = node_range(lattice.rows, y[k], reach)
        left, right = node_range(lattice.columns, x[k], reach)
        if top >= bottom or left >= right:
            continue
        for row in range(top, bottom, LANES):
            store(along_y, row - top, _gaussian_along(lattice.rows, row, y[k], falloff))
        for column in range(left, right, LANES):
            along_x = _gaussian_along(lattice.columns, column, x[k], falloff) * coefficients[k]
            for row in range(top, bottom):
                at = row * sums.shape[1] + column
                store(sums, at, load(sums, at) + along_x * along_y[row - top])


@kernel
def _spread_on_sphere(
    lattice: Lattice, x: Array, y: Array, coefficients: Array, sigma: float, reach: float, half_longitudes: Array,
    half_latitudes: Array, terms: Array,
) -> None:  # fmt: skip
    """Add each station to the nodes around it. The exponent is `terms[0, row] + terms[1, row] · sin²(Δλ/2)`."""
    sums, columns, rows = lattice
    pitch = sums.shape[1]
    falloff = -2 / math.radians(sigma) ** 2  # for the square of half the chord
    arc_reach = math.degrees(2 * math.asin(min(math.radians(reach) / 2, 1.0)))
    for k in range(len(x)):
        top, bottom, longitude_reach = footprint_on_sphere(rows, y[k], arc_reach)
        if top >= bottom:
            continue
        sin_x, cos_x = math.sin(math.radians(x[k]) / 2), math.cos(math.radians(x[k]) / 2)
        sin_y, cos_y = math.sin(math.radians(y[k]) / 2), math.cos(math.radians(y[k]) / 2)
        for row in range(top, bottom, LANES):
            sine, cosine = load(half_latitudes, row), load(half_latitudes, half_latitudes.shape[1] + row)
            half_sine = sine * cos_y - cosine * sin_y
            store(terms, row, half_sine * half_sine * falloff)
            store(terms, terms.shape[1] + row, (cosine * cosine - sine * sine) * ((cos_y**2 - sin_y**2) * falloff))

        # The station recurs every 360°. If its ranges, rounded to whole vectors, could overlap, take the row once.
        whole_row = 2 * longitude_reach + (LANES + 2) * columns.step >= 360
        centre = x[k] - 360 * math.floor((x[k] + longitude_reach - columns.start) / 360)
        while True:
            left, right = (0, columns.size) if whole_row else node_range(columns, centre, longitude_reach)
            for column in range(left, right, LANES):
                half_sine = load(half_longitudes, column) * cos_x - load(half_longitudes, pitch + column) * sin_x
                squared = half_sine * half_sine
                for row in range(top, bottom):
                    at = row * pitch + column
                    store(sums, at, load(sums, at) + exp(squared * terms[1, row] + terms[0, row]) * coefficients[k])
            centre += 360
            if whole_row or centre - longitude_reach > columns.start + columns.size * columns.step:
                break


def add_gaussians(
    lattice: Lattice, x: Array, y: Array, coefficients: Array, sigma: float, reach: float, spherical: bool
) -> None:
    """Add to the lattice, on this thread, a Gaussian around each station. On the sphere all lengths are in degrees."""
    padded_height = lattice.rows.size + LANES
    if spherical:
        half_longitudes = half_angles(lattice.columns, lattice.values.shape[1])
        half_latitudes = half_angles(lattice.rows, padded_height)
        terms = np.empty((2, padded_height))
        _spread_on_sphere(lattice, x, y, coefficients, sigma, reach, half_longitudes, half_latitudes, terms)
    else:
        _spread_in_plane(lattice, x, y, coefficients, sigma, reach, np.empty(padded_height))


_coefficients = functools.cache(lagrange_coefficients)


@inlined
def _taps(table: Array, first: int, offset: float) -> Vector:
    """Return 8 of Lagrange's weights, from the `first` on, at this offset from the centre of a cell."""
    squared = offset * offset
    odd, even = load(table, first), load(table, _TABLE_WIDTH + first)
    for power in range(2, len(table), 2):
        odd = odd * squared + load(table, power * _TABLE_WIDTH + first)
        even = even * squared + load(table, (power + 1) * _TABLE_WIDTH + first)
    return odd * offset + even


@kernel
def _add_between_rows(
    source: Array, source_rows: Axis, rows: Axis, table: Array, start: int, stop: int, taps: Array, result: Array
) -> None:
    """Interpolate `source` to some of the `rows`, and add it to `result`, whose rows are as long."""
    points = len(table)
    pitch = source.shape[1]
    for row in range(start, stop):
        position = (rows.start + row * rows.step - source_rows.start) / source_rows.step
        first = min(max(int(position) - (points // 2 - 1), 0), source_rows.size - points)
        for tap in range(0, points, LANES):
            store(taps, tap, _taps(table, tap, position - first - (points - 1) / 2))
        for column in range(0, pitch, LANES):
            total = load(result, row * pitch + column)
            for tap in range(points):
                total += load(source, (first + tap) * pitch + column) * taps[tap]
            store(result, row * pitch + column, total)


def _add_rows(source: Array, source_rows: Axis, rows: Axis, points: int, result: Array) -> None:
    table = _coefficients(points)

    def add_band(start: int, stop: int) -> None:
        _add_between_rows(source, source_rows, rows, table, start, stop, np.empty(_TABLE_WIDTH), result)

    run_ranges(rows.size, _VALUES_PER_TASK // source.shape[1], add_band)


def add_interpolated(coarse: Lattice, fine: Lattice, points: int) -> None:
    """Add one lattice to another, by polynomials through `points` nodes. It needs half as many nodes as a margin."""
    # Only interpolation between rows can use whole vectors, so the step along x is done on the transpose.
    turned = Lattice.of_zeros(columns=coarse.rows, rows=coarse.columns)
    turned.unpadded[:] = coarse.unpadded.T
    turned_halfway = Lattice.of_zeros(columns=coarse.rows, rows=fine.columns)
    _add_rows(turned.values, coarse.columns, fine.columns, points, turned_halfway.values)
    halfway = Lattice.of_zeros(columns=fine.columns, rows=coarse.rows)
    halfway.unpadded[:] = turned_halfway.unpadded.T
    _add_rows(halfway.values, coarse.rows, fine.rows, points, fine.values)


@kernel
def _at_points(lattice: Lattice, table: Array, x: Array, y: Array, y_taps: Array, result: Array) -> None:
    """Fill `result`, with NaN where the polynomial would need nodes that the lattice lacks."""
    values, columns, rows = lattice
    points = len(table)
    margin = points // 2 - 1  # the taps before a point's own cell
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for point in range(len(x)):
        node_x, node_y = (x[point] - columns.start) * per_column, (y[point] - rows.start) * per_row
        if not (margin <= node_x < columns.size - margin - 1 and margin <= node_y < rows.size - margin - 1):
            result[point] = np.nan
            continue
        column, row = int(node_x), int(node_y)
        for first in range(0, points, LANES):
            store(y_taps, first, _taps(table, first, node_y - row - 0.5))
        total = doubles(0)
        for first in range(0, points, LANES):
            at = (row - margin) * values.shape[1] + column - margin + first
            between_rows = doubles(0)
            for tap in range(points):
                between_rows += load(values, at + tap * values.shape[1]) * y_taps[tap]
            total += between_rows * _taps(table, first, node_x - column - 0.5)
        result[point] = lane_sum(total)


def interpolated_at(lattice: Lattice, x: Array, y: Array, points: int) -> Array:
    """Return the lattice's values at flat arrays of positions, by polynomials through `points` nodes."""
    table = _coefficients(points)
    result = np.empty(len(x))

    def interpolate_batch(start: int, stop: int) -> None:
        _at_points(lattice, table, x[start:stop], y[start:stop], np.empty(_TABLE_WIDTH), result[start:stop])

    run_ranges(len(x), _POINTS_PER_TASK, interpolate_batch)
    return result
