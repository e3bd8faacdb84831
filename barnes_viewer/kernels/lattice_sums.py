"""Gaussian sums on a coarse lattice, in the plane or along great circles, to single precision.

Stations are added to `recent` in float32, 16 nodes at a time. That is flushed into the float64 `sums`
often enough that its round-off stays below the lattice's own error. Both are laid out as
`[row, numerator or denominator, column]`. Weights must be scaled so that a sum of 1 is the smallest that matters.

On the sphere rows may run on past a pole, and columns past 360°: the haversine formula holds there
too, so the sums stay smooth and the interpolation needs no special case.
"""

import math
from collections.abc import Callable

import numpy as np

from .bounds import check_flat_index
from .inputs import Axis, Sources
from .jit import inlined, kernel
from .plane_sums import node_range
from .simd import LANES, SINGLE_LANES, Array, Vector, aligned, load, store, where
from .threads import current_monitor, range_size, round_up, run_ranges
from .vector_math import LOG2_E, SHORT_CHORD_SQUARED, arc_squared, short_arc_squared, single_exp2

_STATIONS_PER_FLUSH = 512  # more would save flushes, and add round-off
_STATIONS_PER_CALL = 32_768  # the monitor is asked between calls
# A job with fewer terms and fewer sums than these is not worth a second thread.
_SMALL_JOB_TERMS = 2e6
_SMALL_JOB_SUMS = 1e5
_MAX_FOOTPRINTS_PER_BAND = 3  # a taller band has more to flush; a shorter one repeats more of each station's set-up


@inlined
def _flush(recent: Array, sums: Array) -> None:
    """Move the recent sums into the totals."""
    for i in range(recent.size):
        check_flat_index(sums, i)
        sums.flat[i] += recent.flat[i]
        recent.flat[i] = 0


@inlined
def _add(recent: Array, at: int, weights: Vector, value: np.float32) -> None:
    """Add a station to the numerators from `at` on, and to their denominators."""
    store(recent, at, load(recent, at) + weights * value)
    at += recent.shape[2]
    store(recent, at, load(recent, at) + weights)


@inlined
def _gaussian_factors(
    factors: Array, axis: Axis, first: int, stop: int, centre: float, sigma: float, reach: float, scale: float
) -> None:
    """Fill row 0 of `factors`, from index 0 on, with a scaled Gaussian at the nodes from `first` to before `stop`."""
    lane_numbers = load(factors, factors.shape[1])
    start = (axis.start + first * axis.step - centre) / sigma
    step = axis.step / sigma
    for at in range(0, stop - first, SINGLE_LANES):
        offset = lane_numbers * step + (start + at * step)
        squared = offset * offset
        in_reach = squared <= (reach / sigma) ** 2
        store(factors, at, where(in_reach, single_exp2(squared * (-LOG2_E / 2)) * scale, 0.0))


@kernel
def _spread_in_plane(
    recent: Array, sums: Array, columns: Axis, rows: Axis, sources: Sources, sigma: float, reach: float,
    along_x: Array, along_y: Array,
) -> None:  # fmt: skip
    """Add each station to the square of nodes around it, with weights that are a product of two factors."""
    row_stride = 2 * recent.shape[2]
    added = 0
    for k in range(len(sources.x)):
        top, bottom = node_range(rows, sources.y[k], reach)
        left, right = node_range(columns, sources.x[k], reach)
        if top >= bottom or left >= right:
            continue
        left -= left % SINGLE_LANES
        _gaussian_factors(along_x, columns, left, right, sources.x[k], sigma, reach, sources.weights[k])
        _gaussian_factors(along_y, rows, top, bottom, sources.y[k], sigma, reach, 1.0)
        value = np.float32(sources.values[k])
        for column in range(left, right, SINGLE_LANES):
            x_factors = load(along_x, column - left)
            for row in range(bottom - top):
                _add(recent, (top + row) * row_stride + column, x_factors * along_y[0, row], value)
        added += 1
        if added % _STATIONS_PER_FLUSH == 0:
            _flush(recent, sums)
    _flush(recent, sums)


@inlined
def footprint_on_sphere(rows: Axis, latitude: float, reach: float) -> tuple[int, int, float]:
    """Return the first row that a station reaches, the one past the last, and its reach in degrees of longitude."""
    if rows.start + rows.size * rows.step > 180 - latitude - reach or rows.start < -180 - latitude + reach:
        return 0, rows.size, 360.0  # it may reach rows that lie past a pole
    top, bottom = node_range(rows, latitude, reach)
    if top >= bottom or abs(latitude) + reach >= 90:
        return top, bottom, 360.0
    return top, bottom, math.degrees(math.asin(math.sin(math.radians(reach)) / math.cos(math.radians(latitude))))


@kernel
def _spread_on_sphere(
    recent: Array, sums: Array, columns: Axis, rows: Axis, sources: Sources, sigma: float, reach: float,
    half_longitudes: Array, half_latitudes: Array, terms: Array,
) -> None:  # fmt: skip
    """Add each station to the nodes around it, weighted by great-circle distance.

    By the haversine formula, chord² = terms[0, row] + terms[1, row] · terms[2, column], where these three are
    4·sin²(Δφ/2), 4·cos φ₁·cos φ₂ and sin²(Δλ/2). They come from tables of `half_angles`, so no node needs a sine.
    The differences need float64; the rest does not.
    """
    pitch = recent.shape[2]
    terms_pitch = half_latitudes.shape[1]
    added = 0
    falloff = np.float32(-LOG2_E / 2 / math.radians(sigma) ** 2)
    short_reach = (2 * math.sin(math.radians(min(reach, 180.0)) / 2)) ** 2 <= SHORT_CHORD_SQUARED
    for k in range(len(sources.x)):
        longitude, latitude = sources.x[k], sources.y[k]
        top, bottom, longitude_reach = footprint_on_sphere(rows, latitude, reach)
        if top >= bottom:
            continue

        sin_x, cos_x = math.sin(math.radians(longitude) / 2), math.cos(math.radians(longitude) / 2)
        sin_y, cos_y = math.sin(math.radians(latitude) / 2), math.cos(math.radians(latitude) / 2)
        for row in range(top, bottom, LANES):
            sine, cosine = load(half_latitudes, row), load(half_latitudes, terms_pitch + row)
            half_sine = sine * cos_y - cosine * sin_y
            store(terms, row - top, half_sine * half_sine * 4)
            store(terms, terms_pitch + row - top, (cosine * cosine - sine * sine) * (4 * (cos_y**2 - sin_y**2)))

        log_weight = np.float32(math.log2(sources.weights[k]))
        value = np.float32(sources.values[k])
        # The station recurs every 360°. If its ranges, rounded to whole vectors, could overlap, take the row once.
        whole_row = 2 * longitude_reach + (2 * SINGLE_LANES + 4) * columns.step >= 360
        centre = longitude - 360 * math.floor((longitude + longitude_reach - columns.start) / 360)
        while True:
            left, right = (0, columns.size) if whole_row else node_range(columns, centre, longitude_reach)
            stop = right if left < right else 0
            for column in range(left - left % SINGLE_LANES, stop, SINGLE_LANES):
                for at in (column, column + LANES):  # two vectors of float64 make one of float32
                    half_sine = load(half_longitudes, at) * cos_x - load(half_longitudes, pitch + at) * sin_x
                    store(terms, 2 * terms_pitch + at - column, half_sine * half_sine)
                column_terms = load(terms, 2 * terms_pitch)
                for row in range(bottom - top):
                    chord_squared = column_terms * terms[1, row] + terms[0, row]
                    squared = short_arc_squared(chord_squared) if short_reach else arc_squared(chord_squared)
                    _add(recent, 2 * (top + row) * pitch + column, single_exp2(squared * falloff + log_weight), value)
            centre += 360
            if whole_row or centre - longitude_reach > columns.start + columns.size * columns.step:
                break
        added += 1
        if added % _STATIONS_PER_FLUSH == 0:
            _flush(recent, sums)
    _flush(recent, sums)


def half_angles(axis: Axis, size: int) -> Array:
    """Return `[sine or cosine, node]` of half of each node's angle, with the axis extended to `size` nodes."""
    half = np.radians(axis.part(0, size).nodes()) / 2
    return np.array([np.sin(half), np.cos(half)])


def factor_scratch(size: int) -> Array:
    """Return float32 scratch space whose row 0 is for factors, and whose row 1 counts from 0."""
    scratch = aligned((2, size), np.float32)
    scratch[1] = np.arange(size)
    return scratch


def lattice_sums(sources: Sources, columns: Axis, rows: Axis, sigma: float, reach: float, spherical: bool) -> Array:
    """Return `sums[row, numerator or denominator, column]` over at least the stations within reach of each node.

    The columns are padded to whole vectors. On the sphere all lengths are in degrees.
    """
    pitch = round_up(columns.size, SINGLE_LANES)
    sums = aligned((rows.size, 2, pitch), zeroed=True)
    monitor = current_monitor()
    spread: Callable[..., None] = _spread_on_sphere if spherical else _spread_in_plane

    def sum_band(top: int, bottom: int) -> None:
        band = rows.part(top, bottom)
        padded_height = band.size + SINGLE_LANES
        recent = aligned((band.size, 2, pitch), np.float32, zeroed=True)
        if spherical:
            terms = aligned((3, padded_height), np.float32)
            scratch = [half_angles(columns, pitch), half_angles(band, padded_height), terms]
        else:
            scratch = [factor_scratch(pitch), factor_scratch(padded_height)]
        for start in range(0, len(sources.x), _STATIONS_PER_CALL):
            monitor(start / len(sources.x))
            batch = sources.take(slice(start, start + _STATIONS_PER_CALL))
            spread(recent, sums[top:bottom], columns, band, batch, sigma, reach, *scratch)

    footprint = 2 * reach / rows.step  # the rows that one station reaches
    if len(sources.x) * footprint**2 < _SMALL_JOB_TERMS and sums.size < _SMALL_JOB_SUMS:
        band_height = rows.size
    else:
        band_height = min(range_size(rows.size, per_thread=1), int(_MAX_FOOTPRINTS_PER_BAND * footprint))
    run_ranges(rows.size, band_height, sum_band)
    return sums
