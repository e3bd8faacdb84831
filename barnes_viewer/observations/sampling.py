"""Taking an even sample of a long column, so that judging it takes about the same time at any length."""

from typing import Any, TypeVar

from ..model.arrays import Array

Items = TypeVar("Items", Array, list[Any])


def thinned(items: Items, most: int) -> Items:
    """Return at most so many of the items, evenly spaced and starting with the first."""
    stride = len(items) // most + 1
    return items[::stride]
