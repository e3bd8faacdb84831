"""Keeping the points at which a lattice, read by cubic polynomials, is no higher than some level.

If there are many points to a cell, few of them need interpolating: most cells lie wholly on one side of the level.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .double_lattice import Lattice, interpolated_at
from .inputs import Axis, position_on
from .jit import kernel
from .simd import Array
from .threads import range_size, run_ranges

_TAPS = 4
_BELOW, _ABOVE, _CROSSED = range(3)
#: Turns four nodes into the Bézier control points of their cubic over the middle cell, which stays between those.
_TO_CONTROL_POINTS = np.array([[0, 18, 0, 0], [-2, 15, 6, -1], [-1, 6, 15, -2], [0, 0, 18, 0]]) / 18
_MIN_POINTS_PER_TASK = 65_536  # fewer are not worth another thread


class KeptPoints(NamedTuple):
    """Points with NaN for each that is not kept."""

    x: Array
    y: Array
    #: Left, right, bottom and top of those that are kept; NaN if there is none.
    bounds: tuple[float, float, float, float]


@kernel
def _keep_by_cell(
    sides: Array, columns: Axis, rows: Axis, x: Array, y: Array, kept_x: Array, kept_y: Array, is_crossed: Array
) -> tuple[float, float, float, float]:
    """Copy the points in the cells below the level, and return their bounds. Mark those in the cells it crosses."""
    left = bottom = math.inf
    right = top = -math.inf
    for point in range(len(x)):
        node_x, node_y = position_on(columns, x[point], _TAPS), position_on(rows, y[point], _TAPS)
        side = _ABOVE if node_x < 0 or node_y < 0 else sides[int(node_y) - 1, int(node_x) - 1]
        is_crossed[point] = side == _CROSSED
        if side == _BELOW:
            left, right = min(left, x[point]), max(right, x[point])
            bottom, top = min(bottom, y[point]), max(top, y[point])
            kept_x[point], kept_y[point] = x[point], y[point]
        else:
            kept_x[point] = kept_y[point] = math.nan
    return left, right, bottom, top


class Sublevel:
    """The region in which a lattice is no higher than a level."""

    def __init__(self, lattice: Lattice, level: float) -> None:
        self._lattice = lattice
        self._level = level
        stencils = sliding_window_view(lattice.unpadded, (_TAPS, _TAPS))
        control_points = _TO_CONTROL_POINTS @ stencils @ _TO_CONTROL_POINTS.T
        #: For each cell that has all its taps.
        self._sides = np.full(stencils.shape[:2], _CROSSED, np.uint8)
        self._sides[control_points.max(axis=(2, 3)) < level] = _BELOW
        self._sides[control_points.min(axis=(2, 3)) > level] = _ABOVE

    def keep(self, x: Array, y: Array) -> KeptPoints:
        """Return those of some points, given as flat arrays, that lie in the region."""
        _, columns, rows = self._lattice
        kept_x, kept_y = np.empty((2, len(x)))
        all_bounds = []

        def keep_batch(start: int, stop: int) -> None:
            batch = slice(start, stop)
            is_crossed = np.empty(stop - start, bool)
            arrays = x[batch], y[batch], kept_x[batch], kept_y[batch]
            all_bounds.append(_keep_by_cell(self._sides, columns, rows, *arrays, is_crossed))
            near = start + np.flatnonzero(is_crossed)
            below = near[interpolated_at(self._lattice, x[near], y[near], _TAPS) <= self._level]
            if len(below):
                kept_x[below] = below_x = x[below]
                kept_y[below] = below_y = y[below]
                all_bounds.append((below_x.min(), below_x.max(), below_y.min(), below_y.max()))

        run_ranges(len(x), max(range_size(len(x), per_thread=1), _MIN_POINTS_PER_TASK), keep_batch)
        lefts, rights, bottoms, tops = np.array(all_bounds).T.tolist()
        if math.isinf(min(lefts)):
            return KeptPoints(kept_x, kept_y, (math.nan, math.nan, math.nan, math.nan))
        return KeptPoints(kept_x, kept_y, (min(lefts), max(rights), min(bottoms), max(tops)))
