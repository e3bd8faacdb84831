"""Finding the column that holds the vertical coordinate, and its unit."""

from collections.abc import Callable

import numpy as np

from ...model.arrays import Array
from ...model.distinct import unique
from ...model.lazy_pandas import pd
from ...model.read_options import NONE, ReadOptions
from ...observations.reports import Levels
from ..table import Table
from .names import HEIGHT, LEVEL, PRESSURE, marked_column
from .variables import numeric_fraction, read_variable

#: Within a sounding, the levels differ by more than this fraction. Corrected surface reports do not.
_LEAST_SPREAD = 0.05
#: With more soundings than this for each row, nearly every row stands alone, as at the surface.
_MOST_SOUNDINGS_PER_ROW = 0.75
#: Levels without a unit that reach this number are pressures, and not a model's level numbers.
_LEAST_PRESSURE = 200
#: Pressures without a unit that pass this number are in Pa.
_MOST_HECTOPASCALS = 2000


def read_levels(table: Table, read_options: ReadOptions, sounding_numbers: Callable[[], Array]) -> Levels | None:
    """Return each row's level, with pressures in hPa, or None if the table has no levels."""
    if read_options.level_column == NONE:
        return None
    name = marked_column(table, "level", read_options.level_column) or _find_level_column(table, sounding_numbers)
    if name is None:
        return None
    variable = read_variable(table, name)
    unit = variable.unit or _likely_unit(name, variable.values)
    if unit == "Pa":
        return Levels(name, "hPa", variable.values / 100)
    return Levels(name, unit, variable.values)


def declined_level_column(table: Table, read_options: ReadOptions, sounding_numbers: Callable[[], Array]) -> str | None:
    """Return the column that would hold the levels, if the user has said that there are none."""
    if read_options.level_column != NONE:
        return None
    return table.roles.get("level") or _find_level_column(table, sounding_numbers)


def _varies_within_soundings(values: Array, sounding: Array) -> bool:
    """Tell whether the values differ widely in at least half the soundings, as a level does."""
    if sounding.max() >= _MOST_SOUNDINGS_PER_ROW * len(values):
        return False
    extremes = pd.Series(values).groupby(sounding).agg(["min", "max"]).dropna()
    varies = extremes["max"] - extremes["min"] > _LEAST_SPREAD * extremes["max"].abs()
    return len(varies) > 0 and bool(varies.mean() >= 0.5)


def _find_level_column(table: Table, sounding_numbers: Callable[[], Array]) -> str | None:
    """Return the first column that is named like a vertical coordinate and also behaves like one."""
    numeric = [name for name in table.columns if numeric_fraction(table.peek(name)) > 0.5]
    named_level = LEVEL.best_matches(numeric)
    for name in named_level + PRESSURE.best_matches(numeric) + HEIGHT.best_matches(numeric):
        values = read_variable(table, name).values
        is_single_level = name in named_level and len(unique(values)) == 1
        if is_single_level or _varies_within_soundings(values, sounding_numbers()):
            return name
    return None


def _likely_unit(name: str, values: Array) -> str:
    """Return the unit of levels that seem to be pressures, and else no unit."""
    if HEIGHT.matches(name):
        return ""
    largest = float(np.fmax.reduce(values))
    if PRESSURE.matches(name) or largest >= _LEAST_PRESSURE:
        return "Pa" if largest > _MOST_HECTOPASCALS else "hPa"
    return ""
