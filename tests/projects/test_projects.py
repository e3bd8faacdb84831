import dataclasses
import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from networks import HOURS, hourly_table
from PIL import Image
from scenes import STORE, VIEWPORT, settings_for

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.cli import main
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.selection import Selection
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.copied_script import command_for, python_for
from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.state.settings import Comparison
from barnes_viewer.state.store import DataStore

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture(params=range(8))
def settings(request, tmp_path, write):
    """Return one of eight charts that between them use nearly every setting."""
    data = str(shutil.copy(FIXTURES / "five.csv", tmp_path / "it's $(five) stations.csv"))
    xr.Dataset({"t": (("lat", "lon"), [[0.0, 1], [2, 3]])}, {"lat": [40, 50], "lon": [0, 15]}).to_netcdf(
        tmp_path / "guess.nc"
    )
    return [
        lambda: settings_for(
            "north-america",
            selection=Selection("dew point", "1995-03-18T07:00", unit="K", exclude=("ORD", "-87.9,41.98"), fill=180),
        ),
        lambda: settings_for(
            "global",
            "globe",
            method=bv.Barnes(4, "radius", max_distance=None, centre=False, correction_sigmas=[2], radius=9),
        ),
        lambda: settings_for(
            "soundings",
            "equal-earth",
            Selection("height", theta=305),
            method=bv.Cressman([8, 4], 2),
            palette="viridis",
            interval=500.0,
        ),
        lambda: settings_for(
            data,
            "plate-carree",
            Selection(weights="trust", minimum=-4),
            step=0.02,
            geometry="plane",
            guess=GuessSource(str(tmp_path / "guess.nc")),
        ),
        lambda: settings_for(
            data,
            "EPSG:2056",
            method=bv.InverseDistance(neighbours=3),
            comparison=Comparison("swipe", bv.Nearest(), "plane", 0.3, limit=0.5, locked_step=0.25),
        ),
        lambda: settings_for("plateau", stage=2, layers=frozenset({"field", "suspects"}), threshold=3.0),
        lambda: settings_for(write(hourly_table()), method=bv.Kriging(), layers=frozenset({"field", "error"})),
        lambda: settings_for(
            write(hourly_table()),
            method=bv.Kriging(smoothness=0.8, noise=0.05, smoothing=1.5),
            geometry="lambert",
            comparison=Comparison("side", bv.Kriging()),
        ),
    ][request.param]()


def test_a_project_reopens_whole_even_in_another_folder(settings, tmp_path, tmp_path_factory):
    (tmp_path / "projects").mkdir()
    save_project(str(tmp_path / "projects" / "a.barnes"), settings, STORE)
    assert load_project(str(tmp_path / "projects" / "a.barnes"), DataStore()) == settings
    assert str(tmp_path) not in (tmp_path / "projects" / "a.barnes").read_text()
    elsewhere = shutil.copytree(tmp_path, tmp_path_factory.mktemp("moved") / "here")
    store = DataStore()
    moved = Composer(store).compose(load_project(str(elsewhere / "projects" / "a.barnes"), store), VIEWPORT)
    np.testing.assert_array_equal(moved.field.values, Composer(STORE).compose(settings, VIEWPORT).field.values)


def test_the_copied_command_and_python_and_a_project_give_the_identical_map(qapp, settings, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chart = paint_chart(Composer(STORE).compose(settings, dataclasses.replace(VIEWPORT, dark=True)))
    save_project("a.barnes", settings, STORE)
    assert main(shlex.split(command_for(chart.scene))[1:]) == 0
    assert main(["render", "a.barnes", "--dark", "--size", "900x700", "-o", "project.png"]) == 0
    for name in ("map.png", "project.png"):
        np.testing.assert_array_equal(
            np.asarray(Image.open(name).convert("RGB")) @ [65536, 256, 1], chart.pixels & 0xFFFFFF
        )
    names = {}
    exec(python_for(chart.scene), names)
    np.testing.assert_allclose(names["field"].values, chart.scene.field.analysis.values, rtol=3e-7, atol=1e-5)


def test_what_is_copied_from_a_playing_loop_has_the_fit_of_the_loop(qapp, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    two_stations = Selection(time=HOURS[3])
    settings = settings_for(write(hourly_table(hour_count=4)), selection=two_stations, method=bv.Kriging())
    chart = paint_chart(Composer(STORE).compose(settings, dataclasses.replace(VIEWPORT, in_loop=True)))
    names = {}
    exec(python_for(chart.scene), names)
    np.testing.assert_allclose(names["field"].values, chart.scene.field.analysis.values, rtol=3e-7)
    scenes = []
    compose = Composer.compose
    monkeypatch.setattr(Composer, "compose", lambda *arguments: scenes.append(compose(*arguments)) or scenes[-1])
    assert main(shlex.split(command_for(chart.scene))[1:]) == 0
    np.testing.assert_array_equal(scenes[-1].field.values, chart.scene.field.values)


def test_a_project_of_version_1_opens_whole():
    store = DataStore()
    settings = load_project(str(FIXTURES / "project-1.barnes"), store)
    assert settings.method == bv.Barnes(0.6, "optimized", 6, 2, 0.4, None, 12)
    assert settings.exclude == ("E",)
    assert settings.step == 0.02
    assert settings.view.crs == "EPSG:2056"
    assert settings.comparison.method == bv.Cressman((2, 1), 1)
    assert settings.convergence_region == (7, 9, 46, 47)
    np.testing.assert_allclose(store.task(settings).stations.values, [276.65, 279.15, 282.65, 277.15])


@pytest.fixture
def project(tmp_path):
    for name in ("five.csv", "project-1.barnes"):
        shutil.copy(FIXTURES / name, tmp_path)
    return tmp_path / "project-1.barnes"


def test_moved_or_changed_data_gets_a_clear_message(project, capsys):
    arguments = ["grid", str(project), "-o", str(project.with_name("a.nc"))]
    assert main(arguments) == 0
    with open(project.with_name("five.csv"), "a") as data:
        data.write("F,2020-01-05T12:00Z,47,8,1,1\n")
    assert main(arguments) == 2
    assert main([*arguments, "--accept-changes"]) == 0
    assert "five.csv has changed since the project was saved" in capsys.readouterr().err
    project.with_name("five.csv").unlink()
    assert main(arguments) == 2
    assert "no longer at" in capsys.readouterr().err


def key_paths(table, path=()):
    """Yield the path of keys to every entry of nested tables."""
    for key, entry in table.items():
        yield (*path, key)
        if isinstance(entry, dict):
            yield from key_paths(entry, (*path, key))


def test_a_newer_or_damaged_project_gets_a_message(project):
    whole = project.read_text()
    for text, cause in (
        (whole.replace('"version": 1', '"version": 3'), "update Barnes Viewer"),
        (whole[:300], "not valid JSON"),
        ("[]", "not a Barnes"),
    ):
        project.write_text(text)
        with pytest.raises(bv.InputError, match=cause):
            load_project(str(project), DataStore())
    for *path, key in key_paths(json.loads(whole)["settings"]):
        damaged = entry = json.loads(whole)
        for name in ("settings", *path):
            entry = entry[name]
        entry[key] = [[{}]]
        project.write_text(json.dumps(damaged))
        with pytest.raises(bv.InputError, match={"name": "name|method", "reading": "data"}.get(key, key)):
            load_project(str(project), DataStore())
