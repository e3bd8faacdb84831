"""Which tasks have a predicted error, and what the estimate and the bound need to know of one."""

import dataclasses
import math
from typing import NamedTuple

from ...kernels.boxes import Box
from ...kernels.inputs import Sources
from ...model.errors import InputError
from ..engine import position_tolerance, sources_in, step_in
from ..methods.barnes import Barnes
from ..methods.barnes.box_grid import BoxGrid, box_for, box_grid
from ..targets import Targets
from ..task import Task


def why_no_prediction(task: Task) -> str | None:
    """Return why the error of a task's box filters cannot be predicted, with a remedy, or None if it can."""
    method = task.method
    if not isinstance(method, Barnes):
        return f"{method.title} has no box filters whose error to predict; use Barnes with the algorithm 'optimized'."
    if not method.uses_boxes:
        return (
            f"The algorithm '{method.algorithm}' has no box filters whose error to predict; "
            "use 'optimized' or 'convolution'."
        )
    if method.passes > 1:
        return f"The error is predicted for one pass, and this analysis has {method.passes}; use one pass."
    if task.guess is not None:
        return "The error is not predicted for the correction of a first guess; leave the first guess out."
    if task.has_components:
        return "The error is not predicted for directions or for a wind; analyse one component of the wind instead."
    return None


class BoxProblem(NamedTuple):
    """One pass of the box filters, in the plane or on the map where it runs. All lengths are in that space."""

    method: Barnes
    sources: Sources
    targets: Targets
    sigma: float
    #: The grid on which the filters run.
    grid: BoxGrid

    @classmethod
    def of(cls, task: Task, targets: Targets) -> "BoxProblem | None":
        """Return the problem that a task solves at some targets, or None if no station or no target is on its map.

        Raise InputError if the task has no prediction.
        """
        if reason := why_no_prediction(task):
            raise InputError(reason)
        method = task.method
        assert isinstance(method, Barnes)
        # The effect of height is the same in the box result and in the exact one, so only the residuals count.
        stations = task.residuals().stations
        space = dataclasses.replace(task, stations=stations).space(targets)
        targets_in_space = space.convert_targets(targets, position_tolerance(method, stations))
        sources = sources_in(space, stations)
        if not len(sources.x) or math.isnan(targets_in_space.bounds[0]):
            return None
        sigma = method.sigma * space.scale
        grid = box_grid(method, sources, targets_in_space, step_in(space, targets), (sigma,))
        return cls(method, sources, targets_in_space, sigma, grid)

    @property
    def sigma_in_steps(self) -> float:
        return self.sigma / self.grid.nodes.step

    @property
    def box(self) -> Box:
        return box_for(self.method, self.sigma_in_steps)

    @property
    def is_resampled(self) -> bool:
        """Whether the targets lie between the nodes of the grid, and are interpolated from them."""
        return self.grid.border is None

    def with_method(self, method: Barnes) -> "BoxProblem":
        """Return the problem with another n or the other box algorithm, on the same grid."""
        return self._replace(method=method)
