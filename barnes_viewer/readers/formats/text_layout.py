"""Judging from its first lines how a text table is laid out: its separator, its header and its row of units.

The weights and fractions here are tuned: each trades tolerance of untidy files against a wrong guess.
"""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from ...model.errors import InputError
from ...model.units import known_symbol
from ...observations.sampling import thinned
from ..infer.missing import is_missing
from ..infer.names import (
    EASTING,
    IDENTIFIER,
    LATITUDE,
    LONGITUDE,
    NORTHING,
    TIME,
    Vocabulary,
    names_coordinate,
    names_id_or_time,
)
from ..infer.notation import evident_decimal_marks, looks_numeric
from ..infer.wide_names import YEAR, dated_names

#: As a separator, a space stands for any run of spaces and tabs.
BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|", BLANKS)
COMMENT_MARKS = ("#", "%", "//", "!")
#: How much of a file's start is judged.
SAMPLE_BYTES = 1 << 18
_SAMPLE_LINES = 300
# A wide table's lines are so long that the sample must grow to hold a few of them, though not without bound.
_LEAST_SAMPLE_LINES = 6
_MOST_SAMPLE_BYTES = 1 << 23
_LINES_JUDGED_FOR_SEPARATOR = 60
_MOST_TITLE_LINES = 10
_ROWS_JUDGED_FOR_DECIMAL_MARKS = 100
#: A longer cell is prose, and neither a name nor a sign of a wrong separator.
_LONGEST_NAME = 80
_LONGEST_DATA_CELL = 200
#: A separator's score is multiplied by this if it gives a header that names the position.
_HEADER_BONUS = 3
#: Blanks split nearly any table somehow, so their score is multiplied by this.
_BLANKS_PENALTY = 0.8
#: A row of data has a number, or a mark for missing, in at least this fraction of the columns of numbers.
_LEAST_FITTING = 0.6

_RULER = re.compile(r"(?=.*[-=_*]{3})[\s|+:;,=_*-]*+")
_LEADING_COMMENT_MARKS = re.compile(r"^\s*(?:#|%|//|!)+ ?")
#: A row that begins with #N/A or /// is no comment.
_LEADING_MISSING_MARK = re.compile(r"(#(N/?[AVD]|DIV/0!|[A-Z]+!)|/{2,})([,;|\t]|\s+[-\d])")
_DATE_OR_TIME = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*|\d\d?:\d\d.*")
_DECIMAL_NUMBER = re.compile(r"-?\d+[.,]\d+")
_NUMBER_PAIR = re.compile(r"[-+]?\d++(?:\.\d++)?[,;\s]++[-+]?\d++(?:\.\d++)?")
#: As in "Latitude: 47.5", which states a position and names no column.
_STATED_NUMBER = re.compile(r"[:=]\s*[-+]?\d+[.,°]")
_SEPARATOR_INSIDE_CELL = re.compile(r"[;\t|]|\d, |,$|,.*,|\d\s+[-\d]+$")
#: The first line that Excel writes and obeys.
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?', re.IGNORECASE)
_NO_BREAK_SPACE = "\u00a0"


@dataclass(frozen=True)
class Layout:
    """How a text table is laid out."""

    separator: str
    #: The names of the columns. Empty if the table has no header.
    names: list[str]
    #: Their units. Empty if the table has no row of units.
    units: list[str]
    #: The usual number of cells in a row.
    width: int
    #: The number of lines before the data.
    skipped: int
    decimal_marks: str
    #: The fraction of the sampled rows that have the usual number of cells.
    regularity: float
    #: The number of the header's line, counted from 0. None if no one line is the header.
    header_line: int | None = None
    #: Another line that may be the header, or the first row of data if the header may be only a title.
    rival_line: int | None = None
    #: Where the table starts if `header_line` is wrong: at a later header, or else at the first row of data.
    other_start: int = 0


class _HeaderMerit(NamedTuple):
    """What speaks for a line as the header. Merits compare field by field, so the weightiest comes first."""

    is_possible: bool
    names_positions: bool
    fits_width: bool
    names_a_role: bool
    looks_like_names: bool
    fits_exactly: bool


def first_lines(data: bytes) -> list[str]:
    """Return the lines from which the layout is judged: any leading comments, and a sample of what follows."""
    size = SAMPLE_BYTES
    while size < min(len(data), _MOST_SAMPLE_BYTES) and data.count(b"\n", 0, size) < _LEAST_SAMPLE_LINES:
        size *= 2
    lines = data[:size].decode("utf-8", "replace").split("\n")
    if len(data) > size and len(lines) > 1:
        lines.pop()  # it is cut short
    first_content = next((number for number, line in enumerate(lines) if not is_ignorable(line)), 0)
    return lines[: first_content + _SAMPLE_LINES]


def is_ignorable(line: str) -> bool:
    """Tell whether a line is blank, a comment, or a ruler such as `-----`."""
    text = line.strip()
    is_comment = text.startswith(COMMENT_MARKS) and not _LEADING_MISSING_MARK.match(text)
    return not text or is_comment or bool(_RULER.fullmatch(text))


def without_comment_marks(line: str) -> str:
    """Return a line without the marks that make it a comment."""
    return _LEADING_COMMENT_MARKS.sub("", line)


def find_layout(lines: list[str], separator: str | None = None, has_preamble: bool = True) -> Layout:
    """Work out the layout from a table's first lines, with the given separator or the likeliest one.

    Without a preamble, the first line that is no comment is the header, unless it is a row of data.
    """
    separator, width = _choose_separator(lines, separator)
    rows = {number: _split(line, separator) for number, line in enumerate(lines) if not is_ignorable(line)}
    skipped = _first_data_line(rows, width)
    merits = {
        number: _header_merit(line, separator, width, next_cells=rows.get(number + 1, []))
        for number, line in enumerate(lines[:skipped])
    }
    header = _best_header(merits)
    rival = _rival_of_header(header, merits, rows, width) if has_preamble else None
    if not has_preamble:
        first_content = next(number for number, cells in rows.items() if any(cells))
        if first_content < skipped:
            header = first_content
    later_merits = {number: merit for number, merit in merits.items() if header is None or number > header}
    other_start = _best_header(later_merits) or skipped
    names: list[str] = []
    units: list[str] = []
    if header is not None:
        names = _header_cells(lines[header], separator, width)
        units, lines_below_header = _read_below_header(lines[header + 1 :], separator, width, len(names))
        skipped = header + 1 + lines_below_header

    data_rows = [cells for number, cells in rows.items() if number >= skipped and any(cells)]
    regular_rows = [cells for cells in data_rows if len(cells) == width]
    first_cells = [cell for cells in data_rows[:_ROWS_JUDGED_FOR_DECIMAL_MARKS] for cell in cells]
    return Layout(
        separator,
        names,
        units,
        width,
        skipped,
        decimal_marks=evident_decimal_marks(first_cells),
        regularity=len(regular_rows) / max(len(data_rows), 1),
        header_line=header,
        rival_line=rival,
        other_start=other_start,
    )


def _split(line: str, separator: str) -> list[str]:
    """Return a line's cells, minding quotes. A line that cannot be split has none."""
    if separator == BLANKS:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _count_numbers(cells: list[str]) -> int:
    return len([cell for cell in cells if len(cell) < _LONGEST_DATA_CELL and looks_numeric(cell)])


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """Return the usual number of cells in rows with numbers, and a score for how well such rows read as a table."""
    scores: dict[int, float] = defaultdict(float)
    for cells in rows:
        number_count = _count_numbers(cells)
        if len(cells) < 2 or number_count == 0:
            continue
        filled = [cell for cell in cells if not is_missing(cell)]
        # Splitting at the wrong mark may give more numbers, but leaves the right mark inside cells.
        unsplit = [cell for cell in cells if len(cell) < _LONGEST_DATA_CELL and _SEPARATOR_INSIDE_CELL.search(cell)]
        scores[len(cells)] += (1 + number_count / len(filled)) / (1 + len(unsplit))
    if not scores:
        return 0, 0.0
    width = max(scores, key=lambda width: scores[width])
    return width, scores[width]


def _has_header_with_positions(lines: list[str], separator: str, width: int) -> bool:
    rows = (_split(line, separator) for line in lines[:_LINES_JUDGED_FOR_SEPARATOR])
    return any(len(cells) >= width - 1 and _names_positions(cells) for cells in rows)


def _choose_separator(lines: list[str], forced: str | None) -> tuple[str, int]:
    """Return the separator under which the lines read best as a table, and the usual number of cells."""
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0].strip(" "))
    if declared and declared[1] in _SEPARATORS:
        forced = declared[1]
    candidates = (forced,) if forced else _SEPARATORS
    sample = thinned([line for line in lines if not is_ignorable(line)], _LINES_JUDGED_FOR_SEPARATOR)
    widths = {}
    scores = {}
    for separator in candidates:
        width, score = _usual_width([_split(line, separator) for line in sample])
        if _has_header_with_positions(lines, separator, width):
            score *= _HEADER_BONUS
        if separator == BLANKS:
            score *= _BLANKS_PENALTY
        widths[separator] = width
        scores[separator] = score
    best = max(candidates, key=lambda separator: scores[separator])
    if widths[best] == 0:
        raise InputError("It holds no table with numbers; give a row for each station, with its position and value.")
    return best, widths[best]


def _header_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a line as a header, which may be a comment and may use another separator than the data."""
    text = without_comment_marks(line)
    if separator == BLANKS:
        without_commas = re.sub(r",(?=\s)", "", text)
        with_units_attached = re.sub(r"\s+(?=[\[(])", _NO_BREAK_SPACE, without_commas)  # "temp [K]" is one name
        cells = _split(with_units_attached, BLANKS)
    else:
        cells = _split(text, separator)
    if len(cells) != width and (separator == BLANKS or len(cells) == 1):
        alternatives = [_split(text, other) for other in _SEPARATORS]
        alternatives.append(re.split(r"\s{2,}", text.strip()))
        cells = next((alternative for alternative in alternatives if len(alternative) == width), cells)
    return [cell.replace(_NO_BREAK_SPACE, " ") for cell in cells]


def _names_pair(cells: list[str], first: Vocabulary, second: Vocabulary) -> bool:
    """Tell whether both vocabularies are matched, and not just by one and the same cell."""
    names = {index: cell for index, cell in enumerate(cells) if len(cell) < _LONGEST_NAME}
    matching_first = {index for index, name in names.items() if first.matches(name)}
    matching_second = {index for index, name in names.items() if second.matches(name)}
    return bool(matching_first and matching_second) and len(matching_first | matching_second) > 1


def _names_positions(cells: list[str]) -> bool:
    """Tell whether the cells hold the names of both coordinates."""
    words = [cell for cell in cells if not cell.lstrip("-")[:1].isdecimal() and not _STATED_NUMBER.search(cell)]
    if len(words) < 2:
        return False
    if any(map(_DECIMAL_NUMBER.fullmatch, cells)):  # a row of data, with N and E in cells of their own
        return False
    return _names_pair(cells, LATITUDE, LONGITUDE) or _names_pair(cells, EASTING, NORTHING)


def _without_brackets(cells: list[str]) -> list[str]:
    return [cell.strip("[]() ") for cell in cells]


def _is_row_of_units(cells: list[str]) -> bool:
    bare = _without_brackets(cells)
    has_numbers = any(looks_numeric(cell) and cell != "1" for cell in bare)  # 1 is the unit of a ratio
    has_position = any(map(_NUMBER_PAIR.fullmatch, bare))
    if has_numbers or has_position or _names_positions(cells):
        return False
    has_brackets = any(cell.startswith(("[", "(")) and cell.endswith(("]", ")")) for cell in cells)
    has_known_unit = any(known_symbol(cell) and cell not in ("M", "MM") for cell in bare)  # those two mean missing
    return has_brackets or has_known_unit


def _is_padded_title(cells: list[str], number_column_count: int) -> bool:
    """Tell whether a row is a title that a spreadsheet has padded with empty cells to the width of the table."""
    filled = [cell for cell in cells if cell]
    is_mostly_empty = len(filled) <= len(cells) / 2
    table_is_mostly_numbers = number_column_count >= len(cells) / 2
    return is_mostly_empty and table_is_mostly_numbers and not all(map(looks_numeric, filled))


def starts_like_header(cells: list[str]) -> bool:
    """Tell whether a row begins with a word such as "date" or "station", so that numbers after it are names too."""
    if not cells or any(map(_DECIMAL_NUMBER.fullmatch, cells)):
        return False
    return any(vocabulary.matches_exactly(cells[0]) for vocabulary in (IDENTIFIER, TIME, YEAR))


def _starts_with_id(cells: list[str], next_cells: list[str]) -> bool:
    """Tell whether a row's first word is an id such as STA, because it is written like the one below it."""
    if not next_cells or len(cells[0]) != len(next_cells[0]) or not (cells[0] + next_cells[0]).isupper():
        return False
    if names_coordinate(next_cells[0]):  # STN above LAT
        return False
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < _LONGEST_NAME]
    return numbers != sorted(numbers)  # years and days in a header ascend


def _heads_dates(cells: list[str], next_cells: list[str]) -> bool:
    """Tell whether a row is a header because it has a word, or nothing, above a column of dates."""
    if len(cells) < 2 or not all(cells[1:]) or any(map(_DECIMAL_NUMBER.fullmatch, cells)):
        return False
    if any(map(str.isdecimal, cells[0])) or names_coordinate(cells[0]) or _is_row_of_units(cells):
        return False
    return len(next_cells) == len(cells) and bool(_DATE_OR_TIME.fullmatch(next_cells[0]))


def _titles_above_clear_header(rows: dict[int, list[str]]) -> list[int]:
    """Return the lines above an early header that names the positions. Whole numbers in a title make it no row."""
    titles: list[int] = []
    for number, cells in list(rows.items())[:_MOST_TITLE_LINES]:
        if any(map(_DECIMAL_NUMBER.fullmatch, cells)):
            break
        if _names_positions(cells) and not _count_numbers(cells):
            return titles
        titles.append(number)
    return []


def _first_data_line(rows: dict[int, list[str]], width: int) -> int:
    """Return the number of the first line that has numbers where most of the rows have them."""
    full_rows = {number: cells for number, cells in rows.items() if len(cells) == width and _count_numbers(cells)}
    number_columns = [
        column
        for column in range(width)
        if _count_numbers([cells[column] for cells in full_rows.values()]) >= len(full_rows) / 2
    ]
    title_lines = _titles_above_clear_header(rows)
    for number, cells in full_rows.items():
        next_cells = rows.get(number + 1, [])
        has_numbers_as_names = starts_like_header(cells) and not _starts_with_id(cells, next_cells)
        if number in title_lines or has_numbers_as_names or _heads_dates(cells, next_cells):
            continue
        fitting = [column for column in number_columns if looks_numeric(cells[column]) or is_missing(cells[column])]
        is_like_data = len(fitting) >= _LEAST_FITTING * len(number_columns)
        if is_like_data and not _is_padded_title(cells, len(number_columns)) and not _names_positions(cells):
            return number
    return max(full_rows)


def _header_merit(line: str, separator: str, width: int, next_cells: list[str]) -> _HeaderMerit:
    cells = _header_cells(line, separator, width)
    filled = [cell for cell in cells if cell]
    is_comment = is_ignorable(line)
    fits_width = abs(len(cells) - width) <= 1 or (separator != BLANKS and len(cells) > width)
    names_positions = _names_positions(cells) and (fits_width or not is_comment)
    names_a_role = any(names_coordinate(cell) or names_id_or_time(cell) for cell in filled)

    is_mostly_words = _count_numbers(filled) < len(filled) / 2 and not any(map(_DATE_OR_TIME.fullmatch, filled))
    is_mostly_filled = len(filled) >= max(2, width / 2)
    looks_like_names = is_mostly_words and is_mostly_filled and fits_width and not _is_row_of_units(cells)
    is_possible = names_positions or (looks_like_names and (names_a_role or not is_comment))
    # The names in a wide table are ids or dates.
    if len(cells) == width and all(cells[1:]) and not is_comment and not is_possible:
        names_dates = len(dated_names(cells)) >= max(2, width / 2)
        is_possible = starts_like_header(cells) or names_dates or _heads_dates(cells, next_cells)
    return _HeaderMerit(is_possible, names_positions, fits_width, names_a_role, looks_like_names, len(cells) == width)


def _best_header(merits: dict[int, _HeaderMerit]) -> int | None:
    """Return the number of the line before the data that is the best header. Of equals, the last counts."""
    possible = [number for number, merit in merits.items() if merit.is_possible]
    return max(reversed(possible), key=lambda number: merits[number], default=None)


def _rival_of_header(
    header: int | None, merits: dict[int, _HeaderMerit], rows: dict[int, list[str]], width: int
) -> int | None:
    """Return the line at which the table may start instead, or None if the choice of the header is clear."""
    first_data_line = len(merits)
    preamble = {number: cells for number, cells in rows.items() if number < first_data_line and any(cells)}
    if header is None:
        return max((number for number, cells in preamble.items() if len(cells) == width and all(cells)), default=None)
    if merits[header].names_positions:
        return None
    equals = [
        number for number in preamble if merits[number] == merits[header] and preamble[number] != rows.get(header)
    ]
    if equals and header in preamble:
        return equals[-1]
    stands_apart = any(number > header and len(cells) != width for number, cells in preamble.items())
    # "Data" means date in Italian, but more often it is part of a title.
    names = [cell for cell in preamble.get(header, []) if cell.lower() != "data"]
    if stands_apart and header in preamble and not any(map(names_id_or_time, names)):
        return first_data_line
    return None


def _read_below_header(lines: list[str], separator: str, width: int, name_count: int) -> tuple[list[str], int]:
    """Return the row of units, if the lines below the header have one, and how many of them come before the data."""
    units: list[str] = []
    for number, line in enumerate(lines):
        cells = _header_cells(line, separator, width)
        if not units and len(cells) == name_count and _is_row_of_units(cells):
            units = _without_brackets(cells)
        elif not is_ignorable(line):
            return units, number
    return units, len(lines)
