"""Kriging in the commands: its flags, its exports, its batches and its warning."""

import csv
import json
import shlex

import numpy as np
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from distributed import LocalCluster
from networks import HOURLY_HEADER, HOURS, hourly_rows, hourly_table, levels_table, library_error_at
from PIL import Image

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.chart.compose import Composer
from barnes_viewer.cli import main
from barnes_viewer.model import cf
from barnes_viewer.model.quantities import QUANTITIES
from barnes_viewer.verification.buddy import GROSS_SCORE

GRID = bv.Grid.spanning(0, 20, 42, 54, 0.5)
GRID_FLAGS = ["--extent", "0,20,42,54", "--step", "0.5"]
FITTED = ["smoothness", "length", "noise", "spacing", "lapse_variation"]


@pytest.fixture
def run(tmp_path):
    """A function that runs a command with kriging, and returns the path of its output."""

    def run_command(command, name, *arguments, status=0):
        assert main([command, *map(str, arguments), "--method", "kriging", "-o", str(tmp_path / name)]) == status
        return tmp_path / name

    return run_command


@pytest.fixture
def one_hour(write):
    return write(hourly_table(hour_count=1))


def recorded_method(dataset):
    return bv.Kriging(**{name: float(dataset.attrs[f"method_{name}"]) for name in FITTED})


def assert_holds(dataset, name, field):
    np.testing.assert_array_equal(dataset[name], field.values)
    np.testing.assert_allclose(dataset[f"{name}_standard_error"], field.error, rtol=1e-6)


def test_netcdf_holds_the_error_and_the_fit(run, one_hour):
    found = xr.load_dataset(run("grid", "a.nc", one_hour, *GRID_FLAGS))
    field = bv.analyse(bv.read_stations(one_hour), GRID, bv.Kriging())
    assert_holds(found, "sea_level_pressure", field)
    error = found[found.sea_level_pressure.ancillary_variables]
    assert (error.standard_name, error.units) == ("air_pressure_at_mean_sea_level standard_error", "hPa")
    assert (found.method, recorded_method(found)) == ("kriging", field.method)
    assert found.fitted_parameters.split() == FITTED


def test_without_a_method_a_command_uses_barnes_and_writes_no_error(one_hour, tmp_path):
    assert main(["grid", one_hour, "-o", str(tmp_path / "a.nc")]) == 0
    found = xr.load_dataset(tmp_path / "a.nc")
    assert (found.method, set(found.data_vars)) == ("barnes", {"crs", "sea_level_pressure"})
    assert "fitted_parameters" not in found.attrs


def test_flags_fix_some_parameters_and_the_rest_are_fitted(run, one_hour):
    flags = ["--smoothness", "0.7", "--length", "5", "--noise", "fitted", "--smoothing", "2"]
    found = xr.load_dataset(run("grid", "a.nc", one_hour, *flags, *GRID_FLAGS))
    method = bv.Kriging(smoothness=0.7, length=5, smoothing=2)
    assert_holds(found, "sea_level_pressure", bv.analyse(bv.read_stations(one_hour), GRID, method))
    assert found.fitted_parameters == "noise spacing lapse_variation"


def test_set_changes_a_parameter_as_its_flag_does(qapp, run, one_hour):
    table = json.dumps({"field": {"method": {"name": "kriging", "smoothing": 3}}})
    pictures = [
        run("render", f"{number}.png", one_hour, "--size", "300x300", *flags).read_bytes()
        for number, flags in enumerate([["--set", table], ["--smoothing", "3"], []])
    ]
    assert pictures[0] == pictures[1] != pictures[2]


def test_an_export_serves_as_a_first_guess_without_naming_its_variable(run, one_hour):
    path = run("grid", "a.nc", one_hour, *GRID_FLAGS)
    assert np.nanmin(bv.read_first_guess(path).values) > 990


def test_geotiff_has_the_error_as_its_second_band(run, one_hour):
    field = bv.analyse(bv.read_stations(one_hour), GRID, bv.Kriging())
    with rasterio.open(run("grid", "a.tif", one_hour, *GRID_FLAGS)) as image:
        np.testing.assert_array_equal(image.read(1)[::-1], field.values)
        np.testing.assert_allclose(image.read(2)[::-1], field.error, rtol=1e-6)
        assert image.descriptions == ("sea-level pressure", "standard error of sea-level pressure")
        assert image.units == ("hPa", "hPa")
        assert float(image.tags()["method_noise"]) == field.method.noise


def test_the_table_of_stations_has_the_error_even_at_an_excluded_one(run, one_hour):
    with open(run("grid", "a.csv", one_hour, "--exclude", "S1"), encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    others = bv.read_stations(one_hour, exclude=["S1"])
    for row in rows[:3]:
        expected = library_error_at(others, bv.Kriging(), float(row["longitude"]), float(row["latitude"]))
        assert float(row["expected error [hPa]"]) == pytest.approx(expected, rel=0.02)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("table", "flags"),
    [
        (hourly_table(), ["--time", "all", "--unit", "inHg"]),
        (levels_table(), ["--level", "all", "--grid-crs", "EPSG:3035"]),
        (hourly_table().replace("sea-level pressure [hPa]", "index [points]"), []),
    ],
    ids=["times", "levels", "unknown quantity"],
)
def test_netcdf_with_errors_passes_the_cf_checker(run, write, tmp_path, table, flags):
    path = run("grid", "a.nc", write(table), "--step", "100km", *flags)
    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.json"
    ComplianceChecker.run_checker(str(path), ["cf:1.8"], 0, "strict", output_filename=str(report), output_format="json")
    checks = json.loads(report.read_text())["cf:1.8"]["high_priorities"]
    assert any("Ancillary" in check["name"] for check in checks)
    assert [message for check in checks for message in check["msgs"]] == []


def test_every_standard_name_is_in_the_table_of_cf_and_suits_the_unit():
    from cf_units import Unit
    from compliance_checker.cf.util import StandardNameTable

    table = StandardNameTable()
    named = set()
    for quantity in QUANTITIES:
        for unit in quantity.units:
            if name := cf._standard_name(bv.Description(unit=unit, quantity=quantity.name)):
                assert Unit(cf.unit_attributes(unit)["units"]).is_convertible(table[name].canonical_units), name
                named.add(quantity.name)
    assert named == {*cf._STANDARD_NAMES, *cf._STANDARD_NAMES_OF_LENGTHS}


def test_the_default_step_follows_the_fit(run, one_hour):
    fitted = xr.load_dataset(run("grid", "a.nc", one_hour))
    assert 2 < recorded_method(fitted).finest_width / fitted.grid_step < 8
    coarse = xr.load_dataset(run("grid", "b.nc", one_hour, "--spacing", 10 * fitted.method_spacing))
    assert coarse.grid_step == pytest.approx(10 * fitted.grid_step)


def test_all_times_share_one_fit_even_one_with_two_stations(run, write):
    path = write(hourly_table(hour_count=4))
    found = xr.load_dataset(run("grid", "a.nc", path, "--time", "all", *GRID_FLAGS))
    assert found.time.size == len(HOURS)
    for index, time in enumerate(HOURS):
        field = bv.analyse(bv.read_stations(path, time=time), GRID, recorded_method(found))
        assert_holds(found.isel(time=index), "sea_level_pressure", field)


def test_several_files_share_the_first_fit_that_is_possible(run, write):
    paths = {hour: write(HOURLY_HEADER + hourly_rows(hour), f"{hour}.csv") for hour in (3, 2, 0)}
    found = xr.load_dataset(run("grid", "a.nc", *paths.values(), "--extent", "0,20,42,54"))
    grid = bv.Grid.spanning(0, 20, 42, 54, float(found.grid_step))
    method = bv.analyse(bv.read_stations(paths[2]), GRID, bv.Kriging()).method
    assert recorded_method(found) == method
    for index, hour in enumerate(sorted(paths)):
        field = bv.analyse(bv.read_stations(paths[hour]), grid, method)
        assert_holds(found.isel(time=index), "sea_level_pressure", field)


def test_each_level_has_its_own_fit_on_record(run, write):
    path = write(levels_table())
    found = xr.load_dataset(run("grid", "a.nc", path, "--level", "all", *GRID_FLAGS))
    fields = [bv.analyse(bv.read_stations(path, level=level), GRID, bv.Kriging()) for level in found.level.values]
    assert fields[0].method != fields[1].method
    for index, field in enumerate(fields):
        assert_holds(found.isel(level=index), "temperature", field)
        for name in FITTED:
            assert np.broadcast_to(found.attrs[f"method_{name}"], 2)[index] == getattr(field.method, name)


def test_a_gif_keeps_one_fit(qapp, run, write, monkeypatch):
    scenes = []
    compose = Composer.compose
    monkeypatch.setattr(Composer, "compose", lambda *arguments: scenes.append(compose(*arguments)) or scenes[-1])
    path = run("render", "a.gif", write(hourly_table()), "--size", "300x300")
    assert Image.open(path).n_frames == len(scenes) == 3
    assert len({scene.field.task.method for scene in scenes}) == 1


@pytest.mark.parametrize("theme", [[], ["--dark"]])
def test_the_error_layer_is_in_a_vector_chart(qapp, run, one_hour, theme):
    text = run("render", "a.svg", one_hour, "--layers", "error", "--size", "700x500", *theme).read_text()
    assert "expected error, hPa" in text
    assert ">±1<" in text


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_gives_the_same_file_and_its_workers_compute_the_errors(run, write, monkeypatch):
    arguments = [write(hourly_table()), "--time", "all", *GRID_FLAGS]
    here = run("grid", "here.nc", *arguments)
    monkeypatch.delattr(Task, "errors")  # in this process only
    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as workers:
        there = run("grid", "there.nc", *arguments, "--scheduler", workers.scheduler_address)
    xr.testing.assert_identical(xr.load_dataset(here), xr.load_dataset(there))


@pytest.mark.parametrize("name", [*FITTED, "smoothing"])
def test_any_number_for_a_parameter_gives_a_sound_field_or_is_refused_in_one_line(one_hour, tmp_path, capsys, name):
    output = tmp_path / "a.nc"
    for number in ["nan", "inf", "0", "-1", "1e-300", "1e-6", "1e9", "1e308"]:
        flag = f"--{name.replace('_', '-')}={number}"
        status = main(["grid", one_hour, "--method", "kriging", flag, *GRID_FLAGS, "-o", str(output)])
        assert (status, len(capsys.readouterr().err.splitlines())) in [(0, 0), (2, 1)], number
        if status == 0:
            found = xr.load_dataset(output)
            assert not (abs(found.sea_level_pressure - 1010) > 100).any(), number
            assert (found.sea_level_pressure.isnull() == ~np.isfinite(found.sea_level_pressure_standard_error)).all()


def test_too_few_stations_for_a_fit_are_refused_in_one_line(run, write, capsys):
    output = run("grid", "a.nc", write(HOURLY_HEADER + hourly_rows(3)), status=2)
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert not output.exists()


@pytest.mark.parametrize("heading", ["id", "remark"], ids=["by id", "by position"])
def test_gross_errors_are_told_once_with_flags_that_exclude_them(run, write, capsys, heading):
    table = hourly_table(gross_errors=[5, 40]).replace("id,", f"{heading},")
    if heading != "id":
        table = "".join(line.partition(",")[2] for line in table.splitlines(keepends=True))
    arguments = [write(table), "--time", "all", *GRID_FLAGS]
    run("grid", "a.nc", *arguments)
    [warning] = capsys.readouterr().err.splitlines()
    assert "2 stations have a gross error" in warning
    assert not run("grid", "strict.nc", *arguments, "--strict", status=2).exists()
    flags = shlex.split(warning.partition(" give ")[2])
    mended = xr.load_dataset(run("grid", "b.nc", *arguments, *flags, "--strict"))
    assert mended.sea_level_pressure.max() < 1030


def test_a_shower_is_no_gross_error(run, write, capsys):
    rows = "".join(f"{7 + number % 6},{46 + number // 6},{30 if number == 14 else 0}\n" for number in range(36))
    path = write(f"lon,lat,precipitation [mm]\n{rows}")
    assert bv.buddy_check(bv.read_stations(path)).scores.max() > GROSS_SCORE
    run("grid", "a.nc", path, "--strict")
    assert capsys.readouterr().err == ""


def test_a_barnes_chart_has_a_note_on_gross_errors_with_flags_that_exclude_them(write, tmp_path, capsys):
    command = ["render", write(hourly_table(gross_errors=[5])), "--size", "400x300", "-o", str(tmp_path / "a.png")]
    assert main([*command, "--strict"]) == 0
    [note] = capsys.readouterr().err.splitlines()
    assert "Note:" in note
    assert "1 station has a gross error" in note
    assert main([*command, *shlex.split(note.partition(" give ")[2])]) == 0
    assert capsys.readouterr().err == ""


def test_a_barnes_grid_says_nothing_of_gross_errors(write, tmp_path, capsys):
    assert main(["grid", write(hourly_table(gross_errors=[5])), "-o", str(tmp_path / "a.nc")]) == 0
    assert capsys.readouterr().err == ""
