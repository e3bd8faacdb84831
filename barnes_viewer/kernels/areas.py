"""Telling which places on the globe lie inside some rings."""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .simd import Array


class Edges(NamedTuple):
    """The edges of some rings, sorted into equal strips of longitude. An edge is listed in each that it enters."""

    #: The rows hold the first longitude, the second longitude, the first latitude and the slope.
    table: Array
    #: Each strip's first column in the table, from 180° W on, and then the table's length.
    starts: Array


@kernel
def clear_by_side(is_set: Array, longitude: Array, latitude: Array, edges: Edges, keep_inside: bool) -> None:
    """Clear the flag of each place that lies on the unwanted side of the rings. That of a NaN is kept.

    The North Pole is outside all rings, so the way there from inside crosses an odd number of edges.
    """
    table, starts = edges
    for place in range(len(is_set)):
        if not is_set[place] or not math.isfinite(longitude[place] + latitude[place]):
            continue
        x = np.float32(longitude[place] - 360 * np.rint(longitude[place] / 360))
        x = np.float32(-180) if x == 180 else x
        y = np.float32(latitude[place])
        strip = int((np.float64(x) + 180) * (len(starts) - 1) / 360)
        count = np.int32(0)
        for edge in range(np.uint64(starts[strip]), np.uint64(starts[strip + 1])):
            spans = (table[0, edge] <= x) != (table[1, edge] <= x)
            above = table[2, edge] + (x - table[0, edge]) * table[3, edge] > y
            count = np.int32(count + (spans & above))
        is_set[place] = (count & 1 == 1) == keep_inside
