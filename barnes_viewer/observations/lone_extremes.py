"""Finding the values that stand so far from the rest that they may be a provider's code for "missing"."""

import re

import numpy as np

from ..model.arrays import Array
from ..model.file_errors import listing
from ..model.quantities import Quantity
from .plausibility import likely_range
from .sampling import thinned

_DOUBT = "stands far from the other values, and may mean missing"
_MOST_VALUES_JUDGED = 10_000
#: Such as −9, −9.9, 99.99, 990, −998 and 8888.
_LIKE_A_FILL_VALUE = re.compile(r"-9(\.9+)?|-?99+(\.9+)?|-?99+[0-8]|-?([678])\3{2,}(\.\3+)?")
#: Fewer distinct values than this do not show what is usual.
_FEWEST_OTHER_VALUES = 3
#: Only so many distinct values at either end are looked at.
_MOST_AT_AN_END = 4

# How far a value must stand from the rest, in multiples of their range.
_GAP_IF_SUSPICIOUS = 1
_GAP_IF_UNKNOWN = 5
#: A shower may well bring many times the rain that the other stations had.
_GAP_IF_POSSIBLE = 20
#: Reports of these stop at an upper limit, such as 9999 m, which is therefore often repeated.
_CAPPED_QUANTITIES = ("visibility", "cloud cover", "relative humidity")


def looks_like_fill_value(value: float) -> bool:
    """Tell whether a number is written as fill values are, mostly with nines."""
    return bool(_LIKE_A_FILL_VALUE.fullmatch(f"{value:.7g}"))


def _is_lone(value: float, count: int, rest: Array, quantity: Quantity, unit: str) -> bool:
    """Tell whether a value that occurs `count` times stands apart from the `rest`, which are distinct and sorted."""
    if len(rest) < _FEWEST_OTHER_VALUES:
        return False
    gap = max(value - rest[-1], rest[0] - value) / (rest[-1] - rest[0])
    if gap <= _GAP_IF_SUSPICIOUS:
        return False
    low, high = likely_range(quantity, unit, rest)
    if not low <= value <= high:
        return count > 1
    if value == 0 or quantity.name in _CAPPED_QUANTITIES:
        return False
    if looks_like_fill_value(value):
        return count > 1 or gap > _GAP_IF_POSSIBLE
    if quantity.name == "elevation":  # a summit's is repeated with each of its reports
        return False
    return count > 1 and gap > (_GAP_IF_POSSIBLE if quantity.name else _GAP_IF_UNKNOWN)


def _lone_among(values: Array, quantity: Quantity, unit: str) -> list[float]:
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    indices = np.arange(len(distinct))
    at_ends = {*indices[:_MOST_AT_AN_END].tolist(), *indices[-_MOST_AT_AN_END:].tolist()}
    like_fill_values = [index for index in at_ends if looks_like_fill_value(distinct[index])]
    ordinary = np.delete(indices, like_fill_values)
    lone = []
    for index in sorted({*like_fill_values, *ordinary[:1].tolist(), *ordinary[-1:].tolist()}):
        rest = distinct[ordinary[ordinary != index]]
        if _is_lone(distinct[index], counts[index], rest, quantity, unit):
            lone.append(float(distinct[index]))
    return lone


def lone_extremes(values: Array, quantity: Quantity, unit: str) -> list[float]:
    """Return the values that stand far from the rest, and are repeated or written like a fill value."""
    if len(values) > _MOST_VALUES_JUDGED:
        # A sample spares a plain file the sorting. It counts the extremes as repeated, so as not to miss a rare one.
        extremes = [np.fmin.reduce(values), np.fmax.reduce(values)]
        sample = np.concatenate([thinned(values, _MOST_VALUES_JUDGED), extremes, extremes])
        if not _lone_among(sample, quantity, unit):
            return []
    return _lone_among(values, quantity, unit)


def lone_extreme_warning(name: str, lone: list[float], already_missing: list[str]) -> str:
    """Return the warning about some lone extremes.

    Since --missing replaces the detection, the advice repeats what is missing already.
    """
    texts = [f"{value:.8g}" for value in lone]
    return (
        f"In {name}, {listing(texts)} {_DOUBT}; "
        f"leave it out with --missing {','.join([*texts, *already_missing])}, or keep all values with --missing none."
    )


def is_about_lone_extremes(warning: str) -> bool:
    """Tell whether a warning came from `lone_extreme_warning`."""
    return _DOUBT in warning
