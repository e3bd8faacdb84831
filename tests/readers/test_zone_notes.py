"""Times that state no zone, alone or beside times in UTC."""

import re

import pytest
from advice import inspect

import barnes_viewer as bv
from barnes_viewer.gui.station_summary import station_count


def zone_notes(summary):
    return [note for note in summary["notes"] if "no zone" in note]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("published", "2031/07/01 15:25:00"),
        ("date,time", "2031-07-01,15:25"),
        ("YR,MO,DA,HR,MI", "2031,7,1,15,25"),
        ("YY,MM,DD,hh,mm", "2031,7,1,15,25"),
    ],
)
def test_a_time_with_no_zone_gets_a_note_whose_advice_works(capsys, write, header, cells):
    summary = inspect(capsys, write(f"lat,lon,temp,{header}\n35,-98,30,{cells}\n"), "--strict")
    [note] = zone_notes(summary)
    assert summary["time"] == "2031-07-01 15:25 UTC"
    column, zone = re.search(r"'(.*)( \(UTC\+2\))'", note.partition("as in")[2]).groups()
    summary = inspect(capsys, write(f"lat,lon,temp,{header.replace(column, column + zone)}\n35,-98,30,{cells}\n"))
    assert (summary["time"], zone_notes(summary)) == ("2031-07-01 13:25 UTC", [])


@pytest.mark.parametrize(
    ("header", "cells"),
    [("time", "2031-07-01T15:25Z"), ("time_utc", "2031-07-01 15:25"), ("date", "2031-07-01"), ("time", "1940685900")],
)
def test_a_time_that_needs_no_zone_gets_no_note(capsys, write, header, cells):
    assert zone_notes(inspect(capsys, write(f"lat,lon,temp,{header}\n35,-98,30,{cells}\n"))) == []


def test_digits_in_utc_are_preferred_to_local_time(capsys, write):
    path = write("lat,lon,temp,local_date_time,stamp_utc\n-34,151,24,20311108140000,20311108030000\n")
    summary = inspect(capsys, path, "--strict")
    assert (summary["time"], summary["variables"]) == ("2031-11-08 03:00 UTC", ["temp"])
    assert summary["columns"]["time"] == "stamp_utc"


@pytest.mark.parametrize(
    ("name", "dates"), [("installed_utc", ["1999-01-01", "2005-01-01"]), ("serviced_utc", ["19990101", "20050101"])]
)
def test_a_date_of_the_station_in_utc_does_not_date_the_reports(capsys, write, name, dates):
    rows = [f"47,{number},5,2031-07-01 15:25,{date}\n" for number, date in enumerate(dates)]
    summary = inspect(capsys, write(f"lat,lon,temp,time,{name}\n" + "".join(rows)))
    assert (summary["time"], summary["count"]) == ("2031-07-01 15:25 UTC", 2)


def test_the_name_of_a_zone_follows_summer_time(capsys, write):
    path = write("lat,lon,temp,time (Europe/Zurich)\n47,8,5,2031-01-01 12:00\n47,8,25,2031-07-01 12:00\n")
    assert inspect(capsys, path)["times"] == ["2031-01-01 11:00 UTC", "2031-07-01 10:00 UTC"]


def test_the_note_comes_first(capsys, write):
    rows = [f"Zürich {x},{47 + x % 2},{x},{x},2031-07-01 {hour}:00\n" for x in range(4) for hour in (12, 13)]
    path = write(("name,lat,lon,temp,time\n" + "".join(rows)).encode("cp1252"))
    notes = inspect(capsys, path)["notes"]
    assert len(notes) > 1
    assert "no zone" in notes[0]


@pytest.mark.parametrize(("zone", "heading"), [("", "1 station, UTC assumed"), ("Z", "1 station")])
def test_the_sidebar_tells_if_utc_is_assumed(write, zone, heading):
    assert station_count(bv.read_stations(write(f"lat,lon,temp,time\n47,8,5,2031-07-01T15:25{zone}\n"))) == heading
