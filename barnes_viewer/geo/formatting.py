"""Numbers, lengths and positions as people read and type them."""

import math
import re

from ..model.crs import METRES_PER_DEGREE, is_lonlat, parse_crs
from ..model.errors import InputError
from .projection import units_per_degree, wrap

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


_METRES_PER_UNIT = {
    "km": 1000.0,
    "m": 1.0,
    "nm": 1852.0,
    "mi": 1609.344,
    "°": METRES_PER_DEGREE,
    "deg": METRES_PER_DEGREE,
}
_ANGLE_TOLERANCE = 1e-9  # degrees; nearer than this to the equator, or to 0° or 180°, there is no hemisphere


def metres_per_unit(crs: str) -> float:
    """Return the length of a CRS's unit in metres. An angle is measured along a great circle."""
    if is_lonlat(crs) or not parse_crs(crs).is_projected:
        return METRES_PER_DEGREE / units_per_degree(crs)
    return float(parse_crs(crs).axis_info[0].unit_conversion_factor)


def unit_suffix(crs: str | None) -> str:
    """Return the text that follows a length in the unit of a CRS, with its leading space if it takes one."""
    if crs is None:
        return " units"
    if is_lonlat(crs):
        return "°"
    if metres_per_unit(crs) == 1:
        return " m"
    return " " + parse_crs(crs).axis_info[0].unit_name


def length(value: float, crs: str | None, digits: int = 3) -> str:
    """Write a length in the unit of its CRS."""
    return number(value, digits) + unit_suffix(crs)


def ground_length(value: float, crs: str | None) -> str:
    """Write a length in kilometres, or in plain units if there is no CRS."""
    if not crs:
        return length(value, crs)
    kilometres = value * metres_per_unit(crs) / 1000
    return f"{number(kilometres)} km"


def parse_length(text: str, crs: str | None, name: str) -> float:
    """Read a length such as `1.5`, `1.5°` or `100km`, and return it in the unit of the CRS."""
    text = text.strip().removesuffix(unit_suffix(crs))
    match = re.fullmatch(r"(.*?)\s*((?a:km|m|nm|mi|°|deg))?", text, re.IGNORECASE | re.DOTALL)
    assert match  # the pattern matches any text
    amount, unit = match.groups(default="")
    value = parse_number(amount, name)
    if not unit:
        return value
    if crs is None:
        raise InputError(
            f"The stations' coordinates have no known unit; give {name} as a plain number, or name their CRS."
        )
    return value * _METRES_PER_UNIT[unit.lower()] / metres_per_unit(crs)


def longitude_text(longitude: float, resolution: float) -> str:
    """Write a longitude such as 12.5°W."""
    longitude = float(wrap(longitude))
    hemisphere = "E" if longitude > 0 else "W"
    if min(abs(longitude), 180 - abs(longitude)) < _ANGLE_TOLERANCE:
        hemisphere = ""
    return f"{to_resolution(abs(longitude), resolution)}°{hemisphere}"


def latitude_text(latitude: float, resolution: float) -> str:
    """Write a latitude such as 47.5°N."""
    hemisphere = "N" if latitude > 0 else "S"
    if abs(latitude) < _ANGLE_TOLERANCE:
        hemisphere = ""
    return f"{to_resolution(abs(latitude), resolution)}°{hemisphere}"
