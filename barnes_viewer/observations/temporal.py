"""Within each station's series: bridging a gap, and weighting by distance in time.

`offsets` are the reports' times less the wanted one. Each function returns one row of every station
that has an answer, and the answers.
"""

import numpy as np

from ..model.errors import Array

#: Reports farther than so many σ in time are left out.
REACH = 5.0


def _least_of_each(station: Array, key: Array, rows: Array, count: int) -> Array:
    """For each station number the row with the least key; -1 if it has none."""
    chosen, rows = np.full(count, -1), rows[np.argsort(-key[rows], kind="stable")]
    chosen[station[rows]] = rows
    return chosen


def bridge_gaps(station: Array, offsets: Array, values: Array, usable: Array, longest: float) -> tuple[Array, Array]:
    """Linear between the reports before and after, if at most `longest` apart. A series' ends are held as long."""
    count, distance = int(station.max()) + 1, np.abs(offsets)
    before, after = (
        _least_of_each(station, distance, np.flatnonzero(usable & side), count) for side in (offsets < 0, offsets > 0)
    )
    before, after = np.where(before < 0, after, before), np.where(after < 0, before, after)
    span = np.where(before == after, distance[before], distance[before] + distance[after])
    short = (before >= 0) & (span <= longest)
    before, after = before[short], after[short]
    return before, values[before] + distance[before] / span[short] * (values[after] - values[before])


def mean_in_time(
    station: Array, offsets: Array, values: Array, weights: Array, usable: Array, sigma: float
) -> tuple[Array, Array, Array]:
    """Each station's Gaussian mean and the sum of its weights. Analysed on a map, they give a slice of 3-D Barnes."""
    rows = np.flatnonzero(usable & (np.abs(offsets) <= REACH * sigma) & (weights > 0))
    shares = weights[rows] * np.exp(-0.5 * (offsets[rows] / sigma) ** 2)
    nearest = _least_of_each(station, np.abs(offsets), rows, int(station.max()) + 1)
    present = nearest >= 0
    totals = np.bincount(station[rows], shares, len(nearest))[present]
    departures = np.bincount(station[rows], shares * (values[rows] - values[nearest[station[rows]]]), len(nearest))[
        present
    ]
    return nearest[present], values[nearest[present]] + departures / totals, totals
