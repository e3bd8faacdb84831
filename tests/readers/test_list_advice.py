"""Advice about a list of stations names a remedy that reaches the list."""

import json

from advice import inspect, refusal


def test_a_list_with_a_bad_header_is_not_told_to_skip_rows(capsys, tmp_path):
    reports = tmp_path / "reports.csv"
    reports.write_text("id,temp\nA,1\nB,2\n")
    stations = tmp_path / "stations.csv"
    stations.write_text("id,lat,lon\nA,47.5,8.5,400,1,2\nB,46.5,7.5,500,3,4\n")
    message = refusal(capsys, str(reports), "--stations", str(stations))
    assert "stations.csv" in message
    assert "one line that names every column" in message
    assert "--skip-rows" not in message


def test_a_file_with_stations_and_readings_apart_tells_how_to_join_them(capsys, write):
    stations = [{"id": "A", "lat": 1.5, "lon": 103.5, "elev": 9}, {"id": "B", "lat": 1.25, "lon": 104, "elev": 20}]
    readings = [{"station_id": "B", "value": 32}, {"station_id": "A", "value": 31}]
    path = write(json.dumps({"about": {"stations": stations}, "readings": readings}))
    assert any("--sheet readings, and this file as --stations" in note for note in inspect(capsys, path)["notes"])
    summary = inspect(capsys, path, "--sheet", "readings", "--stations", path)
    assert (summary["min"], summary["max"], summary["bounds"]) == (31, 32, [103.5, 1.25, 104, 1.5])
