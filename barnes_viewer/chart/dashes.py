"""Thinning out isolines that must not be taken for the field's own: no tiny rings, and dashes."""

import math

import numpy as np

from ..model.arrays import Array

#: In pixels. A longer dash bends with its line.
_LONGEST_STRAIGHT = 6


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


def dashed(points: Array, dash: float, gap: float) -> Array:
    """Return NaN-separated lines as dashes, which are NaN-separated lines too."""
    along = np.cumsum(_segment_lengths(points))
    is_point = np.isfinite(points[:, 0])
    if not is_point.any():
        return points
    # A gap is put between two lines, so that the distance along them always grows.
    numbers = _line_numbers(points)[is_point]
    along = along[is_point] + gap * numbers
    is_last = np.append(np.diff(numbers) > 0, True)
    line_ends = along[is_last]
    line_starts = along[np.roll(is_last, 1)]

    # A dash that would pass an end of its line is cut there.
    uncut_starts = np.arange(along[0], along[-1], dash + gap)
    lines = np.searchsorted(line_ends[:-1], uncut_starts, side="right")
    starts = np.maximum(uncut_starts, line_starts[lines])
    ends = np.minimum(uncut_starts + dash, line_ends[lines])
    has_length = ends > starts
    point_count = math.ceil(dash / _LONGEST_STRAIGHT) + 1
    places = np.linspace(starts[has_length], ends[has_length], point_count, axis=1)
    dashes = np.full((len(places), point_count + 1, 2), np.nan)
    for axis in range(2):
        dashes[:, :-1, axis] = np.interp(places, along, points[is_point, axis])
    return dashes.reshape(-1, 2)
