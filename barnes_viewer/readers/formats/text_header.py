"""Telling a text table's header, its row of units and its first row of data from the lines around them.

The weights and fractions here are tuned: each trades tolerance of untidy files against a wrong guess.
"""

import re
from typing import NamedTuple

from ...model.units import known_symbol, stated_symbol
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
from ..infer.notation import looks_numeric
from ..infer.wide_names import YEAR, dated_names
from .text_lines import BLANKS, SEPARATORS, count_numbers, is_ignorable, split_line, without_comment_marks

_MOST_TITLE_LINES = 10
#: A longer cell is prose, and no name.
_LONGEST_NAME = 80
#: A row of data has a number, or a mark for missing, in at least this fraction of the columns of numbers.
_LEAST_FITTING = 0.6
_DATE_OR_TIME = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*|\d\d?:\d\d.*")
_DECIMAL_NUMBER = re.compile(r"-?\d+[.,]\d+")
#: An id that has passed through a column of floats.
_WHOLE_NUMBER_AS_FLOAT = re.compile(r"\d{3,}\.0")
_NUMBER_PAIR = re.compile(r"[-+]?\d++(?:\.\d++)?[,;\s]++[-+]?\d++(?:\.\d++)?")
#: As in "Latitude: 47.5", which states a position and names no column.
_STATED_NUMBER = re.compile(r"[:=]\s*[-+]?\d+[.,°]")
_NO_BREAK_SPACE = "\u00a0"


class HeaderMerit(NamedTuple):
    """What speaks for a line as the header. Merits compare field by field, so the weightiest comes first."""

    is_possible: bool
    names_positions: bool
    fits_width: bool
    names_a_role: bool
    looks_like_names: bool
    fits_exactly: bool


def header_cells(line: str, separator: str, width: int) -> list[str]:
    """Split a line as a header, which may be a comment and may use another separator than the data."""
    text = without_comment_marks(line)
    if separator == BLANKS:
        without_commas = re.sub(r",(?=\s)", "", text)
        with_units_attached = re.sub(r"\s+(?=[\[(])", _NO_BREAK_SPACE, without_commas)  # "temp [K]" is one name
        cells = split_line(with_units_attached, BLANKS)
    else:
        cells = split_line(text, separator)
    if len(cells) != width and (separator == BLANKS or len(cells) == 1):
        alternatives = [split_line(text, other) for other in SEPARATORS]
        alternatives.append(re.split(r"\s{2,}", text.strip()))
        cells = next((alternative for alternative in alternatives if len(alternative) == width), cells)
    return [cell.replace(_NO_BREAK_SPACE, " ") for cell in cells]


def _names_pair(cells: list[str], first: Vocabulary, second: Vocabulary) -> bool:
    """Tell whether both vocabularies are matched, and not just by one and the same cell."""
    names = {index: cell for index, cell in enumerate(cells) if len(cell) < _LONGEST_NAME}
    matching_first = {index for index, name in names.items() if first.matches(name)}
    matching_second = {index for index, name in names.items() if second.matches(name)}
    return bool(matching_first and matching_second) and len(matching_first | matching_second) > 1


def has_position_names(cells: list[str]) -> bool:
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
    if has_numbers or has_position or has_position_names(cells):
        return False
    has_brackets = any(cell.startswith(("[", "(")) and cell.endswith(("]", ")")) for cell in cells)
    has_known_unit = any(known_symbol(cell) and cell not in ("M", "MM") for cell in bare)  # those two mean missing
    return has_brackets or has_known_unit


def is_short_row_of_units(cells: list[str]) -> bool:
    """Tell whether a line that lacks cells for some columns is a row of units, and no prose with a unit in it."""
    units = [cell for cell in _without_brackets(cells) if stated_symbol(cell)]
    return _is_row_of_units(cells) and len(units) >= len(cells) / 2


def _is_padded_title(cells: list[str], number_column_count: int) -> bool:
    """Tell whether a row is a title that a spreadsheet has padded with empty cells to the width of the table."""
    filled = [cell for cell in cells if cell]
    is_mostly_empty = len(filled) <= len(cells) / 2
    table_is_mostly_numbers = number_column_count >= len(cells) / 2
    return is_mostly_empty and table_is_mostly_numbers and not all(map(looks_numeric, filled))


def _has_measurements(cells: list[str]) -> bool:
    """Tell whether a row has numbers with decimals, unless all its numbers are ids such as 2201.0."""
    decimals = list(filter(_DECIMAL_NUMBER.fullmatch, cells))
    are_ids = all(map(_WHOLE_NUMBER_AS_FLOAT.fullmatch, decimals)) and TIME.matches_exactly(cells[0])
    return bool(decimals) and not are_ids


def _fills_every_column(cells: list[str]) -> bool:
    """Tell whether all cells but the first are filled. A separator at the end of the line makes no column."""
    return all(cells[1:-1]) and any(cells[1:])


def starts_like_header(cells: list[str]) -> bool:
    """Tell whether a row begins with a word such as "date" or "station", so that numbers after it are names too."""
    if not cells or _has_measurements(cells):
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
    if not _fills_every_column(cells) or any(map(_DECIMAL_NUMBER.fullmatch, cells)):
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
        if has_position_names(cells) and not count_numbers(cells):
            return titles
        titles.append(number)
    return []


def find_first_data_line(rows: dict[int, list[str]], width: int) -> int:
    """Return the number of the first line that has numbers where most of the rows have them."""
    full_rows = {number: cells for number, cells in rows.items() if len(cells) == width and count_numbers(cells)}
    number_columns = [
        column
        for column in range(width)
        if count_numbers([cells[column] for cells in full_rows.values()]) >= len(full_rows) / 2
    ]
    title_lines = _titles_above_clear_header(rows)
    for number, cells in full_rows.items():
        next_cells = rows.get(number + 1, [])
        has_numbers_as_names = starts_like_header(cells) and not _starts_with_id(cells, next_cells)
        if number in title_lines or has_numbers_as_names or _heads_dates(cells, next_cells):
            continue
        fitting = [column for column in number_columns if looks_numeric(cells[column]) or is_missing(cells[column])]
        is_like_data = len(fitting) >= _LEAST_FITTING * len(number_columns)
        if is_like_data and not _is_padded_title(cells, len(number_columns)) and not has_position_names(cells):
            return number
    return max(full_rows)


def header_merit(line: str, separator: str, width: int, next_cells: list[str]) -> HeaderMerit:
    """Return what speaks for this line as the header."""
    cells = header_cells(line, separator, width)
    filled = [cell for cell in cells if cell]
    is_comment = is_ignorable(line)
    fits_width = abs(len(cells) - width) <= 1 or (separator != BLANKS and len(cells) > width)
    names_positions = has_position_names(cells) and (fits_width or not is_comment)
    names_a_role = any(names_coordinate(cell) or names_id_or_time(cell) for cell in filled)

    is_mostly_words = count_numbers(filled) < len(filled) / 2 and not any(map(_DATE_OR_TIME.fullmatch, filled))
    is_mostly_filled = len(filled) >= max(2, width / 2)
    looks_like_names = is_mostly_words and is_mostly_filled and fits_width and not _is_row_of_units(cells)
    is_possible = names_positions or (looks_like_names and (names_a_role or not is_comment))
    # The names in a wide table are ids or dates.
    if len(cells) == width and _fills_every_column(cells) and not is_comment and not is_possible:
        names_dates = len(dated_names(cells)) >= max(2, width / 2)
        is_possible = starts_like_header(cells) or names_dates or _heads_dates(cells, next_cells)
    return HeaderMerit(is_possible, names_positions, fits_width, names_a_role, looks_like_names, len(cells) == width)


def best_header(merits: dict[int, HeaderMerit]) -> int | None:
    """Return the number of the line before the data that is the best header. Of equals, the last counts."""
    possible = [number for number, merit in merits.items() if merit.is_possible]
    return max(reversed(possible), key=lambda number: merits[number], default=None)


def rival_of_header(
    header: int | None, merits: dict[int, HeaderMerit], rows: dict[int, list[str]], width: int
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
    below = [cells for number, cells in preamble.items() if number > header]
    stands_apart = any(len(cells) != width and not is_short_row_of_units(cells) for cells in below)
    # "Data" means date in Italian, but more often it is part of a title.
    names = [cell for cell in preamble.get(header, []) if cell.lower() != "data"]
    if stands_apart and header in preamble and not any(map(names_id_or_time, names)):
        return first_data_line
    return None


def read_below_header(lines: list[str], separator: str, width: int, name_count: int) -> tuple[list[str], int]:
    """Return the row of units, if the lines below the header have one, and how many of them come before the data."""
    units: list[str] = []
    for number, line in enumerate(lines):
        cells = header_cells(line, separator, width)
        if not units and len(cells) == name_count and _is_row_of_units(cells):
            units = _without_brackets(cells)
        elif not is_ignorable(line):
            return units, number
    return units, len(lines)
