"""Recognising numbers that carry a unit, which NumPy would drop. No library of units is imported."""

import datetime
from typing import Any

import numpy as np

_PLAIN_TYPES = {float, int, np.float64, np.float32, np.int64}


def carries_unit(given: Any) -> bool:
    """Tell whether this is, or holds, a quantity (of pint, Astropy or unyt), a date or a span of time."""
    if type(given) in _PLAIN_TYPES:
        return False
    if isinstance(given, list | tuple):
        all_plain = set(map(type, given)) <= _PLAIN_TYPES
        return not all_plain and any(map(carries_unit, given))
    if isinstance(given, datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64):
        return True
    if isinstance(given, np.ndarray):
        return _array_carries_unit(given)
    # Ask the class, since a table offers its columns and its metadata as attributes.
    kind = type(given)
    if hasattr(kind, "magnitude") and hasattr(kind, "units"):  # pint
        return True
    if hasattr(kind, "dims") and hasattr(kind, "data"):  # xarray
        return carries_unit(given.data)
    if hasattr(kind, "to_numpy"):  # pandas
        return hasattr(getattr(given, "dtype", None), "units") or carries_unit(given.to_numpy())
    return False


def _array_carries_unit(array: np.ndarray) -> bool:
    if any(getattr(array, name, None) is not None for name in ("unit", "units")):
        return True
    if array.dtype == object:
        return carries_unit(array.ravel().tolist())
    return array.dtype.kind in "mM"  # spans of time, and dates
