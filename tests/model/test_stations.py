"""The columns of `Stations`."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.stations import altered

COLUMNS = {
    "x": [7.0, 8.0, 9.0],
    "y": [45.0, 46.0, 47.0],
    "values": [1.0, 2.0, 3.0],
    "weights": [1.0, 0.5, 2.0],
    "ids": ["a", "b", "c"],
    "filled": [True, False, False],
    "elevation": [-4.0, 556.0, np.nan],
}


def test_stations_keep_their_own_copy():
    values = np.array([1.0, 2.0])
    stations = bv.Stations([1, 2], [-90.00000000000001, 2], values)
    values[0] = 9
    assert (stations.values[0], stations.y[0]) == (1, -90)


@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_is_read_only_and_follows_a_selection(name):
    column = getattr(altered(bv.Stations(**COLUMNS), np.array([2, 0])), name)
    np.testing.assert_array_equal(column, [COLUMNS[name][2], COLUMNS[name][0]])
    assert not column.flags.writeable


@pytest.mark.parametrize("name", COLUMNS)
def test_a_column_of_another_length_is_refused(name):
    with pytest.raises(bv.InputError, match=f"lengths differ.*{name} 2"):
        bv.Stations(**COLUMNS | {name: COLUMNS[name][:2]})


def test_the_elevation_is_optional_and_may_have_gaps():
    assert bv.Stations([7], [46], [1]).elevation is None
    masked = np.ma.array([556, -999], mask=[False, True])
    np.testing.assert_array_equal(bv.Stations([7, 8], [46, 47], [1, 2], elevation=masked).elevation, [556, np.nan])


@pytest.mark.parametrize(
    ("elevation", "cause"),
    [([1, np.inf], "infinite.*index 1"), (["high", "low"], "cannot be read as numbers"), ([[1, 2]], "shape")],
)
def test_a_bad_elevation_is_refused(elevation, cause):
    with pytest.raises(bv.InputError, match=f"elevation.*{cause}"):
        bv.Stations([7, 8], [46, 47], [1, 2], elevation=elevation)
