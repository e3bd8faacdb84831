"""Thinning out isolines that must not be taken for the field's own: no tiny rings, and dashes."""

import numpy as np

from ..model.arrays import Array


def _line_numbers(points: Array) -> Array:
    """Return, for each row of NaN-separated lines, the number of its line. A separator ends its line."""
    is_separator = np.isnan(points[:, 0])
    return np.append(0, np.cumsum(is_separator[:-1]))


def _segment_lengths(points: Array) -> Array:
    """Return each row's distance from the one before; 0 where either is a separator."""
    return np.append(0.0, np.nan_to_num(np.hypot(*np.diff(points, axis=0).T)))


def without_short_lines(points: Array, least_length: float) -> Array:
    """Return those of some NaN-separated lines that are at least this long, each with a separator after it."""
    points = np.vstack([points, [np.nan, np.nan]])
    numbers = _line_numbers(points)
    lengths = np.bincount(numbers, _segment_lengths(points))
    return np.asarray(points[lengths[numbers] >= least_length])


def dashed(points: Array, dash: float, gap: float) -> Array:
    """Return NaN-separated lines as straight dashes, which are NaN-separated lines too."""
    along = np.cumsum(_segment_lengths(points))
    is_point = np.isfinite(points[:, 0])
    if not is_point.any():
        return points
    # A gap is put between two lines, so that the distance along them always grows.
    numbers = _line_numbers(points)[is_point]
    along = along[is_point] + gap * numbers
    starts = np.arange(along[0], along[-1], dash + gap)
    ends = starts + dash
    on_one_line = np.interp(starts, along, numbers) == np.interp(ends, along, numbers)
    dashes = np.full((np.count_nonzero(on_one_line), 3, 2), np.nan)
    for axis in range(2):
        dashes[:, 0, axis] = np.interp(starts[on_one_line], along, points[is_point, axis])
        dashes[:, 1, axis] = np.interp(ends[on_one_line], along, points[is_point, axis])
    return dashes.reshape(-1, 2)
