"""Doubts about the result are found, reach the user, and go away when their advice is followed."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray
from advice import inspect, refusal, remedies

import barnes_viewer as bv
from barnes_viewer.cli import main

SAMPLES = Path(__file__).parents[2] / "sample_data"


def table(header, *cells, stations=6):
    """Return a file with a row for each station and each of the cells, in which {n} is the station's number."""
    rows = [f"{10 + n},{50 + n % 3},{text.format(n=n)}" for n in range(stations) for text in cells]
    return "\n".join([f"lon,lat,{header}", *rows]) + "\n"


TWO_SENSORS = table("sensor type,t", "old one,1{n}", "new one,2{n}")
TWO_DAYS = table("time,sensor,t", *(f"2020-01-0{day},{kind}{{n}}" for day in (1, 2) for kind in ("a,1", "b,2")))
#: Each has the words that its warning must hold, and for each remedy the count and the least value that it gives.
DOUBTFUL = {
    "text": (TWO_SENSORS, "sensor type (new one, old one)", [(6, 20)]),
    "numbers": (table("member,t", "1,1{n}", "2,2{n}"), "member (1, 2)", [(6, 10)]),
    "times": (TWO_DAYS, "sensor (a, b)", [(6, 10)]),
    "empty": (table("flag,t", ",1{n}", "raw,2{n}"), "flag (empty, raw)", [(6, 10)]),
    "quote": (table("owner,t", "d'Arc,1{n}", "x $y,2{n}"), "owner", [(6, 10)]),
    "two columns": (table("run,kind,t", "a,x,1{n}", "a,y,2{n}", "b,x,3{n}", "b,y,4{n}"), "and kind", [(6, 10)]),
    "not a measurement": (table("rh,kind,t", "6{n},a,1{n}", "7{n},b,2{n}"), "in kind (a, b) and are", [(6, 10)]),
    "no column": (table("rh,t", "6{n},1{n}", "7{n},2{n}"), "no column", [(6, 15)]),
    "unused time": (table("slot,t", "20200101,1{n}", "20200102,2{n}"), "'slot'", [(6, 20), (12, 10)]),
    "unreadable time": (table("slot,t", "2020-W01,1{n}", "2020-W02,2{n}"), "'slot'", [(6, 20), (12, 10)]),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_following_a_warning_gives_a_clean_and_right_result(write, capsys, case):
    text, words, results = DOUBTFUL[case]
    command = [write(text), "--value", "t"]
    [warning] = inspect(capsys, *command)["warnings"]
    assert words in warning
    followed = [inspect(capsys, *command, *flags, "--strict") for flags in remedies(warning)]
    assert [(found["count"], found["min"]) for found in followed] == results


AMBIGUOUS = {
    "date order": (table("date,t", "01/02/2020,1{n}"), "time", ["2020-02-01", "2020-01-02"]),
    "decimal": ("lon;lat;z\n1;50;1,013\n2;51;1,015\n", "min", ["1013", "1.013"]),
    "swapped": ("lon,lat,t\n35,135,1\n36,139,2\n37,140,3\n", "bounds", ["[135.0, 35.0"]),
    "unreadable times": (table("time,t", "dawn,1{n}", "dusk,2{n}"), "count", ["12"]),
}


@pytest.mark.parametrize("case", AMBIGUOUS)
def test_following_a_refusal_gives_a_clean_and_right_result(write, capsys, case):
    text, key, beginnings = AMBIGUOUS[case]
    path = write(text)
    followed = [inspect(capsys, path, *flags, "--strict") for flags in remedies(refusal(capsys, path))]
    for found, beginning in zip(followed, beginnings, strict=True):
        assert str(found[key]).startswith(beginning)


@pytest.mark.parametrize(
    ("text", "flag", "column"),
    [
        ("lon a,lon b,lat,t\n1,11,50,1\n2,12,51,2\n", "--x", "x"),
        ("lon,lat a,lat b,t\n1,40,50,1\n2,41,51,2\n", "--y", "y"),
    ],
)
def test_each_choice_that_a_refusal_offers_works(write, capsys, text, flag, column):
    path = write(text)
    with pytest.raises(bv.InputError, match=flag) as refused:
        bv.read_stations(path)
    assert len(refused.value.choices) == 2
    for choice in refused.value.choices:
        assert inspect(capsys, path, flag, choice, "--strict")["columns"][column] == choice


def test_a_variable_that_passes_for_the_level_is_reached_by_following_the_advice(write, capsys):
    command = [write(table("gauge,depth", "a,1{n}", "b,9{n}")), "--value", "depth"]
    for words in ("the map is flat", "gauge (a, b)"):
        [warning] = inspect(capsys, *command)["warnings"]
        assert words in warning
        command += remedies(warning)[0]
    found = inspect(capsys, *command, "--strict")
    assert (found["count"], found["max"]) == (6, 15)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (table("t", "1{n}", "1{n}.01"), []),
        (table("t", "1{n}", stations=20) + "10,50,30\n11,51,31\n", []),
        (TWO_SENSORS, ["--repeated", "first"]),
        (TWO_DAYS, ["--time", "all"]),
        (table("level,t", "500,1{n}", "850,2{n}"), ["--level", "all"]),
        (table("level,t", "500,1{n}", "850,2{n}"), ["--level-column", "none"]),
        (table("opened,t", "199{n}/01/01,1{n}"), []),
        (table("t", "1{n}") + "1,1,\n2,2,\n3,3,\n", []),
    ],
)
def test_what_is_harmless_or_asked_for_gives_no_warning(write, capsys, text, flags):
    assert inspect(capsys, write(text), *flags)["warnings"] == []


@pytest.mark.parametrize("flag", ["--sigma-time", "--fill", "--change"])
def test_estimates_in_time_do_not_hide_repeats(write, capsys, flag):
    text = TWO_DAYS.replace("02,b,2", "02,b,3")
    time = "2020-01-02" if flag == "--change" else "2020-01-01T12:00"
    found = inspect(capsys, write(text), "--time", time, "--window", "1h", flag, "24h")
    assert "--where sensor=a" in found["warnings"][0]


def test_repeats_are_found_in_a_sample_of_a_large_file():
    x, y = np.mgrid[:150, :80].reshape(2, -1)
    one = pd.DataFrame({"lon": x, "lat": y, "v": x + y, "run": "a"})
    assert bv.read_stations(one, "v").description.warnings == ()
    with pytest.warns(bv.InputWarning, match="--where run=a"):
        bv.read_stations(pd.concat([one, one.assign(run="b", v=0)]), "v")


@pytest.mark.parametrize(
    ("header", "good", "bad", "reason"),
    [
        ("t", "1{n}", "1,50,1x2", "unreadable value"),
        ("t", "1{n}", "1,50,1,2,3", "malformed row"),
        ("t", "1{n}", "here,50,1", "unreadable position"),
        ("time,t", "2020-01-01,1{n}", "1,50,soon,1", "missing or unreadable time"),
    ],
)
def test_many_lost_rows_give_a_warning_and_a_few_do_not(write, capsys, header, good, bad, reason):
    text = table(header, good, stations=24)
    assert inspect(capsys, write(text + f"{bad}\n" * 2), "--value", "t")["warnings"] == []
    [warning] = inspect(capsys, write(text + f"{bad}\n" * 6), "--value", "t")["warnings"]
    assert f"6 of 30 rows are left out ({reason})" in warning


def test_many_unmatched_ids_give_a_warning(write, capsys):
    station_list = write("id,lon,lat\nA,1,50\nB,2,51\n", "list.csv")
    [warning] = inspect(capsys, write("id,t\nA,1\nB,2\nC,3\nD,4\n"), "--stations", station_list)["warnings"]
    assert "2 of 4 rows" in warning


@pytest.mark.parametrize(
    ("command", "output"),
    [
        (["grid"], "out.nc"),
        (["grid"], "out.csv"),
        (["grid", "--time", "all"], "out.nc"),
        (["render", "--size", "300x200"], "out.png"),
        (["render", "--size", "300x200"], "out.gif"),
    ],
)
def test_commands_warn_once_and_with_strict_write_nothing(write, tmp_path, capsys, command, output):
    words = [*command, write(TWO_DAYS), "--sigma", "1", "-o", str(tmp_path / output)]
    assert main([*words, "--strict"]) == 2
    assert "--where sensor=a" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["reports.csv"]
    assert main(words) == 0
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith("barnes-viewer: Warning: reports.csv: Many stations")
    assert (tmp_path / output).exists()


def test_strict_writes_nothing_if_only_a_later_file_is_doubtful(write, tmp_path, capsys):
    clean = write(table("time,t", "2019-12-31,1{n}"), "clean.csv")
    output = tmp_path / "out.nc"
    assert main(["grid", clean, write(TWO_DAYS), "--sigma", "1", "--strict", "-o", str(output)]) == 2
    assert "reports.csv: Many stations" in capsys.readouterr().err
    assert not output.exists()


@pytest.mark.parametrize(("flags", "status"), [([], 0), (["--strict"], 2)])
def test_a_screenshot_warns_and_with_strict_is_not_taken(write, tmp_path, flags, status):
    picture = tmp_path / "window.png"
    command = [sys.executable, "-m", "barnes_viewer", write(TWO_SENSORS), "--screenshot", str(picture), *flags]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == status
    assert result.stderr.count("--where 'sensor type=new one'") == 1
    assert picture.exists() == (status == 0)


def test_inspect_warns_on_standard_error(write, capsys):
    assert main(["inspect", write(TWO_SENSORS)]) == 0
    output = capsys.readouterr()
    assert "Many stations" in output.err
    assert "Many stations" not in output.out
    assert "Many stations" in refusal(capsys, write(TWO_SENSORS), "--strict", "--json")


def test_the_library_warns_at_the_callers_line_or_refuses(write):
    with pytest.warns(bv.InputWarning, match="reports.csv: Many stations") as caught:
        bv.read_stations(write(TWO_SENSORS))
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(bv.InputError, match="Many stations"):
        bv.read_stations(write(TWO_SENSORS), strict=True)


@pytest.fixture
def guess_file(tmp_path):
    """A first guess of about 12, valid at 2020-01-01 00 UTC."""
    coordinates = {"lat": [45.0, 55.0], "lon": [5.0, 20.0], "time": pd.to_datetime(["2020-01-01"])}
    values = (("time", "lat", "lon"), [[[11.0, 13.0], [11.0, 13.0]]])
    xarray.Dataset({"t": values}, coords=coordinates).to_netcdf(tmp_path / "guess.nc")
    return str(tmp_path / "guess.nc")


def test_a_doubt_about_a_first_guess_reaches_the_command(write, guess_file, tmp_path, capsys):
    output = tmp_path / "out.nc"
    flags = ["--first-guess", guess_file, "--sigma", "1", "-o", str(output)]
    late = write(table("time,t", "2020-01-05,1{n}"))
    assert main(["grid", late, *flags, "--strict"]) == 2
    assert not output.exists()
    capsys.readouterr()
    assert main(["grid", late, *flags]) == 0
    [line] = capsys.readouterr().err.splitlines()
    assert "first guess" in line
    assert main(["grid", write(table("time,t", "2020-01-01,1{n}")), *flags, "--strict"]) == 0


def test_a_doubt_about_a_first_guess_reaches_the_library(write, guess_file):
    stations = bv.read_stations(write(table("time,t", "2020-01-05,1{n}")))
    guess = bv.read_first_guess(guess_file)
    method = bv.Barnes(1.0)
    for call in (
        lambda: bv.read_first_guess(guess_file, time="2020-01-05"),
        lambda: bv.analyse(stations, bv.Grid(10, 50, 1, 3, 3), method, first_guess=guess),
        lambda: bv.analyse_points(stations, [11], [51], method, first_guess=guess),
        lambda: bv.cross_validate(stations, method, first_guess=guess),
    ):
        with pytest.warns(bv.InputWarning, match="first guess") as caught:
            call()
        assert [warning.filename for warning in caught if warning.category is bv.InputWarning] == [__file__]


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.csv*")), ids=lambda path: path.name)
def test_the_samples_give_no_warning(path):
    assert bv.read_stations(path).description.warnings == ()


def test_real_files_give_no_warning_but_for_their_gross_errors(reference_data):
    for path in (reference_data / "paper").glob("*.csv"):
        assert bv.read_stations(path).description.warnings == (), path.name
    folder = reference_data / "stations"
    with open(folder / "expected.tsv", encoding="utf-8") as expected:
        rows = list(csv.DictReader(expected, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        station_list = folder / row["station_list"].split()[0] if row["station_list"] else None
        stations = bv.read_stations(folder / row["file"], row["value"], stations=station_list)
        warnings = stations.description.warnings
        if "gross error" in row["quirks"]:
            warnings = tuple(warning for warning in warnings if row["max"] not in warning)
        assert warnings == (), row["file"]
