"""The grid that the box filters work on, and one pass on it."""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.boxes import Box, box_means
from ....kernels.inputs import Axis, Sources
from ....kernels.resample import bilinear
from ....model.errors import Array, InputError
from ....model.grid import check_size
from ...targets import Nodes, Targets, bounds_of
from .means import Pass
from .parameters import BarnesParameters

#: Past this many steps to a σ the padding would outgrow the grid: work coarser, and resample.
MAX_SIGMA_IN_STEPS = 256
_STEPS_FOR_POINTS = 32
# A running sum keeps a residue of some 1e-16 of what has passed through it.
_ABOVE_RESIDUE = 1e-11


def box_for(method: BarnesParameters, sigma_in_steps: float) -> Box:
    plain = method.algorithm == "convolution"
    smallest = math.sqrt(method.n / 12) if plain else 0.5
    if sigma_in_steps < smallest:
        raise InputError(
            f"σ is only {sigma_in_steps:.2g} grid steps, and '{method.algorithm}' with n = {method.n} needs "
            f"{smallest:.2g}; use a larger σ, a finer grid or the algorithm 'lattice'."
        )
    return (Box.plain if plain else Box.with_tail)(sigma_in_steps, method.n)


class BoxGrid(NamedTuple):
    axes: Nodes
    #: The nodes around the targets, if the targets are its own inner nodes; else None.
    border: int | None

    def sample(self, values: Array, x: Array, y: Array, result: Array) -> Array:
        bilinear(values, self.axes.columns, self.axes.rows, x, y, result)
        return result


def box_grid(
    method: BarnesParameters, sources: Sources, targets: Targets, step: float | None, widths: tuple[float, ...]
) -> BoxGrid:
    """The targets' own nodes if it can be. With correction passes it takes in the stations that matter."""
    wanted = step or min(widths) / _STEPS_FOR_POINTS
    step = wanted * math.ceil(max(widths) / wanted / MAX_SIGMA_IN_STEPS)
    reaches = [box_for(method, width / step).reach + 2 for width in widths]
    border = sum(reaches[1:])
    if isinstance(targets, Nodes) and step == wanted:
        columns, rows = (axis.part(-border, axis.size + border) for axis in (targets.columns, targets.rows))
        return BoxGrid(Nodes(columns, rows), border)
    wanted_box, network = np.array(targets.bounds), np.array(bounds_of(sources.x, sources.y))
    low = np.maximum(wanted_box[::2], network[::2] - reaches[0] * step)
    high = np.maximum(low, np.minimum(wanted_box[1::2], network[1::2] + reaches[0] * step))
    columns, rows = (Axis.covering(low[axis], high[axis], step, border) for axis in range(2))
    check_size(columns.size, rows.size, f"'{method.algorithm}' would need it here, so use the algorithm 'lattice'")
    return BoxGrid(Nodes(columns, rows), None)


def box_pass(
    method: BarnesParameters, step: Pass, axes: Nodes, result: Array, repeats: tuple[int, int] | None = None
) -> Box:
    """`repeats` stops short, after so many boxes in x and in y."""
    along_x = box_for(method, step.sigma / axes.columns.step)
    along_y = Box(0, 0.0, 0) if repeats and not repeats[1] else box_for(method, step.sigma / axes.rows.step)
    if repeats:
        along_x, along_y = along_x._replace(n=repeats[0]), along_y._replace(n=repeats[1])
    # The normalised boxes sum to 1 where the Gaussian sums to 2πσ².
    normalisation = step.normalisation.for_weights_times(
        axes.columns.step * axes.rows.step / (2 * math.pi * step.sigma**2)
    )
    peak = step.sources.weights.sum() / ((2 * along_x.half_width + 1) * (2 * along_y.half_width + 1))
    if normalisation.normalising:
        normalisation = normalisation._replace(threshold=max(normalisation.threshold, _ABOVE_RESIDUE * float(peak)))
    box_means(step.sources, axes.columns, axes.rows, along_x, along_y, normalisation, result)
    return along_x
