"""Distance on the sphere and on maps: the poles, the date line, and the choice of a projection."""

import numpy as np
import oracle
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import assert_same_field, rmse
from scipy.spatial.transform import Rotation

import barnes_viewer as bv
from barnes_viewer.geo.distance import destination
from barnes_viewer.kernels.point_sums import cartesian
from barnes_viewer.model.stations import altered

TOLERANCE = 2e-4  # of the values' range


def around(longitude, latitude, radius, count=150, seed=0):
    random = np.random.default_rng(seed)
    x, y = destination(
        longitude, latitude, random.uniform(0, 360, count), min(radius, 180) * np.sqrt(random.random(count))
    )
    return bv.Stations((x + 180) % 360 - 180, y, np.append([0, 1], random.random(count - 2)))


def lonlat_of(grid):
    x, y = np.meshgrid(grid.x, grid.y)
    return (x, y) if grid.crs is None else pyproj.Transformer.from_crs(grid.crs, 4326, always_xy=True).transform(x, y)


def assert_lattice_is_naive(stations, grid, sigma, every=1):
    """`every` thins the nodes that naive is run on; the lattice always does the whole grid."""
    values = bv.analyse(stations, grid, bv.Barnes(sigma)).values[::every, ::every]
    x, y = (axis[::every, ::every] for axis in lonlat_of(grid))
    naive = bv.analyse_points(stations, x, y, bv.Barnes(sigma, "naive", quantize_bits=0))
    assert np.isfinite(naive).sum() > 100
    assert_same_field(values, naive, TOLERANCE * np.ptp(stations.values))


@pytest.mark.parametrize("algorithm", ["naive", "radius"])
@pytest.mark.parametrize("sigma", [0.01, 4, 70])
def test_sums_on_the_sphere_equal_the_oracle(algorithm, sigma):
    stations = around(179, 60, 6 * sigma)
    grid = bv.Grid(179 - 2 * sigma, max(60 - 2 * sigma, -90), sigma / 9, 41, 20)
    method = bv.Barnes(sigma, algorithm, quantize_bits=0)
    assert_same_field(bv.analyse(stations, grid, method).values, oracle.on_grid(stations, grid, method, True), 1e-9)


@pytest.mark.parametrize("kilometres", [1, 30, 500, 3000, 8000])
@pytest.mark.parametrize("centre", [(8, 47), (180, -10), (0, 90), (40, -90), (-170, 84)])
def test_lattice_is_naive_anywhere_at_any_width(kilometres, centre):
    sigma = kilometres / 111.195
    stations = around(*centre, 9 * sigma)
    span = min(24 * sigma, 180)
    south = min(max(centre[1] - span / 2, -90), 90 - span)
    assert_lattice_is_naive(stations, bv.Grid(centre[0] - span, south, span / 150, 301, 151), sigma, 2)
    half = min(12e3 * kilometres, 8e6)
    azimuthal = f"+proj=laea +lon_0={centre[0]} +lat_0={centre[1]} +R=6371000"
    assert_lattice_is_naive(stations, bv.Grid(-half, -half, half / 150, 301, 301, azimuthal), sigma, 3)


@pytest.mark.parametrize("latitude", [0, 60, 85, 90])
@pytest.mark.parametrize("cluster", [1, 5000])
def test_lattice_holds_where_the_tails_of_heavy_clusters_meet(latitude, cluster):
    x, y = destination(170, latitude, np.array([80, 260, 0]), np.array([9.5, 9, 8]) if cluster > 1 else 6)
    stations = bv.Stations(x, y, [0, 1, 0], weights=[cluster, cluster, 1])
    assert_lattice_is_naive(stations, bv.Grid(0, -90, 0.25, 1440, 721), 2, 2)


@pytest.fixture(scope="module")
def metars(reference_data):
    return bv.read_stations(reference_data / "stations" / "awc_metars.cache.csv", "temp_c", time="all")


@pytest.mark.parametrize(
    "grid",
    [
        bv.Grid(-180, -90, 0.25, 1441, 721),
        bv.Grid(-4.5e6, -4.5e6, 1e4, 901, 901, "EPSG:3413"),
        bv.Grid(-4.5e6, -4.5e6, 1e4, 901, 901, "EPSG:3031"),
        bv.Grid(150, 30, 0.1, 700, 450),
    ],
    ids=["globe", "north pole", "south pole", "date line"],
)
def test_lattice_on_the_worlds_metars(metars, grid):
    assert_lattice_is_naive(metars, grid, 2, 4)


def test_lattice_on_the_papers_data(paper):
    assert_lattice_is_naive(paper, oracle.PAPER_GRID, 1, 7)


@pytest.mark.parametrize("algorithm", ["naive", "lattice"])
@given(st.integers(0, 10**6), st.floats(0.1, 25))
def test_turning_the_globe_changes_nothing(algorithm, seed, sigma):
    stations = around(10, 50, 8 * sigma, 60, seed)
    points = around(10, 50, 6 * sigma, 8000, seed + 1)
    rotation = Rotation.random(rng=np.random.default_rng(seed)).as_matrix()

    def turned(each):
        east, north, up = rotation @ cartesian(each.x, each.y, True)
        return altered(each, x=np.degrees(np.arctan2(north, east)), y=np.degrees(np.arctan2(up, np.hypot(east, north))))

    method = bv.Barnes(sigma, algorithm, quantize_bits=0)
    before = bv.analyse_points(stations, points.x, points.y, method)
    after = bv.analyse_points(turned(stations), turned(points).x, turned(points).y, method)
    assert_same_field(after, before, TOLERANCE if algorithm == "lattice" else 1e-9)


def test_longitudes_may_run_to_360_and_a_global_field_has_no_seam():
    stations = around(0, 0, 180, 900)
    grid = bv.Grid(-180, -90, 1, 361, 181)
    values = bv.analyse(stations, grid, bv.Barnes(9)).values
    assert_same_field(bv.analyse(altered(stations, x=stations.x % 360), grid, bv.Barnes(9)).values, values, 1e-5)
    assert_same_field(values[:, 0], values[:, -1], 1e-5)
    assert np.ptp(values[0]) < 1e-5
    assert np.ptp(values[-1]) < 1e-5


def test_nodes_off_the_globe_are_undefined():
    stations = around(0, 80, 30)
    assert np.isnan(bv.analyse(stations, bv.Grid(0, 89, 1, 5, 4), bv.Barnes(5)).values).all(axis=1).tolist() == [
        False,
        False,
        True,
        True,
    ]
    globe = bv.Grid(-7e6, -7e6, 7e4, 201, 201, "+proj=ortho +lat_0=80 +R=6371000")
    values = bv.analyse(stations, globe, bv.Barnes(25)).values
    np.testing.assert_array_equal(np.isnan(values), np.hypot(*np.meshgrid(globe.x, globe.y)) > 6371e3)


def test_planar_data_with_a_crs_can_use_the_sphere():
    stations = around(8.2, 46.8, 1)
    grid = bv.Grid(2.55e6, 1.12e6, 2000, 100, 70, "EPSG:2056")
    x, y = pyproj.Transformer.from_crs(4326, 2056, always_xy=True).transform(stations.x, stations.y)
    swiss = bv.Stations(x, y, stations.values, crs=2056)
    assert bv.analyse(swiss, grid, bv.Barnes(2e4)).geometry == "plane"
    expected = oracle.barnes(stations, *lonlat_of(grid), 2e4 / 111_195, True)
    assert_same_field(
        bv.analyse(swiss, grid, bv.Barnes(2e4), "sphere").values, expected, 5e-4
    )  # Bessel's radius differs


def test_plane_means_the_stations_coordinates_whatever_the_grid():
    stations = around(179, 50, 8)
    grid = bv.Grid(19.2e6, 5.6e6, 1e4, 150, 150, "EPSG:3857")
    stations = altered(stations, x=stations.x % 360)
    x, y = lonlat_of(grid)
    assert_same_field(
        bv.analyse(stations, grid, bv.Barnes(1.5), "plane").values, oracle.barnes(stations, x % 360, y, 1.5), 1e-4
    )


@pytest.mark.parametrize("geometry", ["lambert", "mercator", "transverse-mercator", "polar-stereographic", "conformal"])
@pytest.mark.parametrize("centre", [(10, 50), (180, -35), (-60, 0.2), (100, -68)])
def test_a_fitted_conformal_map_comes_close_to_the_sphere(geometry, centre):
    stations = around(*centre, 3)
    grid = bv.Grid(centre[0] - 2, centre[1] - 2, 0.04, 100, 100)
    sphere = oracle.on_grid(stations, grid, bv.Barnes(0.6), True)
    values = bv.analyse(stations, grid, bv.Barnes(0.6, "optimized", 12), geometry).values
    assert np.isfinite(values).all()
    assert rmse(values, sphere) < (0.002 if geometry == "conformal" else 0.01)


def test_the_default_is_the_most_accurate_geometry_that_the_algorithm_supports():
    region = around(10, 50, 8)
    world = around(0, 0, 180)
    grid = bv.Grid(-180, -90, 1, 360, 181)
    assert bv.analyse(region, grid, bv.Barnes(3)).geometry == "sphere"
    assert bv.analyse(region, grid, bv.Barnes(3, "optimized")).geometry.startswith("+proj=")
    assert bv.analyse(world, grid, bv.Barnes(3, "optimized")).geometry == "plane"
    assert "stere" in bv.analyse(around(0, 90, 20), grid, bv.Barnes(3, "optimized")).geometry


@pytest.mark.parametrize("geometry", ["lambert", "mercator", "transverse-mercator", "polar-stereographic", "conformal"])
def test_a_conformal_map_of_the_world_is_refused_and_the_sphere_offered(geometry):
    with pytest.raises(bv.InputError, match="geometry 'sphere'"):
        bv.analyse(around(0, 0, 180, 500), bv.Grid(-180, -90, 1, 360, 181), bv.Barnes(3, "optimized"), geometry)
