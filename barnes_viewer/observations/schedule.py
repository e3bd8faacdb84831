"""Finding the nominal times of a set of reports: the times for which a map can be drawn.

Reports at 11:53 and at 12:04 both belong to the nominal time 12:00.
"""

import weakref
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.distinct import unique
from .reports import Reports
from .time_labels import TIME_DTYPE

_HOUR = 3600  # seconds
_USUAL_INTERVALS = np.array([1, 3, 6, 12, 24]) * _HOUR
#: The time window, in minutes, of a file with only one time.
_SINGLE_TIME_WINDOW = 30.0
#: A snapshot holds the latest report of each station. It covers at most this many seconds, and gives one map.
_LONGEST_SNAPSHOT = 3 * _HOUR
#: A file holds time series if at least this fraction of its stations report more than once.
_LEAST_REPEATING = 0.3
#: A nominal time is offered if it has this fraction of the reports of the fullest one.
_WORTH_OFFERING = 0.1
#: A nominal time can be the default if it has this fraction of the stations of the fullest one.
_NEARLY_FULL = 0.95
#: About 1,900 years, in minutes. Longer spans are cut to this, so that they cannot overflow.
_LONGEST_SPAN = 1e9


class Schedule(NamedTuple):
    """The nominal times of a set of reports."""

    #: The times to offer, ascending. Empty if the reports have no times.
    times: Array
    #: The default time window: how many minutes from a nominal time a report still belongs to it.
    window: float
    #: These include the times at which too few stations report to be worth offering.
    all_times: Array


_schedules: weakref.WeakKeyDictionary[Reports, Schedule] = weakref.WeakKeyDictionary()


def schedule_of(reports: Reports) -> Schedule:
    """Return the schedule of the reports, which is worked out only once."""
    if reports not in _schedules:
        _schedules[reports] = _find_schedule(reports)
    return _schedules[reports]


def as_timedelta(minutes: float) -> np.timedelta64:
    """Return a span of minutes in whole seconds."""
    return np.timedelta64(round(min(minutes, _LONGEST_SPAN) * 60), "s")


def _half_in_minutes(seconds: float) -> float:
    return seconds / 60 / 2


def _offering_all(seconds: Array, window: float) -> Schedule:
    times = seconds.astype(TIME_DTYPE)
    return Schedule(times, window, all_times=times)


def _reporting_interval(stations: Array, seconds: Array) -> float | None:
    """Return the typical seconds between a station's reports, or None if few stations report more than once."""
    order = np.lexsort((seconds, stations))
    stations = stations[order]
    gaps = np.diff(seconds[order])
    is_repeat = (np.diff(stations) == 0) & (gaps > 0)
    repeating_stations = unique(stations[1:][is_repeat])
    if len(repeating_stations) < _LEAST_REPEATING * len(unique(stations)):
        return None
    return float(np.median(gaps[is_repeat]))


def _find_schedule(reports: Reports) -> Schedule:
    if reports.times is None or np.isnat(reports.times).all():
        return _offering_all(np.array([], np.int64), window=0.0)
    has_time = ~np.isnat(reports.times)
    seconds = reports.times[has_time].astype(np.int64)
    distinct = np.sort(unique(seconds))
    if len(distinct) == 1:
        return _offering_all(distinct, _SINGLE_TIME_WINDOW)

    interval = _reporting_interval(reports.station_numbers[has_time], seconds)
    is_snapshot = interval is None and len(distinct) > 2 and distinct[-1] - distinct[0] <= _LONGEST_SNAPSHOT
    if interval is None:
        interval = _HOUR
    least_gap = float(np.diff(distinct).min())
    all_report_together = least_gap >= min(interval / 2, _HOUR)
    if all_report_together and not is_snapshot:
        return _offering_all(distinct, _half_in_minutes(least_gap))

    # The reports are scattered in time, so round them to the nearest usual interval.
    usual = int(_USUAL_INTERVALS[np.abs(np.log(_USUAL_INTERVALS / interval)).argmin()])
    nominal, counts = np.unique((seconds + usual // 2) // usual * usual, return_counts=True)
    if is_snapshot:
        return _offering_all(nominal[[counts.argmax()]], _half_in_minutes(_LONGEST_SNAPSHOT))
    times = nominal.astype(TIME_DTYPE)
    offered = times[counts >= _WORTH_OFFERING * counts.max()]
    return Schedule(offered, _half_in_minutes(usual), all_times=times)


def _midpoints(times: Array) -> Array:
    return times[:-1] + np.diff(times) // 2


def nearest_time_indices(nominal: Array, times: Array) -> Array:
    """Return, for each time, the index of the nearest nominal time. Of two as near, the later counts."""
    return np.searchsorted(_midpoints(nominal), times, side="right")


def default_time(reports: Reports, usable: Array) -> np.datetime64:
    """Return the latest of the nominal times at which nearly the most stations have a usable report.

    A project that names no time relies on this rule, and so does `--change`, which needs an earlier time.
    """
    schedule = schedule_of(reports)
    time_count = len(schedule.times)
    if time_count == 1 or reports.times is None:
        return np.datetime64(schedule.times[0], "s")
    rows = usable & ~np.isnat(reports.times)
    times = reports.times[rows]
    indices = np.searchsorted(_midpoints(schedule.times), times)
    in_window = np.abs(times - schedule.times[indices]) <= as_timedelta(schedule.window)

    # One number for each pair of station and nominal time, so that a station counts once at each.
    pairs = unique(reports.station_numbers[rows][in_window] * time_count + indices[in_window])
    station_counts = np.bincount(pairs % time_count, minlength=time_count)
    well_reported = schedule.times[station_counts >= _NEARLY_FULL * station_counts.max()]
    return np.datetime64(well_reported[-1], "s")
