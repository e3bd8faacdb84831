"""Ranking points from the coarsest cover to the finest, and finding neighbours among those of low rank.

Each point in farthest-point order lies as far as possible from all before it. So the points below any rank are spread
evenly over the whole network. Indices here count the points in the tree's order, and distances are squared.
"""

from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import Array
from .spatial_index import LEAF_POINTS, Tree
from .threads import range_size, run_ranges

_STACK_SIZE = 64  # more than the depth of any tree
_TAKEN = -1.0  # the gap of a point that has its rank
# The monitor is asked between calls. Fewer targets than the least are not worth another thread.
_MOST_TARGETS_PER_CALL = 8192
_LEAST_TARGETS_PER_CALL = 256


class RankedTree(NamedTuple):
    """A tree whose points are ranked in farthest-point order."""

    tree: Tree
    ranks: Array
    #: For each node, the lowest rank among its points.
    lowest_ranks: Array


@inlined
def _to_box(tree: Tree, node: int, x: float, y: float, z: float) -> float:
    """Return the squared distance to a node's box, which is infinite if the box is empty."""
    boxes = tree.boxes
    dx = max(boxes[node, 0, 0] - x, x - boxes[node, 1, 0], 0.0)
    dy = max(boxes[node, 0, 1] - y, y - boxes[node, 1, 1], 0.0)
    dz = max(boxes[node, 0, 2] - z, z - boxes[node, 1, 2], 0.0)
    return dx * dx + dy * dy + dz * dz


@inlined
def _to_point(tree: Tree, k: int, x: float, y: float, z: float) -> float:
    """Return the squared distance to one of the tree's points."""
    dx, dy, dz = tree.points[0, k] - x, tree.points[1, k] - y, tree.points[2, k] - z
    return dx * dx + dy * dy + dz * dz


@inlined
def _points_of(tree: Tree, leaf_node: int) -> tuple[int, int]:
    """Return a leaf's first point, and the one past its last."""
    first = (leaf_node - len(tree.boxes) // 2) * LEAF_POINTS
    return first, min(first + LEAF_POINTS, tree.points.shape[1])


@kernel
def _rank(ranked: RankedTree, first: int, gaps: Array, widest_gaps: Array, stack: Array) -> None:
    """Fill the ranks. `gaps` has each point's distance to those ranked so far; `widest_gaps` each node's largest."""
    tree = ranked.tree
    leaves = len(tree.boxes) // 2
    chosen = first
    for rank in range(len(gaps)):
        ranked.ranks[chosen] = rank
        gaps[chosen] = _TAKEN
        node = leaves + chosen // LEAF_POINTS
        while node > 0 and ranked.lowest_ranks[node] > rank:
            ranked.lowest_ranks[node] = rank
            node >>= 1

        x, y, z = tree.points[0, chosen], tree.points[1, chosen], tree.points[2, chosen]
        stack[0] = 1
        depth = 1
        while depth > 0:
            depth -= 1
            node = stack[depth]
            if _to_box(tree, node, x, y, z) > widest_gaps[node]:
                continue
            if node < leaves:
                stack[depth] = 2 * node
                stack[depth + 1] = 2 * node + 1
                depth += 2
                continue
            widest_gaps[node] = _TAKEN
            start, stop = _points_of(tree, node)
            for k in range(start, stop):
                gaps[k] = min(gaps[k], _to_point(tree, k, x, y, z))
                widest_gaps[node] = max(widest_gaps[node], gaps[k])
            while node > 1:
                node >>= 1
                widest_gaps[node] = max(widest_gaps[2 * node], widest_gaps[2 * node + 1])

        node = 1
        while node < leaves:
            node = 2 * node if widest_gaps[2 * node] >= widest_gaps[2 * node + 1] else 2 * node + 1
        chosen, stop = _points_of(tree, node)
        for k in range(chosen + 1, stop):
            if gaps[k] > gaps[chosen]:
                chosen = k


def rank_points(tree: Tree) -> RankedTree:
    """Rank the tree's points in farthest-point order, starting with the most central."""
    count = tree.points.shape[1]
    from_centre = tree.points - tree.points.mean(axis=1, keepdims=True)
    central = int((from_centre**2).sum(axis=0).argmin())
    ranked = RankedTree(tree, ranks=np.empty(count, np.int64), lowest_ranks=np.full(len(tree.boxes), count))
    gaps = np.full(count, np.inf)
    widest_gaps = np.full(len(tree.boxes), np.inf)
    _rank(ranked, central, gaps, widest_gaps, np.empty(_STACK_SIZE, np.int64))
    return ranked


@kernel
def _nearest(
    ranked: RankedTree, targets: Array, start: int, stop: int, rank_limits: Array, beyond: Array, stack: Array,
    neighbours: Array, distances: Array,
) -> None:  # fmt: skip
    """Fill some rows of `neighbours` and `distances`. `nearest_below_rank` describes them."""
    tree = ranked.tree
    leaves = len(tree.boxes) // 2
    last = neighbours.shape[1] - 1
    for target in range(start, stop):
        x, y, z = targets[0, target], targets[1, target], targets[2, target]
        rank_limit = rank_limits[target]
        for slot in range(last + 1):
            neighbours[target, slot] = -1
            distances[target, slot] = np.inf
        stack[0] = 1
        depth = 1
        while depth > 0:
            depth -= 1
            node = stack[depth]
            if ranked.lowest_ranks[node] >= rank_limit or not _to_box(tree, node, x, y, z) < distances[target, last]:
                continue
            if node < leaves:
                left_is_nearer = _to_box(tree, 2 * node, x, y, z) <= _to_box(tree, 2 * node + 1, x, y, z)
                nearer = 2 * node if left_is_nearer else 2 * node + 1
                stack[depth] = nearer ^ 1  # its sibling, which waits
                stack[depth + 1] = nearer
                depth += 2
                continue
            first, end = _points_of(tree, node)
            for k in range(first, end):
                distance = _to_point(tree, k, x, y, z)
                if (distance < distances[target, last]) & (distance > beyond[target]) & (ranked.ranks[k] < rank_limit):
                    slot = last
                    while slot > 0 and distances[target, slot - 1] > distance:  # an insertion sort
                        neighbours[target, slot] = neighbours[target, slot - 1]
                        distances[target, slot] = distances[target, slot - 1]
                        slot -= 1
                    neighbours[target, slot] = k
                    distances[target, slot] = distance


def batch_size(target_count: int, multiple: int = 1) -> int:
    """Return the number of targets for one call of a kernel that spends some microseconds on each."""
    evenly = range_size(target_count, multiple=multiple)
    return min(max(evenly, _LEAST_TARGETS_PER_CALL), _MOST_TARGETS_PER_CALL)


def nearest_below_rank(
    ranked: RankedTree, targets: Array, count: int, rank_limits: Array, beyond: Array
) -> tuple[Array, Array]:
    """Return the `count` points nearest to each of `targets[axis, target]`, and their squared distances.

    A point counts only if its rank is below the target's rank limit, and its squared distance above `beyond`.
    Both results are `[target, nearest first]`. Where there are too few points, the index is −1 and the distance inf.
    """
    target_count = targets.shape[1]
    neighbours = np.empty((target_count, count), np.int64)
    distances = np.empty((target_count, count))

    def search(start: int, stop: int) -> None:
        stack = np.empty(_STACK_SIZE, np.int64)
        _nearest(ranked, targets, start, stop, rank_limits, beyond, stack, neighbours, distances)

    run_ranges(target_count, batch_size(target_count), search)
    return neighbours, distances
