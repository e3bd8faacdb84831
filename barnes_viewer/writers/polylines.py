"""Takes apart an array of lines, for the formats that store each line on its own."""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Array


def split_lines(points: Array) -> Iterator[Array]:
    """Yield each line of two points or more from rows of (x, y), in which a row of NaN separates two lines."""
    separators = np.flatnonzero(np.isnan(points[:, 0]))
    for piece in np.split(points, separators):
        line = piece[np.isfinite(piece[:, 0])]
        if len(line) > 1:
            yield line
