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
#: These count where a unit is expected. They are never cut from the end of a name, where "in" may be a word.
_STATED_SPELLINGS = {
    "°C": "degreescentigrade centigrade gradcelsius",
    "inHg": "inchesmercury inofhg",
    "mmHg": "mmhg torr",
    "km": "kilometer kilometre",
    "cm": "cm centimeter centimeters centimetre centimetres",
    "mm": "millimetre",
    "in": "in inch inches",
    "ft": "foot",
    "mi": "mi mile miles sm statutemi statutemile statutemiles usstatutemile",
    "nmi": "nmi nauticalmile nauticalmiles",
    "gpm": "geopotentialmeters geopotentialmetres",
    "dam": "dam gpdm gpdam decameters decametres",
    "m²/s²": "m²/s² m2/s2 m^2/s^2 m2s-2 m**2s**-2 m^2s^-2",
    "kg/m²": "kg/m² kg/m2 kg/m^2 kgm-2 kgm**-2 kgm^-2 l/m² l/m2",
    "m/s": "m/sec ms^-1 ms⁻¹ meterspersecond metrespersecond",
    "km/h": "kmh-1 km/hr",
    "mph": "mph mi/h milesperhour",
    "°": "degreestrue degtrue degree(angle)",
    "1/s": "1/s /s s-1 s^-1 s**-1 s⁻¹",
    "10⁻⁵/s": "10⁻⁵/s 1e-5/s 1e-5s-1 10^-5/s 10-5/s 10-5s-1",
}
_STATED_SYMBOLS = _SYMBOLS | {
    spelling: symbol for symbol, spellings in _STATED_SPELLINGS.items() for spelling in spellings.split()
}
#: These mean a unit only where a unit is expected. In a column's name or a cell they may mean anything.
_SHORTHANDS = {"c": "°C", "f": "°F", "1": "", "-": ""}
#: Climate archives often hold whole numbers of tenths. Such a unit's symbol begins like this.
TENTHS = "0.1 "
_IN_TENTHS = re.compile(r"(?:0[.,]1|1/10|tenths? of(?: an?\b)?)\s*(?P<unit>\D.*)", re.IGNORECASE)

#: The units that convert into each other: each symbol with its name in pint.
_FAMILIES = (
    {"°C": "degree_Celsius", "K": "kelvin", "°F": "degree_Fahrenheit"},
    {"hPa": "hectopascal", "Pa": "pascal", "kPa": "kilopascal", "inHg": "barometer_inch", "mmHg": "torr"},
    {"m/s": "meter / second", "kt": "knot", "km/h": "kilometer / hour", "mph": "mile / hour"},
    {"1/s": "hertz", "10⁻⁵/s": "synoptic_rate"},
    {
        "m": "meter",
        "km": "kilometer",
        "cm": "centimeter",
        "mm": "millimeter",
        "ft": "foot",
        "in": "inch",
        "mi": "mile",
        "nmi": "nautical_mile",
        "gpm": "meter",
        "dam": "decameter",
        "m²/s²": "height_of_unit_geopotential",
        "kg/m²": "millimeter",  # of water
    },
)
_DEFINITIONS = (
    # pint's own inch of mercury is smaller by 8 parts in 10⁹, which would change the results of saved projects.
    "barometer_inch = 33.8638866667 * hectopascal",
    "height_of_unit_geopotential = meter / 9.80665",
    "synoptic_rate = hertz / 100000",
)
#: Each unit's size in the first of its family, to about six digits, and where the scales of temperature begin in °C.
#: Every file's values are checked against limits, and that must not wait for pint to load.
_ROUGH_SIZES = {
    "°F": 5 / 9,
    "Pa": 0.01,
    "kPa": 10,
    "inHg": 33.86389,
    "mmHg": 1.333224,
    "kt": 0.5144444,
    "km/h": 1 / 3.6,
    "mph": 0.44704,
    "km": 1000,
    "cm": 0.01,
    "mm": 0.001,
    "ft": 0.3048,
    "in": 0.0254,
    "mi": 1609.344,
    "nmi": 1852,
    "dam": 10,
    "m²/s²": 1 / 9.80665,
    "kg/m²": 0.001,
    "10⁻⁵/s": 1e-5,
}
_ZEROS = {"K": -273.15, "°F": -160 / 9}
#: The factor and the offset of the conversions that a first chart often needs, which must not wait for pint either.
_USUAL_CONVERSIONS = {("Pa", "hPa"): (0.01, 0.0), ("K", "°C"): (1.0, -273.15), ("kg/m²", "mm"): (1.0, 0.0)}

# The units that are worth offering together.
TEMPERATURES = ("°C", "K", "°F")
PRESSURES = ("hPa", "Pa", "kPa", "inHg")
SPEEDS = ("m/s", "kt", "km/h", "mph")
RATES = ("1/s", "10⁻⁵/s")
DEPTHS = ("mm", "cm", "in")
WATER_DEPTHS = (*DEPTHS, "kg/m²")
HEIGHTS = ("m", "ft", "km")
DISTANCES = ("m", "km", "mi", "nmi")
GEOPOTENTIAL_HEIGHTS = ("gpm", "dam", "m", "ft", "m²/s²")
_MENUS = (TEMPERATURES, PRESSURES, SPEEDS, RATES, DEPTHS, HEIGHTS, DISTANCES, GEOPOTENTIAL_HEIGHTS)


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_.]", "", text).lower()


def known_symbol(text: str) -> str | None:
    """Return the symbol of the unit that the text spells, if it is one that can hardly mean anything else."""
    return _SYMBOLS.get(_squeezed(text))


def stated_symbol(text: str) -> str | None:
    """Return the symbol of the unit that the text spells, or None if it spells no known unit."""
    return _STATED_SYMBOLS.get(_squeezed(text))


def unit_symbol(text: str) -> str:
    """Return the usual symbol of a unit. One that is not known stays as it was written.

    >>> unit_symbol("degrees Celsius"), unit_symbol("0.1degC"), unit_symbol("furlong")
    ('°C', '0.1 °C', 'furlong')
    """
    text = text.strip().removeprefix("wmoUnit:").removeprefix("unit:")  # these mark the WMO's codes for units
    if text.lower() in _SHORTHANDS:
        return _SHORTHANDS[text.lower()]
    tenths = _IN_TENTHS.fullmatch(text)
    if tenths and _family(unit_symbol(tenths["unit"])):
        return TENTHS + unit_symbol(tenths["unit"])
    return stated_symbol(text) or text


def _family(unit: str) -> dict[str, str]:
    """Return the pint names of the units that this one converts to. There are none if it is not known."""
    return next((family for family in _FAMILIES if unit.removeprefix(TENTHS) in family), {})


def can_convert(unit: str, wanted: str) -> bool:
    """Tell whether `convert_unit` takes these two units."""
    return unit == wanted or wanted.removeprefix(TENTHS) in _family(unit)


def convertible_units(unit: str) -> list[str]:
    """Return the units to offer in place of this one, itself among them. `can_convert` allows more."""
    menu = next((menu for menu in _MENUS if unit.removeprefix(TENTHS) in menu), ())
    return list(dict.fromkeys([*menu, unit]))


@functools.cache
def _registry() -> Any:
    import pint

    # With exact fractions, 0 °C is 32 °F and not 31.999999999999936.
    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _converted(number: Fraction, unit: str, wanted: str) -> Fraction:
    if unit.startswith(TENTHS):
        number /= 10
    pint_names = _family(unit)
    result = _registry().convert(number, pint_names[unit.removeprefix(TENTHS)], pint_names[wanted.removeprefix(TENTHS)])
    return Fraction(10 * result if wanted.startswith(TENTHS) else result)


@functools.cache
def _factor_and_offset(unit: str, wanted: str) -> tuple[float, float]:
    """Return the numbers for which value · factor + offset is the value in the wanted unit."""
    if (unit, wanted) in _USUAL_CONVERSIONS:
        return _USUAL_CONVERSIONS[unit, wanted]
    at_zero = _converted(Fraction(0), unit, wanted)
    at_one = _converted(Fraction(1), unit, wanted)
    return float(at_one - at_zero), float(at_zero)


def convert_unit(values: Array, unit: str, wanted: str, is_difference: bool = False) -> Array:
    """Return the values in the wanted unit. Both units are symbols, as `unit_symbol` gives them.

    A difference takes no offset: one of 5 K is one of 5 °C.
    """
    if unit == wanted:
        return values
    if not can_convert(unit, wanted):
        choices = ", ".join(convertible_units(unit))
        raise InputError(f"Values in {unit} cannot be shown in {wanted}; choose among {choices}.")
    factor, offset = _factor_and_offset(unit, wanted)
    if is_difference:
        return values * factor
    return values * factor + offset


def _rough_size(unit: str) -> float:
    size = _ROUGH_SIZES.get(unit.removeprefix(TENTHS), 1)
    return size / 10 if unit.startswith(TENTHS) else size


def convert_limit(limit: float, unit: str, wanted: str, is_difference: bool) -> float:
    """Convert as `convert_unit` does, but only to about six digits and without loading pint."""
    if unit == wanted:
        return limit
    offset = _ZEROS.get(unit.removeprefix(TENTHS), 0) - _ZEROS.get(wanted.removeprefix(TENTHS), 0)
    return (limit * _rough_size(unit) + (0 if is_difference else offset)) / _rough_size(wanted)
