"""The nearest stations to each point, and the inverse-distance mean over them.

One search of the stations' tree gives the candidates for a block of neighbouring points, and each point chooses from
those. Distances are squared chords (see `spatial_index`) until `_distance` converts them.
"""

import math
from typing import NamedTuple

import numpy as np

from .inputs import Sources
from .jit import inlined, kernel
from .point_sums import cartesian, chord_limit, run_at_points
from .simd import Array
from .spatial_index import Tree, bounding_box, build_tree, find_near, search_scratch
from .threads import limited_to, thread_count

_BLOCK = 8  # points that use the same search of the tree
_SMALLEST_GUESS = 1e-20  # lets a guessed squared reach grow from 0
_GUESS_MARGIN = 1.5  # tuned: a larger guess needs fewer new searches, but gives more candidates
# The monitor is asked between calls.
_POINTS_PER_CALL = 8192
_FEW_NUMBERS = 24_000  # in a list of neighbours; so few are not worth another thread
_PAIRS_PER_CALL = 2_000_000


class Search(NamedTuple):
    """Which stations count as a point's neighbours."""

    spherical: bool
    #: In degrees on the sphere.
    reach: float = math.inf
    #: The number of neighbours to keep, nearest first; 0 for all within reach.
    max_neighbours: int = 0
    #: Skip the stations that stand on the point itself.
    leave_out: bool = False


class _Scratch(NamedTuple):
    """One thread's working arrays."""

    box: Array
    candidates: Array
    #: The current point's neighbours, and their distances.
    chosen: Array
    distances: Array

    @classmethod
    def for_tree(cls, tree: Tree) -> "_Scratch":
        box, candidates = search_scratch(tree)
        return cls(box, candidates, chosen=np.empty(len(candidates), np.int64), distances=np.empty(len(candidates)))


@inlined
def _choose(
    tree: Tree, points: Array, point: int, candidate_count: int, limit: float, search: Search, scratch: _Scratch
) -> int:
    """List a point's neighbours within the limit in the scratch arrays, and return their number."""
    chosen, distances = scratch.chosen, scratch.distances
    keep_all = search.max_neighbours == 0
    count = 0
    for i in range(candidate_count):
        k = scratch.candidates[i]
        squared = 0.0
        for axis in range(3):
            squared += (tree.points[axis, k] - points[axis, point]) ** 2
        if not squared <= limit or (search.leave_out and squared == 0):
            continue
        slot = count
        while not keep_all and slot != 0 and distances[slot - 1] > squared:  # an insertion sort
            chosen[slot] = chosen[slot - 1]
            distances[slot] = distances[slot - 1]
            slot -= 1
        chosen[slot] = k
        distances[slot] = squared
        if keep_all or count < search.max_neighbours:
            count += 1
        if count == search.max_neighbours:
            limit = distances[count - 1]
    return count


@inlined
def _find_neighbours(
    tree: Tree, points: Array, point: int, point_count: int, search: Search, scratch: _Scratch,
    candidate_count: int, searched: float,
) -> tuple[int, int, float]:  # fmt: skip
    """Choose a point's neighbours. Return their number, and `candidate_count` and `searched` for the next point.

    `searched` is the squared reach within which the candidates were found. When only the nearest few are wanted it is
    a guess, which is widened until it holds enough of them.
    """
    limit = chord_limit(search.reach, search.spherical)
    if point % _BLOCK == 0:
        bounding_box(points, point, min(point + _BLOCK, point_count), scratch.box)
        searched = min(searched, limit) if search.max_neighbours else limit
        candidate_count = find_near(tree, scratch.box, searched, scratch.candidates)
    while True:
        has_every_station = candidate_count == tree.points.shape[1]
        count = _choose(tree, points, point, candidate_count, limit if has_every_station else searched, search, scratch)
        if count >= search.max_neighbours or searched >= limit or has_every_station or math.isnan(points[0, point]):
            break
        searched = min(4 * searched + _SMALLEST_GUESS, limit)  # twice the reach
        candidate_count = find_near(tree, scratch.box, searched, scratch.candidates)
    if point % _BLOCK == _BLOCK - 1 and count > 0 and count == search.max_neighbours:
        searched = _GUESS_MARGIN * scratch.distances[count - 1]
    return count, candidate_count, searched


@inlined
def _distance(chord_squared: float, spherical: bool) -> float:
    """Convert a squared chord into a distance, which on the sphere is in degrees of arc."""
    chord = math.sqrt(chord_squared)
    return math.degrees(2 * math.asin(min(chord / 2, 1.0))) if spherical else chord


@kernel
def _list_nearest(
    tree: Tree, points: Array, point_count: int, search: Search, scratch: _Scratch, result: Array
) -> None:
    """Fill each row of `result` with a pair for each neighbour: its index in the tree, and its distance."""
    candidate_count = 0
    searched = 0.0
    for point in range(point_count):
        count, candidate_count, searched = _find_neighbours(
            tree, points, point, point_count, search, scratch, candidate_count, searched
        )
        for i in range(search.max_neighbours):
            result[point, 2 * i] = scratch.chosen[i] if i < count else 0
            result[point, 2 * i + 1] = _distance(scratch.distances[i], search.spherical) if i < count else np.inf


@kernel
def _inverse_distance(
    tree: Tree, sources: Sources, points: Array, point_count: int, search: Search, power: float, min_neighbours: int,
    scratch: _Scratch, result: Array,
) -> None:  # fmt: skip
    """Fill `result[point, 0]` with the inverse-distance mean. The sources are in the tree's order."""
    chosen, distances = scratch.chosen, scratch.distances
    candidate_count = 0
    searched = 0.0
    for point in range(point_count):
        count, candidate_count, searched = _find_neighbours(
            tree, points, point, point_count, search, scratch, candidate_count, searched
        )
        nearest = np.inf
        for i in range(count):
            distances[i] = _distance(distances[i], search.spherical)
            nearest = min(nearest, distances[i])
        numerator = denominator = 0.0
        for i in range(count):
            # Relative to the nearest, no power overflows. On a station, only the stations at that position count.
            ratio = 1.0 if distances[i] == nearest else nearest / distances[i]
            weight = (ratio * ratio if power == 2 else ratio**power) * sources.weights[chosen[i]]
            numerator += weight * (sources.values[chosen[i]] - sources.values[chosen[0]])  # exact for a constant
            denominator += weight
        enough = count >= max(min_neighbours, 1) or nearest == 0
        result[point, 0] = sources.values[chosen[0]] + numerator / denominator if enough else np.nan


def nearest_stations(
    x: Array, y: Array, at_x: Array, at_y: Array, search: Search, ordered: bool = False
) -> tuple[Array, Array]:
    """Return the indices and the distances of the stations `x, y` nearest to each point `at_x, at_y`.

    Both are laid out as `[point, rank]`. `search.max_neighbours` must be at least 1. Where there are too few
    stations, the distance is inf and the index means nothing. For `ordered`, see `run_at_points`.
    """
    tree, order = build_tree(cartesian(x, y, search.spherical))
    result = np.empty((len(at_x), search.max_neighbours, 2))

    def work(points: Array, count: int, part: Array) -> None:
        _list_nearest(tree, points, count, search, _Scratch.for_tree(tree), part)

    with limited_to(thread_count() if result.size > _FEW_NUMBERS else 1):
        run_at_points(at_x, at_y, ordered, search.spherical, _POINTS_PER_CALL, work, result)
    indices = order[result[..., 0].astype(np.int64)]
    return indices, result[..., 1]


def inverse_distance_means(
    sources: Sources,
    x: Array,
    y: Array,
    ordered: bool,
    search: Search,
    power: float,
    min_neighbours: int,
    result: Array,
) -> None:
    """Fill `result[point]` with the mean weighted by 1 / distance ** power.

    A point with fewer than `min_neighbours` neighbours gets NaN, unless it lies on a station.
    """
    tree, order = build_tree(cartesian(sources.x, sources.y, search.spherical))
    sources = sources.take(order)

    def work(points: Array, count: int, part: Array) -> None:
        _inverse_distance(tree, sources, points, count, search, power, min_neighbours, _Scratch.for_tree(tree), part)

    batch_size = _POINTS_PER_CALL if search.max_neighbours else max(1, _PAIRS_PER_CALL // len(order))
    run_at_points(x, y, ordered, search.spherical, batch_size, work, result)
