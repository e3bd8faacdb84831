"""Positions whose degrees, minutes and seconds stand in separate columns."""

import pytest
from advice import inspect

import barnes_viewer as bv


def positions(path):
    stations = bv.read_stations(path, value="temp", strict=True)
    return list(zip(stations.y.tolist(), stations.x.tolist(), strict=True))


@pytest.mark.parametrize(
    "header",
    [
        "lat_deg,lat_min,lon_deg,lon_min",
        "Lat,Min,Lon,Min",
        "Latitude,,Longitude,",
        "LatD,LatM,LonD,LonM",
        "Latitude (degrees),Latitude (minutes),Longitude (degrees),Longitude (minutes)",
        "lat (°),lat ('),lon (°),lon (')",
    ],
)
def test_minutes_are_added_and_are_no_variable(capsys, write, header):
    path = write(f"id,{header},temp\nA,47,30,8,15,1\nB,-46,7.5,-7,45,2\n")
    assert positions(path) == [(47.5, 8.25), (-46.125, -7.75)]
    assert inspect(capsys, path)["variables"] == ["temp"]


@pytest.mark.parametrize("header", ["LATD,LATM,LATS,NS,LOND,LONM,LONS,EW", "lat,min,sec,h,lon,min,sec,h"])
def test_seconds_and_a_hemisphere_may_follow(write, header):
    path = write(f"{header},temp\n47,30,36,N,8,15,,E,1\n6,0,18,S,0,45,0,W,2\n")
    assert positions(path) == [(pytest.approx(47.51), 8.25), (pytest.approx(-6.005), -0.75)]


def test_the_minutes_may_come_after_both_degrees(write):
    assert positions(write("lat,lon,lat_min,lon_min,temp\n47,8,30,15,1\n")) == [(47.5, 8.25)]


def test_aligned_headings_may_span_degrees_and_minutes(write):
    lines = [
        "NAME           LATITUDE    LONGITUDE   temp",
        "CERRO ALTO    -34    30   -58    15     1.5",
        "LAGO          -41    45   -71     6     2.5",
        "RIO DEL SUR   -50    15   -68    30     3.5",
    ]
    assert positions(write("\n".join(lines) + "\n")) == [(-34.5, -58.25), (-41.75, -71.1), (-50.25, -68.5)]


@pytest.mark.parametrize("west", ["-0,30", "0,-30", "-0.5,"])
def test_a_minus_counts_at_zero_degrees(write, west):
    path = write(f"lat,min,lon,min,temp\n51,0,{west},1\n52,0,-1,15,2\n53,0,1,15,3\n")
    assert positions(path) == [(51, -0.5), (52, -1.25), (53, 1.25)]


def test_a_minus_that_may_be_lost_gives_a_warning(write):
    with pytest.warns(bv.InputWarning, match="-0 may have lost its sign"):
        bv.read_stations(write("lat,min,lon,min,temp\n51,0,0,30,1\n52,0,-1,15,2\n"))


def test_impossible_minutes_cost_their_row(capsys, write):
    summary = inspect(capsys, write("lat,min,lon,min,temp\n51,0,1,30,1\n52,0,2,75,2\n53,0,3,30,3\n"))
    assert (summary["count"], summary["dropped"]) == (2, {"unreadable position": 1})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lat,lon,min,max,temp\n47,8,3,9,5\n", (47, 8)),
        ("lat,lat_min,lon,lon_min,temp\n47.5,30,8.25,15,5\n", (47.5, 8.25)),
        ("lat,lon,lat_min,lat_max,lon_min,lon_max,temp\n47,8,46,48,7,9,5\n", (47, 8)),
    ],
    ids=["a minimum", "decimal degrees", "a box"],
)
def test_other_columns_are_not_added(write, text, expected):
    assert positions(write(text)) == [expected]


def test_the_cells_may_have_marks_and_a_hemisphere(write):
    path = write("lat,min,lon,min,temp\n47°,30'N,8°,15 min,1\n0°,45'S,7°,30 W,2\n")
    assert positions(path) == [(47.5, 8.25), (-0.75, -7.5)]


def test_decimal_degrees_are_preferred_to_their_whole_part(write):
    path = write("latd,lond,lat,lon,temp\n47,8,47.5,-8.25,1\n46,9,46.25,-9.75,2\n")
    assert positions(path) == [(47.5, -8.25), (46.25, -9.75)]


def test_minutes_for_only_one_coordinate_give_a_warning(capsys, write):
    [warning] = inspect(capsys, write("lat_deg,lat_min,lon_deg,lmin,temp\n47,30,8,15,1\n46,15,9,45,2\n"))["warnings"]
    assert "lat_min looks like minutes" in warning
