"""The first-order estimate of the box filters' error. docs/methods.md derives it.

Each weight is off by the factor q(dx/σ) + q(dy/σ), where q is a sum of Hermite polynomials. A Gaussian times such a
polynomial is a derivative of the Gaussian. So, as in the algorithm "lattice", the stations are spread onto a coarse
lattice by a Gaussian that is narrower by √2, and a second one, or its derivative, gives the sums from there.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermeval

from ...geo.smooth_mapping import serial_product
from ...kernels.double_lattice import Lattice, add_gaussians, interpolated_at
from ...kernels.inputs import Axis
from ...kernels.threads import run_ranges
from ...model.arrays import Array
from ..centring import TINY, centred
from ..lattices import for_each_band, nodes_over
from ..quantity_rules import least_value
from ..targets import Nodes, Targets
from ..task import Task
from .problem import BoxProblem

#: In σ. With this spacing, the aliasing of a fourth derivative is about 1e-5.
_LATTICE_SPACING = 0.5
#: In σ. The product of the two narrow Gaussians peaks half-way to a station, and is followed this much farther.
_REACH_PAST_PEAK = 3.5
#: In σ. On a finer grid the error is worked out on a mesh with this spacing, and interpolated.
_MESH_SPACING = 1 / 6
_INTERPOLATION_POINTS = 6
#: The mesh is done in square tiles, this many σ wide but with at least so many nodes. They change only the time.
_TILE_WIDTH = 20
_MIN_TILE_NODES = 48
#: In squared grid steps: the variance that linear injection or interpolation adds, on average over a cell.
_LINEAR_VARIANCE = 1 / 6


class KernelMisfit(NamedTuple):
    """How a kernel differs from the Gaussian along one axis, by its cumulants in units of σ."""

    #: The logarithm of the variance. That is the variance less 1 to first order, and overshoots less beyond.
    excess_variance: float
    excess_kurtosis: float

    @classmethod
    def of_ideal_boxes(cls, n: int) -> "KernelMisfit":
        """Return the misfit of n boxes on an infinitely fine grid, which gives the 1/n law."""
        return cls(excess_variance=0.0, excess_kurtosis=-6 / (5 * n))

    @classmethod
    def of(cls, problem: BoxProblem) -> "KernelMisfit":
        """Return the misfit of the discrete boxes in use. The cumulants of n boxes are n times those of one."""
        box = problem.box
        weights = box._replace(n=1).profile()
        offsets = (np.arange(len(weights)) - len(weights) // 2) / problem.sigma_in_steps
        variance = float(weights @ offsets**2)
        fourth_cumulant = float(weights @ offsets**4) - 3 * variance**2
        linear_stages = 2 if problem.is_resampled else 1
        added_variance = linear_stages * _LINEAR_VARIANCE / problem.sigma_in_steps**2
        return cls(math.log(box.n * variance + added_variance), box.n * fourth_cumulant)


def _reach(problem: BoxProblem) -> float:
    """Return how far each of the two narrow Gaussians must be followed, in σ."""
    farthest_station = math.sqrt(2) * (problem.box.reach + 1) / problem.sigma_in_steps
    max_distance = problem.method.max_distance
    if max_distance is not None:
        mask_of_one_cluster = math.sqrt(max_distance**2 + 2 * math.log(problem.sources.weights.sum()))
        farthest_station = min(farthest_station, mask_of_one_cluster)
    return farthest_station / 2 + _REACH_PAST_PEAK


def _taps(nodes: Axis, lattice: Axis, misfit: KernelMisfit) -> tuple[Array, Array]:
    """Return the matrices `[node, lattice node]` that give the sums of w and of w·q. Both axes are in σ."""
    offsets = math.sqrt(2) * (nodes.nodes()[:, None] - lattice.nodes())  # in the narrow Gaussian's width
    gaussian = np.exp(-np.minimum(offsets**2 / 2, -math.log(TINY) / 4))  # the floor keeps products from underflowing
    # Edgeworth's coefficients. Each derivative of the narrow Gaussian brings a factor of √2.
    coefficients = [0, 0, 2 * misfit.excess_variance / 2, 0, 4 * misfit.excess_kurtosis / 24]
    return gaussian, gaussian * hermeval(offsets, coefficients)


def _error_on(nodes: Nodes, problem: BoxProblem, misfit: KernelMisfit) -> Lattice:
    """Return Σ w·q·(v − f) / Σw at some nodes. It is 0 where no station reaches."""
    sources, centring = centred(problem.sources, centre=True)
    sigma = problem.sigma
    reach = _reach(problem)
    x = sources.x / sigma
    y = sources.y / sigma
    weights = sources.weights / sources.weights.max()
    weighted_values = weights * sources.values

    # Each tile has a lattice of its own, which begins at its corner, so the same taps serve all tiles.
    step = nodes.step / sigma
    tile_size = min(max(round(_TILE_WIDTH / step), _MIN_TILE_NODES), max(nodes.shape))
    tile_axis = Axis(0.0, step, tile_size)
    lattice_axis = Axis.covering(-reach, tile_axis.end + reach, _LATTICE_SPACING, margin=0)
    gaussian, misfit_taps = _taps(tile_axis, lattice_axis, misfit)
    result = Lattice.of_zeros(*nodes.axes)

    def sums_in_tile(coefficients: Array, top: int, left: int, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Return the sums of the coefficients times w, and times w·q."""
        columns = lattice_axis._replace(start=lattice_axis.start + nodes.columns.start / sigma + left * step)
        rows = lattice_axis._replace(start=lattice_axis.start + nodes.rows.start / sigma + top * step)
        lattice = Lattice.of_zeros(columns, rows)
        add_gaussians(lattice, x, y, coefficients, math.sqrt(0.5), reach, spherical=False)
        height, width = shape
        along_x = serial_product(lattice.unpadded, gaussian[:width].T)
        misfit_along_x = serial_product(lattice.unpadded, misfit_taps[:width].T)
        misfit_sums = serial_product(gaussian[:height], misfit_along_x)
        misfit_sums += serial_product(misfit_taps[:height], along_x)
        return serial_product(gaussian[:height], along_x), misfit_sums

    corners = [
        (top, left) for top in range(0, nodes.rows.size, tile_size) for left in range(0, nodes.columns.size, tile_size)
    ]

    def fill_tile(number: int, _: int) -> None:
        top, left = corners[number]
        tile = result.unpadded[top : top + tile_size, left : left + tile_size]
        denominator, denominator_error = sums_in_tile(weights, top, left, tile.shape)
        numerator, numerator_error = sums_in_tile(weighted_values, top, left, tile.shape)
        denominator += TINY
        exact = numerator / denominator
        tile[:] = (numerator_error - exact * denominator_error) / denominator * centring.scale

    tiles_per_range = 1
    run_ranges(len(corners), tiles_per_range, fill_tile)
    return result


def first_order_error(problem: BoxProblem, misfit: KernelMisfit, dtype: type = np.float64) -> Array:
    """Return the error that a misfit of the kernel causes at the targets. It is linear in the misfit, and unmasked."""
    grid, targets = problem.grid, problem.targets
    spacing = _MESH_SPACING * problem.sigma
    if grid.nodes.step >= spacing:
        on_grid = _error_on(grid.nodes, problem, misfit).unpadded
        if problem.is_resampled:
            return grid.resampled(on_grid.copy(), targets, dtype)
        return on_grid.astype(dtype)

    bounds = targets.bounds if isinstance(targets, Nodes) else grid.nodes.bounds
    mesh = _error_on(nodes_over(bounds, (spacing, spacing), _INTERPOLATION_POINTS), problem, misfit)
    if not isinstance(targets, Nodes):
        return interpolated_at(mesh, targets.x, targets.y, _INTERPOLATION_POINTS).reshape(targets.shape).astype(dtype)
    result: Array = np.empty(targets.shape, dtype)
    for_each_band(mesh, targets, _INTERPOLATION_POINTS, lambda rows, band: np.copyto(result[rows], band.unpadded))
    return result


def predicted_error(task: Task, targets: Targets) -> Array:
    """Return the estimate of the task's result minus the exact sum in the same geometry, NaN where it is undefined.

    Raise InputError if `why_no_prediction` gives a reason.
    """
    return error_of_problem(BoxProblem.of(task, targets), task, task.run(targets).values)


def error_of_problem(problem: BoxProblem | None, task: Task, analysed: Array) -> Array:
    """Return `predicted_error`, given the task's problem and its result, which tells where the boxes' field ends."""
    if problem is None:
        return analysed
    errors = first_order_error(problem, KernelMisfit.of(problem), analysed.dtype.type)
    least = least_value(task.stations)
    if task.heights and least is not None:
        # The effect of height can take an amount below 0. Both results are then raised to it, and agree.
        errors = np.where(analysed > least, np.minimum(errors, analysed - least), 0)
    np.copyto(errors, np.nan, where=np.isnan(analysed))
    return errors
