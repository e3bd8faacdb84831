"""Finding the records of a text table and counting their cells, so that every line left out can be accounted for."""

import numpy as np

from .jit import inlined, kernel
from .simd import Array

_NUL = 0
_TAB = ord("\t")
_LINE_FEED = ord("\n")
_SPACE = ord(" ")
_QUOTE = ord('"')
#: A quote that is not closed within so many bytes is taken for a mistake, and does not swallow the rest of the file.
_LONGEST_QUOTE = 4096

# The columns of the array that `scan_records` fills.
START = 0  # the offset of the record's first byte
LINE = 1  # the number of its first line, from 0
CELLS = 2  # the number of its cells
FILLED = 3  # the number of its cells up to the last that is not empty
RECORD_COLUMNS = 4

#: FILLED for a record with a control character or an unclosed quote: more cells than any table has.
_GARBLED = 1 << 30


@inlined
def _closing_quote(text: Array, opening: int, separator: int) -> int:
    """Return the offset of the quote that closes a cell, or -1 if the cell does not end properly."""
    at = opening + 1
    while at < min(len(text) - 1, opening + _LONGEST_QUOTE):
        if text[at] != _QUOTE:
            at += 1
        elif text[at + 1] == _QUOTE:  # a doubled quote stands for itself
            at += 2
        else:
            ends_cell = text[at + 1] in (separator, _LINE_FEED, _SPACE, _TAB)
            return at if ends_cell else -1
    return -1


@inlined
def _byte_at(text: Array, offset: int) -> int:
    """Return a byte. The unsigned index spares Numba's test for a negative one."""
    return text[np.uint64(offset)]


@inlined
def _is_ordinary(byte: int, separator: int) -> bool:
    """Tell whether a byte is plain content. Blanks and control characters all come before the quote in ASCII."""
    return byte > _QUOTE and byte != separator


@kernel
def scan_records(text: Array, start: int, stop: int, first_line: int, separator: int, records: Array) -> int:
    """Fill a row of `records` for each record from the offset `start` to `stop`, and return the row after the last.

    `first_line` is the number of the line at `start`, and also the first row that is filled.
    A record is one line, or several if a quoted cell holds line feeds. The text must end in a line feed.
    A space as the separator stands for any run of spaces and tabs.
    """
    count = first_line
    line = first_line
    at = start
    while at < stop:
        records[count, START] = at
        records[count, LINE] = line
        cells = 1
        filled = 0
        cell_is_empty = True
        garbled = False
        while _byte_at(text, at) != _LINE_FEED:
            byte = _byte_at(text, at)
            if _is_ordinary(byte, separator):
                filled = cells
                cell_is_empty = False
                while _is_ordinary(_byte_at(text, at + 1), separator):
                    at += 1
            elif separator == _SPACE and byte in (_SPACE, _TAB):
                if not cell_is_empty:
                    cells += 1
                cell_is_empty = True
            elif byte == separator:
                cells += 1
                cell_is_empty = True
            elif byte == _QUOTE and cell_is_empty:
                closing = _closing_quote(text, at, separator)
                if closing < 0:
                    garbled = True
                if closing != at + 1:  # "" fills nothing
                    filled = cells
                cell_is_empty = False
                while at < closing:
                    at += 1
                    if text[at] == _LINE_FEED:
                        line += 1
                    elif text[at] == _NUL:
                        garbled = True
            elif byte < _SPACE and byte != _TAB:
                garbled = True
            elif byte != _SPACE:
                filled = cells
                cell_is_empty = False
            at += 1
        records[count, CELLS] = filled if separator == _SPACE else cells
        records[count, FILLED] = _GARBLED if garbled else filled
        count += 1
        line += 1
        at += 1
    return count
