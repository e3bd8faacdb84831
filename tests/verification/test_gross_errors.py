import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.verification.gross_errors import gross_errors


def found(quantity, unit, usual, odd_values):
    """Return the gross errors among stations with the usual value, of which the first have the odd ones."""
    x, y = np.random.default_rng(0).uniform(0, 10, (2, 200))
    values = np.full(200, float(usual))
    values[: len(odd_values)] = odd_values
    stations = bv.Stations(x, y, values, crs=None, description=bv.Description(unit=unit, quantity=quantity))
    check = bv.buddy_check(stations)
    assert (check.scores[: len(odd_values)] > 20).all()
    return gross_errors(stations, check).tolist()


@pytest.mark.parametrize(
    ("quantity", "unit", "usual", "odd_values", "gross"),
    [
        ("air temperature", "°C", 5, [150, 278], [1, 0]),
        ("wind speed", "m/s", 0, [90], [0]),
        ("precipitation", "mm", 0, [85], []),
        ("precipitation", "mm", 27, [2], []),
        ("precipitation", "mm", 0, [9999], [0]),
        ("precipitation", "in", 0, [99], [0]),
        ("precipitation", "mm", 0, [-5], [0]),
        ("visibility", "km", 10, [0.1], []),
        ("", "", 0, [12], []),
        ("", "", 3, [120], [0]),
    ],
)
def test_local_weather_is_no_gross_error_unless_it_is_impossible(quantity, unit, usual, odd_values, gross):
    assert found(quantity, unit, usual, odd_values) == gross


def with_platform(value, latitude=55):
    """Return a small network at about 3 °C, whose last station stands far out at sea."""
    random = np.random.default_rng(2)
    x, y = random.uniform((4, 51), (7, 53.3), (34, 2)).T
    return bv.Stations([*x, 4.7], [*y, latitude], [*random.normal(3, 0.35, 34).round(1), value])


@pytest.mark.parametrize(("value", "gross"), [(-15, [34]), (21, [34]), (-3, []), (8, [])])
def test_a_remote_station_far_beyond_all_other_values_is_a_gross_error(value, gross):
    stations = with_platform(value)
    check = bv.buddy_check(stations)
    assert check.scores.max() < 20
    assert gross_errors(stations, check).tolist() == gross


def test_a_wide_range_of_sound_values_excuses_such_a_score():
    stations = with_platform(-15)
    sloping = bv.Stations(stations.x, stations.y, stations.values + 4 * (stations.x - 4.7))
    check = bv.buddy_check(sloping)
    assert check.scores.max() > 10
    assert gross_errors(sloping, check).tolist() == []


def test_an_island_overseas_may_have_other_weather():
    stations = with_platform(35, latitude=40)
    check = bv.buddy_check(stations)
    assert check.scores.max() > 10
    assert gross_errors(stations, check).tolist() == []
