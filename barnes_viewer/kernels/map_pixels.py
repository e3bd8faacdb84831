"""Putting lines of the whole world into a picture that shows a part of it."""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .line_buffers import append_point
from .simd import Array


class Placement(NamedTuple):
    """How a map lies in a picture."""

    #: The point of the map that is in the middle, and the pixel that it is at.
    map_x: float
    map_y: float
    pixel_x: float
    pixel_y: float
    #: Map units per pixel.
    scale: float
    #: The distance in x after which the map repeats, or infinity.
    period: float
    #: In pixels from the middle. What lies farther out is not wanted.
    half_width: float
    half_height: float


@kernel
def _place(points: Array, placement: Placement, result: Array) -> int:
    """Write the segments that may touch the picture, and return the number of rows."""
    map_x, map_y, pixel_x, pixel_y, scale, period, half_width, half_height = placement
    per_unit = 1 / scale
    longest = period * per_unit / 2
    count = 0
    is_drawing = False
    x0 = y0 = math.nan
    for i in range(len(points)):
        right = points[i, 0] - map_x
        if period < math.inf:
            right -= period * np.rint(right / period)
        x1 = right * per_unit
        y1 = (map_y - points[i, 1]) * per_unit
        within_width = ((x0 > -half_width) | (x1 > -half_width)) & ((x0 < half_width) | (x1 < half_width))
        within_height = ((y0 > -half_height) | (y1 > -half_height)) & ((y0 < half_height) | (y1 < half_height))
        if within_width & within_height & (abs(x1 - x0) <= longest):  # never true beside a NaN
            if not is_drawing:
                count = append_point(result, count, pixel_x + x0, pixel_y + y0)
            count = append_point(result, count, pixel_x + x1, pixel_y + y1)
            is_drawing = True
        elif is_drawing:
            count = append_point(result, count, math.nan, math.nan)
            is_drawing = False
        x0, y0 = x1, y1
    return count


def lines_in_view(points: Array, placement: Placement) -> Array:
    """Return, in pixels, what a picture shows of NaN-separated lines. They break where the map wraps round."""
    result = np.empty((3 * len(points) // 2 + 1, 2))  # at worst, every second segment is kept
    count = _place(np.ascontiguousarray(points, np.float64), placement, result)
    return result[:count].copy()


@kernel
def view_sphere(vectors: Array, axes: Array, points: Array) -> None:
    """Fill `points[i]` with `vectors[i]` as it is seen from along the third axis; NaN on the far side."""
    (right_x, right_y, right_z), (up_x, up_y, up_z), (near_x, near_y, near_z) = axes[0], axes[1], axes[2]
    for i in range(len(vectors)):
        x, y, z = vectors[i, 0], vectors[i, 1], vectors[i, 2]
        hidden = 0.0 if near_x * x + near_y * y + near_z * z >= 0 else math.nan
        points[i, 0] = right_x * x + right_y * y + right_z * z + hidden
        points[i, 1] = up_x * x + up_y * y + up_z * z + hidden
