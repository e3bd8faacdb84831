"""The keys of saved files, and their migration from version 1."""

import dataclasses
import json
import shutil
from pathlib import Path

import pytest

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.cli.render import parser
from barnes_viewer.cli.settings import settings_of
from barnes_viewer.projects.lesson import read_lesson, step_settings
from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.projects.schema import KEYS
from barnes_viewer.state.settings import Style
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport

FIXTURES = Path(__file__).parent.parent / "fixtures"


def with_set(table):
    arguments = parser().parse_args([str(FIXTURES / "five.csv"), "-o", "x.png", "--set", json.dumps(table)])
    return settings_of(arguments, DataStore())


def entries(value, path=()):
    """Every plain value in a document, with its path. A later release may write more keys."""
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        return {entry for key, part in parts for entry in entries(part, (*path, key))}
    return {(path, value)}


@pytest.mark.parametrize("kind", KEYS)
def test_every_setting_has_a_key(kind):
    assert sorted(KEYS[kind].values()) == sorted(field.name for field in dataclasses.fields(kind))


def test_a_project_of_version_2_opens_whole_and_is_written_back_the_same(tmp_path):
    for name in ("five.csv", "project-2.barnes"):
        shutil.copy(FIXTURES / name, tmp_path)
    store = DataStore()
    settings = load_project(str(tmp_path / "project-2.barnes"), store)
    first, second = settings.fields
    assert (first.method, first.variable.unit) == (bv.Barnes(0.6, "optimized", 6, 2, 0.4, None, 12), "K")
    assert (second.method, second.variable.value) == (bv.Nearest(), "trust")
    assert second.style == Style("vik", 0.25, customary=False)
    assert (settings.field, settings.selection.exclude, settings.selection.time) == (second, ("E",), "2020-01-05T12:00")
    assert Composer(store).compose(settings, Viewport(400, 400)).title.startswith("Trust")
    save_project(str(tmp_path / "again.barnes"), settings, store)
    written = json.loads((tmp_path / "again.barnes").read_text())
    assert entries(json.loads((FIXTURES / "project-2.barnes").read_text())) <= entries(written)


def test_an_edit_changes_only_the_active_field():
    before = load_project(str(FIXTURES / "project-2.barnes"), DataStore())
    after = before.with_method(bv.Cressman(2)).with_style(palette="batlow").with_selection(maximum=9.0, fill=60.0)
    assert after.fields[0] == before.fields[0]
    assert (after.method, after.field.style.palette, after.field.variable.maximum) == (bv.Cressman(2), "batlow", 9)
    assert dataclasses.replace(after, active_field=0).selection.fill == 60


def test_the_lessons_of_both_versions_give_the_same_steps():
    old, new = (read_lesson(FIXTURES / f"lesson-{version}.toml") for version in (1, 2))
    for number in range(2):
        assert step_settings(old, number, DataStore()) == step_settings(new, number, DataStore())


def test_set_takes_the_keys_of_both_versions():
    version_1 = {
        "reading": {"decimal": "point"},
        "choice": {"unit": "K", "window": 5, "exclude": ["A"]},
        "method": {"name": "cressman", "radius": 2},
        "geometry": "plane",
        "interval": 0.5,
        "palette": "vik",
        "increment": True,
        "guess": None,
        "region": [7, 9, 46, 47],
        "stage": 0,
    }
    version_2 = {
        "data": {"decimal": "point"},
        "time": {"window": 5},
        "exclude": ["A"],
        "field": {
            "variable": {"unit": "K"},
            "method": {"name": "cressman", "radius": 2},
            "geometry": "plane",
            "increment": True,
            "style": {"isoline_interval": 0.5, "palette": "vik"},
        },
        "convergence_region": [7, 9, 46, 47],
        "stage": 0,
    }
    settings = with_set(version_1)
    assert settings == with_set(version_2)
    assert (settings.method, settings.field.style, settings.selection.unit) == (bv.Cressman(2), Style("vik", 0.5), "K")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"choice": {"tme": 1}}, "'tme'; choose one of value"),
        ({"layers": ["rivers"]}, "no layer 'rivers'"),
        ({"active_field": 1}, "active field is 1"),
        ({"fields": []}, "no field"),
        ({"fields": [{"variable": {}}]}, "add method"),
        ({"field": 3, "palette": "vik"}, "--set.field cannot be"),
        ([], "--set cannot be"),
    ],
)
def test_a_wrong_setting_is_named(table, cause):
    with pytest.raises(bv.InputError, match=cause):
        with_set(table)
