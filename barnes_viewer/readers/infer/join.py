"""Values in one file, positions in another."""

import re

import numpy as np
import pandas as pd

from ...model.errors import Array, InputError
from ...model.file_errors import listing
from ...observations.reports import id_texts
from ..table import Table
from .names import IDENTIFIER, rank
from .positions import Positions


def _keys(cells: Array) -> Array:
    """Ids as they are compared: case and leading zeros do not count."""
    codes, distinct = pd.factorize(id_texts(cells))
    return np.array([re.sub(r"^0+(?=.)", "", text).casefold() for text in distinct], object)[codes]


def _id_candidates(table: Table, excluded: tuple[str, ...]) -> list[str]:
    named = [name for name in table.columns if rank(name, IDENTIFIER) or name == table.roles.get("id")]
    texts = [name for name, cells in table.columns.items() if cells.dtype == object and name not in named]
    return [name for name in dict.fromkeys([*named, *texts, next(iter(table.columns))]) if name not in excluded]


def join(values: Table, id_column: str | None, stations: Table, positions: Positions) -> tuple[Positions, str]:
    """The list's positions for the rows of `values`, and the column that was joined on."""
    ours = {name: _keys(values.columns[name]) for name in ([id_column] if id_column else _id_candidates(values, ()))}
    theirs = {name: _keys(stations.columns[name]) for name in _id_candidates(stations, positions.columns)}
    known = {name: set(keys) - {""} for name, keys in theirs.items()}
    overlaps = {(one, other): len(set(keys) & known[other]) for one, keys in ours.items() for other in theirs}
    if not any(overlaps.values()):
        raise InputError(
            f"No id in {listing(ours)} is in the list of stations ({listing(theirs)}); "
            "check the list, or name the column with --id-column."
        )
    one, other = max(overlaps, key=overlaps.__getitem__)
    places = pd.DataFrame({"key": theirs[other], "x": positions.x, "y": positions.y})
    placed = places[places.key != ""].dropna().drop_duplicates()
    twice = placed.key.duplicated(keep=False)
    matched = placed[~twice].set_index("key").reindex(ours[one])
    faults = {
        "not in the station list": ~pd.Series(ours[one]).isin(known[other]).to_numpy(),
        "at several places in the station list": pd.Series(ours[one]).isin(placed.key[twice]).to_numpy(),
        "missing position": matched.x.isna().to_numpy(),
    }
    notes = [f"Joined {one} to the list's {other}.", *positions.notes]
    for reason in list(faults)[:2]:
        if faults[reason].any():
            notes.append(
                f"{reason.capitalize()}: {listing(sorted(set(id_texts(values.columns[one][faults[reason]]))))}."
            )
    return Positions(matched.x.to_numpy(), matched.y.to_numpy(), positions.crs, positions.columns, faults, notes), one
