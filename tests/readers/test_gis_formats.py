"""Shapefiles, GeoPackages and Parquet."""

import datetime
import decimal
import json
import shutil
import struct
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyogrio.raw
import pyproj
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.rereading import read_again
from barnes_viewer.readers.formats import parquet, read_table
from barnes_viewer.readers.formats.gdal_layers import load_gdal
from barnes_viewer.readers.formats.isolated import decode_in_subprocess
from barnes_viewer.readers.formats.points import points_from_wkb
from barnes_viewer.state.store import DataStore

X = [8.0, 9.0, 7.5]
Y = [47.0, 46.5, 46.0]
RAIN = [1.5, 2.5, 4.0]
LINE = struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)


def point(x, y):
    return struct.pack("<BI2d", 1, 1, x, y)


POINTS = [point(x, y) for x, y in zip(X, Y, strict=True)]


def write_layer(path, shapes=POINTS, rain=RAIN, crs="EPSG:4326", kind="Point", **options):
    names = np.array(["Zürich", "Chur", "Sion"][: len(rain)], object)
    cells = [names, np.array(rain)]
    pyogrio.raw.write(path, np.array(shapes, object), cells, ["name", "rain"], crs=crs, geometry_type=kind, **options)
    return path


def table_of(path, **options):
    return read_table(str(path), ReadOptions((str(path),), **options))


@pytest.mark.parametrize("packing", [None, "zip", "gztar"])
def test_a_shapefile_keeps_its_coordinate_system_and_its_encoding(tmp_path, packing):
    folder = tmp_path / "parts"
    folder.mkdir()
    shapes = [point(2_600_000 + 1e4 * x, 1_200_000 + y) for x, y in zip(X, Y, strict=True)]
    path = write_layer(folder / "rain.shp", shapes, crs="EPSG:2056", encoding="cp1252")
    (folder / "rain.dbf").rename(folder / "rain.DBF")
    (folder / "rain.shx").unlink()
    if packing:
        path = shutil.make_archive(tmp_path / "packed", packing, tmp_path, "parts")
    table = table_of(path)
    assert table.crs == "EPSG:2056"
    assert table.columns["name"][0] == "Zürich"
    assert table.columns["rain"].tolist() == RAIN
    assert table.columns[table.roles["x"]][0] == 2_680_000
    assert table.warnings == []
    assert table.sheets == ()


def test_a_shapefile_without_a_coordinate_system_warns_until_one_is_given(tmp_path):
    path = write_layer(tmp_path / "rain.shp")
    path.with_suffix(".prj").unlink()
    assert "--crs EPSG:4326" in table_of(path).warnings[0]
    stations = bv.read_stations(path, crs="EPSG:4326")
    assert stations.x.tolist() == X
    assert not stations.description.warnings


def test_a_shapefile_whose_parts_do_not_fit_is_refused(tmp_path):
    path = write_layer(tmp_path / "rain.shp")
    with pytest.raises(bv.InputError, match=r"index of a shapefile; open the \.shp"):
        table_of(path.with_suffix(".shx"))
    with pytest.raises(bv.InputError, match=r"dBASE.*\.shp"):
        table_of(path.with_suffix(".dbf"))
    write_layer(tmp_path / "other.shp", POINTS[:2], RAIN[:2]).with_suffix(".dbf").replace(path.with_suffix(".dbf"))
    with pytest.raises(bv.InputError, match=r"3 shapes and the \.dbf 2 rows"):
        table_of(path)
    path.with_suffix(".dbf").unlink()
    with pytest.raises(bv.InputError, match=r"\.dbf, which holds the values, is missing"):
        table_of(path)


def test_reading_again_takes_in_a_changed_dbf(tmp_path):
    options = ReadOptions((str(write_layer(tmp_path / "rain.shp")),))
    store = DataStore()
    settings = default_settings(store, options, Selection())
    write_layer(tmp_path / "rain.shp", rain=[7.0, 8.0, 9.0])
    read_again(store, settings, options, Selection())
    assert store.data_for(settings).stations.values.tolist() == [7, 8, 9]


def test_a_geopackage_offers_its_layers_of_points(tmp_path):
    path = tmp_path / "layers.gpkg"
    write_layer(path, [LINE] * 3, kind="LineString", layer="rivers")
    with pytest.raises(bv.InputError, match="holds no points"):
        table_of(path)
    write_layer(path, layer="june")
    write_layer(path, [*POINTS[:2], LINE], rain=[7.0, 8.0, 9.0], kind="Unknown", layer="july")
    with pytest.raises(bv.InputError, match=r"more than one layer \(june, july\); choose with --sheet"):
        table_of(path)
    (tmp_path / "layers.gpkg-wal").write_bytes(b"edits")
    table = table_of(path, sheet="july")
    assert table.columns["rain"].tolist() == [7, 8]
    assert table.dropped == {"not a point": 1}
    assert "latest edits may be missing" in table.warnings[0]


def test_an_empty_shapefile_and_half_a_geopackage_are_named_as_such(tmp_path):
    with pytest.raises(bv.InputError, match="holds no points"):
        table_of(write_layer(tmp_path / "empty.shp", shapes=[], rain=[]))
    path = write_layer(tmp_path / "half.gpkg")
    path.write_bytes(path.read_bytes()[:200])
    with pytest.raises(bv.InputError, match="GeoPackage but is damaged or cut short"):
        table_of(path)


def drivers_left(data):
    return list(load_gdal("GPKG", "a GeoPackage").list_drivers())


def test_gdal_keeps_only_the_driver_that_is_needed():
    assert decode_in_subprocess(drivers_left, b"", format_name="a test") == ["GPKG"]


def test_a_missing_extra_gives_the_install_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(bv.InputError, match="pip install pyogrio"):
        load_gdal("GPKG", "a GeoPackage")
    with pytest.raises(bv.InputError, match="pip install pyarrow"):
        parquet._decode(b"", ReadOptions(()))


@pytest.mark.parametrize(
    ("shape", "z"),
    [
        (struct.pack(">BI2d", 0, 1, 8, 47), np.nan),
        (struct.pack("<BI3d", 1, 1001, 8, 47, 500), 500),
        (struct.pack("<BI3d", 1, 2001, 8, 47, 3), np.nan),
        (struct.pack("<BII3d", 1, 0xA0000001, 4326, 8, 47, 500), 500),
        (struct.pack("<BII", 1, 4, 1) + point(8, 47), np.nan),
    ],
)
def test_every_spelling_of_a_point_is_read(shape, z):
    points = points_from_wkb([shape, None, LINE])
    np.testing.assert_equal([points.x[0], points.y[0], points.z[0]], [8, 47, z])
    assert points.is_other_shape.tolist() == [False, False, True]


def test_parquet_keeps_its_types(tmp_path):
    noon = datetime.datetime(2031, 3, 1, 14, tzinfo=datetime.timezone(datetime.timedelta(hours=2)))
    columns = {
        "place": [{"lon": x, "lat": y} for x, y in zip(X, Y, strict=True)],
        "time": [noon] * 3,
        "flags": [[1], [], [2]],
        "rain": [decimal.Decimal("1.500"), decimal.Decimal("2.500"), decimal.Decimal("4.000")],
    }
    path = tmp_path / "rain.parquet"
    pq.write_table(pa.table(columns), path)
    stations = bv.read_stations(path)
    assert stations.values.tolist() == RAIN
    assert stations.y.tolist() == Y
    assert "12:00" in stations.description.time
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(bv.InputError, match="looks like Parquet but is damaged"):
        table_of(path)


@pytest.mark.parametrize(
    ("shapes", "about", "crs"),
    [
        (POINTS, {"encoding": "WKB"}, "EPSG:4326"),
        (POINTS, {"encoding": "WKB", "crs": None}, None),
        (
            [{"x": x, "y": y} for x, y in zip(X, Y, strict=True)],
            {"encoding": "point", "crs": pyproj.CRS("EPSG:4258").to_json_dict()},
            "EPSG:4258",
        ),
    ],
)
def test_geoparquet_has_points_in_its_own_coordinate_system(tmp_path, shapes, about, crs):
    geo = json.dumps({"primary_column": "shape", "columns": {"shape": about}})
    pq.write_table(pa.table({"rain": RAIN, "shape": shapes}, metadata={"geo": geo}), tmp_path / "rain")
    table = table_of(tmp_path / "rain")
    assert table.columns[table.roles["y"]].tolist() == Y
    assert table.crs == crs
    assert bool(table.warnings) == (crs is None)


def test_parquet_with_its_own_type_for_shapes(tmp_path):
    class Wkb(pa.ExtensionType):
        def __arrow_ext_serialize__(self):
            return b'{"crs": "EPSG:4258"}'

        @classmethod
        def __arrow_ext_deserialize__(cls, storage_type, serialized):
            return cls(storage_type, "geoarrow.wkb")

    shapes = Wkb(pa.binary(), "geoarrow.wkb").wrap_array(pa.array(POINTS))
    pq.write_table(pa.table({"rain": RAIN, "shape": shapes}), tmp_path / "rain", store_schema=False)
    table = table_of(tmp_path / "rain")
    assert table.columns[table.roles["x"]].tolist() == X
    assert table.crs == "EPSG:4258"
