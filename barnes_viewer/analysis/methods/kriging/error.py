"""The expected error, from a local solve at each target. A fine grid needs one only near the stations."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....kernels.covariances import Places
from ....kernels.point_sums import cartesian
from ....kernels.threads import current_monitor
from ....model.arrays import Array
from ...targets import Points
from .data import LocalSolves
from .network import THINNING, Tiers
from .solution import Solution

#: This many targets are solved at once, which bounds the memory.
_BATCH = 32_768
#: Every so many nodes of a grid are always solved.
_COARSEST_STRIDE = 32
#: The error is interpolated between nodes that are closer than this fraction of the distance to the nearest station.
_SMOOTH_FRACTION = 0.5
#: In widths of the narrowest Gaussian. Even beside a station the error is smooth over this length.
_SMOOTH_LENGTH = 0.25


class LocalEstimates(NamedTuple):
    """What local solves tell of some points."""

    #: Roughly the field, scaled as the data's values are.
    values: Array
    #: Of the field's error, in the covariance's scale.
    variances: Array
    #: To the nearest station.
    distances: Array


def _noise_averaged_away(solution: Solution, solves: LocalSolves, tiers: Tiers) -> Array:
    """Return the variance that the outer tiers' noise adds to a local solve, but not to one with all stations.

    There, each station of a thinned tier would share its weight with those around it.
    """
    data = solution.data
    outer = slice(data.network.nearest_count(tiers), None)
    noise = solution.covariance.noise / data.weights[solves.neighbours[:, outer]]
    return np.asarray((1 - 1 / THINNING) * (solves.weights[:, outer] ** 2 * noise).sum(axis=1))


def krige_locally(solution: Solution, x: Array, y: Array, relief: Array, tiers: Tiers) -> LocalEstimates:
    """Krige each of some points from its own neighbourhood. A point that is NaN gets NaN."""
    data = solution.data
    estimates = LocalEstimates(*np.full((3, len(x)), np.nan))
    on_map = np.flatnonzero(np.isfinite(x + y))
    for start in range(0, len(on_map), _BATCH):
        current_monitor()(start / len(on_map))
        batch = on_map[start : start + _BATCH]
        places = Places(cartesian(x[batch], y[batch], data.network.spherical), relief[batch])
        neighbours, estimates.distances[batch] = data.network.neighbours(places.points, tiers)
        solves = data.solve_locally(solution.covariance, places, neighbours)
        of_mean = solves.share_of_mean**2 * solution.equations.mean_variance
        estimates.variances[batch] = solves.variances + of_mean - _noise_averaged_away(solution, solves, tiers)
        estimates.values[batch] = solution.mean + solves.predict(data.values - solution.mean)
    return estimates


def _every(stride: int, count: int) -> Array:
    """Return the indices at this stride, and the last."""
    return np.unique(np.append(np.arange(0, count, stride), count - 1))


def _interpolated(values: Array, known: Array, wanted: Array, axis: int) -> Array:
    """Interpolate linearly along an axis, from the indices `known` to the indices `wanted`."""
    position = np.interp(wanted, known, np.arange(len(known)))
    before = np.take(values, np.floor(position).astype(int), axis)
    after = np.take(values, np.ceil(position).astype(int), axis)
    fraction = np.expand_dims(position % 1, 1 - axis).astype(values.dtype)
    return np.asarray(before + (after - before) * fraction)


def _refined(shape: tuple[int, ...], solve: Callable[[Array], tuple[Array, Array]]) -> Array:
    """Return a function on a grid by solving at ever closer nodes, and interpolating wherever that will do.

    `solve` takes flat indices. It returns the function there, and the stride across which it is smooth.
    """
    height, width = shape
    rows = columns = np.zeros(1, int)
    values = np.zeros((1, 1), np.float32)
    smooth_strides = np.zeros((1, 1), np.float32)
    stride = _COARSEST_STRIDE
    while stride:
        finer_rows = _every(stride, height)
        finer_columns = _every(stride, width)
        values, smooth_strides = (
            _interpolated(_interpolated(coarse, columns, finer_columns, axis=1), rows, finer_rows, axis=0)
            for coarse in (values, smooth_strides)
        )
        needs_solve = ~(smooth_strides >= 2 * stride)  # NaN, beside the edge of the map, needs one too
        if stride < _COARSEST_STRIDE:
            needs_solve &= ~(np.isin(finer_rows, rows)[:, None] & np.isin(finer_columns, columns))
        row_index, column_index = np.nonzero(needs_solve)
        nodes = finer_rows[row_index] * width + finer_columns[column_index]
        values[needs_solve], smooth_strides[needs_solve] = solve(nodes)
        rows = finer_rows
        columns = finer_columns
        stride //= 2
    return values


def _node_spacing(points: Points, nodes: Array, spherical: bool) -> Array:
    """Return the straight distance from some nodes of a grid to the next along a row or a column, whichever is more."""
    height, width = points.shape
    next_in_row = np.where(nodes % width < width - 1, nodes + 1, nodes - 1)
    next_in_column = np.where(nodes // width < height - 1, nodes + width, nodes - width)
    here, *others = (cartesian(points.x[at], points.y[at], spherical) for at in (nodes, next_in_row, next_in_column))
    return np.asarray(np.maximum(*(np.linalg.norm(other - here, axis=0) for other in others)))


def expected_errors(solution: Solution, points: Points, heights: Array | None) -> Array:
    """Return the standard deviation of the field's error, scaled as the data's values are."""
    covariance = solution.covariance
    network = solution.data.network
    relief = solution.data.relief_at(heights if covariance.lapse_variation else None, len(points.x))
    smooth_length = _SMOOTH_LENGTH * float(covariance.gaussians.widths[0])

    def errors_at(nodes: Array) -> tuple[Array, Array]:
        local = krige_locally(solution, points.x[nodes], points.y[nodes], relief[nodes], solution.neighbourhood)
        return np.sqrt((local.variances + covariance.unresolved) * solution.error_factor), local.distances

    def errors_and_strides(nodes: Array) -> tuple[Array, Array]:
        errors, distances = errors_at(nodes)
        smooth_lengths = np.maximum(_SMOOTH_FRACTION * distances, smooth_length) * network.unit
        spacing = _node_spacing(points, nodes, network.spherical)
        return errors, smooth_lengths / np.maximum(spacing, smooth_lengths / _BATCH)

    is_grid = points.ordered and len(points.shape) == 2 and min(points.shape) > 1
    if is_grid and not relief.any():  # over mountains the error is as rough as they are
        return _refined(points.shape, errors_and_strides).astype(np.float64)
    errors, _ = errors_at(np.arange(len(points.x)))
    return errors.reshape(points.shape)
