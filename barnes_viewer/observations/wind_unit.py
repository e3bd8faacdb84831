"""Finding the unit of a wind. Knots that are read as m/s look plausible, so a guess always brings a warning."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.distinct import unique
from ..model.errors import InputError
from ..model.units import SPEEDS, TENTHS, can_convert, unit_symbol
from .column_names import without_unit, words_in
from .reports import Reports
from .sampling import thinned
from .wind_columns import WindColumn

#: Each unit in m/s. They are exact, and spare a chart with barbs the loading of pint.
_SIZES = {"m/s": 1.0, "kt": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704}
_MOST_VALUES_JUDGED = 5000
#: In m/s. Hardly a jet stream is so fast, so values that pass it are more likely knots.
_RARE_SPEED = 115
#: It takes so many different speeds to tell that all are whole knots which someone has converted.
_FEWEST_DISTINCT_SPEEDS = 12
#: In knots. Rounding to a tenth of m/s moves a speed by less than this.
_ROUNDING = 0.11
_UNIT_WORDS = frozenset(("unit", "units", "uom", "unitcode", "code"))


class WindUnit(NamedTuple):
    """The unit of a wind's columns, and what the user is told about it."""

    symbol: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def size(self) -> float:
        """One of this unit in m/s."""
        size = _SIZES[self.symbol.removeprefix(TENTHS)]
        return size / 10 if self.symbol.startswith(TENTHS) else size


def stated_unit(reports: Reports, column: WindColumn) -> str:
    """Return the unit that a column's header, its cells or a column of units beside it states, or ""."""
    if unit := reports.variable(column.name).unit or column.unit:
        return unit
    own_words = set(words_in(without_unit(column.name))) - {"value"}
    for name, cells in reports.labels.items():
        words = set(words_in(name))
        if words & _UNIT_WORDS and words - _UNIT_WORDS <= own_words | {"wind"}:
            texts = {cell.strip() for cell in unique(cells()) if isinstance(cell, str)} - {""}
            units = {unit_symbol(text.rpartition(":")[2]) for text in texts}  # as in "wmoUnit:km_h-1"
            if len(units) == 1 and units <= set(SPEEDS):
                return units.pop()
    return ""


def _unit_of_converted_knots(speeds: Array) -> str | None:
    """Return the unit in which the speeds are whole knots, though they are no whole numbers themselves."""
    distinct = np.unique(speeds[speeds > 0])
    if len(distinct) < _FEWEST_DISTINCT_SPEEDS or np.allclose(distinct, np.rint(distinct)):
        return None
    for unit in ("m/s", "km/h", "mph"):
        knots = distinct * _SIZES[unit] / _SIZES["kt"]
        if distinct.max() * _SIZES[unit] > 5 and (np.abs(knots - np.rint(knots)) < _ROUNDING).all():
            return unit
    return None


def find_wind_unit(reports: Reports, columns: list[WindColumn], speeds: Array) -> WindUnit:
    """Return the unit of the first of the columns, which the others share unless it states its own.

    `speeds` are those of the wind, in that unit.
    """
    name = columns[0].name
    given = reports.wind_columns.given_unit
    stated = next(filter(None, (stated_unit(reports, column) for column in columns)), "")
    if can_convert(stated, "m/s"):
        if given in (None, stated):
            return WindUnit(stated)
        return WindUnit(stated, notes=(f"The file gives {name} in {stated}, so it is not taken to be in {given}.",))
    if given:
        return WindUnit(given, notes=(f"The wind in {name} is taken to be in {given}.",))
    if stated:
        raise InputError(
            f"{name} is in {stated}, which is no known unit of wind; convert it to m/s, or name other columns with "
            "--wind-speed and --wind-direction. If it is in fact in kt, m/s, km/h or mph, say so with --wind-unit."
        )

    speeds = thinned(speeds[np.isfinite(speeds)], _MOST_VALUES_JUDGED)
    lacking = f"The file gives no unit for {name}"
    gust = reports.wind_columns.gust
    if gust and can_convert(unit := stated_unit(reports, gust), "m/s"):
        return WindUnit(unit, notes=(f"{lacking}, so it is taken to be in {unit}, as {gust.name} is.",))
    if converted := _unit_of_converted_knots(speeds):
        return WindUnit(converted, notes=(f"{lacking}, but only in {converted} are its values whole knots.",))
    is_too_fast = len(speeds) > 0 and np.quantile(speeds, 0.98) > _RARE_SPEED
    guess = "kt" if is_too_fast else "m/s"
    reason = ", being too fast for m/s" if is_too_fast else ""
    remedy = "say whether it is in kt, m/s, km/h or mph with --wind-unit"
    return WindUnit(guess, warnings=(f"{lacking}, so the wind is taken to be in {guess}{reason}; {remedy}.",))
