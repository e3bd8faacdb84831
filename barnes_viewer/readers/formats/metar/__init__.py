"""Raw METAR and SPECI reports (WMO's FM 15 and FM 16), singly or in bulletins."""

import functools
import re
from collections import Counter
from collections.abc import Iterator

from ....model.errors import InputError
from ...table import Table
from ..coded.bulletins import Line, are_table_rows, correction_number, head_of, report_lines, text_of
from ..coded.report import MALFORMED, NIL, Report
from ..coded.tabulate import tabulate
from ..format import Format, Source
from .airports import add_airport_positions
from .decoding import ELEMENTS, GroupReader, decode
from .groups import read_group

_FORECAST = "forecast (TAF)"
_EMPTY = "report without a readable value"
_OLD_AIRWAYS_CODE = "report in the old airways code (SA)"
_FORECAST_BULLETINS = ("FC", "FT")

_KEYWORDS = r"(?:(?:METAR|SPECI|TAF|COR|AMD|RTD) +){0,4}"
_STATION = r"[A-Z][A-Z0-9]{3}"
_OPENING = re.compile(
    rf"\W?(?P<keywords>{_KEYWORDS})(?P<station>{_STATION}) +(?P<mark>COR +)?"
    r"(?P<day>\d\d)(?P<hour>\d\d)(?P<minute>\d\d)(?:Z|\b)"
)
#: Also matches an opening that is garbled, so that its groups are not added to the report before it.
_NEW_REPORT = re.compile(
    rf"\W?(?:METAR|SPECI|TAF)\b|(?:COR +)?{_STATION} +(?:COR +)?(?:\S{{4,7}}Z|\d{{6}}\b|NIL\b)|\S+ \d{{6}}Z"
)
#: The space before a report that begins in the middle of a line.
_RUN_ON_REPORT = re.compile(r" (?=\S{4} \d{6}Z (?:AUTO|COR|\S+(?:KT|MPS|KMH))\b)")
_LONGEST_KEYWORDS = len("METAR METAR COR ")
#: A wind, a pair of temperatures, a pressure, NIL or RMK. An id and a time alone might begin a row of a table.
_TYPICAL_GROUP = re.compile(r"\d(?:KT|MPS|KMH)\b| M?\d\d/M?\d\d\b| [QA]\d{4}\b| NIL\b| RMK ")
#: The period of validity, which follows the time in a TAF.
_VALIDITY = re.compile(r"\d{4}/\d{4}")
_AIRWAYS_OPENING = re.compile(r"\w{3} (?:SA|SP|RS) \d{4} ")
#: Shorter text between reports is a message's number or a product's name.
_LEAST_WORDS = 3


def _recognises(source: Source) -> bool:
    head = head_of(source)
    if not _TYPICAL_GROUP.search(head.upper()):
        return False
    openings = [line.text for line in report_lines(head) if _OPENING.match(line.text)]
    return any(map(_TYPICAL_GROUP.search, openings)) and not are_table_rows(openings)


def _reports_in(lines: list[Line]) -> Iterator[tuple[Line, str]]:
    """Yield the report in these lines, or several if the "=" between them was lost."""
    text = " ".join(line.text for line in lines)
    start = 0
    for run_on in _RUN_ON_REPORT.finditer(text, _LONGEST_KEYWORDS):
        yield lines[0], text[start : run_on.start()]
        start = run_on.end()
    yield lines[0], text[start:]


def _joined_reports(text: str) -> Iterator[tuple[Line, str]]:
    """Yield the first line and the whole text of each report."""
    has_end_marks = "=" in text
    lines: list[Line] = []
    for line in report_lines(text):
        may_continue = has_end_marks or line.is_indented or line.kind
        begins_report = not may_continue or _NEW_REPORT.match(line.text)
        # TAF may stand on a line of its own, and still belongs to what follows.
        follows_taf = lines and lines[-1].text in ("TAF", "TAF AMD")
        if lines and (line.follows_end or (begins_report and not follows_taf)):
            yield from _reports_in(lines)
            lines = []
        lines.append(line)
    if lines:
        yield from _reports_in(lines)


def _fault_without_opening(text: str) -> str | None:
    """Return why text that names no station and time is left out, or None if it is no report at all."""
    words = text.split()
    if "NIL" in words:
        return NIL
    if _AIRWAYS_OPENING.match(text):
        return _OLD_AIRWAYS_CODE
    if len(words) >= _LEAST_WORDS:
        return MALFORMED
    return None


def _read_report(first_line: Line, text: str, read: GroupReader) -> Report | str | None:
    """Return the decoded report, or the reason to leave it out, or None if the text is no report."""
    if text.startswith("TAF ") or first_line.kind in _FORECAST_BULLETINS:
        return _FORECAST
    opening = _OPENING.match(text)
    if not opening:
        return _fault_without_opening(text)
    groups = text[opening.end() :].split()
    if groups and _VALIDITY.fullmatch(groups[0]):
        return _FORECAST
    values = decode(groups, read)
    if not values:
        return NIL if "NIL" in groups else _EMPTY
    marks = [*opening["keywords"].split(), (opening["mark"] or "").strip(), *groups[:2]]
    return Report(
        station=opening["station"],
        day=int(opening["day"]),
        hour=int(opening["hour"]),
        minute=int(opening["minute"]),
        values=values,
        correction=max(first_line.correction, *map(correction_number, marks)),
        stamp=first_line.stamp,
    )


def _read(source: Source) -> Table:
    read = functools.cache(read_group)  # a file has few distinct groups
    reports = []
    dropped: Counter[str] = Counter()
    for first_line, text in _joined_reports(text_of(source)):
        outcome = _read_report(first_line, text, read)
        if isinstance(outcome, Report):
            reports.append(outcome)
        elif outcome:
            dropped[outcome] += 1
    if dropped[_FORECAST] and not reports:
        raise InputError("It holds forecasts (TAF) and no observations; choose a file with METAR reports.")
    table = tabulate(reports, ELEMENTS, dropped, source.options)
    add_airport_positions(table, has_station_list=bool(source.options.stations))
    return table


METAR = Format("METAR", suffixes=(".metar", ".txt", ".wmo"), recognises=_recognises, read=_read)
