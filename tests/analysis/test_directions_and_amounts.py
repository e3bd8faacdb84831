"""A direction is never averaged through south, and an amount never goes below 0."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.chart.captions import title
from barnes_viewer.model.directions import shortest_turn

WIND = bv.Description(unit="°", quantity="wind direction")
RAIN = bv.Description(unit="mm", quantity="precipitation")
METHODS = [bv.Barnes(1.0), bv.Barnes(1.0, passes=2), bv.Cressman(3.0), bv.InverseDistance(neighbours=8), bv.Nearest()]
X, Y = np.random.default_rng(0).uniform(0, 10, (2, 200))
GRID = bv.Grid(x0=2, y0=2, step=0.5, width=13, height=13)
TIMES = "lon,lat,time,drct\n8,47,2031-03-04T00:00,350\n8,47,2031-03-04T02:00,20\n9,47,2031-03-04T01:00,5"


def northerly():
    return bv.Stations(X, Y, (4 * (X - 5)) % 360, crs=None, description=WIND)


@pytest.mark.parametrize("options", [{"fill": 180}, {"sigma_time": 60}])
def test_a_direction_passes_through_north_in_time(write, options):
    assert bv.read_stations(write(TIMES), time="2031-03-04T01:00", **options).values == pytest.approx([5, 5])


def test_the_change_of_a_direction_is_the_shortest_turn(write):
    stations = bv.read_stations(write(TIMES), time="2031-03-04T02:00", change=120)
    assert stations.values == pytest.approx([30])
    assert stations.description.quantity == "difference"


def test_a_direction_passes_through_north_between_levels(write):
    path = write("lon,lat,pressure,temp,drct\n8,47,900,10,350\n8,47,400,-20,20")
    assert bv.read_stations(path, value="drct", level=600).values == pytest.approx([5])
    assert abs(shortest_turn(bv.read_stations(path, value="drct", theta=310).values - 5)) < 15


@pytest.mark.parametrize("method", METHODS)
def test_a_direction_passes_through_north_on_the_map(method):
    values = bv.analyse(northerly(), GRID, method).values
    assert values.min() >= 0
    assert values.max() < 360
    assert np.abs(shortest_turn(values - 4 * (GRID.x - 5))).max() < 5
    assert bv.cross_validate(northerly(), method).rmse < 3


def test_a_first_guess_of_directions_passes_through_north():
    guess = bv.FirstGuess([0, 10], [0, 10], [[345, 25], [345, 25]], crs=None)
    field = bv.analyse(northerly(), GRID, bv.Barnes(1.0), first_guess=guess)
    assert np.abs(shortest_turn(field.values - 4 * (GRID.x - 5))).max() < 1
    assert field.increment == pytest.approx(-5, abs=1)


def test_the_buddy_check_and_the_suggestion_do_not_depend_on_where_north_is():
    noisy = 4 * (X - 5) + np.random.default_rng(1).normal(0, 2, len(X))
    noisy[7] += 120
    north = bv.Stations(X, Y, noisy % 360, crs=None, description=WIND)
    east = bv.Stations(X, Y, noisy + 90, crs=None, description=WIND)
    assert np.flatnonzero(bv.buddy_check(north).scores > 4.5).tolist() == [7]
    assert bv.suggest(north) == bv.suggest(east)


@pytest.mark.parametrize("method", [bv.Barnes(1.0, passes=2), bv.Barnes(1.0, passes=3, algorithm="naive")])
def test_rain_never_goes_below_zero_but_its_change_may(method):
    values = np.where(X < 5, 30.0, 0.0)
    change = bv.Stations(X, Y, values, crs=None, description=bv.Description(quantity="difference"))
    rain = bv.Stations(X, Y, values, crs=None, description=RAIN)
    assert bv.analyse(change, GRID, method).values.min() < -0.1
    assert bv.analyse(rain, GRID, method).values.min() == 0
    assert np.nanmin(values + bv.cross_validate(rain, method).errors) == 0
    guess = bv.FirstGuess([0, 10], [0, 10], np.full((2, 2), 3.0), crs=None)
    field = bv.analyse(rain, GRID, method, first_guess=guess)
    assert field.values.min() == 0
    assert field.values == pytest.approx(3 + field.increment, abs=1e-4)


@pytest.mark.parametrize(("name", "expected"), [("tmpf", "Air temperature"), ("soil_heat", "Soil heat"), ("q2", "q2")])
def test_only_a_cryptic_name_gives_way_to_the_plain_title(write, name, expected):
    assert title(bv.read_stations(write(f"lon,lat,{name}\n8,47,5"))) == expected


def test_repeated_directions_are_averaged_through_north(write):
    path = write("lon,lat,drct\n8,47,350\n8,47,20")
    assert bv.read_stations(path, repeated="mean").values == pytest.approx([5])
