"""The longitudes and latitudes under the nodes of a picture of the globe."""

import math

import numpy as np

from .inputs import Axis
from .jit import kernel
from .simd import LANES, Array, any_lane, doubles, floor, lane_numbers, sqrt, store
from .threads import range_size, run_ranges
from .vector_math import arctan2

_DEGREES = 180 / math.pi
_MIN_NODES_PER_TASK = 65_536  # fewer are not worth another thread


@kernel
def _invert_rows(
    columns: Axis, rows: Axis, top: int, bottom: int, longitude: float, latitude: float, west: float, places: Array
) -> None:
    """Fill `places[longitude or latitude, row, column]` from the row `top` to before `bottom`."""
    sine, cosine = math.sin(latitude / _DEGREES), math.cos(latitude / _DEGREES)
    for row in range(top, bottom):
        up = rows.start + row * rows.step
        for next_column in range(0, columns.size, LANES):
            column = min(next_column, columns.size - LANES)  # the last vector overlaps the one before it
            # The point as a unit vector on the screen's axes, and then on the Earth's.
            right = (lane_numbers() + column) * columns.step + columns.start
            depth_squared = (1 - up * up) - right * right
            x = y = doubles(math.nan)
            if any_lane(depth_squared >= 0.0):
                depth = sqrt(depth_squared)  # NaN beside the globe
                front = depth * cosine - sine * up
                north = depth * sine + cosine * up
                x = arctan2(right, front) * _DEGREES + longitude
                x -= floor((x - west) * (1 / 360)) * 360.0
                y = arctan2(north, sqrt(right * right + front * front)) * _DEGREES
            store(places, row * columns.size + column, x)
            store(places, (rows.size + row) * columns.size + column, y)


def places_on_globe(columns: Axis, rows: Axis, longitude: float, latitude: float, west: float) -> Array:
    """Return `[longitude or latitude, row, column]` for a globe of radius 1 that is seen from above a point.

    Longitudes count from `west` on, and a node beside the globe is NaN. There must be at least 8 columns.
    """
    places = np.empty((2, rows.size, columns.size))

    def invert_band(top: int, bottom: int) -> None:
        _invert_rows(columns, rows, top, bottom, longitude, latitude, west, places)

    run_ranges(rows.size, max(range_size(rows.size, per_thread=1), _MIN_NODES_PER_TASK // columns.size), invert_band)
    return places
