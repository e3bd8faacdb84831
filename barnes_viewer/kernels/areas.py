"""Telling which places on the globe lie inside some rings."""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .simd import SINGLE_LANES, Array, lane_sum, load, singles, where


class Edges(NamedTuple):
    """The edges of some rings, sorted into equal strips of longitude. An edge is listed in each that it enters."""

    #: `[block, quantity, lane]`: the western longitude, the eastern one, the latitude in the west, and the slope.
    #: NaN fills up each strip's last block.
    table: Array
    #: Each strip's first block, from 180° W on, and then the number of blocks.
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
        counts = singles(0.0)
        for block in range(starts[strip], starts[strip + 1]):
            at = block * 4 * SINGLE_LANES
            west = load(table, at)
            east = load(table, at + SINGLE_LANES)
            edge_y = load(table, at + 2 * SINGLE_LANES) + (x - west) * load(table, at + 3 * SINGLE_LANES)
            is_above = where(edge_y > y, singles(1.0), 0.0)
            counts += where(west <= x, where(east > x, is_above, 0.0), 0.0)
        is_inside = int(lane_sum(counts)) & 1 == 1
        is_set[place] = is_inside == keep_inside
