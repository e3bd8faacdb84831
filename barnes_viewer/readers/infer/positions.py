"""Which columns hold the position, and in what coordinates."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model.crs import LONLAT, crs_name, is_lonlat, parse_crs
from ...model.errors import Array, InputError
from ...model.file_errors import Ambiguous, listing
from ...model.read_options import ReadOptions
from ...model.stations import POLE_TOLERANCE
from ...observations.column_names import split_unit, tokens
from ..table import Table
from .names import EASTING, LATITUDE, LONGITUDE, NORTHING, Vocabulary, best_matches, find_column, rank, unit_of
from .numbers import Numbers, hemisphere_letters, looks_numeric, read_degrees, read_numbers

_PLANAR_FILL_VALUES = (-999.0, -9999.0, -99999.0)


class Positions(NamedTuple):
    """NaN where a row has no usable position."""

    x: Array
    y: Array
    crs: str | None
    columns: tuple[str, str]
    #: For each reason, the rows that it leaves without a position.
    faults: dict[str, Array]
    notes: list[str]


def _numeric(table: Table) -> list[str]:
    def holds_numbers(cells: Array) -> bool:
        return cells.dtype.kind in "iuf" or any(
            looks_numeric(str(cell)) or "0" < str(cell)[:1] <= "9" for cell in cells[:200]
        )

    return [name for name, cells in table.columns.items() if cells.dtype.kind != "M" and holds_numbers(cells)]


def _matches(names: list[str], words: Vocabulary, further: str) -> list[str]:
    return best_matches(names, words) or [name for name in names if further in tokens(name)]


def _named_pairs(table: Table) -> tuple[tuple[list[str], list[str]], tuple[list[str], list[str]]]:
    """Candidates for (longitude, latitude) and for (easting, northing)."""
    names = _numeric(table)
    longitudes, latitudes = _matches(names, LONGITUDE, "long"), best_matches(names, LATITUDE)
    rest = [name for name in names if name not in longitudes + latitudes]
    return (longitudes, latitudes), (_matches(rest, EASTING, "east"), _matches(rest, NORTHING, "north"))


def has_positions(table: Table) -> bool:
    return "x" in table.roles or any(all(pair) for pair in _named_pairs(table))


def _only(table: Table, candidates: list[str], option: str, meaning: str) -> str:
    first = table.columns[candidates[0]]
    if any(not pd.Series(first).equals(pd.Series(table.columns[other])) for other in candidates[1:]):
        raise Ambiguous(
            f"The {meaning} could be {listing(candidates)}; choose with --{option}.", option, tuple(candidates)
        )
    return candidates[0]


def _from_content(table: Table) -> tuple[str, str] | None:
    """With no names to go by: hemisphere letters, or of a leading pair just one that passes 90."""
    letters = {name: hemisphere_letters(cells) for name, cells in table.columns.items()}
    across = [name for name, found in letters.items() if found and found <= set("EWO")]
    along = [name for name, found in letters.items() if found and found <= set("NS")]
    if len(across) == len(along) == 1:
        return across[0], along[0]
    numeric = [name for name in _numeric(table) if table.columns[name].dtype.kind in "if"]
    if table.named or len(numeric) != 3 or not all((table.columns[name] % 1).any() for name in numeric[:2]):
        return None
    one, other = (float(np.fmax.reduce(np.abs(table.columns[name]))) for name in numeric[:2])
    if min(one, other) <= 90 < max(one, other) <= 360:
        return (numeric[0], numeric[1]) if one > other else (numeric[1], numeric[0])
    return None


def _choose_columns(table: Table, read_options: ReadOptions, crs: str | None) -> tuple[str, str]:
    given = [
        find_column(table, name, option) if name else None
        for option, name in (("x", read_options.x), ("y", read_options.y))
    ]
    angular, planar = _named_pairs(table)
    marked = ([table.roles["x"]], [table.roles["y"]]) if "x" in table.roles else ([], [])
    for pair in (marked, planar, angular) if crs and not is_lonlat(crs) else (marked, angular, planar):
        xs, ys = ([name] if name else found for name, found in zip(given, pair, strict=True))
        if xs and ys:
            return _only(table, xs, "x", "longitude (x)"), _only(table, ys, "y", "latitude (y)")
    if not any(given) and (found := _from_content(table)):
        table.notes.append(f"Judging by their content, {found[0]} is the longitude and {found[1]} the latitude.")
        return found
    raise Ambiguous(
        f"It is not clear which columns are longitude and latitude (among {listing(table.columns)}); "
        "name them with --x and --y, or, if the positions are in a list of stations, give that with --stations.",
        "x",
        tuple(table.columns),
    )


def _degrees(table: Table, name: str, is_latitude: bool) -> Numbers:
    numbers = read_degrees(name, table.columns[name], is_latitude)
    positive, negative = "NS" if is_latitude else "EW"
    heading = {*tokens(name)[1:], *tokens(unit_of(table, name))}
    backwards = heading & {negative.lower(), "south" if is_latitude else "west"}
    forwards = heading & {positive.lower(), "north" if is_latitude else "east"}
    if backwards and not (forwards or hemisphere_letters(table.columns[name]) or (numbers.values < 0).any()):
        table.notes.append(f"{name} counts towards {negative}, so its sign was turned.")
        return numbers._replace(values=-numbers.values)
    names = list(table.columns)
    for beside in names[names.index(name) + 1 :][:1]:  # the hemisphere may have the next column to itself
        cells = table.columns[beside]
        if cells.dtype == object and {str(cell).strip() for cell in pd.unique(cells[:2000])} - {"nan"} in (
            {negative},
            {positive, negative},
        ):
            flipped = pd.Series(cells).astype(str).str.strip().to_numpy() == negative
            return numbers._replace(values=np.where(flipped, -np.abs(numbers.values), numbers.values))
    return numbers


def _check_angles(longitude: Array, latitude: Array, columns: tuple[str, str]) -> None:
    if np.abs(latitude).max() <= 90:
        return
    known = np.isfinite(longitude + latitude) & (longitude != latitude) & (np.abs(latitude) < 998)
    beyond = known & (np.abs(latitude) > 90 + POLE_TOLERANCE)
    if beyond.sum() >= max(2, 0.05 * known.sum()) and np.abs(longitude[known]).max() <= 90:
        raise Ambiguous(
            f"{columns[1]!r} goes past 90° and {columns[0]!r} does not, so they may be swapped; "
            f"if so give --x {columns[1]!r} --y {columns[0]!r}.",
            "x",
        )
    if (
        (np.abs(longitude) > 1000).sum() > 0.5 * len(longitude)
        and np.ptp(np.nan_to_num(longitude)) > 0
        and not known.any()
    ):
        raise Ambiguous(
            f"{columns[0]!r} and {columns[1]!r} are not degrees; name their coordinate system with --crs.", "crs"
        )


def _planar(table: Table, name: str, crs: str | None) -> Numbers:
    numbers = read_numbers(name, table.columns[name], table.decimal_marks)
    values = numbers.values
    filled = np.isin(values, _PLANAR_FILL_VALUES)
    if filled.any() and not (values[~filled] < 0).any():
        values = np.where(filled, np.nan, values)
    if crs and split_unit(name)[1] == "km":
        values = values * (1000 / parse_crs(crs).axis_info[0].unit_conversion_factor)
    return numbers._replace(values=values)


def read_positions(table: Table, read_options: ReadOptions) -> Positions:
    crs = crs_name(read_options.crs) if read_options.crs != "none" else None
    columns = _choose_columns(table, read_options, crs or table.crs)
    if columns[0] == columns[1]:
        raise InputError(f"--x and --y both name {columns[0]!r}; give two columns.")
    notes = []
    planar_names = all(
        rank(name, EASTING) or rank(name, NORTHING) or {"east", "north"} & {*tokens(name)} for name in columns
    )
    angular_names = any(rank(name, LATITUDE) or rank(name, LONGITUDE) for name in columns)
    if read_options.crs is None:
        crs = table.crs or (None if planar_names and not angular_names else LONLAT)
    if is_lonlat(crs):
        x, y = _degrees(table, columns[0], False), _degrees(table, columns[1], True)
        _check_angles(x.values, y.values, columns)
        impossible = (np.abs(y.values) > 90 + POLE_TOLERANCE) | (np.abs(x.values) > 360)
    else:
        x, y = _planar(table, columns[0], crs), _planar(table, columns[1], crs)
        size = np.fmax(np.abs(x.values), np.abs(y.values))
        impossible = size > 1e15
        if crs is None and read_options.crs is None:
            notes.append(
                "The positions have no coordinate system, so there is no map behind them; give one with --crs."
            )
        elif crs and parse_crs(crs).is_projected and angular_names and not (size > 360).any():
            raise InputError(
                f"{columns[0]!r} and {columns[1]!r} hold degrees, not {crs}; leave out --crs, or give --x and --y."
            )
    unreadable = x.unreadable | y.unreadable
    if unreadable.any():
        row = int(unreadable.argmax())
        name = columns[0] if x.unreadable[row] else columns[1]
        notes.append(f"{name} cannot be read first at {table.where(row)}: {str(table.columns[name][row])[:40]!r}.")
    faults = {"unreadable position": unreadable, "impossible position": impossible}
    faults["missing position"] = np.isnan(x.values + y.values)
    return Positions(
        np.where(impossible, np.nan, x.values), np.where(impossible, np.nan, y.values), crs, columns, faults, notes
    )
