"""The terrain that ships, and the user's own from GeoTIFF and NetCDF."""

import numpy as np
import pyproj
import pytest
import xarray

import barnes_viewer as bv
from barnes_viewer.analysis.ground import ground_at
from barnes_viewer.analysis.targets import Points
from barnes_viewer.readers.terrain import geotiff, netcdf, raster

rasterio = pytest.importorskip("rasterio")


def height(terrain, longitude, latitude):
    x, y = np.broadcast_arrays(np.array(longitude, float, ndmin=1), np.array(latitude, float, ndmin=1))
    return ground_at(terrain, Points(x.copy(), y.copy(), "EPSG:4326"))


def write_tiff(path, values, west, north, step, crs="EPSG:4326", unit=None, scale=1.0, **profile):
    bands = np.array(values, ndmin=3)
    count, rows, columns = bands.shape
    profile.setdefault("transform", rasterio.Affine(step, 0, west, 0, -step, north))
    with rasterio.open(path, "w", "GTiff", columns, rows, count, crs, dtype=bands.dtype, **profile) as image:
        image.write(bands)
        image.scales = [scale] * count
        if unit:
            image.set_band_unit(1, unit)
    return path


def from_tiff(folder, *arguments, **options):
    """Decode in this process, which is much quicker than a child."""
    return geotiff.decode(write_tiff(folder / "dem.tif", *arguments, **options).read_bytes(), "dem.tif")


def from_netcdf(folder, variables, **coordinates):
    xarray.Dataset(variables, coords=coordinates).to_netcdf(folder / "dem.nc")
    return netcdf.decode((folder / "dem.nc").read_bytes(), "dem.nc")


@pytest.mark.parametrize(
    ("longitude", "latitude", "low", "high"),
    [
        pytest.param(-104.67, 39.86, 1580, 1700, id="Denver airport"),
        pytest.param(255.33, 39.86, 1580, 1700, id="the same, counted eastward"),
        pytest.param(7.35, 46.22, 480, 1700, id="the Rhône valley"),
        pytest.param(-30, 30, 0, 0, id="Atlantic"),
        pytest.param(180, 0, 0, 0, id="date line"),
        pytest.param(0, 90, 0, 0, id="North Pole"),
        pytest.param(0, -90, 2700, 2900, id="South Pole"),
        pytest.param(35.48, 31.55, -430, -300, id="Dead Sea"),
        pytest.param(51, 39, -30, -25, id="Caspian Sea"),
        pytest.param(-87.5, 47.6, 180, 185, id="Lake Superior"),
    ],
)
def test_the_shipped_terrain_has_the_surface_of_land_and_water(longitude, latitude, low, high):
    assert low <= height(bv.read_terrain(), longitude, latitude)[0] <= high


def test_a_projected_geotiff_has_its_heights_at_the_centres_of_its_pixels(tmp_path):
    values = np.array([[500, 600, 700], [800, 900, 1000]], np.int16)
    terrain = bv.read_terrain(write_tiff(tmp_path / "dem.tif", values, 2_600_000, 1_200_000, 100, "EPSG:2056"))
    to_globe = pyproj.Transformer.from_crs(2056, 4326, always_xy=True)
    longitude, latitude = to_globe.transform([2_600_150, 2_600_200], [1_199_950, 1_199_900])
    assert height(terrain, longitude, latitude) == pytest.approx([600, 800], abs=0.1)
    assert (terrain.crs, terrain.name) == ("EPSG:2056", "dem.tif")


@pytest.mark.parametrize(
    ("number", "options"),
    [
        (1000, {"unit": "ft"}),
        (0.3048, {"unit": "km"}),
        (304.8, {"unit": "meters above sea level"}),
        (3048, {"unit": "metre", "scale": 0.1}),
        (1000, {"crs": "EPSG:4269+6360"}),  # its heights are in US survey feet
    ],
)
def test_heights_are_converted_to_metres(tmp_path, number, options):
    terrain = from_tiff(tmp_path, np.full((2, 2), float(number)), -90, 40, 1, **options)
    assert height(terrain, -89, 39) == pytest.approx(304.8, abs=0.01)


def test_feet_that_are_not_named_cause_a_warning(tmp_path):
    assert from_tiff(tmp_path, np.full((2, 2), 1500.0), -105, 40, 0.2).warnings == ()
    [warning] = from_tiff(tmp_path, np.full((2, 2), 1500 / 0.3048), -105, 40, 0.2).warnings
    assert "ft or km" in warning


@pytest.mark.parametrize(("gap", "nodata"), [(-1, -1), (-9999, None), (-32768, None), (-3.4e38, None)])
def test_a_gap_is_no_height(tmp_path, gap, nodata):
    terrain = from_tiff(tmp_path, np.array([[gap, 500], [500, 500]], np.float32), 8, 48, 0.1, nodata=nodata)
    assert np.isnan(terrain.values).tolist() == [[False, False], [True, False]]


def test_the_sea_bed_is_raised_but_a_depression_stays(tmp_path):
    terrain = from_tiff(tmp_path, np.array([[-1200.0, -400.0]] * 2), 33, 32, 1.6, unit="m")
    assert terrain.values[1].tolist() == [0, -400]


@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1)])
def test_a_global_netcdf_grid_is_closed_at_greenwich_in_either_row_order(tmp_path, rows):
    longitude = np.arange(0, 360, 10.0)
    latitude = np.array([-60.0, 0, 10, 60])[rows]
    kilometres = (longitude[:, None] + latitude + 60) / 1000
    variables = {"orog": (("time", "lon", "lat"), [kilometres], {"units": "km"}), "mask": (("lon", "lat"), kilometres)}
    terrain = from_netcdf(tmp_path, variables, lon=longitude, lat=latitude)
    assert height(terrain, [-90, -5, 20], [35, 0, -30]) == pytest.approx([365, 235, 50], abs=0.01)


def test_a_models_geopotential_is_read_from_netcdf(tmp_path):
    geopotential = (("lat", "lon"), np.full((2, 2), 9806.65), {"units": "m**2 s**-2"})
    xarray.Dataset({"z": geopotential}, coords={"lat": [47, 46], "lon": [7, 8]}).to_netcdf(tmp_path / "z.nc")
    assert height(bv.read_terrain(tmp_path / "z.nc"), 7.5, 46.5) == pytest.approx(1000)


def test_a_huge_grid_is_thinned_in_place_with_a_warning(tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "_MOST_NODES", 200)
    terrain = from_tiff(tmp_path, np.tile(np.arange(30) * 10.0 + 5, (30, 1)), 0, 3, 0.1, unit="m")
    assert terrain.values.shape == (10, 10)
    assert height(terrain, 1.5, 1.5) == pytest.approx(150)
    assert "3 times coarser" in terrain.warnings[0]


def test_beyond_its_edge_and_in_its_gaps_a_terrain_passes_smoothly_into_the_shipped_one():
    values = np.full((101, 101), 1000.0)
    values[20:80, 30:70] = np.nan
    island = bv.Terrain(np.linspace(-31, -30, 101), np.linspace(30, 31, 101), values)
    longitude = np.linspace(-31.5, -29.5, 2001)
    heights = height(island, longitude, 30.5)
    assert np.abs(np.diff(heights)).max() < 15  # 1,000 m over 10 km, in steps of 100 m
    assert heights[[0, 501, 799, 1000, 1499, 2000]] == pytest.approx([0, 1000, 910, 0, 1000, 0], abs=10)


def test_files_that_hold_no_terrain_are_refused_with_the_cause(tmp_path):
    flat = np.full((2, 2), 100.0)
    with pytest.raises(bv.InputError, match="3 bands"):
        from_tiff(tmp_path, [flat] * 3, 8, 48, 1)
    with pytest.raises(bv.InputError, match="'K', which is no height"):
        from_tiff(tmp_path, flat, 8, 48, 1, unit="K")
    with pytest.raises(bv.InputError, match="if they are feet"):
        from_tiff(tmp_path, flat * 140, 8, 48, 1)
    with pytest.raises(bv.InputError, match="north up"):
        from_tiff(tmp_path, flat, 8, 48, 1, transform=rasterio.Affine(1, 0.2, 8, 0.2, -1, 48))
    with pytest.raises(bv.InputError, match="no height at all"):
        from_tiff(tmp_path, flat, 8, 48, 1, nodata=100)
    with pytest.raises(bv.InputError, match="which of a, b"):
        from_netcdf(tmp_path, {"a": (("lat", "lon"), flat), "b": (("lat", "lon"), flat)}, lat=[0, 1], lon=[0, 1])


def test_a_damaged_or_foreign_file_is_refused_by_name(tmp_path):
    path = write_tiff(tmp_path / "dem.tif", np.ones((50, 50)), 8, 48, 0.01)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(bv.InputError, match=r"dem\.tif: It looks like GeoTIFF but is damaged"):
        bv.read_terrain(path)
    path.write_text("x,y,z\n1,2,3\n")
    with pytest.raises(bv.InputError, match="not GeoTIFF or NetCDF"):
        bv.read_terrain(path)
