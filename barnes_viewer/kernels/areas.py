"""Telling which points lie inside some rings, and tinting runs of pixels."""

import numpy as np

from .jit import kernel
from .simd import Array

_OPAQUE = 0xFF000000
_RED_AND_BLUE = 0xFF00FF  # far enough apart to be blended in one multiplication
_GREEN = 0xFF00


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


@kernel
def tint_runs(pixels: Array, starts: Array, stops: Array, colour: int) -> None:
    """Blend a 0xAARRGGBB colour into runs of a flat array of opaque pixels."""
    opacity = colour >> 24
    kept = np.uint32(256 - opacity)
    added_red_and_blue = np.uint32((colour & _RED_AND_BLUE) * opacity)
    added_green = np.uint32((colour & _GREEN) * opacity)
    for run in range(len(starts)):
        for place in range(np.uint64(starts[run]), np.uint64(stops[run])):
            pixel = pixels[place]
            red_and_blue = np.uint32((pixel & _RED_AND_BLUE) * kept + added_red_and_blue) >> 8
            green = np.uint32((pixel & _GREEN) * kept + added_green) >> 8
            pixels[place] = _OPAQUE | (red_and_blue & _RED_AND_BLUE) | (green & _GREEN)
