"""Units: recognising their many spellings, and converting values with pint.

Loading pint would slow the launch, so it is imported only when values really change their unit.
"""

import functools
import re
from fractions import Fraction
from typing import Any

from .arrays import Array
from .errors import InputError

#: For each symbol, the spellings found in files: in lower case, and without spaces, underscores or full stops.
_SPELLINGS = {
    "°C": "°c ℃ ºc degc degreec degreesc celsius degreecelsius degreescelsius degcelsius gradc",
    "°F": "°f ℉ ºf degf degreef degreesf fahrenheit degreefahrenheit degreesfahrenheit",
    "K": "k kelvin kelvins degk degreesk degreekelvin degreeskelvin °k",
    "Pa": "pa pascal pascals",
    "hPa": "hpa hectopascal hectopascals mb mbar millibar millibars",
    "kPa": "kpa",
    "inHg": "inhg inchhg inchesofmercury",
    "m": "m meter meters metre metres masl",
    "gpm": "gpm",
    "km": "km kilometers kilometres",
    "mm": "mm millimeter millimeters millimetres",
    "ft": "ft feet",
    "m/s": "m/s ms-1 ms**-1 meters/second meter/second mps",
    "km/h": "km/h kmh kph",
    "kt": "kt kts kn knot knots",
    "%": "% percent pct",
    "°": "° º deg degt degree degrees grad degreetrue degreesnorth degreeseast degreenorth degreeeast °n °e degn dege",
}
_SYMBOLS = {spelling: symbol for symbol, spellings in _SPELLINGS.items() for spelling in spellings.split()}
#: These mean a unit only where a unit is expected. In a column's name or a cell they may mean anything.
_SHORTHANDS = {"c": "°C", "f": "°F", "1": "", "-": ""}
#: The units of one quantity, which the user may convert between: each symbol with its name in pint.
_QUANTITIES = (
    {"°C": "degree_Celsius", "K": "kelvin", "°F": "degree_Fahrenheit"},
    {"hPa": "hectopascal", "Pa": "pascal", "kPa": "kilopascal", "inHg": "barometer_inch"},
)
# pint's own inch of mercury is smaller by 8 parts in 10⁹, which would change the results of saved projects.
_INCH_OF_MERCURY = "barometer_inch = 33.8638866667 * hectopascal"


def known_symbol(text: str) -> str | None:
    """Return the symbol of the unit that the text spells, or None if it spells no known unit."""
    return _SYMBOLS.get(re.sub(r"[\s_.]", "", text).lower())


def unit_symbol(text: str) -> str:
    """Return the usual symbol of a unit. One that is not known stays as it was written.

    >>> unit_symbol("degrees Celsius"), unit_symbol("furlong")
    ('°C', 'furlong')
    """
    text = text.strip()
    if text.lower() in _SHORTHANDS:
        return _SHORTHANDS[text.lower()]
    return known_symbol(text) or text


def convertible_units(unit: str) -> list[str]:
    """Return the symbols of the units that this one converts to, itself among them."""
    for units in _QUANTITIES:
        if unit in units:
            return list(units)
    return [unit]


@functools.cache
def _registry() -> Any:
    import pint

    # With exact fractions, 0 °C is 32 °F and not 31.999999999999936.
    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    registry.define(_INCH_OF_MERCURY)
    return registry


@functools.cache
def _factor_and_offset(unit: str, wanted: str) -> tuple[float, float]:
    """Return the numbers for which value · factor + offset is the value in the wanted unit."""
    pint_names = next(units for units in _QUANTITIES if unit in units)
    at_zero = _registry().convert(Fraction(0), pint_names[unit], pint_names[wanted])
    at_one = _registry().convert(Fraction(1), pint_names[unit], pint_names[wanted])
    return float(at_one - at_zero), float(at_zero)


def convert_unit(values: Array, unit: str, wanted: str) -> Array:
    """Return the values in the wanted unit. Both units are symbols, as `unit_symbol` gives them."""
    if unit == wanted:
        return values
    possible = convertible_units(unit)
    if wanted not in possible:
        raise InputError(f"Values in {unit} cannot be shown in {wanted}; choose among {', '.join(possible)}.")
    factor, offset = _factor_and_offset(unit, wanted)
    return values * factor + offset
