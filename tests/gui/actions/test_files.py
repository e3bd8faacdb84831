"""Opening files."""

import threading

from driving import TIMEOUT, complaint, settle
from PyQt6.QtCore import QMimeData, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QLabel
from scenes import peak_table

from barnes_viewer.kernels.threads import current_monitor
from barnes_viewer.state import store


def test_a_dropped_file_opens_a_bad_one_changes_nothing_and_text_stays_text(qtbot, window, write):
    def drop(path):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(path)])
        window.dropEvent(
            QDropEvent(
                QPointF(), Qt.DropAction.CopyAction, content, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
            )
        )

    drop(write(peak_table().replace("pressure", "<b>p"), "<i>peak.csv"))
    before = settle(qtbot, window)
    assert before.title == "<b>p"
    drop(write("", "<h1>empty.csv"))
    assert complaint(qtbot, window).startswith("<h1>empty.csv: ")
    assert window.controller.scene is before
    assert {label.textFormat() for label in window.findChildren(QLabel) if "<" in label.text()} == {
        Qt.TextFormat.PlainText
    }


def test_a_slow_read_shows_progress_and_can_be_cancelled(qtbot, window, monkeypatch):
    def endless(read_options):
        while not threading.Event().wait(0.005):
            current_monitor()(0.4)

    before = window.controller.settings
    monkeypatch.setattr(store, "read_reports", endless)
    window.files.open(["large.csv"])
    qtbot.waitUntil(lambda: window.status.bar.value() == 40, timeout=TIMEOUT)  # Cancel may show before any progress
    assert window.status.cancel.isVisible()
    window.status.cancel.click()
    assert settle(qtbot, window).settings == before
