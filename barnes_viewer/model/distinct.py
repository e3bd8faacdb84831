"""The distinct values of a column, as pandas finds them. A short column does not wait for pandas to be imported."""

import numpy as np

from .arrays import Array
from .lazy_pandas import MOST_ROWS_WITHOUT_PANDAS, is_pandas_imported, pd

#: NumPy's kinds for booleans, whole numbers, floats, complex numbers and times.
_SORTABLE_KINDS = "biufcM"


def _factorize_by_sorting(values: Array) -> tuple[Array, Array]:
    is_present = ~np.isnan(values)
    distinct, first_rows, ranks = np.unique(values[is_present], return_index=True, return_inverse=True)
    order = np.argsort(first_rows)
    codes = np.full(len(values), -1)
    codes[is_present] = np.argsort(order)[ranks]
    return codes, distinct[order]


def _factorize_texts(cells: Array) -> tuple[Array, Array] | None:
    """Return None unless each cell is a text or NaN."""
    distinct = [cell for cell in dict.fromkeys(cells) if cell is not np.nan]
    if not all(isinstance(cell, str) for cell in distinct):
        return None
    code_of = {np.nan: -1} | {text: code for code, text in enumerate(distinct)}
    return np.fromiter(map(code_of.get, cells), np.intp, len(cells)), np.array(distinct, object)


def _factorize_without_pandas(values: Array) -> tuple[Array, Array] | None:
    """Return None if pandas would be quicker, or is needed to tell which cells are missing."""
    if is_pandas_imported() or len(values) > MOST_ROWS_WITHOUT_PANDAS:
        return None
    if values.dtype.kind in _SORTABLE_KINDS:
        return _factorize_by_sorting(values)
    return _factorize_texts(values) if values.dtype == object else None


def factorize(values: Array) -> tuple[Array, Array]:
    """Return each row's index into the distinct values, and those in the order of their first rows.

    A missing value gets the index -1.

    >>> factorize(np.array([7.0, np.nan, 3.0, 7.0]))
    (array([ 0, -1,  1,  0]), array([7., 3.]))
    """
    codes, distinct = _factorize_without_pandas(values) or pd.factorize(values)
    return codes, np.asarray(distinct)


def unique(values: Array) -> Array:
    """Return the distinct values in the order of their first rows. A missing value counts as one of them."""
    if factorized := _factorize_without_pandas(values):
        codes, distinct = factorized
        if (codes >= 0).all():
            return distinct
    return np.asarray(pd.unique(values))
