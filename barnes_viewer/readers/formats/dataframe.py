"""Turning a pandas DataFrame into a table."""

import numpy as np

from ...model.arrays import Array
from ...model.lazy_pandas import pd
from ..infer.notation import evident_decimal_marks
from ..table import Table, check_size, unique_names

_ROWS_SEARCHED_FOR_DECIMAL_MARKS = 100


def _cells(column: "pd.Series") -> Array:
    """Return a column as times in UTC, as floats, or as objects that can be hashed and are not truth values."""
    if pd.api.types.is_datetime64_any_dtype(column):
        return np.asarray(pd.to_datetime(column, utc=True).dt.tz_localize(None))
    if pd.api.types.is_any_real_numeric_dtype(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    cells = column.to_numpy(object, na_value=None)
    return np.array([str(cell) if isinstance(cell, list | dict | bool) else cell for cell in cells], object)


def read_dataframe(dataframe: "pd.DataFrame") -> Table:
    """Return the DataFrame as a table. An index that has a name or holds times becomes a column."""
    if any(dataframe.index.names) or isinstance(dataframe.index, pd.DatetimeIndex):
        index_names = [name or "time" for name in dataframe.index.names]
        dataframe = dataframe.rename_axis(index_names).reset_index(allow_duplicates=True)
    check_size(*dataframe.shape)
    has_header = not isinstance(dataframe.columns, pd.RangeIndex)
    names = unique_names([str(name) if has_header else "" for name in dataframe.columns])
    columns = {name: _cells(dataframe.iloc[:, index]) for index, name in enumerate(names)}
    first_cells = [cell for cells in columns.values() for cell in cells[:_ROWS_SEARCHED_FOR_DECIMAL_MARKS]]
    decimal_marks = evident_decimal_marks(cell for cell in first_cells if isinstance(cell, str))
    return Table(columns, has_header=has_header, decimal_marks=decimal_marks)
