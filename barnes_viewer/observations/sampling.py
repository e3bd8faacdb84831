"""Taking an even sample of a long column, so that judging it takes about the same time at any length."""

from typing import Any, overload

import numpy as np

from ..model.arrays import Array
from ..model.lazy_texts import Cells


@overload
def thinned(items: Cells, most: int) -> Array: ...
@overload
def thinned(items: list[Any], most: int) -> list[Any]: ...
def thinned(items: Cells | list[Any], most: int) -> Any:
    """Return at most so many of the items, evenly spaced and starting with the first."""
    stride = len(items) // most + 1
    return items[::stride]


def thinned_rows(kept: Array, most: int) -> Array:
    """Return the indices of at most so many of the rows in a mask, evenly spaced among them."""
    if kept.all():  # spares a list of all rows
        return np.arange(0, len(kept), len(kept) // most + 1)
    return thinned(np.flatnonzero(kept), most)
