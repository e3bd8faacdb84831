"""Natural neighbour interpolation, and the Delaunay mesh that it works on."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...kernels.inputs import Sources
from ...kernels.point_sums import cartesian
from ...kernels.sibson import Mesh, sibson_shares, sibson_values
from ...kernels.threads import current_monitor
from ...model.arrays import Array
from ...model.errors import InputError
from ..method import Estimate, Inputs, Method, Request, Shares
from ..positions import merge_by_position

#: A triangle is flat if its doubled area is below this fraction of its squared sides. It has no usable circumcircle.
_FLATNESS = 1e-11
#: In a mesh's table of neighbours, this marks an edge of the hull.
_NO_NEIGHBOUR = -1


def _triangulate(points: Array, spherical: bool) -> tuple[Array, Array, Array]:
    """Return each triangle's corners and neighbours, and a mask of the triangles that belong to the mesh."""
    from scipy.spatial import ConvexHull, Delaunay

    if spherical:
        # The convex hull of points on a sphere is their Delaunay mesh. The sphere's centre closes the hull of a
        # regional network from below, and the triangles that touch it do not belong.
        hull = ConvexHull(np.vstack([points, np.zeros(3)]))
        on_surface = (hull.simplices < len(points)).all(axis=1)
        return hull.simplices, hull.neighbors, on_surface
    mesh = Delaunay(points[:, :2] - points[:, :2].mean(axis=0))
    return mesh.simplices, mesh.neighbors, np.ones(len(mesh.simplices), bool)


def _orientations(points: Array, corners: Array, spherical: bool) -> tuple[Array, Array]:
    """Return masks of the triangles that run clockwise, and of those that have an area."""
    valid_corners = np.minimum(corners, len(points) - 1)  # the sphere's centre is not among the points
    a, b, c = points[valid_corners].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    doubled_areas = (normals * a).sum(axis=1) if spherical else normals[:, 2]
    squared_sides = ((b - a) ** 2).sum(axis=1) + ((c - a) ** 2).sum(axis=1)
    return doubled_areas < 0, np.abs(doubled_areas) > _FLATNESS * squared_sides


def _delaunay_mesh(x: Array, y: Array, spherical: bool) -> Mesh | None:
    """Return the mesh of some distinct positions, with anticlockwise triangles, or None if they span no area."""
    from scipy.spatial import QhullError

    points = np.ascontiguousarray(cartesian(x, y, spherical).T)
    try:
        corners, neighbours, belongs = _triangulate(points, spherical)
    except (QhullError, ValueError):
        return None
    clockwise, has_area = _orientations(points, corners, spherical)
    kept = belongs & has_area
    if not kept.any():
        return None
    corners = np.where(clockwise[:, None], corners[:, ::-1], corners)[kept]
    neighbours = np.where(clockwise[:, None], neighbours[:, ::-1], neighbours)[kept]
    new_indices = np.full(len(kept), _NO_NEIGHBOUR, np.int64)
    new_indices[kept] = np.arange(len(corners))
    neighbours = np.where(neighbours == _NO_NEIGHBOUR, _NO_NEIGHBOUR, new_indices[neighbours])
    return Mesh(points, np.ascontiguousarray(corners, np.int64), np.ascontiguousarray(neighbours), spherical)


def _required_mesh(sources: Sources, spherical: bool) -> Mesh:
    """Return the mesh of some distinct positions, or raise InputError."""
    mesh = _delaunay_mesh(sources.x, sources.y, spherical)
    if mesh is None:
        raise InputError("Natural neighbour needs three stations that are not on one line; choose another method.")
    return mesh


def _adjacent_stations(mesh: Mesh) -> list[Array]:
    """Return, for each station, the indices of those that are in a triangle with it."""
    count = len(mesh.points)
    # Each edge becomes the one number `start · count + end`, so that sorting groups the edges by their start.
    edges = [
        mesh.corners[:, start] * count + mesh.corners[:, end] for start, end in itertools.permutations(range(3), 2)
    ]
    starts, ends = np.divmod(np.unique(np.concatenate(edges)), count)
    return np.split(ends, np.searchsorted(starts, np.arange(1, count)))


def _predict_left_out(sources: Sources, spherical: bool) -> Array:
    """Predict each station from the others. Only those adjacent to it count, so only they need a new mesh."""
    mesh = _required_mesh(sources, spherical)
    count = len(sources.x)
    predictions = np.full(count, np.nan)
    for station, adjacent in enumerate(_adjacent_stations(mesh)):
        current_monitor()(station / count)
        if len(adjacent) < 3:
            continue
        local_mesh = _delaunay_mesh(sources.x[adjacent], sources.y[adjacent], spherical)
        if local_mesh is None:
            continue
        shares = sibson_shares(local_mesh, mesh.points[station, :, None].copy())
        if shares.any():
            predictions[station] = shares @ sources.values[adjacent]
    return predictions


@dataclass(frozen=True)
class NaturalNeighbour(Method):
    """Natural neighbour interpolation (Sibson 1981). It has no parameters.

    Each station counts with the area that the point would take from its Voronoi cell. The field passes through
    every station, and is undefined outside their convex hull. Stations at one position count as their mean.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 4, 0], [0, 0, 4], [10.0, 14.0, 18.0], crs=None)
    >>> bv.analyse_points(stations, [1.0, 9.0], [1.0, 9.0], bv.NaturalNeighbour()).round(6).tolist()
    [13.0, nan]
    """

    name = "natural-neighbour"
    title = "Natural neighbour"
    note = "It passes through every station, has no parameters, and ends at the network's outline."
    detail_pixels = 10.0

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        distinct, _ = merge_by_position(inputs.sources, inputs.spherical)
        points = request.targets.points()
        values = np.empty(points.shape)
        mesh = _required_mesh(distinct, inputs.spherical)
        sibson_values(mesh, distinct.values, points.x, points.y, points.ordered, values)
        request.stopwatch.lap("search and sum")
        return Estimate(np.nan_to_num(values, copy=False) if inputs.from_guess else values)

    def leave_one_out(self, inputs: Inputs) -> Array:
        distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
        predictions = _predict_left_out(distinct, inputs.spherical)[position_of]
        return np.asarray(np.nan_to_num(predictions) if inputs.from_guess else predictions)

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
        mesh = _required_mesh(distinct, inputs.spherical)
        point = request.targets.points()
        by_position = sibson_shares(mesh, cartesian(point.x, point.y, inputs.spherical))
        # Stations at one position divide its share by their weights.
        weights = by_position[position_of] * inputs.sources.weights / distinct.weights[position_of]
        return Shares.in_proportion_to(weights)

    @property
    def reach(self) -> float:
        return 0.0
