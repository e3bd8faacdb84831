"""Lengths and positions as people read and type them."""

import re

from ..model.crs import METRES_PER_DEGREE, is_lonlat, parse_crs
from ..model.errors import InputError
from ..model.number_text import number, parse_number, to_resolution
from .projection import units_per_degree, wrap

METRES_PER_UNIT = {
    "km": 1000.0,
    "m": 1.0,
    "nm": 1852.0,
    "mi": 1609.344,
    "°": METRES_PER_DEGREE,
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


def split_length(text: str) -> tuple[str, str]:
    """Split a typed length into its number and its unit, which is a key of `METRES_PER_UNIT` or empty."""
    match = re.fullmatch(r"(.*?)\s*((?a:km|m|nm|mi|°|deg))?", text.strip(), re.IGNORECASE | re.DOTALL)
    assert match  # the pattern matches any text
    amount, unit = match.groups(default="")
    return amount, unit.lower().replace("deg", "°")


def parse_length(text: str, crs: str | None, name: str) -> float:
    """Read a length such as `1.5`, `1.5°` or `100km`, and return it in the unit of the CRS."""
    amount, unit = split_length(text.strip().removesuffix(unit_suffix(crs)))
    value = parse_number(amount, name)
    if not unit:
        return value
    if crs is None:
        raise InputError(
            f"The stations' coordinates have no known unit; give {name} as a plain number, or name their CRS."
        )
    return value * METRES_PER_UNIT[unit] / metres_per_unit(crs)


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
