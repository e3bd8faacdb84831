"""Cross-validation, the suggestion, the buddy check and the explanation of a point."""

import numpy as np
import pytest
from oracle import rmse, scattered

import barnes_viewer as bv
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.buddy import THRESHOLD
from barnes_viewer.verification.cross_validation import true_space
from barnes_viewer.verification.explanation import explain
from barnes_viewer.verification.tuning import find_suggestion, rank_methods


def exact(sigma, algorithm="naive", **more):
    return bv.Barnes(sigma, algorithm, quantize_bits=0, **more)


METHODS = [
    exact(1.0),
    exact(0.2, max_distance=None),
    exact(2.5, passes=2),
    exact(2.5, passes=4, gamma=0.5),
    exact(2, "radius", radius=5, min_neighbours=3),
    exact(2, "radius", radius=5, min_neighbours=4, passes=2),
    bv.Cressman(5),
    bv.Cressman([7, 4, 3]),
    bv.InverseDistance(5),
    bv.InverseDistance(power=3, neighbours=5),
    bv.NaturalNeighbour(),
    bv.Nearest(),
]
GUESS = bv.FirstGuess([-10, 30], [-10, 30], [[1000, 1010], [1020, 1005]])


@pytest.fixture(params=["plane", "sphere"])
def geometry(request):
    return request.param


@pytest.fixture
def stations():
    """With some repeated positions."""
    base = scattered(5, 50, weighted=True)
    again = [*range(46), 3, 3, 7, 20]
    return altered(base, x=base.x[again], y=base.y[again], crs=4326)


@pytest.mark.parametrize("guess", [None, GUESS], ids=["", "guess"])
@pytest.mark.parametrize("method", METHODS, ids=range(len(METHODS)))
def test_leave_one_out_equals_really_leaving_each_out(stations, method, geometry, guess):
    if isinstance(method, bv.InverseDistance) and method.neighbours:  # else the last of the k may be any of a repeat
        stations = altered(stations, slice(46))
    really = [
        bv.analyse_points(altered(stations, stations.x != x), x, y, method, geometry, first_guess=guess)
        for x, y in zip(stations.x, stations.y, strict=True)
    ]
    found = bv.cross_validate(stations, method, geometry, first_guess=guess)
    assert found.count > 15
    np.testing.assert_allclose(found.errors, really - stations.values, rtol=0, atol=1e-7)


@pytest.mark.parametrize("guess", [None, GUESS], ids=["", "guess"])
@pytest.mark.parametrize("method", METHODS, ids=range(len(METHODS)))
def test_an_explanation_adds_up_to_the_value(stations, method, geometry, guess):
    for x, y in [(9.3, 11.1), (2.2, 17.0), (stations.x[3], stations.y[3]), (29, -9)]:
        value = bv.analyse_points(stations, x, y, method, geometry, first_guess=guess)
        found = explain(stations, method, true_space(stations, geometry), x, y, guess)
        assert found.total == pytest.approx(value, abs=1e-7) if np.isfinite(value) else not len(found.stations)


@pytest.mark.parametrize(
    ("method", "stand_in"),
    [
        (exact(0.4), exact(0.4, max_distance=None)),
        (exact(0.4, passes=3), exact(0.4, max_distance=None)),
        (exact(2, "radius", radius=2), bv.Nearest()),
        (bv.Cressman(2, 1), bv.Nearest()),
        (bv.NaturalNeighbour(), bv.Nearest()),
    ],
)
def test_the_score_covers_the_stations_that_are_not_reached(stations, method, stand_in, geometry):
    found = bv.cross_validate(stations, method, geometry)
    assert 0 < found.count == np.isfinite(found.errors).sum() < len(stations)
    errors = np.where(np.isnan(found.errors), bv.cross_validate(stations, stand_in, geometry).errors, found.errors)
    assert found.rmse == pytest.approx(np.sqrt((errors**2).mean()))
    assert found.bias == pytest.approx(errors.mean())


def test_a_sigma_that_reaches_only_close_pairs_does_not_score_best():
    scores = [bv.cross_validate(wave(0), bv.Barnes(sigma)).rmse for sigma in (0.03, 0.1, 0.4)]
    assert scores == sorted(scores, reverse=True)


def test_a_lone_station_has_no_score():
    for method in (bv.Barnes(1), bv.Cressman(1)):
        assert np.isnan(bv.cross_validate(bv.Stations(0, 0, 5), method).rmse)


@pytest.mark.parametrize("name", ["plain", "Sphere", "", "EPSG:4326", np.arange(2)], ids=repr)
def test_a_misspelt_geometry_is_refused(stations, name):
    for act in (
        lambda: bv.cross_validate(stations, bv.Barnes(1), name),
        lambda: bv.suggest(stations, name),
        lambda: bv.buddy_check(stations, name),
        lambda: bv.analyse_points(stations, [], [], bv.Barnes(1), name),
    ):
        with pytest.raises(bv.InputError, match="There is no geometry"):
            act()


@pytest.mark.parametrize("name", ["lambert", "EPSG:3035"])
def test_a_map_is_judged_as_the_sphere_that_it_stands_for(stations, name):
    method = bv.Barnes(2)
    assert bv.cross_validate(stations, method, name).rmse == bv.cross_validate(stations, method, "sphere").rmse


def test_the_suggestion_for_sic97(reference_data):
    known, unseen = (
        bv.read_stations(reference_data / "stations" / f"sic97_{part}.csv") for part in ("train100", "validation367")
    )
    method = bv.suggest(known)
    analysed = bv.analyse_points(known, unseen.x, unseen.y, method)
    assert (method.passes, np.isfinite(analysed).all()) == (1, True)
    assert method.sigma == pytest.approx(11_500, rel=0.1)
    assert rmse(analysed, unseen.values) <= 62


def wave(noise, count=700):
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 20, (2, count))
    return bv.Stations(x, y, np.sin(x / 2) * np.cos(y / 3) + random.normal(0, noise, count), crs=None)


def test_clean_data_earns_a_second_pass_and_noisy_data_a_wide_single_one():
    clean, noisy = bv.suggest(wave(0)), bv.suggest(wave(0.7))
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
    assert {type(entry.method) for entry in ranking} == {
        bv.Barnes,
        bv.Cressman,
        bv.InverseDistance,
        bv.NaturalNeighbour,
        bv.Nearest,
    }
    assert ranking[-1].method == bv.Nearest()
    for entry in ranking:
        assert entry.rmse == pytest.approx(bv.cross_validate(wave(0.05, 300), entry.method).rmse)


def test_the_check_flags_the_372_kelvin_report(reference_data):
    stations = bv.read_stations(reference_data / "stations" / "ecmwf_perf_synop.bufr", "airTemperatureAt2M")
    scores = bv.buddy_check(stations).scores
    assert scores[stations.values == 372.2].min() > 2 * THRESHOLD
    assert (scores > THRESHOLD).mean() < 0.02


@pytest.mark.parametrize("seed", range(8))
def test_the_check_finds_planted_errors(paper, seed):
    random, position = np.random.default_rng(seed), np.unique(paper.x + 1j * paper.y, return_inverse=True)[1]
    errors = np.zeros(2989)
    errors[random.choice(2989, 30, replace=False)] = random.choice([-8, 8], 30)
    planted, flagged = (
        errors[position] != 0,
        bv.buddy_check(altered(paper, values=paper.values + errors[position])).scores > THRESHOLD,
    )
    assert flagged[planted].mean() >= 0.9
    assert flagged[~planted].mean() < 0.01


def test_the_check_copes_with_constants_and_lines():
    line = bv.Stations(np.arange(30), np.zeros(30), np.full(30, 5.0), crs=None)
    assert not bv.buddy_check(line).scores.any()
    assert np.flatnonzero(
        bv.buddy_check(altered(line, values=np.where(line.x == 9, 50, 5))).scores > THRESHOLD
    ).tolist() == [9]
