"""Times that state no zone, alone or beside times in UTC."""

import re

import pytest
from advice import inspect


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
