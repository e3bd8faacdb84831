"""How near the stations are to each node of a lattice, from which the confidence in an analysis is worked out.

Each station visits the nodes around it, which is quicker than a search from each node. On the sphere a distance is the
chord, in degrees. As in `sphere_lattice`, rows may run on past a pole and columns past 360°.
"""

import math
from typing import NamedTuple

import numpy as np

from .inputs import Axis
from .jit import inlined, kernel
from .plane_sums import node_range
from .simd import LANES, Array, Vector, any_lane, lane_numbers, load, store, where
from .sphere_lattice import footprint_on_sphere, half_angles, sine_and_cosine
from .threads import round_up

#: So many stations are kept for each node.
NEIGHBOURS = 3
_DIAMETER_IN_DEGREES = 360 / math.pi
_NO_ANGLES = np.empty((2, 0))


class _Lattice(NamedTuple):
    """Some nodes, with the least squared distances that each has been offered."""

    #: `[rank, row, column]`, padded to whole vectors.
    least: Array
    columns: Axis
    rows: Axis
    #: The `half_angles` of the columns and of the rows. In the plane they are empty.
    half_longitudes: Array
    half_latitudes: Array


@inlined
def _offer(least: Array, row: int, column: int, squared: Vector) -> None:
    """Sort a vector of squared distances in among the least of its nodes."""
    _, height, pitch = least.shape
    for rank in range(NEIGHBOURS):
        at = (rank * height + row) * pitch + column
        held = load(least, at)
        store(least, at, where(squared < held, squared, held))
        squared = where(squared < held, held, squared)  # the greater goes on to the next rank


@inlined
def _visit_in_plane(lattice: _Lattice, x: float, y: float, width: float, reach: float) -> None:
    least, columns, rows, _, _ = lattice
    top, bottom = node_range(rows, y, reach * width)
    left, right = node_range(columns, x, reach * width)
    per_width = 1 / width
    for column in range(left - left % LANES, right, LANES):
        across = ((lane_numbers() + column) * columns.step + (columns.start - x)) * per_width
        for row in range(top, bottom):
            up = (row * rows.step + (rows.start - y)) * per_width
            _offer(least, row, column, across * across + up * up)


@inlined
def _visit_on_sphere(lattice: _Lattice, x: float, y: float, width: float, reach: float) -> None:
    least, columns, rows, half_longitudes, half_latitudes = lattice
    diameter = _DIAMETER_IN_DEGREES / width  # in widths
    arc_reach = math.degrees(2 * math.asin(min(reach / diameter, 1.0)))
    top, bottom, longitude_reach = footprint_on_sphere(rows, y, arc_reach)
    widest_haversine = math.sin(math.radians(longitude_reach / 2)) ** 2 if longitude_reach < 180 else math.inf
    sin_x, cos_x = sine_and_cosine(x / 2)
    sin_y, cos_y = sine_and_cosine(y / 2)
    for column in range(0, columns.size if top < bottom else 0, LANES):
        across = load(half_longitudes, column) * cos_x - load(half_longitudes, least.shape[2] + column) * sin_x
        haversines = across * across
        if not any_lane(haversines <= widest_haversine):
            continue
        for row in range(top, bottom):
            sine, cosine = half_latitudes[0, row], half_latitudes[1, row]
            up = sine * cos_y - cosine * sin_y
            latitude_cosines = (cosine * cosine - sine * sine) * (cos_y * cos_y - sin_y * sin_y)
            _offer(least, row, column, (haversines * latitude_cosines + up * up) * (diameter * diameter))


@kernel
def _visit_nodes(lattice: _Lattice, x: Array, y: Array, widths: Array, reach: float) -> None:
    for k in range(len(x)):
        if lattice.half_latitudes.size:
            _visit_on_sphere(lattice, x[k], y[k], widths[k], reach)
        else:
            _visit_in_plane(lattice, x[k], y[k], widths[k], reach)


def least_squared_distances(
    columns: Axis, rows: Axis, x: Array, y: Array, widths: Array, reach: float, spherical: bool
) -> Array:
    """Return `[rank, row, column]`: the least squared distances from each node to a station, each in its own widths.

    Stations more than `reach` widths away do not count. Where too few are left, the distance is inf.
    """
    pitch = round_up(columns.size, LANES)
    least = np.full((NEIGHBOURS, rows.size, pitch), np.inf)
    angles = (half_angles(columns, pitch), half_angles(rows, rows.size)) if spherical else (_NO_ANGLES, _NO_ANGLES)
    _visit_nodes(_Lattice(least, columns, rows, *angles), x, y, widths, float(reach))
    # A station also visits some nodes beyond its reach. Which those are depends on where the lattice begins.
    least[least > reach**2] = np.inf
    return least[..., : columns.size]


@kernel
def _average_rows(values: Array, radii: Array, sums: Array, means: Array) -> None:
    """`sums` is scratch space: for each column, the sum of a row's values before it."""
    count = values.shape[1]
    for row in range(len(values)):
        sums[0] = 0.0
        for column in range(1, count):
            sums[column] = sums[column - 1] + values[row, column - 1]
        for column in range(count):
            start = max(column + 0.5 - radii[row], 0.0)
            end = min(column + 0.5 + radii[row], float(count))
            first, last = int(start), min(int(end), count - 1)
            before_start = sums[first] + values[row, first] * (start - first)
            before_end = sums[last] + values[row, last] * (end - last)
            means[row, column] = (before_end - before_start) / (end - start)


def running_means(values: Array, radii: Array) -> Array:
    """Return the means along each row, over that row's own radius in nodes. The radii may be fractional."""
    means = np.empty(values.shape)
    _average_rows(values, radii, np.empty(values.shape[1]), means)
    return means
