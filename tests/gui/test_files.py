import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr
from driving import TIMEOUT, lay_out, settle
from PIL import Image
from PyQt6.QtWidgets import QAbstractButton, QAbstractSlider, QApplication, QComboBox, QFileDialog, QLineEdit

from barnes_viewer.gui.control import recovery
from barnes_viewer.gui.docks import PANELS
from barnes_viewer.gui.preferences import recent_files

FIVE = Path(__file__).parent.parent / "fixtures" / "five.csv"


@pytest.fixture
def edited(qtbot, new_window, tmp_path):
    window = new_window(None)
    window.files.open([shutil.copy(FIVE, tmp_path)])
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
    assert (edited.close(), edited.close(), settle(qtbot, edited).settings) == (False, False, settings)
    answers.append("Save")
    project = saves_to("work").with_suffix(".barnes")
    assert (edited.close(), recent_files()[0]) == (True, str(project))
    window = new_window(None)
    window.files.open(recent_files()[:1])
    assert (settle(qtbot, window).settings, window.windowTitle()) == (settings, "work.barnes[*] — Barnes Viewer")
    assert (window.close(), len(answers.asked)) == (True, 4)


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
    assert (
        window.controller.scene.data.stations.values[0],
        window.controller.settings.exclude,
        window.isWindowModified(),
    ) == (3.6, ("B",), True)


def test_edits_are_recovered_after_a_crash(qtbot, new_window, answers):
    crash = f"""
import os
from barnes_viewer.gui.startup import application
app = application(offscreen=True)
from barnes_viewer.gui.window import Window
window = Window()
window.files.open([{str(FIVE)!r}])
while not window.controller.up_to_date:
    app.processEvents()
window.controller.document.set("field.method.sigma", 0.777)
while not window.projects.recovery.path.exists():
    app.processEvents()
os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", crash], timeout=120)
    window = new_window(None)
    answers.append("Recover")
    window.projects.offer_recovery()
    assert (settle(qtbot, window).settings.method.sigma, window.isWindowModified()) == (0.777, True)
    assert recovery.abandoned() is None  # a live window's copy is nobody else's
    window.close()
    assert not list(window.projects.recovery.path.parent.glob("unsaved-*"))


def test_exports_and_the_clipboard(qtbot, window, saves_to):
    def export(suffix, **texts):
        path = saves_to(f"out{suffix}")
        window.commands["Export"].trigger()
        dialog = window.sharing.dialog
        dialog.format.choose(suffix)
        for caption, text in texts.items():
            dialog.boxes[caption].setText(text)
        dialog.every_time.setChecked(True)
        message = dialog.message.text()
        dialog.save()
        qtbot.waitUntil(lambda: not window.sharing.worker.busy, timeout=TIMEOUT)
        assert window.status.currentMessage() == f"Wrote {path.name}."
        return path, message

    path, message = export(".nc", West="-100.2", East="-99.35", South="40", North="41", Step="0.05")
    assert (message, xr.load_dataset(path).sea_level_pressure.shape) == ("18 × 21 nodes.", (24, 21, 18))
    assert Image.open(export(".png", Width="3001", Height="1999")[0]).size == (3001, 1999)
    assert export(".csv")[0].read_text().count("\n") == len(window.controller.scene.data.stations) + 1
    window.commands["Copy picture"].trigger()
    assert QApplication.clipboard().image().size() == window.controller.chart.image.size()
    window.commands["Copy as command"].trigger()
    assert "--algorithm optimized" in QApplication.clipboard().text()
    window.commands["Copy as Python"].trigger()
    assert "bv.Barnes(sigma=2.0, algorithm='optimized')" in QApplication.clipboard().text()


def test_it_fits_a_small_screen_and_every_control_has_a_name(qtbot, window):
    for name in PANELS:
        window.docks.open(name)
    window.commands["What σ does"].trigger()
    settle(qtbot, window)
    for name in PANELS:
        window.docks.open(name)
    lay_out()
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700
    assert not window.windowIcon().pixmap(32).isNull()
    controls = window.findChildren((QAbstractButton, QAbstractSlider, QComboBox, QLineEdit))
    own = [
        each
        for each in controls
        if type(each).__name__ != "QScrollBar" and not each.objectName().startswith(("qt_", "Scroll"))
    ]
    assert len(own) > 80
    assert [
        each for each in own if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ] == []


def test_tab_goes_down_the_side_panel(window):
    widget, places = window.data.heading, []
    for _ in range(25):
        widget.setFocus()
        places.append(widget.mapTo(window, widget.rect().center()))
        window.focusNextChild()
        widget = window.focusWidget()
    assert all(b.y() > a.y() + 4 or (abs(b.y() - a.y()) <= 4 and b.x() > a.x()) for a, b in itertools.pairwise(places))
