"""Telling a true centre of high or low pressure from a bump on a slope, or from a guess where nobody reports."""

import numpy as np

from ..model.arrays import Array

#: So many of the stations nearest to a centre are asked to bear it out.
_WITNESSES = 8
#: A closed line is first looked for within this many nodes, which is quicker and mostly enough.
_FIRST_REACH = 16


def _run_numbers(allowed: Array) -> Array:
    """Return a number for each node, which the allowed nodes of one unbroken run in a row share. The others get 0."""
    starts = allowed.copy()
    starts[:, 1:] &= ~allowed[:, :-1]
    return np.asarray(np.where(allowed, np.cumsum(starts, dtype=np.int32).reshape(allowed.shape), 0))


def _flooded(allowed: Array, row: int, column: int) -> tuple[Array, Array]:
    """Return the rows and the columns of the allowed nodes that are connected to one of them."""
    # scipy.ndimage would do this, but loading it would delay the first chart.
    rows, columns = np.nonzero(allowed)
    runs_in_rows = _run_numbers(allowed)[allowed]
    runs_in_columns = _run_numbers(allowed.T).T[allowed]
    is_reached = (rows == row) & (columns == column)
    count = 0
    while (new_count := int(np.count_nonzero(is_reached))) > count:
        count = new_count
        for runs in (runs_in_rows, runs_in_columns):
            is_run_reached = np.zeros(len(runs) + 1, bool)
            is_run_reached[runs[is_reached]] = True
            is_reached = is_run_reached[runs]
    return rows[is_reached], columns[is_reached]


def is_closed_high(values: Array, row: int, column: int, depth: float) -> bool:
    """Return whether the isoline `depth` below a peak closes around it, with nothing higher or undefined inside."""
    peak = values[row, column]
    for reach in (_FIRST_REACH, max(values.shape)):
        first_row = max(row - reach, 0)
        first_column = max(column - reach, 0)
        window = values[first_row : row + reach + 1, first_column : column + reach + 1]
        is_inside = ~(window <= peak - depth)  # undefined nodes too
        rows, columns = _flooded(is_inside, row - first_row, column - first_column)
        if not (window[rows, columns] <= peak).all():
            return False
        last_row = window.shape[0] - 1
        last_column = window.shape[1] - 1
        if rows.min() > 0 and rows.max() < last_row and columns.min() > 0 and columns.max() < last_column:
            return True
    return False


def is_reported_high(distances: Array, reported: Array, least_value: float, reach: float) -> bool:
    """Return whether one of the stations nearest to a peak, and within reach of it, reports at least this value."""
    in_reach = np.flatnonzero(distances <= reach)
    nearest = in_reach[np.argsort(distances[in_reach])[:_WITNESSES]]
    return bool((reported[nearest] >= least_value).any())
