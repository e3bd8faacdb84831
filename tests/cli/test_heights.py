"""The correction for height in the commands, in saved files and on the chart."""

import json
import shlex
import shutil

import numpy as np
import pytest
import xarray
from scenes import VIEWPORT, alpine_table, strokes, write_terrain

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.crowding import without_crowding
from barnes_viewer.cli import main, render
from barnes_viewer.cli.settings import settings_of
from barnes_viewer.projects.copied_script import command_for, python_for
from barnes_viewer.projects.project import DataProblem, load_project, save_project
from barnes_viewer.projects.station_table import station_table
from barnes_viewer.state.settings import HeightSettings
from barnes_viewer.state.store import DataStore

STORE = DataStore()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alps")
    (folder / "alps.csv").write_text(alpine_table())
    write_terrain(folder / "dem.nc", 2000)
    return folder


def settings_with(folder, *flags):
    words = [str(folder / "alps.csv"), "--value", "temperature", "--sigma", "0.5", *flags, "-o", "map.png"]
    return settings_of(render.parser().parse_args(words), STORE)


def gridded(folder, *flags):
    output = folder / "out.nc"
    words = [str(folder / "alps.csv"), "--sigma", "0.5", "--step", "0.5", *flags, "-o", str(output)]
    assert main(["grid", *words]) == 0
    return xarray.load_dataset(output)


def test_a_command_corrects_only_when_asked_and_records_it(folder):
    assert "terrain" not in gridded(folder, "--value", "temperature").attrs
    result = gridded(folder, "--value", "temperature", "--terrain", str(folder / "dem.nc"))
    assert float(result["temperature"].mean()) == pytest.approx(20 - 13, abs=0.3)
    assert (result.terrain, result.lapse_rate_source, len(result.terrain_sha256)) == ("dem.nc", "fitted", 64)
    assert result.lapse_rate_per_km == pytest.approx(6.5, abs=0.2)


def test_a_reduced_pressure_is_not_corrected_even_when_asked(folder, capsys):
    assert "terrain" not in gridded(folder, "--value", "mslp", "--lapse-rate", "100").attrs
    assert "already reduced to sea level" in capsys.readouterr().err


@pytest.mark.parametrize("flags", [["--set", '{"field": {"heights": {"mode": "auto"}}}'], ["--lapse-rate=-2"], None])
def test_the_copied_command_and_script_repeat_the_correction(folder, flags):
    settings = settings_with(folder, *(flags or ["--terrain", str(folder / "dem.nc")]))
    scene = Composer(STORE).compose(settings, VIEWPORT, coarsening=8)
    repeated = settings_of(render.parser().parse_args(shlex.split(command_for(scene))[2:]), STORE)
    assert STORE.heights(repeated) == scene.field.task.heights is not None
    names = {}
    exec(python_for(scene), names)
    unsmoothed = scene.field.task.field_on(scene.field.grid)  # only a picture smooths the terrain
    np.testing.assert_allclose(names["field"].values, unsmoothed.values, atol=1e-3)


def test_a_project_names_its_terrain_by_relative_path_and_checksum(folder, tmp_path):
    before = shutil.copytree(folder, tmp_path / "before")
    settings = settings_with(before, "--terrain", str(before / "dem.nc"), "--lapse-rate", "5")
    save_project(str(before / "a.barnes"), settings, STORE)
    after = before.rename(tmp_path / "after")
    assert "dem.nc" in json.loads((after / "a.barnes").read_text())["sha256"]
    assert load_project(str(after / "a.barnes"), STORE).field.heights == HeightSettings("on", str(after / "dem.nc"), 5)
    write_terrain(after / "dem.nc", 100)
    with pytest.raises(DataProblem, match=r"dem\.nc has changed"):
        load_project(str(after / "a.barnes"), STORE)


def test_reports_named_after_the_flag_are_not_silently_replaced_by_the_sample(folder, capsys):
    assert main(["render", "--terrain", str(folder / "alps.csv"), "-o", str(folder / "map.png")]) != 0
    assert "name it before --terrain" in capsys.readouterr().err


def test_suggest_chooses_for_the_corrected_values(folder):
    words = [str(folder / "alps.csv"), "--value", "dewpoint", "--suggest", "--terrain", "-o", "map.png"]
    settings = settings_of(render.parser().parse_args(words), STORE)
    stations = STORE.data_for(settings).stations
    assert settings.method.sigma == bv.suggest(stations, terrain=bv.read_terrain()).sigma != bv.suggest(stations).sigma


def test_a_stations_residual_is_taken_at_its_own_height(folder):
    residuals = station_table(settings_with(folder, "--terrain"), STORE)["residual [°C]"]
    assert np.abs(residuals).max() < 1


def test_the_chart_names_the_correction_and_marks_no_summit(folder):
    scene = Composer(STORE).compose(settings_with(folder, "--lapse-rate", "6.5"), VIEWPORT)
    assert "on ETOPO5, falls 6.5 °C per km" in scene.subtitle
    assert len(strokes(scene, "isolines"))
    assert not [label for label in scene.marks.labels if label.text in ("H", "L")]


def test_crowded_isolines_lose_whole_levels_and_their_specks():
    def line(y, length=200):
        return np.array([*((x, y) for x in range(length)), (np.nan, np.nan)], float)

    crowded = {float(level): line(3 * level) for level in range(1, 40)}
    lines = without_crowding({0.0: np.vstack([line(0), line(300, length=20)]), **crowded})
    assert list(lines) == list(range(0, 40, 2))
    for level, points in lines.items():
        np.testing.assert_array_equal(points, line(3 * level))
    assert list(without_crowding({float(level): line(9 * level) for level in range(9)})) == list(range(9))
