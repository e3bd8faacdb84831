"""Barnes analysis in one, two or three dimensions, with σ and step for each axis.

A weight is a product of one factor for each axis. So one plane's kernels serve all: a line is a
plane of one row, and each plane of a volume is analysed with the third factor in the stations' weights.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..kernels.inputs import Axis, Sources
from ..kernels.simd import aligned
from ..kernels.threads import limited_to, run_ranges
from ..model.errors import Array, InputError, as_floats, finite, one_of, positive, whole
from ..model.grid import MAX_NODES, check_size
from ..model.stations import Stations
from .engine import fits_single, rounded, scaled_up
from .method import FLOAT32_BITS, Inputs
from .methods.barnes import BOX_ALGORITHMS, Barnes, means
from .methods.barnes.box_grid import box_for, box_pass
from .methods.barnes.lattice import lattice
from .methods.barnes.means import Pass
from .methods.barnes.run import BarnesRun
from .stopwatch import Stopwatch
from .targets import Nodes

_ALGORITHMS = ("naive", *BOX_ALGORITHMS, "lattice")
_MOST_STEPS_TO_A_SIGMA = 5000
#: A row this wide, in σ, holds the whole of a Gaussian's area with a factor of 1.
_LONE_ROW = Axis(0.0, math.sqrt(2 * math.pi), 1)


def _per_axis(name: str, given: Any, count: int) -> list[float]:
    numbers = as_floats(name, given).reshape(-1)
    if len(numbers) not in (1, count):
        raise InputError(f"{name} has {len(numbers)} entries for {count} axes; give one, or one for each axis.")
    return np.broadcast_to(numbers, count).tolist()


def _analyse_plane(method: Barnes, step: Pass, plane: Nodes, log_threshold: float, result: Array) -> None:
    if method.algorithm == "naive":
        means.naive(step, plane, log_threshold, result)
    elif method.algorithm == "lattice":
        lattice(step, [(plane, result)], Stopwatch())
    else:
        box_pass(method, step, plane, result, (method.n, 0) if plane.rows is _LONE_ROW else None)


def _analyse_volume(method: Barnes, run: BarnesRun, plane: Nodes, heights: Array, depth: Axis, result: Array) -> None:
    step, order = run.first_pass(), np.argsort(heights)
    sources, heights, profile = step.sources.take(order), heights[order], None
    reach = math.sqrt(2 * math.log(max(sources.weights.sum() / step.normalisation.threshold, 1) * 1e6))
    if method.algorithm in BOX_ALGORITHMS:
        profile = np.pad(box_for(method, 1 / depth.step).profile(), 1) * _LONE_ROW.step / depth.step
        reach = len(profile) // 2 * depth.step
    elif method.algorithm == "naive":
        reach = math.inf

    def analyse_level(level: int, _: int) -> None:
        height = depth.start + level * depth.step
        near = slice(*np.searchsorted(heights, [height - reach, height + reach]))
        offsets, chosen = heights[near] - height, sources.take(near)
        if profile is None:
            factors = np.exp(-0.5 * np.minimum(offsets**2, 680))
        else:  # the bilinear injection, then the boxes
            factors = np.interp(offsets, np.linspace(-reach, reach, len(profile)), profile)
        if not factors.any():
            result[level] = np.nan
            return
        with limited_to(1):
            weighted = step._replace(sources=chosen._replace(weights=chosen.weights * factors))
            _analyse_plane(method, weighted, plane, 0.0, result[level])

    run_ranges(depth.size, 1, analyse_level)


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
    """One Barnes pass on a grid of one, two or three axes, such as time, or x, y and height.

    `points` is `[station, axis]`, or flat for one axis. `start`, `step`, `size` and `sigma` take one
    number, or one for each axis. The result's axes are in reverse order: `[z, y, x]`.

    >>> analyse_axes([0, 2], [10.0, 20.0], start=0, step=1, size=3, sigma=1).round().tolist()
    [11.0, 15.0, 19.0]
    """
    method = Barnes(
        1.0, one_of("algorithm", algorithm, _ALGORITHMS), n, max_distance=max_distance, quantize_bits=quantize_bits
    )
    places = as_floats("points", points)
    places = places[:, None] if places.ndim == 1 else places
    if places.ndim != 2 or not 1 <= places.shape[1] <= 3 or not np.isfinite(places).all():
        raise InputError(
            f"points has the shape {places.shape}, or gaps; give [station, axis] with one to three axes, all finite."
        )
    count = places.shape[1]
    sigmas = [positive("σ (sigma)", each) for each in _per_axis("sigma", sigma, count)]
    axes = [
        Axis(finite("start", first) / width, positive("step", spacing) / width, whole("size", nodes, 1, MAX_NODES))
        for first, spacing, nodes, width in zip(
            *(_per_axis(*each, count) for each in (("start", start), ("step", step), ("size", size))),
            sigmas,
            strict=True,
        )
    ]
    shape = tuple(axis.size for axis in reversed(axes))
    check_size(shape[-1], math.prod(shape[:-1]))
    if algorithm in BOX_ALGORITHMS and min(axis.step for axis in axes) * _MOST_STEPS_TO_A_SIGMA < 1:
        raise InputError(
            f"σ is more than {_MOST_STEPS_TO_A_SIGMA:,} steps; use a larger step, or the algorithm 'lattice'."
        )
    stations = Stations(places[:, 0], places[:, 0], values, weights, crs=None)  # for its checks
    certainty = np.ones(len(stations)) if stations.weights is None else scaled_up(stations.weights)
    x, y, z = np.pad(places / sigmas, ((0, 0), (0, 3 - count)))[certainty > 0].T.copy()
    sources = Sources(x, y, certainty[certainty > 0], stations.values[certainty > 0])
    run = BarnesRun(method, Inputs(sources, spherical=False, scale=1.0, from_guess=False), Stopwatch())
    single, plane = fits_single(method, stations), Nodes(axes[0], axes[1] if count > 1 else _LONE_ROW)
    result = aligned(shape, np.float32 if single else np.float64)
    if count == 3:
        _analyse_volume(method, run, plane, z, axes[2], result)
    else:
        _analyse_plane(method, run.first_pass(), plane, run.log_threshold, result.reshape(plane.shape))
    return rounded(result, method, single)
