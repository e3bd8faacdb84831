"""Saving and reopening projects."""

import shutil

import pytest
from driving import CONTROL, FIXTURES, TIMEOUT, dialog_of, press, settle
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog

from barnes_viewer.gui.preferences import recent_files


@pytest.fixture
def edited(qtbot, new_window, tmp_path):
    window = new_window(None)
    window.files.open([shutil.copy(FIXTURES / "five.csv", tmp_path)])
    settle(qtbot, window)
    window.map.zoom(2)
    assert not window.isWindowModified()
    window.controller.document.set("exclude", ("B",))
    settle(qtbot, window)
    assert window.isWindowModified()
    return window


def test_unsaved_edits_are_guarded_saved_and_reopened(qtbot, edited, new_window, answers, saves_to):
    settings = edited.controller.settings
    answers += ["Cancel", "Cancel", "Save"]
    saves_to("")
    edited.files.open_sample("europe")
    assert not edited.close()
    assert not edited.close()
    assert settle(qtbot, edited).settings == settings
    answers.append("Save")
    project = saves_to("work").with_suffix(".barnes")
    assert edited.close()
    assert recent_files()[0] == str(project)
    window = new_window(None)
    window.files.open(recent_files()[:1])
    assert settle(qtbot, window).settings == settings
    assert window.windowTitle() == "work.barnes[*] — Barnes Viewer"
    assert window.close()
    assert len(answers.asked) == 4


def test_moved_and_changed_data_can_be_found_and_accepted(
    qtbot, edited, new_window, answers, saves_to, tmp_path, monkeypatch
):
    project = saves_to("work.barnes")
    edited.commands["Save project"].trigger()
    moved = (tmp_path / "five.csv").rename(tmp_path / "moved.csv")
    moved.write_text(moved.read_text().replace("3.5", "3.6"))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(moved), ""))
    answers += ["Find it…", "Open anyway"]
    window = new_window(None)
    window.files.open([str(project)])
    qtbot.waitUntil(lambda: window.controller.up_to_date, timeout=TIMEOUT)
    assert window.controller.scene.data.stations.values[0] == 3.6
    assert window.controller.settings.exclude == ("B",)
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


def test_save_takes_what_has_been_typed_but_not_entered(qtbot, own, saves_to):
    saved = saves_to("typed.barnes")
    own.method.parameters["sigma"].box.setFocus()
    own.method.parameters["sigma"].box.selectAll()
    own.method.parameters["sigma"].box.insert("0.777°")
    press(own, Qt.Key.Key_S, CONTROL)
    assert "0.777" in saved.read_text()
