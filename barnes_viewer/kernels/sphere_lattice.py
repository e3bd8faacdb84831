"""Gaussian sums along great circles, on a coarse lattice in longitude and latitude like that of `lattice_sums`.

Stations are added to `recent` in float32, which is flushed into the float64 `sums` from time to time.

Rows may run on past a pole, and columns past 360°. The formulas hold there too, so the sums stay smooth and the
interpolation needs no special case.
"""

import math
from collections.abc import Iterator

import numpy as np

from .inputs import Axis, Sources
from .jit import inlined, kernel
from .lattice_sums import add_to, lattice_of
from .plane_sums import node_range
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, joined_singles, lane, load, singles, sqrt, store, where
from .taps import Stencil
from .threads import round_up
from .vector_math import LOG2_E, arc_squared, arctan2, short_arc_squared, single_exp2

_STATIONS_PER_FLUSH = 512  # more would save flushes, and add round-off
#: In degrees. Up to this reach, `short_arc_squared` errs only where the weights are too small to matter.
_SHORT_REACH = 32.0
_WHOLE_ROW = 1e9  # in degrees, a reach that takes in every column
_SMALLEST_WEIGHT = 1e-20  # far below what matters, and far above the subnormals, which are slow
#: In rows. A Gaussian whose peak lies this far from its vector's middle one is past the reach. Its ratios overflow.
_FARTHEST_PEAK = 12.0


@inlined
def _flush(recent: Array, sums: Array) -> None:
    """Move the recent sums into the totals."""
    for at in range(0, recent.size, SINGLE_LANES):
        add_to(sums, at, load(recent, at))
        store(recent, at, singles(0))


@inlined
def _add(recent: Array, at: int, weights: Vector, value: np.float32) -> None:
    """Add a station to the numerators from `at` on, and to their denominators."""
    store(recent, at, load(recent, at) + weights * value)
    at += recent.shape[2]
    store(recent, at, load(recent, at) + weights)


@inlined
def sine_and_cosine(degrees: float) -> tuple[float, float]:
    radians = math.radians(degrees)
    return math.sin(radians), math.cos(radians)


@inlined
def footprint_on_sphere(rows: Axis, latitude: float, reach: float) -> tuple[int, int, float]:
    """Return the first row that a station reaches, the one past the last, and its reach in degrees of longitude."""
    if rows.start + rows.size * rows.step > 180 - latitude - reach or rows.start < -180 - latitude + reach:
        return 0, rows.size, 360.0  # it may reach rows that lie past a pole
    top, bottom = node_range(rows, latitude, reach)
    if top >= bottom or abs(latitude) + reach >= 90:
        return top, bottom, 360.0
    return top, bottom, math.degrees(math.asin(math.sin(math.radians(reach)) / math.cos(math.radians(latitude))))


@inlined
def _recurrences(columns: Axis, longitude: float, reach: float) -> tuple[float, int, float]:
    """Return where a station first reaches the columns, how often it does so 360° apart, and the reach to use."""
    if 2 * reach + (2 * SINGLE_LANES + 4) * columns.step >= 360:  # rounded to whole vectors, its ranges could overlap
        return longitude, 1, _WHOLE_ROW
    centre = longitude - 360 * math.floor((longitude + reach - columns.start) / 360)
    return centre, math.floor((columns.start + columns.size * columns.step + reach - centre) / 360) + 1, reach


@inlined
def _columns_within(columns: Axis, longitude: float, reach: float) -> tuple[int, int]:
    """Return the start of the first vector of columns within reach, and the column past the last."""
    left, right = node_range(columns, longitude, reach)
    return left - left % SINGLE_LANES, right if left < right else 0


@inlined
def _haversines(half_longitudes: Array, column: int, sin_x: float, cos_x: float) -> Vector:
    """Return sin²(Δλ/2) for a vector of columns, in float32. The differences need float64."""
    at_cosines = half_longitudes.shape[1] + column
    first = load(half_longitudes, column) * cos_x - load(half_longitudes, at_cosines) * sin_x
    second = load(half_longitudes, column + LANES) * cos_x - load(half_longitudes, at_cosines + LANES) * sin_x
    half_sine = joined_singles(first, second)
    return half_sine * half_sine


@kernel
def _spread_on_sphere(
    recent: Array, sums: Array, columns: Axis, rows: Axis, sources: Sources, scale: float, sigma: float, reach: float,
    half_longitudes: Array, half_latitudes: Array, terms: Array,
) -> None:  # fmt: skip
    """Add each station to the nodes around it, weighted by great-circle distance.

    By the haversine formula, chord² = terms[0, row] + terms[1, row] · sin²(Δλ/2), where the two terms are
    4·sin²(Δφ/2) and 4·cos φ₁·cos φ₂. They come from tables of `half_angles`, so no node needs a sine.
    """
    pitch = recent.shape[2]
    terms_pitch = half_latitudes.shape[1]
    added = 0
    falloff = np.float32(-LOG2_E / 2 / math.radians(sigma) ** 2)
    short_reach = reach <= _SHORT_REACH
    for k in range(len(sources.x)):
        longitude, latitude = sources.x[k], sources.y[k]
        top, bottom, longitude_reach = footprint_on_sphere(rows, latitude, reach)
        if top >= bottom:
            continue

        sin_x, cos_x = sine_and_cosine(longitude / 2)
        sin_y, cos_y = sine_and_cosine(latitude / 2)
        for row in range(top, bottom, LANES):
            sine, cosine = load(half_latitudes, row), load(half_latitudes, terms_pitch + row)
            half_sine = sine * cos_y - cosine * sin_y
            store(terms, row - top, half_sine * half_sine * 4)
            store(terms, terms_pitch + row - top, (cosine * cosine - sine * sine) * (4 * (cos_y**2 - sin_y**2)))

        log_weight = np.float32(math.log2(sources.weights[k] * scale))
        value = np.float32(sources.values[k])
        centre, turns, longitude_reach = _recurrences(columns, longitude, longitude_reach)
        for turn in range(turns):
            left, stop = _columns_within(columns, centre + 360 * turn, longitude_reach)
            for column in range(left, stop, SINGLE_LANES):
                column_terms = _haversines(half_longitudes, column, sin_x, cos_x)
                for row in range(bottom - top):
                    chord_squared = column_terms * terms[1, row] + terms[0, row]
                    squared = short_arc_squared(chord_squared) if short_reach else arc_squared(chord_squared)
                    _add(recent, 2 * (top + row) * pitch + column, single_exp2(squared * falloff + log_weight), value)
        added += 1
        if added % _STATIONS_PER_FLUSH == 0:
            _flush(recent, sums)
    _flush(recent, sums)


def half_angles(axis: Axis, size: int) -> Array:
    """Return `[sine or cosine, node]` of half of each node's angle, with the axis extended to `size` nodes."""
    half = np.radians(axis.part(0, size).nodes()) / 2
    return np.array([np.sin(half), np.cos(half)])


@kernel
def _spread_along_meridians(
    recent: Array, sums: Array, columns: Axis, rows: Axis, sources: Sources, scale: float, sigma: float, reach: float,
    stencil: Stencil, half_longitudes: Array,
) -> None:  # fmt: skip
    """Add each station to the nodes around it, with the weights that the stencil's Gaussian widens to the true ones.

    Let a meridian pass a station at the distance a, nearest at the latitude φ₀. Then cos d = cos a·cos(φ − φ₀), or
    d² ≈ a² + (φ − φ₀)²·a/tan a. So along the meridian the weight is a Gaussian, which can be narrowed as in the plane.
    From one row to the next it changes by a ratio, and that ratio by a constant factor.
    """
    pitch = recent.shape[2]
    row_stride = 2 * pitch
    added = 0
    falloff = -LOG2_E / 2 / math.radians(sigma) ** 2
    per_radian = 1 / math.radians(rows.step)
    variance = (sigma / rows.step) ** 2  # this and the other lengths along a meridian are in rows
    for k in range(len(sources.x)):
        longitude, latitude = sources.x[k], sources.y[k]
        top, bottom, longitude_reach = footprint_on_sphere(rows, latitude, reach)
        if top >= bottom:
            continue
        sin_x, cos_x = sine_and_cosine(longitude / 2)
        sin_y, cos_y = sine_and_cosine(latitude)
        place = (latitude - rows.start) / rows.step
        value = np.float32(sources.values[k])
        centre, turns, longitude_reach = _recurrences(columns, longitude, longitude_reach)
        for turn in range(turns):
            left, stop = _columns_within(columns, centre + 360 * turn, longitude_reach)
            for column in range(left, stop, SINGLE_LANES):
                haversine = _haversines(half_longitudes, column, sin_x, cos_x)
                squared = short_arc_squared(haversine * (1.0 - haversine) * (16 * cos_y * cos_y)) * 0.25  # a²
                shifts = arctan2(haversine * (2 * sin_y * cos_y), 1.0 - haversine * (2 * cos_y * cos_y)) * per_radian
                flattening = 1.0 - squared * (squared * (1 / 45) + 1 / 3)  # a/tan a
                narrowing = 1.0 / (variance - flattening * stencil.width**2)
                peaks = single_exp2(squared * falloff) * sqrt(narrowing * variance) * (sources.weights[k] * scale)
                curvature = narrowing * flattening * (-LOG2_E / 2)

                # Start from the row at the middle of the peaks, and go both ways.
                three = lane(shifts, 0), lane(shifts, SINGLE_LANES // 2), lane(shifts, SINGLE_LANES - 1)
                half_height = (stencil.size + max(three) - min(three)) / 2
                middle = place + (max(three) + min(three)) / 2
                lowest, highest = math.ceil(middle - half_height), math.floor(middle + half_height)
                if highest < 0 or lowest >= rows.size:
                    continue
                start = math.floor(middle + 0.5)
                offsets = (start - place) - shifts
                at_start = peaks * single_exp2(curvature * offsets * offsets)
                is_near = offsets * offsets < _FARTHEST_PEAK**2
                offsets = where(is_near, offsets, 0.0)
                at_start = where(is_near, where(peaks > _SMALLEST_WEIGHT, at_start, 0.0), 0.0)
                factor = single_exp2(curvature * 2.0)
                up_ratio = single_exp2(curvature * (offsets * 2.0 + 1.0))
                down_ratio = factor / up_ratio
                weights = at_start
                for row in range(start, min(highest + 1, rows.size)):
                    if row >= 0:
                        _add(recent, row * row_stride + column, weights, value)
                    weights, up_ratio = weights * up_ratio, up_ratio * factor
                weights = at_start
                for row in range(start - 1, max(lowest, 0) - 1, -1):
                    weights, down_ratio = weights * down_ratio, down_ratio * factor
                    if row < rows.size:
                        _add(recent, row * row_stride + column, weights, value)
        added += 1
        if added % _STATIONS_PER_FLUSH == 0:
            _flush(recent, sums)
    _flush(recent, sums)


def sphere_lattice(sources: Sources, scale: float, columns: Axis, rows: Axis, sigma: float, reach: float) -> Array:
    """Return the lattice of the Gaussians of at least the stations within reach of each node. Lengths are in degrees.

    Each weight is multiplied by `scale`. The columns are padded to whole vectors.
    """
    pitch = round_up(columns.size, SINGLE_LANES)
    half_longitudes = half_angles(columns, pitch)

    def spread(sums: Array, band: Axis, batches: Iterator[Sources]) -> None:
        padded_height = band.size + SINGLE_LANES
        recent = aligned(sums.shape, np.float32, zeroed=True)
        scratch = half_longitudes, half_angles(band, padded_height), aligned((2, padded_height), np.float32)
        for batch in batches:
            _spread_on_sphere(recent, sums, columns, band, batch, scale, sigma, reach, *scratch)

    return lattice_of(sources, rows, pitch, math.ceil(2 * reach / rows.step), spread)


def meridian_lattice(
    sources: Sources, scale: float, columns: Axis, rows: Axis, sigma: float, reach: float, stencil: Stencil
) -> Array:
    """Return a lattice with fewer rows, from which the stencil interpolates the rows of `sphere_lattice`.

    It is much quicker, but accurate only for a σ of a few degrees at most.
    """
    pitch = round_up(columns.size, SINGLE_LANES)
    half_longitudes = half_angles(columns, pitch)

    def spread(sums: Array, band: Axis, batches: Iterator[Sources]) -> None:
        recent = aligned(sums.shape, np.float32, zeroed=True)
        for batch in batches:
            _spread_along_meridians(recent, sums, columns, band, batch, scale, sigma, reach, stencil, half_longitudes)

    return lattice_of(sources, rows, pitch, math.ceil(2 * reach / rows.step), spread)
