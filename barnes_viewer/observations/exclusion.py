"""Excluding stations by a key, which follows a station from one time to the next: its id, or else "x,y"."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.stations import Stations, altered

Position = tuple[float, float]


def _id_of(stations: Stations, index: int) -> str | None:
    """Return the station's id, or None if it has none that is text."""
    if stations.ids is None:
        return None
    name = stations.ids[index]
    return name if isinstance(name, str) and name else None


def _position_of(stations: Stations, index: int) -> Position:
    return float(stations.x[index]), float(stations.y[index])


def _position_in(key: str) -> Position | None:
    """Return the position that a key of the form "x,y" spells, or None for any other key."""
    try:
        x, y = map(float, key.split(","))
    except ValueError:
        return None
    return x, y


def _having_ids(stations: Stations, names: Collection[str]) -> Array:
    """Return a mask of the stations whose id is among the names."""
    if not names or stations.ids is None:  # in this order, since the ids may yet have to be made
        return np.zeros(len(stations), bool)
    wanted = set(names)
    return np.fromiter((name in wanted for name in stations.ids), bool, len(stations))


def _unambiguous_ids(stations: Stations, names: set[str]) -> set[str | None]:
    """Return those of the ids that occur at only one position."""
    positions: dict[str | None, set[Position]] = defaultdict(set)
    for index in np.flatnonzero(_having_ids(stations, names)).tolist():
        positions[_id_of(stations, index)].add(_position_of(stations, index))
    return {name for name, places in positions.items() if len(places) == 1}


def station_keys(stations: Stations, indices: Iterable[int]) -> list[str]:
    """Return a key for each of the stations: its id, if that names no station elsewhere, and else "x,y".

    It takes one pass over the ids, however many indices there are.
    """
    indices = list(indices)
    names = [_id_of(stations, index) for index in indices]
    unambiguous = _unambiguous_ids(stations, {name for name in names if name})
    keys = []
    for index, name in zip(indices, names, strict=True):
        if name and name in unambiguous:
            keys.append(name)
        else:
            x, y = _position_of(stations, index)
            keys.append(f"{x!r},{y!r}")
    return keys


def station_key(stations: Stations, index: int) -> str:
    """Return one station's key. For several, `station_keys` is much faster."""
    return station_keys(stations, [index])[0]


def count_stations(stations: Stations, mask: Array) -> int:
    """Return how many stations a mask holds. One that reports twice counts once."""
    return len(set(station_keys(stations, np.flatnonzero(mask).tolist())))


def keys_not_naming(stations: Stations, keys: Iterable[str], indices: Iterable[int]) -> tuple[str, ...]:
    """Return the keys that name none of the stations at these indices, in their order."""
    indices = list(indices)
    names = {_id_of(stations, index) for index in indices}
    positions = {_position_of(stations, index) for index in indices}
    return tuple(key for key in keys if key not in names and _position_in(key) not in positions)


def excluded_mask(stations: Stations, keys: tuple[str, ...]) -> Array:
    """Return a mask of the stations that the keys name, by id or by position."""
    if not keys:
        return np.zeros(len(stations), bool)
    named = _having_ids(stations, keys)
    # As complex numbers, all the positions are looked up at once.
    positions = [complex(*position) for position in map(_position_in, keys) if position]
    if positions:
        named |= np.isin(stations.x + 1j * stations.y, positions)
    return named


def without_excluded(stations: Stations, keys: tuple[str, ...]) -> Stations:
    """Return the stations that the keys do not name, counting the others as dropped."""
    excluded = excluded_mask(stations, keys)
    if not excluded.any():
        return stations
    if excluded.all():
        raise InputError("Every station is excluded; restore at least one.")
    dropped = {**stations.description.dropped, "excluded": int(excluded.sum())}
    description = dataclasses.replace(stations.description, dropped=dropped)
    return altered(stations, ~excluded, description=description)
