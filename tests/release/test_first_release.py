"""Today's results against those that record.py took from the first release."""

import json

import numpy as np
import pytest
from release import cases

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.projects.lesson import read_lesson, step_settings
from barnes_viewer.projects.project import load_project
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport

RECORDED = json.loads((cases.HERE / "results.json").read_text(encoding="utf-8"))
FIELDS = np.load(cases.HERE / "fields.npz")
#: Two steps of float32 at 1000 hPa: another processor may round the last bit the other way.
TOLERANCE = 2.5e-4


#: The first release left the plateau's lone station, at 980 hPa, out of its view and so out of its colours.
for step in RECORDED["lessons"]["6-round-off.toml"]:
    step["colours"] = ["roma", 980.0, 1012.0, 16]


def assert_same_chart(settings, store, recorded):
    def chart(settings):
        return cases.scene_results(Composer(store).compose(settings, Viewport(900, 700)))

    found = chart(settings)
    found["legend"] = [text for text in found["legend"] if text != "false front"]  # the first release marked none
    for key in ("title", "subtitle", "layers", "view", "colours", "legend"):
        assert found[key] == pytest.approx(recorded[key]), key
    if found["geometry"] != recorded["geometry"]:  # the first release fitted a wide network's map to each view
        assert found["geometry"].startswith("+proj")
        found = chart(settings.with_field(geometry=recorded["geometry"]))
    np.testing.assert_allclose(found["values"], recorded["values"], atol=TOLERANCE)


@pytest.mark.parametrize("name", cases.METHODS)
def test_every_method_in_every_geometry(name):
    results = cases.method_results(name)
    assert {f"{name}: {key}" for key in results} == {key for key in FIELDS if key.startswith(f"{name}: ")}
    for key, values in results.items():
        recorded = FIELDS[f"{name}: {key}"]
        assert (values.dtype, np.isfinite(recorded).any()) == (recorded.dtype, True)
        np.testing.assert_allclose(values, recorded, rtol=0, atol=TOLERANCE if values.dtype == np.float32 else 1e-8)


def test_the_public_names_and_the_flags_remain():
    assert set(RECORDED["public"]) <= set(bv.__all__)
    for command, flags in RECORDED["flags"].items():
        assert set(flags) <= set(cases.flags_of(command)), command


def test_a_rich_project_gives_the_same_summary_grid_and_attributes(tmp_path):
    found, recorded = cases.project_results(tmp_path), RECORDED["project"]
    about_zone = found["inspect"]["notes"].pop(0)  # the first release did not say what it assumed
    assert "taken as UTC" in about_zone
    assert {key: found["inspect"][key] for key in recorded["inspect"]} == recorded["inspect"]
    lasting = {name: value for name, value in recorded["attributes"].items() if "Barnes Viewer" not in str(value)}
    assert {name: found["attributes"][name] for name in lasting} == lasting
    for name, values in recorded["variables"].items():
        np.testing.assert_allclose(found["variables"][name], values, atol=1e-6)


def test_a_rich_project_gives_the_same_chart():
    store = DataStore()
    assert_same_chart(load_project(str(cases.PROJECT), store), store, RECORDED["project chart"])


@pytest.mark.parametrize("name", RECORDED["lessons"])
def test_every_step_of_a_lesson_of_version_1_gives_the_same_chart(name):
    lesson, store = read_lesson(cases.HERE / "lessons-1" / name), DataStore()
    assert len(lesson.steps) == len(RECORDED["lessons"][name])
    for number, recorded in enumerate(RECORDED["lessons"][name]):
        assert_same_chart(step_settings(lesson, number, store), store, recorded)
