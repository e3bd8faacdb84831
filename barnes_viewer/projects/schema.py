"""Settings as plain tables, for projects and lessons.

The fields' names are the file format: a rename needs a migration in `project` and `lesson`.
"""

import dataclasses
import types
import typing
from collections.abc import Sequence
from typing import Any

from ..analysis.method import Method
from ..analysis.methods import method_named
from ..model.errors import InputError, one_of


def encode(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        table = {field.name: encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {"name": value.name, **table} if isinstance(value, Method) else table
    if isinstance(value, frozenset):
        return sorted(value)
    return [encode(entry) for entry in value] if isinstance(value, tuple | list) else value


def _mismatch(where: str, given: Any) -> InputError:
    return InputError(f"{where} cannot be {str(given)[:60]!r}; compare it with a file that Barnes Viewer wrote.")


def _table(kind: Any, given: dict[str, Any], base: Any, where: str) -> Any:
    hints, base = typing.get_type_hints(kind), base if isinstance(base, kind) else None
    names = [field.name for field in dataclasses.fields(kind)]
    for name in given:
        one_of(f"entry in {where} named", name, names)
    fields = {
        name: decode(hints[name], entry, getattr(base, name, None), f"{where}.{name}") for name, entry in given.items()
    }
    try:
        return kind(**fields) if base is None else dataclasses.replace(base, **fields)
    except TypeError as error:
        raise InputError(f"{where} is not complete ({str(error).partition(') ')[2]}); add that.") from None


def _one_of_kinds(kinds: tuple[Any, ...], given: Any, base: Any, where: str) -> Any:
    # TOML has no null, so false stands for it.
    if types.NoneType in kinds and (given is None or given is False):
        return None
    *others, last = (kind for kind in kinds if kind is not types.NoneType)
    for kind in others:
        try:
            return decode(kind, given, base, where)
        except InputError:
            continue
    return decode(last, given, base, where)


def decode(kind: Any, given: Any, base: Any = None, where: str = "settings") -> Any:
    """A value of this type. What a table leaves out is taken from `base`."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return _one_of_kinds(parts, given, base, where)
    if kind is Method and isinstance(given, dict):
        method = method_named(given.get("name", base.name if base else "barnes"))
        return _table(method, {key: entry for key, entry in given.items() if key != "name"}, base, where)
    if dataclasses.is_dataclass(kind) and isinstance(given, dict):
        return _table(kind, given, base, where)
    if origin in (tuple, frozenset, Sequence) and isinstance(given, list):
        if origin is tuple and parts[-1] is not Ellipsis and len(given) != len(parts):
            raise _mismatch(where, given)
        return (frozenset if origin is frozenset else tuple)(decode(parts[0], entry, None, where) for entry in given)
    if type(given) is kind or (kind is float and type(given) is int and abs(given) < 1e300):
        return kind(given)
    raise _mismatch(where, given)
