"""Gaussian and Cressman means at scattered points, in the plane or along great circles, in float64.

The points are taken in blocks that lie close together. One search of the stations' tree serves a whole block, and
each station that it finds is then added to 8 points at a time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .inputs import Sources
from .jit import inlined, kernel
from .normalisation import Normalisation, Output, divide, write_values
from .simd import LANES, Array, Vector, aligned, any_lane, doubles, load, where
from .spatial_index import Tree, bounding_box, build_tree, find_near, search_scratch, z_order
from .threads import range_size, round_up, run_ranges
from .vector_math import arc_squared, exp

_BLOCK = 4 * LANES  # points that use the same search of the tree
_PAIRS_PER_CALL = 6_000_000  # some 20 ms, after which the monitor is asked again
_MAX_POINTS_PER_CALL = 16_384
_LONGEST_CHORD_SQUARED = 4.0  # on the unit sphere
FAR_SQUARED = 1e300  # stands in for an infinite squared distance, which would make NaN in the arithmetic
_MAX_LOG_WEIGHT = 300.0  # above any real sum of weights, and within the range of `exp`


class Weighting(NamedTuple):
    """How stations are weighted at a point. On the sphere, lengths are in degrees."""

    spherical: bool
    #: 0 for Cressman's weights, which end at the reach.
    sigma: float
    reach: float = math.inf
    min_neighbours: int = 0
    #: Skip the stations that stand on the point itself.
    leave_out: bool = False
    #: Count weights relative to the nearest station's, so that nothing underflows far away.
    relative: bool = False
    #: With `relative`, the logarithm of the smallest true sum of weights that gives a value.
    log_threshold: float = -math.inf


@inlined
def chord_limit(reach: float, spherical: bool) -> float:
    """Return the squared straight distance that corresponds to a reach."""
    if not spherical:
        return reach * reach
    return (2 * math.sin(math.radians(reach) / 2)) ** 2 if reach < 180 else math.inf


def cartesian(x: Array, y: Array, spherical: bool) -> Array:
    """Return `points[axis, point]`: unit vectors for longitude and latitude, or else points in the plane z = 0."""
    points = np.zeros((3, len(x)))
    if spherical:
        longitude, latitude = np.radians(x), np.radians(y)
        cosine = np.cos(latitude)
        points[0] = cosine * np.cos(longitude)
        points[1] = cosine * np.sin(longitude)
        points[2] = np.sin(latitude)
    else:
        points[0], points[1] = x, y
    return points


def padded_points(points: Array) -> Array:
    """Return a copy of `points[axis, point]` that is padded with NaN to whole vectors."""
    count = points.shape[1]
    padded = aligned((3, round_up(count, LANES)))
    padded[:, :count] = points
    padded[:, count:] = np.nan
    return padded


@inlined
def chord_squared(x: Vector, y: Vector, z: Vector, points: Array, k: int) -> Vector:
    """Return the squared straight distance from a vector of positions to `points[:, k]`."""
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
    candidates: Array,
) -> None:
    """Write the mean at the first `count` of `targets[axis, point]`. The sources are in the tree's order."""
    unit = math.radians(1) if weighting.spherical else 1.0
    max_chord = chord_limit(weighting.reach, weighting.spherical)  # all chords here are squared
    min_chord = 0.0 if weighting.leave_out else -1.0
    reach_squared = (weighting.reach * unit) ** 2
    falloff = -0.5 / (weighting.sigma * unit) ** 2
    pitch = targets.shape[1]
    for block in range(0, count, _BLOCK):
        block_end = min(block + _BLOCK, count)
        bounding_box(targets, block, block_end, box)
        candidate_count = find_near(tree, box, max_chord, candidates)
        for at in range(block, block_end, LANES):
            x, y, z = load(targets, at), load(targets, pitch + at), load(targets, 2 * pitch + at)
            numerator = denominator = neighbours = doubles(0)
            nearest_squared = doubles(0)
            if weighting.relative:
                nearest = doubles(_LONGEST_CHORD_SQUARED if weighting.spherical else FAR_SQUARED)
                for i in range(candidate_count):
                    chord = chord_squared(x, y, z, tree.points, candidates[i])
                    nearest = where(chord > min_chord, where(chord < nearest, chord, nearest), nearest)
                nearest_squared = arc_squared(nearest) if weighting.spherical else nearest

            for i in range(candidate_count):
                k = candidates[i]
                chord = chord_squared(x, y, z, tree.points, k)
                if any_lane(chord <= max_chord):
                    squared = arc_squared(chord) if weighting.spherical else chord
                    if weighting.sigma:
                        weight = exp((squared - nearest_squared) * falloff)
                    else:
                        cressman = (reach_squared - squared) / (reach_squared + squared)
                        weight = where(squared < reach_squared, cressman, 0.0)
                    counted = where(chord <= max_chord, where(chord > min_chord, 1.0, 0.0), 0.0)
                    weight = where(counted > 0.0, weight * sources.weights[k], 0.0)
                    numerator += weight * sources.values[k]
                    denominator += weight
                    neighbours += counted

            enough_neighbours = neighbours >= weighting.min_neighbours
            values = where(enough_neighbours, divide(numerator, denominator, normalisation), normalisation.fill_value)
            if weighting.relative:
                log_needed = weighting.log_threshold - nearest_squared * falloff
                needed = exp(where(log_needed > _MAX_LOG_WEIGHT, _MAX_LOG_WEIGHT, log_needed))
                values = where(denominator >= needed, values, normalisation.fill_value)
            write_values(output, at, count - at, values, LANES)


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

    A batch has about `size` points at most, and `points[axis, i]` is padded with NaN to whole vectors. `ordered` says
    that neighbours in the list are already neighbours in space.
    """
    flat = result.reshape(len(x), -1)
    order = None if ordered or len(x) <= _BLOCK else z_order(cartesian(x, y, spherical))

    def run_batch(start: int, stop: int) -> None:
        count = stop - start
        chosen = slice(start, stop) if order is None else order[start:stop]
        points = padded_points(cartesian(x[chosen], y[chosen], spherical))
        part = np.empty((count, flat.shape[1]), result.dtype)
        work(points, count, part)
        flat[chosen] = part

    run_ranges(len(x), round_up(min(size, range_size(len(x))), _BLOCK), run_batch)


def _batch_size(sources: Sources, reach: float) -> int:
    """Return the number of points for one call: many for a short reach, and few for a long one."""
    extent = max(float(np.ptp(sources.x)), float(np.ptp(sources.y)))
    fraction_in_reach = 1.0
    if reach < extent:  # a generous guess, since stations come in clusters
        fraction_in_reach = min(1.0, (8 * reach / extent) ** 2)
    pairs_per_point = fraction_in_reach * len(sources.x) + 1
    return int(min(_MAX_POINTS_PER_CALL, _PAIRS_PER_CALL / pairs_per_point + 1))


def point_means(
    sources: Sources,
    x: Array,
    y: Array,
    ordered: bool,
    weighting: Weighting,
    normalisation: Normalisation,
    result: Array,
) -> None:
    """Fill `result[point]` with the weighted mean. For `ordered`, see `run_at_points`."""
    tree, order = build_tree(cartesian(sources.x, sources.y, weighting.spherical))
    sources = sources.take(order)

    def work(points: Array, count: int, part: Array) -> None:
        box, candidates = search_scratch(tree)
        _means(tree, sources, points, count, weighting, normalisation, Output.of(part), box, candidates)

    any_order_will_do = ordered or math.isinf(weighting.reach)
    run_at_points(x, y, any_order_will_do, weighting.spherical, _batch_size(sources, weighting.reach), work, result)
