"""Breaking lines into dashes."""

import math

import numpy as np

from .jit import kernel
from .line_buffers import append_point
from .simd import Array

#: In pixels. A longer dash bends with its line.
_LONGEST_STRAIGHT = 6
#: There is first room for so many rows for each point of the lines.
_ROWS_PER_POINT = 4


@kernel
def _dash(points: Array, piece: float, pieces_per_dash: int, gap: float, dashes: Array) -> int:
    """Write the dashes, each made of straight pieces. Return the number of rows, or −1 if there is no room."""
    count = 0
    written = 0  # of the current dash's points
    to_next = 0.0  # the distance along the line to the next point to write
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        dx = dy = math.nan
        if i + 1 < len(points):
            dx, dy = points[i + 1, 0] - x, points[i + 1, 1] - y
        length = math.sqrt(dx * dx + dy * dy)
        if not length < math.inf:  # the line ends here, and cuts its last dash short
            if written:
                if count + 2 > len(dashes):
                    return -1
                count = append_point(dashes, count, x, y)
                count = append_point(dashes, count, math.nan, math.nan)
            written = 0
            to_next = 0.0
            continue
        while to_next < length:
            if count + 2 > len(dashes):
                return -1
            count = append_point(dashes, count, x + dx * to_next / length, y + dy * to_next / length)
            written += 1
            if written > pieces_per_dash:
                count = append_point(dashes, count, math.nan, math.nan)
                written = 0
            to_next += piece if written else gap
        to_next -= length
    return count


def dashed(points: Array, dash: float, gap: float) -> Array:
    """Return NaN-separated lines as dashes, which are NaN-separated lines too. Each line begins with a dash."""
    points = np.require(points, np.float64, ["C", "W"])  # any other kind of array would compile the kernel again
    pieces = math.ceil(dash / _LONGEST_STRAIGHT)
    room = _ROWS_PER_POINT * len(points)
    while True:
        dashes = np.empty((room, 2))
        count = _dash(points, dash / pieces, pieces, float(gap), dashes)
        if count >= 0:
            return dashes[:count]
        room *= _ROWS_PER_POINT
