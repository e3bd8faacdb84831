"""The units of coordinates and elevations, which a file may state in a name, a row of units or an attribute."""

import math
import re

from ...model.crs import parse_crs
from ...observations.column_names import words_in
from ..table import Table
from .names import unit_of

_SPELLINGS = {
    1.0: "m meter meters metre metres masl mamsl mmsl mnn munn muem mum mslm msnm gpm",
    1000.0: "km kilometer kilometers kilometre kilometres",
    0.1: "dm",
    0.01: "cm",
    0.3048: "ft feet foot internationalfoot",
    1200 / 3937: "usft ftus ussurveyfoot ussurveyfeet",
    1609.344: "mi mile miles",
}
_METRES = {spelling: metres for metres, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_ABOVE_SEA_LEVEL = re.compile(r"(above.*|a?msl|asl)$")
#: The two kinds of foot differ by 2 parts in a million. A file that says "ft" means that of its coordinate system.
_SAME_UNIT = 1e-5


def metres_per_unit(unit: str) -> float | None:
    """Return the metres in a unit of length, or None if it is none.

    >>> metres_per_unit("feet above sea level"), metres_per_unit("hPa")
    (0.3048, None)
    """
    letters = "".join(words_in(unit))
    return _METRES.get(letters) or _METRES.get(_ABOVE_SEA_LEVEL.sub("", letters))


def _stated_unit(table: Table, name: str) -> str:
    """Return a coordinate's unit, or else the last word of its name, which may be one."""
    return unit_of(table, name) or "".join(words_in(name)[1:][-1:])


def is_in_radians(table: Table, name: str) -> bool:
    """Tell whether the file says that a column is in radians."""
    return _stated_unit(table, name).lower() in ("rad", "radian", "radians")


def is_angle(table: Table, name: str) -> bool:
    """Tell whether the file says that a column is in degrees or in radians."""
    return unit_of(table, name) == "°" or is_in_radians(table, name)


def factor_to_crs(table: Table, name: str, crs: str | None) -> float:
    """Return the factor that brings a planar coordinate from its stated unit to that of the coordinate system."""
    metres = metres_per_unit(_stated_unit(table, name))
    if metres is None or not crs or not parse_crs(crs).is_projected:
        return 1.0
    factor = metres / float(parse_crs(crs).axis_info[0].unit_conversion_factor)
    return 1.0 if math.isclose(factor, 1, rel_tol=_SAME_UNIT) else factor
