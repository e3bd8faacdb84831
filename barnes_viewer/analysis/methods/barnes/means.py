"""One pass of Barnes analysis summed directly.

Both ways take stations and targets in one space, and fill `result`.
"""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.inputs import Sources
from ....kernels.normalisation import Normalisation
from ....kernels.plane_sums import gaussian_means
from ....kernels.point_sums import Weighting, point_means
from ....model.errors import Array
from ...centring import SMALLEST_SUM
from ...targets import Nodes, Targets


class Pass(NamedTuple):
    sources: Sources
    sigma: float
    spherical: bool
    normalisation: Normalisation
    #: How many times less accurate than usual the lattice may be.
    slack: float = 1.0


def direct(
    step: Pass, targets: Targets, reach: float, round_reach: bool, result: Array, min_neighbours: int = 1
) -> None:
    """Sum the stations within reach. Unless `round_reach`, those in the square around it may count too."""
    if isinstance(targets, Nodes) and not step.spherical:
        columns, rows = targets.columns, targets.rows
        gaussian_means(step.sources, columns, rows, step.sigma, reach, round_reach, step.normalisation, result)
        if min_neighbours > 1:  # with an infinite σ the sum of the weights is a count
            ones, enough = np.ones(len(step.sources.x)), np.empty(result.shape, np.float32)
            counting = Normalisation(0.0, 1.0, 1.0, min_neighbours - 0.5)
            gaussian_means(step.sources._replace(weights=ones), columns, rows, math.inf, reach, True, counting, enough)
            result[np.isnan(enough)] = step.normalisation.fill_value
    else:
        points = targets.points()
        weighting = Weighting(step.spherical, step.sigma, reach, min_neighbours)
        point_means(step.sources, points.x, points.y, points.ordered, weighting, step.normalisation, result)


def naive(step: Pass, targets: Targets, log_threshold: float, result: Array) -> None:
    """Every station at every target."""
    direct(step, targets, math.inf, False, result)
    fill_far_targets(step, targets, log_threshold, result)


def fill_far_targets(step: Pass, targets: Targets, log_threshold: float, result: Array) -> None:
    """Give the exact mean to the targets that were left undefined although the mask lets them through."""
    if step.normalisation.damping or log_threshold >= math.log(SMALLEST_SUM):
        return
    far = np.isnan(result).reshape(-1)
    if far.any():
        points, filled = targets.points(), np.empty(far.sum(), result.dtype)
        weighting = Weighting(step.spherical, step.sigma, relative=True, log_threshold=log_threshold)
        normalisation = step.normalisation._replace(threshold=1e-300)
        point_means(step.sources, points.x[far], points.y[far], True, weighting, normalisation, filled)
        result.reshape(-1)[far] = filled
