"""Interpolating a lattice in float32, where a row of twelve taps is one vector."""

import math

import numpy as np

from .double_lattice import Lattice
from .inputs import Axis
from .jit import inlined, kernel
from .simd import (
    LANES,
    SINGLE_LANES,
    Array,
    Vector,
    absolute,
    aligned,
    element,
    floor,
    lane_sum,
    load,
    prefetch,
    singles,
    store,
    where,
)
from .taps import LAGRANGE_POINTS, lagrange_weights, store_lagrange_weights
from .threads import range_size, round_up, run_ranges

_GROUP = SINGLE_LANES  # the points whose cells and taps along y are found together
_MARGIN = LAGRANGE_POINTS // 2 - 1  # the taps before a point's own cell
_MIN_POINTS_PER_TASK = 32_768
_MAX_POINTS_PER_TASK = 262_144  # the monitor is asked between tasks
#: The hardware does not foresee that a map's next row of nodes will need the lattice rows above this one's.
_ROWS_TO_PREFETCH = 3


def single_precision(lattice: Lattice) -> Lattice:
    """Return a lattice with float32 values, and rows that are padded for a whole vector."""
    # With an odd number of cache lines to a row, the rows of a stencil do not compete for places in the cache.
    pitch = round_up(lattice.columns.size, 2 * SINGLE_LANES) + SINGLE_LANES
    values = aligned((lattice.rows.size, pitch), np.float32)
    values[:, : lattice.columns.size] = lattice.unpadded
    values[:, lattice.columns.size :] = 0
    return lattice._replace(values=values)


@inlined
def _first_taps(axis: Axis, coordinates: Vector) -> tuple[Vector, Vector]:
    """Return each point's first tap, or NaN if the axis lacks some, and its offset from the centre of its cell."""
    positions = (coordinates - axis.start) * (1 / axis.step)
    cells = floor(positions)
    from_middle = absolute(cells - (axis.size / 2 - 1))
    has_taps = from_middle <= (axis.size - LAGRANGE_POINTS) / 2
    return where(has_taps, cells - _MARGIN, math.nan), positions - cells - 0.5


@kernel
def _at_points(
    lattice: Lattice, x: Array, y: Array, offset: float, corners: Array, x_offsets: Array, y_taps: Array, result: Array
) -> None:
    """Fill `result`, which holds a group or more. `corners`, `x_offsets` and `y_taps` are scratch space for one."""
    values, columns, rows = lattice
    pitch = values.shape[1]
    for next_point in range(0, len(x), _GROUP):
        first = min(next_point, len(x) - _GROUP)  # the last group overlaps the one before it
        for half in range(0, _GROUP, LANES):
            left, across = _first_taps(columns, load(x, first + half))
            top, up = _first_taps(rows, load(y, first + half))
            store(corners, half, top * pitch + left)
            store(x_offsets, half, across)
            store(y_taps, half, up)
        store_lagrange_weights(load(y_taps, 0), y_taps)
        for point in range(_GROUP):
            value = math.nan
            if corners[point] >= 0:
                at = int(corners[point])
                for row in range(LAGRANGE_POINTS + 1, LAGRANGE_POINTS + 1 + _ROWS_TO_PREFETCH):
                    prefetch(values, at + row * pitch)
                even = odd = singles(0)  # two sums, so that the processor can work on both at once
                for tap in range(0, LAGRANGE_POINTS, 2):
                    even += load(values, at + tap * pitch) * element(y_taps, tap * _GROUP + point)
                    odd += load(values, at + (tap + 1) * pitch) * element(y_taps, (tap + 1) * _GROUP + point)
                value = lane_sum((even + odd) * lagrange_weights(x_offsets[point])) + offset
            result[np.uint64(first + point)] = value


def interpolated_in_single(lattice: Lattice, x: Array, y: Array, offset: float) -> Array:
    """Return the values of a `single_precision` lattice, plus an offset, at flat arrays of positions.

    They are float32, and NaN where the polynomial would need nodes that the lattice lacks.
    """
    count = len(x)
    if count < _GROUP:
        return interpolated_in_single(lattice, np.resize(x, _GROUP), np.resize(y, _GROUP), offset)[:count]
    result = np.empty(count, np.float32)

    def interpolate_batch(start: int, stop: int) -> None:
        batch = slice(min(start, count - _GROUP), stop)
        corners = np.empty(_GROUP)
        x_offsets = np.empty(_GROUP, np.float32)
        y_taps = aligned((LAGRANGE_POINTS, _GROUP), np.float32)
        _at_points(lattice, x[batch], y[batch], offset, corners, x_offsets, y_taps, result[batch])

    run_ranges(count, min(max(range_size(count), _MIN_POINTS_PER_TASK), _MAX_POINTS_PER_TASK), interpolate_batch)
    return result
