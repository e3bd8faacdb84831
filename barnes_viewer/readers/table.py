"""The table that every format is read into, and the limits on its size."""

import copy
from collections import Counter, UserDict
from collections.abc import MutableMapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.lazy_texts import Cells, as_array

MAX_ROWS = 50_000_000
MAX_CELLS = 500_000_000
_LONGEST_QUOTED_CELL = 40  # characters


def check_size(rows: int, columns: int = 1) -> None:
    """Refuse a table that is past the limits, before memory is spent on it."""
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns, past the limit of {MAX_ROWS:,} rows "
            f"or {MAX_CELLS:,} cells; split it."
        )


def unique_names(names: list[str]) -> list[str]:
    """Name the nameless columns by their position, and number the repeats.

    >>> unique_names(["temp", "", "temp"])
    ['temp', 'column 2', 'temp #2']
    """
    taken: dict[str, None] = {}  # a set that keeps its order
    for position, written in enumerate(names, start=1):
        name = written.strip() or f"column {position}"
        candidate = name
        repeat = 1
        while candidate in taken:
            repeat += 1
            candidate = f"{name} #{repeat}"
        taken[candidate] = None
    return list(taken)


def is_numeric(cells: Cells) -> bool:
    """Tell whether a column holds numbers already, and not text or times."""
    return cells.dtype.kind in "iuf"


def is_datetime(cells: Cells) -> bool:
    """Tell whether a column holds times already."""
    return cells.dtype.kind == "M"


class LazyColumns(UserDict[str, Any]):
    """Columns of which some are `LazyTexts`. Whoever takes one of those gets an array, except through `Table.peek`."""

    def __getitem__(self, name: str) -> Array:
        return as_array(self.data[name])


@dataclass
class Table:
    """Columns of equal length whose meaning is not yet known, with whatever the format says about them."""

    #: Each holds numbers, datetime64, or objects such as text that is still to be parsed.
    columns: MutableMapping[str, Array]
    units: dict[str, str] = field(default_factory=dict)
    #: Longer names that the file gives, such as CF's standard names.
    meanings: dict[str, str] = field(default_factory=dict)
    #: Other names that a column answers to.
    aliases: dict[str, str] = field(default_factory=dict)
    #: The columns that the format itself marks as "x", "y", "id", "time", "level" or "elevation".
    roles: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    #: Each row's line in the file, if the file has lines.
    lines: Array | None = None
    #: The decimal marks, "." and ",", for which the file as a whole gives evidence.
    decimal_marks: str = "."
    #: False if the columns have only been numbered.
    has_header: bool = True
    #: The SHA-256 of the file.
    checksum: str = ""
    #: The sheets or members that the table was chosen from, if there were several.
    sheets: tuple[str, ...] = ()
    #: For each reason, the number of the file's rows that are not in the table.
    dropped: Counter[str] = field(default_factory=Counter)
    #: Sentences that tell the user how the file was understood.
    notes: list[str] = field(default_factory=list)
    #: Sentences that tell the user what may have been misread, and how to settle it.
    warnings: list[str] = field(default_factory=list)
    #: The month, such as "2020-01", that was assumed for reports that give only their day.
    assumed_month: str | None = None
    #: Whether the file is laid out like those of the fast Barnes paper.
    has_paper_format: bool = False

    def __len__(self) -> int:
        return next((len(self.peek(name)) for name in self.columns), 0)

    def copy(self) -> "Table":
        """Return a table with its own notes, counts and list of columns. The cells are shared."""
        return Table(**{name: copy.copy(part) for name, part in vars(self).items()})

    def cells(self, column: str) -> Array:
        """Return the cells of the column with exactly this name."""
        return self.columns[column]

    def peek(self, column: str) -> Cells:
        """Return a column for a look at a few of its cells, without making strings of them all."""
        columns = self.columns.data if isinstance(self.columns, LazyColumns) else self.columns
        return columns[column]

    def unreadable_note(self, column: str, row: int) -> str:
        """Return the sentence that shows the user a column's first unreadable cell."""
        place = f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"
        cell = str(self.columns[column][row])[:_LONGEST_QUOTED_CELL]
        return f"{column} cannot be read first at {place}: {cell!r}."

    def drop(self, rows: Array, reason: str) -> None:
        """Remove the rows in this mask, and count them under the reason."""
        if not rows.any():
            return
        self.dropped[reason] += int(rows.sum())
        lines = np.arange(1, len(self) + 1) if self.lines is None else self.lines
        self.lines = lines[~rows]
        self.columns = {name: cells[~rows] for name, cells in self.columns.items()}
