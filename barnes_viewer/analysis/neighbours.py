"""The methods that go by neighbours instead of a Gaussian."""

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.nearest import Search, inverse_distance_means
from ..kernels.point_sums import Weighting, cartesian, point_means
from ..kernels.sibson import Mesh, sibson_shares, sibson_values
from ..kernels.threads import current_monitor
from ..model.errors import Array, InputError
from ..model.methods import Cressman, InverseDistance, NaturalNeighbour, Nearest, radii
from .barnes import centred
from .targets import Scattered

NeighbourMethod = Cressman | InverseDistance | NaturalNeighbour | Nearest


def merged(sources: Sources, spherical: bool) -> tuple[Sources, Array]:
    """One station for each position, with the weighted mean; and which of them each of the old ones became."""
    x = np.where(np.abs(sources.y) == 90, 0.0, np.mod(sources.x, 360).round(10)) if spherical else sources.x
    _, first, group = np.unique(x + 1j * sources.y, return_index=True, return_inverse=True)
    weights, base = np.bincount(group, sources.weights), sources.values[first]
    values = base + np.bincount(group, sources.weights * (sources.values - base[group])) / weights
    return Sources(sources.x[first], sources.y[first], weights, values), group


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


def cressman_pass(sources: Sources, points: Scattered, weighting: Weighting) -> Array:
    scaled, normalisation = centred(sources, centre=True)
    result = np.empty(points.shape)
    point_means(scaled, points.x, points.y, points.ordered, weighting, normalisation._replace(threshold=1e-300), result)
    return result


def _cressman(
    method: Cressman, sources: Sources, points: Scattered, spherical: bool, scale: float, from_guess: bool
) -> Array:
    stations, values = Scattered(sources.x, sources.y, sources.x.shape), np.zeros(points.shape)
    residuals = sources.values
    for number, radius in enumerate(radii(method), start=1):
        known = sources._replace(values=residuals).take(np.isfinite(residuals))
        if not len(known.x):
            break
        weighting = Weighting(spherical, 0.0, radius * scale, method.min_neighbours)
        fill_value = np.nan if number == 1 and not from_guess else 0.0
        values += np.nan_to_num(cressman_pass(known, points, weighting), copy=False, nan=fill_value)
        if number < len(radii(method)):
            residuals = residuals - np.nan_to_num(cressman_pass(known, stations, weighting), nan=fill_value)
    return values


def by_distance(
    method: InverseDistance | Nearest,
    sources: Sources,
    points: Scattered,
    spherical: bool,
    scale: float,
    leave_out: bool = False,
) -> Array:
    if isinstance(method, Nearest):
        method, sources = InverseDistance(None, 2, 1, neighbours=1), merged(sources, spherical)[0]
    search = Search(spherical, (method.radius or np.inf) * scale, method.neighbours or 0, leave_out)
    result = np.empty(points.shape)
    inverse_distance_means(
        sources, points.x, points.y, points.ordered, search, method.power, method.min_neighbours, result
    )
    return result


def neighbour_values(
    method: NeighbourMethod, sources: Sources, points: Scattered, spherical: bool, scale: float, from_guess: bool
) -> Array:
    """With `from_guess` the values are departures from a first guess, and a void gets 0."""
    if isinstance(method, Cressman):
        return _cressman(method, sources, points, spherical, scale, from_guess)
    if isinstance(method, NaturalNeighbour):
        distinct, result = merged(sources, spherical)[0], np.empty(points.shape)
        sibson_values(required_mesh(distinct, spherical), distinct.values, points.x, points.y, points.ordered, result)
    else:
        result = by_distance(method, sources, points, spherical, scale)
    return np.nan_to_num(result, copy=False) if from_guess else result
