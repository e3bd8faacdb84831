"""What lets a Barnes analysis of one frame of a pan serve the next."""

from collections.abc import Hashable
from typing import NamedTuple

from ....kernels.inputs import Sources
from ....model.arrays import Array
from ....model.memo import Memo
from ...method import BoxFacts
from ...targets import Bounds
from .box_grid import BoxGrid

#: Enough for a pan of three fields and a wind.
_KEPT_GRIDS = 8
#: During a pan, the box filters' grid reaches past each side of the view by this fraction of the view's size.
_MARGIN_OF_A_PAN = 1 / 8


class SameStations:
    """A key that equals another if their stations hold the same numbers."""

    def __init__(self, sources: Sources) -> None:
        self._numbers = [column.tobytes() for column in sources]
        self._hash = hash((len(sources.values), float(sources.values[0])))  # quicker than hashing them all

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SameStations) and self._numbers == other._numbers


class Filtered(NamedTuple):
    """The result of the box filters."""

    grid: BoxGrid
    values: Array
    facts: BoxFacts


class LastFrame(NamedTuple):
    """What the box filters last did with some stations."""

    #: All else that the values depend on. If the next frame has the same, only the view has moved.
    settings: Hashable = None
    #: It is kept only once a pan has begun. Until then, the next frame can use its memory.
    filtered: Filtered | None = None


def last_frames(memo: Memo) -> Memo:
    """Return the `LastFrame` for each `SameStations`. In a memo of their own, they push out no fit or solve."""
    return memo.get(LastFrame, lambda: Memo(_KEPT_GRIDS))


def with_margin(bounds: Bounds) -> Bounds:
    """Return a region widened so that it holds the view through some frames of a pan."""
    left, right, bottom, top = bounds
    along_x = _MARGIN_OF_A_PAN * (right - left)
    along_y = _MARGIN_OF_A_PAN * (top - bottom)
    return left - along_x, right + along_x, bottom - along_y, top + along_y
