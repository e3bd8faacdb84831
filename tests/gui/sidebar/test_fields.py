"""The list of fields in the window."""

import pytest
from networks import weather_table

from barnes_viewer import Barnes
from barnes_viewer.state.changes import on_same_field


@pytest.fixture
def settled(qtbot, new_window, tmp_path):
    """Return a window on temperature under pressure, and a function that waits for its chart."""
    path = tmp_path / "weather.csv"
    path.write_text(weather_table())
    window = new_window(None)
    controller = window.controller

    def wait():
        qtbot.waitUntil(lambda: not controller.busy and controller.up_to_date, timeout=60_000)
        return controller.settings

    window.files.open([str(path)])
    wait()
    window.data.variable.box.choose("temperature [°C]")
    controller.document.set("time_selection.time", "2024-01-01T01:00")
    wait()
    window.data.fields.add.click()
    wait()
    return window, wait


def test_the_list_adds_selects_hides_colours_and_removes(settled):
    window, wait = settled
    fields = window.data.fields
    temperature, pressure = fields.rows[:2]
    assert window.data.variable.box.value == "mslp [hPa]"
    assert [row.isVisible() for row in fields.rows] == [True, True, False, False]

    fields.pen_menu.entries["colour", "blue"].trigger()
    assert [field.pen.colour for field in wait().fields] == ["black", "blue"]
    temperature.name.click()
    assert wait().active_field == 0
    assert window.data.variable.box.value == "temperature [°C]"
    pressure.coloured.click()
    assert wait().fields[0].isolines
    assert window.controller.scene.coloured.index == 1
    pressure.shown.click()
    wait()
    assert not window.controller.scene.marks.fills_colours
    assert not temperature.shown.isEnabled()
    pressure.remove.click()
    assert len(wait().fields) == 1
    assert not fields.isVisible()
    window.controller.document.undo()
    assert len(wait().fields) == 2


def test_a_time_without_the_selected_field_is_shown_with_the_others(settled):
    window, wait = settled
    asked_with = window.controller.settings
    window.controller.document.set("time_selection.time", "2024-01-01T00:00")
    settings = wait()
    assert settings.time_selection.time == "2024-01-01T00:00"
    assert settings.active_field == 0
    assert not window.data.fields.rows[1].name.isEnabled()

    # Slow work that was begun for the pressure must not land on the temperature.
    late = on_same_field(lambda current: current.with_method(Barnes(7.0)), asked_with)
    assert [field.method == Barnes(7.0) for field in late(settings).fields] == [False, True]
    assert late(settings.without_field(1)) == settings.without_field(1)


def test_a_comparison_keeps_its_limit_only_for_the_field_that_it_was_set_for(settled):
    window, wait = settled
    rows = window.data.fields.rows
    window.controller.document.set("comparison.limit", 0.5)
    fixed = wait()
    assert fixed.without_field(0).comparison.limit == 0.5
    assert fixed.without_field(1).comparison.limit is None
    rows[1].name.click()
    assert wait().comparison.limit == 0.5
    rows[0].name.click()
    assert wait().comparison.limit is None
