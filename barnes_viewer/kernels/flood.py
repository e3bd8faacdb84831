"""Whether an isoline closes around a peak, found by flooding outwards from it."""

import numpy as np

from .jit import kernel
from .simd import Array


@kernel
def _stays_closed(values: Array, row: int, column: int, sign: float, depth: float, seen: Array, queue: Array) -> bool:
    """Visit the nodes inside the line, nearest first. `seen` starts false, and `queue[i]` is a row and a column."""
    peak = sign * values[row, column]
    seen[row, column] = True
    queue[0, 0], queue[0, 1] = row, column
    visited = 0
    queued = 1
    while visited < queued:
        row, column = queue[visited, 0], queue[visited, 1]
        visited += 1
        if not (0 < row < values.shape[0] - 1 and 0 < column < values.shape[1] - 1):
            return False
        for side in range(4):
            y = row + (1 if side == 0 else -1 if side == 1 else 0)
            x = column + (1 if side == 2 else -1 if side == 3 else 0)
            value = sign * values[y, x]
            if not value <= peak:  # undefined nodes too
                return False
            if value > peak - depth and not seen[y, x]:
                seen[y, x] = True
                queue[queued, 0], queue[queued, 1] = y, x
                queued += 1
    return True


def is_closed_centre(values: Array, row: int, column: int, sign: float, depth: float) -> bool:
    """Return whether the isoline `depth` from a peak closes around it, with nothing higher or undefined inside.

    `sign` is 1 for a high and −1 for a low.
    """
    seen = np.zeros(values.shape, bool)
    queue = np.empty((values.size, 2), np.int32)
    return bool(_stays_closed(values, row, column, float(sign), float(depth), seen, queue))
