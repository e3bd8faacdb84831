"""Weights that are all below 1 act as if the largest were 1."""

import numpy as np
import pytest
from oracle import assert_same_field, scattered

import barnes_viewer as bv
from barnes_viewer.analysis.methods.barnes import ALGORITHMS
from barnes_viewer.analysis.space import exact_space
from barnes_viewer.analysis.targets import Nodes
from barnes_viewer.analysis.task import Task
from barnes_viewer.lab.stages import WEIGHT_SUM, stage_values
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.explanation import explain
from barnes_viewer.verification.tuning import find_suggestion

GRID = bv.Grid(-8, -8, 0.5, 70, 70)
GUESS = bv.FirstGuess([-10, 30], [-10, 30], [[1000, 1010], [1020, 1005]], crs=None)
WEIGHTS = np.linspace(0.25, 1, 60)
USUAL = altered(scattered(1), weights=WEIGHTS)
FAINT = altered(USUAL, weights=WEIGHTS * 1e-4)
with_and_without_a_guess = pytest.mark.parametrize("guess", [None, GUESS], ids=["", "guess"])


@with_and_without_a_guess
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_on_a_grid_and_at_points(algorithm, guess):
    method = bv.Barnes(1.5, algorithm, passes=2)
    fields = [bv.analyse(each, GRID, method, first_guess=guess).values for each in (FAINT, USUAL)]
    assert_same_field(*fields, 2e-4)
    points = [bv.analyse_points(each, GRID.x, GRID.y, method, first_guess=guess) for each in (FAINT, USUAL)]
    assert_same_field(*points, 2e-4)


def test_on_axes():
    fields = [
        bv.analyse_axes(each.x, each.values, start=-9, step=1, size=40, sigma=1, weights=each.weights)
        for each in (FAINT, USUAL)
    ]
    assert_same_field(*fields, 2e-4)


@with_and_without_a_guess
@pytest.mark.parametrize("passes", [1, 2, 3])
def test_left_out_and_explained(passes, guess):
    method = bv.Barnes(1.5, passes=passes)
    errors = [bv.cross_validate(each, method, first_guess=guess).errors for each in (FAINT, USUAL)]
    assert_same_field(*errors, 1e-8)
    faint, usual = (explain(each, method, exact_space(each, None), 9, 11, guess) for each in (FAINT, USUAL))
    assert faint.total == pytest.approx(usual.total, abs=1e-8)


def test_the_suggestion_and_the_stages():
    faint, usual = ([each.mean_square for each in find_suggestion(stations).candidates] for stations in (FAINT, USUAL))
    assert faint == pytest.approx(usual)
    sums = [stage_values(Task(each, bv.Barnes(1.5)), Nodes.of(GRID, None), WEIGHT_SUM) for each in (FAINT, USUAL)]
    assert_same_field(*sums, 1e-5)


def test_a_faint_station_beside_a_sure_one_stays_faint():
    stations = bv.Stations([0, 20], [0, 0], [5, 7], weights=[1, 1e-4], crs=None)
    np.testing.assert_array_equal(bv.analyse_points(stations, [0, 20], 0, bv.Barnes(1)), [5, np.nan])
