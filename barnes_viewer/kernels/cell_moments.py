"""The lattice of `lattice_sums` for a network with many stations in each of its cells.

Within one cell, a station's weight at a node is a polynomial in the station's position, of degree 7 in x and in y.
So it is enough to add up the *moments* of a cell's stations, Σ w·xⁱ·yʲ, and then to spread each cell once.
Positions run from −1 to 1 across the cell.
"""

from collections.abc import Iterator

import numpy as np

from .inputs import Axis, Sources
from .jit import inlined, kernel
from .lattice_sums import add_products, lattice_of
from .simd import SINGLE_LANES, Array, aligned, element, load, singles, store, where
from .taps import LANE_NUMBERS, Stencil
from .threads import limited_to, round_up, thread_count

#: With fewer stations for each node, spreading the cells costs more than it saves. Tuned.
_MIN_STATIONS_PER_NODE = 16
_TERMS = SINGLE_LANES // 2  # one vector holds the powers of x for both sums
_CELL_SIZE = _TERMS * SINGLE_LANES  # the moments of a cell, as `[power of y, numerator or denominator, power of x]`
_STATIONS_PER_FLUSH = 256  # a cell with so many is spread early, since more would add round-off in float32
_PADDING = 2 * SINGLE_LANES  # zeros at each end of the polynomials, for the nodes that a cell does not reach
#: `[bit, lane]`: whether this bit is set in the lane's power of x.
_POWER_BITS = (np.arange(SINGLE_LANES) >> np.arange(3)[:, None] & 1).astype(np.float32)


def is_crowded(sources: Sources, columns: Axis, rows: Axis) -> bool:
    """Return whether a lattice is best made from moments."""
    return len(sources.x) >= _MIN_STATIONS_PER_NODE * columns.size * rows.size


def _polynomials(stencil: Stencil) -> Array:
    """Return `[power, node]`: the Gaussian at each node around a cell, as a polynomial in a station's position."""
    positions = np.polynomial.chebyshev.chebpts1(_TERMS)
    nodes = np.arange(stencil.size) - (stencil.size - 1) / 2
    weights = np.exp(-0.5 * ((nodes - positions[:, None] / 2) / stencil.width) ** 2)
    coefficients = np.linalg.solve(np.vander(positions, increasing=True), weights)
    return np.pad(coefficients, ((0, 0), (_PADDING, _PADDING))).astype(np.float32)


@inlined
def _spread_cell(
    sums: Array, moments: Array, at: int, last_row: int, last_column: int, polynomials: Array, along_x: Array
) -> None:
    """Move a cell's moments, from `at` on, into the sums at the square of nodes that ends in this row and column."""
    size = polynomials.shape[1] - 2 * _PADDING
    first_row, first_column = last_row + 1 - size, last_column + 1 - size
    top, bottom = max(first_row, 0), min(last_row + 1, len(sums))
    start = max(first_column, 0) // SINGLE_LANES * SINGLE_LANES
    for left in range(start, min(last_column + 1, sums.shape[2]), SINGLE_LANES):
        for pair in range(2 * _TERMS):  # each power of y has a numerator and a denominator
            total = singles(0)
            for power in range(_TERMS):
                coefficients = load(polynomials, power * polynomials.shape[1] + _PADDING + left - first_column)
                total += coefficients * element(moments, at + pair * _TERMS + power)
            store(along_x, pair * SINGLE_LANES, total)
        add_products(sums, top, bottom, left, along_x, 0, polynomials, _PADDING + top - first_row, _TERMS)
    for power in range(_TERMS):
        store(moments, at + power * SINGLE_LANES, singles(0))


@kernel
def _add_moments(
    sums: Array, columns: Axis, rows: Axis, sources: Sources, scale: float, moments: Array, counts: Array,
    polynomials: Array, along_x: Array,
) -> None:  # fmt: skip
    """Add the stations to the moments and the counts of their cells. A cell goes by the last node that it reaches."""
    half = (polynomials.shape[1] - 2 * _PADDING) // 2
    per_column, per_row = 1 / columns.step, 1 / rows.step
    for k in range(len(sources.x)):
        last_column = (sources.x[k] - columns.start) * per_column + half
        last_row = (sources.y[k] - rows.start) * per_row + half
        if not (0 <= last_column < counts.shape[1] and 0 <= last_row < counts.shape[0]):
            continue
        column, row = int(last_column), int(last_row)
        x, y = singles(2 * (last_column - column) - 1), singles(2 * (last_row - row) - 1)
        terms = where(load(LANE_NUMBERS, 0) < _TERMS, singles(sources.values[k]), 1.0) * (sources.weights[k] * scale)
        for bit in range(3):
            terms *= where(load(_POWER_BITS, bit * SINGLE_LANES) > 0.0, x, 1.0)
            x *= x
        at = (row * counts.shape[1] + column) * _CELL_SIZE
        for power in range(_TERMS):
            store(moments, at + power * SINGLE_LANES, load(moments, at + power * SINGLE_LANES) + terms)
            terms *= y
        counts[row, column] += 1
        if counts[row, column] == _STATIONS_PER_FLUSH:
            _spread_cell(sums, moments, at, row, column, polynomials, along_x)
            counts[row, column] = 0


@kernel
def _spread_cells(sums: Array, moments: Array, counts: Array, polynomials: Array, along_x: Array) -> None:
    """Move the moments of every cell that has stations into the sums."""
    for row in range(counts.shape[0]):
        for column in range(counts.shape[1]):
            if counts[row, column]:
                at = (row * counts.shape[1] + column) * _CELL_SIZE
                _spread_cell(sums, moments, at, row, column, polynomials, along_x)


def crowded_lattice(sources: Sources, scale: float, columns: Axis, rows: Axis, stencil: Stencil) -> Array:
    """Return the lattice of `plane_lattice`, by way of the cells' moments."""
    polynomials = _polynomials(stencil)

    def spread(sums: Array, band: Axis, batches: Iterator[Sources]) -> None:
        counts = np.zeros((band.size + stencil.size - 1, columns.size + stencil.size - 1), np.int32)
        moments = aligned((counts.size, _CELL_SIZE), np.float32, zeroed=True)
        along_x = aligned((2 * _TERMS, SINGLE_LANES), np.float32)
        for batch in batches:
            _add_moments(sums, columns, band, batch, scale, moments, counts, polynomials, along_x)
        _spread_cells(sums, moments, counts, polynomials, along_x)

    # Each thread spreads cells of its own, so it needs enough stations to pay for that.
    threads = max(1, len(sources.x) // (_MIN_STATIONS_PER_NODE * columns.size * rows.size))
    with limited_to(min(threads, thread_count())):
        return lattice_of(sources, rows, round_up(columns.size, SINGLE_LANES), stencil.size, spread)
