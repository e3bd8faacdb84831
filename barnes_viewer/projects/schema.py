"""The keys of saved settings, in version 2 of projects and lessons.

The tables here are the file format. An attribute can be renamed freely, as long as its key here stays. A method's
keys are the names of its parameters, which are public and never change. To change a key, raise the format's
version and add a migration.
"""

import dataclasses
import types
import typing
from collections.abc import Sequence
from typing import Any

from ..analysis.method import Method
from ..analysis.methods import method_named
from ..analysis.parameters import parameters_of
from ..chart.layers import layers_named
from ..model.errors import InputError, one_of
from ..model.guess_source import GuessSource
from ..model.read_options import ReadOptions
from ..model.selection import TimeSelection, VariableSelection
from ..state.pens import IsolinePen
from ..state.settings import PLAIN_STYLE, Comparison, FieldSettings, HeightSettings, Settings, Style, View

#: For each class, the keys in a file and the attribute that each one fills.
KEYS: dict[type, dict[str, str]] = {
    Settings: {
        "data": "read_options",
        "time": "time_selection",
        "exclude": "exclude",
        "fields": "fields",
        "active_field": "active_field",
        "coloured_field": "coloured_field",
        "view": "view",
        "layers": "layers",
        "wind": "wind",
        "step": "step",
        "threshold": "threshold",
        "comparison": "comparison",
        "stage": "stage",
        "convergence_region": "convergence_region",
        "fit_region": "fit_region",
    },
    ReadOptions: {
        "paths": "paths",
        "stations": "stations",
        "sheet": "sheet",
        "x": "x",
        "y": "y",
        "crs": "crs",
        "id_column": "id_column",
        "time_column": "time_column",
        "level_column": "level_column",
        "date_order": "date_order",
        "decimal": "decimal",
        "encoding": "encoding",
        "where": "where",
        "missing": "missing",
        "skip_rows": "skip_rows",
        "month": "month",
        "wind_speed": "wind_speed",
        "wind_direction": "wind_direction",
        "wind_u": "wind_u",
        "wind_v": "wind_v",
        "wind_unit": "wind_unit",
    },
    TimeSelection: {
        "time": "time",
        "window": "window",
        "fill": "fill",
        "sigma_time": "sigma_time",
    },
    FieldSettings: {
        "variable": "variable",
        "method": "method",
        "geometry": "geometry",
        "first_guess": "guess",
        "increment": "increment",
        "style": "style",
        "heights": "heights",
        "visible": "visible",
        "isolines": "isolines",
        "pen": "pen",
    },
    IsolinePen: {
        "colour": "colour",
        "width": "width",
        "dash": "dash",
    },
    VariableSelection: {
        "value": "value",
        "level": "level",
        "theta": "theta",
        "unit": "unit",
        "minimum": "minimum",
        "maximum": "maximum",
        "repeated": "repeated",
        "weights": "weights",
        "change": "change",
    },
    GuessSource: {
        "path": "path",
        "variable": "variable",
        "sampling": "sampling",
    },
    HeightSettings: {
        "mode": "mode",
        "terrain": "terrain",
        "lapse_rate": "lapse_rate",
    },
    Style: {
        "palette": "palette",
        "isoline_interval": "isoline_interval",
        "levels": "levels",
        "limits": "limits",
        "title": "title",
        "customary": "customary",
    },
    View: {
        "name": "name",
        "crs": "crs",
        "x": "x",
        "y": "y",
        "width": "width",
        "height": "height",
    },
    Comparison: {
        "mode": "mode",
        "method": "method",
        "geometry": "geometry",
        "divider": "divider",
        "limit": "limit",
        "locked_step": "locked_step",
    },
}
#: What a file means by leaving out an attribute, where that is not the default for a new chart.
_WHEN_LEFT_OUT: dict[type, dict[str, Any]] = {
    FieldSettings: {"style": PLAIN_STYLE},
    Style: {"palette": PLAIN_STYLE.palette, "customary": PLAIN_STYLE.customary},
}
#: In a table of changes, this key holds the changes to the active field.
ACTIVE_FIELD = "field"


def _keys_of(kind: type) -> dict[str, str]:
    return {name: name for name in parameters_of(kind)} if issubclass(kind, Method) else KEYS[kind]


def encode(value: Any) -> Any:
    """Return settings, or a part of them, as the tables, lists and plain values of JSON."""
    if dataclasses.is_dataclass(value):
        table = {key: encode(getattr(value, name)) for key, name in _keys_of(type(value)).items()}
        return {"name": value.name, **table} if isinstance(value, Method) else table
    if isinstance(value, frozenset):
        return sorted(value)
    if isinstance(value, tuple | list):
        return [encode(entry) for entry in value]
    return value


def mismatch(where: str, saved: Any) -> InputError:
    """Return the error for a value of the wrong type."""
    return InputError(f"{where} cannot be {str(saved)[:60]!r}; compare it with a file that Barnes Viewer wrote.")


def decode_table(kind: type, keys: dict[str, str], saved: dict[str, Any], base: Any, where: str) -> Any:
    """Return a dataclass from a table with these keys. What the table leaves out is taken from `base`."""
    hints = typing.get_type_hints(kind)
    base = base if type(base) is kind else None
    values = {}
    for key, entry in saved.items():
        name = keys[one_of(f"entry in {where} named", key, keys)]
        values[name] = decode(hints[name], entry, getattr(base, name, None), f"{where}.{key}")
    if base is not None:
        return dataclasses.replace(base, **values)
    required = {field.name for field in dataclasses.fields(kind) if field.default is dataclasses.MISSING}
    missing = [key for key, name in keys.items() if name in required and name not in values]
    if missing:
        raise InputError(f"{where} is not complete; add {', '.join(missing)}.")
    return kind(**(_WHEN_LEFT_OUT.get(kind, {}) | values))


def _decode_union(kinds: tuple[Any, ...], saved: Any, base: Any, where: str) -> Any:
    """Return a value of the first of some types that fits."""
    # TOML has no null, so false stands for it.
    if types.NoneType in kinds and (saved is None or saved is False):
        return None
    *others, last = (kind for kind in kinds if kind is not types.NoneType)
    for kind in others:
        try:
            return decode(kind, saved, base, where)
        except InputError:
            continue
    return decode(last, saved, base, where)


def _decode_list(kind: Any, saved: list[Any], where: str) -> Any:
    """Return a tuple or a frozenset from a list."""
    container = typing.get_origin(kind)
    entry_kinds = typing.get_args(kind)
    has_fixed_length = container is tuple and entry_kinds[-1] is not Ellipsis
    if has_fixed_length and len(saved) != len(entry_kinds):
        raise mismatch(where, saved)
    entries = [decode(entry_kinds[0], entry, None, f"{where}[{index}]") for index, entry in enumerate(saved)]
    return frozenset(entries) if container is frozenset else tuple(entries)


def decode(kind: Any, saved: Any, base: Any = None, where: str = "settings") -> Any:
    """Return a value of this type from what a file holds. What a table leaves out is taken from `base`."""
    container = typing.get_origin(kind)
    if container in (types.UnionType, typing.Union):
        return _decode_union(typing.get_args(kind), saved, base, where)
    if kind is Method and isinstance(saved, dict):
        parameters = dict(saved)
        method = method_named(parameters.pop("name", base.name if base else "barnes"))
        return decode_table(method, _keys_of(method), parameters, base, where)
    if kind in KEYS and isinstance(saved, dict):
        return decode_table(kind, KEYS[kind], saved, base, where)
    if container in (tuple, frozenset, Sequence) and isinstance(saved, list):
        return _decode_list(kind, saved, where)
    fits_a_float = kind is float and type(saved) is int and abs(saved) < 1e300
    if type(saved) is kind or fits_a_float:
        return kind(saved)
    raise mismatch(where, saved)


def _showing_only_the_active_field(settings: Settings) -> Settings:
    fields = tuple(
        dataclasses.replace(field, visible=index == settings.active_field)
        for index, field in enumerate(settings.fields)
    )
    return dataclasses.replace(settings, fields=fields, coloured_field=settings.active_field)


def decode_settings(table: Any, base: Settings | None = None, where: str = "settings") -> Settings:
    """Return the settings in a table. With a `base`, the table need only hold the changes to it."""
    if not isinstance(table, dict):
        raise mismatch(where, table)
    shared = {key: entry for key, entry in table.items() if key != ACTIVE_FIELD}
    settings: Settings = decode(Settings, shared, base, where)
    if base is None and "coloured_field" not in table:  # it was saved when a chart showed only one field
        settings = _showing_only_the_active_field(settings)
    if ACTIVE_FIELD in table:
        field = decode(FieldSettings, table[ACTIVE_FIELD], settings.field, f"{where}.{ACTIVE_FIELD}")
        settings = settings.with_field(**vars(field))
    layers_named(settings.layers)  # refuses an unknown one
    return settings
