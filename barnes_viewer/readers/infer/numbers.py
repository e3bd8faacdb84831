"""Reading a whole column as numbers or as degrees, with one decimal mark for all of its cells."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize, unique
from ...model.errors import InputError
from ...model.file_errors import Ambiguous
from ...model.read_options import DECIMAL_MARKS
from ..table import is_numeric
from . import notation
from .missing import is_missing

#: A Python integer can be too large for a float.
_LARGEST_NUMBER = 1e300
_ROWS_SEARCHED_FOR_LETTERS = 10_000

#: Takes texts, and returns their numbers and the unit that they carry.
_Parser = Callable[[list[str]], tuple[list[float], str]]


class Numbers(NamedTuple):
    """A column as numbers."""

    #: NaN where a cell is missing or unreadable. It may be the table's own column, so do not write into it.
    values: Array
    #: A mask of the cells that hold something, but no number.
    unreadable: Array
    #: The unit that is written in the cells themselves.
    unit: str = ""


def read_numbers(column: str, cells: Array, file_marks: str) -> Numbers:
    """Read a column as numbers. `file_marks` are the decimal marks for which the whole file gives evidence."""
    return _read_cells(cells, functools.partial(_parse_numbers, column, file_marks))


def read_degrees(column: str, cells: Array, is_latitude: bool) -> Numbers:
    """Read a column of latitudes or longitudes, in any notation that `parse_angle` knows."""
    positive = {"N"} if is_latitude else {"E"}
    negative = {"S"} if is_latitude else {"W"}
    letters = hemisphere_letters(cells)
    if "O" in letters and not is_latitude:  # Ost is east and Ouest is west, so the other letter must decide
        if ("E" in letters) == ("W" in letters):
            raise InputError(f"In the column {column!r}, O may mean east or west; write E or W instead.")
        if "E" in letters:
            negative.add("O")
        else:
            positive.add("O")

    def parse(texts: list[str]) -> tuple[list[float], str]:
        return [notation.parse_angle(text, positive, negative) for text in texts], ""

    return _read_cells(cells, parse)


def hemisphere_letters(cells: Array) -> set[str]:
    """Return the hemisphere letters that occur in a column's first rows."""
    if is_numeric(cells):
        return set()
    distinct = unique(cells[:_ROWS_SEARCHED_FOR_LETTERS])
    return {notation.hemisphere_letter(str(cell)) for cell in distinct} - {""}


def with_nan_at(values: Array, rows: Array) -> Array:
    """Return the values with NaN in the rows of this mask. They are copied only if it has any."""
    return np.where(rows, np.nan, values) if rows.any() else values


def _is_number(cell: Any) -> bool:
    has_number_type = isinstance(cell, int | float | np.integer | np.floating) and not isinstance(cell, bool)
    return has_number_type and bool(abs(cell) < _LARGEST_NUMBER)


def _read_cells(cells: Array, parse: _Parser) -> Numbers:
    """Take the numbers in a column as they are, and parse each distinct text once."""
    if is_numeric(cells):
        values = np.require(cells, np.float64, ["C_CONTIGUOUS", "WRITEABLE", "ENSUREARRAY"])
        unreadable = np.isinf(values)
        return Numbers(with_nan_at(values, unreadable), unreadable)

    codes, distinct = factorize(cells.astype(object))
    # The extra last entry serves the code -1, which marks a missing cell.
    values = np.full(len(distinct) + 1, np.nan)
    unreadable = np.zeros(len(distinct) + 1, bool)
    text_indices = []
    for index, cell in enumerate(distinct):
        if _is_number(cell):
            values[index] = cell
        elif not is_missing(str(cell)):
            text_indices.append(index)
    parsed, unit = parse([str(distinct[index]) for index in text_indices])
    values[text_indices] = parsed
    unreadable[text_indices] = ~np.isfinite(values[text_indices])
    values[unreadable] = np.nan
    return Numbers(values[codes], unreadable[codes], unit)


def _decimal_mark(column: str, numbers: list[str], file_marks: str) -> str | None:
    """Return the column's decimal mark, or None if each cell shows its own. Raise `Ambiguous` if nothing tells."""
    column_marks = notation.evident_decimal_marks(numbers)
    doubtful = next(filter(notation.has_ambiguous_mark, numbers), None)
    if len(column_marks) == 1 and (doubtful is None or column_marks in doubtful or column_marks == file_marks):
        return column_marks
    if len(file_marks) == 1 and not column_marks:
        return file_marks
    if doubtful is None or len(file_marks) == 1:
        return None
    if not file_marks and "." in doubtful:
        return "."
    raise Ambiguous(
        f"In the column {column!r}, {doubtful} may have a decimal mark or a thousands mark; "
        "say which mark is decimal with --decimal point or --decimal comma.",
        option="decimal",
        choices=tuple(DECIMAL_MARKS),
    )


def _parse_numbers(column: str, file_marks: str, texts: list[str]) -> tuple[list[float], str]:
    cells = [notation.digits_and_unit(text) for text in texts]
    mark = _decimal_mark(column, [digits for digits, _ in cells], file_marks)
    units = {unit for _, unit in cells if unit}
    has_mixed_units = len(units) > 1
    values = []
    for digits, unit in cells:
        if unit and has_mixed_units:  # they must not share a map
            values.append(math.nan)
        else:
            values.append(notation.parse_number(digits, mark or notation.last_mark(digits)))
    common_unit = units.pop() if len(units) == 1 else ""
    return values, common_unit
