"""The weights that interpolate from a lattice along one axis.

A *tap* is one lattice node's weight. The taps are either a Gaussian, which widens the one that made the lattice, or
Lagrange's polynomial through 12 nodes, which leaves it as it is.
"""

import math
from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .simd import SINGLE_LANES, Array, Vector, aligned, element, load, singles, store
from .threads import divide_up, round_up
from .vector_math import LOG2_E, single_exp2

LAGRANGE_POINTS = 12
#: The sums that `weighted_pairs` makes at once.
PAIRS_AT_ONCE = 6
LANE_NUMBERS = np.arange(SINGLE_LANES, dtype=np.float32)
_ROUND_OFF = 1e-4  # in cells; more than a place can be off


class Stencil(NamedTuple):
    """Which taps to use."""

    #: The lattice nodes that go into one value, an even number.
    size: int
    #: The Gaussian's σ in steps of the lattice, or 0 for Lagrange's polynomial.
    width: float


LAGRANGE = Stencil(LAGRANGE_POINTS, width=0.0)


def lagrange_coefficients(count: int) -> Array:
    """Return `[power, point]`: each point's weight as a polynomial in the offset from the middle cell's centre."""
    points = np.arange(count) - (count - 1) / 2
    table = np.zeros((count, SINGLE_LANES))
    for index, point in enumerate(points):
        others = np.delete(points, index)
        table[:, index] = np.poly(others) / np.prod(point - others)
    return table


# As a constant of the kernels, it stays in registers from one point to the next.
_COEFFICIENTS = lagrange_coefficients(LAGRANGE_POINTS).astype(np.float32)


@inlined
def lagrange_weights(offset: float) -> Vector:
    """Return the 12 taps, padded with zeros, for a point at this offset from the centre of its cell."""
    x = singles(offset)
    squared = x * x
    # Odd and even powers are summed apart, so that the processor can work on both at once.
    odd, even = load(_COEFFICIENTS, 0), load(_COEFFICIENTS, SINGLE_LANES)
    for power in range(2, LAGRANGE_POINTS, 2):
        odd = odd * squared + load(_COEFFICIENTS, power * SINGLE_LANES)
        even = even * squared + load(_COEFFICIENTS, (power + 1) * SINGLE_LANES)
    return odd * x + even


@inlined
def store_lagrange_weights(offsets: Vector, taps: Array) -> None:
    """Fill `taps[tap, point]` for 16 points at these offsets from the centres of their cells."""
    squared = offsets * offsets
    for tap in range(LAGRANGE_POINTS // 2):
        odd, even = singles(_COEFFICIENTS[0, tap]), singles(_COEFFICIENTS[1, tap])
        for power in range(2, LAGRANGE_POINTS, 2):
            odd = odd * squared + _COEFFICIENTS[power, tap]
            even = even * squared + _COEFFICIENTS[power + 1, tap]
        # The tap that mirrors this one has the same polynomial in the opposite offset.
        store(taps, tap * SINGLE_LANES, even + odd * offsets)
        store(taps, (LAGRANGE_POINTS - 1 - tap) * SINGLE_LANES, even - odd * offsets)


@inlined
def weighted_pairs(
    pairs: Array, at: int, pitch: int, weights: Array, first: int, stride: int, count: int
) -> tuple[Vector, ...]:
    """Return six weighted sums of `count` numerators, and then the same of their denominators.

    From `at` on, `pairs` holds a vector of each in turn, `pitch` apart. The six weights of a pair lie side by side in
    `weights`, from `first` on, and the next pair's `stride` farther. Each load feeds six sums held in registers.
    """
    n0 = n1 = n2 = n3 = n4 = n5 = d0 = d1 = d2 = d3 = d4 = d5 = singles(0)
    for number in range(count):
        numerator = load(pairs, at + 2 * number * pitch)
        denominator = load(pairs, at + (2 * number + 1) * pitch)
        six = first + number * stride
        w0, w1, w2 = element(weights, six), element(weights, six + 1), element(weights, six + 2)
        w3, w4, w5 = element(weights, six + 3), element(weights, six + 4), element(weights, six + 5)
        n0, d0 = n0 + numerator * w0, d0 + denominator * w0
        n1, d1 = n1 + numerator * w1, d1 + denominator * w1
        n2, d2 = n2 + numerator * w2, d2 + denominator * w2
        n3, d3 = n3 + numerator * w3, d3 + denominator * w3
        n4, d4 = n4 + numerator * w4, d4 + denominator * w4
        n5, d5 = n5 + numerator * w5, d5 + denominator * w5
    return n0, n1, n2, n3, n4, n5, d0, d1, d2, d3, d4, d5


def factor_scratch(size: int) -> Array:
    """Return float32 scratch space whose row 0 is for factors, and whose row 1 counts from 0."""
    scratch = aligned((2, size), np.float32)
    scratch[1] = np.arange(size)
    return scratch


class Taps(NamedTuple):
    """The taps along one axis, as a banded matrix. A block of places uses one run of lattice nodes."""

    first: Array  # [block], the first lattice node of the run
    weights: Array  # [block, lattice node of the run, place of the block]


class Blocks(NamedTuple):
    """How an axis of a grid is cut into blocks, and where in a block the taps are wanted."""

    #: The grid nodes in a block. The last block may have fewer.
    size: int
    #: In rising order, and in steps from the block's first node. In a short block they stop at its last node.
    places: Array
    #: If so, the places shrink with a short block instead.
    shrinks: bool = False


@kernel
def _fill_taps(lattice: Axis, grid: Axis, blocks: Blocks, stencil: Stencil, scratch: Array, taps: Taps) -> None:
    """Fill in the taps, whose weights come in as zeros. `scratch` holds the weights of one place."""
    margin = stencil.size // 2 - 1  # the taps before a place's own cell
    falloff = -LOG2_E / (2 * stencil.width * stencil.width)
    peak = 1 / (stencil.width * math.sqrt(2 * math.pi))
    start, step = (grid.start - lattice.start) / lattice.step, grid.step / lattice.step
    for block in range(len(taps.first)):
        last = min(blocks.size, grid.size - block * blocks.size) - 1
        shrinking = last / (blocks.size - 1) if blocks.shrinks else 1.0
        weights = taps.weights[block]
        for number in range(len(blocks.places)):
            place = start + step * (block * blocks.size + min(blocks.places[number] * shrinking, last))
            cell = int(place)
            if number == 0:
                taps.first[block] = min(cell - margin, lattice.size - len(weights))
            if stencil.width > 0:
                for at in range(0, stencil.size, SINGLE_LANES):
                    offsets = load(LANE_NUMBERS, 0) + (at - margin) - (place - cell)
                    store(scratch, at, single_exp2(offsets * offsets * falloff) * peak)
            else:
                store(scratch, 0, lagrange_weights(place - cell - 0.5))
            first = cell - margin - taps.first[block]
            for tap in range(stencil.size):
                weights[np.uint64(first + tap), number] = element(scratch, tap)


def taps_for(lattice: Axis, grid: Axis, blocks: Blocks, stencil: Stencil) -> Taps:
    """Return the taps that interpolate from one axis of a lattice to the places in each block of a grid's."""
    cells = (min(blocks.size, grid.size) - 1) * grid.step / lattice.step
    run = min(math.ceil(cells + _ROUND_OFF) + stencil.size, lattice.size)
    count = divide_up(grid.size, blocks.size)
    taps = Taps(np.empty(count, np.int64), aligned((count, run, len(blocks.places)), np.float32, zeroed=True))
    scratch = np.empty(round_up(stencil.size, SINGLE_LANES), np.float32)
    _fill_taps(lattice, grid, blocks, stencil, scratch, taps)
    return taps
