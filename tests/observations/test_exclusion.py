"""The keys that name stations."""

import numpy as np

import barnes_viewer as bv
from barnes_viewer.observations.exclusion import excluded_mask, keys_not_naming, station_key, station_keys

STATIONS = bv.Stations(
    [0, 1, 2, 3, 3, 5, 6], [0, 1, 2, 3, 3, 5, 6], range(7), ids=["A", "SHIP", "SHIP", "B", "B", "", None]
)


class CountedId(str):
    """An id that counts how often it is looked up or compared."""

    looks = 0

    def __hash__(self):
        CountedId.looks += 1
        return super().__hash__()

    def __eq__(self, other):
        CountedId.looks += 1
        return super().__eq__(other)


def test_a_key_is_the_id_unless_that_is_missing_or_also_names_a_station_elsewhere():
    expected = ["A", "1.0,1.0", "2.0,2.0", "B", "B", "5.0,5.0", "6.0,6.0"]
    assert station_keys(STATIONS, np.arange(7)) == expected
    assert [station_key(STATIONS, index) for index in range(7)] == expected
    assert station_keys(STATIONS, []) == []
    assert station_keys(bv.Stations([1.5], [2], [3]), [0]) == ["1.5,2.0"]


def test_keys_name_stations_by_id_or_by_position():
    keys = ("SHIP", "3,3", "gone", "-0.0,0", "1,2,3", "nan,nan", "5,6")
    assert np.flatnonzero(excluded_mask(STATIONS, keys)).tolist() == [0, 1, 2, 3, 4]
    assert keys_not_naming(STATIONS, keys, [0, 2, 4]) == ("gone", "1,2,3", "nan,nan", "5,6")
    assert keys_not_naming(STATIONS, keys, [5, 6]) == keys


def test_many_keys_take_one_pass_over_the_ids():
    count = 500
    ids = [CountedId(f"S{number}") for number in range(count)]
    stations = bv.Stations(range(count), range(count), range(count), crs=None, ids=ids)
    CountedId.looks = 0
    keys = station_keys(stations, range(100))
    left = keys_not_naming(stations, keys, range(50))
    assert count <= CountedId.looks < 5 * count
    assert list(left) == ids[50:100]
