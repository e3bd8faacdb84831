"""Interpolation between the nodes of a grid."""

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .simd import LANES, Array, lane, load, store
from .threads import range_size, run_ranges

#: Fine nodes per coarse cell in `refine`: one vector.
REFINEMENT = LANES
_EDGE_TOLERANCE = 1e-9  # in grid steps; keeps a point that round-off has put just outside
_MIN_POINTS_PER_TASK = 32_768  # fewer are not worth another thread


@inlined
def _between(a: float, b: float, fraction: float) -> float:
    """Interpolate from a to b. A constant stays exact, and a point on a stays defined even if b is NaN."""
    return a if fraction == 0 else a + (b - a) * fraction


@kernel
def _bilinear(values: Array, columns: Axis, rows: Axis, x: Array, y: Array, result: Array) -> None:
    last_column, last_row = columns.size - 1, rows.size - 1
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for point in range(len(x)):
        node_x, node_y = (x[point] - columns.start) * per_column, (y[point] - rows.start) * per_row
        inside_x = -_EDGE_TOLERANCE <= node_x <= last_column + _EDGE_TOLERANCE
        if inside_x and -_EDGE_TOLERANCE <= node_y <= last_row + _EDGE_TOLERANCE:
            left, top = np.uint64(int(node_x)), np.uint64(int(node_y))
            right, bottom = np.uint64(min(int(node_x) + 1, last_column)), np.uint64(min(int(node_y) + 1, last_row))
            upper = _between(np.float64(values[top, left]), np.float64(values[top, right]), node_x - left)
            lower = _between(np.float64(values[bottom, left]), np.float64(values[bottom, right]), node_x - left)
            result[point] = _between(upper, lower, node_y - top)
        else:
            result[point] = np.nan


def bilinear(values: Array, columns: Axis, rows: Axis, x: Array, y: Array, result: Array) -> None:
    """Sample `values[row, column]` at flat arrays of points. The result is NaN off the grid and beside a NaN."""
    flat = result.reshape(-1)

    def sample_batch(start: int, stop: int) -> None:
        _bilinear(values, columns, rows, x[start:stop], y[start:stop], flat[start:stop])

    run_ranges(len(x), max(_MIN_POINTS_PER_TASK, range_size(len(x))), sample_batch)


def _cubic_weights() -> Array:
    """Return `[tap, fine node of a cell]`: Lagrange's weights for the coarse nodes at −1, 0, 1 and 2."""
    t = np.arange(REFINEMENT) / REFINEMENT
    return np.array(
        [
            -t * (t - 1) * (t - 2) / 6,
            (t + 1) * (t - 1) * (t - 2) / 2,
            -(t + 1) * t * (t - 2) / 2,
            (t + 1) * t * (t - 1) / 6,
        ]
    )


_CUBIC = _cubic_weights()


@kernel
def _refine(coarse: Array, weights: Array, top: int, bottom: int, line: Array, fine: Array) -> None:
    """Fill the fine rows from `top` to before `bottom`, interpolating along y into `line` and then along x."""
    width = fine.shape[1]
    for row in range(top, bottom):
        cell = row // REFINEMENT
        row_in_cell = row % REFINEMENT
        for column in range(coarse.shape[1]):
            total = 0.0
            for tap in range(4):
                total += weights[tap, row_in_cell] * coarse[cell + tap, column]
            line[column] = total
        for left in range(0, width, REFINEMENT):
            nodes = line[left // REFINEMENT :]
            values = load(weights, 0) * nodes[0] + load(weights, LANES) * nodes[1]
            values += load(weights, 2 * LANES) * nodes[2] + load(weights, 3 * LANES) * nodes[3]
            if left + LANES <= width:
                store(fine, row * width + left, values)
            else:
                for column in range(left, width):
                    fine[row, column] = lane(values, column - left)


def refine(coarse: Array, height: int, width: int) -> Array:
    """Interpolate bicubically to 8 times the resolution. Fine node (0, 0) is coarse node (1, 1)."""
    fine = np.empty((height, width))

    def refine_band(top: int, bottom: int) -> None:
        line = np.empty(coarse.shape[1])
        _refine(coarse, _CUBIC, top, bottom, line, fine)

    run_ranges(height, range_size(height), refine_band)
    return fine
