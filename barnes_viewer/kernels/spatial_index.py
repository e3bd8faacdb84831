"""A tree of bounding boxes over points in Z-order, for kernels to search.

Z-order sorts points by the interleaved bits of their coordinates, which keeps neighbours in space close together in
the list. Each run of 16 points is then a leaf, and a complete binary tree of boxes is built over the leaves.

Points always have three coordinates, so that one search serves both the plane and the sphere. A distance between
them is a straight line, which on the sphere is the chord.
"""

from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import Array

LEAF_POINTS = 16
_CELL_BITS = 20  # for each axis; cell numbers go up to 2²⁰ itself, and three times 21 bits fit an int64


class Tree(NamedTuple):
    """The points and their boxes. Node 1 is the root, node i has the children 2i and 2i + 1, and half are leaves."""

    points: Array  # [axis, point], three axes, in Z-order
    boxes: Array  # [node, low or high, axis]


@inlined
def _spread_bits(cell: int) -> int:
    """Move bit i of a 21-bit number to bit 3i. Each line splits every group of bits in two."""
    cell = (cell | cell << 32) & 0x1F00000000FFFF
    cell = (cell | cell << 16) & 0x1F0000FF0000FF
    cell = (cell | cell << 8) & 0x100F00F00F00F00F
    cell = (cell | cell << 4) & 0x10C30C30C30C30C3
    return (cell | cell << 2) & 0x1249249249249249


@kernel
def _z_codes(points: Array, low: Array, cells_per_unit: float, codes: Array) -> None:
    """Fill `codes` with the interleaved bits of each point's cell. NaN counts as cell 0."""
    for k in range(len(codes)):
        code = 0
        for axis in range(3):
            cell = (points[axis, k] - low[axis]) * cells_per_unit
            code |= _spread_bits(int(cell) if cell > 0 else 0) << axis
        codes[k] = code


def z_order(points: Array) -> Array:
    """Return the indices that put `points[axis, point]` in Z-order."""
    low, high = np.fmin.reduce(points, axis=1), np.fmax.reduce(points, axis=1)
    extent = float((high - low).max())
    cells_per_unit = 2.0**_CELL_BITS / extent if extent > 0 else 0.0
    codes = np.empty(points.shape[1], np.int64)
    _z_codes(points, low, cells_per_unit, codes)
    return np.argsort(codes)


@inlined
def bounding_box(points: Array, start: int, stop: int, box: Array) -> None:
    """Fill `box[low or high, axis]` around a range of points, skipping NaN. An empty box has low > high."""
    for axis in range(3):
        low, high = np.inf, -np.inf
        for k in range(start, stop):
            low = points[axis, k] if points[axis, k] < low else low
            high = points[axis, k] if points[axis, k] > high else high
        box[0, axis], box[1, axis] = low, high


@kernel
def _fill_boxes(tree: Tree) -> None:
    """Fill the boxes of the leaves, and then of each level above them."""
    boxes = tree.boxes
    leaves = len(boxes) // 2
    for leaf in range(leaves):
        stop = min((leaf + 1) * LEAF_POINTS, tree.points.shape[1])
        bounding_box(tree.points, leaf * LEAF_POINTS, stop, boxes[leaves + leaf])
    for node in range(leaves - 1, 0, -1):
        for axis in range(3):
            boxes[node, 0, axis] = min(boxes[2 * node, 0, axis], boxes[2 * node + 1, 0, axis])
            boxes[node, 1, axis] = max(boxes[2 * node, 1, axis], boxes[2 * node + 1, 1, axis])


def build_tree(points: Array) -> tuple[Tree, Array]:
    """Return the tree over `points[axis, point]`, and the order in which it holds them."""
    order = z_order(points)
    last_leaf = (len(order) - 1) // LEAF_POINTS
    leaves = 1 << last_leaf.bit_length()  # rounded up to a power of two
    tree = Tree(points=np.ascontiguousarray(points[:, order], np.float64), boxes=np.empty((2 * leaves, 2, 3)))
    _fill_boxes(tree)
    return tree, order


def search_scratch(tree: Tree) -> tuple[Array, Array]:
    """Return the `box` and the `candidates` that one thread needs for `find_near`."""
    return np.empty((2, 3)), np.empty(tree.points.shape[1] + 1, np.uint32)


@inlined
def find_near(tree: Tree, box: Array, reach_squared: float, candidates: Array) -> int:
    """List the points within reach of a box in `candidates`, and return their number."""
    leaves = len(tree.boxes) // 2
    count = 0
    node = 1
    while node > 0:
        gap = 0.0  # squared
        for axis in range(3):
            gap += max(tree.boxes[node, 0, axis] - box[1, axis], box[0, axis] - tree.boxes[node, 1, axis], 0.0) ** 2
        if gap <= reach_squared and gap < np.inf:
            if node < leaves:
                node *= 2
                continue
            leaf = node - leaves
            for k in range(leaf * LEAF_POINTS, min((leaf + 1) * LEAF_POINTS, tree.points.shape[1])):
                gap = 0.0
                for axis in range(3):
                    gap += max(tree.points[axis, k] - box[1, axis], box[0, axis] - tree.points[axis, k], 0.0) ** 2
                # Always written, and kept only if it is counted: a branch here would be hard to predict.
                candidates[count] = k
                count += 1 if gap <= reach_squared else 0
        while node & 1:  # climb to the first ancestor with a right sibling, or past the root to 0
            node >>= 1
        if node > 0:
            node += 1
    return count
