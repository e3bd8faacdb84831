"""Cross-validation, and the explanation of a value, against really running the analysis."""

import numpy as np
import pytest
from oracle import scattered, wave

import barnes_viewer as bv
from barnes_viewer.analysis.space import exact_space
from barnes_viewer.model.stations import altered
from barnes_viewer.verification.explanation import explain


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
    validation = bv.cross_validate(stations, method, geometry, first_guess=guess)
    assert validation.count > 15
    np.testing.assert_allclose(validation.errors, really - stations.values, rtol=0, atol=1e-7)


@pytest.mark.parametrize("guess", [None, GUESS], ids=["", "guess"])
@pytest.mark.parametrize("method", METHODS, ids=range(len(METHODS)))
def test_an_explanation_adds_up_to_the_value(stations, method, geometry, guess):
    for x, y in [(9.3, 11.1), (2.2, 17.0), (stations.x[3], stations.y[3]), (29, -9)]:
        value = bv.analyse_points(stations, x, y, method, geometry, first_guess=guess)
        explanation = explain(stations, method, exact_space(stations, geometry), x, y, guess)
        if np.isfinite(value):
            assert explanation.total == pytest.approx(value, abs=1e-7)
        else:
            assert not len(explanation.stations)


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
    validation = bv.cross_validate(stations, method, geometry)
    assert 0 < validation.count == np.isfinite(validation.errors).sum() < len(stations)
    errors = np.where(
        np.isnan(validation.errors), bv.cross_validate(stations, stand_in, geometry).errors, validation.errors
    )
    assert validation.rmse == pytest.approx(np.sqrt((errors**2).mean()))
    assert validation.bias == pytest.approx(errors.mean())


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
