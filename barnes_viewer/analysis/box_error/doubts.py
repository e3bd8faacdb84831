"""The settings with which the estimate of the box filters' error may miss by more than a fifth."""

import dataclasses
import math

import numpy as np

from ...kernels.boxes import Box
from ...model.arrays import Array
from ...model.grid import Grid
from ..methods.barnes import Barnes
from ..targets import Nodes
from ..task import Task

#: With fewer boxes the terms of second order count.
_LEAST_N = 10
#: On a coarser grid it matters where each station lies in its cell.
_LEAST_SIGMA_IN_STEPS = 6
#: That part of the error does not fall with n, so σ also needs this many steps times √n.
_STEPS_PER_ROOT_OF_N = 1.7
#: The most that the boxes' width may differ from σ, as a fraction of σ.
_WIDTH_TOLERANCE = 0.15
#: In σ. Farther from the stations only the thin tails of the weights count.
_FARTHEST_MASK = 3.5
#: In σ. A node that is farther from the stations is in a void, where the terms of second order count for longer.
_VOID_DISTANCE = 2.5
#: The estimate fails if more than this fraction of its square lies in voids, unless n and the stations reach these.
_MOST_IN_VOIDS = 1 / 3
_LEAST_N_IN_VOIDS = 20
_LEAST_STATIONS_IN_VOIDS = 10
_SAMPLED_NODES = 10_000


def doubts_about_prediction(method: Barnes, box: Box, sigma_in_steps: float) -> list[str]:
    """Return a sentence for each reason not to trust the estimate for a method, whose filter on the grid is `box`."""
    doubts = []
    if method.n < _LEAST_N:
        doubts.append(f"Below n = {_LEAST_N} the prediction is often too small.")
    width_error = abs(box.sigma_in_steps / sigma_in_steps - 1)
    least_steps = max(_LEAST_SIGMA_IN_STEPS, round(_STEPS_PER_ROOT_OF_N * math.sqrt(method.n)))
    if width_error > _WIDTH_TOLERANCE:
        doubts.append(
            f"The prediction may be unreliable, because the plain boxes miss σ by {100 * width_error:.0f} %; "
            "use a finer grid or the algorithm 'optimized'."
        )
    elif sigma_in_steps < least_steps:
        doubts.append(
            f"The prediction may be unreliable, because σ is under {least_steps} grid steps; use a finer grid."
        )
    if method.max_distance is None or method.max_distance > _FARTHEST_MASK:
        doubts.append(f"The prediction may be unreliable farther than {_FARTHEST_MASK}σ from the stations.")
    return doubts


def doubts_about_voids(task: Task, grid: Grid, errors: Array) -> list[str]:
    """Return a sentence if too much of the `errors` that are predicted on a grid lies far from the stations."""
    method = task.method
    assert isinstance(method, Barnes)
    if method.n >= _LEAST_N_IN_VOIDS and len(task.stations) >= _LEAST_STATIONS_IN_VOIDS:
        return []
    stride = math.ceil(math.sqrt(errors.size / _SAMPLED_NODES))
    squares = np.nan_to_num(errors[::stride, ::stride]).astype(float) ** 2
    height, width = squares.shape
    sample = dataclasses.replace(grid, step=grid.step * stride, width=width, height=height)
    masked = Task(task.stations, Barnes(method.sigma, max_distance=_VOID_DISTANCE), task.geometry)
    in_voids = np.isnan(masked.run(Nodes.of(sample, task.stations.crs)).values)
    if squares[in_voids].sum() <= _MOST_IN_VOIDS * squares.sum():
        return []
    return [
        f"The prediction may be unreliable, because much of it lies farther than {_VOID_DISTANCE}σ from the stations; "
        "use a larger σ, or a grid that stays among the stations."
    ]
