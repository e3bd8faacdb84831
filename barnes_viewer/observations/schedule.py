"""The nominal times of a set of reports, and each station's report for one of them."""

import weakref
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.errors import Array
from .reports import Reports

_HOUR = 3600
_USUAL_INTERVALS = np.array([1, 3, 6, 12, 24]) * _HOUR


class Schedule(NamedTuple):
    #: Ascending; empty if the reports have no times.
    times: Array
    #: How far from a nominal time a report still belongs to it, in minutes.
    window: float
    #: With those at which too few stations report to be worth a place on a slider.
    all_times: Array


_known: weakref.WeakKeyDictionary[Reports, Schedule] = weakref.WeakKeyDictionary()


def minutes(count: float) -> np.timedelta64:
    return np.timedelta64(round(min(count, 1e9) * 60), "s")


def _schedule(seconds: Array, window: float) -> Schedule:
    times = seconds.astype("datetime64[s]")
    return Schedule(times, window, all_times=times)


def _find_schedule(reports: Reports) -> Schedule:
    if reports.times is None or np.isnat(reports.times).all():
        return _schedule(np.array([], np.int64), 0.0)
    timed = ~np.isnat(reports.times)
    seconds = reports.times[timed].astype(np.int64)
    distinct = np.sort(pd.unique(seconds))
    if len(distinct) == 1:
        return _schedule(distinct, 30.0)
    stations = reports.station_numbers[timed]
    order = np.lexsort((seconds, stations))
    gaps = np.diff(seconds[order])
    repeats = (np.diff(stations[order]) == 0) & (gaps > 0)
    repeating = len(pd.unique(stations[order][1:][repeats])) >= 0.3 * len(pd.unique(stations))
    spacing = float(np.diff(distinct).min())
    typical = float(np.median(gaps[repeats])) if repeating else _HOUR
    snapshot = not repeating and len(distinct) > 2 and distinct[-1] - distinct[0] <= 3 * _HOUR  # each station's latest
    if spacing >= min(typical / 2, _HOUR) and not snapshot:  # everybody reports by the clock
        return _schedule(distinct, spacing / 120)
    interval = int(_USUAL_INTERVALS[np.abs(np.log(_USUAL_INTERVALS / typical)).argmin()])
    slots, counts = np.unique((seconds + interval // 2) // interval * interval, return_counts=True)
    if snapshot:
        return _schedule(slots[[counts.argmax()]], 90.0)
    times = slots.astype("datetime64[s]")
    return Schedule(times[counts >= 0.1 * counts.max()], interval / 120, all_times=times)


def schedule_of(reports: Reports) -> Schedule:
    if reports not in _known:
        _known[reports] = _find_schedule(reports)
    return _known[reports]


def nearest_time_indices(nominal: Array, times: Array) -> Array:
    """Return, for each time, the index of the nearest nominal one; the later of two as near."""
    return np.searchsorted(nominal[:-1] + np.diff(nominal) // 2, times, side="right")


def fullest_time(reports: Reports, usable: Array) -> np.datetime64:
    """The latest of the nominal times at which nearly the most stations report."""
    schedule = schedule_of(reports)
    if len(schedule.times) == 1 or reports.times is None:
        return np.datetime64(schedule.times[0], "s")
    rows = usable & ~np.isnat(reports.times)
    slots = np.searchsorted(schedule.times[:-1] + np.diff(schedule.times) // 2, reports.times[rows])
    near = np.abs(reports.times[rows] - schedule.times[slots]) <= minutes(schedule.window)
    pairs = pd.unique(reports.station_numbers[rows][near] * len(schedule.times) + slots[near])
    counts = np.bincount(pairs % len(schedule.times), minlength=len(schedule.times))
    return np.datetime64(schedule.times[np.flatnonzero(counts >= 0.95 * counts.max())[-1]], "s")


def nearest_reports(stations: Array, offsets: Array, usable: Array, window: float) -> Array:
    """Of the usable rows, each station's nearest in time within the window; the later one of two as near."""
    within = usable & (np.abs(offsets) <= window)
    rows = np.flatnonzero(within)
    if len(rows) and offsets[rows].min() < offsets[rows].max():
        distance = np.abs(offsets[rows]) - 1e-3 * (offsets[rows] > 0)
        least = np.full(stations.max() + 1, np.inf)
        np.minimum.at(least, stations[rows], distance)
        within[rows] = distance == least[stations[rows]]
    return within
