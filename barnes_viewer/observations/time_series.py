"""The values that one position reported through time, for the plot of a station."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.quantities import quantity_named
from .schedule import Schedule, schedule_of
from .series import Series
from .temporal import fill_gaps
from .time_labels import TIME_DTYPE


class TimeSeries(NamedTuple):
    """A station's reports in order of time, and the values that fill its gaps."""

    times: Array
    values: Array
    filled_times: Array
    filled_values: Array


def _filled_values(
    seconds: Array, values: Array, schedule: Schedule, longest: float, is_direction: bool
) -> dict[np.datetime64, float]:
    """Return a value for each nominal time at which one station has no report, if the gap is short enough."""
    one_station = np.zeros(len(values), int)
    all_rows = np.ones(len(values), bool)
    filled = {}
    for time in schedule.times:
        offsets = (seconds - time.astype(np.int64)) / 60  # minutes
        if np.abs(offsets).min() <= schedule.window:
            continue
        _, estimates = fill_gaps(one_station, offsets, values, all_rows, longest, is_direction)
        if len(estimates):
            filled[time] = estimates[0]
    return filled


def time_series_at(series: Series, x: float, y: float, fill: float | None) -> TimeSeries:
    """Return the reports at exactly this position, filling gaps of up to `fill` minutes."""
    reports = series.reports
    at_position = (reports.x == x) & (reports.y == y)
    rows = np.flatnonzero(at_position & series.mask.kept & np.isfinite(series.seconds))
    rows = rows[np.argsort(series.seconds[rows])]
    seconds = series.seconds[rows]
    values = series.values[rows]
    filled = {}
    if fill and len(rows):
        filled = _filled_values(
            seconds, values, schedule_of(reports), fill, quantity_named(series.quantity).is_direction
        )
    return TimeSeries(
        times=seconds.astype(np.int64).astype(TIME_DTYPE),
        values=values,
        filled_times=np.array(list(filled), TIME_DTYPE),
        filled_values=np.array(list(filled.values())),
    )
