"""Tables whose columns are told apart by their place in the line, so that a cell may be empty or hold blanks."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...observations.sampling import thinned
from ..infer.names import names_coordinate
from ..infer.notation import evident_decimal_marks, looks_numeric
from .text_header import is_short_row_of_units, starts_like_header
from .text_layout import Layout
from .text_lines import is_ignorable

# These bound the grid of characters in which the columns are looked for.
_LINES_PER_GRID = 5000
_LONGEST_LINE = 5000
_ROWS_JUDGED = 200
#: An edge of a number marks the rows if at least this fraction of the lines with numbers have it in one place.
_LEAST_SHARING_AN_EDGE = 0.6
#: A control character, which makes its line count as malformed.
_MALFORMED_LINE = "\x01"
#: A word of the header, with any unit in brackets behind it.
_HEADER_WORD = re.compile(r"[^\s#!%]\S*(?: ?[\[(][^\])]*[\])])?|%")
_DECIMAL_NUMBER = re.compile(r"[-+]?\d+[.,]\d+")


class _Column(NamedTuple):
    """The characters that a column takes up in each line."""

    start: int
    stop: int

    def cells(self, rows: list[str]) -> list[str]:
        """Return the column's text in each of the rows."""
        return [row[self.start : self.stop].strip() for row in rows]


def fixed_width_to_tabs(data: bytes, layout: Layout) -> tuple[bytes, Layout] | None:
    """Separate the cells of aligned columns by tabs. `layout` is that between blanks. None means not aligned."""
    lines = data.decode("utf-8", "replace").expandtabs().split("\n")
    has_sure_header = _is_sure_header(layout.names)
    first = layout.skipped if has_sure_header else 0
    candidates = [number for number in range(first, len(lines)) if not is_ignorable(lines[number])]
    length = max((len(lines[number]) for number in candidates), default=0)
    if not 0 < length < _LONGEST_LINE:
        return None
    is_row = _are_aligned([lines[number] for number in candidates], length)
    row_numbers = list(itertools.compress(candidates, is_row))
    if len(row_numbers) <= len(candidates) / 2:
        return None
    if not has_sure_header:
        first = row_numbers[0]
    rows = [lines[number] for number in row_numbers]
    sample = list(thinned(rows, _ROWS_JUDGED))
    columns = _with_names_made_whole(_used_columns(rows, length), rows)
    if len(columns) < 2 or any(_holds_several_numbers(column.cells(sample)) for column in columns):
        return None

    names: list[str] = []
    header_line = layout.header_line
    if header_line is not None and header_line < first:
        columns, names = _named_columns(columns, lines[header_line], layout.names, sample)
        if not names or any(_holds_several_numbers(column.cells(sample)) for column in columns):
            return None
    else:
        header_line = None
    units = layout.units if names == layout.names else []
    if names and not units and header_line is not None and is_short_row_of_units(lines[header_line + 1].split()):
        units = [unit.strip("[]()") for unit in _words_above(columns, lines[header_line + 1])]
        first = max(first, header_line + 2)
    cuts = [column.start for column in columns[1:]]
    body = [_cut_line(line, cuts) for line in lines[first:]]
    body[-1] = body[-1].rstrip("\t")  # a last line without a line feed may have been cut off
    tabbed = Layout(
        separator="\t",
        names=names,
        units=units,
        width=len(columns),
        skipped=first,
        decimal_marks=evident_decimal_marks(cell for column in columns for cell in column.cells(sample)),
        regularity=1,
        header_line=header_line,
        rival_line=layout.rival_line if names else None,
    )
    return "\n".join(lines[:first] + body).encode(), tabbed


def _is_sure_header(names: list[str]) -> bool:
    if any(map(looks_numeric, names[:2])) and not starts_like_header(names):
        return False
    if any(map(_DECIMAL_NUMBER.fullmatch, names)):
        return False
    return starts_like_header(names) or sum(map(names_coordinate, names)) >= 2


def _grids(lines: list[str], length: int) -> Iterator[Array]:
    """Yield the lines in batches, as arrays of character codes with a blank added at either end."""
    for start in range(0, len(lines), _LINES_PER_GRID):
        padded = [" " + line.ljust(length + 1) for line in lines[start : start + _LINES_PER_GRID]]
        yield np.frombuffer("".join(padded).encode("utf-32-le"), np.uint32).reshape(len(padded), -1)


def _number_edges(grid: Array) -> Array:
    """Return a mask for each line: where a word starts like a number, and then where one ends like a number."""
    is_blank = grid == ord(" ")
    is_digit = (grid >= ord("0")) & (grid <= ord("9"))
    is_sign = (grid == ord("-")) | (grid == ord("+"))
    # Any line may start with a number, so that place is left out.
    starts = is_blank[:, 1:-1] & (is_digit | is_sign)[:, 2:]
    ends = is_digit[:, :-1] & is_blank[:, 1:]
    return np.hstack([starts, ends])


def _are_aligned(lines: list[str], length: int) -> list[bool]:
    """Tell for each line whether it has numbers in the places where most lines do, as titles and footers have not."""
    edges = _number_edges(next(_grids(list(thinned(lines, _ROWS_JUDGED)), length)))
    line_count = max(1, int(edges.any(axis=1).sum()))
    is_shared = edges.sum(axis=0) >= _LEAST_SHARING_AN_EDGE * line_count
    least = max(1, is_shared.sum() / 2)
    shared_counts = [_number_edges(grid)[:, is_shared].sum(axis=1) for grid in _grids(lines, length)]
    return [bool(count >= least) for count in np.concatenate(shared_counts)]


def _used_columns(rows: list[str], length: int) -> list[_Column]:
    """Return the stretches between the gaps that run through all rows."""
    is_used = np.any([(grid != ord(" ")).any(axis=0) for grid in _grids(rows, length)], axis=0)
    changes = np.flatnonzero(is_used[1:] != is_used[:-1]).tolist()
    return [_Column(start, stop) for start, stop in zip(changes[::2], changes[1::2], strict=True)]


def _is_text(cells: list[str]) -> bool:
    filled = list(thinned([cell for cell in cells if cell], _ROWS_JUDGED))
    return sum(map(looks_numeric, filled)) < len(filled) / 2


def _continues(left: _Column, right: _Column, rows: list[str]) -> bool:
    """Tell whether a stretch holds only further words of some of the names on its left."""
    if right.start - left.stop > 1:
        return False
    longer_rows = [row for row in rows if row[right.start : right.stop].strip()]
    if len(longer_rows) == len(rows) or any(row[left.stop - 1] == " " for row in longer_rows):
        return False
    names = left.cells(rows)
    is_ragged = len(set(map(len, names))) > 1
    return _is_text(names) and (_is_text(right.cells(longer_rows)) or (is_ragged and len(longer_rows) < len(rows) / 2))


def _with_names_made_whole(columns: list[_Column], rows: list[str]) -> list[_Column]:
    """Join the stretches that are apart only because the names happen to have a blank in the same place."""
    joined = columns[:1]
    for column in columns[1:]:
        if _continues(joined[-1], column, rows):
            joined[-1] = _Column(joined[-1].start, column.stop)
        else:
            joined.append(column)
    return joined


def _holds_several_numbers(cells: list[str]) -> bool:
    """Tell whether a stretch spans several columns of numbers, which shows that they are not aligned."""
    words_by_cell = [cell.split() for cell in cells if " " in cell]
    if any(all(map(looks_numeric, words)) for words in words_by_cell):
        return True
    with_decimals = [words for words in words_by_cell if any(map(_DECIMAL_NUMBER.fullmatch, words))]
    return len(with_decimals) > len(cells) / 2


def _words_above(columns: list[_Column], header: str) -> list[str]:
    """Return for each column the words of the header that stand above it."""
    names = [""] * len(columns)
    index = None
    previous_stop = 0
    for word in _HEADER_WORD.finditer(header):
        overlaps = [min(word.end(), column.stop) - max(word.start(), column.start) for column in columns]
        if max(overlaps) > 0:
            index = overlaps.index(max(overlaps))
        elif word.start() - previous_stop > 1:  # it names a column that is empty throughout
            index = None
        if index is not None:
            names[index] = f"{names[index]} {word[0]}".strip()
        previous_stop = word.end()
    return names


def _named_columns(
    columns: list[_Column], header: str, words: list[str], sample: list[str]
) -> tuple[list[_Column], list[str]]:
    """Return the columns and their names. There are no names if the header fits neither by place nor by count."""
    above = _words_above(columns, header)
    if all(above):
        return columns, above
    if len(words) == len(columns):
        return columns, words
    if all(above[:-1]) and _holds_remarks(columns[-1].cells(sample)) and not _is_text(columns[-2].cells(sample)):
        return columns, above
    named: list[_Column] = []
    for column, name in zip(columns, above, strict=True):
        if name:
            named.append(column)
        elif named and _is_text(named[-1].cells(sample)) and _is_text(column.cells(sample)):
            named[-1] = _Column(named[-1].start, column.stop)
        else:
            joined, names = _named_in_order(columns, words)
            return (columns, above) if not names and _lacks_only_minutes(above) else (joined, names)
    return named, [name for name in above if name]


def _holds_remarks(cells: list[str]) -> bool:
    """Tell whether a column is empty but for words such as "Provisional" in some rows, and so needs no name."""
    return not all(cells) and not any(map(looks_numeric, cells))


def _lacks_only_minutes(names: list[str]) -> bool:
    """Tell whether each nameless column follows a coordinate, whose heading may span its degrees and minutes."""
    return all(name or names_coordinate(before) for before, name in itertools.pairwise(["", *names]))


def _named_in_order(columns: list[_Column], words: list[str]) -> tuple[list[_Column], list[str]]:
    """Name the columns by a header that is not aligned with them, if joining across single blanks makes it fit."""
    joined = columns[:1]
    for column in columns[1:]:
        if column.start - joined[-1].stop == 1:
            joined[-1] = _Column(joined[-1].start, column.stop)
        else:
            joined.append(column)
    return joined, words if len(words) == len(joined) else []


def _cut_line(line: str, cuts: list[int]) -> str:
    """Put a tab at each of the cuts, each of which must follow a blank."""
    if is_ignorable(line):
        return line
    if any(line[cut - 1 : cut].strip() for cut in cuts):
        return _MALFORMED_LINE
    bounds = itertools.pairwise([0, *cuts, len(line)])
    return "\t".join(line[start:stop].strip() for start, stop in bounds)
