"""Columns of one-letter flags, which say whether the values to their left are valid."""

import numpy as np

from ...model.arrays import Array
from ...model.lazy_pandas import pd
from ...observations.cell_text import where_flag
from ...observations.sampling import thinned
from ..table import Table

_MOST_CELLS_JUDGED = 200
#: If more of the other values are 0, as with rain, a flagged 0 is likely to be real.
_MOST_REAL_ZEROS = 0.1
_LEAST_FILLED_ZEROS = 0.9


def _holds_flags(cells: Array) -> bool:
    """Tell whether a column's cells are single letters."""
    if cells.dtype != object:
        return False
    sample = thinned(cells, _MOST_CELLS_JUDGED)
    return all(isinstance(cell, str) and len(cell) == 1 and cell.isalpha() for cell in sample)


def flag_column_of(table: Table, name: str) -> str | None:
    """Return the next column to the right, if it holds flags."""
    names = list(table.columns)
    following = names[names.index(name) + 1 :]
    return following[0] if following and _holds_flags(table.columns[following[0]]) else None


def flagged_zero_warnings(table: Table, name: str, values: Array) -> list[str]:
    """Return a warning if a flag goes with 0, which then fills a gap and is no measurement."""
    flag_column = flag_column_of(table, name)
    is_reported = np.isfinite(values)
    if flag_column is None or not is_reported.any():
        return []
    flags = pd.Series(table.columns[flag_column][is_reported]).astype(str)
    zero_fractions = pd.Series(values[is_reported] == 0).groupby(flags).mean()
    usual_flag = flags.mode()[0]
    if zero_fractions[usual_flag] > _MOST_REAL_ZEROS or zero_fractions.max() < _LEAST_FILLED_ZEROS:
        return []
    return [
        f"{name} is 0 nearly wherever {flag_column} is {zero_fractions.idxmax()}, so those values may be missing; "
        f"give {where_flag(flag_column, usual_flag)} to leave them out."
    ]
