import dataclasses

import pytest

from barnes_viewer import Barnes, Nearest
from barnes_viewer.model.errors import InputError
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import VariableSelection
from barnes_viewer.state.changes import changed_paths, merged, replaced, take_back_refused
from barnes_viewer.state.settings import FieldSettings, Settings, View

PRESSURE = FieldSettings(VariableSelection("pressure"), Barnes(1.0))
TEMPERATURE = FieldSettings(VariableSelection("temperature"), Barnes(2.0))
START = Settings(
    ReadOptions(("reports.csv",)),
    fields=(PRESSURE, TEMPERATURE),
    view=View("native", crs=None, x=0, y=0, width=10, height=10),
    layers=frozenset({"field", "coasts"}),
)


def test_a_path_through_field_changes_only_the_active_field():
    second_active = replaced(START, "active_field", 1)
    after = replaced(second_active, "field.method.sigma", 5.0)
    assert after.fields == (PRESSURE, dataclasses.replace(TEMPERATURE, method=Barnes(5.0)))


def test_a_replaced_value_is_checked():
    with pytest.raises(InputError, match="width"):
        replaced(START, "view.width", -1.0)


@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("view.x", 0, set()),
        ("view.x", 3.0, {"view.x"}),
        ("field.method.sigma", 3.0, {"fields.0.method.sigma"}),
        ("field.method", Nearest(), {"fields.0.method"}),
        ("fields", (PRESSURE,), {"fields"}),
        ("exclude", ("A", "B"), {"exclude"}),
        ("view", View("native", crs=None, x=1, y=2, width=10, height=10), {"view.x", "view.y"}),
    ],
)
def test_changed_paths_go_as_deep_as_both_sides_are_alike(path, value, expected):
    assert changed_paths(START, replaced(START, path, value)) == expected


def test_merging_keeps_what_the_user_changed_meanwhile():
    background = replaced(START, "field.method.sigma", 3.0)
    user = replaced(replaced(START, "field.method.passes", 2), "view.x", 4.0)
    assert merged(user, START, background) == replaced(user, "field.method.sigma", 3.0)


def test_the_merged_change_wins_where_both_changed_the_same_value():
    assert merged(replaced(START, "step", 1.0), START, replaced(START, "step", 2.0)).step == 2.0


def test_layers_are_merged_one_by_one():
    background = replaced(START, "layers", frozenset({"field", "suspects"}))
    user = replaced(START, "layers", frozenset({"coasts", "isolines"}))
    assert merged(user, START, background).layers == {"suspects", "isolines"}


def draw(settings):
    """Stand in for a chart that cannot be drawn on a fine grid."""
    if settings.step is not None and settings.step < 1:
        raise InputError(f"A step of {settings.step} is too small.")


def states_after(*edits):
    states = [START]
    for path, value in edits:
        states.append(replaced(states[-1], path, value))
    return states


def test_only_the_refused_edit_is_taken_back():
    states = states_after(("view.x", 4.0), ("step", 0.5), ("threshold", 9.0))
    refusal = take_back_refused(states, draw, InputError("the last frame's error"))
    assert refusal.remaining == replaced(states[-1], "step", None)
    assert refusal.refused == states[2:]
    assert str(refusal.error) == "A step of 0.5 is too small."


def test_a_drag_is_taken_back_as_a_whole():
    states = states_after(("step", 3.0), ("step", 2.0), ("step", 0.5))
    refusal = take_back_refused(states, draw, InputError("the last frame's error"))
    assert refusal.remaining == START
    assert refusal.refused == states[1:]


def test_the_error_is_raised_again_if_the_first_state_fails_too():
    states = states_after(("step", 0.5), ("view.x", 4.0))[1:]
    with pytest.raises(InputError, match="the last frame's error"):
        take_back_refused(states, draw, InputError("the last frame's error"))


def test_the_error_is_raised_again_if_every_edit_can_be_drawn():
    with pytest.raises(InputError, match="the last frame's error"):
        take_back_refused(states_after(("view.x", 4.0)), draw, InputError("the last frame's error"))
