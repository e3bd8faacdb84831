"""Following, applying a chart and printing, in the window."""

import shlex
from pathlib import Path

from driving import TIMEOUT, network_text, settle
from PyQt6.QtWidgets import QApplication

from barnes_viewer.cli import main


def open_reports(qtbot, new_window, path, counts):
    path.write_text(network_text(counts), encoding="utf-8")
    window = new_window(None)
    window.files.open([str(path)])
    settle(qtbot, window)
    return window


def poll(qtbot, window):
    """Poll once by hand, and return the scene that is then on show."""
    following = window.following
    following.timer.stop()
    qtbot.waitUntil(lambda: not following.worker.busy, timeout=TIMEOUT)
    following.poll()
    qtbot.waitUntil(lambda: not following.worker.busy, timeout=TIMEOUT)
    return settle(qtbot, window)


def test_following_keeps_the_work_and_its_undo_and_waits_quietly(qtbot, new_window, tmp_path):
    path = tmp_path / "reports.csv"
    window = open_reports(qtbot, new_window, path, (12, 12))
    document = window.controller.document
    view = document.settings.view
    window.commands["Follow this file"].trigger()
    poll(qtbot, window)
    assert not window.projects.unsaved
    assert not document.can_undo
    document.set("exclude", ("S1",))

    path.write_text(network_text((12, 12, 12)), encoding="utf-8")
    scene = poll(qtbot, window)
    assert "02:00" in scene.title
    assert len(scene.data.stations) == 11
    assert scene.settings.view == view
    assert "read at" in window.following.label.text()

    path.unlink()
    assert poll(qtbot, window).data is scene.data
    assert "cannot be found" in window.following.label.toolTip()
    assert not window.controller.messages.text

    document.undo()
    scene = settle(qtbot, window)
    assert "02:00" in scene.title
    assert len(scene.data.stations) == 12
    assert not document.can_undo
    assert not window.projects.unsaved

    window.files.open_sample("plateau")
    settle(qtbot, window)
    assert not window.commands["Follow this file"].isChecked()
    assert window.following.label.isHidden()


def test_a_chart_applied_to_another_day_is_saved_under_its_own_name(qtbot, new_window, tmp_path, saves_to, answers):
    path = tmp_path / "reports.csv"
    window = open_reports(qtbot, new_window, path, (12, 12))
    window.controller.document.edit(lambda settings: settings.with_selection(time="2031-03-01T00:00", exclude=("S1",)))
    project = saves_to("chart.barnes")
    window.projects.save()
    saved = project.read_bytes()

    path.write_text(network_text((12, 12)).replace("03-01", "03-02"), encoding="utf-8")
    answers.append("Apply the chart to it")
    window.files.open([str(project)])
    scene = settle(qtbot, window)
    assert "2031-03-02 00:00" in scene.title
    assert scene.settings.exclude == ("S1",)

    third = tmp_path / "third.csv"
    third.write_text(network_text((12, 12)).replace("03-01", "03-03"), encoding="utf-8")
    window.projects.apply_current([str(third)])
    assert "2031-03-03 00:00" in settle(qtbot, window).title
    other = saves_to("third.barnes")
    window.projects.save()
    assert other.exists()
    assert project.read_bytes() == saved


def test_the_copied_command_repeats_an_export_on_paper(qtbot, own, saves_to, monkeypatch, tmp_path):
    exported = saves_to("sheet.pdf")
    own.sharing.export()
    dialog = own.sharing.dialog
    for drop_down, text in [(dialog.format, "PDF"), (dialog.paper_size, "Letter"), (dialog.orientation, "Portrait")]:
        drop_down.setCurrentIndex(next(n for n in range(drop_down.count()) if text in drop_down.itemText(n)))
    assert dialog.boxes["Width"].isHidden()
    dialog.save()
    qtbot.waitUntil(lambda: not own.sharing.worker.busy, timeout=TIMEOUT)
    own.sharing.copy_command()
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(QApplication.clipboard().text())[1:]) == 0
    for written in (exported, Path("map.pdf")):
        assert b"/MediaBox [0 0 612" in written.read_bytes()
