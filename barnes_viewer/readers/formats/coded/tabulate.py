"""Making a table of decoded reports, with one row for each station and time."""

import datetime
from collections import Counter
from collections.abc import Mapping

import numpy as np

from ....model.arrays import Array
from ....model.errors import InputError
from ....model.read_options import ReadOptions
from ...table import Table, check_size
from .months import dates_of
from .report import CORRECTED, IMPOSSIBLE_TIME, REPEATED, Element, Report

#: Copies of a report seldom disagree. If this fraction of the reports do, they are of different months.
_MANY_CONFLICTS = 0.2


def _replaces(report: Report, earlier: Report) -> bool:
    """Tell whether a report is better than one of the same station and time that came earlier in the file."""
    if report.correction != earlier.correction:
        return report.correction > earlier.correction
    if report.correction > 0:
        return True
    # Some centres pass a report on without its remarks or its later sections.
    return len(report.values) >= len(earlier.values)


def _conflicts(report: Report, other: Report) -> bool:
    """Tell whether two originals differ in temperature by more than rounding explains."""
    first = report.values.get("temperature")
    second = other.values.get("temperature")
    if report.correction or other.correction or first is None or second is None:
        return False
    return abs(float(first) - float(second)) >= 1


def _best_reports(
    reports: list[Report], dates: list[datetime.date | None], table: Table
) -> list[tuple[datetime.datetime, Report]]:
    """Return one report for each station and time, and count the others in the table."""
    best: dict[tuple[datetime.datetime, str, object, object], Report] = {}
    conflicts = 0
    for report, date in zip(reports, dates, strict=True):
        if date is None:
            table.dropped[IMPOSSIBLE_TIME] += 1
            continue
        time = datetime.datetime(date.year, date.month, date.day, report.hour, report.minute)
        # Many ships share the call sign SHIP, so the position belongs to the key.
        key = (time, report.station, report.values.get("latitude"), report.values.get("longitude"))
        earlier = best.setdefault(key, report)
        if earlier is report:
            continue
        table.dropped[REPEATED if report.correction == earlier.correction else CORRECTED] += 1
        if _conflicts(report, earlier):
            conflicts += 1
        if _replaces(report, earlier):
            best[key] = report
    if conflicts > _MANY_CONFLICTS * len(best):
        table.warnings.append(
            f"Reports of the same station, day and time disagree ({conflicts:,} of them), and only one was kept; "
            "if the file covers several months, split it and read each part with its --month."
        )
    return [(key[0], report) for key, report in best.items()]


def _column(reports: list[Report], name: str) -> Array | None:
    """Return the reports' values of one element, or None if no report has it."""
    first = next((report.values[name] for report in reports if name in report.values), None)
    if first is None:
        return None
    if isinstance(first, str):
        return np.array([report.values.get(name, "") for report in reports], object)
    return np.array([report.values.get(name, np.nan) for report in reports], float)


def tabulate(
    reports: list[Report], elements: Mapping[str, Element], dropped: Counter[str], options: ReadOptions
) -> Table:
    """Return the table of the reports, with the columns "station", "time" and those elements that occur."""
    check_size(len(reports), len(elements))
    possible = [report for report in reports if report.has_possible_time()]
    dropped = dropped + Counter({IMPOSSIBLE_TIME: len(reports) - len(possible)})
    if not possible:
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in dropped.items()) or "it has only headings"
        raise InputError(f"It has no usable observation ({reasons}); choose a file with whole METAR or SYNOP reports.")
    dates = dates_of(possible, options)
    table = Table({}, roles={"id": "station", "time": "time"}, dropped=dropped, notes=dates.notes)
    table.warnings += dates.warnings
    table.assumed_month = dates.assumed_month
    rows = _best_reports(possible, dates.dates, table)
    if not rows:
        raise InputError(f"The reports are of day {possible[0].day}, which their month lacks; give another --month.")

    kept = [report for _, report in rows]
    table.columns["station"] = np.array([report.station for report in kept], object)
    table.columns["time"] = np.array([time for time, _ in rows], "datetime64[s]")
    for name, element in elements.items():
        column = _column(kept, name)
        if column is None:
            continue
        table.columns[name] = column
        if element.unit:
            table.units[name] = element.unit
        if element.meaning:
            table.meanings[name] = element.meaning
    return table
