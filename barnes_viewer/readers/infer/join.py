"""Joining reports that have only ids to a list of stations that has their positions."""

import re

import numpy as np
import pandas as pd

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.file_errors import listing
from ...observations.reports import id_texts
from ..table import Table
from .names import IDENTIFIER
from .positions import Positions

_LEADING_ZEROS = re.compile(r"^0+(?=.)")


def join_positions(
    reports: Table, id_column: str | None, station_list: Table, listed: Positions
) -> tuple[Positions, str]:
    """Return the listed position of each report, and the reports' column that was joined on.

    Of all columns that may hold ids, the pair with the most ids in common is taken.
    """
    report_columns = [id_column] if id_column else _id_candidates(reports)
    list_columns = [name for name in _id_candidates(station_list) if name not in listed.columns]
    report_keys = {name: _keys(reports.columns[name]) for name in report_columns}
    list_keys = {name: _keys(station_list.columns[name]) for name in list_columns}
    report_column, list_column = _best_pair(report_keys, list_keys)
    keys = pd.Series(report_keys[report_column])

    places = pd.DataFrame({"key": list_keys[list_column], "x": listed.x, "y": listed.y})
    places = places[places.key != ""]
    usable = places.dropna().drop_duplicates()
    is_conflicting = usable.key.duplicated(keep=False)
    matched = usable[~is_conflicting].set_index("key").reindex(keys)

    id_faults = {
        "not in the station list": ~keys.isin(places.key).to_numpy(),
        "at several places in the station list": keys.isin(usable.key[is_conflicting]).to_numpy(),
    }
    notes = [f"Joined {report_column} to the list's {list_column}.", *listed.notes]
    for reason, rows in id_faults.items():
        if rows.any():
            ids = sorted(set(id_texts(reports.columns[report_column][rows])))
            notes.append(f"{reason.capitalize()}: {listing(ids)}.")
    faults = {**id_faults, "missing position": matched.x.isna().to_numpy()}
    positions = listed._replace(x=matched.x.to_numpy(), y=matched.y.to_numpy(), faults=faults, notes=notes)
    return positions, report_column


def _keys(cells: Array) -> Array:
    """Return ids in the form in which they are compared: case and leading zeros do not count."""
    codes, distinct = pd.factorize(id_texts(cells))
    keys = [_LEADING_ZEROS.sub("", text).casefold() for text in distinct]
    return np.array(keys, object)[codes]


def _id_candidates(table: Table) -> list[str]:
    """Return the columns that may hold ids: those named so, those with text, and the first."""
    named = [name for name in table.columns if IDENTIFIER.matches(name) or name == table.roles.get("id")]
    with_text = [name for name, cells in table.columns.items() if cells.dtype == object]
    first = next(iter(table.columns))
    return list(dict.fromkeys([*named, *with_text, first]))


def _best_pair(report_keys: dict[str, Array], list_keys: dict[str, Array]) -> tuple[str, str]:
    """Return the column of the reports and the column of the list that have the most ids in common."""
    listed_sets = {name: set(keys) - {""} for name, keys in list_keys.items()}
    overlaps = {}
    for report_column, keys in report_keys.items():
        reported = set(keys)
        for list_column, listed in listed_sets.items():
            overlaps[report_column, list_column] = len(reported & listed)
    if not any(overlaps.values()):
        raise InputError(
            f"No id in {listing(report_keys)} is in the list of stations ({listing(list_keys)}); "
            "check the list, or name the column with --id-column."
        )
    return max(overlaps, key=lambda pair: overlaps[pair])
