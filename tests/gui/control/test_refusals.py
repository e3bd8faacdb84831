"""Settings that cannot be drawn are taken back with a message, and all other edits stay."""

from pathlib import Path

import pytest
import xarray as xr
from driving import complaint, dialog_of, settle, type_into, write_guess
from PyQt6.QtWidgets import QToolButton

import barnes_viewer as bv


@pytest.mark.parametrize(
    ("row", "text", "cause"),
    [
        ("sigma", "0", "greater than 0"),
        ("sigma", "wide", "give a number"),
        ("sigma", "1 km", "finer grid"),
        ("step", "1e-5", "past the limit"),
    ],
)
def test_bad_input_gets_a_message_and_the_last_good_map_stays(qtbot, window, row, text, cause):
    window.distance.resolution.box.choose(True)
    before = settle(qtbot, window)
    type_into(qtbot, (window.method.parameters["sigma"] if row == "sigma" else window.distance.step).box, text)
    assert cause in complaint(qtbot, window)
    assert settle(qtbot, window).settings == before.settings
    window.method.parameters["sigma"].slider.setValue(150)
    window.distance.resolution.box.choose(False)
    settle(qtbot, window)
    assert not window.banner.isVisible()


def test_a_refused_interval_is_taken_back_and_the_edits_around_it_stay(qtbot, window, gate):
    first = window.controller.settings
    held = gate(window.controller.frames)
    type_into(qtbot, window.method.parameters["sigma"].box, "3°")
    type_into(qtbot, window.drawing.interval.box, "0.1")
    window.drawing.layers["stations"].click()
    held.lift()
    assert "more than 250 isolines" in complaint(qtbot, window)
    settings = settle(qtbot, window).settings
    assert settings.field.style.isoline_interval == 2
    assert settings.method.sigma == 3
    assert "stations" not in settings.layers
    assert window.drawing.interval.box.text() == "2"
    for _ in range(2):
        window.commands["Undo"].trigger()
        assert settle(qtbot, window).settings.field.style.isoline_interval == 2
    assert window.controller.settings == first


def test_a_project_saved_with_a_refused_interval_opens_without_it(qtbot, window, project):
    project.write_text(project.read_text().replace('"interval": 0.5', '"interval": 0.0001'))
    window.files.open([str(project)])
    settings = settle(qtbot, window).settings
    assert settings.field.style.isoline_interval is None
    assert settings.method.sigma == 0.6
    assert window.isWindowModified()
    assert "more than 250 isolines" in complaint(qtbot, window)


def test_an_error_stays_through_a_loop_and_through_edits_until_it_is_dismissed(qtbot, window):
    def write_to_a_full_disk():
        raise bv.InputError("The disk is full.")

    window.sharing._start_export("map.png", write_to_a_full_disk)
    assert complaint(qtbot, window) == "The disk is full."
    type_into(qtbot, window.method.parameters["sigma"].box, "0°")
    window.time_bar.step(1)
    assert "greater than 0" in window.banner.label.text()
    type_into(qtbot, window.method.parameters["sigma"].box, "3°")
    settle(qtbot, window)
    assert window.banner.isVisible()
    assert window.banner.label.text() == "The disk is full."
    window.banner.findChild(QToolButton).click()
    assert not window.banner.isVisible()


def test_rows_that_cannot_be_drawn_with_the_interval_do_not_freeze_the_map(qtbot, own, a_csv):
    type_into(qtbot, own.drawing.interval.box, "0.1")
    settle(qtbot, own)
    Path(a_csv).write_text(Path(a_csv).read_text().replace("3.5", "53.5"))
    own.commands["Import options"].trigger()
    dialog_of(qtbot, own).open_button.click()
    scene = settle(qtbot, own)
    assert scene.data.stations.values.max() == 53.5
    assert scene.settings.field.style.isoline_interval is None
    assert "more than 250 isolines" in complaint(qtbot, own)


def test_a_first_guess_rewritten_in_a_wrong_unit_leaves_the_old_one_in_force(qtbot, window, tmp_path):
    source = write_guess(tmp_path / "guess.nc", 1000)
    window.advanced.use_guess(source)
    settle(qtbot, window)
    wrong = xr.load_dataset(source.path)
    wrong.t.attrs["units"] = "K"
    wrong.to_netcdf(source.path)
    window.advanced.use_guess(source)
    assert "first guess is in K" in complaint(qtbot, window)
    type_into(qtbot, window.method.parameters["sigma"].box, "3°")
    assert settle(qtbot, window).field.task.method.sigma == 3
