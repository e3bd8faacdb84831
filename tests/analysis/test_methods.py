"""Each method, the correction passes and the first guess, against the oracle and against MetPy."""

import numpy as np
import oracle
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from metpy import interpolate as metpy
from oracle import THRESHOLD, assert_same_field, scattered
from scipy.spatial import SphericalVoronoi

import barnes_viewer as bv
from barnes_viewer.analysis.methods.barnes import ALGORITHMS
from barnes_viewer.analysis.spacing import koch_sigma
from barnes_viewer.kernels.point_sums import cartesian
from barnes_viewer.model.stations import altered

GRID = bv.Grid(0.1, -0.3, 0.3, 67, 53)
NODES = np.meshgrid(GRID.x, GRID.y)
seeds = st.integers(0, 10**6)


def test_metpys_two_example_values():
    x, y = np.array(
        [(8, 24), (67, 87), (79, 48), (10, 94), (52, 98), (53, 66), (98, 14), (34, 24), (15, 60), (58, 16)]
    ).T
    stations = bv.Stations(x, y, x**2 / 1000, crs=None)
    assert bv.analyse_points(stations, 30, 30, bv.Cressman(40)) == pytest.approx(1.05499444404, abs=1e-9)
    barnes = bv.Barnes(koch_sigma(stations), "radius", quantize_bits=0, radius=40, min_neighbours=3)
    assert bv.analyse_points(stations, 60, 60, barnes) == pytest.approx(4.11206648319, abs=1e-9)


def test_equal_to_metpy_on_the_papers_data(paper):
    grid = bv.Grid(-25.987, 34.513, 1.07, 70, 35)
    nodes = np.column_stack([axis.ravel() for axis in np.meshgrid(grid.x, grid.y)])
    points = np.column_stack([paper.x, paper.y])
    tolerance = 1e-6 * np.ptp(paper.values)

    def ours(method, stations=paper):
        return bv.analyse(stations, grid, method, "plane").values.ravel()

    np.testing.assert_allclose(
        ours(bv.Cressman(2)), metpy.inverse_distance_to_points(points, paper.values, nodes, 2), rtol=0, atol=tolerance
    )
    theirs = metpy.inverse_distance_to_points(points, paper.values, nodes, 3, gamma=0.25, kappa=2, kind="barnes")
    barnes = bv.Barnes(0.5, "radius", max_distance=None, quantize_bits=0, radius=3, min_neighbours=3)
    np.testing.assert_allclose(ours(barnes), theirs, rtol=0, atol=tolerance)
    distinct = altered(paper, np.unique(points, axis=0, return_index=True)[1])  # MetPy keeps any one of a repeat
    theirs = metpy.natural_neighbor_to_points(np.column_stack([distinct.x, distinct.y]), distinct.values, nodes)
    np.testing.assert_allclose(ours(bv.NaturalNeighbour(), distinct), theirs, rtol=0, atol=tolerance)


@given(seeds, st.booleans(), st.booleans())
def test_cressman_inverse_distance_and_nearest_equal_the_oracle(seed, spherical, weighted):
    stations = altered(scattered(seed, weighted=weighted), crs="EPSG:4326" if spherical else None)
    distances = oracle.distances(stations, *NODES, spherical)
    certainty = oracle.certainty(stations)

    def check(method, weights, least):
        with np.errstate(invalid="ignore"):
            expected = (weights * certainty) @ stations.values / (weights * certainty).sum(axis=-1)
        assert_same_field(
            bv.analyse(stations, GRID, method).values,
            np.where((weights > 0).sum(axis=-1) >= least, expected, np.nan),
            1e-8,
        )

    rank = distances.argsort(axis=-1).argsort(axis=-1)
    check(bv.Cressman(4), np.maximum((16 - distances**2) / (16 + distances**2), 0), 3)
    check(bv.InverseDistance(4), (distances <= 4) / distances**2, 3)
    check(bv.InverseDistance(power=3.5, neighbours=6), (rank < 6) / distances**3.5, 3)
    check(bv.InverseDistance(3, 1, 2, neighbours=4), ((rank < 4) & (distances <= 3)) / distances, 2)
    check(bv.Nearest(), 1.0 * (rank == 0), 1)


@given(seeds, st.booleans())
def test_natural_neighbour_reproduces_a_plane(seed, regular):
    x, y = (
        (axis.ravel() for axis in np.meshgrid(np.arange(0, 21, 2.0), np.arange(0, 17, 2.0)))
        if regular
        else (scattered(seed).x, scattered(seed).y)
    )
    grid = bv.Grid(-1, -1, 0.5, 45, 37)  # on stations, on edges and on the hull of the regular network
    values = bv.analyse(bv.Stations(x, y, 3 + 2 * x - 0.5 * y, crs=None), grid, bv.NaturalNeighbour()).values
    plane = 3 + 2 * grid.x - 0.5 * grid.y[:, None]
    assert np.nanmax(np.abs(values - plane)) < 1e-7
    assert np.isfinite(values).sum() == 41 * 33 if regular else np.isfinite(values).mean() > 0.5


def test_natural_neighbour_on_the_sphere_takes_true_voronoi_areas():
    random = np.random.default_rng(0)
    x = random.uniform(-180, 180, 45)
    y = np.degrees(np.arcsin(random.uniform(-1, 1, 45)))
    stations = bv.Stations(x[5:], y[5:], random.random(40))
    points = cartesian(x, y, True).T
    before = SphericalVoronoi(points[5:]).calculate_areas()
    for index in range(5):
        stolen = before - SphericalVoronoi(np.vstack([points[5:], points[index]])).calculate_areas()[:-1]
        assert bv.analyse_points(stations, x[index], y[index], bv.NaturalNeighbour()) == pytest.approx(
            stolen @ stations.values / stolen.sum()
        )


@pytest.mark.parametrize("geometry", ["plane", "sphere"])
@pytest.mark.parametrize(
    "method", [bv.InverseDistance(0.5), bv.InverseDistance(neighbours=4), bv.NaturalNeighbour(), bv.Nearest()]
)
def test_a_node_on_a_station_and_repeated_positions(method, geometry):
    stations = bv.Stations([0, 4, 0, 4, 2, 2], [0, 0, 4, 4, 1, 1], [1, 2, 3, 4, 10, 20])
    np.testing.assert_allclose(bv.analyse_points(stations, [0, 4, 2], [0, 4, 1], method, geometry), [1, 4, 15])


@pytest.mark.parametrize("geometry", ["plane", "sphere"])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_stations_on_a_line(count, geometry):
    stations = bv.Stations(np.zeros(count), np.arange(count), np.arange(count))
    with pytest.raises(bv.InputError, match="not on one line"):
        bv.analyse_points(stations, 0, 0.4, bv.NaturalNeighbour(), geometry)
    assert bv.analyse_points(stations, 3, 0.4, bv.Nearest(), geometry) == 0


def corrected(stations, x, y, sigmas, spherical=False, guess=None):
    def mean(at_x, at_y, sigma, values, damping):
        weights = oracle.weights(stations, at_x, at_y, sigma, spherical)
        return (
            weights @ values / (weights.sum(axis=-1) + damping)
            if damping
            else oracle.normalisation(weights @ values, weights.sum(axis=-1))
        )

    field, residuals = (guess(x, y), stations.values - guess(stations.x, stations.y)) if guess else (0, stations.values)
    for number, sigma in enumerate(sigmas):
        damping = THRESHOLD if number or guess else 0
        field = field + mean(x, y, sigma, residuals, damping)
        residuals = residuals - mean(stations.x, stations.y, sigma, residuals, damping)
    return field


@pytest.mark.parametrize(("algorithm", "crs"), [("naive", None), ("lattice", None), ("naive", 4326), ("lattice", 4326)])
def test_correction_passes_equal_the_oracle(algorithm, crs):
    stations = altered(scattered(1, weighted=True), crs=crs)
    for method, sigmas in [
        (bv.Barnes(3, algorithm, passes=4, gamma=0.25, quantize_bits=0), [3, 1.5, 1.5, 1.5]),
        (bv.Barnes(3, algorithm, correction_sigmas=[2, 1], quantize_bits=0), [3, 2, 1]),
    ]:
        expected = corrected(stations, *NODES, sigmas, bool(crs))
        assert_same_field(bv.analyse(stations, GRID, method).values, expected, 1e-9 if algorithm == "naive" else 4e-3)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("wavelength", [5, 8, 14])
def test_two_passes_give_kochs_response(algorithm, wavelength):
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(-16, 16.01, 0.25), np.arange(-9, 9.01, 0.25)))
    stations = bv.Stations(x, y, np.cos(2 * np.pi * x / wavelength), crs=None)
    gamma = 0.3
    first = np.exp(-2 * (np.pi / wavelength) ** 2)
    step = (3 / (12 * 60 * 61)) ** 0.5 if algorithm == "convolution" else 0.05  # at which a plain box has σ = 1
    crest = bv.analyse(stations, bv.Grid(0, 0, step, 1, 1), bv.Barnes(1, algorithm, 12, passes=2, gamma=gamma)).values[
        0, 0
    ]
    assert crest == pytest.approx(first * (1 + first ** (gamma - 1) - first**gamma), rel=0.01)


def test_cressman_with_several_radii_closes_in_on_the_stations():
    stations = scattered(2, 200)
    misfits = [
        oracle.rmse(bv.analyse_points(stations, stations.x, stations.y, bv.Cressman(radii, 1)), stations.values)
        for radii in (6, [6, 3], [6, 3, 0.01])
    ]
    assert misfits[0] > misfits[1] > 1 > 1e-9 > misfits[2]


def slope(x, y):
    return 1000 + 0.5 * x - 0.25 * y


@pytest.fixture
def guess_file(tmp_path):
    lon = np.arange(-40, 60.1, 2.5)
    lat = np.arange(60, -30.1, -2.5)
    fields = np.array([slope(lon, lat[:, None]) * 100 + shift for shift in (900, 0)])
    times = np.array(["2020-01-05T06", "2020-01-05T12"], "datetime64[ns]")
    xr.Dataset(
        {"msl": (("time", "lat", "lon"), fields, {"units": "Pa"})}, {"time": times, "lat": lat, "lon": lon}
    ).to_netcdf(tmp_path / "guess.nc")
    return tmp_path / "guess.nc"


def test_a_first_guess_holds_in_the_voids(guess_file):
    guess = bv.read_first_guess(guess_file, time="2020-01-05T11:00")
    stations = altered(scattered(3), crs=4326, description=bv.Description(unit="hPa"))
    grid = bv.Grid(-45, -10, 0.5, 150, 90)
    x, y = np.meshgrid(grid.x, grid.y)
    field = bv.analyse(stations, grid, bv.Barnes(2, "naive", passes=2, gamma=0.25, quantize_bits=0), first_guess=guess)
    assert_same_field(field.values, np.where(x >= -40, corrected(stations, x, y, [2, 1], True, slope), np.nan), 1e-9)
    assert_same_field(field.values - field.increment, np.where(x >= -40, slope(x, y), np.nan), 1e-9)
    for method in [
        *(bv.Barnes(2, name) for name in ALGORITHMS),
        bv.Cressman([5, 3]),
        bv.InverseDistance(5),
        bv.NaturalNeighbour(),
    ]:
        values = bv.analyse(stations, grid, method, first_guess=guess).values
        assert np.abs(values - slope(x, y))[:, 10:40].max() < 1e-3
        assert np.abs(values - slope(x, y))[20:60, 90:130].max() > 5
    with pytest.raises(bv.InputError, match="several times"):
        bv.read_first_guess(guess_file)


def test_a_first_guess_by_nearest_node_and_across_its_seam():
    stations = bv.Stations(100, 0, 0)
    method = bv.Barnes(0.1)
    lon = np.arange(0, 360, 90)
    values = [[1, 2, 3, 4], [1, 2, 3, 4]]
    for sampling, expected in (("bilinear", [2, 3]), ("nearest", [1, 4])):
        guess = bv.FirstGuess(lon, [-10, 10], values, sampling=sampling)
        assert bv.analyse_points(stations, [-30, 300], [0, 0], method, first_guess=guess).tolist() == expected
