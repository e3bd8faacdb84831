"""Positions in one cell, their units, the stations' elevation, and the join to a list."""

import re
import shlex

import numpy as np
import pytest

from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.reports import read_reports, reports_of
from barnes_viewer.readers.table import Table


@pytest.fixture
def read(write):
    def read(*lines, **options):
        return read_reports(ReadOptions((str(write("\n".join(lines) + "\n")),), **options))

    return read


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("geometry", "POINT (-8.25 47.5)"),
        ("where", "SRID=4326;POINT Z(-8.25 47.5 400)"),
        ("lat, lon", "47.5, -8.25"),
        ("LatLng", "(47.5,-8.25)"),
        ("lon_lat", "[-8.25, 47.5]"),
        ("lat/lon", "47,5 / -8,25"),
        ("position", "47°30'N 8°15'W"),
        ("position", "W8.25 N47.5"),
    ],
)
def test_a_pair_whose_order_is_stated(read, name, cell):
    reports = read(f'id,"{name}",t', f'B,"{cell}",1', f'C,"{cell}",2')
    assert reports.x.tolist() == [-8.25, -8.25]
    assert reports.y.tolist() == [47.5, 47.5]
    assert reports.variables[0] == "t"
    assert reports.warnings == []


def test_a_longitude_beyond_90_shows_the_order(read):
    reports = read("location;t", "139.7, 35.7;1", "85.3, 27.7;2")
    assert reports.x.tolist() == [139.7, 85.3]
    assert reports.warnings == []


def test_a_guessed_order_can_be_confirmed_or_swapped(read):
    lines = ("coords;t", "47.5, 8.25;1", "46.5, 7.25;2")
    guessed = read(*lines)
    assert guessed.x.tolist() == [8.25, 7.25]
    (warning,) = guessed.warnings
    advice = [shlex.split(flags) for flags in re.findall(r"--x '.*?' --y '.*?'", warning)]
    confirmed, swapped = (read(*lines, x=flags[1], y=flags[3]) for flags in advice)
    assert confirmed.x.tolist() == [8.25, 7.25]
    assert swapped.x.tolist() == [47.5, 46.5]
    assert confirmed.warnings == swapped.warnings == []


def test_a_cell_that_is_no_pair_is_counted(read):
    reports = read("lat lon;t", *["47.5, 8.25;1"] * 8, "47.5;2", ";3")
    assert reports.position_faults["unreadable position"].tolist() == [False] * 8 + [True, False]
    assert np.isnan(reports.x[8:]).all()


def test_a_first_id_that_reads_like_a_column_name_keeps_its_row(read):
    reports = read("STA 47 8 2", "BER 46.5 7.2 3", "GVE 45.5 6.2 4", x="3", y="2")
    assert reports.x.tolist() == [8, 7.2, 6.2]
    assert reports.y.tolist() == [47, 46.5, 45.5]


def test_signed_degrees_minutes_and_seconds(read):
    reports = read("id,lat,lon,t", "A,+50:30:00,-000:15:00,1", "B,-05:00:36,+001:30:00,2")
    assert reports.x.tolist() == [-0.25, 1.5]
    assert reports.y.tolist() == pytest.approx([50.5, -5.01])


@pytest.mark.parametrize(
    ("header", "crs", "x"),
    [
        ("x,y,t\nkm,km,K", "EPSG:3035", 1_000_000),
        ("x (ft),y (ft),t", "EPSG:3035", 304.8),
        ("x_m,y_m,t", "EPSG:2263", 1000 * 3937 / 1200),
        ("x_ft,y_ft,t", "EPSG:2263", 1000),
        ("x_km,y_km,t", None, 1000),
    ],
)
def test_coordinates_come_to_the_unit_of_their_system(read, header, crs, x):
    assert read(header, "1000,2000,1", "1100,2100,2", crs=crs).x[0] == pytest.approx(x, rel=1e-9)


@pytest.mark.parametrize("header", ["lon_rad,lat_rad,t", "x [radians],y [radians],t"])
def test_radians_become_degrees(read, header):
    reports = read(header, f"{np.pi / 2},{np.pi / 4},1")
    assert [reports.x[0], reports.y[0]] == pytest.approx([90, 45])
    assert reports.crs == "EPSG:4326"


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("elevation", 1),
        ("Stationshoehe", 1),
        ("Höhe ü. M.", 1),
        ("ALTI", 1),
        ("altitud (m)", 1),
        ("station_height_masl", 1),
        ("elev_ft", 0.3048),
        ("Elevation (feet)", 0.3048),
    ],
)
def test_elevation_is_in_metres_and_stays_a_variable(read, name, factor):
    reports = read(f"lat;lon;{name};t", "47;8;400;1", "46;7;-999.9;2", "45;6;1500;3", "44;5;9999;4")
    np.testing.assert_allclose(reports.elevation, np.array([400, np.nan, 1500, np.nan]) * factor)
    assert name in reports.variables


@pytest.mark.parametrize(
    "lines",
    [
        ("lat,lon,cloud_base_height", "47,8,400", "46,7,900"),
        ("lat,lon,wave height", "47,8,1", "46,7,2"),
        ("lat,lon,elevation (deg)", "47,8,40", "46,7,41"),
        ("lat,lon,alti", "47,8,29.92", "46,7,30.01"),
        ("lat,lon,height,t", "47,8,2,1", "46,7,2,1", "45,6,2,1"),
        ("lat,lon,pressure,height", "47,8,850,1450", "46,7,850,1460", "45,6,850,1470"),
        ("lat,lon,altitude,t", "47,8,500,1", "47,8,1500,2", "46,7,500,3", "46,7,1500,4"),
        ("id,lat,lon,altitude", "A,47,8,500", "A,47.1,8,1500", "B,46,7,500", "B,46.1,7,1500"),
    ],
)
def test_other_heights_are_no_elevation(read, lines):
    assert read(*lines).elevation is None


def test_a_sounding_may_have_an_elevation_too(read):
    reports = read("lat,lon,height,elev,t", "47,8,500,400,1", "47,8,1500,400,2", "46,7,500,20,3", "46,7,1500,20,4")
    assert reports.elevation.tolist() == [400, 400, 20, 20]


def joined(columns, list_path, **table_arguments):
    table = Table({name: np.array(cells, object if name == "id" else float) for name, cells in columns.items()})
    vars(table).update(table_arguments)
    return reports_of(table, "reports", ReadOptions(("reports",), stations=str(list_path)))


def test_the_list_overrules_the_format_where_it_has_the_station(write):
    columns = {"id": ["A", "B", "C"], "x": [1, 2, np.nan], "y": [51, 52, np.nan], "h": [10, 20, 30], "t": [1, 2, 3]}
    roles = {"id": "id", "x": "x", "y": "y", "elevation": "h"}
    reports = joined(columns, write("id,lat,lon,elev_ft\nA,47,8,1000\nZ,46,7,0\n"), roles=roles, crs="EPSG:4326")
    np.testing.assert_array_equal(reports.x, [8, 2, np.nan])
    np.testing.assert_allclose(reports.elevation, [304.8, 20, 30])
    assert reports.position_faults["not in the station list"].tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("reported", "listed"),
    [
        (["06610", "15015"], ["0-20000-0-06610", "0-20000-0-15015"]),
        (["0-20000-0-06610", "0-20000-0-15015"], ["6610", "15015"]),
        (["06610", "15015"], ["0-756-0-PAY 0-20000-0-06610", "0-20000-0-15015"]),
    ],
)
def test_wmo_numbers_join_to_wigos_ids(write, reported, listed):
    path = write(f"wsi;lat;lon\n{listed[1]};47;23\n{listed[0]};46;7\n0-642-0-15015;40;20\n")
    assert joined({"id": reported, "t": [1, 2]}, path).x.tolist() == [7, 23]
