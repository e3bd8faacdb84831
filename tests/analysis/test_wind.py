"""The wind is analysed as a vector, and its divergence and vorticity are right on any grid."""

import numpy as np
import pyproj
import pytest

import barnes_viewer as bv

RADIUS = 6_371_000.0
SPEED = 20.0
METHODS = [
    bv.Barnes(2.0),
    bv.Barnes(2.0, "optimized"),
    bv.Barnes(2.0, passes=2),
    bv.Kriging(),
    bv.Cressman(5.0),
    bv.InverseDistance(5.0),
    bv.NaturalNeighbour(),
    bv.Nearest(),
]


def rotation(longitude, latitude):
    """Return u, v and the vorticity of air that turns about the axis through 0° N 0° E, and so crosses the poles."""
    lon = np.radians(longitude)
    lat = np.radians(latitude)
    return -SPEED * np.sin(lat) * np.cos(lon), SPEED * np.sin(lon), 2 * SPEED / RADIUS * np.cos(lat) * np.cos(lon)


def cap(count=900, lowest=60):
    """Return evenly spread longitudes and latitudes round the North Pole."""
    index = np.arange(count) + 0.5
    sines = 1 - index / count * (1 - np.sin(np.radians(lowest)))
    return (index * 137.50776405 + 180) % 360 - 180, np.degrees(np.arcsin(sines))


def rotating_stations(longitude, latitude):
    u, v, _ = rotation(longitude, latitude)
    return bv.Stations(longitude, latitude, u), bv.Stations(longitude, latitude, v)


def positions_of(grid):
    to_degrees = pyproj.Transformer.from_crs(grid.crs or "EPSG:4326", "EPSG:4326", always_xy=True)
    return to_degrees.transform(*np.meshgrid(grid.x, grid.y))


def assert_rotation(wind, with_derivatives=True):
    u, v, vorticity = rotation(*positions_of(wind.u.grid))
    assert np.hypot(wind.u.values - u, wind.v.values - v).max() < 0.3
    if with_derivatives:
        largest = 2 * SPEED / RADIUS
        assert np.abs(wind.vorticity.values - vorticity).max() < 0.05 * largest
        assert np.abs(wind.divergence.values).max() < 0.05 * largest


@pytest.mark.parametrize("method", METHODS, ids=repr)
def test_solid_body_rotation_crosses_the_pole_with_every_method(method):
    wind = bv.analyse_wind(*rotating_stations(*cap()), bv.Grid.spanning(-180, 180, 75, 90, 3), method)
    assert np.abs(wind.speed.values[-1] - SPEED).max() < 0.3
    is_smooth = not isinstance(method, bv.Nearest | bv.InverseDistance)
    if isinstance(method, bv.Nearest):  # it is as far off as its stations
        assert np.abs(wind.u.values[-1] - rotation(wind.u.grid.x, 90)[0]).max() < 0.3
    else:
        assert_rotation(wind, with_derivatives=is_smooth)


@pytest.mark.parametrize(
    "grid",
    [
        bv.Grid.spanning(170, 190, 70, 90, 1),
        bv.Grid.spanning(0, 355, 75, 90, 5),
        bv.Grid.spanning(-1e6, 1e6, -1e6, 1e6, 1e5, crs="EPSG:3413"),
        bv.Grid.spanning(-1e6, 1e6, 7.8e6, 8.2e6, 1e5, crs="+proj=robin"),
        bv.Grid(0, 90, 1, width=1, height=1),
        bv.Grid(175, 72, 5, width=3, height=1),
    ],
    ids=["date line", "ring", "polar map", "sheared map", "only the pole", "one row"],
)
def test_rotation_comes_back_on_any_grid(grid):
    assert_rotation(bv.analyse_wind(*rotating_stations(*cap()), grid, bv.Barnes(2.0)))


@pytest.mark.parametrize("geometry", [None, "sphere", "polar-stereographic"])
def test_projected_stations_report_true_east_and_north(geometry):
    longitude, latitude = cap()
    x, y = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:3413", always_xy=True).transform(longitude, latitude)
    u, v = (bv.Stations(x, y, part, crs="EPSG:3413") for part in rotation(longitude, latitude)[:2])
    assert_rotation(bv.analyse_wind(u, v, bv.Grid.spanning(-1e6, 1e6, -1e6, 1e6, 1e5), bv.Barnes(2e5), geometry))


def test_on_the_plane_of_longitude_and_latitude_the_components_are_analysed_as_they_are():
    u, v = rotating_stations(*np.random.default_rng(0).uniform(20, 60, (2, 200)))
    grid = bv.Grid.spanning(30, 50, 30, 50, 2)
    wind = bv.analyse_wind(u, v, grid, bv.Barnes(3.0), "plane")
    assert np.array_equal(wind.v.values, bv.analyse(v, grid, bv.Barnes(3.0), "plane").values)


def test_350_and_10_degrees_give_north():
    angles = np.radians([350, 10])
    u, v = (bv.Stations([9, 11], [0, 0], -10 * part) for part in (np.sin(angles), np.cos(angles)))
    wind = bv.analyse_wind(u, v, bv.Grid(10, 0, 1, width=1, height=1), bv.Barnes(1.0))
    assert wind.direction.values.item() == pytest.approx(0, abs=1e-3)
    assert wind.speed.values.item() == pytest.approx(10 * np.cos(np.radians(10)), abs=1e-3)


def test_divergence_and_vorticity_agree_with_metpy():
    calc = pytest.importorskip("metpy.calc")
    import xarray

    longitude, latitude = np.random.default_rng(1).uniform([[-110], [20]], [[-70], [60]], (2, 500))
    u = bv.Stations(longitude, latitude, 15 + 10 * np.sin(latitude / 4) * np.cos(longitude / 5))
    v = bv.Stations(longitude, latitude, 12 * np.sin(longitude / 4 + latitude / 6))
    grid = bv.Grid.spanning(-105, -75, 25, 55, 0.25)
    wind = bv.analyse_wind(u, v, grid, bv.Barnes(2.0))
    coordinates = {
        "lat": ("lat", grid.y, {"units": "degrees_north"}),
        "lon": ("lon", grid.x, {"units": "degrees_east"}),
    }
    components = [
        xarray.DataArray(part.values, coordinates, ("lat", "lon"), attrs={"units": "m/s"}).metpy.assign_crs(
            grid_mapping_name="latitude_longitude", earth_radius=RADIUS
        )
        for part in (wind.u, wind.v)
    ]
    for ours, theirs in ((wind.divergence, calc.divergence), (wind.vorticity, calc.vorticity)):
        expected = theirs(*components).data.m_as("1/s")
        assert np.abs(ours.values - expected).max() < 0.002 * np.abs(expected).max()


def test_one_fit_serves_all_fields_and_they_have_cf_names():
    wind = bv.analyse_wind(*rotating_stations(*cap(100)), bv.Grid.spanning(0, 20, 70, 80, 2), bv.Kriging())
    assert wind.u.method == wind.vorticity.method != bv.Kriging()
    assert (wind.u.error > 0).all()
    assert wind.vorticity.error is None
    attributes = wind.vorticity.to_xarray().attrs
    assert (attributes["standard_name"], attributes["units"]) == ("atmosphere_relative_vorticity", "s-1")


def test_a_calm_has_no_direction():
    calm = bv.Stations([0, 1], [0, 0], [0, 0])
    wind = bv.analyse_wind(calm, calm, bv.Grid(0, 0, 0.5, width=3, height=3), bv.Barnes(1.0))
    assert np.isnan(wind.direction.values).all()
    assert not wind.speed.values.any()
    assert not wind.vorticity.values.any()


def test_components_in_knots_are_converted():
    part = bv.Stations([0], [0], [36.0], description=bv.Description(unit="kt"))
    wind = bv.analyse_wind(part, part, bv.Grid(0, 0, 1, width=1, height=1), bv.Nearest())
    assert wind.u.values.item() == pytest.approx(18.52)


@pytest.mark.parametrize(
    ("v", "cause"),
    [
        (bv.Stations([1, 0], [0, 0], [1, 1]), "different stations"),
        (bv.Stations([0, 1], [0, 0], [1, 1], weights=[1, 2]), "different weights"),
        (bv.Stations([0, 1], [0, 0], [1, 1], description=bv.Description(unit="°")), "v is in °"),
        (bv.Stations([0, 1], [0, 0], [1, 1], description=bv.Description(quantity="eastward wind")), "v holds the east"),
        (bv.Stations([0, 1], [0, 0], [1, 1], description=bv.Description(quantity="wind speed")), "v holds the wind"),
        ([1, 1], "is a list"),
    ],
)
def test_components_that_do_not_belong_together_are_refused(v, cause):
    with pytest.raises(bv.InputError, match=cause):
        bv.analyse_wind(bv.Stations([0, 1], [0, 0], [1, 1]), v, bv.Grid(0, 0, 1, 2, 2), bv.Barnes(1.0))


@pytest.mark.parametrize("algorithm", ["lattice", "optimized"])
def test_rotation_comes_back_at_the_south_pole_of_a_worldwide_network(algorithm):
    stations = rotating_stations(*cap(count=8000, lowest=-90))
    wind = bv.analyse_wind(*stations, bv.Grid.spanning(-40, 40, -90, -60, 2), bv.Barnes(3.0, algorithm))
    assert_rotation(wind, with_derivatives=algorithm == "lattice")
