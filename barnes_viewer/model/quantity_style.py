"""How one quantity is drawn by custom, and reading that from an entry of a file of styles."""

import dataclasses
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .errors import InputError, one_of
from .palettes import PALETTES
from .units import unit_symbol

#: More would make a chart unreadable, and its frames slow.
MAX_ISOLINES = 250
#: Beyond these sizes, the arithmetic of drawing could overflow.
_LARGEST_LEVEL = 1e30
#: Two levels must differ by this fraction of their size, or their labels would be the same.
_LEAST_RELATIVE_GAP = 1e-10


@dataclass(frozen=True)
class Measures:
    """Some numbers of a style, with the unit that they were written in. Without one, they suit any."""

    values: tuple[float, ...]
    unit: str


@dataclass(frozen=True)
class QuantityStyle:
    """An entry of a file of styles, with all that it inherits. docs/styles.md explains each key."""

    title: str = ""
    unit: str = ""
    keep_units: tuple[str, ...] = ()
    palette: str = "roma"
    palette_range: Measures | None = None
    interval: Measures | None = None
    #: Pairs of a pressure level in hPa and its interval.
    interval_by_level: tuple[tuple[float, Measures], ...] = ()
    levels: Measures | None = None
    limits: Measures | None = None
    emphasis: Measures | None = None
    diverging: bool = False
    from_zero: bool = False
    blank_below: bool = False
    highs_and_lows: bool = False


def check_rising(name: str, values: tuple[float, ...]) -> None:
    """Raise InputError unless these are two or more numbers that can be a chart's levels."""
    if not 2 <= len(values) <= MAX_ISOLINES:
        raise InputError(f"{name} must be from 2 to {MAX_ISOLINES} numbers; give them from low to high.")
    if not all(abs(value) < _LARGEST_LEVEL for value in values):
        raise InputError(f"{name} must be ordinary numbers; give ones below {_LARGEST_LEVEL:g} in size.")
    for lower, upper in itertools.pairwise(values):
        if upper - lower <= max(_LEAST_RELATIVE_GAP * abs(upper), 1 / _LARGEST_LEVEL):
            raise InputError(f"{name} do not rise from {lower:g} to {upper:g}; give them from low to high.")


def _text(key: str, entry: Any) -> str:
    if not isinstance(entry, str):
        raise InputError(f"{key} is {entry!r}; give a text in quotes.")
    return entry


def _switch(key: str, entry: Any) -> bool:
    if not isinstance(entry, bool):
        raise InputError(f"{key} is {entry!r}; give true or false.")
    return entry


def _list(key: str, entry: Any) -> list[Any]:
    if not isinstance(entry, list):
        raise InputError(f"{key} is {entry!r}; give a list in square brackets.")
    return entry


def _number(key: str, entry: Any) -> tuple[float]:
    if type(entry) not in (int, float) or not abs(entry) < _LARGEST_LEVEL:
        raise InputError(f"{key} holds {entry!r}; give a number.")
    return (float(entry),)


def _interval(key: str, entry: Any) -> tuple[float]:
    [interval] = _number(key, entry)
    if interval < 1 / _LARGEST_LEVEL:
        raise InputError(f"{key} is {entry!r}; give a number above 0.")
    return (interval,)


def _rising(key: str, entry: Any) -> tuple[float, ...]:
    values = tuple(_number(key, value)[0] for value in _list(key, entry))
    check_rising(key, values)
    return values


def _pair(key: str, entry: Any) -> tuple[float, ...]:
    if len(_list(key, entry)) != 2:
        raise InputError(f"{key} is {entry!r}; give the lowest and the highest value, such as [0, 100].")
    return _rising(key, entry)


def _intervals_by_level(key: str, entry: Any, unit: str) -> tuple[tuple[float, Measures], ...]:
    is_table = isinstance(entry, dict) and all(level.isdecimal() and 0 < float(level) < math.inf for level in entry)
    if not is_table:
        raise InputError(f"{key} is {entry!r}; give a table by hPa, such as {{ 850 = 30, 500 = 60 }}.")
    return tuple((float(level), Measures(_interval(key, interval), unit)) for level, interval in entry.items())


_NUMERIC_KEYS: dict[str, Callable[[str, Any], tuple[float, ...]]] = {
    "palette_range": _pair,
    "interval": _interval,
    "levels": _rising,
    "limits": _pair,
    "emphasis": _number,
}
_KEYS = [field.name for field in dataclasses.fields(QuantityStyle)]
#: For a key, the inherited ones that would contradict it, with the values that switch them off.
_DISPLACED: dict[str, dict[str, Any]] = {
    "unit": {"keep_units": ()},
    "palette": {"palette_range": None},
    "interval": {"levels": None, "interval_by_level": ()},
    "levels": {"interval": None, "interval_by_level": (), "limits": None},
}


def _value_of(key: str, entry: Any, unit: str) -> Any:
    """Return what a key of a file holds, as `QuantityStyle` keeps it."""
    one_of("key", key, ["like", *_KEYS])
    if key in _NUMERIC_KEYS:
        return None if entry is False else Measures(_NUMERIC_KEYS[key](key, entry), unit)
    if key == "interval_by_level":
        return _intervals_by_level(key, entry, unit)
    if key == "keep_units":
        return tuple(unit_symbol(_text(key, kept)) for kept in _list(key, entry))
    if key == "unit":
        return unit_symbol(_text(key, entry))
    if key == "palette":
        return one_of("palette", _text(key, entry), PALETTES)
    if key == "title":
        return _text(key, entry)
    return _switch(key, entry)


def with_entry(base: QuantityStyle, entry: dict[str, Any]) -> QuantityStyle:
    """Return a style as an entry of a file changes it, or raise InputError. Its key "like" is left to the caller."""
    unit = _value_of("unit", entry.get("unit", base.unit), unit="")
    changes: dict[str, Any] = {}
    for key in entry:
        changes |= _DISPLACED.get(key, {})
    changes |= {key: _value_of(key, value, unit) for key, value in entry.items() if key != "like"}
    return dataclasses.replace(base, **changes)
