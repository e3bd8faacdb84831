"""Choosing parameters by cross-validation, and ranking the methods."""

import numpy as np
import pytest
from oracle import rmse, wave

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.tuning import find_suggestion, rank_methods


def test_the_suggestion_for_sic97(reference_data):
    known, unseen = (
        bv.read_stations(reference_data / "stations" / f"sic97_{part}.csv") for part in ("train100", "validation367")
    )
    method = bv.suggest(known)
    analysed = bv.analyse_points(known, unseen.x, unseen.y, method)
    assert (method.passes, np.isfinite(analysed).all()) == (1, True)
    assert method.sigma == pytest.approx(11_500, rel=0.1)
    assert rmse(analysed, unseen.values) <= 62


def test_clean_data_earns_a_second_pass_and_noisy_data_a_wide_single_one():
    clean = bv.suggest(wave(0))
    noisy = bv.suggest(wave(0.7))
    assert (clean.passes, noisy.passes) == (2, 1)
    assert noisy.sigma > 1.5 * find_suggestion(wave(0), gammas=()).method.sigma
    with pytest.raises(bv.InputError, match="needs 4 stations"):
        bv.suggest(wave(0, 3))


def test_repeats_and_a_gross_error_do_not_sway_the_suggestion():
    stations = wave(0.2)
    sigma = bv.suggest(stations).sigma
    assert bv.suggest(altered(stations, np.tile(np.arange(700), 2))).sigma == pytest.approx(sigma, rel=0.1)
    assert bv.suggest(altered(stations, values=np.append(500, stations.values[1:]))).sigma == pytest.approx(
        sigma, rel=0.1
    )


def test_the_ranking_has_every_method():
    ranking = rank_methods(wave(0.05, 300), find_suggestion(wave(0.05, 300)), None)
    assert {type(entry.method) for entry in ranking} == {*METHODS}
    assert ranking[-1].method == bv.Nearest()
    for entry in ranking:
        assert entry.rmse == pytest.approx(bv.cross_validate(wave(0.05, 300), entry.method).rmse)
