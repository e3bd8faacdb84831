"""Telling which points lie inside some rings."""

import numpy as np

from .jit import kernel
from .simd import Array


@kernel
def count_edges_above(edges: Array, starts: Array, strips: Array, x: Array, y: Array, counts: Array) -> None:
    """Count the edges that pass above each point.

    The rows of `edges` hold x0, x1, y0 and the slope. Those that may pass over point i are the columns from
    `starts[strips[i]]` up to the next start.
    """
    for point in range(len(x)):
        strip = strips[point]
        count = 0
        for edge in range(np.uint64(starts[strip]), np.uint64(starts[strip + 1])):
            spans = (edges[0, edge] <= x[point]) != (edges[1, edge] <= x[point])
            above = edges[2, edge] + (x[point] - edges[0, edge]) * edges[3, edge] > y[point]
            count += int(spans & above)
        counts[point] = count
