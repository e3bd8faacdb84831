"""Raw SYNOP reports of land stations (WMO's FM 12, AAXX) and of ships (FM 13, BBXX)."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....model.crs import LONLAT
from ....model.errors import InputError
from ...table import Table
from ..coded.bulletins import Line, are_table_rows, head_of, report_lines, text_of
from ..coded.report import MALFORMED, NIL, Report
from ..coded.tabulate import tabulate
from ..format import Format, Source
from .decoding import DRY, ELEMENTS, RAIN_COLUMNS, decode, ship_position

_LAND = "AAXX"
_SHIP = "BBXX"
_MOBILE = "OOXX"
_MOBILE_STATION = "report of a mobile station (OOXX)"
_SIGNATURE = re.compile(r"AAXX(?: +\d{4}[\d/]\b|$)|BBXX(?: +\w+ +\d{4}[\d/] +99\d{3}\b|$)")
#: YYGGi: the day, the hour and the unit of the wind.
_TIME = re.compile(r"(?P<day>\d\d)(?P<hour>\d\d)(?P<wind_unit>[\d/])")
_STATION_NUMBER = re.compile(r"\d{5}")
#: Shorter text between reports is a message's number or a product's name.
_LEAST_GROUPS = 3
_MAIN_HOURS = (0, 6, 12, 18)
_LIST_ADVICE = "give a list with each station's WMO number, longitude and latitude with --stations."


class _Coded(NamedTuple):
    """A report that is still to be decoded."""

    first_line: Line
    #: The last of AAXX, BBXX and OOXX before the report; empty if its bulletin has none.
    code: str
    #: The group that follows AAXX.
    time_group: str
    groups: list[str]


def _recognises(source: Source) -> bool:
    head = head_of(source).upper()
    if _LAND not in head and _SHIP not in head:
        return False
    openings = [line.text for line in report_lines(head) if _SIGNATURE.match(line.text)]
    return bool(openings) and not are_table_rows(openings)


def _coded_reports(text: str) -> Iterator[_Coded]:
    """Yield each report's groups. In a file without "=", a line that is not indented begins a report."""
    has_end_marks = "=" in text
    code = ""
    time_group = ""
    bulletin = 0
    report = None
    for line in report_lines(text):
        groups = line.text.split()
        has_code = groups[0] in (_LAND, _SHIP, _MOBILE)
        begins_report = has_code or line.follows_end or not (has_end_marks or line.is_indented)
        if report and begins_report:
            yield report
            report = None
        if line.bulletin != bulletin:
            # A bulletin whose AAXX is garbled must not get the time of the one before.
            bulletin = line.bulletin
            code = ""
        if has_code:
            code = groups.pop(0)
            time_group = ""
        if code == _LAND and not time_group and groups:
            time_group = groups.pop(0)
        if report:
            report.groups.extend(groups)
        elif groups:
            report = _Coded(line, code, time_group, groups)
    if report:
        yield report


def _read_report(coded: _Coded) -> Report | str | None:
    """Return the decoded report, or the reason to leave it out, or None if the text is no report."""
    if "NIL" in coded.groups[:_LEAST_GROUPS]:
        return NIL
    if len(coded.groups) == 1:
        return None
    if coded.code == _MOBILE:
        return _MOBILE_STATION
    if len(coded.groups) < _LEAST_GROUPS:
        return MALFORMED
    station, *groups = coded.groups
    if coded.code == _SHIP:
        time = _TIME.fullmatch(groups[0])
        position = ship_position(" ".join(groups[1:3]))
        groups = groups[3:]
    elif coded.code == _LAND and _STATION_NUMBER.fullmatch(station):
        time = _TIME.fullmatch(coded.time_group)
        position = {}
        if groups[0] == station:  # some centres send the number twice
            groups = groups[1:]
    else:
        return MALFORMED
    if time is None or position is None:
        return MALFORMED
    values = decode(groups, time["wind_unit"])
    if values is None:
        return MALFORMED
    if not values:
        return NIL
    return Report(
        station=station,
        day=int(time["day"]),
        hour=int(time["hour"]),
        minute=0,
        values=values | position,
        correction=coded.first_line.correction,
        stamp=coded.first_line.stamp,
    )


def _fill_in_dry_stations(reports: list[Report]) -> None:
    """Give 0 mm to the stations that say only that no rain fell, or a map of rain would have no dry places.

    They name no period. It is 6 hours at the main hours, and the one that their WMO block mostly reports at that time.
    """
    periods: defaultdict[tuple[str, int, int], Counter[str]] = defaultdict(Counter)
    for report in reports:
        periods[report.station[:2], report.day, report.hour].update(
            name for name in RAIN_COLUMNS.values() if name in report.values
        )
    for report in reports:
        if DRY not in report.values:
            continue
        for name, _ in periods[report.station[:2], report.day, report.hour].most_common(1):
            report.values.setdefault(name, 0.0)
        if report.hour in _MAIN_HOURS:
            report.values.setdefault("precipitation_6h", 0.0)


def _mark_positions(table: Table, has_station_list: bool) -> None:
    """Mark the ships' positions, and ask for a list if there are land stations."""
    if "latitude" not in table.columns:
        if not has_station_list:
            raise InputError(f"SYNOP reports have no positions; {_LIST_ADVICE}")
        return
    table.roles.update(x="longitude", y="latitude")
    table.crs = LONLAT
    if np.isnan(table.columns["latitude"]).any() and not has_station_list:
        table.warnings.append(f"Only the ships' reports have positions; to map the land stations, {_LIST_ADVICE}")


def _read(source: Source) -> Table:
    reports = []
    dropped: Counter[str] = Counter()
    for coded in _coded_reports(text_of(source)):
        outcome = _read_report(coded)
        if isinstance(outcome, Report):
            reports.append(outcome)
        elif outcome:
            dropped[outcome] += 1
    _fill_in_dry_stations(reports)
    table = tabulate(reports, ELEMENTS, dropped, source.options)
    _mark_positions(table, has_station_list=bool(source.options.stations))
    return table


SYNOP = Format("SYNOP", suffixes=(".synop", ".txt", ".wmo"), recognises=_recognises, read=_read)
