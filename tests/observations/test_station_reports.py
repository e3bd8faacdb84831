"""Each station's own weather is found in any file, and so is a station by its name."""

import numpy as np
import pytest
from scenes import STORE, settings_for

from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.observations.sky_cover import OBSCURED, oktas_of
from barnes_viewer.state.store import DataStore

NAN = np.nan
METAR = """2020/01/06 00:00
METAR KJFK 060000Z 27010KT 10SM FEW020 BKN050 05/M02 A2992 RMK SLP135=
METAR EGLL 060000Z 00000KT 0100 FG VV001 02/02 Q0998=
METAR LSZH 060000Z VRB03KT 9999 M01/// Q1030=
"""


def reports_in(path, **selection):
    return STORE.station_reports(settings_for(path, selection=Selection(**selection)))


@pytest.mark.parametrize(
    ("values", "unit", "expected"),
    [
        ([0, 1.5, 3.5, 8, 9, 10, NAN], "okta", [0, 2, 4, 8, OBSCURED, NAN, NAN]),
        ([0, 10, 25, 40, 50, 60, 75, 90, 100, 113], "%", [*range(9), OBSCURED]),
        ([0, 0.375, 0.99, 1], "", [0, 3, 7, 8]),
        ([0, 50, 100], "", [0, 4, 8]),
        ([0, 8, 8, 9, 10], "", [0, 8, 8, OBSCURED, NAN]),
        ([0, 5, 9, 10, 10], "", [0, 4, 7, 8, 8]),
    ],
)
def test_cloud_cover_becomes_oktas(values, unit, expected):
    np.testing.assert_array_equal(oktas_of(np.array(values, float), unit), expected)


def test_the_sky_is_the_greatest_cover_of_all_layers(write):
    text = "lon,lat,tmpc,skyc1,skyc2\n1,50,1,FEW,BKN\n2,51,2,CLR,\n3,50,3,VV ,\n4,52,4,,\n5,51,5,SCT020CB,M"
    np.testing.assert_array_equal(reports_in(write(text)).sky, [6, 0, OBSCURED, NAN, 4])


def test_raw_metar_leaves_blank_what_is_not_reported(write):
    reports = reports_in(write(METAR, "hour.metar"))
    assert reports.stations.ids.tolist() == ["KJFK", "EGLL", "LSZH"]
    np.testing.assert_array_equal(reports.dew_point, [-2, 2, NAN])
    np.testing.assert_array_equal(reports.pressure, [1013.5, NAN, NAN])
    np.testing.assert_array_equal(reports.qnh[1:], [998, 1030])
    np.testing.assert_array_equal(reports.sky, [6, OBSCURED, NAN])
    np.testing.assert_allclose(reports.u, [5.144, 0, NAN], atol=1e-3)


def test_reports_are_those_of_the_time_and_level_on_show(write):
    rows = [
        f"{name},{x},50,2020-01-01 {hour}:00,{level},{height + hour},{kelvin + x}"
        for name, x in (("A", 1), ("B", 2), ("C", 3))
        for hour in (10, 22)
        for level, height, kelvin in ((850, 1450, 273.15), (500, 5500, 253.15), (300, 9000, 223.15))
    ]
    path = write("\n".join(["station,lon,lat,time,pressure,height,temperature", *rows]))
    reports = reports_in(path, value="temperature", level=500, time="2020-01-01 22:00")
    np.testing.assert_allclose(reports.temperature, [-19, -18, -17])
    np.testing.assert_array_equal(reports.height, [5522] * 3)
    assert np.isnan(reports.pressure).all()


def test_a_pressure_that_may_be_the_stations_own_is_not_plotted(write):
    path = write("lon,lat,tmpc,pressure [hPa]\n7,46,1,1001\n8,47,2,870\n9,46,3,940")
    assert np.isnan(reports_in(path).pressure).all()


def found(text, *paths, **options):
    index = DataStore().station_index(ReadOptions(paths, **options))
    return [station.id for station in index.search(text, most=5)]


def test_a_station_is_found_by_id_or_name_whatever_the_case_and_accents(write):
    text = "id,name,lon,lat,value\n1025,Tromsø,19,69,1\nZUE,Zürich / Fluntern,8,47,2\nRIC,Oberzurich,9,47,3"
    path = write(text)
    assert found("TROMSO", path) == found("01025", path) == ["1025"]
    assert found("zürich", path) == ["ZUE", "RIC"]
    assert found("ric", path) == ["RIC", "ZUE"]
    assert found("fluntern zur", path) == ["ZUE"]
    assert found("Bern", path) == found(" ", path) == []


def test_names_come_from_the_station_list_and_from_the_airports(write):
    listing = write("station_abbr,station_name,lon,lat\nGVE,Genève,6.1,46.2\nSIO,Sion,7.3,46.2", "list.csv")
    assert found("geneve", write("station,value\nGVE,1\nSIO,2"), stations=listing) == ["GVE"]
    assert found("heathrow", write(METAR, "hour.metar")) == ["EGLL"]
    by_chance = write("id,lon,lat,value\nLHR,8,47,1\nJFK,-73.8,40.6,2", "own.csv")
    assert found("heathrow", by_chance) == []
    assert found("kennedy", by_chance) == ["JFK"]
