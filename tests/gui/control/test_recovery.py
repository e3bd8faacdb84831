"""The copy of unsaved settings that outlives a crash."""

import subprocess
import sys

from driving import CONTROL, FIXTURES, press, settle
from PyQt6.QtCore import Qt

from barnes_viewer.gui.control import recovery
from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.state.store import DataStore


def edit_and_crash(path):
    """In another process, open a file, set σ to 0.777, and die once the recovery copy is written."""
    crash = f"""
import os
from barnes_viewer.gui.startup import application
app = application(offscreen=True)
from barnes_viewer.gui.window import Window
window = Window()
window.files.open([{str(path)!r}])
while not window.controller.up_to_date:
    app.processEvents()
window.controller.document.set("field.method.sigma", 0.777)
while not window.projects.recovery.path.exists():
    app.processEvents()
os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", crash], timeout=240)


def test_edits_are_recovered_after_a_crash(qtbot, new_window, answers):
    edit_and_crash(FIXTURES / "five.csv")
    window = new_window(None)
    answers.append("Recover")
    window.projects.offer_recovery()
    assert settle(qtbot, window).settings.method.sigma == 0.777
    assert window.isWindowModified()
    assert recovery.abandoned_copy() is None  # a live window's copy is nobody else's
    window.close()
    assert not list(window.projects.recovery.path.parent.glob("unsaved-*"))


def test_recovery_remembers_the_project_file(qtbot, new_window, answers, project):
    edit_and_crash(project)
    window = new_window(None)
    answers.append("Recover")
    window.projects.offer_recovery()
    settle(qtbot, window)
    assert "B.barnes" in answers.asked[0]
    assert window.windowTitle().startswith("B.barnes")
    assert window.isWindowModified()
    press(window, Qt.Key.Key_S, CONTROL)
    assert "0.777" in project.read_text()
    assert "copy_of" not in project.read_text()


def test_a_copy_in_the_folder_of_version_1_is_found_and_moved(
    qtbot, new_window, answers, project, private_folders, tmp_path, monkeypatch
):
    system_folder = tmp_path / "Application Support" / "barnes-viewer"
    monkeypatch.setattr("platformdirs.user_state_path", lambda *_, **__: system_folder)
    old_copy = private_folders / "barnes-viewer" / "unsaved-0123456789ab.barnes"
    old_copy.parent.mkdir(exist_ok=True)
    store = DataStore()
    save_project(str(old_copy), load_project(str(project), store), store, copy_of=str(project))
    window = new_window(None)
    answers.append("Recover")
    window.projects.offer_recovery()
    assert settle(qtbot, window).settings.method.sigma == 0.6
    assert not old_copy.exists()
    assert window.projects.recovery.path.parent == system_folder
    assert window.projects.recovery.path.exists()
    assert recovery.abandoned_copy() is None
