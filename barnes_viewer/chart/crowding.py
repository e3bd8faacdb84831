"""Leaving out the isolines that rough terrain would crowd together. Those that remain are whole."""

import numpy as np

from ..model.arrays import Array
from .short_lines import without_short_lines

#: Crowding is measured in squares of this many pixels.
_CELL_PIXELS = 16
#: Isolines that lie closer than this many pixels hide the colours and the coasts.
_LEAST_SPACING = 4.5
#: This fraction of the lines' length may be crowded, on the steepest slopes.
_MOST_CROWDED = 0.3
#: Only every so many levels are drawn, with the first of these that is not too crowded.
_STRIDES = (1, 2, 5)
#: In pixels. A shorter line is a speck, such as the ring around one summit.
_SHORTEST_LINE = 70.0


def _crowded_fraction(points: Array) -> float:
    """Return how much of the length of some NaN-separated lines lies where too many of them pass."""
    lengths = np.hypot(*np.diff(points, axis=0).T)
    is_segment = np.isfinite(lengths)
    if not is_segment.any():
        return 0.0
    columns, rows = (points[1:][is_segment] // _CELL_PIXELS).astype(int).T
    cells = (rows - rows.min()) * (np.ptp(columns) + 1) + columns - columns.min()
    length_by_cell = np.bincount(cells, lengths[is_segment])
    is_crowded = length_by_cell > _CELL_PIXELS**2 / _LEAST_SPACING
    return float(length_by_cell[is_crowded].sum() / length_by_cell.sum())


def without_crowding(lines: dict[float, Array]) -> dict[float, Array]:
    """Return isolines in pixels, by level, without their specks. If they crowd, some levels are left out whole."""
    long_lines = {level: without_short_lines(points, _SHORTEST_LINE) for level, points in lines.items()}
    long_lines = {level: points for level, points in long_lines.items() if len(points)}
    if len(long_lines) < 2:
        return long_lines
    interval = float(np.diff(sorted(lines)).min())
    kept = long_lines
    for stride in _STRIDES:
        fewer = {level: points for level, points in long_lines.items() if round(level / interval) % stride == 0}
        kept = fewer or kept
        if _crowded_fraction(np.concatenate(list(kept.values()))) <= _MOST_CROWDED:
            break
    return kept
