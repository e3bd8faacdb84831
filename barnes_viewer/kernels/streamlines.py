"""Evenly spaced streamlines, by the method of Jobard and Lefer (1997).

A line grows both ways from its seed until it comes too near to another. New seeds are tried beside the lines that
exist. Lengths are in the distance between the nodes of the flow, so x is a column and y a row.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import Array

# As fractions of the separation.
_STEP = 0.14
_CLOSEST_APPROACH = 0.5
_SEED_CLEARANCE = 0.98  # below 1, or round-off would let a line refuse the seeds beside it

#: A point does not mind the points of its own line that are at most this many steps away.
_OWN_STEPS = 8
#: A shorter line is a speck.
_FEWEST_POINTS = 14
#: The cosine of the sharpest turn in half a step. A line that turns more has reached a calm.
_LEAST_STRAIGHTNESS = 0.8
#: Seeds are tried beside one in so many points.
_SEED_STRIDE = 3
#: Lines at their closest would need a third of this many points in a square as wide as the separation.
_MOST_POINTS_PER_CELL = 45


class _Traced(NamedTuple):
    """The points so far, sorted into square cells that are as wide as the separation."""

    separation: float
    x: Array
    y: Array
    #: For each point, the index of its line's seed, and how many steps downstream of that it lies.
    seeds: Array
    steps: Array
    #: For each cell its latest point, and for each point the one before it in its cell; −1 for none.
    latest: Array
    earlier: Array


@inlined
def _direction(flow: Array, x: float, y: float) -> tuple[float, float]:
    """Return the flow's direction as a unit vector, which is NaN in a calm and where there is no flow."""
    if not (0 <= x < flow.shape[1] - 1 and 0 <= y < flow.shape[0] - 1):
        return math.nan, math.nan
    column, row = int(x), int(y)
    dx = dy = 0.0
    for j in range(2):
        for i in range(2):
            weight = (1 - abs(column + i - x)) * (1 - abs(row + j - y))
            dx += weight * flow[row + j, column + i, 0]
            dy += weight * flow[row + j, column + i, 1]
    speed = math.sqrt(dx * dx + dy * dy)
    if not speed > 0:
        return math.nan, math.nan
    return dx / speed, dy / speed


@inlined
def _is_clear(traced: _Traced, x: float, y: float, distance: float, seed: int, step: int) -> bool:
    """Tell whether no point lies within a distance, apart from this one's neighbours on its own line."""
    column, row = int(x / traced.separation), int(y / traced.separation)
    for j in range(max(row - 1, 0), min(row + 2, traced.latest.shape[0])):
        for i in range(max(column - 1, 0), min(column + 2, traced.latest.shape[1])):
            point = traced.latest[j, i]
            while point >= 0:
                is_near = (traced.x[point] - x) ** 2 + (traced.y[point] - y) ** 2 < distance * distance
                if is_near and (traced.seeds[point] != seed or abs(traced.steps[point] - step) > _OWN_STEPS):
                    return False
                point = traced.earlier[point]
    return True


@inlined
def _add(traced: _Traced, point: int, x: float, y: float, seed: int, step: int) -> None:
    column, row = int(x / traced.separation), int(y / traced.separation)
    traced.x[point], traced.y[point] = x, y
    traced.seeds[point] = seed
    traced.steps[point] = step
    traced.earlier[point] = traced.latest[row, column]
    traced.latest[row, column] = point


@inlined
def _remove_latest(traced: _Traced, point: int) -> None:
    column, row = int(traced.x[point] / traced.separation), int(traced.y[point] / traced.separation)
    traced.latest[row, column] = traced.earlier[point]


@kernel
def _try_seed(flow: Array, traced: _Traced, count: int, seed_x: float, seed_y: float) -> int:
    """Add the line through a seed if there is room for it, and return the new number of points."""
    if count == len(traced.x) or math.isnan(_direction(flow, seed_x, seed_y)[0]):
        return count
    seed = count
    if not _is_clear(traced, seed_x, seed_y, _SEED_CLEARANCE * traced.separation, seed, 0):
        return count
    _add(traced, count, seed_x, seed_y, seed, 0)
    count += 1
    for sense in (1, -1):
        length = sense * _STEP * traced.separation
        x, y = seed_x, seed_y
        dx, dy = _direction(flow, x, y)
        step = 0
        while count < len(traced.x):
            middle_dx, middle_dy = _direction(flow, x + dx * length / 2, y + dy * length / 2)
            if not dx * middle_dx + dy * middle_dy > _LEAST_STRAIGHTNESS:
                break
            x += middle_dx * length
            y += middle_dy * length
            step += sense
            dx, dy = _direction(flow, x, y)
            if not dx * middle_dx + dy * middle_dy > _LEAST_STRAIGHTNESS:
                break
            if not _is_clear(traced, x, y, _CLOSEST_APPROACH * traced.separation, seed, step):
                break
            _add(traced, count, x, y, seed, step)
            count += 1
    if count - seed >= _FEWEST_POINTS:
        return count
    for point in range(count - 1, seed - 1, -1):
        _remove_latest(traced, point)
    return seed


@kernel
def _trace(flow: Array, traced: _Traced, starts: Array) -> int:
    """Spread lines from each of the starts in turn, and return the number of points."""
    count = 0
    point = 0
    for start in range(len(starts)):
        count = _try_seed(flow, traced, count, starts[start, 0], starts[start, 1])
        while point < count:
            x, y = traced.x[point], traced.y[point]
            dx, dy = _direction(flow, x, y)
            for side in (traced.separation, -traced.separation):
                count = _try_seed(flow, traced, count, x - side * dy, y + side * dx)
            point += _SEED_STRIDE
    return count


def streamlines(flow: Array, separation: float) -> list[Array]:
    """Return lines about `separation` apart that follow `flow[row, column, x or y]`, in which NaN is undefined.

    Each is `[i, x or y]`, and runs downstream in steps of equal length.
    """
    rows, columns, _ = flow.shape
    latest = np.full((int(rows / separation) + 1, int(columns / separation) + 1), -1, np.int64)
    capacity = _MOST_POINTS_PER_CELL * latest.size
    x, y = np.empty((2, capacity))
    seeds, steps, earlier = np.empty((3, capacity), np.int64)
    # Every node is a start, so that no island of flow is missed. The middle comes first.
    starts = np.argwhere(np.isfinite(flow[:, :, 0]))[:, ::-1] + 0.5
    starts = starts[np.argsort(np.hypot(starts[:, 0] - columns / 2, starts[:, 1] - rows / 2), kind="stable")]
    traced = _Traced(float(separation), x, y, seeds, steps, latest, earlier)
    count = _trace(np.ascontiguousarray(flow, np.float64), traced, np.ascontiguousarray(starts))
    if not count:
        return []
    order = np.lexsort((steps[:count], seeds[:count]))
    return np.split(np.column_stack([x[order], y[order]]), np.unique(seeds[:count])[1:])
