"""Keeping only the rows of a table that meet the user's conditions, such as parameter=pm25."""

import dataclasses
import math
from collections import Counter

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize, unique
from ...model.errors import InputError
from ...model.file_errors import listing
from ...observations.cell_text import cell_text
from ...observations.time_parsing import parse_time
from ..table import Table, is_datetime
from .names import find_column

_MOST_VALUES_LISTED = 30


class NoRowLeft(InputError):
    """No row of a file meets the conditions. Among several files, such a one is passed over."""

    def __init__(self, message: str, dropped: Counter[str]) -> None:
        super().__init__(message)
        #: All the rows of the file, by the reason for which they are left out.
        self.dropped = dropped


def wanted_values(table: Table, conditions: tuple[str, ...]) -> dict[str, list[str]]:
    """Return, for each column that the conditions name, the values of which a row must have one."""
    wanted: dict[str, list[str]] = {}
    for condition in conditions:
        # A name may hold an equals sign itself, as temp[unit=K] does.
        written_in_full = [name for name in table.columns if condition.startswith(f"{name}=")]
        written = max(written_in_full, key=len, default=condition.partition("=")[0])
        column = find_column(table, written.strip(), option="where")
        value = condition.removeprefix(f"{written}=")
        wanted.setdefault(column, []).append(value.strip())
    return wanted


def rows_where(table: Table, wanted: dict[str, list[str]]) -> Table:
    """Return a table of the rows that have a wanted value in each column, with the others counted as dropped."""
    if not wanted:
        return table
    whole = table
    table = dataclasses.replace(whole, dropped=whole.dropped.copy())  # the import dialog keeps the whole table
    kept = np.ones(len(whole), bool)
    for column, values in wanted.items():
        reason = f"another {column}"
        matching = _rows_with(whole, column, values)
        if not matching[kept].any():
            message = _absent_message(column, values[0], whole.columns[column][kept], among_some=not kept.all())
            raise NoRowLeft(message, table.dropped + Counter({reason: len(table)}))
        table.drop(~matching[kept], reason)
        kept &= matching
    return table


def _rows_with(table: Table, column: str, values: list[str]) -> Array:
    """Return a mask of the rows with any of the values. One that is absent while others are there is a mistake."""
    cells = table.columns[column]
    codes, distinct = factorize(cells)
    texts = [cell_text(cell) for cell in distinct]
    texts.append("")  # for the code -1, which marks a missing cell
    keys = [_key(text, table.decimal_marks) for text in texts]
    matching = np.zeros(len(table), bool)
    absent = []
    for value in values:
        text = cell_text(parse_time(value)) if value and is_datetime(cells) else value
        wanted_key = _key(text, table.decimal_marks)
        rows = np.array([key == wanted_key for key in keys])[codes]
        matching |= rows
        if not rows.any():
            absent.append(value)
    if absent and matching.any():
        raise InputError(_absent_message(column, absent[0], cells, among_some=False))
    return matching


def _key(text: str, decimal_marks: str) -> float | str:
    """Return what is compared: a number if the text is one, and else the text in one case."""
    digits = text.replace(",", ".") if "," in decimal_marks else text
    try:
        number = float(digits)
    except ValueError:
        return text.casefold()
    # Python reads 1_0 as 10, and "nan" as a number.
    return number if math.isfinite(number) and "_" not in text else text.casefold()


def _absent_message(column: str, value: str, cells: Array, among_some: bool) -> str:
    present = dict.fromkeys(cell_text(cell) or "an empty cell" for cell in unique(cells))
    rows = "No row that meets the other conditions" if among_some else "No row"
    return f"{rows} has {value!r} in {column!r}; give --where one of {listing(present, _MOST_VALUES_LISTED)}."
