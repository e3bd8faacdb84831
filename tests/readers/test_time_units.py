"""The many spellings of CF's time units."""

from types import SimpleNamespace

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.readers.formats.cf import decode_times


@pytest.mark.parametrize(
    ("units", "number"),
    [
        ("hours since 2020-07-27T06Z", 6),
        ("hours since 2020-07-27 06", 6),
        ("Hour since 2020-07-27T06:00:00Z", 6),
        ("seconds since (1970-1-1 00:00:0.0)", 1595851200),
        ("seconds since 1970-1-1 0:00:00 0:00", 1595851200),
        ("minutes since 2020-7-27 5:30:00 -6:00", 30),
        ("hours since 2020-07-27 14:00:00+02:00", 0),
        ("hours since 2020-07-27 00:00 UTC+2", 14),
        ("hours since 2020-07-27 13:00 CET", 0),
        ("hours since 20200727 0630", 5.5),
        ("days since 2020-07", 26.499999999),
        ("hours since 2020-07-27 UTC", 12),
    ],
)
def test_the_whole_epoch_counts(units, number):
    times = decode_times(SimpleNamespace(name="time", units=units), np.array([number, np.nan]))
    assert times.astype(str).tolist() == ["2020-07-27T12:00:00", "NaT"]


@pytest.mark.parametrize("units", ["hours since launch", "hours since 2020-07-27 at dawn"])
def test_an_epoch_that_is_not_understood_is_refused(units):
    with pytest.raises(bv.InputError, match="is not a date"):
        decode_times(SimpleNamespace(name="time", units=units), np.array([1.0]))
