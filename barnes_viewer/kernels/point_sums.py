"""Gaussian and Cressman means at scattered points, in the plane or along great circles, in float64."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .inputs import Sources
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide, emit
from .simd import LANES, Array, Vector, aligned, any_lane, doubles, load, where
from .spatial_index import Tree, bound, build_tree, find_near, z_order
from .threads import round_up, run_ranges, share_of
from .vector_math import arc_squared, exp

_BLOCK = 4 * LANES  # points that share one search of the tree
_PAIRS_PER_CALL = 6_000_000  # some 20 ms


class Weighting(NamedTuple):
    """Lengths are in degrees on the sphere."""

    spherical: bool
    #: 0 for Cressman's weights, which end at the reach.
    sigma: float
    reach: float = math.inf
    min_neighbours: int = 0
    #: Pass over the stations that stand on the point itself.
    leave_out: bool = False
    #: Count weights relative to the nearest station's, so that nothing underflows far away...
    relative: bool = False
    #: ...and mask by this logarithm of the true sum instead of the quotient's threshold.
    log_threshold: float = -math.inf


@inlined
def chord_limit(reach: float, spherical: bool) -> float:
    """The squared straight distance that goes with a reach."""
    if not spherical:
        return reach * reach
    return (2 * math.sin(math.radians(reach) / 2)) ** 2 if reach < 180 else math.inf


def cartesian(x: Array, y: Array, spherical: bool) -> Array:
    """`[axis, point]`: unit vectors for longitude and latitude, else the plane z = 0."""
    points = np.zeros((3, len(x)))
    if spherical:
        longitude, latitude = np.radians(x), np.radians(y)
        cosine = np.cos(latitude)
        points[0], points[1], points[2] = cosine * np.cos(longitude), cosine * np.sin(longitude), np.sin(latitude)
    else:
        points[0], points[1] = x, y
    return points


@inlined
def chord_squared(x: Vector, y: Vector, z: Vector, points: Array, k: int) -> Vector:
    dx, dy, dz = x - points[0, k], y - points[1, k], z - points[2, k]
    return dx * dx + dy * dy + dz * dz


@kernel
def _means(
    tree: Tree,
    sources: Sources,
    targets: Array,
    count: int,
    weighting: Weighting,
    normalisation: Normalisation,
    output: Output,
    box: Array,
    found: Array,
) -> None:
    unit = math.radians(1) if weighting.spherical else 1.0
    limit, radius = chord_limit(weighting.reach, weighting.spherical), (weighting.reach * unit) ** 2
    falloff, pitch = -0.5 / (weighting.sigma * unit) ** 2, targets.shape[1]
    closest = 0.0 if weighting.leave_out else -1.0
    for block in range(0, count, _BLOCK):
        bound(targets, block, min(block + _BLOCK, count), box)
        near = find_near(tree, box, limit, found)
        for at in range(block, min(block + _BLOCK, count), LANES):
            x, y, z = load(targets, at), load(targets, pitch + at), load(targets, 2 * pitch + at)
            numerator = denominator = shift = neighbours = doubles(0)
            if weighting.relative:
                nearest = doubles(4.0 if weighting.spherical else 1e300)
                for i in range(near):
                    chord = chord_squared(x, y, z, tree.points, found[i])
                    nearest = where(chord > closest, where(chord < nearest, chord, nearest), nearest)
                shift = arc_squared(nearest) if weighting.spherical else nearest
            for i in range(near):
                k = found[i]
                chord = chord_squared(x, y, z, tree.points, k)
                if any_lane(chord <= limit):
                    squared = arc_squared(chord) if weighting.spherical else chord
                    if weighting.sigma:
                        weight = exp((squared - shift) * falloff)
                    else:
                        weight = where(squared < radius, (radius - squared) / (radius + squared), 0.0)
                    counted = where(chord <= limit, where(chord > closest, 1.0, 0.0), 0.0)
                    weight = where(counted > 0.0, weight * sources.weights[k], 0.0)
                    numerator += weight * sources.values[k]
                    denominator += weight
                    neighbours += counted
            values = where(
                neighbours >= weighting.min_neighbours,
                divide(numerator, denominator, normalisation),
                normalisation.fill_value,
            )
            if weighting.relative:
                needed = weighting.log_threshold - shift * falloff
                values = where(
                    denominator >= exp(where(needed > 300.0, 300.0, needed)), values, normalisation.fill_value
                )
            emit(output, at, count - at, values, LANES)


def run_at_points(
    x: Array,
    y: Array,
    ordered: bool,
    spherical: bool,
    size: int,
    work: Callable[[Array, int, Array], None],
    result: Array,
) -> None:
    """Call `work(points, count, part of the result)` on all cores, for batches of points that lie close together.

    `points[axis, i]` is padded with NaN to whole vectors. `ordered` says that the list is in such an order already.
    """
    flat = result.reshape(len(x), -1)
    order = None if ordered or len(x) <= _BLOCK else z_order(cartesian(x, y, spherical))

    def batch(start: int, stop: int) -> None:
        count, chosen = stop - start, slice(start, stop) if order is None else order[start:stop]
        points, part = aligned((3, round_up(count, LANES))), np.empty((count, flat.shape[1]), result.dtype)
        points[:, :count], points[:, count:] = cartesian(x[chosen], y[chosen], spherical), np.nan
        work(points, count, part)
        flat[chosen] = part

    run_ranges(len(x), round_up(min(size, share_of(len(x))), _BLOCK), batch)


def _batch_size(sources: Sources, reach: float) -> int:
    """Short reaches make light work; long ones must still let the monitor in."""
    extent = max(float(np.ptp(sources.x)), float(np.ptp(sources.y)))
    share = min(1.0, (8 * reach / extent) ** 2) if reach < extent else 1.0
    return int(min(16_384, _PAIRS_PER_CALL / (share * len(sources.x) + 1) + 1))


def point_means(
    sources: Sources,
    x: Array,
    y: Array,
    ordered: bool,
    weighting: Weighting,
    normalisation: Normalisation,
    result: Array,
) -> None:
    """The weighted mean at each point."""
    tree, order = build_tree(cartesian(sources.x, sources.y, weighting.spherical))
    sources = sources.take(order)

    def work(points: Array, count: int, part: Array) -> None:
        found = np.empty(len(order) + 1, np.uint32)
        _means(tree, sources, points, count, weighting, normalisation, Output.of(part), np.empty((2, 3)), found)

    everywhere = math.isinf(weighting.reach)
    run_at_points(x, y, ordered or everywhere, weighting.spherical, _batch_size(sources, weighting.reach), work, result)
