"""A true bound on the box filters' error, from the weights that they really give to the stations.

With δ the difference of those weights from the Gaussian's w, and f the exact value, the error is
Σ δ·(v − f) / Σ(w + δ). So it is at most Σ|δ|·|v − f| / Σ(w + δ), apart from round-off. That sum is not separable,
and costs as much as the naive one.
"""

import math
from collections.abc import Sequence

import numpy as np

from ...kernels.boxes import Box
from ...kernels.inputs import Axis
from ...kernels.threads import run_ranges
from ...model.arrays import Array
from ..centring import TINY, centred
from ..passes import LOWEST_EXPONENT
from .problem import BoxProblem

#: The targets are taken in batches with about this many pairs of a target and a station, which stay in the cache.
_PAIRS_PER_BATCH = 50_000


def _factors_along(
    axis: Axis, targets: Array, stations: Array, profile: Array, between: bool
) -> list[tuple[Array, Array]]:
    """Return the share `[target]` and the weights `[target, station]` of each node that the targets are read from.

    There are two such nodes along an axis if the targets lie `between` nodes, and else one.
    """
    positions = (targets - axis.start) / axis.step
    station_positions = (stations - axis.start) / axis.step
    slopes = np.diff(profile, append=0.0)

    def weights_at(nodes: Array) -> Array:
        # Injecting a station linearly and then filtering is the same as interpolating the filter's profile.
        # `np.interp` would search for each entry, which takes several times as long.
        places = np.clip((nodes + len(profile) // 2)[:, None] - station_positions, 0, len(profile) - 1)
        entries = places.astype(np.intp)
        return np.asarray(profile.take(entries) + slopes.take(entries) * (places - entries))

    if not between:
        return [(np.ones(len(targets)), weights_at(np.rint(positions)))]
    before = np.floor(positions)
    fraction = positions - before
    return [(1 - fraction, weights_at(before)), (fraction, weights_at(before + 1))]


def _weights_in_use(problem: BoxProblem, profile: Array, x: Array, y: Array) -> Array:
    """Return w + δ as `[target, station]`. Between nodes, the quotients of four nodes are interpolated."""
    sources, nodes = problem.sources, problem.grid.nodes
    along_x = _factors_along(nodes.columns, x, sources.x, profile, problem.is_resampled)
    along_y = _factors_along(nodes.rows, y, sources.y, profile, problem.is_resampled)
    shares = np.zeros((len(x), len(sources.x)))
    total = np.zeros(len(x))
    for column_share, x_weights in along_x:
        for row_share, y_weights in along_y:
            weights = x_weights * y_weights * sources.weights
            sums = weights.sum(axis=1)
            node_share = column_share * row_share
            shares += weights * (node_share / (sums + TINY))[:, None]
            total += node_share * sums
    return shares * total[:, None]


def error_bounds(problem: BoxProblem, boxes: Sequence[Box], chosen: Array) -> Array:
    """Return `[box, target]`: the most that the result of each box filter can differ from the exact sum.

    `chosen` indexes the flattened targets. The bound is unmasked, and NaN where the boxes reach no station.
    """
    sources, centring = centred(problem.sources, centre=True)
    points = problem.targets.points()
    x, y = points.x[chosen], points.y[chosen]
    gaussian_area = math.sqrt(2 * math.pi) * problem.sigma_in_steps
    profiles = [np.pad(box.profile(), 1) * gaussian_area for box in boxes]
    bounds = np.full((len(boxes), len(x)), np.nan)

    def fill_batch(start: int, stop: int) -> None:
        batch = slice(start, stop)
        exponents = ((x[batch, None] - sources.x) ** 2 + (y[batch, None] - sources.y) ** 2) / (-2 * problem.sigma**2)
        gaussian = sources.weights * np.exp(np.maximum(exponents, LOWEST_EXPONENT))
        exact = (gaussian * sources.values).sum(axis=1) / (gaussian.sum(axis=1) + TINY)
        departures = np.abs(sources.values - exact[:, None])
        for bound, profile in zip(bounds, profiles, strict=True):
            in_use = _weights_in_use(problem, profile, x[batch], y[batch])
            total = in_use.sum(axis=1)
            np.divide((np.abs(in_use - gaussian) * departures).sum(axis=1), total, out=bound[batch], where=total > 0)

    run_ranges(len(x), max(1, _PAIRS_PER_BATCH // len(sources.x)), fill_batch)
    return bounds * centring.scale
