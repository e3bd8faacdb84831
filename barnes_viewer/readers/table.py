"""What every format is read into, and the limits on size."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..model.errors import Array, InputError

MAX_BYTES = 2_000_000_000
MAX_ROWS = 50_000_000
MAX_CELLS = 500_000_000


def check_rows(rows: int, columns: int = 1) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"It has {rows:,} rows of {columns:,} columns, past the limit of {MAX_ROWS:,} rows "
            f"or {MAX_CELLS:,} cells; split it."
        )


def unique_names(names: list[str]) -> list[str]:
    """Name the nameless by their position, and number repeats."""
    result: dict[str, None] = {}
    for position, name in enumerate(names, start=1):
        candidate = name = name.strip() or f"column {position}"
        repeat = 1
        while candidate in result:
            repeat += 1
            candidate = f"{name} #{repeat}"
        result[candidate] = None
    return list(result)


@dataclass
class Table:
    """Columns of equal length, their cells not yet understood."""

    columns: dict[str, Array]
    units: dict[str, str] = field(default_factory=dict)
    #: Longer names that the file gives, such as CF's standard names.
    meanings: dict[str, str] = field(default_factory=dict)
    #: Other names that a column answers to.
    aliases: dict[str, str] = field(default_factory=dict)
    #: The columns that the format itself marks as "x", "y", "id", "time" or "level".
    roles: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    #: Each row's line in the file, where it has lines.
    lines: Array | None = None
    #: The decimal marks, "." and ",", for which the file as a whole gives evidence.
    decimal_marks: str = "."
    named: bool = True
    checksum: str = ""
    #: The sheets or members that it was chosen from.
    sheets: tuple[str, ...] = ()
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def where(self, row: int) -> str:
        return f"row {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def drop(self, rows: Array, reason: str) -> None:
        if rows.any():
            self.dropped[reason] += int(rows.sum())
            self.lines = (np.arange(1, len(self) + 1) if self.lines is None else self.lines)[~rows]
            self.columns = {name: cells[~rows] for name, cells in self.columns.items()}
