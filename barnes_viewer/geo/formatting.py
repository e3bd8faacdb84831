"""Numbers, lengths and positions as people read and type them."""

import math
import re

from ..model.crs import METRES_PER_DEGREE, is_lonlat, parse_crs
from ..model.errors import InputError
from .projection import units_per_degree, wrap

_METRES = {"km": 1000.0, "m": 1.0, "nm": 1852.0, "mi": 1609.344}


def number(value: float, digits: int = 3) -> str:
    """So many significant digits, but never fewer than the whole number has."""
    if not math.isfinite(value):
        return "–"
    whole_digits = math.floor(math.log10(abs(value))) + 1 if value else 1
    return f"{value + 0.0:.{max(digits, whole_digits if whole_digits < 10 else 0)}g}".replace("-", "−", int(value < 0))


def to_resolution(value: float, resolution: float) -> str:
    """With the decimals that tell apart values so far from each other."""
    decimals = max(0, math.ceil(-math.log10(resolution) - 1e-9))
    if decimals > 8 or abs(value) >= 1e10:
        return number(value, 5)
    return f"{round(value, decimals) + 0.0:.{decimals}f}".replace("-", "−")


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{number(seconds * 1000, 2)} ms"
    return f"{number(seconds, 2)} s" if seconds < 120 or math.isnan(seconds) else f"{number(seconds / 60, 2)} min"


def metres_per_unit(crs: str) -> float:
    if is_lonlat(crs) or not parse_crs(crs).is_projected:
        return METRES_PER_DEGREE / units_per_degree(crs)
    return float(parse_crs(crs).axis_info[0].unit_conversion_factor)


def unit_suffix(crs: str | None) -> str:
    if crs is None:
        return " units"
    return "°" if is_lonlat(crs) else " m" if metres_per_unit(crs) == 1 else " " + parse_crs(crs).axis_info[0].unit_name


def length(value: float, crs: str | None, digits: int = 3) -> str:
    """In the stations' own unit."""
    return number(value, digits) + unit_suffix(crs)


def ground_length(value: float, crs: str | None) -> str:
    """In kilometres if the stations are on the Earth."""
    return f"{number(value * metres_per_unit(crs) / 1000)} km" if crs else length(value, crs)


def parse_number(text: str, name: str) -> float:
    """A decimal point or comma, or a fraction such as 1/32."""
    try:
        above, _, below = text.strip().replace("−", "-").replace(",", ".").partition("/")
        return float(above) / float(below or 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} is {text!r}; give a number.") from None


def parse_length(text: str, crs: str | None, name: str) -> float:
    """`1.5`, `1.5°` or `100km`, in the stations' unit."""
    text = text.strip().removesuffix(unit_suffix(crs))
    found = re.fullmatch(r"(.*?)\s*(km|m|nm|mi|°|deg)?", text, re.I | re.S)
    assert found
    value, unit = parse_number(found[1], name), (found[2] or "").lower()
    if not unit:
        return value
    if crs is None:
        raise InputError(
            f"The stations' coordinates have no known unit; give {name} as a plain number, or name their CRS."
        )
    return value * _METRES.get(unit, METRES_PER_DEGREE) / metres_per_unit(crs)


def longitude_text(longitude: float, resolution: float) -> str:
    longitude = float(wrap(longitude))
    side = "" if min(abs(longitude), 180 - abs(longitude)) < 1e-9 else "E" if longitude > 0 else "W"
    return f"{to_resolution(abs(longitude), resolution)}°{side}"


def latitude_text(latitude: float, resolution: float) -> str:
    return f"{to_resolution(abs(latitude), resolution)}°{'' if abs(latitude) < 1e-9 else 'N' if latitude > 0 else 'S'}"


def parse_span(text: str, name: str) -> float:
    """`90`, `90 min`, `1.5 h` or `2 d`, in minutes."""
    found = re.fullmatch(r"(.*?)\s*(min|h|d)?", text.strip(), re.S)
    assert found
    return parse_number(found[1], name) * {"h": 60, "d": 1440}.get(found[2], 1)
