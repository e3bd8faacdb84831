"""The one exception for everything a user can get wrong, and the checks that raise it."""

import contextlib
import datetime
import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
#: Between these a number can be squared or inverted without leaving the range of a float.
_SMALLEST_POSITIVE = 1e-100
_LARGEST_POSITIVE = 1e100


class InputError(ValueError):
    """The error that is raised for any bad input. Its message names the cause and the remedy.

    It is a kind of `ValueError`.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> try:
    ...     bv.Stations([], [], [])
    ... except bv.InputError as error:
    ...     print(error)
    There are no stations; give at least one.
    """


def refuse_units(name: str, value: Any) -> None:
    """Raise InputError for a pint quantity, a date or a span of time: dropping its unit could give a wrong number."""
    if hasattr(type(value), "units") or isinstance(value, _TIMES):
        raise InputError(
            f"{name} carries a unit, which would be lost; convert it and pass plain numbers, as with "
            "quantity.m_as('m') or span / np.timedelta64(1, 'm'). Lengths are in the unit of the coordinates, "
            "which is degrees of arc (111.195 km) for longitude and latitude."
        )


def finite(name: str, value: Any) -> float:
    """Return the value as a float if it is a finite number. Else raise InputError, which calls it `name`."""
    if type(value) in (float, int) and abs(value) < _LARGEST_POSITIVE:  # the usual case, which each frame has many of
        return float(value)
    refuse_units(name, value)
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        with contextlib.suppress(OverflowError):  # an integer beyond the range of a float
            if math.isfinite(value):
                return float(value)
    raise InputError(f"{name} is {value!r}; give a finite number.")


def positive(name: str, value: Any) -> float:
    """Return the value as a float if it is a number above 0, or raise InputError."""
    if not _SMALLEST_POSITIVE < finite(name, value) < _LARGEST_POSITIVE:
        raise InputError(f"{name} is {value}; give a number greater than 0 (and below 1e100).")
    return float(value)


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Return the value as an int if it is a whole number from `low` to `high`, or raise InputError."""
    if finite(name, value) != int(value) or not low <= value <= high:
        raise InputError(f"{name} is {value}; give a whole number from {low} to {high:,}.")
    return int(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    """Return the value if it is one of the choices, or raise InputError."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"There is no {name} {value!r}; choose one of {', '.join(choices)}.")
    return value


def as_floats(name: str, values: ArrayLike) -> Array:
    """Return a float64 copy, or raise InputError. Masked entries become NaN instead of the fill value beneath them."""
    if hasattr(type(values), "units"):
        refuse_units(name, values)
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if isinstance(values, np.ma.MaskedArray):
            return np.array(np.ma.filled(values.astype(np.float64), np.nan), order="C")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} cannot be read as numbers ({error}); pass an array of real numbers.") from None


def set_fields(instance: Any, **fields: Any) -> None:
    """Set attributes of a frozen dataclass, from its `__post_init__`."""
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
