"""Barnes analysis in one, two or three dimensions, with a σ and a grid step for each axis.

A Gaussian weight is a product of one factor for each axis, so the kernels for a plane serve every case. A line is
a plane with one row. A volume is analysed level by level, with the vertical factor in the stations' weights.
All coordinates are first divided by their axis's σ, so that σ is 1 from then on.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.inputs import Axis, Sources
from ..kernels.simd import aligned
from ..kernels.threads import limited_to, run_ranges
from ..model.arrays import Array
from ..model.errors import InputError, as_floats, finite, one_of, positive, whole
from ..model.grid import MAX_NODES, check_size
from ..model.stations import Stations
from .engine import scaled_up
from .method import FLOAT32_BITS, Inputs
from .methods.barnes import BOX_ALGORITHMS, Barnes
from .methods.barnes.box_grid import box_for, box_pass
from .methods.barnes.lattice import lattice_pass
from .methods.barnes.means import Destination, Pass, naive_pass
from .methods.barnes.run import BarnesRun
from .passes import LOWEST_EXPONENT
from .precision import result_type, rounded
from .stopwatch import Stopwatch
from .targets import Nodes

_ALGORITHMS = ("naive", *BOX_ALGORITHMS, "lattice")
#: The box filters pad the grid by several σ, so their memory grows with the number of grid steps in a σ.
_MAX_SIGMA_IN_STEPS = 5000
#: The area under a Gaussian whose σ and peak are 1.
_GAUSSIAN_AREA = math.sqrt(2 * math.pi)
#: The one row of a line. With this width it holds the Gaussian's whole area, so it changes no weight.
_LONE_ROW = Axis(start=0.0, step=_GAUSSIAN_AREA, size=1)
#: The stations that a level of the lattice ignores weigh less than the mask's threshold divided by this.
_IGNORED_WEIGHT_RATIO = 1e6


def _checked_points(points: ArrayLike) -> Array:
    """Return the points as `[station, axis]`, or raise InputError."""
    positions = as_floats("points", points)
    if positions.ndim == 1:
        positions = positions[:, None]
    if positions.ndim != 2 or not 1 <= positions.shape[1] <= 3 or not np.isfinite(positions).all():
        raise InputError(
            f"points has the shape {positions.shape}, or gaps; give [station, axis] with one to three axes, all finite."
        )
    return positions


def _per_axis(name: str, argument: ArrayLike, axis_count: int) -> list[float]:
    """Return one number for each axis, from an argument that has that many or only one."""
    numbers = as_floats(name, argument).reshape(-1)
    if len(numbers) not in (1, axis_count):
        raise InputError(f"{name} has {len(numbers)} entries for {axis_count} axes; give one, or one for each axis.")
    return np.broadcast_to(numbers, axis_count).tolist()


def _axes_in_sigmas(start: ArrayLike, step: ArrayLike, size: ArrayLike, sigmas: list[float]) -> list[Axis]:
    """Return the grid's axes, each in units of its own σ."""
    starts = _per_axis("start", start, len(sigmas))
    steps = _per_axis("step", step, len(sigmas))
    sizes = _per_axis("size", size, len(sigmas))
    return [
        Axis(
            start=finite("start", starts[index]) / sigma,
            step=positive("step", steps[index]) / sigma,
            size=whole("size", sizes[index], low=1, high=MAX_NODES),
        )
        for index, sigma in enumerate(sigmas)
    ]


def _sources_and_heights(positions: Array, stations: Stations) -> tuple[Sources, Array]:
    """Return the stations with a weight above 0, and their third coordinate. A missing axis is 0."""
    weights = np.ones(len(stations)) if stations.weights is None else scaled_up(stations.weights)
    used = weights > 0
    coordinates = np.zeros((3, np.count_nonzero(used)))
    coordinates[: positions.shape[1]] = positions[used].T
    x, y, heights = coordinates
    return Sources(x, y, weights[used], stations.values[used]), heights


def _analyse_plane(method: Barnes, this_pass: Pass, plane: Nodes, log_threshold: float, result: Array) -> None:
    """Fill `result` with one pass of the method's algorithm."""
    if method.algorithm == "naive":
        naive_pass(this_pass, plane, log_threshold, result)
    elif method.algorithm == "lattice":
        lattice_pass(this_pass, [Destination(plane, result)], Stopwatch())
    elif plane.rows is _LONE_ROW:
        box_pass(method, this_pass, plane, result, repeats=(method.n, 0))
    else:
        box_pass(method, this_pass, plane, result)


def _analyse_volume(method: Barnes, this_pass: Pass, plane: Nodes, heights: Array, levels: Axis, result: Array) -> None:
    """Fill `result[level]` for each level, with the levels spread over the cores."""
    order = np.argsort(heights)
    sources = this_pass.sources.take(order)
    heights = heights[order]
    box_profile = None
    if method.uses_boxes:
        box_profile = np.pad(box_for(method, 1 / levels.step).profile(), 1) * _GAUSSIAN_AREA / levels.step
        reach = len(box_profile) // 2 * levels.step
        profile_offsets = np.linspace(-reach, reach, len(box_profile))
    elif method.algorithm == "naive":
        reach = math.inf
    else:
        weight_ratio = max(sources.weights.sum() / this_pass.normalisation.threshold, 1)
        reach = math.sqrt(2 * math.log(weight_ratio * _IGNORED_WEIGHT_RATIO))

    def vertical_factors(offsets: Array) -> Array:
        if box_profile is None:
            return np.asarray(np.exp(np.maximum(-0.5 * offsets**2, LOWEST_EXPONENT)))
        # Injecting a station linearly and then filtering is the same as interpolating the filter's profile.
        return np.asarray(np.interp(offsets, profile_offsets, box_profile))

    def analyse_level(level: int, _: int) -> None:
        height = levels.start + level * levels.step
        first, stop = np.searchsorted(heights, [height - reach, height + reach])
        factors = vertical_factors(heights[first:stop] - height)
        if not factors.any():
            result[level] = np.nan
            return
        nearby = sources.take(slice(first, stop))
        level_pass = this_pass._replace(sources=nearby._replace(weights=nearby.weights * factors))
        with limited_to(1):
            # A threshold of exp(0) turns off the search for far targets, which knows nothing of the third axis.
            _analyse_plane(method, level_pass, plane, log_threshold=0.0, result=result[level])

    levels_per_range = 1
    run_ranges(levels.size, levels_per_range, analyse_level)


def analyse_axes(
    points: ArrayLike,
    values: ArrayLike,
    *,
    start: ArrayLike,
    step: ArrayLike,
    size: ArrayLike,
    sigma: ArrayLike,
    algorithm: str = "lattice",
    n: int = 4,
    weights: ArrayLike | None = None,
    max_distance: float | None = 3.5,
    quantize_bits: int = FLOAT32_BITS,
) -> Array:
    """Run one Barnes pass on a grid with one, two or three axes, such as time, or x, y and height.

    Each axis may have its own unit. `start`, `step`, `size` and `sigma` take one number, or one for each axis.

    Parameters
    ----------
    points : array_like
        The stations' coordinates as ``[station, axis]``, or a flat array for one axis.
    values : array_like
        Each station's value, in any one unit.
    start : float or array_like
        The coordinate of the first node, in the unit of its axis.
    step : float or array_like
        The distance between neighbouring nodes, in the unit of its axis.
    size : int or array_like
        The number of nodes.
    sigma : float or array_like
        The Gaussian's width σ, in the unit of its axis.
    algorithm : {"lattice", "naive", "convolution", "optimized"}
        How the sums are computed, as for `Barnes`.
    n : int
        How often "convolution" and "optimized" apply their box filter, from 1 to 100.
    weights : array_like, optional
        How much each station counts, as for `Stations`.
    max_distance : float or None
        In units of σ. A node is undefined where the weights sum to less than one station's at this distance.
        None turns this mask off.
    quantize_bits : int
        How many of the lowest mantissa bits are rounded away. 29 gives a float32 result, any other float64.

    Returns
    -------
    numpy.ndarray
        The values at the nodes, in the unit of `values`, and NaN where undefined. Its axes are in reverse order:
        ``[z, y, x]``.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> bv.analyse_axes([0, 2], [10.0, 20.0], start=0, step=1, size=3, sigma=1).round().tolist()
    [11.0, 15.0, 19.0]
    """
    algorithm = one_of("algorithm", algorithm, _ALGORITHMS)
    method = Barnes(sigma=1.0, algorithm=algorithm, n=n, max_distance=max_distance, quantize_bits=quantize_bits)
    positions = _checked_points(points)
    axis_count = positions.shape[1]
    sigmas = [positive("σ (sigma)", width) for width in _per_axis("sigma", sigma, axis_count)]
    axes = _axes_in_sigmas(start, step, size, sigmas)
    shape = tuple(axis.size for axis in reversed(axes))
    check_size(width=shape[-1], height=math.prod(shape[:-1]))
    if method.uses_boxes and min(axis.step for axis in axes) * _MAX_SIGMA_IN_STEPS < 1:
        raise InputError(
            f"σ is more than {_MAX_SIGMA_IN_STEPS:,} steps; use a larger step, or the algorithm 'lattice'."
        )
    # `Stations` checks the values and the weights. Its positions are not used.
    weights = None if weights is None else as_floats("weights", weights)
    stations = Stations(positions[:, 0], positions[:, 0], as_floats("values", values), weights, crs=None)
    sources, heights = _sources_and_heights(positions / sigmas, stations)

    run = BarnesRun(method, Inputs(sources, spherical=False, scale=1.0, from_guess=False), Stopwatch())
    plane = Nodes(columns=axes[0], rows=axes[1] if axis_count > 1 else _LONE_ROW)
    dtype = result_type(method, stations)
    result = aligned(shape, dtype)
    if axis_count == 3:
        _analyse_volume(method, run.first_pass(), plane, heights, axes[2], result)
    else:
        _analyse_plane(method, run.first_pass(), plane, run.log_threshold, result.reshape(plane.shape))
    return rounded(result, method, dtype)
