"""Putting lines of the whole world into a picture that shows a part of it."""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .line_buffers import append_point
from .simd import Array

#: Lines can be passed over in stretches of this many segments.
_STRETCH = 32
NO_EXTENTS = np.empty((0, 4))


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


def extents_of(points: Array) -> Array:
    """Return the middle x and y and the half width and height of each stretch of some lines.

    With these, `lines_in_view` passes over most of what is out of view.
    """
    firsts = np.arange(0, len(points), _STRETCH)
    next_firsts = points[np.minimum(firsts + _STRETCH, len(points) - 1)]
    low = np.fmin(np.fmin.reduceat(points, firsts), next_firsts)
    high = np.fmax(np.fmax.reduceat(points, firsts), next_firsts)
    return np.column_stack([(low + high) / 2, (high - low) / 2])


@inlined
def _from_middle(placement: Placement, x: float, y: float) -> tuple[float, float]:
    """Return how many pixels a point of the map lies to the right of the picture's middle, and below it."""
    right = x - placement.map_x
    if placement.period < math.inf:
        right -= placement.period * np.rint(right / placement.period)
    per_unit = 1 / placement.scale
    return right * per_unit, (placement.map_y - y) * per_unit


@kernel
def _place(points: Array, extents: Array, placement: Placement, result: Array) -> int:
    """Write the segments that may touch the picture, and return the number of rows."""
    _, _, pixel_x, pixel_y, scale, period, half_width, half_height = placement
    longest = period / scale / 2
    count = 0
    is_drawing = False
    for stretch in range((len(points) + _STRETCH - 1) // _STRETCH):
        if len(extents) and not is_drawing:
            x, y = _from_middle(placement, extents[stretch, 0], extents[stretch, 1])
            if abs(x) > half_width + extents[stretch, 2] / scale or abs(y) > half_height + extents[stretch, 3] / scale:
                continue
        first = stretch * _STRETCH
        x0, y0 = _from_middle(placement, points[first, 0], points[first, 1])
        for i in range(np.uint64(first + 1), np.uint64(min(first + _STRETCH + 1, len(points)))):
            x1, y1 = _from_middle(placement, points[i, 0], points[i, 1])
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


def lines_in_view(points: Array, placement: Placement, extents: Array = NO_EXTENTS) -> Array:
    """Return, in pixels, what a picture shows of NaN-separated lines. They break where the map wraps round."""
    result = np.empty((3 * len(points) // 2 + 1, 2))  # at worst, every second segment is kept
    count = _place(np.ascontiguousarray(points, np.float64), extents, placement, result)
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
