"""Text formats that describe their columns in their own way: GSLIB, MICAPS, and GEMPAK's tables of stations."""

import datetime
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...observations.time_parsing import CENTURY_PIVOT
from ..infer.notation import looks_numeric
from ..table import Table
from .text_layout import Layout
from .text_lines import BLANKS, is_ignorable

#: The number of variables, which the size of a grid may follow.
_GSLIB_COUNT = re.compile(r"\s*(\d{1,3})(\s+[-+.\d]+)*\s*")
_GSLIB_COORDINATE = re.compile(r"([xy])(loc|location|pos|position|coordinate)", re.IGNORECASE)

_MICAPS_SIGNATURE = re.compile(r"\s*diamond\s+3\b", re.IGNORECASE)
_MICAPS_NAMES = ["station", "longitude", "latitude", "elevation [m]"]
#: The words for the year, the month, the day, the hour and the level.
_MICAPS_TIME_AND_LEVEL_WORDS = 5

_GEMPAK_ROW = re.compile(
    r"(?P<id>.{8}) (?P<number>[ \d-]{5}\d) (?P<name>.{32}) (?P<state>..) (?P<country>..)"
    r" +(?P<latitude>-?\d{1,4}) +(?P<longitude>-?\d{1,5}) +(?P<elevation>-?\d{1,5})(?: .*)?"
)
_GEMPAK_NAMES = ["id", "number", "name", "state", "country", "latitude", "longitude", "elevation [m]"]
#: Tables that are kept by hand have a few lines out of place.
_LEAST_GEMPAK_FRACTION = 0.8


class Dialect(NamedTuple):
    """A text that was recognised as one of these formats."""

    #: The text, rewritten if need be, with every line in its place.
    data: bytes
    layout: Layout
    #: Adds what else the format says to the table that was read.
    complete: Callable[[Table], None]


def find_dialect(data: bytes, lines: list[str]) -> Dialect | None:
    """Return how to read the text, if its first lines show one of the formats."""
    return _gslib(data, lines) or _micaps(data, lines) or _gempak(data, lines)


def _layout(separator: str, names: list[str], units: list[str], skipped: int) -> Layout:
    return Layout(separator, names, units, len(names), skipped, decimal_marks=".", regularity=1)


def _gslib(data: bytes, lines: list[str]) -> Dialect | None:
    """Recognise GSLIB and GeoEAS: a title, the number of variables, a line for each one's name, and then the rows."""
    count_line = _GSLIB_COUNT.fullmatch(lines[1]) if len(lines) > 1 else None
    if not count_line:
        return None
    count = int(count_line[1])
    skipped = 2 + count
    # GeoEAS puts the unit behind the name.
    descriptions = [re.split(r"\s{2,}|\t", line.strip()) for line in lines[2:skipped]]
    written = [description[0] for description in descriptions]
    first_row = next((line.split() for line in lines[skipped:] if line.strip()), [])
    has_names = all(name and not looks_numeric(name.split()[0]) for name in written)
    if count < 2 or not has_names or len(first_row) != count or not all(map(looks_numeric, first_row)):
        return None
    units = [description[1] if len(description) == 2 else "" for description in descriptions]
    # As a word of its own, the X of Xlocation is known for a planar coordinate.
    names = [f"{name[0]} {name[1:]}" if _GSLIB_COORDINATE.fullmatch(name) else name for name in written]

    def complete(table: Table) -> None:
        table.aliases |= dict(zip(written, names, strict=True))

    return Dialect(data, _layout(BLANKS, names, units, skipped), complete)


def _micaps(data: bytes, lines: list[str]) -> Dialect | None:
    """Recognise the values at stations that MICAPS calls diamond 3."""
    if not _MICAPS_SIGNATURE.match(lines[0]):
        return None
    line_numbers = [number for number in range(1, len(lines)) for _ in lines[number].split()]
    words = " ".join(lines[1:]).split()
    try:
        year, month, day, hour = map(int, words[:4])
        if year < 100:
            year += 2000 if year < CENTURY_PIVOT else 1900
        time = np.datetime64(datetime.datetime(year, month, day, hour), "s")
        at = _MICAPS_TIME_AND_LEVEL_WORDS
        at += 1 + int(words[at])  # the contours, after their number
        at += 2  # the smoothing, and the contour in bold
        at += 1 + 2 * int(words[at])  # the corners of the clipping area, after their number
        value_count, station_count = map(int, words[at : at + 2])
        skipped = line_numbers[at + 1] + 1
    except (ValueError, IndexError, OverflowError):
        return None
    if not 0 < value_count < len(words):
        return None
    names = [*_MICAPS_NAMES, "value", *(f"value {number}" for number in range(2, value_count + 1))]

    def complete(table: Table) -> None:
        table.columns["time"] = np.full(len(table), time)
        table.notes.append("A MICAPS file states no time zone, so its time is shown as it is written.")
        absent = station_count - len(table) - table.dropped.total()
        if absent > 0:
            table.dropped["announced but absent"] = absent

    return Dialect(data, _layout(BLANKS, names, [], skipped), complete)


def _gempak(data: bytes, lines: list[str]) -> Dialect | None:
    """Recognise GEMPAK's table of stations, which has fixed columns and positions in hundredths of a degree."""
    rows = [line for line in lines if not is_ignorable(line)]
    fitting = [row for row in rows if _GEMPAK_ROW.fullmatch(row)]
    if not fitting or len(fitting) < _LEAST_GEMPAK_FRACTION * len(rows):
        return None
    tabbed = "\n".join(map(_gempak_line_with_tabs, data.decode("utf-8", "replace").split("\n")))

    def complete(table: Table) -> None:
        table.notes.append("The positions were read in hundredths of a degree, as GEMPAK writes them.")

    return Dialect(tabbed.encode(), _layout("\t", _GEMPAK_NAMES, [], skipped=0), complete)


def _gempak_line_with_tabs(line: str) -> str:
    row = _GEMPAK_ROW.fullmatch(line)
    if not row or is_ignorable(line):
        return line
    cells = {name: cell.strip() for name, cell in row.groupdict().items()}
    for name in ("latitude", "longitude"):
        # -9999 means missing. As a longitude it is also a place in America, so only the latitude tells.
        cells[name] = "" if row["latitude"] == "-9999" else f"{int(cells[name]) / 100:.2f}"
    return "\t".join(cells.values())
