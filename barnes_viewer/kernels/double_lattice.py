"""One sum of Gaussians on a lattice, in float64 throughout, and its interpolation by Lagrange's polynomials.

Kriging's coefficients nearly cancel, so the float32 of `lattice_sums` would not do. On the sphere a Gaussian is one of
the chord. As in `sphere_lattice`, rows may run on past a pole and columns past 360°.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .inputs import Axis, position_on
from .jit import inlined, kernel
from .plane_sums import node_range
from .simd import LANES, Array, Vector, aligned, doubles, lane_numbers, lane_sum, load, store
from .sphere_lattice import footprint_on_sphere, half_angles, sine_and_cosine
from .taps import lagrange_coefficients
from .threads import divide_up, round_up, run_ranges
from .vector_math import LOG2_E, exp, quick_exp2

_TABLE_WIDTH = 2 * LANES  # of `lagrange_coefficients`, and so the most points that a polynomial may pass through
_VALUES_PER_BAND = 100_000
_LEAST_BAND_ROWS = 32  # each band repeats a dozen rows of the source
_POINTS_PER_TASK = 32_768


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
    falloff = -2 * LOG2_E / math.radians(sigma) ** 2  # for the square of half the chord
    arc_reach = math.degrees(2 * math.asin(min(math.radians(reach) / 2, 1.0)))
    for k in range(len(x)):
        top, bottom, longitude_reach = footprint_on_sphere(rows, y[k], arc_reach)
        if top >= bottom:
            continue
        coefficient = coefficients[k]
        sin_x, cos_x = sine_and_cosine(x[k] / 2)
        sin_y, cos_y = sine_and_cosine(y[k] / 2)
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
                for row in range(np.uint64(top), np.uint64(bottom)):  # unsigned, so that no index is checked for a sign
                    at = np.int64(row) * pitch + column
                    gaussian = quick_exp2(squared * terms[1, row] + terms[0, row])
                    store(sums, at, load(sums, at) + gaussian * coefficient)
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


@inlined
def _first_tap(source: Axis, axis: Axis, node: int, points: int) -> tuple[int, float]:
    """Return the first node of `source` that goes into a node of `axis`, and that node's offset in its cell."""
    position = (axis.start + min(node, axis.size - 1) * axis.step - source.start) / source.step
    first = min(max(int(position) - (points // 2 - 1), 0), source.size - points)
    return first, position - first - (points - 1) / 2


@kernel
def _column_weights(source: Axis, columns: Axis, table: Array, taps: Array, firsts: Array, weights: Array) -> None:
    """Fill `weights[block, source node from firsts[block] on, lane]` for the blocks of 8 columns."""
    points = len(table)
    for block in range(len(firsts)):
        firsts[block] = min(_first_tap(source, columns, block * LANES, points)[0], source.size - weights.shape[1])
        for number in range(LANES):
            first, offset = _first_tap(source, columns, block * LANES + number, points)
            for tap in range(0, points, LANES):
                store(taps, tap, _taps(table, tap, offset))
            for tap in range(points):
                weights[block, first - firsts[block] + tap, number] = taps[tap]


@kernel
def _along_x(source: Array, firsts: Array, weights: Array, halfway: Array) -> None:
    """Interpolate each row of `source` to the same row of `halfway`."""
    run = weights.shape[1]
    for block in range(len(firsts)):
        for row in range(len(halfway)):
            total = doubles(0)
            for tap in range(run):
                total += load(weights, (block * run + tap) * LANES) * source[row, np.uint64(firsts[block] + tap)]
            store(halfway, row * halfway.shape[1] + block * LANES, total)


@kernel
def _along_y(halfway: Array, halfway_rows: Axis, table: Array, taps: Array, band: Lattice) -> None:
    """Interpolate between the rows of `halfway`, which are as long as the band's, and add that to the band."""
    points = len(table)
    pitch = halfway.shape[1]
    for row in range(band.rows.size):
        first, offset = _first_tap(halfway_rows, band.rows, row, points)
        for tap in range(0, points, LANES):
            store(taps, tap, _taps(table, tap, offset))
        for column in range(0, band.columns.size, LANES):
            even = load(band.values, row * pitch + column)
            odd = doubles(0)
            for tap in range(0, points, 2):
                even += load(halfway, (first + tap) * pitch + column) * taps[tap]
                odd += load(halfway, (first + tap + 1) * pitch + column) * taps[tap + 1]
            store(band.values, row * pitch + column, even + odd)


class Interpolation:
    """Interpolates a lattice to some columns, by polynomials through `points` nodes. Half as many are its margin."""

    def __init__(self, source: Lattice, columns: Axis, points: int) -> None:
        self._source = source
        self._table = _coefficients(points)
        block_width = min(LANES - 1, columns.size - 1) * columns.step / source.columns.step
        run = min(points + int(block_width) + 2, source.columns.size)
        self._firsts = np.empty(divide_up(columns.size, LANES), np.int64)
        self._weights = aligned((len(self._firsts), run, LANES), zeroed=True)
        _column_weights(source.columns, columns, self._table, np.empty(_TABLE_WIDTH), self._firsts, self._weights)

    def add_to(self, band: Lattice) -> None:
        """Add the source to some rows with those columns, on this thread."""
        source = self._source
        points = len(self._table)
        top = max(int((band.rows.start - source.rows.start) / source.rows.step) - points // 2, 0)
        bottom = min(int((band.rows.end - source.rows.start) / source.rows.step) + points // 2 + 2, source.rows.size)
        halfway = aligned((bottom - top, band.values.shape[1]))
        _along_x(source.values[top:bottom], self._firsts, self._weights, halfway)
        _along_y(halfway, source.rows.part(top, bottom), self._table, np.empty(_TABLE_WIDTH), band)


def in_bands(columns: Axis, rows: Axis, work: Callable[[int, int], object]) -> None:
    """Call `work(top, bottom)` on all cores, for bands of rows that are small enough to stay in the cache."""
    run_ranges(rows.size, max(_VALUES_PER_BAND // columns.size, _LEAST_BAND_ROWS), work)


def add_interpolated(coarse: Lattice, fine: Lattice, points: int) -> None:
    """Add one lattice to another, by polynomials through `points` nodes."""
    interpolation = Interpolation(coarse, fine.columns, points)

    def add_band(top: int, bottom: int) -> None:
        interpolation.add_to(Lattice(fine.values[top:bottom], fine.columns, fine.rows.part(top, bottom)))

    in_bands(fine.columns, fine.rows, add_band)


@kernel
def _at_points(lattice: Lattice, table: Array, x: Array, y: Array, y_taps: Array, result: Array) -> None:
    """Fill `result`, with NaN where the polynomial would need nodes that the lattice lacks."""
    values, columns, rows = lattice
    points = len(table)
    margin = points // 2 - 1  # the taps before a point's own cell
    for point in range(len(x)):
        node_x, node_y = position_on(columns, x[point], points), position_on(rows, y[point], points)
        if node_x < 0 or node_y < 0:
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
