"""The sidebar's section on heights."""

import numpy as np
import pytest
from driving import complaint, settle, type_into
from scenes import alpine_table, write_terrain


@pytest.fixture
def alps(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([str(write(alpine_table(), "alps.csv"))])
    settle(qtbot, window)
    return window


def show_variable(qtbot, window, name):
    window.controller.document.edit(lambda settings: settings.with_selection(value=name))
    return settle(qtbot, window)


def test_the_correction_comes_on_where_it_helps_and_says_why(qtbot, alps):
    section = alps.heights
    assert show_variable(qtbot, alps, "temperature").field.analysis.lapse_rate == pytest.approx(6.5, abs=0.2)
    assert section.mode.note.text().startswith("On: it cuts")
    assert section.lapse_rate.note.text().startswith("Fitted: falls 6.")
    assert show_variable(qtbot, alps, "mslp").field.task.heights is None
    assert "already reduced" in section.mode.note.text()

    section.mode.box.choose("off")
    assert show_variable(qtbot, alps, "temperature").field.task.heights is None


def test_a_typed_rate_lasts_until_the_variable_changes(qtbot, alps):
    show_variable(qtbot, alps, "temperature")
    type_into(qtbot, alps.heights.lapse_rate.box, "4")
    assert settle(qtbot, alps).field.analysis.lapse_rate == 4
    assert show_variable(qtbot, alps, "mslp").field.task.heights is None
    assert show_variable(qtbot, alps, "temperature").field.analysis.lapse_rate == pytest.approx(6.5, abs=0.2)


def test_the_users_terrain_is_used_and_a_bad_file_changes_nothing(qtbot, alps, tmp_path):
    show_variable(qtbot, alps, "temperature")
    alps.heights.use_terrain(str(tmp_path / "alps.csv"))
    assert "not GeoTIFF or NetCDF" in complaint(qtbot, alps)
    assert alps.controller.settings.field.heights.terrain is None

    alps.heights.use_terrain(write_terrain(tmp_path / "dem.nc", 2000))
    qtbot.waitUntil(lambda: alps.controller.settings.field.heights.terrain is not None, timeout=60_000)
    assert np.nanmedian(settle(qtbot, alps).field.values) == pytest.approx(20 - 13, abs=0.3)


def test_a_sample_is_not_corrected(qtbot, window):
    assert show_variable(qtbot, window, "temperature").field.task.heights is None
