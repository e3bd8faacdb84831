"""The correction for height, in the library."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.analysis.heights import Heights
from barnes_viewer.analysis.targets import Points
from barnes_viewer.analysis.task import Task
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.explanation import explain
from barnes_viewer.verification.height_trial import try_heights
from barnes_viewer.verification.tuning import find_suggestion, rank_methods

KRIGING = bv.Kriging(smoothness=1, length=1, noise=0.3, spacing=0.2, lapse_variation=0.5)
METHODS = [
    bv.Barnes(0.4, passes=2),
    bv.Cressman(1.0),
    bv.InverseDistance(1.5),
    bv.NaturalNeighbour(),
    bv.Nearest(),
    KRIGING,
]
TERRAIN = bv.Terrain([0, 5, 7, 9, 40], [40, 50], [[0, 0, 2000, 0, 3000]] * 2)
ZERO_GUESS = bv.FirstGuess([0, 40], [40, 50], np.zeros((2, 2)))


def mountains(count=80, gradient=0.0, noise=0.0, seed=0, **description):
    """Return temperatures that fall 6.5 K for each km, in country that rises towards the north."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(0, 3, (2, count))
    elevation = 500 * y + random.uniform(0, 1200, count)
    values = 20 + gradient * y - 0.0065 * elevation + random.normal(0, noise, count)
    return bv.Stations(x + 5, y + 44, values, elevation=elevation, description=bv.Description(**description))


def with_entry(column, index, value):
    changed = column.copy()
    changed[index] = value
    return changed


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
def test_every_method_gives_the_value_at_the_height_of_the_ground(method):
    stations = mountains()
    field = bv.analyse(stations, bv.Grid(6, 45.5, 0.5, 4, 1), method, terrain=TERRAIN)
    assert field.values[0] == pytest.approx(20 - 6.5 * np.array([1, 1.5, 2, 1.5]), abs=1e-3)
    at_points = bv.analyse_points(stations, 6.5, 45.5, method, elevation=0)
    assert at_points == pytest.approx(20, abs=1e-3)
    assert bv.cross_validate(stations, method, terrain=TERRAIN).rmse < 1e-3


def test_a_gradient_across_the_map_does_not_bend_the_rate():
    stations = mountains(gradient=-5, noise=0.3)
    assert np.polyfit(stations.elevation, stations.values, 1)[0] < -0.01
    assert bv.fit_lapse_rate(stations) == pytest.approx(6.5, abs=0.3)


@pytest.mark.parametrize("count", [15, 80])
@pytest.mark.parametrize("seed", range(5))
def test_one_bad_report_or_wrong_height_does_not_bend_the_rate(count, seed):
    stations = mountains(count, gradient=-1, noise=0.2, seed=seed)
    summit = stations.elevation.argmax()
    bad_report = altered(stations, values=with_entry(stations.values, summit, 280))
    wrong_height = altered(stations, elevation=with_entry(stations.elevation, 0, 8000))
    assert bv.fit_lapse_rate(bad_report) == pytest.approx(6.5, abs=0.7)
    assert bv.fit_lapse_rate(wrong_height) == pytest.approx(6.5, abs=0.7)


@pytest.mark.parametrize("elevation", [np.zeros(80), np.arange(80) % 9, with_entry(np.zeros(80), 3, 900)])
def test_a_flat_network_has_no_rate_and_says_so(elevation):
    stations = altered(mountains(), elevation=elevation)
    with pytest.warns(bv.InputWarning, match="lapse rate is 0"):
        corrected = bv.analyse_points(stations, 6, 45, bv.Barnes(1.0), elevation=3000)
    assert corrected == pytest.approx(bv.analyse_points(stations, 6, 45, bv.Barnes(1.0)))


def test_a_typed_rate_is_used_as_it_is():
    low, high = bv.analyse_points(mountains(noise=1), [6, 6], 45, KRIGING, elevation=[500, 1500], lapse_rate=-2)
    assert high - low == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("elevation", [None, [np.nan], [9999]])
def test_a_station_or_point_with_no_height_takes_the_terrains(elevation):
    station = bv.Stations([7], [45], [0.0], elevation=elevation)
    options = {"elevation": [1000, np.nan], "terrain": TERRAIN, "lapse_rate": 5}
    assert bv.analyse_points(station, [5, 5], 45, bv.Nearest(), **options).tolist() == [5, 10]
    in_denver = bv.Stations([-104.67], [39.86], [0.0], elevation=elevation)
    assert bv.analyse_points(in_denver, -104, 40, bv.Nearest(), elevation=0, lapse_rate=10) == pytest.approx(
        16.5, abs=0.6
    )


def test_amounts_stay_at_or_above_zero_and_directions_are_left_alone():
    stations = mountains()
    rain = altered(stations, values=stations.elevation / 100, description=bv.Description(quantity="precipitation"))
    assert bv.analyse_points(rain, [6, 6], 45, bv.Barnes(1.0), elevation=[-400, 300]) == pytest.approx([0, 3], abs=1e-3)
    wind = altered(rain, description=bv.Description(quantity="wind direction"))
    with pytest.warns(bv.InputWarning, match="Directions"):
        corrected = bv.analyse_points(wind, 6, 45, bv.Barnes(1.0), elevation=0)
    assert corrected == bv.analyse_points(wind, 6, 45, bv.Barnes(1.0))


@pytest.mark.parametrize("method", [bv.Barnes(0.4), bv.Cressman(1.0), KRIGING], ids=lambda method: method.name)
def test_voids_keep_the_first_guess(method):
    x = [6.5, 6.5, 38]
    values = bv.analyse_points(mountains(), x, 45.5, method, first_guess=ZERO_GUESS, elevation=[1000, 2000, 3000])
    assert values[:2] == pytest.approx([13.5, 7], abs=0.2)
    assert values[2] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("guess", [None, ZERO_GUESS], ids=["alone", "from a guess"])
def test_cross_validation_is_the_analysis_without_each_station(guess):
    stations = mountains(20, gradient=2, noise=0.5)
    stations = altered(stations, weights=with_entry(np.ones(20), 0, 0))
    options = {"first_guess": guess, "lapse_rate": 5}
    method = bv.Barnes(0.3, "naive", max_distance=None)
    errors = bv.cross_validate(stations, method, **options).errors
    for row in range(1, 20):
        others = altered(stations, np.arange(20) != row)
        x, y, elevation = stations.x[row], stations.y[row], stations.elevation[row]
        predicted = bv.analyse_points(others, x, y, method, elevation=elevation, **options)
        assert errors[row] == pytest.approx(predicted - stations.values[row], abs=1e-3)


@pytest.mark.parametrize("guess", [None, ZERO_GUESS], ids=["alone", "from a guess"])
@pytest.mark.parametrize("method", [bv.Barnes(0.4, "naive"), KRIGING], ids=lambda method: method.name)
def test_an_explanation_adds_up_to_the_value(method, guess):
    task = Task(mountains(noise=0.5), method, guess=guess, heights=Heights(TERRAIN))
    analysis = task.run(Points(np.array([8.3]), np.array([45.0]), "EPSG:4326"))
    explanation = explain(task.stations, method, analysis.space, 8.3, 45.0, guess, task.heights)
    assert explanation.total == pytest.approx(analysis.values[0], abs=0.02)


def test_the_fit_the_error_the_suggestion_and_the_ranking_see_the_reduced_values():
    stations = mountains(gradient=2, noise=0.2)
    grid = bv.Grid(6, 45, 0.5, 2, 2)
    corrected = bv.analyse(stations, grid, bv.Kriging(), terrain=TERRAIN)
    assert corrected.error.max() < bv.analyse(stations, grid, bv.Kriging()).error.min() / 2
    assert bv.suggest(stations, terrain=TERRAIN).sigma < bv.suggest(stations).sigma
    heights = Heights(TERRAIN)
    ranking = rank_methods(stations, find_suggestion(stations, heights=heights), None, heights)
    assert max(entry.rmse for entry in ranking) < 1


def test_a_method_gets_the_heights_of_the_stations_that_count():
    stations = altered(mountains(), weights=np.arange(80) % 2)
    assert Task(stations, KRIGING, heights=Heights()).inputs().heights.tolist() == stations.elevation[1::2].tolist()


def test_a_summit_is_no_suspect_but_a_gross_error_on_it_is():
    stations = mountains(noise=0.3)
    elevation = with_entry(stations.elevation / 5, 0, 3500)
    stations = altered(
        stations, elevation=elevation, values=stations.values + 0.0065 * (stations.elevation - elevation)
    )
    assert bv.buddy_check(altered(stations, elevation=None)).scores[0] > 4.5
    check = bv.buddy_check(stations)
    assert check.scores.max() < 4.5
    assert check.expected[0] == pytest.approx(stations.values[0], abs=2)
    assert bv.buddy_check(altered(stations, values=with_entry(stations.values, 0, 25))).scores[0] > 4.5


def test_the_buddy_check_of_a_reduced_pressure_ignores_heights():
    stations = mountains(noise=0.3, quantity="sea-level pressure")
    assert bv.buddy_check(stations).scores.tolist() == bv.buddy_check(altered(stations, elevation=None)).scores.tolist()


@pytest.mark.parametrize(
    ("description", "fall", "helps"),
    [
        ({"quantity": "air temperature"}, 1, True),
        ({"quantity": "air temperature", "level": "850 hPa"}, 1, False),
        ({"quantity": "sea-level pressure", "unit": "hPa"}, 1, False),
        ({"quantity": "altimeter setting", "unit": "hPa"}, 1, False),
        ({"quantity": "pressure", "unit": "hPa"}, 1, False),
        ({"quantity": "pressure", "unit": "hPa"}, 17, True),
        ({}, 1, False),  # they look like reduced pressures
    ],
)
def test_the_trial_never_corrects_a_reduced_pressure_or_a_level(description, fall, helps):
    stations = mountains(noise=0.3, **description)
    stations = altered(stations, values=1013 + fall * (stations.values - 20))
    assert try_heights([stations], Heights()).helps is helps


def test_a_handful_of_stations_seldom_gets_mountains_by_chance():
    random = np.random.default_rng(0)

    def count_of_corrected(lapse_rate, repeats=1):
        count = 0
        for _ in range(100):
            x, y, height = random.uniform([6, 46, 300], [10, 48, 2500], (8, 3)).T
            values = random.normal(15, 1.2, 8) - lapse_rate * height / 1000
            x, y, values, height = np.repeat([x, y, values, height], repeats, axis=1)
            count += try_heights([bv.Stations(x, y, values, crs="EPSG:4326", elevation=height)], Heights()).helps
        return count

    assert count_of_corrected(lapse_rate=0) <= 2
    assert count_of_corrected(lapse_rate=6.5) >= 70
    assert count_of_corrected(lapse_rate=0, repeats=10) <= 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terrain": "dem.tif"}, "read_terrain"),
        ({"lapse_rate": float("nan")}, "lapse rate"),
        ({"elevation": [1, 2, 3]}, "one height for each point"),
        ({"elevation": -9999}, "no ground has"),
        ({"terrain": bv.Terrain([0, 1], [0, 1], np.ones((2, 2)), crs=None)}, "names no coordinate system"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(bv.InputError, match=message):
        bv.analyse_points(mountains(), [6, 7], 45, bv.Nearest(), **options)


def test_plain_coordinates_need_their_own_heights():
    with pytest.raises(bv.InputError, match="have no height"):
        bv.analyse_points(bv.Stations([0], [0], [1.0], crs=None), 1, 1, bv.Nearest(), elevation=5)


def test_a_terrain_that_covers_only_some_stations_causes_a_warning():
    corner = bv.Terrain([5, 6], [44, 45], np.ones((2, 2)))
    with pytest.warns(bv.InputWarning, match="ETOPO5 stands in"):
        bv.analyse_points(mountains(), 6, 45, bv.Nearest(), terrain=corner)


@pytest.mark.filterwarnings("ignore::barnes_viewer.InputWarning")
@pytest.mark.parametrize(
    ("name", "value", "station_list"),
    [
        ("meteoswiss_VQHA80.csv", "tre200s0", "meteoswiss_ogd-smn_meta_stations.csv"),
        ("meteocat_sample_data_value.json", "value", None),
    ],
)
def test_real_mountain_temperatures(reference_data, name, value, station_list):
    folder = reference_data / "stations"
    options = {"stations": str(folder / station_list)} if station_list else {}
    stations = bv.read_stations(folder / name, value, **options)
    assert 6 < bv.fit_lapse_rate(stations) < 7.5
    trial = try_heights([stations], Heights())
    assert trial.error_with < trial.error_without / 2
    assert bv.buddy_check(stations).scores.max() < 4.5

    summit = stations.elevation.argmax()
    too_warm = altered(stations, values=with_entry(stations.values, summit, stations.values[summit] + 25))
    assert bv.buddy_check(too_warm).scores[summit] > 4.5
