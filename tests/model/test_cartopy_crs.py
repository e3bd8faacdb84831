"""A cartopy CRS is accepted wherever a CRS is, and means what it does to cartopy."""

import cartopy.crs as ccrs
import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.geo.projection import convert
from barnes_viewer.model.crs import LONLAT, crs_name

SYSTEMS = {
    "plate carrée": ccrs.PlateCarree(),
    "shifted": ccrs.PlateCarree(central_longitude=180),
    "shifted west": ccrs.PlateCarree(central_longitude=-100.5),
    "geodetic": ccrs.Geodetic(),
    "rotated pole": ccrs.RotatedPole(pole_longitude=-170, pole_latitude=40),
    "rotated geodetic": ccrs.RotatedGeodetic(177.5, 37.5, central_rotated_longitude=20),
    "Lambert": ccrs.LambertConformal(10, 50),
    "polar": ccrs.NorthPolarStereo(-40),
    "Swiss": ccrs.epsg(2056),
}
each_system = pytest.mark.parametrize("crs", SYSTEMS.values(), ids=SYSTEMS)
LONGITUDE, LATITUDE = np.random.default_rng(0).uniform([6, 46], [10, 48], (30, 2)).T
VALUES = LONGITUDE + 2 * LATITUDE
METHOD = bv.Barnes(0.5)


def in_cartopy(crs, longitude=LONGITUDE, latitude=LATITUDE):
    return crs.transform_points(ccrs.Geodetic(), longitude, latitude).T[:2]


def test_plain_degrees_are_the_default_crs():
    assert crs_name(ccrs.PlateCarree()) == crs_name(ccrs.Geodetic()) == LONLAT


@each_system
def test_stations_lie_where_cartopy_puts_them(crs, tmp_path):
    x, y = in_cartopy(crs)
    path = tmp_path / "stations.csv"
    np.savetxt(path, np.column_stack([x, y, VALUES]), delimiter=",", header="x,y,value", comments="", fmt="%.8f")
    for stations in (bv.Stations(x, y, VALUES, crs=crs), bv.read_stations(path, crs=crs)):
        longitude, latitude = convert(stations.x, stations.y, stations.crs, LONLAT)
        assert np.sort(longitude) == pytest.approx(np.sort(LONGITUDE), abs=1e-6)
        assert np.sort(latitude) == pytest.approx(np.sort(LATITUDE), abs=1e-6)


@each_system
def test_a_grid_lies_where_cartopy_puts_it(crs):
    x, y = in_cartopy(crs)
    grid = bv.Grid(x.mean(), y.mean(), np.ptp(y) / 10, 3, 2, crs=crs)
    stations = bv.Stations(LONGITUDE, LATITUDE, VALUES)
    longitude, latitude = ccrs.Geodetic().transform_points(crs, *np.meshgrid(grid.x, grid.y)).reshape(-1, 3).T[:2]
    field = bv.analyse(stations, grid, METHOD, geometry="sphere")
    expected = bv.analyse_points(stations, longitude, latitude, METHOD, geometry="sphere")
    assert field.values.ravel() == pytest.approx(expected, abs=1e-3)
    assert field.to_xarray().shape == (2, 3)


@each_system
def test_a_first_guess_and_a_terrain_lie_where_cartopy_puts_them(crs):
    x, y = in_cartopy(crs)
    columns = np.linspace(x.min() - np.ptp(x), x.max() + np.ptp(x), 4)
    rows = np.linspace(y.min() - np.ptp(y), y.max() + np.ptp(y), 3)
    ramp = np.tile([0.0, 1000, 2000, 3000], (3, 1))
    at_stations = np.interp(x, columns, ramp[0])
    grid = bv.Grid(8, 47, 0.5, 1, 1)
    at_node = np.interp(in_cartopy(crs, grid.x, grid.y)[0], columns, ramp[0])

    guess = bv.FirstGuess(columns, rows, ramp, crs=crs)
    field = bv.analyse(bv.Stations(LONGITUDE, LATITUDE, at_stations), grid, METHOD, first_guess=guess)
    assert field.values[0] == pytest.approx(at_node, abs=0.1)

    stations = bv.Stations(LONGITUDE, LATITUDE, 20 - at_stations / 200, elevation=at_stations)
    field = bv.analyse(stations, grid, METHOD, terrain=bv.Terrain(columns, rows, ramp, crs=crs), lapse_rate=5)
    assert field.values[0] == pytest.approx(20 - at_node / 200, abs=1e-3)


@each_system
def test_distance_is_measured_in_a_cartopy_geometry(crs):
    x, y = in_cartopy(crs)
    longitude, latitude = np.random.default_rng(1).uniform([6, 46], [10, 48], (50, 2)).T
    target_x, target_y = in_cartopy(crs, longitude, latitude)
    nearest = np.hypot(target_x[:, None] - x, target_y[:, None] - y).argmin(axis=1)
    stations = bv.Stations(LONGITUDE, LATITUDE, VALUES)
    assert bv.analyse_points(stations, longitude, latitude, bv.Nearest(), geometry=crs) == pytest.approx(
        VALUES[nearest]
    )


def test_rotated_longitudes_may_be_counted_on_past_180():
    crs = SYSTEMS["rotated pole"]
    x, y = in_cartopy(crs)
    stations = bv.Stations(LONGITUDE, LATITUDE, VALUES)
    usual, past = (bv.Grid(x.mean() + turn, y.mean(), 0.2, 3, 2, crs=crs) for turn in (0, 360))
    assert bv.analyse(stations, past, METHOD).values == pytest.approx(bv.analyse(stations, usual, METHOD).values)


@pytest.mark.parametrize("method", [METHOD, bv.Barnes(0.5, "optimized")])
def test_a_shifted_central_longitude_changes_no_value(method):
    crs = ccrs.PlateCarree(central_longitude=-172)  # its date line runs through the stations
    plain = bv.analyse(bv.Stations(LONGITUDE, LATITUDE, VALUES), bv.Grid(7, 46.5, 0.25, 9, 4), method)
    shifted = bv.analyse(bv.Stations(*in_cartopy(crs), VALUES, crs=crs), bv.Grid(179, 46.5, 0.25, 9, 4), method)
    assert shifted.values == pytest.approx(plain.values, abs=1e-3)
