"""Parsing the plain decimal numbers of a text table, exactly and on all cores.

With pandas alone, a large table of numbers would be read too slowly; benchmarks/reading.py compares the two.
"""

import numpy as np

from .jit import kernel
from .simd import Array

_TAB = ord("\t")
_LINE_FEED = ord("\n")
_SPACE = ord(" ")
_PLUS = ord("+")
_MINUS = ord("-")
_ZERO = ord("0")
#: With up to so many digits, both they and the power of ten are exact doubles, so their quotient is rounded rightly.
_MOST_DIGITS = 15
_POWERS_OF_TEN = tuple(10.0**power for power in range(_MOST_DIGITS + 1))


@kernel
def parse_plain_numbers(
    text: Array, starts: Array, separator: int, decimal_mark: int, first_row: int, values: Array, is_plain: Array
) -> None:
    """Fill `values[column, first_row + i]` from the records at the offsets `starts`, which must hold no quotes.

    Only empty cells and decimals of up to 15 digits are read. Any other cell clears its column's entry in `is_plain`.
    """
    one = np.uint64(1)  # an unsigned offset spares Numba's test for a negative index
    other_separator = _TAB if separator == _SPACE else separator
    for record in range(len(starts)):
        at = np.uint64(starts[record])
        for column in range(len(values)):
            while text[at] == _SPACE or (separator == _SPACE and text[at] == _TAB):
                at += one
            cell_start = at
            sign = -1.0 if text[at] == _MINUS else 1.0
            if text[at] == _MINUS or text[at] == _PLUS:
                at += one

            mantissa = 0
            digits = 0
            digits_before_mark = -1  # until a decimal mark is met
            while True:
                digit = int(text[at]) - _ZERO
                if 0 <= digit <= 9:
                    mantissa = mantissa * 10 + digit
                    digits += 1
                elif text[at] == decimal_mark and digits_before_mark < 0:
                    digits_before_mark = digits
                else:
                    break
                at += one
            readable = 0 < digits <= _MOST_DIGITS or at == cell_start
            while text[at] != separator and text[at] != _LINE_FEED and text[at] != other_separator:
                readable = False
                at += one

            if not readable:
                is_plain[column] = False
            elif digits == 0:
                values[column, first_row + record] = np.nan
            else:
                decimals = digits - digits_before_mark if digits_before_mark >= 0 else 0
                values[column, first_row + record] = sign * mantissa / _POWERS_OF_TEN[decimals]
            if text[at] != _LINE_FEED:  # a short row stays at its end, and its other cells are empty
                at += one
