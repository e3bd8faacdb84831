"""The algorithms "convolution" and "optimized": the grid that their box filters work on, and one pass on it."""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.boxes import Box, box_means
from ....kernels.inputs import Axis, Sources
from ....kernels.products import bilinear_at
from ....kernels.resample import bilinear
from ....model.arrays import Array
from ....model.errors import InputError
from ....model.grid import check_size
from ...targets import Bounds, MappedNodes, Nodes, Targets, bounds_of
from .means import Pass
from .parameters import BarnesParameters

#: Past this many grid steps to a σ the padding would outgrow the grid: work coarser, and resample.
_MAX_SIGMA_IN_STEPS = 256
#: The grid steps to a σ for targets that have no step of their own. It is the setting of Zürcher (2023).
_SIGMA_IN_STEPS_FOR_POINTS = 32
#: In grid steps. A narrower Gaussian would fall between the nodes.
_SMALLEST_OPTIMIZED_SIGMA = 0.5
#: In grid steps: one for injecting a station into the nodes around it, and one for sampling between nodes.
_BILINEAR_MARGIN = 2
#: A running sum keeps a residue of some 1e-16 of what has passed through it. Only sums well above that count.
_SMALLEST_SUM_OF_PEAK = 1e-11
_NO_FILTER = Box(half_width=0, tail=0.0, n=0)


def box_for(method: BarnesParameters, sigma_in_steps: float) -> Box:
    """Return the method's box filter for a σ in grid steps. Raise InputError if the grid is too coarse."""
    is_plain = method.algorithm == "convolution"
    # Below √(n/12) the half-width of a plain box rounds to 0.
    smallest = math.sqrt(method.n / 12) if is_plain else _SMALLEST_OPTIMIZED_SIGMA
    if sigma_in_steps < smallest:
        raise InputError(
            f"σ is only {sigma_in_steps:.2g} grid steps, and '{method.algorithm}' with n = {method.n} needs "
            f"{smallest:.2g}; use a larger σ, a finer grid or the algorithm 'lattice'."
        )
    if is_plain:
        return Box.plain(sigma_in_steps, method.n)
    return Box.with_tail(sigma_in_steps, method.n)


class BoxGrid(NamedTuple):
    """The grid on which the box filters run, which may be larger or coarser than the targets."""

    nodes: Nodes
    #: If the targets are this grid's inner nodes, how many nodes surround them. None if they must be resampled.
    border: int | None

    def covers(self, other: "BoxGrid") -> bool:
        """Return whether this grid has all the nodes of another of the same step."""
        left, right, bottom, top = self.nodes.bounds
        other_left, other_right, other_bottom, other_top = other.nodes.bounds
        overhangs = left - other_left, other_right - right, bottom - other_bottom, other_top - top
        return max(overhangs) < self.nodes.step / 2

    def sample(self, values: Array, x: Array, y: Array, result: Array) -> Array:
        """Interpolate the values on this grid to some points. Fill `result` and return it."""
        bilinear(values, self.nodes.columns, self.nodes.rows, x, y, result)
        return result

    def resampled(self, values: Array, targets: Targets, dtype: type) -> Array:
        """Return the float64 values on this grid, interpolated to the targets."""
        result: Array = np.empty(targets.shape, dtype)
        if isinstance(targets, MappedNodes) and not targets.is_cut:
            bilinear_at(values, self.nodes.columns, self.nodes.rows, targets.factors, result)
            return result
        points = targets.points()
        return self.sample(values, points.x, points.y, result)


def _widened(axis: Axis, border: int) -> Axis:
    return axis.part(-border, axis.size + border)


def _reached_range(targets: tuple[float, float], stations: tuple[float, float], reach: float) -> tuple[float, float]:
    """Return the part of the targets' range along one axis that lies within reach of the stations' range."""
    low = max(targets[0], stations[0] - reach)
    high = min(targets[1], stations[1] + reach)
    return low, max(low, high)


def box_grid(
    method: BarnesParameters,
    sources: Sources,
    targets: Targets,
    step: float | None,
    sigmas: tuple[float, ...],
    region: Bounds | None = None,
) -> BoxGrid:
    """Return the grid for passes with these σ: the targets' own nodes if possible, or else one that covers them.

    With corrections it has a border, because they need the earlier passes at the stations just outside.
    A grid that covers the targets covers `region` instead, if that is given.
    """
    wanted_step = step or min(sigmas) / _SIGMA_IN_STEPS_FOR_POINTS
    step = wanted_step * math.ceil(max(sigmas) / wanted_step / _MAX_SIGMA_IN_STEPS)
    reaches_in_steps = [box_for(method, sigma / step).reach + _BILINEAR_MARGIN for sigma in sigmas]
    border = sum(reaches_in_steps[1:])
    if isinstance(targets, Nodes) and step == wanted_step:
        return BoxGrid(Nodes(_widened(targets.columns, border), _widened(targets.rows, border)), border)

    network = bounds_of(sources.x, sources.y)
    reach = reaches_in_steps[0] * step
    region = region or targets.bounds
    left, right = _reached_range(region[:2], network[:2], reach)
    bottom, top = _reached_range(region[2:], network[2:], reach)
    columns = Axis.covering(left, right, step, border)
    rows = Axis.covering(bottom, top, step, border)
    check_size(columns.size, rows.size, f"'{method.algorithm}' would need it here, so use the algorithm 'lattice'")
    return BoxGrid(Nodes(columns, rows), border=None)


def box_pass(
    method: BarnesParameters, this_pass: Pass, nodes: Nodes, result: Array, repeats: tuple[int, int] | None = None
) -> Box:
    """Fill `result` with one pass of the box filters, and return the filter that was used along x.

    `repeats` says how often to filter along x and along y, instead of the method's n.
    """
    sigma = this_pass.sigma
    repeats_x, repeats_y = repeats or (method.n, method.n)
    along_x = box_for(method, sigma / nodes.columns.step)._replace(n=repeats_x)
    along_y = _NO_FILTER
    if repeats_y:
        along_y = box_for(method, sigma / nodes.rows.step)._replace(n=repeats_y)

    # The normalised boxes sum to 1 where the Gaussian sums to 2πσ².
    cell_area = nodes.columns.step * nodes.rows.step
    normalisation = this_pass.normalisation.for_weights_times(cell_area / (2 * math.pi * sigma**2))
    if normalisation.normalising:
        nodes_in_box = (2 * along_x.half_width + 1) * (2 * along_y.half_width + 1)
        peak = float(this_pass.sources.weights.sum() / nodes_in_box)
        normalisation = normalisation._replace(threshold=max(normalisation.threshold, _SMALLEST_SUM_OF_PEAK * peak))
    box_means(this_pass.sources, nodes.columns, nodes.rows, along_x, along_y, normalisation, result)
    return along_x
