"""Sampling a terrain at the targets and at the stations."""

import weakref
from typing import NamedTuple

import numpy as np

from ..geo.projection import units_per_degree, wrap
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import METRES_PER_DEGREE, is_lonlat
from ..model.errors import InputError
from ..model.terrain import Terrain
from ..readers.terrain.shipped import shipped_terrain
from .targets import Coordinates, Nodes, Points, Targets

#: Beyond a terrain's edge, its heights pass into the shipped ones over this distance: one cell of those.
_BLEND_METRES = 10_000
#: How far a projected target may lie from its exact position, in the terrain's grid steps.
_POSITION_TOLERANCE = 0.02
#: In grid steps. Nodes that lie this close to even ones are even, but for the rounding of their coordinates.
_EVEN_TOLERANCE = 0.01
#: In σ: how far the smoothing of a terrain reaches.
_SMOOTHING_REACH = 3.0


class _Patched(NamedTuple):
    """A terrain's heights, with each gap given the nearest height."""

    heights: Array
    #: For each node, how far away that nearest height is, in metres. None if there is no gap.
    gap_distances: Array | None


# These last as long as their keys do, so a drag of σ on the same nodes samples nothing again.
_patched: weakref.WeakKeyDictionary[Terrain, _Patched] = weakref.WeakKeyDictionary()
_sampled: weakref.WeakKeyDictionary[Targets, tuple[Terrain, Array]] = weakref.WeakKeyDictionary()


def _even_axis(nodes: Array) -> Axis:
    """Return the even axis that has the same ends and the same number of nodes."""
    return Axis(float(nodes[0]), float(nodes[-1] - nodes[0]) / (len(nodes) - 1), len(nodes))


def _on_even_axis(coordinates: Array, nodes: Array) -> Array:
    """Return where the coordinates would lie if the nodes were even."""
    axis = _even_axis(nodes)
    if np.abs(nodes - axis.nodes()).max() < _EVEN_TOLERANCE * axis.step:
        return coordinates
    return np.asarray(np.interp(coordinates, nodes, axis.nodes(), left=np.nan, right=np.nan))


def _interpolate(values: Array, terrain: Terrain, x: Array, y: Array) -> Array:
    """Return values of the terrain's nodes at some points, and NaN beyond the grid."""
    result = np.empty(len(x))
    even_x = _on_even_axis(x, terrain.x)
    even_y = _on_even_axis(y, terrain.y)
    bilinear(values, _even_axis(terrain.x), _even_axis(terrain.y), even_x, even_y, result)
    return result


def _positions_on(terrain: Terrain, targets: Targets) -> tuple[Array, Array]:
    """Return the targets in the terrain's coordinates."""
    if terrain.crs is None and targets.crs is not None:
        raise InputError("The terrain names no coordinate system; give its file the one that it is in.")
    if terrain.crs is not None and targets.crs is None:
        raise InputError("Plain coordinates cannot be placed on the terrain; give the stations a CRS.")
    tolerance = _POSITION_TOLERANCE * _even_axis(terrain.x).step
    points = targets.within(Coordinates(terrain.crs), tolerance).points()
    x = points.x
    if is_lonlat(terrain.crs) and not terrain.x[0] <= np.fmin.reduce(x) <= np.fmax.reduce(x) <= terrain.x[-1]:
        x = wrap(x, (terrain.x[0] + terrain.x[-1]) / 2)
    return x, points.y


def _metres_per_unit(terrain: Terrain) -> tuple[float, float]:
    """Return the rough length of a unit of the terrain's x, and of its y."""
    along_y = METRES_PER_DEGREE / units_per_degree(terrain.crs)
    if is_lonlat(terrain.crs):
        return along_y * float(np.cos(np.radians(terrain.y.mean()))), along_y
    return along_y, along_y


def _patch(terrain: Terrain) -> _Patched:
    is_gap = np.isnan(terrain.values)
    if not is_gap.any():
        return _Patched(terrain.values, None)
    from scipy.ndimage import distance_transform_edt

    along_x, along_y = _metres_per_unit(terrain)
    cell = along_y * _even_axis(terrain.y).step, along_x * _even_axis(terrain.x).step
    distances, (rows, columns) = distance_transform_edt(is_gap, sampling=cell, return_indices=True)
    return _Patched(terrain.values[rows, columns], distances.astype(np.float32))


def _blended(terrain: Terrain, x: Array, y: Array, shipped_heights: Array) -> Array:
    """Return heights for points that the terrain lacks: its nearest height beside it, and the shipped one far off."""
    patched = _patched.get(terrain)
    if patched is None:
        patched = _patched[terrain] = _patch(terrain)
    nearest_x = np.clip(x, terrain.x[0], terrain.x[-1])
    nearest_y = np.clip(y, terrain.y[0], terrain.y[-1])
    along_x, along_y = _metres_per_unit(terrain)
    distances = np.maximum(np.abs(x - nearest_x) * along_x, np.abs(y - nearest_y) * along_y)
    near = np.flatnonzero(distances < _BLEND_METRES)
    distances = distances[near]
    if patched.gap_distances is not None:
        distances += _interpolate(patched.gap_distances, terrain, nearest_x[near], nearest_y[near])
    nearest_heights = _interpolate(patched.heights, terrain, nearest_x[near], nearest_y[near])
    own_share = np.maximum(1 - distances / _BLEND_METRES, 0)
    heights = shipped_heights.copy()
    heights[near] += own_share * (nearest_heights - heights[near])
    return heights


def _sample(terrain: Terrain, targets: Targets) -> Array:
    x, y = _positions_on(terrain, targets)
    heights = _interpolate(terrain.values, terrain, x, y)
    lacking = np.isnan(heights)
    if terrain.crs is not None and lacking.any() and terrain is not shipped_terrain():
        shipped_heights = _sample(shipped_terrain(), targets).reshape(-1)
        heights[lacking] = _blended(terrain, x[lacking], y[lacking], shipped_heights[lacking])
    return heights.reshape(targets.shape)


def _smoothed(heights: Array, sigma: float) -> Array:
    """Return heights on a grid, smoothed by a Gaussian of σ nodes. NaN stays, and counts for nothing."""
    from scipy.ndimage import gaussian_filter

    is_known = ~np.isnan(heights)
    if is_known.all():
        return np.asarray(gaussian_filter(heights, sigma, mode="nearest", truncate=_SMOOTHING_REACH))
    sums, weights = (
        gaussian_filter(part, sigma, mode="nearest", truncate=_SMOOTHING_REACH)
        for part in (np.where(is_known, heights, 0), is_known.astype(float))
    )
    return np.asarray(np.divide(sums, weights, out=heights, where=is_known))


def ground_at(terrain: Terrain, targets: Targets) -> Array:
    """Return the height of the ground at the targets, in metres. It is NaN off the map. Do not write to it."""
    known = _sampled.get(targets)
    if known is not None and known[0] is terrain:
        return known[1]
    heights = _sample(terrain, targets)
    if isinstance(targets, Nodes) and targets.terrain_smoothing:
        heights = _smoothed(heights, targets.terrain_smoothing)
    _sampled[targets] = terrain, heights
    return heights


def count_uncovered(terrain: Terrain, points: Points) -> int:
    """Return at how many of the points the terrain itself has no height."""
    x, y = _positions_on(terrain, points)
    return int(np.count_nonzero(np.isnan(_interpolate(terrain.values, terrain, x, y))))
