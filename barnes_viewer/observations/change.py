"""Each station's change over a span of time, and the spans that a set of reports can give."""

import dataclasses

import numpy as np

from ..model.errors import Array, InputError
from .schedule import minutes
from .series import Series
from .time_labels import span_label, time_label

_DAY = 86_400
_MOST_SPANS = 24
_MOST_TIMES_COMPARED = 200


def _tolerance(seconds: Array) -> float:
    """Return by how many seconds a span may miss: reports come a little late, and months differ in length."""
    spacing = float(np.diff(seconds).min())
    return 3 * _DAY if spacing >= 28 * _DAY else min(spacing / 10, 600)


def has_earlier_time(times: Array, span: float) -> Array:
    """Return, for each nominal time, whether another lies `span` minutes before it."""
    if len(times) < 2:
        return np.zeros(len(times), bool)
    seconds = times.astype(np.int64)
    wanted = seconds - minutes(span).astype(np.int64)
    tolerance = _tolerance(seconds)
    earlier = np.searchsorted(seconds, wanted - tolerance)
    return (earlier < np.arange(len(times))) & (seconds[earlier] <= wanted + tolerance)


def fitting_spans(times: Array) -> list[float]:
    """Return the shortest spans, in minutes, that lie between two nominal times."""
    seconds = times[:_MOST_TIMES_COMPARED].astype(np.int64)
    gaps = (seconds[:, None] - seconds).ravel()
    return (np.unique(gaps[gaps > 0])[:_MOST_SPANS] / 60).tolist()


def check_span(times: Array, moment: np.datetime64, span: float) -> None:
    """Refuse a span that does not lead from the moment's nominal time to an earlier one."""
    latest_first = np.abs(times - moment)[::-1]  # of two times as near, the later counts
    now = len(times) - 1 - int(latest_first.argmin())
    fits = has_earlier_time(times, span)
    if fits[now]:
        return
    if fits.any():
        raise InputError(
            f"No report lies {span_label(span)} before {time_label(times[now])}; "
            f"choose another time, such as {time_label(times[fits][0])}."
        )
    if len(times) < 2:
        raise InputError("It has only one time, and so no change; leave out --change, or open several files together.")
    spans = ", ".join(span_label(each) for each in fitting_spans(times)[:6])
    raise InputError(f"No two of its times lie {span_label(span)} apart; spans that fit are {spans}.")


def change_since(now: Series, before: Series, span: float, estimated: bool) -> Series:
    """Subtract the value that each station had `span` minutes earlier.

    With `estimated`, values may be filled in or averaged in time, and so need not belong to their row's own time.
    """
    stations = now.reports.station_numbers
    rows = before.mask.kept
    counts = np.bincount(stations[rows], minlength=stations.max() + 1)

    def earlier(column: Array) -> Array:
        """Return, for every row, the mean over its station's earlier rows."""
        return (np.bincount(stations[rows], column[rows], len(counts)) / np.maximum(counts, 1))[stations]

    change = now.values - earlier(before.values)
    elapsed = (now.seconds - earlier(before.seconds)) / 60
    same_report = (elapsed == 0) & (change == 0)
    misses_span = np.abs(elapsed - span) >= span / 2
    unpaired = same_report if estimated else misses_span
    mask = now.mask.without((counts[stations] == 0) | unpaired, "no report at the earlier time")
    if not mask.kept.any():
        raise InputError("No station reports at both times; choose another span for the change.")
    return dataclasses.replace(now, values=change, mask=mask)
