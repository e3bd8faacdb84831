"""Applying a costly mapping, such as a projection, to every node of a grid."""

import math

import numpy as np

from ..kernels.globe import places_on_globe
from ..kernels.inputs import Axis
from ..kernels.resample import REFINEMENT, refine
from ..kernels.threads import divide_up, run_ranges
from ..model.arrays import Array
from .projection import EARTH_RADIUS, Pair
from .smooth_mapping import Mapping

_MIN_NODES_TO_INTERPOLATE = 4096  # fewer are quicker to map one by one
_CUBIC_AT_MIDDLE = np.array([-1, 9, 9, -1]) / 16  # the weights of four nodes, halfway between the inner two
_EXTRA_NODES = 3  # a cubic needs one node before a cell and two after its start
_MIN_LONGITUDE_WEIGHT = 0.01  # so that an error in longitude still counts at a pole
_CELLS_PER_TASK = 256


def mesh(columns: Axis, rows: Axis) -> Pair:
    """Return the x and the y of every node, as `[row, column]`."""
    x, y = np.meshgrid(columns.nodes(), rows.nodes())
    return x, y


def is_small(columns: Axis, rows: Axis) -> bool:
    """Return whether a grid is best mapped node by node."""
    return columns.size * rows.size < _MIN_NODES_TO_INTERPOLATE or min(columns.size, rows.size) < REFINEMENT


def globe_nodes(columns: Axis, rows: Axis, centre: tuple[float, float], meridian: float | None) -> Pair:
    """Return the longitude and latitude of each node of a globe with this centre. The grid must not be small.

    Longitudes lie within 180° of the meridian. With None they lie in the narrowest range.
    """
    longitude, latitude = centre
    columns, rows = (Axis(axis.start / EARTH_RADIUS, axis.step / EARTH_RADIUS, axis.size) for axis in (columns, rows))
    if meridian is None:
        pole_y = math.copysign(math.cos(math.radians(latitude)), latitude)
        shows_pole = latitude and columns.start < 0 < columns.end and rows.start < pole_y < rows.end
        # Around a pole no range is narrower than another, so take one that stays while the globe turns.
        meridian = 0.0 if shows_pole else longitude
    x, y = places_on_globe(columns, rows, longitude, latitude, west=meridian - 180)
    return x, y


def _coarse(axis: Axis) -> Axis:
    """Return every eighth node, with the extra nodes that `refine` needs at the ends."""
    step = axis.step * REFINEMENT
    return Axis(axis.start - step, step, divide_up(axis.size, REFINEMENT) + _EXTRA_NODES)


def _stencil_sum(coarse: Array, weights: Array) -> Array:
    """Return, for each coarse cell, the sum over the 4 × 4 nodes around it with these weights along each axis."""
    height, width = coarse.shape[0] - _EXTRA_NODES, coarse.shape[1] - _EXTRA_NODES
    along_y = np.asarray(sum(weight * coarse[tap : tap + height] for tap, weight in enumerate(weights)))
    return np.asarray(sum(weight * along_y[:, tap : tap + width] for tap, weight in enumerate(weights)))


def _failing_cells(at_nodes: Pair, at_middles: Pair, tolerance: float, to_lonlat: bool) -> Array:
    """Return the mask of the coarse cells at whose middle the interpolation misses the mapping."""
    u, v = at_nodes
    middle_u, middle_v = at_middles
    error_u = np.abs(_stencil_sum(u, _CUBIC_AT_MIDDLE) - middle_u)
    error_v = np.abs(_stencil_sum(v, _CUBIC_AT_MIDDLE) - middle_v)
    if to_lonlat:
        error_u *= np.cos(np.radians(middle_v)) + _MIN_LONGITUDE_WEIGHT
    failing = ~(error_u + error_v <= tolerance)  # NaN fails too
    if np.isfinite(u).any():  # then cells with nothing on the map around them stay NaN
        near_the_map = _stencil_sum(np.isfinite(u), np.ones(4)) > 0
        failing &= near_the_map | np.isfinite(middle_u)
    return failing


def map_nodes(columns: Axis, rows: Axis, mapping: Mapping, tolerance: float, to_lonlat: bool) -> Pair:
    """Return the mapped coordinates u, v of each node, to within the tolerance.

    The mapping is taken at every eighth node and interpolated. Each cell is checked at its middle, and
    mapped node by node if it fails: that finds outlines, poles and cuts in any projection.
    `to_lonlat` says that u is a longitude, whose error matters less towards the poles.
    """
    if is_small(columns, rows):
        return mapping(*mesh(columns, rows))
    coarse_x, coarse_y = mesh(_coarse(columns), _coarse(rows))
    coarse_u, coarse_v = mapping(coarse_x, coarse_y)
    middle_x = coarse_x[1:-2, 1:-2] + REFINEMENT / 2 * columns.step
    middle_y = coarse_y[1:-2, 1:-2] + REFINEMENT / 2 * rows.step
    failing = _failing_cells((coarse_u, coarse_v), mapping(middle_x, middle_y), tolerance, to_lonlat)
    u = refine(coarse_u, rows.size, columns.size)
    v = refine(coarse_v, rows.size, columns.size)

    cell_rows, cell_columns = np.nonzero(failing)
    rows_in_cell, columns_in_cell = np.divmod(np.arange(REFINEMENT**2), REFINEMENT)

    def map_exactly(start: int, stop: int) -> None:
        row = np.minimum(cell_rows[start:stop, None] * REFINEMENT + rows_in_cell, rows.size - 1)
        column = np.minimum(cell_columns[start:stop, None] * REFINEMENT + columns_in_cell, columns.size - 1)
        x, y = columns.start + column * columns.step, rows.start + row * rows.step
        u[row, column], v[row, column] = mapping(x, y)

    run_ranges(len(cell_rows), _CELLS_PER_TASK, map_exactly)
    return u, v
