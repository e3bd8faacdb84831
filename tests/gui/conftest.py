"""Fixtures for the tests of the window."""

import shutil
from pathlib import Path

import pytest
from driving import FIXTURES, Gate, settle
from PyQt6.QtCore import QSettings
from PyQt6.QtWidgets import QFileDialog

from barnes_viewer.gui.window import Window


@pytest.fixture
def answers(monkeypatch):
    """A list of what the user will answer next; after those, Discard. Its `asked` holds the questions."""

    class Answers(list):
        asked = ()

    queue = Answers()

    def answer(parent, text, *offered):
        queue.asked += (text,)
        chosen = queue.pop(0) if queue else "Discard"
        assert chosen in offered
        return chosen

    monkeypatch.setattr("barnes_viewer.gui.actions.projects.ask", answer)
    return queue


@pytest.fixture
def first_method(monkeypatch):
    """Files open on Barnes, whose controls most tests use. A module about the real default overrides this."""
    monkeypatch.setattr("barnes_viewer.gui.preferences.FIRST_METHOD", "barnes")


@pytest.fixture
def new_window(qtbot, private_folders, answers, first_method):
    """A function that opens a window, with a sample unless that is None."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(private_folders))
    windows = []

    def make(sample="north-america"):
        window = Window()
        windows.append(window)
        window.resize(1200, 760)
        window.show()
        window.activateWindow()
        if sample:
            window.files.open_sample(sample)
            settle(qtbot, window)
        return window

    yield make
    for window in windows:
        window.close()
        assert window.controller.close(60)
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def gate(new_window):
    """A function that puts a gate before a worker. The gates are lifted before the windows close."""
    gates = []

    def make(worker):
        gates.append(Gate(worker))
        return gates[-1]

    yield make
    for placed_gate in gates:
        placed_gate.lift()


@pytest.fixture
def saves_to(monkeypatch, tmp_path):
    """A function that sets the name which the user gives in a save dialog. An empty name cancels the dialog."""

    def choose(name):
        path = str(tmp_path / name) if name else ""
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (path, ""))
        return tmp_path / name

    return choose


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def a_csv(tmp_path):
    return str(shutil.copy(FIXTURES / "five.csv", tmp_path / "a.csv"))


@pytest.fixture
def project(tmp_path):
    """A project file, with its data beside it."""
    shutil.copy(FIXTURES / "five.csv", tmp_path)
    return Path(shutil.copy(FIXTURES / "project-1.barnes", tmp_path / "B.barnes"))


@pytest.fixture
def own(qtbot, new_window, a_csv):
    """A window with the user's own file."""
    window = new_window(None)
    window.files.open([a_csv])
    settle(qtbot, window)
    return window
