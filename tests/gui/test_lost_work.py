"""Ways in which work could be lost. Gates make the races between the user and background jobs certain."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from driving import TIMEOUT, complaint, lay_out, opened, settle, type_into
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QFileDialog, QToolButton

import barnes_viewer as bv
from barnes_viewer.model.guess_source import GuessSource

FIXTURES = Path(__file__).parent.parent / "fixtures"
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def a_csv(tmp_path):
    return str(shutil.copy(FIXTURES / "five.csv", tmp_path / "a.csv"))


@pytest.fixture
def project(tmp_path):
    shutil.copy(FIXTURES / "five.csv", tmp_path)
    return Path(shutil.copy(FIXTURES / "project-1.barnes", tmp_path / "B.barnes"))


@pytest.fixture
def own(qtbot, new_window, a_csv):
    """A window with the user's own file."""
    window = new_window(None)
    window.files.open([a_csv])
    settle(qtbot, window)
    return window


def write_guess(path, value):
    field = (("lat", "lon"), np.full((2, 2), float(value)))
    xr.Dataset({"t": field}, {"lat": [0, 90], "lon": [-120, 20]}).to_netcdf(path)
    return GuessSource(str(path))


def press(window, key, modifier=Qt.KeyboardModifier.NoModifier):
    """A key as the window system sends it, so that shortcuts have their say."""
    QTest.keyClick(window.windowHandle(), key, modifier)


def dialog_of(qtbot, window):
    qtbot.waitUntil(lambda: window.files.dialog is not None and not window.files.dialog.worker.busy, timeout=TIMEOUT)
    return window.files.dialog


def test_undo_never_leads_into_another_document(qtbot, own, project):
    own.files.open([str(project)])
    settle(qtbot, own)
    press(own, Qt.Key.Key_Z, CONTROL)
    press(own, Qt.Key.Key_S, CONTROL)
    assert json.loads(project.read_text())["sha256"].keys() == {"five.csv"}
    assert not own.commands["Undo"].isEnabled()


def test_edits_survive_the_arrival_of_a_first_guess(qtbot, own, gate, tmp_path):
    held = gate(own.controller.slow_edits["guess"])
    source = write_guess(tmp_path / "guess.nc", 3)
    own.refinement.use_guess(source)
    type_into(qtbot, own.method.parameters["sigma"].box, "0.77")
    own.commands["Fit the data"].trigger()
    held.finish()
    settings = settle(qtbot, own).settings
    assert (settings.method.sigma, settings.field.guess) == (0.77, source)


def test_a_first_guess_for_one_document_never_reaches_the_next(qtbot, own, gate, answers, tmp_path):
    held = gate(own.controller.slow_edits["guess"])
    own.refinement.use_guess(write_guess(tmp_path / "guess.nc", 3))
    own.files.open_sample("europe")
    assert len(answers.asked) == 1
    settle(qtbot, own)
    held.finish()
    lay_out()
    assert own.controller.settings.field.guess is None


@pytest.mark.parametrize("answer", ["Cancel", "Discard", "Save"])
def test_edits_made_while_a_file_loads_are_asked_about(qtbot, window, gate, answers, saves_to, a_csv, answer):
    held, saved = gate(window.controller.opening), saves_to("late.barnes")
    window.files.open([a_csv])
    type_into(qtbot, window.method.parameters["sigma"].box, "3.3")
    answers.append(answer)
    held.finish()
    settings = settle(qtbot, window).settings
    assert len(answers.asked) == 1
    assert (settings.method.sigma == 3.3) == (answer == "Cancel")
    assert (settings.read_options.paths == (a_csv,)) == (answer != "Cancel")
    assert (saved.exists() and "3.3" in saved.read_text()) == (answer == "Save")


def test_fitting_the_view_does_not_cancel_an_open(qtbot, window, gate, answers, a_csv):
    held = gate(window.controller.opening)
    window.files.open([a_csv])
    press(window, Qt.Key.Key_0, CONTROL)
    held.finish()
    assert (settle(qtbot, window).settings.read_options.paths, answers.asked) == ((a_csv,), ())


def test_import_options_keep_the_edits_made_while_they_are_applied(qtbot, own, gate):
    type_into(qtbot, own.method.parameters["sigma"].box, "0.77")
    held = gate(own.controller.slow_edits["import"])
    own.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, own)
    type_into(qtbot, dialog.boxes["encoding"], "cp1250")
    dialog_of(qtbot, own).open_button.click()
    own.controller.document.set("exclude", ("B",))
    held.finish()
    settings = settle(qtbot, own).settings
    assert (settings.read_options.encoding, settings.method.sigma, settings.exclude) == ("cp1250", 0.77, ("B",))


@pytest.mark.parametrize("moving_on", ["close the panel", "type a σ"])
def test_a_suggestion_is_not_applied_once_the_user_has_moved_on(qtbot, new_window, gate, moving_on):
    window = new_window("europe")
    panel = window.docks.open("suggestion")
    panel.close()
    held = gate(panel.worker)
    window.method.suggest.click()
    if moving_on == "close the panel":
        panel.close()
    else:
        type_into(qtbot, window.method.parameters["sigma"].box, "3.3")
    before = window.controller.settings.method
    held.lift()
    assert opened(qtbot, window, "suggestion").suggestion.method.sigma != before.sigma
    assert window.controller.settings.method == before


def test_suggest_works_from_behind_another_panel(qtbot, new_window):
    window = new_window("europe")
    opened(qtbot, window, "kernel")
    window.method.suggest.click()
    suggested = opened(qtbot, window, "suggestion").suggestion.method
    assert window.controller.settings.method.sigma == suggested.sigma


def test_opening_a_file_ends_the_lesson(qtbot, window, a_csv):
    window.commands["What σ does"].trigger()
    settle(qtbot, window)
    window.files.open([a_csv])
    settle(qtbot, window)
    window.controller.document.set("exclude", ("B",))
    press(window, Qt.Key.Key_PageDown)
    assert (settle(qtbot, window).settings.exclude, window.lessons.isVisible()) == (("B",), False)


def test_the_next_step_of_a_lesson_asks_about_exclusions_but_not_about_play(qtbot, window, answers):
    window.lessons.start(FIXTURES / "lesson-1.toml")
    settle(qtbot, window)
    window.controller.document.set("field.style.palette", "vik")
    press(window, Qt.Key.Key_PageDown)
    settle(qtbot, window)
    assert (window.lessons.number, answers.asked) == (1, ())
    window.controller.document.set("exclude", ("B",))
    answers.append("Cancel")
    press(window, Qt.Key.Key_PageUp)
    assert (settle(qtbot, window).settings.exclude, window.lessons.number) == (("B",), 1)


def test_recovery_remembers_the_project_file(qtbot, new_window, answers, project):
    crash = f"""
import os
from barnes_viewer.gui.startup import application
app = application(offscreen=True)
from barnes_viewer.gui.window import Window
window = Window()
window.files.open([{str(project)!r}])
while not window.controller.up_to_date:
    app.processEvents()
window.controller.document.set("field.method.sigma", 0.777)
while not window.projects.recovery.path.exists():
    app.processEvents()
os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", crash], timeout=240)
    window = new_window(None)
    answers.append("Recover")
    window.projects.offer_recovery()
    settle(qtbot, window)
    assert "B.barnes" in answers.asked[0]
    assert (window.windowTitle().startswith("B.barnes"), window.isWindowModified()) == (True, True)
    press(window, Qt.Key.Key_S, CONTROL)
    assert "0.777" in project.read_text()
    assert "copy_of" not in project.read_text()


def test_cancel_keeps_the_list_of_stations_and_remove_drops_it(qtbot, window, write, monkeypatch):
    values, positions = write("id,t\nA,1\nB,2\n", "values.csv"), write("id,lat,lon\nA,47,8\nB,46,9\n", "list.csv")
    window.files.open([values])
    dialog = dialog_of(qtbot, window)
    for chosen in (positions, ""):
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, chosen=chosen: (chosen, ""))
        dialog.station_list.click()
        assert dialog_of(qtbot, window).read_options.stations == positions
    dialog.no_list.click()
    assert dialog_of(qtbot, window).read_options.stations is None
    dialog.reject()


def test_after_enter_the_keys_belong_to_the_window(qtbot, window):
    before = window.controller.settings
    type_into(qtbot, window.method.parameters["sigma"].box, "4")
    press(window, Qt.Key.Key_Period)
    press(window, Qt.Key.Key_Return)
    assert window.map.hasFocus()  # so the arrow keys pan
    scene = settle(qtbot, window)
    assert (scene.settings.method.sigma, "01:00" in scene.title) == (4, True)
    press(window, Qt.Key.Key_Z, CONTROL)
    window.method.parameters["sigma"].box.setFocus()  # in a box with nothing typed, Undo is still the window's
    press(window, Qt.Key.Key_Z, CONTROL)
    assert window.controller.settings == before


def test_save_takes_what_has_been_typed_but_not_entered(qtbot, own, saves_to):
    saved = saves_to("typed.barnes")
    own.method.parameters["sigma"].box.setFocus()
    own.method.parameters["sigma"].box.selectAll()
    own.method.parameters["sigma"].box.insert("0.777")
    press(own, Qt.Key.Key_S, CONTROL)
    assert "0.777" in saved.read_text()


def test_the_wheel_leaves_the_controls_alone_even_with_the_focus(window):
    before, at = window.controller.settings, QPointF(5, 5)
    for control in (window.method.parameters["sigma"].slider, window.method.parameters["algorithm"].box):
        control.setFocus()
        event = QWheelEvent(
            at,
            at,
            QPoint(),
            QPoint(0, -120),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(control, event)
        assert (control.hasFocus(), window.controller.settings) == (True, before)


def test_a_refused_interval_is_taken_back_and_the_edits_around_it_stay(qtbot, window, gate):
    first, held = window.controller.settings, gate(window.controller.frames)
    type_into(qtbot, window.method.parameters["sigma"].box, "3")
    type_into(qtbot, window.drawing.interval.box, "0.1")
    window.drawing.layers["stations"].click()
    held.lift()
    assert "more than 250 isolines" in complaint(qtbot, window)
    settings = settle(qtbot, window).settings
    assert (settings.field.style.isoline_interval, settings.method.sigma, "stations" in settings.layers) == (
        2,
        3,
        False,
    )
    assert window.drawing.interval.box.text() == "2"
    for _ in range(2):
        window.commands["Undo"].trigger()
        assert settle(qtbot, window).settings.field.style.isoline_interval == 2
    assert window.controller.settings == first


def test_a_project_saved_with_a_refused_interval_opens_without_it(qtbot, window, project):
    project.write_text(project.read_text().replace('"interval": 0.5', '"interval": 0.0001'))
    window.files.open([str(project)])
    settings = settle(qtbot, window).settings
    assert (settings.field.style.isoline_interval, settings.method.sigma, window.isWindowModified()) == (
        None,
        0.6,
        True,
    )
    assert "more than 250 isolines" in complaint(qtbot, window)


def test_stepping_passes_over_a_time_with_no_reports(qtbot, window, write):
    rows = [
        f"{name},{47 + k},{8 + k * k},2031-03-01T0{hour}:00Z,{'' if hour == 1 else hour + k}"
        for hour in range(3)
        for k, name in enumerate("ABC")
    ]
    window.files.open([write("id,lat,lon,time,t\n" + "\n".join(rows))])
    assert "02:00" in settle(qtbot, window).title
    window.commands["Previous time"].trigger()
    assert "00:00" in settle(qtbot, window).title


def test_an_error_stays_through_a_loop_and_through_edits_until_it_is_dismissed(qtbot, window):
    def write_to_a_full_disk():
        raise bv.InputError("The disk is full.")

    window.sharing._start("map.png", write_to_a_full_disk)
    assert complaint(qtbot, window) == "The disk is full."
    type_into(qtbot, window.method.parameters["sigma"].box, "0")
    window.time_bar.step(1)
    assert "greater than 0" in window.banner.label.text()
    type_into(qtbot, window.method.parameters["sigma"].box, "3")
    settle(qtbot, window)
    assert (window.banner.isVisible(), window.banner.label.text()) == (True, "The disk is full.")
    window.banner.findChild(QToolButton).click()
    assert not window.banner.isVisible()


@pytest.mark.parametrize("command", ["Open with options", "Import options"])
def test_the_map_has_the_rows_that_the_dialog_previewed(qtbot, own, a_csv, monkeypatch, command):
    Path(a_csv).write_text(Path(a_csv).read_text().replace("3.5", "33.5"))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([a_csv], ""))
    own.commands[command].trigger()
    dialog_of(qtbot, own).open_button.click()
    assert settle(qtbot, own).data.stations.values.max() == 33.5


def test_a_rewritten_first_guess_is_read_when_it_is_chosen_again(qtbot, own, tmp_path):
    for value in (3, 30):
        own.refinement.use_guess(write_guess(tmp_path / "guess.nc", value))
        assert settle(qtbot, own).field.task.guess.values.max() == value


def test_the_conformal_map_stays_until_the_user_fits_it_again(qtbot, window):
    def geometry():
        return settle(qtbot, window).field.analysis.space.geometry

    first = geometry()
    opened(qtbot, window, "comparison")
    window.map.zoom(4, QPointF(500, 500))
    window.drawing.projection.box.choose("mercator")
    assert geometry() == first
    window.map.zoom(5)
    settle(qtbot, window)
    window.distance.refit.click()
    assert geometry() != first
    assert window.controller.scene.field.analysis.space.fit.distortion < 1.05


def test_the_largest_difference_is_still_there_after_going_to_it(qtbot, window):
    panel = opened(qtbot, window, "comparison")
    panel.mode.box.choose("difference")
    before = opened(qtbot, window, "comparison").differences
    panel.go.click()
    scene = settle(qtbot, window)
    x, y = scene.canvas.place(*np.array(before.worst)[:, None], scene.data.stations.crs)[0]
    around = [scene.value_at(x + dx, y + dy) for dx in range(-4, 5) for dy in range(-4, 5)]
    assert np.nanmax(np.abs(around)) == pytest.approx(before.errors.largest, rel=0.25)


def test_a_variable_that_is_reported_only_at_another_time_can_be_chosen(qtbot, window, write):
    rows = [f"{name},{47 + k},{8 + k * k},2031-03-01T06:00Z,{k},\n" for k, name in enumerate("ABC")]
    rows += [f"{name},{47 + k},{8 + k * k},2031-03-01T18:00Z,,{k + 9}\n" for k, name in enumerate("ABC")]
    window.files.open([write("id,lat,lon,time,low,high\n" + "".join(rows))])
    settle(qtbot, window)
    window.controller.document.set("time_selection.time", "2031-03-01T06:00")
    window.data.variable.box.choose("high")
    assert settle(qtbot, window).data.stations.values.tolist() == [9, 10, 11]


def test_rows_that_cannot_be_drawn_with_the_interval_do_not_freeze_the_map(qtbot, own, a_csv):
    type_into(qtbot, own.drawing.interval.box, "0.1")
    settle(qtbot, own)
    Path(a_csv).write_text(Path(a_csv).read_text().replace("3.5", "53.5"))
    own.commands["Import options"].trigger()
    dialog_of(qtbot, own).open_button.click()
    scene = settle(qtbot, own)
    assert (scene.data.stations.values.max(), scene.settings.field.style.isoline_interval) == (53.5, None)
    assert "more than 250 isolines" in complaint(qtbot, own)


def test_a_first_guess_rewritten_in_a_wrong_unit_leaves_the_old_one_in_force(qtbot, window, tmp_path):
    source = write_guess(tmp_path / "guess.nc", 1000)
    window.refinement.use_guess(source)
    settle(qtbot, window)
    wrong = xr.load_dataset(source.path)
    wrong.t.attrs["units"] = "K"
    wrong.to_netcdf(source.path)
    window.refinement.use_guess(source)
    assert "first guess is in K" in complaint(qtbot, window)
    type_into(qtbot, window.method.parameters["sigma"].box, "3")
    assert settle(qtbot, window).field.task.method.sigma == 3


def test_a_project_that_is_saved_while_it_reopens_shows_what_was_saved(qtbot, window, project, gate, answers):
    window.files.open([str(project)])
    settle(qtbot, window)
    held = gate(window.controller.opening)
    window.files.open([str(project)])
    type_into(qtbot, window.method.parameters["sigma"].box, "0.77")
    answers.append("Save")
    held.finish()
    held.lift()
    assert (settle(qtbot, window).settings.method.sigma, window.isWindowModified()) == (0.77, False)


def test_naming_a_crs_in_the_same_unit_keeps_the_method(qtbot, own):
    type_into(qtbot, own.method.parameters["sigma"].box, "1.3")
    own.commands["Import options"].trigger()
    type_into(qtbot, dialog_of(qtbot, own).boxes["crs"], "EPSG:4258")
    dialog_of(qtbot, own).open_button.click()
    scene = settle(qtbot, own)
    assert (scene.data.stations.crs, scene.settings.method.sigma) == ("EPSG:4258", 1.3)


def test_after_the_end_of_a_lesson_edits_to_its_data_are_guarded(qtbot, window):
    window.lessons.start(FIXTURES / "lesson-1.toml")
    settle(qtbot, window)
    window.lessons.end()
    window.controller.document.set("field.style.palette", "vik")
    assert window.isWindowModified()


def test_taking_in_new_rows_marks_a_project_as_unsaved(qtbot, window, project):
    window.files.open([str(project)])
    settle(qtbot, window)
    data = project.with_name("five.csv")
    data.write_text(data.read_text().replace("3.5", "3.6"))
    window.commands["Import options"].trigger()
    dialog_of(qtbot, window).open_button.click()
    settle(qtbot, window)
    assert window.isWindowModified()
    window.commands["Save project"].trigger()
    assert not window.isWindowModified()


def test_suggest_stops_the_loop(window):
    window.time_bar.play.click()
    window.method.suggest.click()
    assert not window.time_bar.play.isChecked()
