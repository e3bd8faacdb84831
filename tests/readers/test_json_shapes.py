"""JSON that is keyed by id or by time, nested, or commented."""

import json

import pandas as pd
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.reports import read_reports

TIMES = ["2020-07-27T11:00", "2020-07-27T12:00"]
PLACES = {"AAA": {"lat": 47.5, "lon": 8.5}, "BBB": {"lat": 46.5, "lon": 7.5}}
VALUES = {"AAA": [1.5, 2.5], "BBB": [3.5, 4.5]}
ROWS = [
    {"id": name, **PLACES[name], "time": time, "temp": VALUES[name][index]}
    for name in PLACES
    for index, time in enumerate(TIMES)
]


def series(name):
    return [{"time": time, "temp": value} for time, value in zip(TIMES, VALUES[name], strict=True)]


def at(name, index):
    return {**PLACES[name], "temp": VALUES[name][index]}


SHAPES = {
    "time, then id": {time: {name: at(name, index) for name in PLACES} for index, time in enumerate(TIMES)},
    "id, then time": {name: {time: at(name, index) for index, time in enumerate(TIMES)} for name in PLACES},
    "a list for each time": {
        time: [{"id": name, **at(name, index)} for name in PLACES] for index, time in enumerate(TIMES)
    },
    "a list for each id": {name: [PLACES[name] | report for report in series(name)] for name in PLACES},
    "nested reports": {"stations": [{"id": name, **PLACES[name], "history": series(name)} for name in PLACES]},
    "keyed, with nested reports": {"data": {name: {**PLACES[name], "obs": series(name)} for name in PLACES}},
    "nested times": [
        {"id": name, **PLACES[name], "obs": {report["time"]: {"temp": report["temp"]} for report in series(name)}}
        for name in PLACES
    ],
    "parallel lists": [
        {"id": name, **PLACES[name], "hourly": {"time": TIMES, "temp": VALUES[name]}} for name in PLACES
    ],
    "rows under a header": [list(ROWS[0]), *(list(row.values()) for row in ROWS)],
    "pandas by column": json.loads(pd.DataFrame(ROWS).to_json()),
    "pandas by index": json.loads(pd.DataFrame(ROWS).to_json(orient="index")),
    "pandas split": json.loads(pd.DataFrame(ROWS).to_json(orient="split")),
    "layers of cloud": [row | {"clouds": [{"base": 300}, {"base": 900}]} for row in ROWS],
}


def read(write, document, **options):
    return read_reports(ReadOptions((str(write(json.dumps(document))),), **options))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_reports(write, shape):
    reports = read(write, SHAPES[shape])
    times = reports.times.astype("datetime64[m]").astype(str)
    rows = zip(reports.ids, reports.y, reports.x, times, reports.variable("temp").values, strict=True)
    assert sorted(rows) == [tuple(row.values()) for row in ROWS]
    assert reports.warnings == []


def test_stations_keyed_by_name(write):
    reports = read(write, {"Zurich": at("AAA", 0), "Bern": at("BBB", 0)})
    assert reports.ids.tolist() == ["Zurich", "Bern"]


def test_flagged_values_join_to_a_list_in_degrees_and_minutes(write, tmp_path):
    station_list = tmp_path / "list.json"
    places = {"11001": {"lat": [45, 30.0], "lon": [141, 15.0], "alt": 26}, "11016": {"lat": [44, 6], "lon": [142, 0]}}
    station_list.write_text(json.dumps(places))
    document = {"11001": {"temp": [3.5, 0], "wind": [None, 5]}, "11016": {"temp": [-1, 0]}}
    reports = read(write, document, stations=str(station_list))
    assert reports.variable("temp").values.tolist() == [3.5, -1]
    assert reports.x.tolist() == [141.25, 142]
    assert reports.y.tolist() == [45.5, 44.1]
    assert reports.elevation[0] == 26


def test_a_list_of_two_coordinates_has_the_longitude_first_with_a_warning(write):
    reports = read(write, [{"coordinates": [8, 4], "t": 1}, {"coordinates": [7, 5], "t": 2}])
    assert reports.x.tolist() == [8, 7]
    assert "guess" in reports.warnings[0]


@pytest.mark.parametrize(("heights", "expected"), [((400, 20), [400, 20]), ((0, 0), [5, 6])])
def test_the_third_coordinate_of_geojson_is_the_elevation(write, heights, expected):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [x, 47, z]}, "properties": {"elev": x}}
        for x, z in zip((5, 6), heights, strict=True)
    ]
    assert read(write, {"type": "FeatureCollection", "features": features}).elevation.tolist() == expected


@pytest.mark.parametrize("comment", ["// made today", "# made today", "/* made\n * today */"])
def test_comment_lines_are_passed_over(write, comment):
    text = f'{comment}\n[\n  {comment}\n{{"lat": 47, "lon": 8, "url": "http://a/#b", "t": 1}}\n]\n'
    assert bv.read_stations(write(text)).values.tolist() == [1]


def test_units_stand_in_the_document_or_in_each_record(write):
    stations = [{**PLACES[name], "ELEVATION": "1000", "air_temp_set_1": 70} for name in PLACES]
    reports = read(write, {"UNITS": {"air_temp": "Fahrenheit", "elevation": "ft"}, "STATION": stations})
    assert reports.variable("air_temp_set_1").unit == "°F"
    assert reports.elevation.tolist() == [304.8, 304.8]
    records = [{**at(name, 0), "hourly_units": {"temp": "K"}} for name in PLACES]
    assert read(write, records).variable("temp").unit == "K"


def test_one_list_of_times_may_serve_all_stations(write):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [place["lon"], place["lat"]]},
            "properties": {"station": name, "parameters": {"TL": {"unit": "°F", "data": VALUES[name]}}},
        }
        for name, place in PLACES.items()
    ]
    path = write(json.dumps({"timestamps": TIMES, "features": features}), "reports.json")
    stations = bv.read_stations(path, time=TIMES[0], strict=True)
    assert (stations.ids.tolist(), stations.values.tolist()) == (["AAA", "BBB"], [1.5, 3.5])
    assert (stations.x.tolist(), stations.description.unit) == ([8.5, 7.5], "°F")
