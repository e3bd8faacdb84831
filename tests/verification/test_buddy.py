"""The buddy check finds wrong values and leaves sound ones alone."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.buddy import SUSPECT_SCORE


def test_the_check_flags_the_372_kelvin_report(reference_data):
    stations = bv.read_stations(reference_data / "stations" / "ecmwf_perf_synop.bufr", "airTemperatureAt2M")
    scores = bv.buddy_check(stations).scores
    assert scores[stations.values == 372.2].min() > 2 * SUSPECT_SCORE
    assert (scores > SUSPECT_SCORE).mean() < 0.02


@pytest.mark.parametrize("seed", range(8))
def test_the_check_finds_planted_errors(paper, seed):
    random = np.random.default_rng(seed)
    _, position = np.unique(paper.x + 1j * paper.y, return_inverse=True)
    errors = np.zeros(2989)
    errors[random.choice(2989, 30, replace=False)] = random.choice([-8, 8], 30)
    planted = errors[position] != 0
    flagged = bv.buddy_check(altered(paper, values=paper.values + errors[position])).scores > SUSPECT_SCORE
    assert flagged[planted].mean() >= 0.9
    assert flagged[~planted].mean() < 0.01


def test_the_check_copes_with_constants_and_lines():
    line = bv.Stations(np.arange(30), np.zeros(30), np.full(30, 5.0), crs=None)
    assert not bv.buddy_check(line).scores.any()
    assert np.flatnonzero(
        bv.buddy_check(altered(line, values=np.where(line.x == 9, 50, 5))).scores > SUSPECT_SCORE
    ).tolist() == [9]
