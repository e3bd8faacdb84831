"""A long column of text that becomes Python strings only when they are needed.

Making a million strings takes as long as all the rest of reading their file, and many programs never look at an id.
"""

from typing import Any

import numpy as np

from .arrays import Array
from .lazy import cached_property


class LazyTexts:
    """Cells of text, kept as lines of UTF-8. An empty line is a missing cell, which reads as NaN.

    It has the length, the `dtype` and the slices of an array of objects, which is enough to judge it by a sample.
    """

    dtype = np.dtype(object)

    def __init__(self, lines: Array, starts: Array) -> None:
        """`lines` holds the bytes. `starts` has the offset of each line, and then the number of bytes."""
        self._lines = lines
        self._starts = starts

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, rows: int | slice) -> Any:
        """Return one cell, or a few as an array."""
        chosen = range(len(self))[rows]
        if isinstance(chosen, int):
            return self._cell(chosen)
        return np.fromiter(map(self._cell, chosen), object, count=len(chosen))

    def _cell(self, row: int) -> str | float:
        line = self._lines[self._starts[row] : self._starts[row + 1] - 1]
        return str(line.data, "utf-8", "replace") or np.nan

    @cached_property
    def array(self) -> Array:
        """All the cells, as an array of objects."""
        decoded = str(self._lines.data, "utf-8", "replace")
        cells = np.fromiter(decoded.split("\n"), object, count=len(self))
        cells[np.diff(self._starts) == 1] = np.nan
        return cells


class LazyRows:
    """Some rows of a `LazyTexts`."""

    def __init__(self, texts: LazyTexts, rows: Array | slice) -> None:
        self._texts = texts
        self._rows = rows

    def __len__(self) -> int:
        return len(range(len(self._texts))[self._rows] if isinstance(self._rows, slice) else self._rows)

    def __getitem__(self, rows: Array | slice) -> Array:
        return self._texts.array[self._rows][rows]

    def cell(self, row: int) -> Any:
        """Return one cell, without making strings of the others."""
        rows = range(len(self._texts))[self._rows] if isinstance(self._rows, slice) else self._rows
        return self._texts[int(rows[row])]


#: A column that may be judged by its length, its `dtype` and slices, but not handed to NumPy or pandas.
Cells = Array | LazyTexts


def as_array(cells: Cells) -> Array:
    """Return a whole column as an array."""
    return cells.array if isinstance(cells, LazyTexts) else cells
