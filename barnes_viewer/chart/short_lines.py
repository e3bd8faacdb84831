"""Leaving out the shortest of some lines, such as the tiny rings of isolines."""

import numpy as np

from ..model.arrays import Array


def _line_numbers(points: Array) -> Array:
    """Return, for each row of NaN-separated lines, the number of its line. A separator ends its line."""
    is_separator = np.isnan(points[:, 0])
    return np.append(0, np.cumsum(is_separator[:-1]))


def _segment_lengths(points: Array) -> Array:
    """Return each row's distance from the one before; 0 where either is a separator."""
    dx, dy = (points[1:] - points[:-1]).T
    lengths = np.zeros(len(points))
    np.fmax(np.sqrt(dx * dx + dy * dy), 0, out=lengths[1:])  # `fmax` passes over a NaN
    return lengths


def without_short_lines(points: Array, least_length: float) -> Array:
    """Return those of some NaN-separated lines that are at least this long, each with a separator after it."""
    points = np.vstack([points, [np.nan, np.nan]])
    numbers = _line_numbers(points)
    lengths = np.bincount(numbers, _segment_lengths(points))
    return np.asarray(points[lengths[numbers] >= least_length])
