"""The expected error and the full precision under the pointer."""

import re
import threading

import pytest
from driving import TIMEOUT, point, settle
from networks import HOURLY_HEADER, hourly_rows, hourly_table, library_error_at
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.gui.control.readout_sender import ReadoutSender


@pytest.fixture
def kriged(qtbot, new_window, write):
    """A window that shows a file with kriging."""
    window = new_window(None)
    window.files.open([write(hourly_table())])
    settle(qtbot, window)
    window.controller.document.set("field.method", bv.Kriging())
    settle(qtbot, window)
    return window


def hover(qtbot, window, longitude, latitude):
    """Move the pointer to the pixel nearest to a position, and return that pixel."""
    pixel = point(*pixel_of(window.controller.scene, longitude, latitude))
    qtbot.mouseMove(window.map, pixel)
    return pixel.x(), pixel.y()


def test_the_value_comes_with_its_error_from_another_thread_with_the_layer_off(qtbot, kriged, monkeypatch):
    threads = set()
    errors = Task.errors
    monkeypatch.setattr(Task, "errors", lambda *given: threads.add(threading.current_thread()) or errors(*given))
    scene = kriged.controller.scene
    assert "error" not in scene.settings.layers
    pixel = hover(qtbot, kriged, 15, 48)
    qtbot.waitUntil(lambda: not kriged.map.readout.worker.busy, timeout=TIMEOUT)
    assert threads
    assert threading.main_thread() not in threads

    value, error = re.search(r"([\d.]+) ± ([\d.]+) hPa", kriged.status.readout.text()).groups()
    decimals = len(error.partition(".")[2])
    expected = library_error_at(scene.data.stations, bv.Kriging(), *scene.canvas.locate_point(*pixel, "EPSG:4326"))
    assert float(error) == round(expected, decimals) > 0
    assert value == f"{scene.value_at(*pixel):.{decimals}f}"


def test_a_slow_error_does_not_hold_up_the_value_or_outlast_the_pointer(qtbot, kriged, gate):
    held = gate(kriged.map.readout.worker)
    hover(qtbot, kriged, 14, 47)
    qtbot.waitUntil(lambda: "hPa" in kriged.status.readout.text(), timeout=TIMEOUT)
    assert "±" not in kriged.status.readout.text()
    held.finish()
    QApplication.sendEvent(kriged.map, QEvent(QEvent.Type.Leave))
    QApplication.processEvents()
    assert kriged.status.readout.text() == ""


def test_the_playing_window_keeps_one_fit(qtbot, kriged):
    methods = {}

    def note_method():
        scene = kriged.controller.scene
        if scene.viewport.in_loop:
            methods[scene.title] = scene.field.task.method

    kriged.controller.charted.connect(note_method)
    kriged.time_bar.speed.choose(30)
    kriged.time_bar.play.click()
    qtbot.waitUntil(lambda: len(methods) == 3, timeout=TIMEOUT)
    kriged.time_bar.play.click()
    assert len(set(methods.values())) == 1


def test_a_loop_plays_a_time_with_too_few_stations_and_barnes_stands_in_if_it_stops_there(qtbot, kriged, write):
    rows = [hourly_rows(hour).splitlines(keepends=True)[:count] for hour, count in enumerate([12, 8, 12])]
    kriged.files.open([write(HOURLY_HEADER + "".join(row for hour in rows for row in hour), "small.csv")])
    settle(qtbot, kriged)
    controller = kriged.controller
    controller.document.set("field.method", bv.Kriging())
    settle(qtbot, kriged)

    def stop_at_eight_stations():
        if len(controller.scene.data.stations) == 8:
            kriged.time_bar.play.setChecked(False)

    controller.charted.connect(stop_at_eight_stations)
    kriged.time_bar.speed.choose(30)
    kriged.time_bar.play.click()
    qtbot.waitUntil(lambda: not kriged.time_bar.play.isChecked(), timeout=TIMEOUT)
    scene = settle(qtbot, kriged)
    assert (len(scene.data.stations), scene.field.task.method.name) == (8, "barnes")


@pytest.mark.parametrize("bits", [29, 0])
def test_full_precision_gives_the_analysed_node_exactly(qtbot, window, bits):
    method = bv.Barnes(1.5, "naive", quantize_bits=bits)
    window.controller.document.set("step", 2.0)
    window.controller.document.set("field.method", method)
    scene = settle(qtbot, window)
    window.commands["Read-out in full precision"].trigger()
    hover(qtbot, window, -90, 35)  # the pointer must move for the map to hear of it
    hover(qtbot, window, -96.7, 40.7)
    digits = re.search(r"node \(−96°, 40°\): ([\d.]+) ", window.status.readout.text())[1]
    field = bv.analyse(scene.data.stations, scene.field.grid, method)
    expected = field.values[field.grid.y == 40, field.grid.x == -96][0]
    assert type(expected)(digits) == expected
    assert ReadoutSender(window.controller, window).full_precision
