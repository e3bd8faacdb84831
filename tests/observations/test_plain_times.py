"""Times in their plainest spellings are read without pandas, and alike."""

import numpy as np
import pytest

from barnes_viewer.observations import time_parsing

PLAIN = ["2020-07-27T12:30Z", "1999-12-31 23:59:59+02:00", "2024-02-29", "27.07.2020 06:00", "202007271200", ""]


def times_in(texts):
    return time_parsing.parse_times("time", texts, date_order=None, notes=[])


def test_plain_times_are_read_as_pandas_reads_them(monkeypatch):
    with_pandas = times_in([*PLAIN, "27 Jul 2020"])[:-1]
    monkeypatch.delattr(time_parsing, "pd")
    np.testing.assert_array_equal(times_in(PLAIN), with_pandas, strict=True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("2020-07-27T24:00", "2020-07-28"), ("2021-02-30", "NaT"), ("2020-13-01", "NaT"), ("2020-07-27 12:61", "NaT")],
)
def test_a_time_that_only_looks_plain_spoils_no_other(text, expected):
    np.testing.assert_array_equal(times_in([text, "2020-07-27"]), np.array([expected, "2020-07-27"], "datetime64[s]"))
