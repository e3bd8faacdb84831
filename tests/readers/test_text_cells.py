"""Our own parsers give the same columns as pandas."""

import numpy as np
import pandas as pd
import pytest

from barnes_viewer.readers.formats import text_cells
from barnes_viewer.readers.formats.text_cells import Rows, columns_from_pandas, parse_columns


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("id_column", [0, 1, 2])
def test_a_long_column_of_distinct_ids_is_read_as_pandas_reads_it(separator, id_column, monkeypatch):
    ids = [f"{number:06}" for number in range(30_000)] + ["", "  Zürich ", "NA", "000001", "a b"]
    lines = [separator.join([*["1.5", "2"][:id_column], text, *["1.5", "2"][id_column:]]) for text in ids]
    text = "\n".join([*lines, "7", ""]).encode()
    starts = np.append(0, np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))[:-1] + 1).astype(np.int32)
    names = ["x", "y"]
    names.insert(id_column, "station")
    rows = Rows(text, starts, names, separator, ".")
    expected = columns_from_pandas(rows, ["station"])["station"]
    monkeypatch.delattr(text_cells, "columns_from_pandas")
    pd.testing.assert_series_equal(pd.Series(parse_columns(rows)["station"]), pd.Series(expected))


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_short_columns_of_ids_and_times_are_read_as_pandas_reads_them(separator, monkeypatch):
    lines = [b"007|1.5|2020-07-27", b"007|2|", b"|3| 12 ", "  Zürich |4|NA".encode(), b"\xff |5|  ", b"nan|6"]
    text = b"\n".join([*lines, b""]).replace(b"|", separator.encode())
    starts = np.cumsum([0, *(len(line) + 1 for line in lines[:-1])]).astype(np.int32)
    rows = Rows(text, starts, ["station", "x", "time"], separator, ".")
    expected = columns_from_pandas(rows, rows.names)
    monkeypatch.delattr(text_cells, "columns_from_pandas")
    pd.testing.assert_frame_equal(pd.DataFrame(parse_columns(rows)), pd.DataFrame(expected))
