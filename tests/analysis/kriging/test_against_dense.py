"""Kriging against a solve with the whole matrix."""

import dataclasses

import numpy as np
import pytest
from dense_kriging import krige, wavy_stations
from numpy.testing import assert_allclose

import barnes_viewer as bv
from barnes_viewer.analysis.methods.kriging import plan, solve
from barnes_viewer.analysis.targets import Nodes, Points
from barnes_viewer.analysis.task import Task
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.explanation import explain

ROUGH = bv.Kriging(smoothness=0.4, length=8, noise=0.1, spacing=0.4)
SMOOTH = bv.Kriging(smoothness=2, length=6, noise=0.3, spacing=0.4)
NOISY = bv.Kriging(smoothness=0.8, length=1, noise=4, spacing=0.4)
GRID = bv.Grid(-3, -2, 0.2, 131, 121)


def around(longitude, latitude, radius, count=300):
    """Return stations within some degrees of a place, with values that are smooth on the sphere."""
    from pyproj import Geod

    random = np.random.default_rng(0)
    metres = radius * 111_195 * random.uniform(0, 1, count)
    x, y, _ = Geod(a=6_371_000).fwd([longitude] * count, [latitude] * count, random.uniform(0, 360, count), metres)
    x, y = np.array(x), np.array(y)
    waves = 180 / radius
    values = np.sin(waves * np.cos(np.radians(y)) * np.sin(np.radians(x))) + np.cos(np.radians(y) * waves)
    return bv.Stations(x, y, 5500 + 100 * values + random.normal(0, 3, count))


CASES = {
    "plane": (wavy_stations(0), GRID),
    "north pole": (around(0, 88, 15), bv.Grid.spanning(-180, 180, 70, 90, 1)),
    "south pole on a map": (around(0, -90, 15), bv.Grid(-2e6, -2e6, 4e4, 101, 101, "EPSG:3031")),
    "date line": (around(179, 40, 12), bv.Grid.spanning(160, 200, 25, 55, 0.25)),
    "globe": (around(0, 0, 179), bv.Grid.spanning(-180, 180, -90, 90, 2)),
}


def sampled_nodes(field, stations):
    """Return an index of some defined nodes, and their positions in the stations' coordinates."""
    x, y = np.meshgrid(field.grid.x, field.grid.y)
    if field.grid.crs != stations.crs:
        from pyproj import Transformer

        x, y = Transformer.from_crs(field.grid.crs, stations.crs, always_xy=True).transform(x, y)
    chosen = np.flatnonzero(np.isfinite(field.values))[::17]
    assert len(chosen) > 200
    return chosen, x.flat[chosen], y.flat[chosen]


@pytest.mark.parametrize("method", [bv.Kriging(), ROUGH, SMOOTH, NOISY], ids=["fitted", "rough", "smooth", "noisy"])
@pytest.mark.parametrize("case", CASES)
def test_values_match(case, method):
    stations, grid = CASES[case]
    if case == "globe" and method.spacing:
        method = dataclasses.replace(method, spacing=10 * method.spacing, length=10 * method.length)
    field = bv.analyse(stations, grid, method)
    chosen, x, y = sampled_nodes(field, stations)
    expected, _ = krige(stations, x, y, field.method)
    assert_allclose(field.values.flat[chosen], expected, rtol=0, atol=1e-3 * np.ptp(stations.values))


@pytest.mark.parametrize("case", ["plane", "north pole", "date line"])
def test_the_expected_error_matches(case):
    stations, grid = CASES[case]
    field = bv.analyse(stations, grid, bv.Kriging())
    chosen, x, y = sampled_nodes(field, stations)
    _, variances = krige(stations, x, y, field.method)
    solution = field.method.solution(Task(stations, field.method).inputs())
    expected = np.sqrt(variances * solution.error_factor) * solution.data.scale
    assert_allclose(field.error.flat[chosen], expected, rtol=0.1)
    assert (np.isnan(field.error) == np.isnan(field.values)).all()


@pytest.mark.parametrize("case", ["plane", "north pole", "date line"])
@pytest.mark.parametrize("direct_count", [0, 2, 99])
@pytest.mark.parametrize("per_pair", [1e-9, 1e9], ids=["widest directly", "widest spread"])
def test_every_division_of_the_work_gives_the_same_values(monkeypatch, case, direct_count, per_pair):
    """Small networks would never get lattices otherwise."""
    stations, grid = CASES[case]
    monkeypatch.setattr(plan.Planner, "_quickest_direct_count", lambda self: min(direct_count, len(self._gaussians)))
    monkeypatch.setattr(plan, "_PER_PAIR", per_pair)
    field = bv.analyse(stations, grid, dataclasses.replace(ROUGH, smoothness=1, spacing=1))
    chosen, x, y = sampled_nodes(field, stations)
    expected, _ = krige(stations, x, y, field.method)
    tolerance = 1e-3 * np.ptp(stations.values)
    assert_allclose(field.values.flat[chosen], expected, rtol=0, atol=tolerance)
    assert_allclose(bv.analyse_points(stations, x, y, field.method), expected, rtol=0, atol=tolerance)


def test_weights_and_smoothing_match():
    stations = wavy_stations(1, weights=np.random.default_rng(1).uniform(0.1, 5, 300))
    field = bv.analyse(stations, GRID, dataclasses.replace(ROUGH, noise=1, smoothing=1.1))
    chosen, x, y = sampled_nodes(field, stations)
    assert_allclose(field.values.flat[chosen], krige(stations, x, y, field.method)[0], rtol=0, atol=0.01)


def test_a_repeated_position_acts_as_its_mean_with_twice_the_weight():
    once = wavy_stations(2)
    rows = np.append(np.arange(300), 5)
    values = once.values[rows]
    values[[5, -1]] += 3, -3
    twice = bv.Stations(once.x[rows], once.y[rows], values, crs=None)
    field = bv.analyse(twice, GRID, NOISY)
    chosen, x, y = sampled_nodes(field, once)
    heavier = altered(once, weights=np.where(np.arange(300) == 5, 2.0, 1.0))
    assert_allclose(field.values.flat[chosen], krige(heavier, x, y, NOISY)[0], rtol=0, atol=0.01)


def test_with_a_first_guess_the_departures_are_analysed_and_voids_keep_the_guess():
    stations = wavy_stations(3)
    axis = np.array([-200.0, 200.0])
    guess = bv.FirstGuess(axis, axis, 990 + 0.1 * np.array([axis, axis]), crs=None)
    x = np.append(np.linspace(0, 20, 50), 150)
    departures = altered(stations, values=stations.values - (990 + 0.1 * stations.x))
    expected = 990 + 0.1 * x + krige(departures, x, x, ROUGH, mean=0.0)[0]
    values = bv.analyse_points(stations, x, x, ROUGH, first_guess=guess)
    assert_allclose(values, expected, rtol=0, atol=0.01)
    assert values[-1] == pytest.approx(1005, abs=1e-3)


@pytest.mark.parametrize("smoothing", [None, 1.0])
@pytest.mark.parametrize("count", [12, 150])
def test_leaving_out_matches_solving_again(count, smoothing):
    stations = wavy_stations(4, count)
    method = dataclasses.replace(ROUGH, smoothing=smoothing)
    errors = bv.cross_validate(stations, method).errors
    tried = np.arange(0, count, count // 12)
    again = [krige(altered(stations, np.arange(count) != i), stations.x[i], stations.y[i], method)[0] for i in tried]
    expected = again - stations.values[tried]
    assert_allclose(errors[tried], expected, atol=0.1 * np.sqrt(np.mean(expected**2)))


@pytest.mark.parametrize("method", [ROUGH, SMOOTH, dataclasses.replace(ROUGH, smoothing=2)])
def test_the_shares_add_up_to_one_and_to_the_value(method):
    stations = wavy_stations(5)
    point = Points(np.array([12.0]), np.array([9.0]))
    explanation = explain(stations, method, Task(stations, method).space(point), 12.0, 9.0)
    assert explanation.shares.sum() == pytest.approx(1, abs=1e-6)
    assert explanation.total == pytest.approx(krige(stations, 12.0, 9.0, method)[0], abs=0.005)


def test_a_pan_and_a_smoothing_reuse_the_solve_and_agree_where_they_overlap(monkeypatch):
    task = Task(wavy_stations(6), bv.Kriging()).fitted()
    whole = task.run(Nodes.of(GRID, None)).values
    monkeypatch.setattr(solve.Equations, "solve", lambda *_, **__: pytest.fail("It solved again."))
    part = task.run(Nodes.of(bv.Grid(-3 + 0.2 * 40, -2, 0.2, 30, 50), None)).values
    assert_allclose(part, whole[:50, 40:70], rtol=0, atol=0.005)
    smoothed = dataclasses.replace(task, method=dataclasses.replace(task.method, smoothing=4))
    assert np.nanstd(smoothed.run(Nodes.of(GRID, None)).values) < np.nanstd(whole)
