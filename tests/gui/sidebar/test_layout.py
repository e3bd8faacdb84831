"""Where the sidebar's controls stand, measured on the widgets themselves."""

import pytest
from driving import TIMEOUT, lay_out, network_text, settle, settle_with_bar
from PyQt6.QtCore import QPoint, QRect
from PyQt6.QtWidgets import QAbstractButton, QLabel, QLineEdit

from barnes_viewer.analysis.methods.barnes.parameters import ALGORITHMS
from barnes_viewer.gui.rows import Row
from barnes_viewer.gui.sidebar.fold import Fold

#: What a screen of 1366 × 768 leaves for the window, after a title bar and a task bar.
SMALL_WINDOW = (1366, 690)
#: The pixels of a text box that its frame takes.
FRAME_WIDTH = 8


@pytest.fixture
def window(qtbot, new_window, write):
    window = new_window(None)
    window.resize(*SMALL_WINDOW)
    window.files.open([write(network_text(counts=(40, 40, 40)))])
    settle_with_bar(qtbot, window)
    return window


def place(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def shown(window, kind):
    return [widget for widget in window.sidebar.findChildren(kind) if widget.isVisible()]


def clipped(window):
    """Return the texts that do not fit where they stand."""
    right_edge = place(window.sidebar.widget().viewport()).right()
    texts = []
    for widget in shown(window, (QLabel, QAbstractButton, QLineEdit)):
        if isinstance(widget, QLineEdit):
            fits = widget.fontMetrics().horizontalAdvance(widget.text()) + FRAME_WIDTH <= widget.width()
        elif isinstance(widget, QLabel) and widget.wordWrap():
            fits = widget.heightForWidth(widget.width()) <= widget.height()
        else:
            fits = widget.sizeHint().width() <= widget.width()
        if not fits or place(widget).right() > right_edge:
            texts.append(widget.text())
    return texts


def add_fields(qtbot, window, count):
    while len(settle(qtbot, window).settings.fields) < count:
        window.data.fields.add.click()
    lay_out()


def test_the_five_controls_of_barnes_are_in_sight_below_three_fields_with_levels(qtbot, window):
    window.files.open_sample("soundings")
    add_fields(qtbot, window, 3)
    assert window.data.level.isVisible()
    assert not window.drawing.palette_choice.box.isEnabled()  # the new field is not the one in colours
    barnes = window.method.parameters
    five = [window.drawing.projection, barnes["algorithm"], barnes["sigma"], barnes["n"], barnes["quantize_bits"]]
    in_sight = place(window.sidebar.widget().viewport())
    assert all(row.isVisible() and in_sight.contains(place(row)) for row in five)
    tops = [place(row).top() for row in (window.data.variable, *five)]
    assert tops == sorted(tops)


def test_the_line_of_metrics_makes_room_for_a_long_readout(qtbot, window):
    qtbot.waitUntil(lambda: "…" not in window.metrics.line.text(), timeout=TIMEOUT)
    readout = window.status.readout
    whole_line = window.metrics.line.text()
    text = "1" * (readout.width() // readout.fontMetrics().horizontalAdvance("1") + 10)
    window.map.hovered.emit(text)
    lay_out()
    assert readout.sizeHint().width() <= readout.width()
    window.map.hovered.emit("")
    assert window.metrics.line.text().count("·") == whole_line.count("·") > 0


def test_no_row_moves_as_the_hints_change(qtbot, window):
    document = window.controller.document
    window.time.heading.setChecked(True)
    window.advanced.heading.setChecked(True)
    lay_out()
    rows = shown(window, Row)
    before = [place(row) for row in rows]
    edits = [
        *(("field.method.algorithm", name) for name in ALGORITHMS if name not in ("naive", "radius")),
        ("field.method.passes", 2),
        ("field.method.quantize_bits", 0),
        ("field.geometry", "plane"),
        ("field.heights.mode", "off"),
        ("time_selection.sigma_time", 60.0),
        ("layers", frozenset()),
    ]
    for path, value in edits:
        document.set(path, value)
        settle(qtbot, window)
        lay_out()
        assert [place(row) for row in rows] == before, path


def test_nothing_is_clipped_with_every_fold_open_in_small_or_large_text(qtbot, window):
    add_fields(qtbot, window, 2)
    for fold in window.sidebar.findChildren(Fold):
        fold.heading.setChecked(True)
    for presenting in (False, True):
        window.present(presenting)
        lay_out()
        assert clipped(window) == []
