import pytest
from driving import Gate, settle
from PyQt6.QtCore import QSettings
from PyQt6.QtWidgets import QFileDialog

from barnes_viewer.gui.window import Window


@pytest.fixture
def answers(monkeypatch):
    """What the user will say to the next questions; after those, Discard. `asked` has their texts."""

    class Answers(list):
        asked = ()

    queue = Answers()

    def answer(parent, text, *offered):
        queue.asked += (text,)
        chosen = queue.pop(0) if queue else "Discard"
        assert chosen in offered
        return chosen

    monkeypatch.setattr("barnes_viewer.gui.control.projects.ask", answer)
    return queue


@pytest.fixture
def new_window(qtbot, private_folders, answers):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(private_folders))
    made = []

    def make(sample="north-america"):
        made.append(window := Window())
        window.resize(1200, 760)
        window.show()
        window.activateWindow()
        if sample:
            window.files.open_sample(sample)
            settle(qtbot, window)
        return window

    yield make
    for window in made:
        window.close()
        assert window.controller.close(60)
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def gate(new_window):
    """Makes gates, and lifts them before the windows close."""
    gates = []

    def make(worker):
        gates.append(Gate(worker))
        return gates[-1]

    yield make
    for each in gates:
        each.lift()


@pytest.fixture
def saves_to(monkeypatch, tmp_path):
    def choose(name):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (name and str(tmp_path / name), ""))
        return tmp_path / name

    return choose


@pytest.fixture
def window(new_window):
    return new_window()
