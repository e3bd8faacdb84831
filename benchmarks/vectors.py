"""The SIMD types against plain Numba, on one loop that is written both ways: the Gaussian mean at each node."""

import functools
import math
from collections.abc import Iterator

import numba
import numpy as np
from harness import Work, paper_grid, paper_stations, peer_setup, side_by_side
from results import Result

from barnes_viewer.kernels.jit import kernel
from barnes_viewer.kernels.simd import LANES, doubles, lane_sum, load
from barnes_viewer.kernels.vector_math import exp

#: −1 / (2σ²) for σ = 5°, at which every node has a station with some weight.
_EXPONENT_PER_SQUARE = -0.02


def _vector_means(x, y, values, node_x, node_y, means):
    for node in range(len(means)):
        weighted_sum = doubles(0.0)
        weight_sum = doubles(0.0)
        for station in range(0, len(x), LANES):
            across = load(x, station) - node_x[node]
            up = load(y, station) - node_y[node]
            weight = exp((across * across + up * up) * _EXPONENT_PER_SQUARE)
            weighted_sum += weight * load(values, station)
            weight_sum += weight
        means[node] = lane_sum(weighted_sum) / lane_sum(weight_sum)


def _plain_means(x, y, values, node_x, node_y, means):
    for node in range(len(means)):
        weighted_sum = 0.0
        weight_sum = 0.0
        for station in range(len(x)):
            across = x[station] - node_x[node]
            up = y[station] - node_y[node]
            weight = math.exp((across * across + up * up) * _EXPONENT_PER_SQUARE)
            weighted_sum += weight * values[station]
            weight_sum += weight
        means[node] = weighted_sum / weight_sum


def measure() -> Iterator[Result]:
    stations = paper_stations()
    count = len(stations) - len(stations) % LANES  # whole vectors
    grid = paper_grid(1)
    node_x, node_y = (axis.ravel() for axis in np.meshgrid(grid.x, grid.y))
    inputs = [np.array(column[:count], np.float64) for column in (stations.x, stations.y, stations.values)]
    our_means, their_means = np.empty((2, len(node_x)))
    both = f"{peer_setup(grid)}, {count} stations"

    ours = Work(functools.partial(kernel(_vector_means), *inputs, node_x, node_y, our_means), both)
    for name, fastmath in (("plain Numba", {"contract"}), ("plain Numba with fastmath", True)):
        compiled = numba.njit(fastmath=fastmath, error_model="numpy")(_plain_means)
        theirs = Work(functools.partial(compiled, *inputs, node_x, node_y, their_means), both)
        result = side_by_side(f"Gaussian means with the SIMD types | {name}", ours, theirs, None)
        np.testing.assert_allclose(our_means, their_means, rtol=1e-9)
        yield result
