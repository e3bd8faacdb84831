"""Spellings of units, and the everyday conversions."""

import re

from .errors import Array, InputError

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
# value in the family's first unit = value · factor + offset
_FAMILIES = (
    {"°C": (1.0, 0.0), "K": (1.0, -273.15), "°F": (5 / 9, -160 / 9)},
    {"hPa": (1.0, 0.0), "Pa": (0.01, 0.0), "kPa": (10.0, 0.0), "inHg": (33.8638866667, 0.0)},
)


def known_symbol(text: str) -> str | None:
    return _SYMBOLS.get(re.sub(r"[\s_.]", "", text).lower())


def symbol(text: str) -> str:
    """The usual symbol of a unit; one that is not known stays as it was written."""
    text = text.strip()
    return {"c": "°C", "f": "°F", "1": "", "-": ""}.get(text.lower(), known_symbol(text) or text)


def convertible_units(unit: str) -> list[str]:
    """The units that this one converts to, itself among them."""
    return next((list(family) for family in _FAMILIES if unit in family), [unit])


def convert_unit(values: Array, unit: str, wanted: str) -> Array:
    if unit == wanted:
        return values
    family = next((family for family in _FAMILIES if unit in family and wanted in family), None)
    if family is None:
        raise InputError(
            f"Values in {unit} cannot be shown in {wanted}; choose among {', '.join(convertible_units(unit))}."
        )
    (factor, offset), (wanted_factor, wanted_offset) = family[unit], family[wanted]
    return (values * factor + (offset - wanted_offset)) / wanted_factor
