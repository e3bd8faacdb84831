"""The second Barnes pass at each station as it would be without that station, in closed form.

Leaving a station out changes the first pass at each of its neighbours, and so their residuals. That change needs no
new analysis: the station's own term is subtracted from both sums of the neighbour's mean.
"""

import math

import numpy as np

from .inputs import Sources
from .jit import kernel
from .point_sums import FAR_SQUARED, cartesian, chord_limit, chord_squared, padded_points
from .simd import LANES, Array, aligned, doubles, load, store, where
from .spatial_index import Tree, bounding_box, build_tree, find_near, search_scratch
from .threads import run_ranges
from .vector_math import arc_squared, exp

_REACH_IN_SIGMAS = 8  # a weight there is 1e-14 of the peak
_STATIONS_PER_TASK = 64 * LANES


@kernel
def _corrections_without(
    tree: Tree, sources: Sources, targets: Array, first_pass: Array, weight_sums: Array, start: int, stop: int,
    falloffs: tuple[float, float], max_chord: float, spherical: bool, damping: float, box: Array, candidates: Array,
    result: Array,
) -> None:  # fmt: skip
    """Fill `result` for the stations from `start` to before `stop`, leaving out one in each lane.

    `targets` is the tree's points again. It, the sources and the result are padded to whole vectors.
    """
    pitch = targets.shape[1]
    first_falloff, second_falloff = falloffs
    for at in range(start, stop, LANES):
        bounding_box(targets, at, min(at + LANES, stop), box)
        candidate_count = find_near(tree, box, max_chord, candidates)
        x, y, z = load(targets, at), load(targets, pitch + at), load(targets, 2 * pitch + at)
        own_weight = load(sources.weights, at)
        own_value = load(sources.values, at)
        numerator = denominator = doubles(0)
        for i in range(candidate_count):
            k = candidates[i]
            chord = chord_squared(x, y, z, tree.points, k)
            chord = where(chord <= max_chord, chord, 0.0)  # out of reach is then skipped like the station itself
            squared = arc_squared(chord) if spherical else chord
            lost_weight = exp(squared * first_falloff) * own_weight
            mean_without = (first_pass[k] * weight_sums[k] - lost_weight * own_value) / (weight_sums[k] - lost_weight)
            residual = sources.values[k] - mean_without
            weight = exp(squared * second_falloff) * sources.weights[k]
            numerator += where(chord > 0.0, weight * residual, 0.0)
            denominator += where(chord > 0.0, weight, 0.0)
        store(result, at, numerator / (denominator + damping))


def corrections_without(
    sources: Sources, first: Array, totals: Array, sigmas: tuple[float, float], spherical: bool, damping: float
) -> Array:
    """Return, at each station, the second pass of the analysis that was made without it.

    `first` and `totals` are the first pass and its sum of weights at the stations, with all of them.
    No two stations may have the same position.
    """
    tree, order = build_tree(cartesian(sources.x, sources.y, spherical))
    targets = padded_points(tree.points)
    padded_sources = Sources(*(np.append(column, np.zeros(LANES)) for column in sources.take(order)))
    first_pass = first[order]
    weight_sums = totals[order]
    unit = math.radians(1) if spherical else 1.0
    falloffs = (-0.5 / (sigmas[0] * unit) ** 2, -0.5 / (sigmas[1] * unit) ** 2)
    max_chord = min(chord_limit(_REACH_IN_SIGMAS * sigmas[1], spherical), FAR_SQUARED)
    in_tree_order = aligned((targets.shape[1],))

    def run_batch(start: int, stop: int) -> None:
        box, candidates = search_scratch(tree)
        _corrections_without(
            tree, padded_sources, targets, first_pass, weight_sums, start, stop,
            falloffs, max_chord, spherical, damping, box, candidates, in_tree_order,
        )  # fmt: skip

    run_ranges(len(order), _STATIONS_PER_TASK, run_batch)
    return np.asarray(in_tree_order[np.argsort(order)])
