"""A costly mapping of a grid, such as a projection, as a series of Chebyshev's polynomials in the row and the column.

Away from a map's outline, cuts and poles, a thousand samples give the position of every node to within a metre
or less. Places on the grid are counted in nodes, and may be fractional.
"""

import bisect
import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from ..kernels.inputs import Axis
from ..kernels.products import Factors
from ..model.arrays import Array
from ..model.lazy import cached_property
from .projection import Pair, wrap

Mapping = Callable[[Array, Array], Pair]

#: The samples along each axis, for a first try and for a second. Twice as many give twice as many digits.
_SAMPLE_COUNTS = (32, 64)
#: The series holds this far beyond the grid, as a fraction of the longer side.
_MARGIN = 1 / 16
#: The last terms along each axis stand for all that the series lacks. Symmetry may make every other one 0.
_LAST_TERMS = 2
#: The share of the tolerance that goes to the terms which are left out along one axis.
_SHARE_OF_TOLERANCE = 0.25
#: In degrees. With a wider range of longitudes, some may have been put on the wrong side of the middle one.
_WIDEST_LONGITUDES = 340
#: OpenBLAS starts its threads for a product of matrices with more multiplications than this.
_SERIAL_PRODUCT = 262_144


def serial_product(left: Array, right: Array) -> Array:
    """Multiply matrices in parts that are small enough for the calling thread."""
    columns = max(1, _SERIAL_PRODUCT // (left.shape[-2] * left.shape[-1]))
    if columns >= right.shape[1]:
        return np.asarray(left @ right)
    parts = [left @ right[:, first : first + columns] for first in range(0, right.shape[1], columns)]
    return np.concatenate(parts, axis=-1)


@functools.cache
def _sampling(count: int) -> Pair:
    """Return the places to sample from −1 to 1, and the matrix that turns the samples into coefficients."""
    places = chebyshev.chebpts2(count)
    to_coefficients = chebyshev.chebvander(places, count - 1).T * (2 / (count - 1))
    to_coefficients[[0, -1]] /= 2
    to_coefficients[:, [0, -1]] /= 2
    return places, to_coefficients


@functools.lru_cache(maxsize=16)
def _sampled_nodes(size: int, margin: float, count: int) -> Array:
    """Return the places to sample along an axis of `size` nodes and its margins."""
    places, _ = _sampling(count)
    return (size - 1) / 2 * (1 + places) + margin * places


@dataclass(frozen=True, eq=False)
class SmoothMapping:
    """The mapped coordinates u, v anywhere on a grid or in its margin. A longitude runs on past ±180°."""

    #: `[u or v, degree along the rows' axis, degree along the columns' axis]`
    coefficients: Array
    height: int
    width: int
    #: In nodes.
    margin: float
    #: `[u or v, row, column]` at the places that `_sampled_nodes` gives.
    samples: Array
    #: Whether steps are measured along great circles.
    on_sphere: bool

    @cached_property
    def longest_step(self) -> float:
        """The longest that a step from one node to the next becomes. On the sphere it is in degrees of arc."""
        longest = 0.0
        for (u, v), size in ((self.samples, self.height), (self.samples.transpose(0, 2, 1), self.width)):
            places = _sampled_nodes(size, self.margin, len(u))
            along_u = u[1:] - u[:-1]
            if self.on_sphere:
                along_u *= np.cos(np.radians(v[1:] + v[:-1]) / 2)
            squared = (along_u**2 + (v[1:] - v[:-1]) ** 2).max(axis=1)
            longest = max(longest, float((np.sqrt(squared) / (places[1:] - places[:-1])).max()))
        return longest

    def covers(self, columns: Axis, rows: Axis) -> bool:
        """Return whether the series holds on all of a mesh, whose axes count this grid's nodes."""
        overhangs = -columns.start, -rows.start, columns.end - (self.width - 1), rows.end - (self.height - 1)
        return max(overhangs) <= self.margin

    def factors(self, columns: Axis, rows: Axis) -> Factors:
        """Return the factors of the positions of a mesh, whose axes count this grid's nodes."""
        _, row_terms, column_terms = self.coefficients.shape
        count = self.samples.shape[-1]
        by_row = _polynomials(rows, self.height, self.margin, count)[:, :row_terms]
        along_row = _polynomials(columns, self.width, self.margin, count)[:, :column_terms]
        by_column = serial_product(self.coefficients, along_row.T)
        return Factors.of(by_row, by_column)


@functools.lru_cache(maxsize=16)
def _polynomials(places: Axis, size: int, margin: float, count: int) -> Array:
    """Return `[place, degree]` along an axis of `size` nodes. It depends on no map, so it lasts through a pan."""
    middle = (size - 1) / 2
    return np.asarray(chebyshev.chebvander((places.nodes() - middle) / (middle + margin), count - 1))


def _terms_needed(sizes: Array, tolerance: float) -> int:
    """Return how many terms of a series must be kept, given the size of each."""
    left_out = itertools.accumulate(reversed(sizes.tolist()))
    return max(1, len(sizes) - bisect.bisect_right(list(left_out), _SHARE_OF_TOLERANCE * tolerance))


def fit_mapping(
    columns: Axis, rows: Axis, mapping: Mapping, tolerance: float, to_lonlat: bool, on_sphere: bool
) -> SmoothMapping | None:
    """Return a series within the tolerance of the mapping, or None if that is not smooth enough on this grid.

    `to_lonlat` says that u is a longitude, and `on_sphere` that steps are measured along great circles.
    """
    margin = _MARGIN * max(columns.size, rows.size)
    for count in _SAMPLE_COUNTS:
        _, to_coefficients = _sampling(count)
        x, y = np.empty((2, count, count))
        x[:] = columns.start + _sampled_nodes(columns.size, margin, count) * columns.step
        y.T[:] = rows.start + _sampled_nodes(rows.size, margin, count) * rows.step
        samples = np.array(mapping(x, y))
        if not np.isfinite(samples).all():
            return None
        if to_lonlat:
            samples[0] = wrap(samples[0], centre=samples[0, count // 2, count // 2])
            if np.ptp(samples[0]) > _WIDEST_LONGITUDES:
                return None
        coefficients = to_coefficients @ samples @ to_coefficients.T
        sizes = np.abs(coefficients).sum(axis=0)
        by_row, by_column = sizes.sum(axis=1), sizes.sum(axis=0)
        row_terms, column_terms = _terms_needed(by_row, tolerance), _terms_needed(by_column, tolerance)
        if max(row_terms, column_terms) <= count - _LAST_TERMS:
            kept = np.ascontiguousarray(coefficients[:, :row_terms, :column_terms])
            return SmoothMapping(kept, rows.size, columns.size, margin, samples, on_sphere)
        lacking = by_row[-_LAST_TERMS:].sum() + by_column[-_LAST_TERMS:].sum()
        if lacking**2 > tolerance * (by_row[1] + by_column[1]):  # twice the digits would not do either
            return None
    return None
