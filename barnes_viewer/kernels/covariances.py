"""Covariances that are sums of Gaussians: summed directly at points, and solved for among a few neighbours."""

from typing import NamedTuple

import numpy as np

from .farthest_points import batch_size
from .jit import inlined, kernel
from .point_sums import chord_squared, run_at_points
from .simd import LANES, Array, Vector, aligned, any_lane, doubles, lane, load, sqrt, store, where
from .spatial_index import Tree, bounding_box, find_near, search_scratch
from .threads import round_up, run_ranges
from .vector_math import exp

_NEGLIGIBLE = 1e-30  # a smaller Gaussian becomes 0 before it is squared, because subnormals are slow
_BLOCK = 2 * LANES  # points that use the same search of the tree
_PAIRS_PER_CALL = 20_000_000  # some 20 ms, after which the monitor is asked again
_MAX_POINTS_PER_CALL = 16_384


class Ladder(NamedTuple):
    """Gaussians of the straight distance, each half as wide as the one before.

    Halving the width raises a Gaussian to the fourth power, so one exponential serves them all.
    """

    #: −1/2σ² of the widest.
    falloff: float
    #: From the widest down.
    amplitudes: Array


class Places(NamedTuple):
    """Stations or targets, as a local solve sees them."""

    #: `[axis, place]`, as `cartesian` gives them.
    points: Array
    #: The covariance of two places gains the product of their relief times one Gaussian of the ladder.
    relief: Array


@inlined
def _halved(gaussian: Vector) -> Vector:
    """Return the Gaussian of half the width, at the same distances."""
    gaussian = where(gaussian > _NEGLIGIBLE, gaussian, 0.0)
    squared = gaussian * gaussian
    return squared * squared


@inlined
def _covariance(ladder: Ladder, squared_distance: Vector, relief_rung: int, relief_product: Vector) -> Vector:
    """Return the sum of the Gaussians, with the relief's product added to one amplitude. A NaN distance gives 0."""
    gaussian = exp(squared_distance * ladder.falloff)
    total = doubles(0)
    for rung in range(len(ladder.amplitudes)):
        total += gaussian * ladder.amplitudes[rung]
        if rung == relief_rung:
            total += gaussian * relief_product
        gaussian = _halved(gaussian)
    return total


@kernel
def _sum_directly(
    tree: Tree, coefficients: Array, ladder: Ladder, reach_squared: float, targets: Array, count: int, box: Array,
    candidates: Array, sums: Array,
) -> None:  # fmt: skip
    """Fill `sums`, which is padded to whole vectors, at the first `count` of `targets[axis, point]`."""
    pitch = targets.shape[1]
    for block in range(0, count, _BLOCK):
        block_end = min(block + _BLOCK, count)
        bounding_box(targets, block, block_end, box)
        candidate_count = find_near(tree, box, reach_squared, candidates)
        for at in range(block, block_end, LANES):
            x, y, z = load(targets, at), load(targets, pitch + at), load(targets, 2 * pitch + at)
            total = doubles(0)
            for i in range(candidate_count):
                k = candidates[i]
                chord = chord_squared(x, y, z, tree.points, k)
                if any_lane(chord <= reach_squared):
                    total += _covariance(ladder, chord, -1, doubles(0)) * coefficients[k]
            store(sums, at, total)


def direct_sums(
    tree: Tree, coefficients: Array, ladder: Ladder, reach: float, x: Array, y: Array, ordered: bool, spherical: bool
) -> Array:
    """Return at each point the sum of the coefficients times their covariances, over the stations within reach.

    The coefficients are in the tree's order, and `reach` is a straight distance. For `ordered`, see `run_at_points`.
    """

    def work(points: Array, count: int, part: Array) -> None:
        box, candidates = search_scratch(tree)
        sums = aligned((round_up(count, LANES),))
        _sum_directly(tree, coefficients, ladder, reach * reach, points, count, box, candidates, sums)
        part[:, 0] = sums[:count]

    result = np.empty(len(x))
    size = min(_MAX_POINTS_PER_CALL, _PAIRS_PER_CALL // len(coefficients) + 256)
    run_at_points(x, y, ordered, spherical, size, work, result)
    return result


# The rows of the table that `_gather` fills.
_X, _Y, _Z, _RELIEF, _NOISE = range(5)


@inlined
def _gather(
    stations: Places, noise: Array, targets: Places, neighbours: Array, first: int, stop: int, table: Array
) -> None:
    """Fill `table[member, row, lane]` for up to 8 targets. The members are a target's neighbours, and then itself."""
    count = neighbours.shape[1]
    for number in range(LANES):
        target = min(first + number, stop - 1)
        for member in range(count):
            k = neighbours[target, member]
            for axis in range(3):  # a missing neighbour is nowhere, and so has no covariance with any other
                table[member, axis, number] = stations.points[axis, k] if k >= 0 else np.nan
            table[member, _RELIEF, number] = stations.relief[k]
            table[member, _NOISE, number] = noise[k]
        for axis in range(3):
            table[count, axis, number] = targets.points[axis, target]
        table[count, _RELIEF, number] = targets.relief[target]
        table[count, _NOISE, number] = 0.0


@inlined
def _entry(array: Array, first_index: int, second_index: int) -> Vector:
    """Return the vector `array[first_index, second_index, :]`."""
    return load(array, (first_index * array.shape[1] + second_index) * LANES)


@inlined
def _set_entry(array: Array, first_index: int, second_index: int, vector: Vector) -> None:
    store(array, (first_index * array.shape[1] + second_index) * LANES, vector)


@inlined
def _fill_covariances(ladder: Ladder, relief_rung: int, table: Array, matrix: Array) -> None:
    """Fill the lower triangle of `matrix[member, member, lane]`, with the noise on its diagonal."""
    for row in range(len(table)):
        x, y, z = _entry(table, row, _X), _entry(table, row, _Y), _entry(table, row, _Z)
        relief = _entry(table, row, _RELIEF)
        for column in range(row):
            dx, dy, dz = x - _entry(table, column, _X), y - _entry(table, column, _Y), z - _entry(table, column, _Z)
            product = relief * _entry(table, column, _RELIEF)
            _set_entry(matrix, row, column, _covariance(ladder, dx * dx + dy * dy + dz * dz, relief_rung, product))
        variance = _covariance(ladder, doubles(0), relief_rung, relief * relief)
        _set_entry(matrix, row, row, variance + _entry(table, row, _NOISE))


@inlined
def _factorise(table: Array, matrix: Array) -> Vector:
    """Replace the matrix by its Cholesky factor, with the diagonal inverted. Return the last pivot."""
    pivot = doubles(0)
    for column in range(len(matrix)):
        for row in range(column, len(matrix)):
            remainder = _entry(matrix, row, column)
            for k in range(column):
                remainder -= _entry(matrix, row, k) * _entry(matrix, column, k)
            if row == column:
                noise = _entry(table, row, _NOISE)
                pivot = where(remainder > noise, remainder, noise)  # only round-off could make it less
                _set_entry(matrix, row, row, 1.0 / sqrt(pivot))
            else:
                _set_entry(matrix, row, column, remainder * _entry(matrix, column, column))
    return pivot


@kernel
def _solve_locally(
    ladder: Ladder, relief_rung: int, stations: Places, noise: Array, targets: Places, neighbours: Array, start: int,
    stop: int, table: Array, matrix: Array, weights: Array, variances: Array,
) -> None:  # fmt: skip
    """Fill some rows of `weights` and `variances`, solving for 8 targets at once, each in a lane of its own."""
    count = neighbours.shape[1]
    for first in range(start, stop, LANES):
        used_lanes = min(LANES, stop - first)
        _gather(stations, noise, targets, neighbours, first, stop, table)
        _fill_covariances(ladder, relief_rung, table, matrix)
        variance = _factorise(table, matrix)
        for number in range(used_lanes):
            variances[first + number] = lane(variance, number)
        # Back-substitution turns the factor's last row into the weights.
        for member in range(count - 1, -1, -1):
            weight = _entry(matrix, count, member) * _entry(matrix, member, member)
            for k in range(member):
                _set_entry(matrix, count, k, _entry(matrix, count, k) - weight * _entry(matrix, member, k))
            _set_entry(matrix, count, member, weight)
            for number in range(used_lanes):
                weights[first + number, member] = matrix[count, member, number]


def local_solves(
    ladder: Ladder, relief_rung: int, stations: Places, noise: Array, targets: Places, neighbours: Array
) -> tuple[Array, Array]:
    """Krige each target from its own neighbours, about a mean of 0. Return the weights and the variance left.

    `neighbours[target, i]` are indices of stations, or −1 for none, and the weights have the same layout.
    `noise` is each station's error variance, and `relief_rung` the index of the Gaussian that the relief multiplies.
    """
    target_count, count = neighbours.shape
    weights = np.empty(neighbours.shape)
    variances = np.empty(target_count)

    def solve(start: int, stop: int) -> None:
        table = aligned((count + 1, _NOISE + 1, LANES))
        matrix = aligned((count + 1, count + 1, LANES))
        _solve_locally(
            ladder, relief_rung, stations, noise, targets, neighbours, start, stop, table, matrix, weights, variances
        )

    run_ranges(target_count, batch_size(target_count, multiple=LANES), solve)
    return weights, variances
