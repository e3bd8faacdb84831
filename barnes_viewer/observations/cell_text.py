"""Writing a cell as the user would type it in a condition."""

import shlex

import numpy as np

from ..model.lazy_pandas import pd


def cell_text(cell: object) -> str:
    """Return a cell as text without surrounding blanks. A missing cell is empty.

    >>> [cell_text(cell) for cell in (" pm25 ", 2.0, float(np.float32(0.1)), None)]
    ['pm25', '2', '0.1', '']
    """
    if not isinstance(cell, str) and pd.isna(cell):
        return ""
    if isinstance(cell, np.datetime64):
        return str(cell.astype("datetime64[s]"))
    if not isinstance(cell, float | np.floating):
        return str(cell).strip()
    number = float(cell)
    if number.is_integer():
        return str(int(number))
    was_single_precision = float(np.float32(number)) == number
    return str(np.float32(number)) if was_single_precision else str(number)


def where_flag(column: str, value: str) -> str:
    """Return the flag that keeps the rows with this value, quoted for a shell.

    >>> where_flag("sensor type", "old")
    "--where 'sensor type=old'"
    """
    return "--where " + shlex.quote(f"{column}={value}")
