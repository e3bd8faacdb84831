import csv
import hashlib
import json
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from scenes import PEAK, peak_table

import barnes_viewer as bv
from barnes_viewer.cli import main
from barnes_viewer.geo.projection import convert
from barnes_viewer.model.shipped import shipped

SAMPLES = shipped("sample_data")
HOURS, SOUNDINGS = str(SAMPLES / "north_america_1995.csv.gz"), str(SAMPLES / "synthetic_soundings.csv")


@pytest.fixture
def peak(write):
    return write(peak_table())


@pytest.fixture
def grid(tmp_path):
    def run(name, *arguments):
        assert main(["grid", *map(str, arguments), "-o", str(tmp_path / name)]) == 0
        return tmp_path / name

    return run


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "arguments",
    [
        [HOURS, "--sigma", "3"],
        [HOURS, "--sigma", "3", "--time", "all", "--value", "dew point", "--unit", "F", "--grid-crs", "EPSG:3413"],
        [SOUNDINGS, "--level", "all", "--method", "cressman", "--radius", "9,5"],
        [SOUNDINGS, "--level", "450", "--grid-crs", "EPSG:3978", "--step", "100km"],
        [SOUNDINGS, "--theta", "300", "--value", "pressure", "--crs", "none"],
    ],
)
def test_netcdf_passes_the_cf_checker(grid, tmp_path, arguments):
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.json"
    ComplianceChecker.run_checker(
        str(grid("a.nc", *arguments)), ["cf:1.8"], 0, "strict", output_filename=str(report), output_format="json"
    )
    found = json.loads(report.read_text())["cf:1.8"]
    assert found["possible_points"] > 50
    assert [message for check in found["high_priorities"] for message in check["msgs"]] == []


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3035"])
@pytest.mark.parametrize("name", ["a.nc", "a.tif"])
def test_both_grids_read_back_with_the_peak_in_its_place_north_up(grid, peak, name, crs):
    path = grid(name, peak, "--sigma", "0.4", "--grid-crs", crs, "--step", "5km")
    expected = np.ravel(convert(np.array(PEAK[:1]), np.array(PEAK[1:]), "EPSG:4326", crs))
    with rasterio.open(path) as image:
        values, step = image.read(1), image.res[0]
        assert (image.transform.e < 0, image.crs.to_epsg()) == (True, int(crs[5:]))
        assert np.abs(image.xy(*np.unravel_index(np.nanargmax(values), values.shape)) - expected).max() <= 0.51 * step
    if name == "a.nc":
        field = xr.load_dataset(path).pressure
        place = field.isel(field.argmax(...))
        assert np.abs([float(place[axis]) for axis in field.dims[::-1]] - expected).max() <= 0.51 * step
        np.testing.assert_array_equal(field.values[::-1], values)


def test_an_export_is_exactly_as_asked_and_says_how_it_was_made(grid, write):
    path = write("time,lat,lon,t [°C]\n2020-01-05T12:00,64,-21,1\n2020-01-05T12:00,64.2,-20.5,3\n")
    found = xr.load_dataset(
        grid(
            "a.nc",
            path,
            "--extent",
            "-21.2,-20.35,63.9,64.3",
            "--step",
            "0.05",
            "--sigma",
            "20km",
            "--passes",
            "2",
            "--maximum",
            "9",
        )
    )
    assert (found.lon.size, found.lat.size, float(found.lon[-1]), found.t.units) == (
        18,
        9,
        pytest.approx(-20.35),
        "degree_Celsius",
    )
    assert (found.input_file, found.input_sha256) == (
        "reports.csv",
        hashlib.sha256(Path(path).read_bytes()).hexdigest(),
    )
    assert (found.method_passes, found.analysis_geometry, found.choice_maximum, found.time.values) == (
        2,
        "sphere",
        9,
        np.datetime64("2020-01-05T12"),
    )
    field = bv.analyse(
        bv.read_stations(path),
        bv.Grid.spanning(-21.2, -20.35, 63.9, 64.3, 0.05),
        bv.Barnes(found.method_sigma, passes=2),
    )
    xr.testing.assert_equal(field.to_xarray().drop_vars("crs"), found.t)


def test_isolines_as_geojson_are_in_degrees_and_cut_at_the_date_line(grid, peak):
    features = json.loads(
        grid("a.geojson", peak, "--sigma", "0.4", "--interval", "10", "--grid-crs", "EPSG:3035").read_text()
    )["features"]
    assert [feature["properties"]["value"] for feature in features] == [1010, 1020]
    for feature in features:
        line = np.array(feature["geometry"]["coordinates"])
        np.testing.assert_allclose(
            bv.analyse_points(bv.read_stations(peak), *line.T, bv.Barnes(0.4)),
            feature["properties"]["value"],
            atol=0.05,
        )
    world = json.loads(
        grid("b.geojson", SAMPLES / "synthetic_global.csv", "--sigma", "4", "--extent", "90,270,0,80").read_text()
    )["features"]
    longitudes = [np.array(feature["geometry"]["coordinates"])[:, 0] for feature in world]
    assert max(np.abs(np.diff(each)).max() for each in longitudes) < 2
    assert (min(map(min, longitudes)), max(map(max, longitudes))) == (-180, 180)


def test_the_station_table_has_residuals_and_flags_and_keeps_names_as_text(grid, write):
    rows = [
        f"{name},{i % 4},{i // 4},{-90 if i == 5 else -i / 10}"
        for i, name in enumerate(["=SUM(A1)", "+41 Zürich", "@x", *"abcdefghijklm"])
    ]
    path = grid("a.csv", write("id,lon,lat,t\n" + "\n".join(rows)), "--sigma", "0.5", "--exclude", "c")
    table = list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    assert [row["station"] for row in table[:3]] == ["'=SUM(A1)", "'+41 Zürich", "'@x"]
    assert [row["station"] for row in table if "1" in row["suspect"] + row["excluded"]] == ["c"]
    assert (table[5]["value"], float(table[5]["residual"])) == ("-90", pytest.approx(-90 - float(table[5]["analysis"])))


@pytest.mark.parametrize("command", [["grid", "-o"], ["render", "-o"], ["--screenshot"]])
def test_no_command_overwrites_its_input(qapp, peak, tmp_path, capsys, command):
    before, other_name = Path(peak).read_bytes(), tmp_path / ("link.csv" if command[0] == "grid" else "link.png")
    other_name.symlink_to(peak)
    assert main([*command, str(other_name), peak]) == 2
    assert "one of the inputs" in capsys.readouterr().err
    assert Path(peak).read_bytes() == before


def command(*arguments):
    return [sys.executable, "-m", "barnes_viewer", *map(str, arguments)]


@pytest.mark.parametrize("name", ["a.nc", "a.tif", "a.csv", "a.png"])
def test_a_full_disk_leaves_the_old_file_whole(tmp_path, name):
    def nearly_full():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    arguments = "render" if name == "a.png" else "grid", HOURS, "--sigma", "2", "-o", tmp_path / name
    subprocess.run(command(*arguments), check=True)
    old = (tmp_path / name).read_bytes()
    result = subprocess.run(command(*arguments), preexec_fn=nearly_full, capture_output=True, text=True)
    [line] = result.stderr.splitlines()
    assert (result.returncode, "cannot be written" in line) == (2, True)
    assert ([path.name for path in tmp_path.iterdir()], (tmp_path / name).read_bytes()) == ([name], old)


def test_a_kill_in_mid_write_loses_nothing(tmp_path):
    (tmp_path / "a.nc").write_bytes(b"the old file")
    with subprocess.Popen(
        command("grid", HOURS, "--time", "all", "--sigma", "2", "--step", "0.03", "-o", tmp_path / "a.nc")
    ) as writer:
        while writer.poll() is None and sum(path.stat().st_size for path in tmp_path.iterdir()) < 1e6:
            time.sleep(0.01)
        writer.kill()
    assert (writer.returncode, (tmp_path / "a.nc").read_bytes()) == (-signal.SIGKILL, b"the old file")
