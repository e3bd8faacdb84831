"""Text that has no room can be read whole in a tooltip."""

import html

from driving import dialog_of, settle
from PyQt6.QtCore import QEvent, QPoint
from PyQt6.QtGui import QHelpEvent
from PyQt6.QtWidgets import QApplication, QToolTip

from barnes_viewer.gui.long_entries import shown_text

LONG_NAME = "<b>reading</b> of the third sensor on the old mast behind the shed"


def tip_at(widget, x, y):
    place = QPoint(x, y)
    QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, place, widget.mapToGlobal(place)))
    return " ".join(QToolTip.text().split())


def test_captions_and_entries_are_whole_in_their_tooltips(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write(f"time,lat,lon,{LONG_NAME}\n2020-01-05T12:00,47,8,1\n2020-01-05T12:00,46,7,2\n")])
    scene = settle(qtbot, window)
    above_map = tip_at(window.map, 50, 30)
    assert html.escape(" ".join(scene.title.split())) in above_map
    assert html.escape(" ".join(scene.subtitle.split())) in above_map

    window.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, window)
    for box in (window.data.variable.box, dialog.lists["value"]):
        assert shown_text(box).endswith("…")
        assert html.escape(LONG_NAME) in tip_at(box, 5, 5)
    assert shown_text(dialog.lists["x"]) == "Automatic: lon"
