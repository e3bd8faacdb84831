"""The stations of a large table, which share its memory if they can."""

import numpy as np
import pandas as pd

import barnes_viewer as bv

ROWS = 100_000


def table_with(extra_columns):
    random = np.random.default_rng(0)
    names = ["lon", "lat", "temp", *(f"other{number}" for number in range(extra_columns))]
    return pd.DataFrame(random.uniform(10, 20, (ROWS, len(names))).round(4), columns=names)


def test_stations_do_not_change_with_the_dataframe_that_they_came_from():
    table = table_with(extra_columns=0)
    stations = bv.read_stations(table, "temp")
    first = table.iloc[0].tolist()
    table.iloc[0] = 0.0
    assert [stations.x[0], stations.y[0], stations.values[0]] == first
    assert not any(np.shares_memory(stations.values, table[name].to_numpy()) for name in table)


def test_stations_share_a_narrow_file_but_keep_no_wide_one_in_memory(tmp_path):
    for extra_columns, is_shared in ((0, True), (4, False)):
        table = table_with(extra_columns)
        table.to_csv(tmp_path / "reports.csv", index=False)
        stations = bv.read_stations(tmp_path / "reports.csv", "temp")
        np.testing.assert_array_equal(stations.values, table["temp"])
        assert not stations.values.flags.writeable
        assert (stations.values.base is not None) == is_shared
