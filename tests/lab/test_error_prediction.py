"""The predicted RMSE for every n against the measured one, and the choice of n."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.lab.convergence import Row, Trial, convergence
from barnes_viewer.lab.error_prediction import ErrorStudy, Prediction, choose_n

X, Y = np.random.default_rng(0).uniform([0, 45], [10, 55], (100, 2)).T
STATIONS = bv.Stations(X, Y, np.sin(X) * np.cos(Y))
GRID = bv.Grid.spanning(3, 7, 48, 52, 0.05)
ONE_OVER_N = Prediction(
    1.0, 0.0, {"optimized": {n: 1 / n for n in range(1, 101)}, "convolution": {}}, bv.Barnes(1.0), sigma_in_steps=32
)


def measured_rows(factor):
    return [Row(n, None, Trial(None, 1.0, factor / n)) for n in range(1, 51)]


@pytest.mark.parametrize("geometry", ["plane", "mercator"])
def test_the_prediction_follows_the_measured_rmse_and_the_bound_lies_above_it(geometry):
    task = Task(STATIONS, bv.Barnes(1.0, "optimized"), geometry)
    study = ErrorStudy(task, GRID)
    prediction = study.prediction()
    bound = dict(zip(*study.bound(), strict=True))
    assert (prediction.distortion > 0) == (geometry == "mercator")
    for row in convergence(task, GRID, [10, 20, 50]):
        assert prediction.rmse["optimized"][row.n] == pytest.approx(row.optimized.rmse, rel=0.2)
        assert prediction.rmse["convolution"][row.n] == pytest.approx(row.convolution.rmse, rel=0.2)
        assert row.optimized.rmse < bound[row.n] < 10 * row.optimized.rmse


def test_a_small_sample_keeps_the_bound_above_an_error_that_is_mostly_distortion(monkeypatch):
    monkeypatch.setattr("barnes_viewer.lab.error_prediction._SAMPLED_PAIRS", 1)  # as with very many stations
    x, y = np.meshgrid(np.arange(-6.0, 18, 2), np.arange(30.0, 78, 2))
    task = Task(
        bv.Stations(x.ravel(), y.ravel(), np.tanh((y.ravel() - 68) / 3)), bv.Barnes(2.0, "optimized"), "mercator"
    )
    grid = bv.Grid.spanning(4, 6, 40, 67, 0.25)
    [row] = convergence(task, grid, [50])
    assert row.optimized.rmse < ErrorStudy(task, grid).bound().rms[-1] < 1.5 * row.optimized.rmse


@pytest.mark.parametrize("wet_station", [0, 1, 2])
def test_a_small_sample_finds_the_error_around_a_lone_shower(wet_station, monkeypatch):
    monkeypatch.setattr("barnes_viewer.lab.error_prediction._SAMPLED_PAIRS", 1)
    task = Task(bv.Stations(X, Y, 1.0 * (np.arange(100) == wet_station)), bv.Barnes(0.3, "optimized"), "plane")
    grid = bv.Grid.spanning(0, 10, 45, 55, 0.05)
    bound = dict(zip(*ErrorStudy(task, grid).bound(), strict=True))
    for row in convergence(task, grid, [4, 20]):
        assert row.optimized.rmse < bound[row.n] < 5 * row.optimized.rmse


def test_a_box_that_no_station_reaches_is_refused():
    with pytest.raises(bv.InputError, match="drag it"):
        ErrorStudy(Task(STATIONS, bv.Barnes(1.0), "plane"), bv.Grid(50, 0, 0.1, 9, 9))


@pytest.mark.parametrize(
    ("tolerance", "rows", "n", "ending"),
    [
        (0.051, [], 20, "predicted RMSE is 0.05 K."),
        (0.051, measured_rows(1.01), 20, "measured one 0.0505 K."),
        (0.051, measured_rows(1.1), 20, "0.055 K. As measured, it takes n = 22."),
        (0.051, measured_rows(3), 20, "leaves out round-off. As measured, no n up to 50 does."),
        (0.26, measured_rows(1.5), 4, "often too small. As measured, it takes n = 6."),
        (0.009, [], None, "is 0.01 K, at n = 100. Use the algorithm 'lattice'."),
    ],
)
def test_the_choice_of_n_says_how_far_to_trust_it(tolerance, rows, n, ending):
    choice = choose_n(ONE_OVER_N, rows, "optimized", tolerance, "K")
    assert choice.n == n
    assert choice.text.endswith(ending)


def test_an_n_beyond_the_measured_ones_comes_with_its_doubts():
    choice = choose_n(ONE_OVER_N._replace(sigma_in_steps=2), measured_rows(1), "optimized", 0.0126, "K")
    assert choice.n == 80
    assert "under 15 grid steps" in choice.text


def test_no_n_makes_up_for_the_map_or_for_the_grid():
    assert "distortion alone" in choose_n(ONE_OVER_N._replace(distortion=0.01), [], "optimized", 0.005, "").text
    assert "too coarse" in choose_n(ONE_OVER_N, [], "convolution", 0.5, "").text
