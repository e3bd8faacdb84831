"""Reading values that the user has typed with a unit, such as `4 hPa`."""

import re
from collections.abc import Sequence

import numpy as np

from .errors import InputError
from .number_text import parse_number
from .units import can_convert, convert_unit, convertible_units, stated_symbol

#: A unit may begin after a digit: behind a space, or at once if it does not look like more of the number.
_AFTER_A_NUMBER = re.compile(r"(?<=\d)(?:\s+|(?=[^\d\s.,;]))")
_LETTERS = {"c": "°C", "f": "°F"}
#: Rounding to this many digits turns the 0.30000000000000004 of a conversion into 0.3.
_DIGITS = 12


def _symbol(text: str, own_unit: str) -> str | None:
    """Return the unit that a text spells, or None. The field's own counts even if it is not a known one."""
    if text == own_unit or (text == "°" and own_unit.startswith("°")):
        return own_unit
    return _LETTERS.get(text.lower()) or stated_symbol(text)


def split_unit(text: str, own_unit: str) -> tuple[str, str]:
    """Return the numbers of a text, and the unit that follows the last or each of them; `own_unit` if none does.

    >>> split_unit("4mb", "Pa"), split_unit("1 in, 2 in", "mm"), split_unit("0.5", "K")
    (('4', 'hPa'), ('1, 2', 'in'), ('0.5', 'K'))
    """
    text = text.strip()
    for gap in _AFTER_A_NUMBER.finditer(text):
        spelling = text[gap.end() :]
        if unit := _symbol(spelling, own_unit):
            return re.sub(rf"(?<=\d)\s*{re.escape(spelling)}(?=[\s,;]|$)", "", text), unit
    return text, own_unit


def in_own_unit(values: Sequence[float], unit: str, own_unit: str, is_difference: bool) -> tuple[float, ...]:
    """Convert typed values to the field's unit. A difference takes no offset: one of 9 °F is one of 5 °C."""
    if unit == own_unit:
        return tuple(values)
    if not own_unit:
        raise InputError(f"The field has no unit, so {unit} cannot be converted; give the number alone.")
    if not can_convert(unit, own_unit):
        choices = ", ".join(convertible_units(own_unit))
        raise InputError(f"The field is in {own_unit}, which {unit} cannot be converted to; use {choices} or no unit.")
    converted = convert_unit(np.array(values), unit, own_unit, is_difference)
    # An offset leaves its own round-off, so that 32 °F would be a hair off 0 °C.
    offset = convert_unit(np.zeros(1), unit, own_unit, is_difference)[0]
    return tuple(float(f"{round(value, _DIGITS) if offset else value:.{_DIGITS}g}") for value in converted.tolist())


def parse_difference(text: str, name: str, own_unit: str) -> float:
    """Read one difference with or without a unit, and return it in the field's unit. An error calls it `name`."""
    amount, unit = split_unit(text, own_unit)
    (difference,) = in_own_unit([parse_number(amount, name)], unit, own_unit, is_difference=True)
    return difference
