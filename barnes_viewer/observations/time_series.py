"""What one position reported through time."""

from typing import NamedTuple

import numpy as np

from ..model.errors import Array
from .schedule import schedule_of
from .series import Series
from .temporal import bridge_gaps


class TimeSeries(NamedTuple):
    times: Array
    values: Array
    filled_times: Array
    filled_values: Array


def time_series_at(series: Series, x: float, y: float, fill: float | None) -> TimeSeries:
    reports, schedule = series.reports, schedule_of(series.reports)
    rows = np.flatnonzero(series.mask.kept & (reports.x == x) & (reports.y == y) & np.isfinite(series.seconds))
    rows = rows[np.argsort(series.seconds[rows])]
    filled: dict[np.datetime64, float] = {}
    for time in schedule.times if fill and len(rows) else ():
        offsets = (series.seconds[rows] - time.astype(np.int64)) / 60
        if fill and np.abs(offsets).min() > schedule.window:
            _, values = bridge_gaps(
                np.zeros(len(rows), int), offsets, series.values[rows], np.ones(len(rows), bool), fill
            )
            if len(values):
                filled[time] = values[0]
    times = series.seconds[rows].astype(np.int64).astype("datetime64[s]")
    return TimeSeries(
        times, series.values[rows], np.array(list(filled), "datetime64[s]"), np.array(list(filled.values()))
    )
