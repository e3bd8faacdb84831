"""Positions that stand above the table: in a small list of stations, as in KNMI's comments, or for one station."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...model.distinct import factorize, unique
from ...model.errors import InputError
from ...observations.reports import id_texts
from ..infer.names import HEIGHT, IDENTIFIER, LATITUDE, LONGITUDE, TIME, Vocabulary
from ..infer.notation import looks_numeric
from ..infer.position_columns import has_positions
from ..infer.wide_names import YEAR, id_key
from ..table import Table
from .text_layout import find_layout
from .text_lines import is_ignorable, without_comment_marks

#: A longer line is prose.
_LONGEST_LINE = 300
_MARK_BETWEEN_CELLS = re.compile(r"[,;|]")
#: As in `Latitude: 47.5 N`, `station_lat = 47.5` or `Elevation (m), 408`.
_STATEMENT = re.compile(
    r"""
    (?: ^ | [,;:|\t] | \ \  | (?<=[\dNSEWm])\ ) [\s"]*
    (?: (?:station|site) [ _] )?
    (?P<name> [^\W\d_]+ (?:\ ?[\[(] [^\])]* [\])])? ) \.?
    [\s":=,;]+
    (?P<cell> [-+]?\d+ (?:[.,]\d+)? (?: [°'"′″: ]+ \d+(?:\.\d+)? )* [°'′″]? (?:\ ?(?:[NSEW]|m|ft)\b)? )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_STATION_STATEMENT = re.compile(r"(?P<name>[^:=]+?)\s*[:=]\s*(?P<cell>[^,;\t]+)")


class StationBlock(NamedTuple):
    """A list of stations above the table."""

    #: The numbers of its lines, counted from 0.
    lines: range
    #: By the name of each column for a position or an elevation, its cell for each station's key.
    columns: dict[str, dict[str, str]]
    #: False for a single station that is given without an id.
    has_ids: bool

    def blanked_in(self, data: bytes) -> bytes:
        """Return the text with the block's lines emptied, so that its header cannot be taken for the table's."""
        lines = data.split(b"\n", self.lines.stop)
        return b"\n".join(b"" if number in self.lines else line for number, line in enumerate(lines))


def find_station_block(lines: list[str], separator: str | None) -> StationBlock | None:
    """Return the list of stations in or right after the leading comments, if a table with its own header follows."""
    for number, line in enumerate(lines):
        block = _block_from(lines, number)
        if block and _has_later_header(lines, block, separator):
            return block
        if not is_ignorable(line):
            break
    return None


def _cells(line: str, mark: str | None) -> list[str]:
    text = without_comment_marks(line[:_LONGEST_LINE])
    if mark is None:
        text = re.sub(r"\s+(?=[\[(])", "", text)  # "ALT (m)" is one name
    return [cell.strip() for cell in text.split(mark)]


def _block_from(lines: list[str], first: int) -> StationBlock | None:
    """Return the list whose header is the line `first`, or None if that is no such header."""
    found_mark = _MARK_BETWEEN_CELLS.search(lines[first], endpos=_LONGEST_LINE)
    mark = found_mark[0] if found_mark else None
    names = _cells(lines[first], mark)
    id_name = IDENTIFIER.best_match(names)
    latitude = LATITUDE.best_match(names)
    longitude = LONGITUDE.best_match(names)
    if not latitude or not longitude:
        return None
    columns: dict[str, dict[str, str]] = {name: {} for name in (longitude, latitude, HEIGHT.best_match(names)) if name}
    name_column = next((index for index, name in enumerate(names) if name.lower().endswith("name")), len(names))
    stop = first + 1
    while stop < len(lines) and is_ignorable(lines[stop]) == is_ignorable(lines[first]):
        cells = _cells(lines[stop], mark)
        surplus = len(cells) - len(names)
        if surplus > 0:  # the further words of a name
            name_words = slice(name_column, name_column + surplus + 1)
            cells[name_words] = [" ".join(cells[name_words])]
        row = dict(zip(names, cells, strict=False))
        if not all(looks_numeric(row.get(name, "")) for name in (latitude, longitude)):
            break
        station = row.get(id_name or "", str(stop))
        for name, column in columns.items():
            column[id_key(station.rstrip(":"))] = row.get(name, "")
        stop += 1
    if not columns[latitude] or (not id_name and len(columns[latitude]) > 1):
        return None
    return StationBlock(range(first, stop), columns, has_ids=id_name is not None)


def _has_later_header(lines: list[str], block: StationBlock, separator: str | None) -> bool:
    """Tell a list of stations from the table itself, whose first rows may be commented out."""
    later_lines = lines[block.lines.stop :]
    is_comment = is_ignorable(lines[block.lines.start])
    if not any(later_lines) or not (is_comment or is_ignorable(later_lines[0])):
        return False
    try:
        layout = find_layout(later_lines, separator)
    except InputError:
        return False
    if is_comment:
        return bool(layout.names)
    return _names_time(layout.names) and not any(map(LATITUDE.matches, layout.names))


def _names_time(names: Iterable[str]) -> bool:
    return any(TIME.matches(name) or YEAR.matches(name) for name in names)


def add_listed_positions(table: Table, block: StationBlock) -> None:
    """Give each row the position and the elevation that the block lists for its id."""
    id_column = IDENTIFIER.best_match(table.columns)
    if has_positions(table):
        return
    if id_column and block.has_ids:
        codes, ids = factorize(id_texts(table.columns[id_column]))
        keys = [id_key(text) for text in ids]
    else:
        keys = list(next(iter(block.columns.values())))
        codes = np.zeros(len(table), int)
        if len(keys) > 1 or not _is_series_of_one_station(table):
            return
    for name, cells_by_key in block.columns.items():
        cells = np.array([cells_by_key.get(key, "") for key in keys], object)
        table.columns.setdefault(name, cells[codes])
    _mark_elevation(table, list(block.columns))
    table.notes.append("The positions are those that are listed above the table.")


def add_stated_position(table: Table, preamble: list[str]) -> None:
    """Give every row of one station's series the position and the elevation that the lines above it state."""
    lines = [without_comment_marks(line).strip() for line in preamble if len(line) < _LONGEST_LINE]
    statements = [(found["name"], found["cell"]) for line in lines for found in _STATEMENT.finditer(line)]
    longitude = _only_statement(statements, LONGITUDE)
    latitude = _only_statement(statements, LATITUDE)
    if not longitude or not latitude or has_positions(table) or not _is_series_of_one_station(table):
        return
    stated = longitude | latitude | _only_statement(statements, HEIGHT)
    if not IDENTIFIER.best_match(table.columns):
        named = [(found["name"], found["cell"]) for found in map(_STATION_STATEMENT.match, lines) if found]
        ids = [cell.strip() for name, cell in named if IDENTIFIER.matches_exactly(name)]
        if ids:
            stated["station"] = ids[0]
    for name, cell in stated.items():
        table.columns.setdefault(name, np.full(len(table), cell, object))
    _mark_elevation(table, list(stated))
    table.notes.append("The position is the one that is stated above the table.")


def _only_statement(statements: list[tuple[str, str]], vocabulary: Vocabulary) -> dict[str, str]:
    """Return the one statement with such a name. Several that differ, like the bounds of an area, count as none."""
    matching = {(name, cell.strip()) for name, cell in statements if vocabulary.matches_exactly(name)}
    return dict(matching) if len(matching) == 1 else {}


def _is_series_of_one_station(table: Table) -> bool:
    id_column = IDENTIFIER.best_match(table.columns)
    if id_column and len(unique(table.columns[id_column])) > 1:
        return False
    return _names_time(table.columns)


def _mark_elevation(table: Table, added: list[str]) -> None:
    elevation = HEIGHT.best_match(added)
    if elevation:
        table.roles["elevation"] = elevation
