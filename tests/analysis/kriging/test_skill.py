"""What kriging is for: small errors, an honest expected error, no false fronts, and a robust fit."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dense_kriging import uneven, wavy_stations
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.model.stations import altered

SAMPLE = Path(__file__).parents[3] / "sample_data" / "north_america_1995.csv.gz"
COVARIANCES = {
    "exponential": lambda d: np.exp(-d / 3),
    "Matérn 3/2": lambda d: (1 + d / 1.2) * np.exp(-d / 1.2),
    "Gaussians": lambda d: sum(width * np.exp(-0.5 * (d / width) ** 2) for width in (0.3, 1, 3)) / 4.3,
    "one Gaussian": lambda d: np.exp(-0.5 * (d / 1.5) ** 2),
}


def fitted(stations):
    return Task(stations, bv.Kriging()).fitted().method


def fraction_within_twice_the_error(name, noise):
    grid = bv.Grid(0.25, 0.25, 0.5, 20, 20)
    nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(grid.x, grid.y)])
    within = []
    for seed in range(4):
        random = np.random.default_rng(seed)
        points = np.vstack([random.uniform(0, 10, (300, 2)), nodes])
        covariances = COVARIANCES[name](cdist(points, points)) + 1e-9 * np.eye(len(points))
        truth = np.linalg.cholesky(covariances) @ random.normal(size=len(points))
        stations = bv.Stations(*points[:300].T, truth[:300] + random.normal(0, noise, 300), crs=None)
        field = bv.analyse(stations, grid, bv.Kriging())
        within.append(np.abs(field.values.ravel() - truth[300:]) < 2 * field.error.ravel())
    return np.mean(within)


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("name", ["exponential", "Matérn 3/2", "Gaussians"])
def test_twice_the_expected_error_holds_90_to_98_per_cent_of_the_true_errors(name, noise):
    assert 0.90 <= fraction_within_twice_the_error(name, noise) <= 0.98


def test_the_expected_error_errs_on_the_safe_side_for_a_field_smoother_than_any_of_its_covariances():
    assert 0.95 <= fraction_within_twice_the_error("one Gaussian", 0.1) < 1


def test_the_gradient_of_a_smooth_field_is_truer_than_that_of_barnes():
    def pressure(x, y):
        return 1010 + 10 * np.sin(x / 5) * np.cos(y / 4)

    network = bv.read_stations(SAMPLE)
    noise = np.random.default_rng(0).normal(0, 0.2, len(network))
    stations = bv.Stations(network.x, network.y, pressure(network.x, network.y) + noise)
    grid = bv.Grid.spanning(-130, -60, 25, 70, 0.25)
    truth = pressure(*np.meshgrid(grid.x, grid.y))
    by_kriging, by_barnes = (
        np.hypot(*np.gradient(bv.analyse(stations, grid, method).values - truth))
        for method in (bv.Kriging(), bv.suggest(stations))
    )
    defined = np.isfinite(by_kriging + by_barnes)
    assert defined.mean() > 0.8
    assert np.linalg.norm(by_kriging[defined]) <= 0.8 * np.linalg.norm(by_barnes[defined])


def test_sic97(reference_data):
    train = pd.read_csv(reference_data / "stations" / "sic97_train100.csv")
    test = pd.read_csv(reference_data / "stations" / "sic97_validation367.csv")
    stations = bv.Stations(train.x, train.y, train.rainfall, crs=None)
    errors = bv.analyse_points(stations, test.x, test.y, bv.Kriging()) - test.rainfall.to_numpy()
    assert np.sqrt(np.mean(errors**2)) <= 61


@pytest.mark.parametrize("error", [5, 100, 1e6])
def test_one_bad_report_does_not_bend_the_fit(error):
    stations = wavy_stations(0)
    sound = fitted(stations)
    spoilt = fitted(altered(stations, values=stations.values + error * (np.arange(300) == 40)))
    assert spoilt.smoothness == pytest.approx(sound.smoothness, rel=0.1)
    assert spoilt.noise == pytest.approx(sound.noise, rel=0.15)


def test_a_district_that_reports_zeros_does_not_bend_the_fit():
    stations = wavy_stations(0)
    in_district = stations.x + stations.y > np.quantile(stations.x + stations.y, 0.92)
    spoilt = fitted(altered(stations, values=np.where(in_district, 0, stations.values)))
    assert spoilt.smoothness == pytest.approx(fitted(stations).smoothness, rel=0.15)


def test_a_cloudburst_among_light_showers_is_not_left_undefined():
    x, y = uneven(2)
    rain = np.append(np.random.default_rng(0).gamma(1, 1, 299), 80)
    stations = bv.Stations(x, y, rain, crs=None, description=bv.Description(quantity="precipitation"))
    assert bv.analyse(stations, bv.Grid(x[-1], y[-1], 0.05, 3, 3), bv.Kriging()).values.min() > 40


def test_the_fit_depends_neither_on_the_unit_nor_on_the_order():
    stations = wavy_stations(1)
    converted = altered(stations, np.arange(300)[::-1], values=stations.values * 100 - 7)
    assert fitted(converted) == fitted(stations)


@pytest.mark.parametrize("wet_count", [1, 30])
def test_a_wet_gauge_among_dry_ones_stays_visible_and_no_rain_is_negative(wet_count):
    x, y = uneven(2)
    rain = np.zeros(300)
    rain[-wet_count:] = 20
    stations = bv.Stations(x, y, rain, crs=None, description=bv.Description(quantity="precipitation"))
    field = bv.analyse(stations, bv.Grid.spanning(0, 20, 0, 20, 0.1), bv.Kriging())
    assert np.nanmin(field.values) >= 0
    assert np.median(bv.analyse_points(stations, x[-wet_count:], y[-wet_count:], field.method)) > 12


def test_no_rain_is_painted_beyond_a_dry_coast():
    x, y = uneven(2)
    rain = np.where(x > 12, np.random.default_rng(0).gamma(0.5, 20, 300), 0)
    stations = bv.Stations(x, y, rain, crs=None, description=bv.Description(quantity="precipitation"))
    field = bv.analyse(stations, bv.Grid.spanning(-3, 0, 2, 18, 0.25), bv.Kriging())
    assert np.nanmax(field.values) < 0.1


def test_rain_on_the_mainland_puts_no_ring_round_a_dry_island():
    x, y = uneven(2)
    rain = np.where(x > 8, 10 + 5 * np.sin(y / 3), 0)
    description = bv.Description(quantity="precipitation")
    stations = bv.Stations([*x, 40], [*y, 10], [*rain, 0], crs=None, description=description)
    field = bv.analyse(stations, bv.Grid.spanning(38, 42, 8, 12, 0.25), bv.Kriging())
    assert np.nanmax(field.values) < 0.1


def test_the_field_ends_where_it_knows_hardly_more_than_the_mean():
    stations = wavy_stations(3)
    field = bv.analyse(stations, bv.Grid.spanning(-30, 50, -30, 50, 0.5), bv.Kriging())
    assert np.isfinite(field.values[64:97, 64:97]).all()
    assert np.isnan(field.values[:30]).all()
    assert 0.6 < np.nanmax(field.error) / stations.values.std() < 1.1


def test_a_constant_stays_constant():
    x, y = uneven(4)
    field = bv.analyse(bv.Stations(x, y, np.full(300, 7.25), crs=None), bv.Grid(5, 5, 1, 5, 5), bv.Kriging())
    assert (field.values == 7.25).all()
    assert (field.error == 0).all()


def test_too_few_stations_get_a_remedy_that_works():
    stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    with pytest.raises(bv.InputError, match="has 2; use Barnes, or give its smoothness, length and noise"):
        bv.analyse_points(stations, [1], [0], bv.Kriging())
    method = bv.Kriging(smoothness=1, length=2, noise=0.1)
    assert_allclose(bv.analyse_points(stations, [1], [0], method), [15])
    assert_allclose(bv.analyse_points(altered(stations, slice(1)), [0.5], [0], method), [10])


def test_a_lone_station_does_not_claim_to_have_no_error():
    method = bv.Kriging(smoothness=1, length=2, noise=0.1)
    field = bv.analyse(bv.Stations([0], [0], [10.0], crs=None), bv.Grid(0, 0, 1, 2, 2), method)
    assert (field.values == 10).all()
    assert np.isnan(field.error).all()


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
@pytest.mark.parametrize("layout", ["line", "grid", "two tight clusters", "clusters within clusters"])
def test_awkward_networks_give_the_field_at_their_stations(layout, crs):
    random = np.random.default_rng(0)
    x, y = {
        "line": (np.linspace(0, 10, 64), np.linspace(5, 7, 64)),
        "grid": np.indices((8, 8)).reshape(2, -1).astype(float),
        "two tight clusters": np.repeat([0, 10], 32) + random.normal(0, 1e-9, (2, 64)),
        "clusters within clusters": 10 * random.uniform(0, 1, (2, 64)) ** 12,
    }[layout]
    stations = bv.Stations(x, y, np.sin(x / 3) + y / 5, crs=crs)
    field = bv.analyse(stations, bv.Grid.spanning(-1, 11, -1, 11, 0.25), bv.Kriging())
    assert np.nanmax(np.abs(field.values)) < 3 * np.abs(stations.values).max()
    assert_allclose(bv.analyse_points(stations, x, y, field.method), stations.values, atol=0.05)


def test_a_field_can_be_pickled_before_its_error_is_worked_out():
    field = bv.analyse(wavy_stations(5), bv.Grid(5, 5, 1, 4, 4), bv.Kriging())
    assert_allclose(pickle.loads(pickle.dumps(field)).error, field.error)
    assert bv.analyse(wavy_stations(5), field.grid, bv.Barnes(1)).error is None


def test_directions_are_kriged_by_their_components():
    x, y = uneven(6)
    directions = (2 * (x - 10) + np.random.default_rng(0).normal(0, 3, 300)) % 360
    stations = bv.Stations(x, y, directions, crs=None, description=bv.Description(quantity="wind direction"))
    field = bv.analyse(stations, bv.Grid(5, 10, 10, 2, 1), bv.Kriging())
    assert_allclose(field.values, [[350, 10]], atol=3)
    assert ((field.error > 0.1) & (field.error < 5)).all()
