"""Each station's change over a span of time, and the spans that a set of reports can give."""

import dataclasses

import numpy as np

from ..model.arrays import Array
from ..model.directions import mean_directions, shortest_turn
from ..model.errors import InputError
from ..model.quantities import change_of, quantity_named
from .schedule import as_timedelta
from .series import Series
from .time_labels import span_label, time_label

_DAY = 86_400  # seconds
_SHORTEST_MONTH = 28 * _DAY
#: Months have 28 to 31 days.
_MONTHLY_TOLERANCE = 3 * _DAY
#: How many seconds late a report may be, unless a tenth of the reporting interval is less.
_LATENESS_TOLERANCE = 600
_MOST_SPANS_OFFERED = 24
_MOST_SPANS_IN_MESSAGE = 6
#: Every pair of times is compared, so only the first ones are taken.
_MOST_TIMES_COMPARED = 200


def _tolerance(seconds: Array) -> float:
    """Return by how many seconds a span may miss: reports come a little late, and months differ in length."""
    interval = float(np.diff(seconds).min())
    if interval >= _SHORTEST_MONTH:
        return _MONTHLY_TOLERANCE
    return min(interval / 10, _LATENESS_TOLERANCE)


def has_earlier_time(times: Array, span: float) -> Array:
    """Return, for each nominal time, whether another lies `span` minutes before it."""
    if len(times) < 2:
        return np.zeros(len(times), bool)
    seconds = times.astype(np.int64)
    wanted = seconds - as_timedelta(span).astype(np.int64)
    tolerance = _tolerance(seconds)
    candidate = np.searchsorted(seconds, wanted - tolerance)
    is_earlier = candidate < np.arange(len(times))
    return is_earlier & (seconds[candidate] <= wanted + tolerance)


def fitting_spans(times: Array) -> list[float]:
    """Return the shortest spans, in minutes, that lie between two nominal times."""
    seconds = times[:_MOST_TIMES_COMPARED].astype(np.int64)
    differences = np.subtract.outer(seconds, seconds)
    shortest = np.unique(differences[differences > 0])[:_MOST_SPANS_OFFERED]
    return (shortest / 60).tolist()


def check_span(times: Array, time: np.datetime64, span: float) -> None:
    """Refuse a span, in minutes, that does not lead from the nominal time nearest `time` to an earlier one."""
    distances = np.abs(times - time)
    now = np.flatnonzero(distances == distances.min())[-1]  # of two times as near, the later counts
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
    spans = ", ".join(map(span_label, fitting_spans(times)[:_MOST_SPANS_IN_MESSAGE]))
    raise InputError(f"No two of its times lie {span_label(span)} apart; spans that fit are {spans}.")


def change_since(now: Series, before: Series, span: float, estimated: bool) -> Series:
    """Subtract the value that each station had `span` minutes earlier.

    With `estimated`, values may be filled in or averaged in time, and so need not belong to their row's own time.
    """
    stations = now.reports.station_numbers
    earlier_rows = before.mask.kept
    earlier_counts = np.bincount(stations[earlier_rows], minlength=stations.max() + 1)

    def earlier_mean(column: Array) -> Array:
        """Return, for every row, the mean over its station's earlier rows."""
        sums = np.bincount(stations[earlier_rows], column[earlier_rows], minlength=len(earlier_counts))
        means = sums / np.maximum(earlier_counts, 1)
        return means[stations]

    if quantity_named(now.quantity).is_direction:
        earlier = mean_directions(stations[earlier_rows], before.values[earlier_rows], group_count=len(earlier_counts))
        change = shortest_turn(now.values - earlier[stations])
    else:
        change = now.values - earlier_mean(before.values)
    elapsed = (now.seconds - earlier_mean(before.seconds)) / 60  # minutes
    is_same_report = (elapsed == 0) & (change == 0)
    misses_span = np.abs(elapsed - span) >= span / 2
    badly_paired = is_same_report if estimated else misses_span
    mask = now.mask.without((earlier_counts[stations] == 0) | badly_paired, "no report at the earlier time")
    if not mask.kept.any():
        raise InputError("No station reports at both times; choose another span for the change.")
    return dataclasses.replace(now, values=change, mask=mask, quantity=change_of(now.quantity))
