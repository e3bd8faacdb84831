"""Numbers and spans of time as people read and type them."""

import math
import re

from .errors import InputError

_MINUS = "−"  # the typographic sign
_MAX_WHOLE_DIGITS = 9  # a longer number is written with an exponent
_MAX_DECIMALS = 8
_MINUTES_PER_UNIT = {"min": 1, "h": 60, "d": 1440}


def number(value: float, digits: int = 3) -> str:
    """Write a number with so many significant digits, or with more if its whole part is longer."""
    if not math.isfinite(value):
        return "–"
    if value == 0:
        return "0"
    whole_digits = math.floor(math.log10(abs(value))) + 1
    if whole_digits <= _MAX_WHOLE_DIGITS:
        digits = max(digits, whole_digits)
    sign = _MINUS if value < 0 else ""
    return f"{sign}{abs(value):.{digits}g}"


def to_resolution(value: float, resolution: float) -> str:
    """Write a number with just enough decimals to tell apart values that are `resolution` apart."""
    decimals = max(0, math.ceil(-math.log10(resolution) - 1e-9))  # round-off in the logarithm must not add a decimal
    if decimals > _MAX_DECIMALS or abs(value) >= 1e10:
        return number(value, digits=5)
    rounded = round(value, decimals) + 0.0  # adding 0.0 turns −0.0 into 0.0
    return f"{rounded:.{decimals}f}".replace("-", _MINUS)


def duration(seconds: float) -> str:
    """Write a running time in milliseconds, seconds or minutes."""
    if seconds < 1:
        return f"{number(seconds * 1000, digits=2)} ms"
    if seconds >= 120:
        return f"{number(seconds / 60, digits=2)} min"
    return f"{number(seconds, digits=2)} s"


def parse_number(text: str, name: str) -> float:
    """Read a number with a decimal point or comma, or a fraction such as 1/32. An error calls it `name`."""
    plain = text.strip().replace(_MINUS, "-").replace(",", ".")
    numerator, _, denominator = plain.partition("/")
    try:
        return float(numerator) / float(denominator or 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} is {text!r}; give a number.") from None


def parse_span(text: str, name: str) -> float:
    """Read a span of time such as `90`, `90 min`, `1.5 h` or `2 d`, and return it in minutes."""
    match = re.fullmatch(r"(.*?)\s*(min|h|d)?", text.strip(), re.DOTALL)
    assert match  # the pattern matches any text
    amount, unit = match.groups(default="min")
    return parse_number(amount, name) * _MINUTES_PER_UNIT[unit]
