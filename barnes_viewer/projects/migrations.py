"""Turning saved settings of version 1 into version 2. Version 1 had a single field, with its keys at the top."""

from typing import Any

from ..model.errors import one_of
from .schema import ACTIVE_FIELD, mismatch

#: Where each key of version 1 went. The keys that are not listed stayed as they were.
_MOVED = {
    "reading": ("data",),
    "method": (ACTIVE_FIELD, "method"),
    "geometry": (ACTIVE_FIELD, "geometry"),
    "guess": (ACTIVE_FIELD, "first_guess"),
    "increment": (ACTIVE_FIELD, "increment"),
    "interval": (ACTIVE_FIELD, "style", "isoline_interval"),
    "palette": (ACTIVE_FIELD, "style", "palette"),
    "region": ("convergence_region",),
}
#: The same for the keys in its table "choice".
_MOVED_FROM_CHOICE = {
    **{
        key: (ACTIVE_FIELD, "variable", key)
        for key in ("value", "level", "theta", "unit", "minimum", "maximum", "repeated", "weights", "change")
    },
    **{key: ("time", key) for key in ("time", "window", "fill", "sigma_time")},
    "exclude": ("exclude",),
}
_LAYERS_BY_DEFAULT = ["coasts", "extremes", "field", "graticule", "isolines", "stations", "undefined", "values"]


def _with_entry(table: Any, path: tuple[str, ...], entry: Any, where: str) -> dict[str, Any]:
    """Return a copy of nested tables with an entry at a path of keys."""
    if not isinstance(table, dict):
        raise mismatch(where, table)
    key = path[0]
    if len(path) > 1:
        entry = _with_entry(table.get(key, {}), path[1:], entry, f"{where}.{key}")
    return {**table, key: entry}


def changes_from_version_1(table: Any, where: str) -> dict[str, Any]:
    """Return a table of changes, as in a lesson's step or in --set, in version 2. Keys of version 2 pass through."""
    if not isinstance(table, dict):
        raise mismatch(where, table)
    migrated = {key: entry for key, entry in table.items() if key not in _MOVED and key != "choice"}
    for key in _MOVED.keys() & table.keys():
        migrated = _with_entry(migrated, _MOVED[key], table[key], where)
    choice = table.get("choice", {})
    if not isinstance(choice, dict):
        raise mismatch(f"{where}.choice", choice)
    for key, entry in choice.items():
        path = _MOVED_FROM_CHOICE[one_of(f"entry in {where}.choice named", key, _MOVED_FROM_CHOICE)]
        migrated = _with_entry(migrated, path, entry, where)
    return migrated


def settings_from_version_1(table: Any) -> dict[str, Any]:
    """Return the whole settings of a project in version 2."""
    migrated = changes_from_version_1(table, "settings")
    field = migrated.pop(ACTIVE_FIELD, {})
    if not isinstance(field, dict):
        raise mismatch(f"settings.{ACTIVE_FIELD}", field)
    return {"layers": _LAYERS_BY_DEFAULT, **migrated, "fields": [{"variable": {}, **field}]}
