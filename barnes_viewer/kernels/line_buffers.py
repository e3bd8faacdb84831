"""Lines as kernels read and write them: `[i, x or y]`, with a NaN pair between two lines.

Several groups of lines, such as the levels of a field, go through a kernel in one call. They are joined for that, and
`ends[group]` is the row after each group's last.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from .jit import inlined
from .simd import Array


@inlined
def append_point(lines: Array, count: int, x: float, y: float) -> int:
    """Write a point after the first `count`, and return the new count."""
    lines[np.uint64(count), 0] = x
    lines[np.uint64(count), 1] = y
    return count + 1


def joined_groups(groups: Iterable[Array]) -> tuple[Array, Array]:
    """Return a new array with the points of all groups, and the groups' ends."""
    groups = list(groups)
    points = np.ascontiguousarray(np.concatenate([np.empty((0, 2)), *groups]))
    return points, np.array(list(itertools.accumulate(map(len, groups))), np.int64)


def split_groups(points: Array, ends: Array) -> list[Array]:
    """Return the points of each group."""
    return [points[start:end] for start, end in itertools.pairwise([0, *ends.tolist()])]
