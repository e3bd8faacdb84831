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
from .sphere_lattice import half_angles, sine_and_cosine
from .threads import current_monitor, round_up

#: So many stations are kept for each node.
NEIGHBOURS = 3
_STATIONS_PER_CALL = 16_384  # the monitor is asked between calls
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
    if not any_lane(squared < load(least, ((NEIGHBOURS - 1) * height + row) * pitch + column)):
        return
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
def _rows_in_zone(rows: Axis, zone: int, latitude: float, reach: float) -> tuple[int, int]:
    """Return the first row of a zone that is within reach of a latitude, and the one past the last.

    Zone 0 is the globe. Past each pole begins another, in which the latitudes run the other way.
    """
    top, bottom = node_range(rows, 180 * zone + (-latitude if zone % 2 else latitude), reach)
    first = math.ceil((180 * zone - 90 - rows.start) / rows.step)
    stop = math.ceil((180 * zone + 90 - rows.start) / rows.step)
    return max(top, first), min(bottom, stop)


@inlined
def _visit_on_sphere(lattice: _Lattice, x: float, y: float, width: float, reach: float) -> None:
    least, columns, rows, half_longitudes, half_latitudes = lattice
    diameter = _DIAMETER_IN_DEGREES / width  # in widths
    arc = 2 * math.asin(min(reach / diameter, 1.0))
    sin_x, cos_x = sine_and_cosine(x / 2)
    sin_y, cos_y = sine_and_cosine(y / 2)
    cos_latitude = cos_y * cos_y - sin_y * sin_y
    widest_haversine = math.inf  # of the difference in longitude
    if abs(y) + math.degrees(arc) < 90:
        widest_haversine = math.sin(math.asin(min(math.sin(arc) / cos_latitude, 1.0)) / 2) ** 2
    last_row = rows.start + (rows.size - 1) * rows.step
    for zone in range(math.floor((rows.start + 89) / 180), math.floor((last_row + 91) / 180) + 1):
        top, bottom = _rows_in_zone(rows, zone, y, math.degrees(arc))
        for column in range(0, columns.size if top < bottom else 0, LANES):
            across = load(half_longitudes, column) * cos_x - load(half_longitudes, least.shape[2] + column) * sin_x
            haversines = across * across
            # Past a pole, the station lies on the opposite meridian.
            if not any_lane((1 - haversines if zone % 2 else haversines) <= widest_haversine):
                continue
            for row in range(top, bottom):
                sine, cosine = half_latitudes[0, row], half_latitudes[1, row]
                up = sine * cos_y - cosine * sin_y
                latitude_cosines = (cosine * cosine - sine * sine) * cos_latitude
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
    lattice = _Lattice(least, columns, rows, *angles)
    for start in range(0, len(x), _STATIONS_PER_CALL):
        current_monitor()(start / len(x))
        batch = slice(start, start + _STATIONS_PER_CALL)
        _visit_nodes(lattice, x[batch], y[batch], widths[batch], float(reach))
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
