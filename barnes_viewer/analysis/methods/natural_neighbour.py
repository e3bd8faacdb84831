"""The method `NaturalNeighbour`."""

from dataclasses import dataclass

import numpy as np

from ...kernels.inputs import Sources
from ...kernels.point_sums import cartesian
from ...kernels.sibson import Mesh, sibson_shares, sibson_values
from ...kernels.threads import current_monitor
from ...model.errors import Array, InputError
from ..method import Estimate, Inputs, Method, Request, Shares
from ..positions import merged
from ..targets import Points


def _triangles(points: Array, spherical: bool) -> tuple[Array, Array, Array]:
    """Corners, neighbours, and which triangles belong to the mesh."""
    from scipy.spatial import ConvexHull, Delaunay

    if spherical:  # the hull of points on a sphere is their Delaunay mesh; the centre closes it off below
        hull = ConvexHull(np.vstack([points, np.zeros(3)]))
        return hull.simplices, hull.neighbors, (hull.simplices < len(points)).all(axis=1)
    mesh = Delaunay(points[:, :2] - points[:, :2].mean(axis=0))
    return mesh.simplices, mesh.neighbors, np.ones(len(mesh.simplices), bool)


def delaunay_mesh(x: Array, y: Array, spherical: bool) -> Mesh | None:
    """Over distinct positions; None if they span no area."""
    from scipy.spatial import QhullError

    points = np.ascontiguousarray(cartesian(x, y, spherical).T)
    try:
        corners, neighbours, kept = _triangles(points, spherical)
    except (QhullError, ValueError):
        return None
    a, b, c = points[np.minimum(corners, len(points) - 1)].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    turns = (normals * a).sum(axis=1) if spherical else normals[:, 2]
    kept &= np.abs(turns) > 1e-11 * (((b - a) ** 2).sum(axis=1) + ((c - a) ** 2).sum(axis=1))  # no flat ones
    corners, neighbours = (np.where(turns[:, None] < 0, table[:, ::-1], table)[kept] for table in (corners, neighbours))
    renumbered = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)
    return (
        Mesh(points, np.ascontiguousarray(corners, np.int64), np.ascontiguousarray(renumbered[neighbours]), spherical)
        if kept.any()
        else None
    )


def required_mesh(sources: Sources, spherical: bool) -> Mesh:
    mesh = delaunay_mesh(sources.x, sources.y, spherical)
    if mesh is None:
        raise InputError("Natural neighbour needs three stations that are not on one line; choose another method.")
    return mesh


def natural_neighbour_without_each(sources: Sources, spherical: bool) -> Array:
    """A station's natural neighbours are those that it shares a triangle with, so only they need a new mesh."""
    mesh, count = required_mesh(sources, spherical), len(sources.x)
    pairs = np.unique(
        np.concatenate([mesh.corners[:, [a, b]] @ [count, 1] for a in range(3) for b in range(3) if a != b])
    )
    rings = np.split(pairs % count, np.searchsorted(pairs, count * np.arange(1, count)))
    result = np.full(count, np.nan)
    for station, ring in enumerate(rings):
        current_monitor()(station / count)
        if len(ring) > 2 and (local := delaunay_mesh(sources.x[ring], sources.y[ring], spherical)):
            shares = sibson_shares(local, mesh.points[station, :, None].copy())
            result[station] = shares @ sources.values[ring] if shares.any() else np.nan
    return result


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
        distinct, _ = merged(inputs.sources, inputs.spherical)
        points = request.targets.points()
        values = np.empty(points.shape)
        mesh = required_mesh(distinct, inputs.spherical)
        sibson_values(mesh, distinct.values, points.x, points.y, points.ordered, values)
        request.stopwatch.lap("search and sum")
        return Estimate(np.nan_to_num(values, copy=False) if inputs.from_guess else values)

    def leave_one_out(self, inputs: Inputs) -> Array:
        distinct, position_of = merged(inputs.sources, inputs.spherical)
        predictions = natural_neighbour_without_each(distinct, inputs.spherical)[position_of]
        return np.asarray(np.nan_to_num(predictions) if inputs.from_guess else predictions)

    def shares_at(self, inputs: Inputs, point: Points, distances: Array) -> Shares:
        distinct, position_of = merged(inputs.sources, inputs.spherical)
        mesh = required_mesh(distinct, inputs.spherical)
        by_position = sibson_shares(mesh, cartesian(point.x, point.y, inputs.spherical))
        return Shares.in_proportion_to(
            by_position[position_of] * inputs.sources.weights / distinct.weights[position_of]
        )

    @property
    def reach(self) -> float:
        return 0.0
