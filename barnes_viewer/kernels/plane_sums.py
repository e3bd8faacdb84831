"""Gaussian sums on evenly spaced nodes in the plane, where a weight is a product of two factors."""

import math

import numpy as np

from .inputs import Axis, Sources
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide_rows
from .simd import LANES, Array, aligned, lane_numbers, load, store, where
from .threads import current_monitor, range_size, round_up, run_ranges
from .vector_math import exp

_BAND_NODES = 32_768  # both sums of a band stay in the second-level cache
_TERMS_PER_CALL = 30_000_000  # some 20 ms, after which the monitor is asked again


@inlined
def node_range(axis: Axis, centre: float, reach: float) -> tuple[int, int]:
    """Return the first node within reach and the one past the last, erring on the wide side."""
    per_step = 1 / axis.step
    # Truncation then rounds up, and keeps a node that round-off has put a millionth of a step too far away.
    low = (centre - reach - axis.start) * per_step + 0.999999
    high = (centre + reach - axis.start) * per_step + 1.000001
    return int(min(max(low, 0.0), axis.size)), int(min(max(high, 0.0), axis.size))


@inlined
def _fill_factors(factors: Array, axis: Axis, first: int, stop: int, centre: float, sigma: float, reach: float) -> None:
    """Fill row 0 of `factors` with the Gaussian along one axis, and row 1 with the squared offset from its centre."""
    for node in range(first, stop, LANES):
        offset = (lane_numbers() + node) * axis.step + axis.start - centre
        squared = offset * offset
        store(factors, node, where(squared <= reach * reach, exp(squared * (-0.5 / (sigma * sigma))), 0.0))
        store(factors, factors.shape[1] + node, squared)


@kernel
def _spread(
    sums: Array,
    columns: Axis,
    rows: Axis,
    sources: Sources,
    sigma: float,
    reach: float,
    round_reach: bool,
    along_x: Array,
    along_y: Array,
) -> None:
    """Add each station to `sums[row, numerator or denominator, column]`.

    A station reaches a disc if `round_reach` is set, and otherwise a square. `along_x` and `along_y` are scratch space.
    """
    pitch = sums.shape[2]
    for k in range(len(sources.x)):
        top, bottom = node_range(rows, sources.y[k], reach)
        if top >= bottom:
            continue
        left, right = node_range(columns, sources.x[k], reach)
        if left >= right:
            continue
        left -= left % LANES
        _fill_factors(along_x, columns, left, right, sources.x[k], sigma, reach)
        _fill_factors(along_y, rows, top, bottom, sources.y[k], sigma, reach)
        for row in range(top, bottom):
            weight = along_y[0, row] * sources.weights[k]
            weighted_value = weight * sources.values[k]
            max_x_squared = reach * reach - along_y[1, row]
            for column in range(left, right, LANES):
                factor = load(along_x, column)
                if round_reach:
                    factor = where(load(along_x, pitch + column) <= max_x_squared, factor, 0.0)
                at = 2 * row * pitch + column
                store(sums, at, load(sums, at) + factor * weighted_value)
                store(sums, at + pitch, load(sums, at + pitch) + factor * weight)


def gaussian_means(
    sources: Sources,
    columns: Axis,
    rows: Axis,
    sigma: float,
    reach: float,
    round_reach: bool,
    normalisation: Normalisation,
    result: Array,
) -> None:
    """Fill `result[row, column]` with the weighted mean, summed directly, a band of rows at a time.

    The stations sorted by y are the spatial index: a band visits only those that reach it.
    """
    if math.isfinite(reach):
        sources = sources.take(np.argsort(sources.y))
    output = Output.of(result)
    monitor = current_monitor()

    def sum_band(top: int, bottom: int) -> None:
        band = rows.part(top, bottom)
        first, stop = 0, len(sources.y)
        if math.isfinite(reach):
            first, stop = np.searchsorted(sources.y, [band.start - reach - rows.step, band.end + reach + rows.step])
        pitch = round_up(columns.size, LANES)
        sums = aligned((band.size, 2, pitch), zeroed=True)
        along_x = aligned((2, pitch))
        along_y = aligned((2, band.size + LANES))
        terms_per_station = math.prod(min(axis.size, 2 * reach / axis.step) + LANES for axis in (columns, band))
        batch_size = max(1, int(_TERMS_PER_CALL / terms_per_station))
        for start in range(first, stop, batch_size):
            monitor(top / rows.size)
            batch = sources.take(slice(start, min(start + batch_size, stop)))
            _spread(sums, columns, band, batch, sigma, reach, round_reach, along_x, along_y)
        divide_rows(sums, columns.size, normalisation, output, top * columns.size)

    rows_in_cache = max(LANES, _BAND_NODES // columns.size)
    run_ranges(rows.size, min(rows_in_cache, range_size(rows.size, per_thread=1)), sum_band)
