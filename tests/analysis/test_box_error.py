"""The estimate of the box filters' error, and its bound, against the error as it is measured."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import barnes_viewer as bv
from barnes_viewer.analysis.box_error import predicted_error, why_no_prediction
from barnes_viewer.analysis.box_error.bound import error_bounds
from barnes_viewer.analysis.box_error.estimate import KernelMisfit, first_order_error
from barnes_viewer.analysis.box_error.problem import BoxProblem
from barnes_viewer.analysis.heights import Heights
from barnes_viewer.analysis.targets import Nodes, Points
from barnes_viewer.analysis.task import Task
from barnes_viewer.model.stations import altered

PAPER_BOX = bv.Grid(-7 + 1 / 32, 36, 1 / 32, 384, 640)
EXACT = bv.Barnes(1.0, "naive", max_distance=None, quantize_bits=0)


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


def network(seed=0, count=150, crs=None, **columns):
    """Unevenly weighted stations between 0 and 10 along x, and 45 and 55 along y."""
    rng = np.random.default_rng(seed)
    x, y = rng.uniform(0, 10, (2, count))
    values = 1000 + 5 * np.sin(x) * np.cos(y) + rng.normal(size=count)
    return bv.Stations(x, 45 + y, values, weights=rng.uniform(0.05, 4, count), crs=crs, **columns)


def measured_error(task, targets):
    boxes = task.run(targets)
    return boxes.values - Task(task.stations, EXACT, boxes.space.geometry, heights=task.heights).run(targets).values


@pytest.fixture(scope="module")
def exact_in_paper_box(paper):
    return bv.analyse(paper, PAPER_BOX, EXACT, "plane").values


@pytest.mark.filterwarnings("ignore:.*Below n = 10")
@pytest.mark.parametrize(
    ("n", "estimate", "measured", "correlation"),
    [
        (4, 0.0283, 0.0366, "0.93"),
        (6, 0.0189, 0.0213, "0.989"),
        (10, 0.0113, 0.0121, "0.997"),
        (20, 0.0057, 0.0058, "0.999"),
    ],
)
def test_the_figures_in_the_papers_box(paper, exact_in_paper_box, n, estimate, measured, correlation):
    method = bv.Barnes(1.0, "optimized", n=n)
    error = bv.analyse(paper, PAPER_BOX, method, "plane").values - exact_in_paper_box
    problem = BoxProblem.of(Task(paper, method, "plane"), Nodes.of(PAPER_BOX, paper.crs))
    law = first_order_error(problem, KernelMisfit.of_ideal_boxes(n))
    predicted = bv.predict_box_error(paper, PAPER_BOX, method, "plane").values
    assert rms(error) == pytest.approx(measured, abs=1e-4)
    assert round(rms(law), 4) == estimate
    assert rms(predicted) == pytest.approx(estimate, abs=1e-4)  # it allows for the grid's step too
    assert f"{np.corrcoef(error.ravel(), predicted.ravel())[0, 1]:.{len(correlation) - 2}f}" == correlation


@pytest.mark.filterwarnings("error::barnes_viewer.InputWarning")
@pytest.mark.parametrize("algorithm", ["optimized", "convolution"])
@pytest.mark.parametrize("n", [10, 15, 20, 50])
def test_the_field_is_within_a_fifth_from_ten_boxes_on(paper, exact_in_paper_box, algorithm, n):
    method = bv.Barnes(1.0, algorithm, n=n)
    error = bv.analyse(paper, PAPER_BOX, method, "plane").values - exact_in_paper_box
    assert rms(bv.predict_box_error(paper, PAPER_BOX, method, "plane").values - error) < 0.2 * rms(error)


@pytest.mark.parametrize("step", [0.07, 0.4])  # by way of a mesh, and on the nodes themselves
def test_the_lattice_gives_the_formula(step):
    stations = network()
    grid = bv.Grid(-1, 44, step, round(12 / step), round(7 / step))
    sigma = 0.45
    problem = BoxProblem.of(Task(stations, bv.Barnes(sigma, "optimized")), Nodes.of(grid, None))
    dx = (grid.x[None, ::3, None] - stations.x) / sigma
    dy = (grid.y[::3, None, None] - stations.y) / sigma
    w = stations.weights * np.exp(-(dx**2 + dy**2) / 2)
    departures = stations.values - (w @ stations.values / w.sum(-1))[..., None]
    hermite = dx**4 - 6 * dx**2 + 3 + dy**4 - 6 * dy**2 + 3
    expected = -(w * hermite * departures).sum(-1) / (20 * 4 * w.sum(-1))
    actual = first_order_error(problem, KernelMisfit.of_ideal_boxes(4))[::3, ::3]
    defined = w.sum(-1) > np.exp(-(3.5**2) / 2)
    assert rms((actual - expected)[defined]) < 0.01 * rms(expected[defined])


@pytest.mark.filterwarnings("error::barnes_viewer.InputWarning")
@pytest.mark.parametrize("algorithm", ["optimized", "convolution"])
@pytest.mark.parametrize("geometry", ["plane", "lambert", None])
def test_weights_and_maps(algorithm, geometry):
    stations = network(crs="EPSG:4326")
    grid = bv.Grid.spanning(1, 9, 46, 54, 0.04)
    method = bv.Barnes(1.0, algorithm, n=12, quantize_bits=0)
    error = measured_error(Task(stations, method, geometry), Nodes.of(grid, stations.crs))
    predicted = bv.predict_box_error(stations, grid, method, geometry)
    assert rms(predicted.values - error) < 0.2 * rms(error)
    assert predicted.geometry == bv.analyse(stations, grid, method, geometry).geometry


def misfit_and_warnings(stations, grid, method, geometry):
    """Return the estimate's miss as a share of the measured error, and the text of its warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        predicted = bv.predict_box_error(stations, grid, method, geometry).values
    error = measured_error(Task(stations, method, geometry), Nodes.of(grid, stations.crs))
    return rms(predicted - error) / rms(error), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("geometry", ["plane", "lambert"])
def test_on_coarse_grids_it_is_within_a_fifth_or_warns(geometry):
    stations = network(crs="EPSG:4326")
    missed = trusted = 0
    for step, algorithm, n in itertools.product([0.5, 0.2, 0.16, 0.125], ["optimized", "convolution"], [10, 12, 30]):
        grid = bv.Grid.spanning(1, 9, 46, 54, step)
        misfit, warning = misfit_and_warnings(stations, grid, bv.Barnes(1.0, algorithm, n=n), geometry)
        assert misfit < 0.2 or "finer grid" in warning
        assert misfit > 0.16 or not warning
        missed += misfit > 0.2
        trusted += not warning
    assert min(missed, trusted) >= 6


@pytest.mark.parametrize(
    ("method", "step", "cause"),
    [
        (bv.Barnes(1.0, "optimized", n=4), 0.125, "Below n = 10"),
        (bv.Barnes(1.0, "optimized", n=10), 0.5, "under 6 grid steps"),
        (bv.Barnes(1.0, "optimized", n=40), 0.16, "under 11 grid steps"),
        (bv.Barnes(1.0, "optimized", n=10), 0.125, "far from the stations"),
        (bv.Barnes(1.0, "convolution", n=12), 0.2, "miss σ by 39 %"),
        (bv.Barnes(1.0, "optimized", n=10, max_distance=None), 0.125, "farther than 3.5σ"),
    ],
)
def test_where_it_fails_it_says_why(method, step, cause):
    misfit, warning = misfit_and_warnings(network(count=10), bv.Grid.spanning(-8, 18, 37, 63, step), method, "plane")
    assert misfit > 0.2
    assert cause in warning


@pytest.mark.filterwarnings("error::barnes_viewer.InputWarning")
def test_round_off_alone_gives_no_warning():
    flat = altered(network(), values=np.full(150, 1013.2))
    predicted = bv.predict_box_error(flat, bv.Grid(0, 45, 0.1, 50, 50), bv.Barnes(1.0, "optimized"))
    assert np.abs(predicted.values).max() < 1e-9


def test_an_amount_that_the_heights_take_below_zero_has_no_error_there():
    rng = np.random.default_rng(1)
    rain = bv.Description("rain", "mm", quantity="precipitation")
    stations = network(elevation=rng.uniform(0, 1000, 150), description=rain)
    stations = altered(stations, values=np.maximum(stations.values - 998, 0))
    task = Task(stations, bv.Barnes(1.0, "optimized", n=12), heights=Heights(None, -5.0))
    points = Points(*rng.uniform([1, 46], [9, 54], (200, 2)).T.copy(), None, elevation=np.zeros(200))
    assert 0.2 < (task.run(points).values == 0).mean() < 0.8
    error = measured_error(task, points)
    assert rms(predicted_error(task, points) - error) < 0.2 * rms(error)


def test_points_with_a_correction_for_height():
    rng = np.random.default_rng(1)
    stations = network(crs="EPSG:4326", elevation=rng.uniform(0, 2000, 150))
    task = Task(stations, bv.Barnes(1.0, "optimized", n=12, quantize_bits=0), "plane", heights=Heights(None, 6.5))
    points = Points(*rng.uniform([1, 46], [9, 54], (200, 2)).T.copy(), stations.crs, elevation=np.full(200, 500.0))
    error = measured_error(task, points)
    assert rms(predicted_error(task, points) - error) < 0.2 * rms(error)


@pytest.mark.filterwarnings("ignore::barnes_viewer.InputWarning")
@pytest.mark.parametrize("max_distance", [3.5, None])
@pytest.mark.parametrize("geometry", ["plane", "lambert"])
def test_it_is_undefined_where_the_analysis_is(max_distance, geometry):
    stations = network(count=10, crs="EPSG:4326", description=bv.Description("p", "hPa", quantity="sea-level pressure"))
    grid = bv.Grid.spanning(-15, 25, 35, 65, 0.125)
    method = bv.Barnes(1.0, "optimized", n=9, max_distance=max_distance)
    predicted = bv.predict_box_error(stations, grid, method, geometry)
    defined = np.isfinite(bv.analyse(stations, grid, method, geometry).values)
    assert 0.1 < defined.mean() < 0.9
    np.testing.assert_array_equal(np.isfinite(predicted.values), defined)
    assert (predicted.description.unit, predicted.description.quantity) == ("hPa", "")
    assert np.isnan(bv.predict_box_error(stations, bv.Grid(60, 10, 0.1, 5, 5), method, geometry).values).all()


@pytest.mark.parametrize(
    ("method", "remedy"),
    [
        (bv.Cressman(2.0), "use Barnes"),
        (bv.Barnes(1.0), "use 'optimized'"),
        (bv.Barnes(1.0, "optimized", passes=2), "use one pass"),
        (bv.Barnes(0.01, "optimized"), "a larger σ"),
        ("optimized", "pass a method"),
    ],
)
def test_what_it_cannot_predict_is_refused_with_a_remedy(method, remedy):
    with pytest.raises(bv.InputError, match=remedy):
        bv.predict_box_error(network(), bv.Grid(0, 45, 0.1, 9, 9), method)


def test_a_first_guess_and_directions_have_no_prediction():
    method = bv.Barnes(1.0, "optimized")
    guess = bv.FirstGuess([0, 10], [45, 55], np.zeros((2, 2)), crs=None)
    directions = bv.Stations([0, 1], [0, 1], [350, 10], description=bv.Description(quantity="wind direction"))
    assert why_no_prediction(Task(network(), method)) is None
    assert "first guess" in why_no_prediction(Task(network(), method, guess=guess))
    assert "directions" in why_no_prediction(Task(directions, method))


def error_and_bound(task, targets):
    error = np.abs(measured_error(task, targets)).ravel()
    defined = np.flatnonzero(np.isfinite(error))
    problem = BoxProblem.of(task, targets)
    return error[defined], error_bounds(problem, [problem.box], defined)[0]


@given(
    seed=st.integers(0, 10_000),
    count=st.integers(2, 40),
    algorithm=st.sampled_from(["optimized", "convolution"]),
    n=st.integers(1, 20),
    sigma_in_steps=st.floats(1.3, 12),
    geometry=st.sampled_from(["plane", "mercator"]),
    max_distance=st.sampled_from([2.0, 3.5, 5.0]),
)
def test_the_bound_is_never_exceeded(seed, count, algorithm, n, sigma_in_steps, geometry, max_distance):
    stations = network(seed, count, crs="EPSG:4326")
    method = bv.Barnes(1.0, algorithm, n=n, max_distance=max_distance, quantize_bits=0)
    grid = bv.Grid(stations.x[0] - 1.234, stations.y[0] - 0.9, 1 / sigma_in_steps, 20, 16)
    error, bound = error_and_bound(Task(stations, method, geometry), Nodes.of(grid, stations.crs))
    round_off = 1e-8
    assert len(error) > 0
    assert (error <= bound + round_off).all()
    assert bound.max() < 4 * np.ptp(stations.values)


@pytest.mark.parametrize("geometry", ["plane", "mercator"])
def test_the_bound_is_close_and_falls_with_n(geometry):
    stations = network(count=25, crs="EPSG:4326")
    nodes = Nodes.of(bv.Grid.spanning(3, 7, 48, 52, 0.1), stations.crs)
    sizes = []
    for n in (4, 16):
        error, bound = error_and_bound(
            Task(stations, bv.Barnes(1.0, "optimized", n=n, quantize_bits=0), geometry), nodes
        )
        assert rms(bound) < 3 * rms(error)
        sizes.append(rms(bound))
    assert sizes[1] < sizes[0] / 3


def test_the_bound_is_reached_where_all_terms_have_one_sign():
    stations = bv.Stations([0.013, 2.0], [0.02, 0.0], [10.0, 20.0], weights=[1, 3], crs=None)
    task = Task(stations, bv.Barnes(1.0, "optimized", quantize_bits=0))
    error, bound = error_and_bound(task, Nodes.of(bv.Grid(0, 0, 0.1, 21, 1), None))
    assert (error / bound).max() == pytest.approx(1)
