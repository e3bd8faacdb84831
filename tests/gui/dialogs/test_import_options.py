"""The import dialog."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from driving import dialog_of, settle, type_into
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog

from barnes_viewer.gui.dialogs.import_fields import value_from_text
from barnes_viewer.model.errors import InputError
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects import preview
from barnes_viewer.readers.reports import reports_of
from barnes_viewer.state.viewport import Viewport


def test_an_ambiguous_file_opens_the_dialog_which_settles_it(qtbot, window, write):
    window.files.open([write("47.5,8.2,280.15\n46.1,7.3,283.15\n46.5,9.3,500\n")])
    dialog = dialog_of(qtbot, window)
    assert "not clear which columns" in dialog.message.text()
    assert dialog.table.item(1, 0).text() == "46.1"
    assert not dialog.open_button.isEnabled()
    dialog.lists["x"].choose("column 2")
    dialog.lists["y"].choose("column 1")
    dialog_of(qtbot, window).lists["unit"].choose("K")
    type_into(qtbot, dialog.boxes["maximum"], "350")
    assert dialog_of(qtbot, window).message.text().startswith("2 stations used. Rows left out: 1 (above the maximum).")
    assert not dialog.map.pixmap().isNull()
    dialog.open_button.click()
    scene = settle(qtbot, window)
    assert scene.data.stations.x.tolist() == [8.2, 7.3]
    assert scene.unit == "K"
    assert "1 (above the maximum)" in window.data.summary.text()


def test_the_dialog_on_request_keeps_the_view_and_the_method(qtbot, window):
    before = window.controller.settings
    window.commands["Import options"].trigger()
    qtbot.keyClick(dialog_of(qtbot, window), Qt.Key.Key_Return)
    assert window.files.dialog.isVisible()
    dialog_of(qtbot, window).lists["time"].choose("1995-03-18T06:00:00")
    dialog_of(qtbot, window).open_button.click()
    after = settle(qtbot, window)
    assert "06:00" in after.title
    assert after.settings.view == before.view
    assert after.settings.method == before.method


def test_cancel_keeps_the_list_of_stations_and_remove_drops_it(qtbot, window, write, monkeypatch):
    values = write("id,t\nA,1\nB,2\n", "values.csv")
    positions = write("id,lat,lon\nA,47,8\nB,46,9\n", "list.csv")
    window.files.open([values])
    dialog = dialog_of(qtbot, window)
    for chosen in (positions, ""):
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, chosen=chosen: (chosen, ""))
        dialog.station_list.click()
        assert dialog_of(qtbot, window).read_options.stations == positions
    dialog.no_list.click()
    assert dialog_of(qtbot, window).read_options.stations is None
    dialog.reject()


@pytest.mark.parametrize("command", ["Open with options", "Import options"])
def test_the_map_has_the_rows_that_the_dialog_previewed(qtbot, own, a_csv, monkeypatch, command):
    Path(a_csv).write_text(Path(a_csv).read_text().replace("3.5", "33.5"))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([a_csv], ""))
    own.commands[command].trigger()
    dialog_of(qtbot, own).open_button.click()
    assert settle(qtbot, own).data.stations.values.max() == 33.5


def test_naming_a_crs_in_the_same_unit_keeps_the_method(qtbot, own):
    type_into(qtbot, own.method.parameters["sigma"].box, "1.3°")
    own.commands["Import options"].trigger()
    type_into(qtbot, dialog_of(qtbot, own).boxes["crs"], "EPSG:4258")
    dialog_of(qtbot, own).open_button.click()
    scene = settle(qtbot, own)
    assert scene.data.stations.crs == "EPSG:4258"
    assert scene.settings.method.sigma == 1.3


def test_a_refusal_whose_remedy_is_a_control_leads_to_the_dialog(qtbot, own, write):
    own.files.open([write("lon,lat,rain\n1,2,\n", "--x.csv")])
    dialog = dialog_of(qtbot, own)
    assert dialog.message.text().startswith("--x.csv: ")
    assert "“Variable”" in dialog.message.text()
    dialog.reject()


def test_the_lines_are_shown_when_there_is_no_table(qtbot, own, write, monkeypatch):
    def refuse(path, options):
        raise InputError("It has no header; give --skip-rows 1.")

    monkeypatch.setattr(preview, "read_table", refuse)
    path = write(gzip.compress("Zürich\n\n<b>1\t2\n".encode("utf-16")))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([path], ""))
    own.commands["Open with options"].trigger()
    dialog = dialog_of(qtbot, own)
    lines = dialog.file_view.lines
    assert lines.isVisible()
    assert lines.horizontalHeader().isHidden()
    assert [lines.item(row, 0).text() for row in range(lines.rowCount())] == ["Zürich", "", "<b>1    2"]
    dialog.reject()


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("where", "kind=a;b; 'site=Old Town'", ("kind=a;b", "site=Old Town")),
        ("where", " ", ()),
        ("missing", "-99,999", "-99,999"),
        ("skip_rows", "0", 0),
        ("month", "2020-01", "2020-01"),
    ],
)
def test_the_boxes_set_the_read_options(qtbot, own, name, text, value):
    own.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, own)
    type_into(qtbot, dialog.boxes[name], text)
    assert getattr(dialog_of(qtbot, own).read_options, name) == value
    assert value_from_text(name, dialog.boxes[name].text()) == value
    dialog.reject()


@pytest.mark.parametrize(("name", "text"), [("where", "pm25"), ("skip_rows", "1.5"), ("month", "May")])
def test_a_box_with_nonsense_says_so(qtbot, own, name, text):
    own.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, own)
    type_into(qtbot, dialog.boxes[name], text)
    assert text in dialog.message.text()
    assert not dialog.open_button.isEnabled()
    dialog.reject()


def test_reading_does_not_change_the_previews_table(a_csv, monkeypatch):
    def read_and_change(table, path, options):
        for cells in table.columns.values():
            cells[0] = cells[1]
        table.drop(np.arange(len(table)) == 0, "a test")
        return reports_of(table, path, options)

    monkeypatch.setattr(preview, "reports_of", read_and_change)
    previewer = preview.Previewer()
    first = previewer.preview(ReadOptions((a_csv,)), Selection(), Viewport(width=300, height=200))
    second = previewer.preview(ReadOptions((a_csv,), time_column="none"), Selection(), Viewport(width=300, height=200))
    assert second.rows == first.rows
    assert second.reports.dropped == {"a test": 1}
