"""The import dialog."""

from pathlib import Path

import pytest
from driving import dialog_of, settle, type_into
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog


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
    type_into(qtbot, own.method.parameters["sigma"].box, "1.3")
    own.commands["Import options"].trigger()
    type_into(qtbot, dialog_of(qtbot, own).boxes["crs"], "EPSG:4258")
    dialog_of(qtbot, own).open_button.click()
    scene = settle(qtbot, own)
    assert scene.data.stations.crs == "EPSG:4258"
    assert scene.settings.method.sigma == 1.3
