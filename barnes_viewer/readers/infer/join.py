"""Joining reports that have only ids to a list of stations that has their positions."""

import re
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize
from ...model.errors import InputError
from ...model.file_errors import listing
from ...model.lazy_pandas import pd
from ...model.read_options import ReadOptions
from ...observations.reports import id_texts
from ..table import Table
from .elevation import read_elevation
from .names import IDENTIFIER
from .positions import Positions, read_positions
from .wide_names import id_key

#: WIGOS ids with these starts end in the WMO number of a surface station or of an upper-air station.
_WIGOS_PREFIXES = ("0-20000-0-", "0-20001-0-")
#: With a list, the user's columns and coordinate system are the list's, and do not apply to the reports.
_NO_OPTIONS = ReadOptions(paths=())


class _IdColumn(NamedTuple):
    """A column that may hold ids, and the form in which they are compared."""

    name: str
    #: The start of the WIGOS ids that are cut down to their WMO number, or "" for ids as they stand.
    wigos_prefix: str = ""


def join_positions(
    reports: Table, id_column: str | None, station_list: Table, listed: Positions
) -> tuple[Positions, str]:
    """Return the listed position of each report, and the reports' column that was joined on.

    Of all columns that may hold ids, the pair with the most ids in common is taken. A station that is not in the
    list keeps the position that its format gave it, if any.
    """
    report_keys = _key_columns(reports, [id_column] if id_column else _id_candidates(reports))
    list_keys = _key_columns(
        station_list, [name for name in _id_candidates(station_list) if name not in listed.columns]
    )
    report_column, list_column = _best_pair(report_keys, list_keys)
    keys = pd.Series(report_keys[report_column])

    places = pd.DataFrame({"key": list_keys[list_column], "x": listed.x, "y": listed.y})
    places["elevation"] = np.nan if listed.elevation is None else listed.elevation
    places = places[places.key != ""]
    usable = places.dropna(subset=["x", "y"]).drop_duplicates(subset=["key", "x", "y"])
    is_conflicting = usable.key.duplicated(keep=False)
    matched = usable[~is_conflicting].set_index("key").reindex(keys)
    x = matched.x.to_numpy(copy=True)
    y = matched.y.to_numpy(copy=True)

    notes = [f"Joined {report_column.name} to the list's {list_column.name}.", *listed.notes]
    notes += [f"List of stations: {note}" for note in dict.fromkeys(station_list.notes)]
    if "x" in reports.roles and listed.crs:
        kept = _keep_own_positions(reports, x, y, listed.crs)
        if kept:
            notes.append(f"{kept:,} of the reports keep their own position, since the list gives them none.")
    has_no_position = np.isnan(x)
    id_faults = {
        "not in the station list": has_no_position & ~keys.isin(places.key).to_numpy(),
        "at several places in the station list": has_no_position & keys.isin(usable.key[is_conflicting]).to_numpy(),
    }
    for reason, rows in id_faults.items():
        if rows.any():
            ids = sorted(set(id_texts(reports.columns[report_column.name][rows])))
            notes.append(f"{reason.capitalize()}: {listing(ids)}.")
    positions = listed._replace(
        x=x,
        y=y,
        faults={**id_faults, "missing position": has_no_position},
        notes=notes,
        parts=(),  # they are columns of the list
        warnings=[*listed.warnings, *(f"List of stations: {warning}" for warning in station_list.warnings)],
        elevation=_elevations(reports, matched.elevation.to_numpy()),
    )
    return positions, report_column.name


def _keep_own_positions(reports: Table, x: Array, y: Array, crs: str) -> int:
    """Fill the gaps in x and y with the positions that the format gives, and return how many there were."""
    own = read_positions(reports, _NO_OPTIONS)
    if own.crs is None:
        return 0
    rows = np.isnan(x) & ~np.isnan(own.x + own.y)
    if own.crs == crs:
        x[rows] = own.x[rows]
        y[rows] = own.y[rows]
    else:
        import pyproj

        transformer = pyproj.Transformer.from_crs(own.crs, crs, always_xy=True)
        projected = np.array(transformer.transform(own.x[rows], own.y[rows]))
        x[rows], y[rows] = np.where(np.isfinite(projected), projected, np.nan)
    return int(rows.sum())


def _elevations(reports: Table, listed: Array) -> Array | None:
    """Return each report's elevation from the list or, where that has none, from the report itself."""
    is_unknown = np.isnan(listed)
    own = read_elevation(reports, ("", ""), _NO_OPTIONS) if is_unknown.any() else None
    if own is not None:
        return np.where(is_unknown, own, listed)
    return None if is_unknown.all() else listed


def _wmo_number(text: str, wigos_prefix: str) -> str:
    """Return the WMO number in a WIGOS id with this prefix, or nothing. OSCAR may list several ids in one cell."""
    match = re.search(rf"(?<![\w-]){wigos_prefix}(\w+)", text)
    return match[1] if match else ""


def _key_columns(table: Table, names: list[str]) -> dict[_IdColumn, Array]:
    """Return the ids in these columns, as they stand and, for WIGOS ids, also as WMO numbers."""
    columns = {}
    for name in names:
        codes, distinct = factorize(id_texts(table.columns[name]))
        columns[_IdColumn(name)] = np.array([id_key(text) for text in distinct], object)[codes]
        for prefix in _WIGOS_PREFIXES:
            if any(prefix in text for text in distinct):
                numbers = [id_key(_wmo_number(text, prefix)) for text in distinct]
                columns[_IdColumn(name, prefix)] = np.array(numbers, object)[codes]
    return columns


def _id_candidates(table: Table) -> list[str]:
    """Return the columns that may hold ids: those named so, those with text, and the first."""
    named = [name for name in table.columns if IDENTIFIER.matches(name) or name == table.roles.get("id")]
    with_text = [name for name, cells in table.columns.items() if cells.dtype == object]
    first = next(iter(table.columns))
    return list(dict.fromkeys([*named, *with_text, first]))


def _best_pair(report_keys: dict[_IdColumn, Array], list_keys: dict[_IdColumn, Array]) -> tuple[_IdColumn, _IdColumn]:
    """Return the column of the reports and the column of the list that have the most ids in common."""
    listed_sets = {name: set(keys) - {""} for name, keys in list_keys.items()}
    overlaps = {}
    for report_column, keys in report_keys.items():
        reported = set(keys)
        for list_column, listed in listed_sets.items():
            overlaps[report_column, list_column] = len(reported & listed)
    if not any(overlaps.values()):
        report_names = dict.fromkeys(column.name for column in report_keys)
        list_names = dict.fromkeys(column.name for column in list_keys)
        raise InputError(
            f"No id in {listing(report_names)} is in the list of stations ({listing(list_names)}); "
            "give a list that writes the ids as the reports do, or, if they are in another column of the reports, "
            "name that with --id-column."
        )
    return max(overlaps, key=lambda pair: overlaps[pair])
