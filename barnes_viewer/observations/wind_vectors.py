"""Turning each report's wind into components in m/s, before anything is interpolated or averaged."""

import re
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.compass import compass_degrees, meaning_of_o
from ..model.directions import CALM_WORDS, VARIABLE_WORDS, sine_and_cosine
from ..model.distinct import factorize
from ..model.lazy_pandas import pd
from ..model.quantities import quantity_named
from .cleaning import rows_with_position
from .reports import Reports, Variable, no_wind
from .series import RowMask
from .wind_columns import WindColumn
from .wind_unit import find_wind_unit, stated_unit

#: SYNOP's 99 for a variable direction, in degrees.
_VARIABLE_CODE = 990
_IN_TENS = re.compile(r"10s?\s*(?:of\s*)?(?:deg|°|grad)|tens|deca", re.IGNORECASE)
#: It takes so many directions to tell how a file writes them.
_FEWEST_DIRECTIONS_JUDGED = 10
#: Rounding to so many decimals leaves a wind from due north with no eastward part.
_DECIMALS = 15


class WindVectors(NamedTuple):
    """The wind of every row, in m/s towards true east and north."""

    u: Array
    v: Array
    mask: RowMask
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    #: How many of the rows are about the wind. In a long table, most are about something else.
    row_count: int


def _beside(reports: Reports, first: Variable, second: Variable) -> Array:
    """Return the second variable's values in the rows of the first, even if the two have rows of their own."""
    has_first = np.isfinite(first.values)
    has_second = np.isfinite(second.values)
    if (has_first & has_second).any() or not has_second.any():
        return second.values
    keys = pd.DataFrame({"station": reports.station_numbers})
    if reports.times is not None:
        keys["time"] = reports.times
    if reports.levels is not None:
        keys["level"] = reports.levels.values
    groups = keys.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()
    # The nth row of one variable goes with the nth of the other, in case a station reports twice.
    rows = [np.flatnonzero(_own_rows(variable, has)) for variable, has in ((first, has_first), (second, has_second))]
    first_keys, second_keys = (
        groups[own] * len(groups) + pd.Series(own).groupby(groups[own]).cumcount().to_numpy() for own in rows
    )
    values = np.full(len(groups), np.nan)
    values[rows[0]] = pd.Series(second.values[rows[1]], second_keys).reindex(first_keys).to_numpy()
    return values


def _own_rows(variable: Variable, otherwise: Array) -> Array:
    """Return a mask of a variable's rows in a long table, or `otherwise` if the table is not long."""
    if not variable.foreign_rows:
        return otherwise
    return ~np.logical_or.reduce([rows for _, rows in variable.foreign_rows])


def _rows_saying(reports: Reports, column: WindColumn, words: tuple[str, ...]) -> Array:
    """Return a mask of the rows in which a column holds one of some words."""
    if column.name not in reports.labels or (cells := reports.labels[column.name]()).dtype != object:
        return np.zeros(len(reports), bool)
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return np.array([str(cell).strip().lower() in words for cell in distinct])[codes]


def _with_compass_words_read(reports: Reports, column: WindColumn) -> Variable:
    """Return a column of directions. Its words are not read yet if its name did not say what it holds."""
    variable = reports.variable(column.name)
    if not variable.unreadable.any() or column.name not in reports.labels:
        return variable
    codes, distinct = factorize(reports.labels[column.name]()[variable.unreadable])
    words = [str(cell).strip().lower() for cell in distinct]
    letter_o = meaning_of_o(words)
    degrees = [np.nan if word in CALM_WORDS + VARIABLE_WORDS else compass_degrees(word, letter_o) for word in words]
    values = variable.values.copy()
    values[variable.unreadable] = np.array(degrees, float)[codes]
    unreadable = variable.unreadable.copy()
    unreadable[variable.unreadable] = np.array([found is None for found in degrees])[codes]
    return variable._replace(values=values, unreadable=unreadable, notes=variable.notes if unreadable.any() else ())


def _in_degrees(directions: Array, column: WindColumn, unit: str) -> tuple[Array, tuple[str, ...]]:
    """Return the directions in degrees, and a warning if they seem to be in something else."""
    if _IN_TENS.search(unit):
        return 10 * directions, ()
    if unit.lower().startswith("rad"):
        return np.degrees(directions) % 360, ()
    known = directions[np.isfinite(directions) & (directions != 99)]
    if len(known) < _FEWEST_DIRECTIONS_JUDGED:
        return directions, ()
    if known.min() >= -180 and known.max() <= 180 and len(np.unique(known[known < 0])) > 2:  # one would be a code
        return np.where(directions < 0, directions + 360, directions), ()
    if unit != "°" and known.max() <= 36 and len(np.unique(known)) > 4:
        doubt = (
            f"No direction in {column.name} is above {known.max():g}, so they may not be in degrees; "
            "add [deg], [10 deg] or [rad] to the column's name."
        )
        return directions, (doubt,)
    return directions, ()


def _from_speed_and_direction(reports: Reports, speed: WindColumn, direction: WindColumn) -> WindVectors:
    speeds = reports.variable(speed.name)
    directions = _with_compass_words_read(reports, direction)
    unit = find_wind_unit(reports, [speed], speeds.values)
    degrees, doubts = _in_degrees(_beside(reports, speeds, directions), direction, directions.unit or direction.unit)
    says_calm = _rows_saying(reports, direction, CALM_WORDS) | _rows_saying(reports, speed, CALM_WORDS)
    is_calm = (speeds.values == 0) | says_calm
    is_variable = (degrees == _VARIABLE_CODE) | _rows_saying(reports, direction, VARIABLE_WORDS)
    north_is_360 = ((degrees == 360) & ~is_calm).any()
    if north_is_360:
        is_variable |= degrees == 0

    mask = rows_with_position(reports)
    mask = mask.without(speeds.unreadable & ~is_calm, "unreadable value")
    mask = mask.without(np.isnan(speeds.values) & ~is_calm, "missing value")
    mask = mask.without(is_variable & ~is_calm, "variable direction")
    mask = mask.without(directions.unreadable & ~is_calm, "unreadable direction")
    mask = mask.without(np.isnan(degrees) & ~is_calm, "missing or variable direction")
    mask = mask.without(((degrees < 0) | (degrees > 360) | (speeds.values < 0)) & ~is_calm, "impossible wind")

    sine, cosine = sine_and_cosine(degrees if direction.is_towards else degrees + 180)
    metres_per_second = speeds.values * unit.size
    u = np.where(is_calm, 0.0, metres_per_second * np.round(sine, _DECIMALS)) + 0.0  # which turns −0 into 0
    v = np.where(is_calm, 0.0, metres_per_second * np.round(cosine, _DECIMALS)) + 0.0
    notes = (f"The wind is made from {speed.name} and {direction.name}.", *unit.notes)
    return _with_remarks(WindVectors(u, v, mask, notes, unit.warnings + doubts, len(u)), speeds, directions)


def _from_components(reports: Reports, eastward: WindColumn, northward: WindColumn) -> WindVectors:
    first = reports.variable(eastward.name)
    second = reports.variable(northward.name)
    u = first.values
    v = _beside(reports, first, second)
    speeds = np.hypot(u, v)
    u_unit = find_wind_unit(reports, [eastward, northward], speeds)
    v_unit = find_wind_unit(reports, [northward, eastward], speeds)
    mask = rows_with_position(reports)
    mask = mask.without(first.unreadable | second.unreadable, "unreadable value")
    mask = mask.without(np.isnan(speeds), "missing value")
    notes = (f"The wind is made from {eastward.name} and {northward.name}.", *u_unit.notes)
    vectors = WindVectors(u * u_unit.size, v * v_unit.size, mask, notes, u_unit.warnings, len(u))
    return _with_remarks(vectors, first, second)


def _with_remarks(vectors: WindVectors, first: Variable, second: Variable) -> WindVectors:
    """Add the notes and warnings of the two columns, and drop impossible winds and the rows of other variables."""
    _, fastest = quantity_named("wind speed").limits
    mask = vectors.mask.without(np.hypot(vectors.u, vectors.v) > fastest, "impossible wind")
    for reason, rows in first.foreign_rows:
        mask = mask.without(rows, reason, overriding=True)
    return vectors._replace(
        mask=mask,
        notes=vectors.notes + first.notes + second.notes,
        warnings=vectors.warnings + first.warnings + second.warnings,
        row_count=int(_own_rows(first, np.ones(len(vectors.u), bool)).sum()),
    )


def wind_vectors(reports: Reports) -> WindVectors:
    """Return the wind of every row. Of a file that has it in both forms, the one with a unit and more rows counts."""
    columns = reports.wind_columns
    forms = []
    if columns.speed and columns.direction:
        vectors = _from_speed_and_direction(reports, columns.speed, columns.direction)
        forms.append((bool(stated_unit(reports, columns.speed)), vectors))
    if columns.u and columns.v:
        forms.append((bool(stated_unit(reports, columns.u)), _from_components(reports, columns.u, columns.v)))
    if not forms:
        raise no_wind(reports)

    def merit(form: tuple[bool, WindVectors]) -> tuple[bool, bool]:
        has_unit, vectors = form
        most = max(other.mask.kept.sum() for _, other in forms)
        return bool(2 * vectors.mask.kept.sum() > most), has_unit

    _, best = max(forms, key=merit)
    return best
