import contextlib
import dataclasses
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np
import oracle
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from oracle import assert_same_field, scattered

import barnes_viewer as bv
from barnes_viewer.analysis.methods.barnes import ALGORITHMS, lattice
from barnes_viewer.analysis.methods.barnes import run as barnes
from barnes_viewer.kernels.threads import Cancelled, limited_to, monitored
from barnes_viewer.model.stations import altered

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
seeds = st.integers(0, 10**6)
sigmas = st.floats(0.5, 4)
sizes = st.integers(1, 70)
GRID = bv.Grid(0.1, -0.3, 0.3, 67, 53)


def exact(sigma, algorithm, n=4, **more):
    return bv.Barnes(sigma, algorithm, n, quantize_bits=0, **more)


def round_off(algorithm):
    return 2e-4 if algorithm == "lattice" else 1e-8  # of values that span 40


@contextlib.contextmanager
def without_the_clamp():
    """The clamp would hold even a wrong mean within the range of the values."""
    centred = barnes.centred

    def unclamped(sources, centre):
        scaled, normalisation = centred(sources, centre)
        return scaled, normalisation._replace(limit=np.inf)

    with mock.patch.object(barnes, "centred", side_effect=unclamped) as patched:
        yield
    assert patched.called


def overshoot(values, stations):
    """How far the field goes beyond the range of the stations' values."""
    return max(stations.values.min() - np.nanmin(values), np.nanmax(values) - stations.values.max())


def test_the_oracle_does_not_pass_blank_fields():
    blank = np.full(3, np.nan)
    for other in (blank, np.array([1, np.nan, np.nan])):
        with pytest.raises(AssertionError, match="no node"):
            assert_same_field(blank, other, 1.0)


@every_algorithm
@given(seeds, sigmas, sizes, sizes, st.integers(1, 6), st.sampled_from([1, 60, 3000]), st.booleans())
def test_equals_the_oracle(algorithm, seed, sigma, width, height, n, count, weighted):
    stations = scattered(seed, count, weighted=weighted)
    grid = bv.Grid(0.1, -0.3, 0.3, width, height)
    method = exact(sigma, algorithm, n)
    values = bv.analyse(stations, grid, method).values
    expected = oracle.on_grid(stations, grid, method)
    if np.isnan(expected).all():
        assert np.isnan(values).all()
        reject()  # so that only examples with values count
    assert_same_field(values, expected, round_off(algorithm))


@every_algorithm
@given(seeds, sigmas, st.integers(0, 50), st.integers(0, 40), st.integers(1, 3))
def test_a_window_equals_the_cut_of_a_larger_grid(algorithm, seed, sigma, left, top, passes):
    stations = scattered(seed, 300)
    method = exact(sigma, algorithm, passes=passes)
    window = bv.Grid(GRID.x[left], GRID.y[top], GRID.step, 17, 13)
    whole = bv.analyse(stations, GRID, method).values
    assert_same_field(
        bv.analyse(stations, window, method).values, whole[top : top + 13, left : left + 17], round_off(algorithm)
    )


@every_algorithm
@given(seeds, sigmas, st.floats(-1e6, 1e6))
def test_a_constant_stays_constant(algorithm, seed, sigma, constant):
    stations = altered(scattered(seed), values=np.full(60, constant))
    values = bv.analyse(stations, GRID, exact(sigma, algorithm, passes=1 + seed % 2)).values
    assert set(values[np.isfinite(values)]) == {constant}


@every_algorithm
@given(seeds, sigmas, st.floats(1e-6, 1e6), st.sampled_from([1, -1]))
def test_a_constant_stays_constant_without_centring_or_the_clamp(algorithm, seed, sigma, size, sign):
    """Centred, a constant is all zeros, which any weights would keep."""
    stations = altered(scattered(seed, weighted=True), values=np.full(60, sign * size))
    with without_the_clamp():
        values = bv.analyse(stations, GRID, exact(sigma, algorithm, centre=False)).values
    assert np.nanmax(np.abs(values - sign * size)) <= size * round_off(algorithm) / 40


@every_algorithm
@given(seeds, sigmas)
def test_one_pass_stays_within_the_range_without_the_clamp(algorithm, seed, sigma):
    stations = scattered(seed, 12, weighted=True)
    with without_the_clamp():
        values = bv.analyse(stations, GRID, exact(sigma, algorithm)).values
    assert overshoot(values, stations) <= round_off(algorithm)


@pytest.mark.parametrize("algorithm", ["convolution", "optimized"])
@given(seeds, st.integers(1, 50), st.sampled_from([3.5, None]))
def test_boxes_stay_within_the_range_and_near_the_oracle_up_to_50_passes(algorithm, seed, n, max_distance):
    stations = scattered(seed, 8)
    grid = bv.Grid(-10, -10, 0.25, 170, 160)
    method = exact(1.0, algorithm, n, max_distance=max_distance)
    clamped = bv.analyse(stations, grid, method).values
    with without_the_clamp():
        values = bv.analyse(stations, grid, method).values
    assert overshoot(clamped, stations) <= 1e-6
    # With the mask off the boxes divide sums down to 1e-11 of their peak, whose residue is 1e-16 of it.
    assert overshoot(values, stations) <= (1e-6 if max_distance else 1e-5 * np.ptp(stations.values))
    expected = oracle.boxes(stations, grid, 1.0, n, algorithm == "optimized")
    assert np.abs(values - expected)[np.isfinite(expected)].max() < 1e-8


@every_algorithm
@given(seeds, sigmas)
def test_order_threads_and_centring_do_not_matter(algorithm, seed, sigma):
    stations = scattered(seed, 400, weighted=True)
    method = exact(sigma, algorithm)
    with limited_to(1):
        alone = bv.analyse(stations, GRID, method).values
    with limited_to(5):
        shuffled = bv.analyse(altered(stations, np.random.default_rng(seed).permutation(400)), GRID, method).values
    assert_same_field(shuffled, alone, round_off(algorithm))
    uncentred = bv.analyse(stations, GRID, dataclasses.replace(method, centre=False)).values
    assert_same_field(uncentred, alone, round_off(algorithm) * 1000 / 20)  # round-off grows with the values' size


@pytest.mark.parametrize("steps", [0.5, 1, 1.7, 3.4, 5, 20, 150, 1000])
@pytest.mark.parametrize("cluster", [1, 300, 30_000])
def test_lattice_is_the_naive_answer(steps, cluster):
    """Heavy clusters of opposite values, whose thin tails meet, are the worst case."""
    random = np.random.default_rng(cluster)
    grid = bv.Grid(0, 0, 1, 90, 70)
    centres = np.array([45, 35]) + steps * np.array([[-4.5, 0.3], [5, -0.2], [0.4, 4.1]])
    x, y = np.repeat(centres, [cluster, cluster, 1], axis=0).T + random.normal(0, 0.02 * steps, (2, 2 * cluster + 1))
    stations = bv.Stations(x, y, np.repeat([0.0, 1.0, 0.0], [cluster, cluster, 1]), crs=None)
    far = 3.5 if steps < 100 or cluster > 1 else 5.0
    naive = bv.analyse(stations, grid, exact(steps, "naive", max_distance=far)).values
    assert np.isfinite(naive).any()
    assert_same_field(bv.analyse(stations, grid, bv.Barnes(steps, max_distance=far)).values, naive, 1e-4)


@pytest.mark.parametrize("algorithm", ["naive", "radius", "lattice"])
@pytest.mark.parametrize("count", [7, 20_000])
def test_points_equal_the_oracle(algorithm, count):
    stations, (x, y) = scattered(1, weighted=True), np.random.default_rng(2).uniform(-10, 30, (2, count))
    expected = oracle.barnes(stations, x, y, 1.5, least=0.001 * (algorithm == "radius"))
    assert_same_field(
        bv.analyse_points(stations, x, y, exact(1.5, algorithm)), expected, 4e-3 if algorithm == "lattice" else 1e-8
    )


def test_boxes_at_points_and_far_zoomed_in():
    stations = scattered(3, 400)
    method = bv.Barnes(2, "optimized", 20)
    close = bv.Grid(10, 10, 1e-5, 300, 200)  # σ is 200,000 steps
    expected = oracle.barnes(stations, *np.meshgrid(close.x, close.y), 2)
    assert_same_field(bv.analyse(stations, close, method).values, expected, 0.05)
    assert_same_field(bv.analyse_points(stations, close.x, 10, method), expected[0], 0.05)


def test_naive_without_the_mask_reaches_everywhere_and_ends_in_voronoi_cells():
    stations = scattered(4, 12)
    values = bv.analyse(stations, GRID, exact(1e-3, "naive", max_distance=None)).values
    nearest = oracle.distances(stations, *np.meshgrid(GRID.x, GRID.y)).argmin(axis=-1)
    np.testing.assert_allclose(values, stations.values[nearest], rtol=1e-12)


@pytest.mark.parametrize("geometry", ["plane", "sphere"])
@pytest.mark.parametrize("count", [300, 40_000], ids=["summed directly", "through a lattice"])
@pytest.mark.parametrize(
    "options",
    [{}, {"passes": 3}, {"correction_sigmas": [4.0]}, {"max_distance": 40.0}],
    ids=["one pass", "three passes", "a wide correction", "a far mask"],
)
def test_lattice_at_points_reaches_as_far_as_naive(geometry, count, options):
    stations = altered(scattered(4, 30, weighted=True), crs=4326)
    x, y = np.random.default_rng(0).uniform(-30, 50, (2, count))
    options = {"max_distance": None, **options}
    naive = bv.analyse_points(stations, x, y, exact(1.0, "naive", **options), geometry)
    assert np.isfinite(naive[oracle.distances(stations, x, y).min(axis=1) > 25]).any()
    values = bv.analyse_points(stations, x, y, bv.Barnes(1.0, **options), geometry)
    np.testing.assert_allclose(values, naive, rtol=0, atol=2e-4 * 40)


def test_lattice_on_a_grid_reaches_8_sigmas_with_the_mask_off():
    grid = bv.Grid(0.013, 0, 0.05, 300, 1)
    values = bv.analyse(bv.Stations(0, 0, 7, crs=None), grid, bv.Barnes(1, max_distance=None)).values[0]
    np.testing.assert_array_equal(values, np.where(grid.x <= 8, 7, np.nan))


@pytest.mark.parametrize("max_distance", [1.0, 3.5, 12.0, 60.0])
def test_one_station_defines_a_disc(max_distance):
    grid = bv.Grid(0.013, 0, 0.05, 1500, 1)
    for algorithm in ("naive", "lattice") if max_distance < 20 else ("naive",):
        values = bv.analyse(
            bv.Stations(0, 0, 7, crs=None), grid, bv.Barnes(1, algorithm, max_distance=max_distance)
        ).values[0]
        np.testing.assert_array_equal(values, np.where(grid.x <= max_distance, 7, np.nan))


@pytest.mark.parametrize(("low", "high"), [(990.1, 1031.7), (1000.001, 1000.0037), (1e9, 1e9 + 1), (1e300, 3e300)])
def test_the_lattice_reaches_both_extremes_and_passes_neither(low, high):
    stations, grid = bv.Stations([0, 20], [0, 0], [low, high], crs=None), bv.Grid(-3, -3, 0.1, 260, 60)
    values = bv.analyse(stations, grid, exact(1, "lattice")).values
    np.testing.assert_allclose([np.nanmin(values), np.nanmax(values)], [low, high], rtol=0, atol=1e-6 * (high - low))


@every_algorithm
@pytest.mark.parametrize("sign", [1, -1])
def test_quantization_rounds_the_mantissa(algorithm, sign):
    stations = altered(scattered(5), values=sign * scattered(5).values)
    full = bv.analyse(stations, GRID, exact(2, algorithm)).values
    np.testing.assert_array_equal(bv.analyse(stations, GRID, bv.Barnes(2, algorithm)).values, full.astype(np.float32))
    quantum = 2.0 ** (np.frexp(full)[1] - 53 + 40)
    np.testing.assert_array_equal(
        bv.analyse(stations, GRID, bv.Barnes(2, algorithm, quantize_bits=40)).values, np.rint(full / quantum) * quantum
    )


@every_algorithm
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_values_beyond_float32_survive(algorithm, scale):
    stations = scattered(6)
    scaled = bv.analyse(altered(stations, values=stations.values * scale), GRID, bv.Barnes(2, algorithm)).values
    assert_same_field(scaled / scale, bv.analyse(stations, GRID, bv.Barnes(2, algorithm)).values, 3e-4)


@every_algorithm
def test_a_weight_of_two_is_a_repeat_and_zero_an_absence(algorithm):
    stations = scattered(7, 30)
    method = exact(2, algorithm)
    weighted = altered(stations, weights=np.array([2, 0, *[1] * 28]))
    repeated = altered(stations, np.array([0, 0, *range(2, 30)]))
    assert_same_field(
        bv.analyse(weighted, GRID, method).values, bv.analyse(repeated, GRID, method).values, round_off(algorithm)
    )


@every_algorithm
def test_a_grid_far_from_every_station_is_undefined(algorithm):
    assert np.isnan(bv.analyse(scattered(8), bv.Grid(1e7, -1e7, 0.3, 40, 30), bv.Barnes(2, algorithm)).values).all()


def test_callers_may_use_threads():
    stations = scattered(9)
    methods = [bv.Barnes(2, algorithm) for algorithm in ALGORITHMS * 8]
    with ThreadPoolExecutor(6) as pool:
        fields = list(pool.map(lambda method: bv.analyse(stations, GRID, method), methods))
    for field in fields:
        np.testing.assert_array_equal(field.values, bv.analyse(stations, GRID, field.method).values)


def test_a_monitor_sees_progress_and_can_cancel():
    shares = []

    def monitor(share):
        shares.append(share)
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled), monitored(monitor):
        bv.analyse(scattered(1), bv.Grid(0, 0, 0.02, 1000, 1000), bv.Barnes(2, "naive"))
    assert 0.3 < max(shares) < 0.9


@pytest.mark.parametrize("max_distance", [3.5, None])
def test_lattice_of_a_crowded_network_is_the_naive_answer(max_distance):
    """Some stations lie beyond the lattice, and part of the grid lies far from all of them."""
    random = np.random.default_rng(0)
    x, y = random.uniform(-30, 8, 40_000), random.uniform(-9, 25, 40_000)
    stations = bv.Stations(x, y, np.sin(x) + random.random(40_000), random.uniform(0.1, 2, 40_000), crs=None)
    grid = bv.Grid(0, 0, 0.7, 37, 9)
    with mock.patch.object(lattice, "crowded_lattice", wraps=lattice.crowded_lattice) as by_moments:
        values = bv.analyse(stations, grid, bv.Barnes(2.5, max_distance=max_distance)).values
    assert by_moments.called
    assert_same_field(values, bv.analyse(stations, grid, exact(2.5, "naive", max_distance=max_distance)).values, 2e-5)


def test_lattice_keeps_its_promise_where_a_heavy_stations_tail_runs_along_y():
    """There the sums change fastest from row to row, which strains the polynomial over a tile of rows."""
    random = np.random.default_rng(0)
    for _ in range(150):
        steps, angle, shift = random.uniform((20, 0.6, 0), (66, 3.1, 1))
        x, y = [0.3, 0.3 + 3.5 * np.sin(angle)], [shift + random.uniform(5.2, 5.5), shift + 3.5 * np.cos(angle)]
        stations = bv.Stations(x, y, [0, 1], weights=[3500, 1], crs=None)
        grid = bv.Grid(-0.3, shift - 0.6, 1 / steps, int(1.2 * steps), int(1.2 * steps))
        values, naive = (bv.analyse(stations, grid, bv.Barnes(1, name)).values for name in ("lattice", "naive"))
        assert_same_field(values, naive, 7e-5)
