"""Finding the month of reports that give only their day."""

import calendar
import datetime
import functools
import itertools
import os
from collections import Counter
from typing import NamedTuple

from ....model.read_options import ReadOptions
from .report import Report

_LONGEST_MONTH = 31  # days
#: A day with less than this fraction of the busiest day's reports may be a typing error, and decides nothing.
_STRAY_FRACTION = 0.05
#: So many days without a report can only lie outside the file's period.
_CLEAR_GAP = 20
#: Reports are sent some minutes before their nominal time, and clocks are not exact.
_CLOCK_TOLERANCE = datetime.timedelta(hours=1)


class Dates(NamedTuple):
    """The date of each report, or None if its month has no such day."""

    dates: list[datetime.date | None]
    notes: list[str]
    warnings: list[str]
    assumed_month: str | None = None


class _Period(NamedTuple):
    """The days of the month on which a file begins and ends. If `first` is the greater, the month turns."""

    first: int
    last: int

    def months_after_end(self, day: int) -> int:
        """Return -1, 0 or 1: the month in which this day is nearest to the period, counted from its last."""
        days_after = (day - self.last) % _LONGEST_MONTH
        days_before = (self.first - day) % _LONGEST_MONTH
        is_inside = (day - self.first) % _LONGEST_MONTH <= (self.last - self.first) % _LONGEST_MONTH
        if is_inside or days_before < days_after:
            return -1 if day > self.last else 0
        return 1 if day < self.last else 0


def _month_number(year: int, month: int) -> int:
    """Return the number of months since the year 0, with which months can be added."""
    return 12 * year + month - 1


def _month_text(month_number: int) -> str:
    year, months = divmod(month_number, 12)
    return f"{year:04}-{months + 1:02}"


def _date(month_number: int, day: int) -> datetime.date | None:
    year, months = divmod(month_number, 12)
    if not datetime.MINYEAR <= year <= datetime.MAXYEAR or day > calendar.monthrange(year, months + 1)[1]:
        return None
    return datetime.date(year, months + 1, day)


def _nearest_date(stamp: datetime.date, day: int) -> datetime.date | None:
    month = _month_number(stamp.year, stamp.month)
    return _date(month + _Period(stamp.day, stamp.day).months_after_end(day), day)


def _period(days: list[int]) -> _Period:
    """Return the period that these days cover. They are in the file's order."""
    distinct = sorted(set(days))
    for earlier, later in itertools.pairwise(distinct):
        if later - earlier >= _CLEAR_GAP:
            return _Period(first=later, last=earlier)
    if distinct[-1] - distinct[0] > _LONGEST_MONTH - _CLEAR_GAP:
        # The days are spread over the month, so only their order can show where it turns.
        runs = [day for day, _ in itertools.groupby(days)]
        if runs in (distinct, distinct[::-1]):
            return _Period(distinct[0], distinct[-1])
        for ordered in (runs, runs[::-1]):
            turn = distinct.index(ordered[0])
            if ordered == distinct[turn:] + distinct[:turn]:
                return _Period(ordered[0], ordered[-1])
    return _Period(distinct[0], distinct[-1])


def _day_written(paths: tuple[str, ...]) -> datetime.date:
    """Return the day on which the newest of the files was written. No report in them can be later.

    Unlike today's date, it gives the same month whenever the files are read again.
    """
    now = datetime.datetime.now(datetime.UTC)
    try:
        written = datetime.datetime.fromtimestamp(max(map(os.path.getmtime, paths)), datetime.UTC)
    except (OSError, ValueError, OverflowError):
        written = now
    return (min(written, now) + _CLOCK_TOLERANCE).date()


def _latest_month(period: _Period, days: set[int], today: datetime.date) -> int:
    """Return the latest month in which the period can end without a day that is in the future or does not exist."""
    month = _month_number(today.year, today.month)
    if period.last > today.day:
        month -= 1
    while not all(_date(month + period.months_after_end(day), day) for day in days):
        month -= 1
    return month


def _dates_from_stamps(reports: list[Report], first_stamp: datetime.date, given_month: str | None) -> Dates:
    nearest_date = functools.cache(_nearest_date)
    dates = [nearest_date(report.stamp or first_stamp, report.day) for report in reports]
    months = {date.isoformat()[:7] for date in set(dates) if date}
    warnings = []
    if given_month and given_month not in months:
        warnings.append(f"The file has dates of its own, which were used instead of {given_month}; leave out --month.")
    return Dates(dates, ["The month of the reports was taken from the file's own dates."], warnings)


def dates_of(reports: list[Report], options: ReadOptions) -> Dates:
    """Give each report its date: from the file's own dates, or else from `options.month`, or else by assumption."""
    first_stamp = next((report.stamp for report in reports if report.stamp), None)
    if first_stamp:
        return _dates_from_stamps(reports, first_stamp, options.month)

    counts = Counter(report.day for report in reports)
    least_count = _STRAY_FRACTION * max(counts.values())
    usual_days = [report.day for report in reports if counts[report.day] >= least_count]
    period = _period(usual_days)
    notes = []
    assumed_month = None
    if options.month:
        month = _month_number(*map(int, options.month.split("-")))
    else:
        month = _latest_month(period, set(usual_days), _day_written(options.paths))
        assumed_month = _month_text(month)
        notes.append(f"The reports give no month, so {assumed_month} was assumed; set it with --month.")
    if period.first > period.last:
        notes.append(
            f"The month turns within the reports: from day {period.first} on, they are of {_month_text(month - 1)}."
        )
    date_of_day = {day: _date(month + period.months_after_end(day), day) for day in counts}
    return Dates([date_of_day[report.day] for report in reports], notes, warnings=[], assumed_month=assumed_month)
