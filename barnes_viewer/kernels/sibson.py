"""Sibson's natural-neighbour interpolation over a Delaunay mesh, in the plane or on the unit sphere.

If a point were added to the mesh, its Voronoi cell would take area from the cells of the stations around it. Those
areas are the stations' weights.

A point's *cavity* is the triangles whose circumcircle holds it. The area that it takes from a station's cell is a fan
around the midpoint between the two, with one *slice* for each Voronoi edge in the cavity. So no polygon is built.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .point_sums import run_at_points
from .simd import Array

Point = tuple[float, float, float]
_ON_EDGE = 1e-10  # distance from an edge, as a fraction of its length
_ON_STATION = 1e-8  # distance from a station, as a fraction of an edge's length
_MAX_SLICES_PER_TRIANGLE = 6  # two for each edge
_POINTS_PER_CALL = 16_384  # the monitor is asked between calls


class Mesh(NamedTuple):
    """The Delaunay triangulation of the stations."""

    points: Array  # [station, axis]
    corners: Array  # [triangle, 3], anticlockwise
    #: The triangle across from each corner; -1 beyond the hull.
    neighbours: Array
    spherical: bool


class _Scratch(NamedTuple):
    """One thread's working arrays."""

    #: For each triangle, the mark of the last point whose cavity held it. Marks spare clearing between points.
    marks: Array
    cavity: Array
    #: The station and the signed area of each of the current point's slices.
    stations: Array
    areas: Array

    @classmethod
    def for_mesh(cls, mesh: Mesh) -> "_Scratch":
        triangles = len(mesh.corners)
        return cls(
            marks=np.zeros(triangles, np.int32),
            cavity=np.empty(triangles, np.int64),
            stations=np.empty(_MAX_SLICES_PER_TRIANGLE * triangles, np.int64),
            areas=np.empty(_MAX_SLICES_PER_TRIANGLE * triangles),
        )


@inlined
def _corner(mesh: Mesh, triangle: int, corner: int) -> Point:
    """Return the position of a corner. The numbers wrap around, so corner 3 is corner 0."""
    station = mesh.corners[triangle, corner % 3]
    return mesh.points[station, 0], mesh.points[station, 1], mesh.points[station, 2]


@inlined
def _plus(a: Point, b: Point, factor: float) -> Point:
    """Return a + factor · b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def _minus(a: Point, b: Point) -> Point:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def _dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def _normal(a: Point, b: Point, c: Point) -> Point:
    """Return the cross product (b − a) × (c − a)."""
    u, v = _minus(b, a), _minus(c, a)
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inlined
def _unit(a: Point) -> Point:
    """Scale a vector to length 1."""
    return _plus((0.0, 0.0, 0.0), a, 1 / math.sqrt(_dot(a, a)))


@inlined
def _turn(a: Point, b: Point, c: Point, spherical: bool) -> float:
    """Return a number that is positive if a, b, c turn anticlockwise. In the plane it is twice their area."""
    return _dot(_normal(a, b, c), a) if spherical else _normal(a, b, c)[2]


@inlined
def _area(a: Point, b: Point, c: Point, spherical: bool) -> float:
    """Return the signed area of a triangle."""
    turn = _turn(a, b, c, spherical)
    return 2 * math.atan2(turn, 1 + _dot(a, b) + _dot(b, c) + _dot(c, a)) if spherical else turn / 2


@inlined
def _circumcentre(a: Point, b: Point, c: Point, spherical: bool) -> Point:
    """Return the centre of the circle through three points."""
    if spherical:
        return _unit(_normal(a, b, c))
    u, v = _minus(b, a), _minus(c, a)
    offset = (v[1] * _dot(u, u) - u[1] * _dot(v, v), u[0] * _dot(v, v) - v[0] * _dot(u, u), 0.0)
    return _plus(a, offset, 0.5 / _normal(a, b, c)[2])


@inlined
def _voronoi_vertex(mesh: Mesh, triangle: int) -> Point:
    """Return the centre of a triangle's circumcircle."""
    a, b, c = _corner(mesh, triangle, 0), _corner(mesh, triangle, 1), _corner(mesh, triangle, 2)
    return _circumcentre(a, b, c, mesh.spherical)


@inlined
def _encircles(mesh: Mesh, triangle: int, point: Point) -> bool:
    """Return whether a triangle's circumcircle holds the point.

    On the sphere that depends on which side of the triangle's plane the point lies. In the plane the same test works
    once the corners are lifted onto a paraboloid.
    """
    a = _minus(_corner(mesh, triangle, 0), point)
    b = _minus(_corner(mesh, triangle, 1), point)
    c = _minus(_corner(mesh, triangle, 2), point)
    if not mesh.spherical:
        a = (a[0], a[1], -_dot(a, a))
        b = (b[0], b[1], -_dot(b, b))
        c = (c[0], c[1], -_dot(c, c))
    return _dot(_normal(a, b, c), a) < 0


@inlined
def _depth_inside(mesh: Mesh, triangle: int, corner: int, point: Point) -> float:
    """Return how far the point lies inside the edge across from this corner, as a fraction of the edge's length."""
    a, b = _corner(mesh, triangle, corner + 1), _corner(mesh, triangle, corner + 2)
    edge = _minus(b, a)
    return _turn(a, b, point, mesh.spherical) / _dot(edge, edge)


@inlined
def _locate(mesh: Mesh, triangle: int, point: Point) -> tuple[int, bool]:
    """Walk from a triangle towards the point. Return where the walk ends, and whether that triangle holds the point."""
    for _ in range(len(mesh.corners) + 1):
        corner = 0
        while corner < 3 and _depth_inside(mesh, triangle, corner, point) >= -_ON_EDGE:
            corner += 1
        inside = corner == 3
        if inside or mesh.neighbours[triangle, corner] < 0:
            return triangle, inside
        triangle = mesh.neighbours[triangle, corner]
    return triangle, False


@inlined
def _weights_along_edge(mesh: Mesh, triangle: int, point: Point, stations: Array, areas: Array) -> int:
    """List the two weights of a point on a station or on the hull, and return 2. For any other point, return 0.

    There the areas vanish or are infinite, and their limit is linear interpolation along the edge.
    """
    for corner in range(3):
        if abs(_depth_inside(mesh, triangle, corner, point)) <= _ON_EDGE:
            to_a = _minus(_corner(mesh, triangle, corner + 1), point)
            to_b = _minus(_corner(mesh, triangle, corner + 2), point)
            distance_a, distance_b = math.sqrt(_dot(to_a, to_a)), math.sqrt(_dot(to_b, to_b))
            on_hull = mesh.neighbours[triangle, corner] < 0
            if on_hull or min(distance_a, distance_b) <= _ON_STATION * (distance_a + distance_b):
                stations[0] = mesh.corners[triangle, (corner + 1) % 3]
                stations[1] = mesh.corners[triangle, (corner + 2) % 3]
                areas[0], areas[1] = distance_b, distance_a
                return 2
    return 0


@inlined
def _list_slices(mesh: Mesh, triangle: int, point: Point, mark: int, scratch: _Scratch) -> int:
    """List the slices of a point that lies in this triangle, and return their number.

    The cavity grows outwards from the triangle, breadth first.
    """
    marks, cavity, stations, areas = scratch
    cavity[0] = triangle
    marks[triangle] = mark
    cavity_size = 1
    visited = 0
    count = 0
    while visited < cavity_size:
        triangle = cavity[visited]
        visited += 1
        start = _voronoi_vertex(mesh, triangle)
        for corner in range(3):
            other = mesh.neighbours[triangle, corner]
            if other >= 0 and marks[other] != mark and _encircles(mesh, other, point):
                cavity[cavity_size] = other
                marks[other] = mark
                cavity_size += 1
            inner_edge = other >= 0 and marks[other] == mark
            if inner_edge and other < triangle:
                continue  # each edge once
            a, b = _corner(mesh, triangle, corner + 1), _corner(mesh, triangle, corner + 2)
            end = _voronoi_vertex(mesh, other) if inner_edge else _circumcentre(point, a, b, mesh.spherical)
            # The Voronoi edge from start to end bounds the cells of both a and b, in opposite directions.
            for offset in range(1, 3):
                station = a if offset == 1 else b
                middle = _plus(point, _minus(station, point), 0.5)
                if mesh.spherical:
                    middle = _unit(middle)
                area = _area(middle, end, start, mesh.spherical)
                stations[count] = mesh.corners[triangle, (corner + offset) % 3]
                areas[count] = area if offset == 1 else -area
                count += 1
    return count


@kernel
def _interpolate(mesh: Mesh, values: Array, points: Array, scratch: _Scratch, result: Array) -> int:
    """Fill `result[point, 0]`. Return the number of the last point's slices, which stay in the scratch arrays."""
    triangle = 0  # each walk starts where the last one ended
    count = 0
    for i in range(len(result)):
        point = (points[0, i], points[1, i], points[2, i])
        result[i, 0] = np.nan
        count = 0
        if math.isnan(point[0] + point[1]):
            continue
        triangle, inside = _locate(mesh, triangle, point)
        if inside:
            count = _weights_along_edge(mesh, triangle, point, scratch.stations, scratch.areas)
            if count == 0:
                count = _list_slices(mesh, triangle, point, i + 1, scratch)
            base = values[scratch.stations[0]]  # summing differences from it is exact for a constant
            numerator = denominator = 0.0
            for k in range(count):
                numerator += scratch.areas[k] * (values[scratch.stations[k]] - base)
                denominator += scratch.areas[k]
            result[i, 0] = base + numerator / denominator
    return count


def sibson_values(mesh: Mesh, values: Array, x: Array, y: Array, ordered: bool, result: Array) -> None:
    """Fill `result[point]` with the interpolated values, or NaN outside the hull."""

    def work(points: Array, count: int, part: Array) -> None:
        _interpolate(mesh, values, points, _Scratch.for_mesh(mesh), part)

    run_at_points(x, y, ordered, mesh.spherical, _POINTS_PER_CALL, work, result)


def sibson_shares(mesh: Mesh, point: Array) -> Array:
    """Return each station's share of the value at `point[axis, 0]`. Outside the hull all are 0."""
    scratch = _Scratch.for_mesh(mesh)
    station_count = len(mesh.points)
    count = _interpolate(mesh, np.zeros(station_count), point, scratch, np.empty((1, 1)))
    if count == 0:
        return np.zeros(station_count)
    areas = np.bincount(scratch.stations[:count], weights=scratch.areas[:count], minlength=station_count)
    return np.asarray(areas / areas.sum(), np.float64)
