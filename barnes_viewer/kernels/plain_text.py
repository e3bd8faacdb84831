"""Copying one column out of a text table."""

import numpy as np

from .jit import kernel
from .simd import Array

_LINE_FEED = ord("\n")
_SPACE = ord(" ")


@kernel
def copy_column(text: Array, starts: Array, separator: int, column: int, lines: Array, line_starts: Array) -> None:
    """Write a column's cells into `lines`, one to a line and without leading blanks.

    `line_starts` gets the offset of each line, and then their length in bytes.
    The records are at the offsets `starts`, and must hold no quotes. A record that is too short gives an empty line.
    """
    one = np.uint64(1)  # an unsigned offset spares Numba's test for a negative index
    length = np.uint64(0)
    for record in range(len(starts)):
        line_starts[record] = length
        at = np.uint64(starts[record])
        cells_passed = 0
        while cells_passed < column and text[at] != _LINE_FEED:
            if text[at] == separator:
                cells_passed += 1
            at += one
        while text[at] == _SPACE:
            at += one
        while text[at] != separator and text[at] != _LINE_FEED:
            lines[length] = text[at]
            length += one
            at += one
        lines[length] = _LINE_FEED
        length += one
    line_starts[len(starts)] = length
