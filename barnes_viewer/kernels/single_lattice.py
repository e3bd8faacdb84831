"""Interpolating a lattice in float32, where a row of twelve taps is one vector."""

import numpy as np

from .double_lattice import Lattice
from .jit import kernel
from .simd import SINGLE_LANES, Array, lane_sum, load, singles, store
from .taps import LAGRANGE_POINTS, lagrange_weights
from .threads import run_ranges

_POINTS_PER_TASK = 32_768


def single_precision(lattice: Lattice) -> Lattice:
    """Return a lattice with float32 values, and rows that are padded for a whole vector."""
    values = np.zeros((lattice.rows.size, lattice.columns.size + SINGLE_LANES), np.float32)
    values[:, : lattice.columns.size] = lattice.unpadded
    return lattice._replace(values=values)


@kernel
def _at_points(lattice: Lattice, x: Array, y: Array, y_taps: Array, result: Array) -> None:
    """Fill `result`, with NaN where the polynomial would need nodes that the lattice lacks."""
    values, columns, rows = lattice
    margin = LAGRANGE_POINTS // 2 - 1  # the taps before a point's own cell
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for point in range(len(x)):
        node_x, node_y = (x[point] - columns.start) * per_column, (y[point] - rows.start) * per_row
        if not (margin <= node_x < columns.size - margin - 1 and margin <= node_y < rows.size - margin - 1):
            result[point] = np.nan
            continue
        column, row = int(node_x), int(node_y)
        store(y_taps, 0, lagrange_weights(node_y - row - 0.5))
        at = (row - margin) * values.shape[1] + column - margin
        between_rows = singles(0)
        for tap in range(LAGRANGE_POINTS):
            between_rows += load(values, at + tap * values.shape[1]) * y_taps[tap]
        result[point] = lane_sum(between_rows * lagrange_weights(node_x - column - 0.5))


def interpolated_in_single(lattice: Lattice, x: Array, y: Array) -> Array:
    """Return, as float64, the values of a `single_precision` lattice at flat arrays of positions."""
    result = np.empty(len(x))

    def interpolate_batch(start: int, stop: int) -> None:
        _at_points(lattice, x[start:stop], y[start:stop], np.empty(SINGLE_LANES, np.float32), result[start:stop])

    run_ranges(len(x), _POINTS_PER_TASK, interpolate_batch)
    return result
