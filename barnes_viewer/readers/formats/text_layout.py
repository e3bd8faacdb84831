"""Judging from its first lines how a text table is laid out, beginning with its separator.

The weights and fractions here are tuned: each trades tolerance of untidy files against a wrong guess.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from ...model.errors import InputError
from ...observations.sampling import thinned
from ..infer.missing import is_missing
from ..infer.notation import evident_decimal_marks
from .text_header import (
    best_header,
    find_first_data_line,
    has_position_names,
    header_cells,
    header_merit,
    read_below_header,
    rival_of_header,
)
from .text_lines import (
    BLANKS,
    LONGEST_DATA_CELL,
    SEPARATORS,
    count_numbers,
    is_ignorable,
    split_line,
)

_LINES_JUDGED_FOR_SEPARATOR = 60
_ROWS_JUDGED_FOR_DECIMAL_MARKS = 100
#: A separator's score is multiplied by this if it gives a header that names the position.
_HEADER_BONUS = 3
#: Blanks split nearly any table somehow, so their score is multiplied by this.
_BLANKS_PENALTY = 0.8
_SEPARATOR_INSIDE_CELL = re.compile(r"[;\t|]|\d, |,$|,.*,|\d\s+[-\d]+$")
#: The first line that Excel writes and obeys.
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?', re.IGNORECASE)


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


def find_layout(lines: list[str], separator: str | None = None, has_preamble: bool = True) -> Layout:
    """Work out the layout from a table's first lines, with the given separator or the likeliest one.

    Without a preamble, the first line that is no comment is the header, unless it is a row of data.
    """
    separator, width = _choose_separator(lines, separator)
    rows = {number: split_line(line, separator) for number, line in enumerate(lines) if not is_ignorable(line)}
    skipped = find_first_data_line(rows, width)
    merits = {
        number: header_merit(line, separator, width, next_cells=rows.get(number + 1, []))
        for number, line in enumerate(lines[:skipped])
    }
    header = best_header(merits)
    rival = rival_of_header(header, merits, rows, width) if has_preamble else None
    if not has_preamble:
        first_content = next(number for number, cells in rows.items() if any(cells))
        if first_content < skipped:
            header = first_content
    later_merits = {number: merit for number, merit in merits.items() if header is None or number > header}
    other_start = best_header(later_merits) or skipped
    names: list[str] = []
    units: list[str] = []
    if header is not None:
        names = header_cells(lines[header], separator, width)
        units, lines_below_header = read_below_header(lines[header + 1 :], separator, width, len(names))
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


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """Return the usual number of cells in rows with numbers, and a score for how well such rows read as a table."""
    scores: dict[int, float] = defaultdict(float)
    for cells in rows:
        number_count = count_numbers(cells)
        if len(cells) < 2 or number_count == 0:
            continue
        filled = [cell for cell in cells if not is_missing(cell)]
        # Splitting at the wrong mark may give more numbers, but leaves the right mark inside cells.
        unsplit = [cell for cell in cells if len(cell) < LONGEST_DATA_CELL and _SEPARATOR_INSIDE_CELL.search(cell)]
        scores[len(cells)] += (1 + number_count / len(filled)) / (1 + len(unsplit))
    if not scores:
        return 0, 0.0
    width = max(scores, key=lambda width: scores[width])
    return width, scores[width]


def _has_header_with_positions(lines: list[str], separator: str, width: int) -> bool:
    rows = (split_line(line, separator) for line in lines[:_LINES_JUDGED_FOR_SEPARATOR])
    return any(len(cells) >= width - 1 and has_position_names(cells) for cells in rows)


def _choose_separator(lines: list[str], forced: str | None) -> tuple[str, int]:
    """Return the separator under which the lines read best as a table, and the usual number of cells."""
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0].strip(" "))
    if declared and declared[1] in SEPARATORS:
        forced = declared[1]
    candidates = (forced,) if forced else SEPARATORS
    sample = thinned([line for line in lines if not is_ignorable(line)], _LINES_JUDGED_FOR_SEPARATOR)
    widths = {}
    scores = {}
    for separator in candidates:
        width, score = _usual_width([split_line(line, separator) for line in sample])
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
