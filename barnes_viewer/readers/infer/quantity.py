"""Telling a column's quantity from its standard name, its own name and its unit."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from ...model.quantities import DIFFERENCE, DIRECTION, QUANTITIES, UNKNOWN, Quantity, quantity_named
from ...model.units import can_convert, unit_symbol
from ...observations.column_names import split_unit, words_in

#: Words that leave a quantity what it is. Any other word may change it, as "soil" does "temperature".
_NEUTRAL_WORDS = """
    air mean avg average total sum amount amt accumulated accumulation daily hourly monthly annual yearly observed obs
    value past last over period specified and or hour hours hr hrs h minute minutes day days m one three six
    at of in to the de del du la di do da al au der sfc agl
    mittel summe moyenne cumul media medio maxima minima diaria aire aria
"""
_NEUTRAL = frozenset(_NEUTRAL_WORDS.split())
#: These are neutral only if the name is not known with them.
_EXTREMES = frozenset(("max", "min", "maximum", "minimum"))
_PLACES = frozenset(("surface", "height"))
_DIFFERENCE_WORDS = """
    difference diff delta change tendency trend anomaly anomalies anom departure depression deficit spread range
    amplitude bias error uncertainty deviation std stdev stddev rmse residual increment differenz abweichung
    anderung aenderung tendenz anomalie ecart variation tendance anomalia diferencia differenza verschil afwijking
"""
_DIFFERENCES = frozenset(_DIFFERENCE_WORDS.split())
_DIRECTIONS = frozenset(("direction", "dir", "richtung", "direccion", "direzione", "direcao", "richting", "mwd"))
#: In JSON, an object that is named with these words only holds measurements together. "soil" would say more.
_GROUP_WORDS = "weather element elements now current main data properties observation observations measurements values"
_GROUPS = frozenset(_GROUP_WORDS.split())
#: A period or a sensor's height, such as the 24h of rain_24h and the 2m of temperature_2m.
_PERIOD_OR_HEIGHT = re.compile(r"\d+(?:h|hr|hrs|hours?|d|days?|m|min|minutes?)?$")
_SPANS = frozenset(("days", "hours", "minutes"))
_LONGEST_UNIT_IN_WORDS = 2
_DEGREES = re.compile("°|deg|grad", re.IGNORECASE)
#: What these mean depends on the unit, or on what stands beside them.
_HEIGHT_NAMES = ("height", "hght", "hgt", "z")
_UNITS_OF_GEOPOTENTIAL = ("gpm", "dam", "m²/s²")


class Recognised(NamedTuple):
    """A column's quantity and unit."""

    quantity: Quantity
    #: The unit that the file states, or else the one that the name implies.
    unit: str


@functools.cache
def _rows_by_name() -> dict[str, list[tuple[Recognised, bool]]]:
    """Return, for each name in the table, what it may mean and whether that needs a unit to confirm it."""
    rows: dict[str, list[tuple[Recognised, bool]]] = {}
    for quantity in QUANTITIES:
        for entry in quantity.names.split():
            name, _, unit = entry.partition(":")
            rows.setdefault(name, []).append((Recognised(quantity, unit), False))
        for name in quantity.names_with_unit.split():
            rows.setdefault(name, []).append((Recognised(quantity, ""), True))
    return rows


def _is_known_unit(unit: str) -> bool:
    return any(can_convert(unit, quantity.unit) for quantity in QUANTITIES if quantity.units)


def _spellings(words: tuple[str, ...]) -> Iterator[str]:
    """Yield the forms in which the table may hold a name, from the fullest to the barest."""
    yield "".join(words)
    without_periods = [_PERIOD_OR_HEIGHT.sub("", word) for word in words]
    for neutral in (_NEUTRAL, _NEUTRAL | _PLACES, _NEUTRAL | _EXTREMES, _NEUTRAL | _PLACES | _EXTREMES):
        yield "".join(word for word in words if word not in neutral)
        yield "".join(word for word in without_periods if word not in neutral)


def _looked_up(words: tuple[str, ...], unit: str) -> Recognised | None:
    """Return what the table says of a name, unless the unit contradicts it."""
    for spelling in _spellings(words):
        for row, needs_unit in _rows_by_name().get(spelling, []):
            suits = bool(unit) and can_convert(unit, row.quantity.unit)
            contradicts = bool(row.quantity.units) and _is_known_unit(unit) and not suits
            if row.quantity.is_direction and unit and not _DEGREES.search(unit):  # such as radians
                contradicts = True
            if suits or not (needs_unit or contradicts):
                return Recognised(row.quantity, unit or row.unit)
    return None


def _with_unit_in_last_words(words: tuple[str, ...]) -> Recognised | None:
    """Recognise a name such as precip_in or maxT_c, whose end is a unit only because it suits the quantity."""
    if words[-1:] == ("agl",):
        words = words[:-1]
    for length in range(_LONGEST_UNIT_IN_WORDS, 0, -1):
        ending = "".join(words[-length:])
        unit = "m/s" if ending == "ms" else unit_symbol(ending)
        found = _looked_up(words[:-length], unit)
        if found and found.quantity.units and can_convert(unit, found.quantity.unit):
            return found
    return None


def _without_groups(name: str) -> str:
    """Return a nested name such as current.temperature without the objects that add nothing to its meaning."""
    group, _, rest = name.partition(".")
    return _without_groups(rest) if rest and _GROUPS.issuperset(words_in(group)) else name


def _from_name(name: str, unit: str) -> Recognised | None:
    bare_name, in_brackets = split_unit(re.sub(r" #\d+$", "", _without_groups(name)))
    words = words_in(re.sub(r"(?<=\d)(?=[A-Z][a-z])", " ", bare_name))
    if _DIFFERENCES.intersection(words_in(in_brackets)):  # as in "temperature (anomaly)"
        return Recognised(DIFFERENCE, unit)
    if _SPANS.intersection(words[-1:]) and not re.search(r"\d", bare_name):  # rain_days is no rain
        return None
    found = None if unit else _with_unit_in_last_words(words)
    found = found or _looked_up(words, unit)
    if found:
        return found
    found = _with_unit_in_last_words(words) if unit else None
    if found and found.unit == unit:  # the name repeats the stated unit, as AirTempK does
        return found
    if _DIFFERENCES.intersection(words):
        return Recognised(DIFFERENCE, unit)
    if _DIRECTIONS.intersection(words) and unit == "°":
        return Recognised(DIRECTION, unit)
    if "".join(words) in _HEIGHT_NAMES and unit in _UNITS_OF_GEOPOTENTIAL:
        return Recognised(quantity_named("geopotential height"), unit)
    return None


def recognise(name: str, unit: str = "", meaning: str = "") -> Recognised:
    """Return a column's quantity, which is `UNKNOWN` if in doubt. `meaning` is a CF standard name or a long name.

    >>> found = recognise("precip_in")
    >>> found.quantity.name, found.unit
    ('precipitation', 'in')
    """
    by_name = _from_name(name, unit)
    by_meaning = _from_name(meaning, unit) if meaning else None
    if by_meaning:
        return by_meaning
    is_other_standard_name = "_" in meaning and " " not in meaning
    if by_name and (by_name.quantity.is_difference or not is_other_standard_name):
        return by_name
    return Recognised(UNKNOWN, unit)
