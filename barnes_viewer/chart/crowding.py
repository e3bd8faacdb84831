"""Leaving out the isolines that rough terrain would crowd together. Those that remain are where they were."""

import numpy as np

from ..model.arrays import Array

#: Crowding is measured in squares of this many pixels, each together with the eight around it.
_CELL_PIXELS = 5
#: Isolines that lie closer than this many pixels, on average, hide the colours and the coasts.
_LEAST_SPACING = 5.0
#: In pixels. A shorter piece is a speck, such as the ring around one summit.
_SHORTEST_PIECE = 45.0


def _step_lengths(points: Array) -> Array:
    """Return the distance from each point to the next, which is 0 at the end of a line."""
    steps = np.diff(points, axis=0, append=points[-1:])
    return np.asarray(np.nan_to_num(np.hypot(steps[:, 0], steps[:, 1])))


def _is_crowded(points: Array) -> Array:
    """Return, for each point of some NaN-separated lines, whether too many lines pass near it."""
    from scipy.ndimage import uniform_filter

    x = points[:, 0]
    y = points[:, 1]
    columns = np.nan_to_num((x - np.nanmin(x)) / _CELL_PIXELS).astype(int)
    rows = np.nan_to_num((y - np.nanmin(y)) / _CELL_PIXELS).astype(int)
    shape = rows.max() + 1, columns.max() + 1
    length_by_cell = np.bincount(rows * shape[1] + columns, _step_lengths(points), shape[0] * shape[1])
    length_per_area = uniform_filter(length_by_cell.reshape(shape), size=3, mode="constant") / _CELL_PIXELS**2
    return np.asarray(length_per_area[rows, columns] > 1 / _LEAST_SPACING)


def _long_pieces(points: Array) -> Array:
    """Return the NaN-separated lines without the short ones."""
    is_gap = np.isnan(points[:, 0])
    piece_of = np.cumsum(is_gap) - is_gap.astype(int)  # a gap belongs to the piece that it ends
    is_long = np.bincount(piece_of, _step_lengths(points)) >= _SHORTEST_PIECE
    return np.asarray(points[is_long[piece_of]])


def without_crowding(lines: dict[float, Array]) -> dict[float, Array]:
    """Return isolines in pixels, by level, without their specks and their crowded stretches."""
    if not lines:
        return lines
    all_points = np.concatenate(list(lines.values()))
    all_points[_is_crowded(all_points)] = np.nan
    ends = np.cumsum([len(points) for points in lines.values()])
    thinned = {
        level: _long_pieces(points) for level, points in zip(lines, np.split(all_points, ends[:-1]), strict=True)
    }
    return {level: points for level, points in thinned.items() if len(points)}
