"""Working within each station's series: its nearest report, interpolation across a gap, and a mean in time.

`station` holds each row's station number, `offsets` each row's time minus the wanted time, and `usable` a mask of
the rows that count. All spans have the unit of the offsets.
"""

import numpy as np

from ..model.arrays import Array
from ..model.directions import between, mean_directions

#: Reports farther away than so many σ in time are left out. Their weight would be below 4e-6.
_CUTOFF_SIGMAS = 5.0
#: Makes the later of two equally near reports the nearer. In minutes, it is well below a time's resolution of 1 s.
_TIE_BREAK = 1e-3
_NO_ROW = -1


def nearest_reports(station: Array, offsets: Array, usable: Array, window: float) -> Array:
    """Return a mask of each station's nearest reports within the time window. Of two as near, the later counts."""
    chosen = usable & (np.abs(offsets) <= window)
    rows = np.flatnonzero(chosen)
    if len(rows) and offsets[rows].min() < offsets[rows].max():
        distance = np.abs(offsets[rows])
        distance[offsets[rows] > 0] -= _TIE_BREAK
        least_distance = np.full(station.max() + 1, np.inf)
        np.minimum.at(least_distance, station[rows], distance)
        chosen[rows] = distance == least_distance[station[rows]]
    return chosen


def _nearest_rows(station: Array, distance: Array, usable: Array) -> Array:
    """Return, for each station number, its usable row at the least distance, or `_NO_ROW`."""
    rows = np.flatnonzero(usable)
    farthest_first = rows[np.argsort(-distance[rows], kind="stable")]
    nearest = np.full(int(station.max()) + 1, _NO_ROW)
    nearest[station[farthest_first]] = farthest_first  # of a station's rows, the one written last stays
    return nearest


def fill_gaps(
    station: Array, offsets: Array, values: Array, usable: Array, longest: float, is_direction: bool = False
) -> tuple[Array, Array]:
    """Interpolate linearly between each station's reports before and after, if they are at most `longest` apart.

    The first and the last value of a series are held for as long. Returns a row for every station that gets a
    value, and the values.
    """
    distance = np.abs(offsets)
    before = _nearest_rows(station, distance, usable & (offsets < 0))
    after = _nearest_rows(station, distance, usable & (offsets > 0))
    # At either end of a series, the one report stands for both sides.
    before = np.where(before == _NO_ROW, after, before)
    after = np.where(after == _NO_ROW, before, after)

    gap = np.where(before == after, distance[before], distance[before] + distance[after])
    fillable = (before != _NO_ROW) & (gap <= longest)
    before = before[fillable]
    after = after[fillable]
    fraction = distance[before] / gap[fillable]
    return before, between(values[before], values[after], fraction, is_direction)


def mean_in_time(
    station: Array,
    offsets: Array,
    values: Array,
    weights: Array,
    usable: Array,
    sigma: float,
    is_direction: bool = False,
) -> tuple[Array, Array, Array]:
    """Return a row for every station with reports in reach, its Gaussian mean in time, and the sum of its weights.

    Analysed on a map with those weights, the means give a slice of three-dimensional Barnes.
    """
    distance = np.abs(offsets)
    in_reach = usable & (distance <= _CUTOFF_SIGMAS * sigma) & (weights > 0)
    rows = np.flatnonzero(in_reach)
    row_weights = weights[rows] * np.exp(-0.5 * (offsets[rows] / sigma) ** 2)
    nearest = _nearest_rows(station, distance, in_reach)
    has_reports = nearest != _NO_ROW

    def sum_per_station(terms: Array) -> Array:
        return np.bincount(station[rows], terms, minlength=len(nearest))[has_reports]

    weight_sums = sum_per_station(row_weights)
    if is_direction:
        directions = mean_directions(station[rows], values[rows], row_weights, len(nearest))
        return nearest[has_reports], directions[has_reports], weight_sums

    # Averaging the departures from the nearest report keeps a constant series exactly constant.
    departures = values[rows] - values[nearest[station[rows]]]
    means = values[nearest[has_reports]] + sum_per_station(row_weights * departures) / weight_sums
    return nearest[has_reports], means, weight_sums
