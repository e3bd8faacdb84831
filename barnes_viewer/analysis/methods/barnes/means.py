"""One pass of Barnes analysis, summed directly over the stations.

The functions take stations and targets in the same space, and fill the array `result`.
"""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.inputs import Sources
from ....kernels.normalisation import Normalisation
from ....kernels.plane_sums import gaussian_means
from ....kernels.point_sums import Weighting, point_means
from ....model.arrays import Array
from ...centring import SMALLEST_SUM, TINY
from ...targets import Nodes, Targets


class Pass(NamedTuple):
    """The input of one Barnes pass, for any algorithm."""

    #: The stations with their values, or with their residuals in a correction, scaled to ±1.
    sources: Sources
    sigma: float
    spherical: bool
    #: How the sums become values.
    normalisation: Normalisation
    #: The lattice's usual error tolerance is multiplied by this.
    tolerance_factor: float = 1.0


class Destination(NamedTuple):
    """Some targets, and the array that receives their values."""

    targets: Targets
    result: Array


def _too_few_neighbours(sources: Sources, nodes: Nodes, reach: float, min_neighbours: int) -> Array:
    """Return a mask of the nodes in the plane that have fewer than `min_neighbours` stations within reach."""
    # With weights of 1 and an infinite σ, the sum of the weights is a count. Half a station allows for round-off.
    counted = sources._replace(weights=np.ones(len(sources.x)))
    needs_enough = Normalisation(offset=0.0, scale=1.0, limit=1.0, threshold=min_neighbours - 0.5)
    means = np.empty(nodes.shape, np.float32)
    gaussian_means(
        counted,
        nodes.columns,
        nodes.rows,
        sigma=math.inf,
        reach=reach,
        round_reach=True,
        normalisation=needs_enough,
        result=means,
    )
    return np.asarray(np.isnan(means))


def direct_pass(
    this_pass: Pass,
    targets: Targets,
    result: Array,
    *,
    reach: float,
    round_reach: bool = False,
    min_neighbours: int = 1,
) -> None:
    """Sum the stations within reach of each target. Unless `round_reach`, those in the square around may count too."""
    sources = this_pass.sources
    normalisation = this_pass.normalisation
    if isinstance(targets, Nodes) and not this_pass.spherical:
        gaussian_means(
            sources, targets.columns, targets.rows, this_pass.sigma, reach, round_reach, normalisation, result
        )
        if min_neighbours > 1:
            result[_too_few_neighbours(sources, targets, reach, min_neighbours)] = normalisation.fill_value
    else:
        points = targets.points()
        weighting = Weighting(this_pass.spherical, sigma=this_pass.sigma, reach=reach, min_neighbours=min_neighbours)
        point_means(sources, points.x, points.y, points.ordered, weighting, normalisation, result)


def naive_pass(this_pass: Pass, targets: Targets, log_threshold: float, result: Array) -> None:
    """Sum every station at every target. `log_threshold` is the logarithm of the least sum of weights."""
    direct_pass(this_pass, targets, result, reach=math.inf)
    fill_far_targets(this_pass, targets, log_threshold, result)


def fill_far_targets(this_pass: Pass, targets: Targets, log_threshold: float, result: Array) -> None:
    """Give the exact mean to the targets that were left undefined although the mask lets them through.

    They are so far from the stations that ordinary weights underflow.
    """
    is_correction = this_pass.normalisation.damping > 0
    if is_correction or log_threshold >= math.log(SMALLEST_SUM):
        return
    far = np.isnan(result).reshape(-1)
    if not far.any():
        return
    points = targets.points()
    far_values = np.empty(np.count_nonzero(far), result.dtype)
    point_means(
        this_pass.sources,
        points.x[far],
        points.y[far],
        ordered=True,
        weighting=Weighting(this_pass.spherical, sigma=this_pass.sigma, relative=True, log_threshold=log_threshold),
        normalisation=this_pass.normalisation._replace(threshold=TINY),
        result=far_values,
    )
    result.reshape(-1)[far] = far_values
