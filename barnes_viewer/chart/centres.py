"""Telling a true centre of high or low pressure from a bump on a slope, or from a guess where nobody reports."""

import numpy as np

from ..model.arrays import Array

#: So many of the stations nearest to a centre are asked to bear it out.
_WITNESSES = 8
#: A closed line is first looked for within this many nodes, which is quicker and mostly enough.
_FIRST_REACH = 16


def _with_neighbours(region: Array) -> Array:
    """Return a mask, grown by one node in the four directions."""
    grown = region.copy()
    grown[1:] |= region[:-1]
    grown[:-1] |= region[1:]
    grown[:, 1:] |= region[:, :-1]
    grown[:, :-1] |= region[:, 1:]
    return grown


def _flooded(allowed: Array, forbidden: Array, row: int, column: int) -> Array | None:
    """Return the allowed nodes that are connected to one node; None as soon as a forbidden one is among them."""
    # scipy.ndimage would do this, but loading it would delay the first chart.
    region = np.zeros_like(allowed)
    region[row, column] = True
    count = 0
    while (new_count := int(np.count_nonzero(region))) > count:
        count = new_count
        region = _with_neighbours(region) & allowed
        if (region & forbidden).any():
            return None
    return region


def is_closed_high(values: Array, row: int, column: int, depth: float) -> bool:
    """Return whether the isoline `depth` below a peak closes around it, with nothing higher or undefined inside."""
    peak = values[row, column]
    for reach in (_FIRST_REACH, 3 * _FIRST_REACH, max(values.shape)):
        first_row = max(row - reach, 0)
        first_column = max(column - reach, 0)
        window = values[first_row : row + reach + 1, first_column : column + reach + 1]
        is_undefined = np.isnan(window)
        is_inside = is_undefined | (window > peak - depth)
        region = _flooded(is_inside, is_undefined | (window > peak), row - first_row, column - first_column)
        if region is None:
            return False
        reaches_rim = region[[0, -1]].any() or region[:, [0, -1]].any()
        if not reaches_rim:
            return True
    return False


def is_reported_high(distances: Array, reported: Array, least_value: float, reach: float) -> bool:
    """Return whether one of the stations nearest to a peak, and within reach of it, reports at least this value."""
    in_reach = np.flatnonzero(distances <= reach)
    nearest = in_reach[np.argsort(distances[in_reach])[:_WITNESSES]]
    return bool((reported[nearest] >= least_value).any())
