"""Parsing the plain decimal numbers of a text table, exactly and on all cores.

With pandas alone, a large table of numbers would be read too slowly; benchmarks/reading.py compares the two.
"""

import numpy as np

from .jit import inlined, kernel
from .simd import Array

_TAB = ord("\t")
_LINE_FEED = ord("\n")
_SPACE = ord(" ")
_PLUS = ord("+")
_MINUS = ord("-")
_ZERO = ord("0")
_NINE = ord("9")
#: With up to so many digits, both they and the power of ten are exact doubles, so their quotient is rounded rightly.
_MOST_DIGITS = 15
_POWERS_OF_TEN = np.array([10.0**power for power in range(_MOST_DIGITS + 1)])


@inlined
def _with_digits(mantissa: np.uint64, text: Array, at: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Append the digits from the offset `at` on to the mantissa. Return it, and the offset after them."""
    while _ZERO <= text[at] <= _NINE:
        mantissa = mantissa * np.uint64(10) + np.uint64(text[at] - _ZERO)
        at += np.uint64(1)
    return mantissa, at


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
            is_negative = text[at] == _MINUS
            at += np.uint64(is_negative | (text[at] == _PLUS))  # a branch on the sign would often be mispredicted

            first_digit = at
            mantissa, at = _with_digits(np.uint64(0), text, at)
            digits = at - first_digit
            decimals = np.uint64(0)
            if text[at] == decimal_mark:
                first_decimal = at + one
                mantissa, at = _with_digits(mantissa, text, first_decimal)
                decimals = at - first_decimal
                digits += decimals
            readable = 0 < np.int64(digits) <= _MOST_DIGITS or at == cell_start
            while text[at] != separator and text[at] != _LINE_FEED and text[at] != other_separator:
                readable = False
                at += one

            if not readable:
                if is_plain[column]:  # writing it for every row would make the cores fight over it
                    is_plain[column] = False
            elif digits == 0:
                values[column, first_row + record] = np.nan
            else:
                sign = 1 - 2.0 * is_negative
                values[column, first_row + record] = sign * np.int64(mantissa) / _POWERS_OF_TEN[decimals]
            if text[at] != _LINE_FEED:  # a short row stays at its end, and its other cells are empty
                at += one
