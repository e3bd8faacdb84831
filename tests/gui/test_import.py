import threading

from driving import TIMEOUT, settle, type_into
from PyQt6.QtCore import Qt

from barnes_viewer.kernels.threads import current_monitor
from barnes_viewer.state import store


def previewed(qtbot, window):
    qtbot.waitUntil(lambda: window.files.dialog is not None and not window.files.dialog.worker.busy, timeout=TIMEOUT)
    return window.files.dialog


def test_an_ambiguous_file_opens_the_dialog_which_settles_it(qtbot, window, write):
    window.files.open([write("47.5,8.2,280.15\n46.1,7.3,283.15\n46.5,9.3,500\n")])
    dialog = previewed(qtbot, window)
    assert "not clear which columns" in dialog.message.text()
    assert (dialog.table.item(1, 0).text(), dialog.open_button.isEnabled()) == ("46.1", False)
    dialog.lists["x"].choose("column 2")
    dialog.lists["y"].choose("column 1")
    previewed(qtbot, window).lists["unit"].choose("K")
    type_into(qtbot, dialog.boxes["maximum"], "350")
    assert previewed(qtbot, window).message.text().startswith("2 used. Left out: 1 above the maximum.")
    assert not dialog.map.pixmap().isNull()
    dialog.open_button.click()
    scene = settle(qtbot, window)
    assert (scene.data.stations.x.tolist(), scene.unit) == ([8.2, 7.3], "K")
    assert "1 above the maximum" in window.data.summary.text()


def test_variable_and_unit_switch_without_reading_again(qtbot, window, monkeypatch):
    monkeypatch.setattr(store, "read_reports", None)
    window.data.variable.box.choose("temperature [°C]")
    celsius = settle(qtbot, window)
    window.data.unit.box.choose("K")
    kelvin = settle(qtbot, window)
    assert (celsius.unit, kelvin.unit, window.files.dialog) == ("°C", "K", None)
    assert abs(kelvin.value_at(400, 400) - celsius.value_at(400, 400) - 273.15) < 1e-3


def test_the_dialog_on_request_keeps_the_view_and_the_method(qtbot, window):
    before = window.controller.settings
    window.commands["Import options"].trigger()
    qtbot.keyClick(previewed(qtbot, window), Qt.Key.Key_Return)
    assert window.files.dialog.isVisible()
    previewed(qtbot, window).lists["time"].choose("1995-03-18T06:00:00")
    previewed(qtbot, window).open_button.click()
    after = settle(qtbot, window)
    assert "06:00" in after.title
    assert (after.settings.view, after.settings.method) == (before.view, before.method)


def test_a_slow_read_shows_progress_and_can_be_cancelled(qtbot, window, monkeypatch):
    def endless(read_options):
        while not threading.Event().wait(0.005):
            current_monitor()(0.4)

    before = window.controller.settings
    monkeypatch.setattr(store, "read_reports", endless)
    window.files.open(["large.csv"])
    qtbot.waitUntil(window.status.cancel.isVisible, timeout=TIMEOUT)
    assert window.status.bar.value() == 40
    window.status.cancel.click()
    assert settle(qtbot, window).settings == before
