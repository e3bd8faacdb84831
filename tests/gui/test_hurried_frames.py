"""A quick hand gets the same finished picture, and the same numbers, as a patient one."""

import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from driving import TIMEOUT, lay_out, point, settle, settle_with_bar
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.kernels.threads import limited_to
from barnes_viewer.model.memo import Memo
from barnes_viewer.model.selection import VariableSelection
from barnes_viewer.paint import images, raster_chart, strokes
from barnes_viewer.state.settings import FieldSettings
from barnes_viewer.state.store import DataStore

LEFT = Qt.MouseButton.LeftButton
DRAWING_MODULES = ("barnes_viewer.paint.", "barnes_viewer.chart.", "barnes_viewer.kernels.raster")


def unhurried_pixels(settings, viewport, monkeypatch):
    """Return the pixels of a chart that is drawn from the files, with nothing kept from another."""
    for name, module in list(sys.modules.items()):
        if name.startswith(DRAWING_MODULES):
            for function in vars(module).values():
                if hasattr(function, "cache_clear") and function.__module__ == name:
                    function.cache_clear()
    monkeypatch.setattr(raster_chart, "_margins", Memo())
    monkeypatch.setattr(strokes, "_sheets", strokes._Sheets())
    strokes._rasterised.clear()
    images._spare.clear()

    def draw():
        scene = Composer(DataStore()).compose(settings, viewport)
        with limited_to(1):
            return raster_chart.paint_chart(scene).pixels

    with ThreadPoolExecutor() as new_thread:  # Qt keeps glyphs for each thread, and this one has the widgets' too
        return new_thread.submit(draw).result()


@pytest.mark.parametrize("ratio", [1.0, 2.0])
@pytest.mark.parametrize("field_count", [1, 3])
def test_the_picture_after_a_hurry_is_the_unhurried_one(qtbot, new_window, monkeypatch, field_count, ratio):
    window = new_window("north-america" if field_count == 1 else "surface-chart")
    controller = window.controller
    if field_count == 3:
        dew_point = FieldSettings(VariableSelection("dew point"), bv.Barnes(1.5))
        controller.document.edit(lambda settings: settings.with_overlay(dew_point))
    monkeypatch.setattr(window.map, "devicePixelRatioF", lambda: ratio)
    window.resize(900, 560)
    settle_with_bar(qtbot, window)
    first = controller.chart
    first_pixels = first.pixels.copy()

    def drag_sigma():
        window.method.nudge("sigma", 2)

    def pan():
        window.map.pan(7, -3)

    def zoom():
        window.map.zoom(1.06)

    def switch_theme():
        controller.set_viewport(dark=not controller.viewport.dark)

    def resize():
        window.resize(window.width() + 3, window.height() - 1)

    for move in (drag_sigma, switch_theme, pan, resize, zoom, pan, drag_sigma):
        with qtbot.waitSignal(controller.charted, timeout=TIMEOUT):  # the next moves begin while others are drawn
            for _ in range(3):
                move()
                QApplication.processEvents()
    lay_out()
    scene = settle(qtbot, window)

    assert len(scene.fields) == field_count
    assert scene.viewport.ratio == ratio
    np.testing.assert_array_equal(
        controller.chart.pixels, unhurried_pixels(scene.settings, scene.viewport, monkeypatch)
    )
    np.testing.assert_array_equal(first.pixels, first_pixels)  # a chart that is still held has not been painted over


def test_the_screen_has_the_whole_chart_though_only_its_changed_rows_are_repainted(qtbot, new_window):
    window = new_window("north-america")
    document = window.controller.document
    settle_with_bar(qtbot, window)
    moves = {
        "map": lambda: window.map.pan(7, -3),
        "subtitle": lambda: window.method.nudge("sigma", 2),
        "footer": lambda: document.set("field.style.isoline_interval", 8.0),
        "title": lambda: window.time_bar.step(1),
    }
    for part, move in moves.items():
        before = window.controller.chart
        move()
        settle_with_bar(qtbot, window)
        chart = window.controller.chart
        if part == "map":
            assert len(chart.rows_changed_from(before)) == chart.scene.canvas.area.height
        QApplication.processEvents()
        place = window.map.geometry().translated(window.map.parentWidget().mapTo(window, QPoint()))
        on_screen = window.screen().grabWindow(window.winId()).toImage().copy(place)
        assert on_screen.convertToFormat(chart.image.format()) == chart.image, part


def test_the_card_shows_no_old_numbers_during_a_drag_and_catches_up_at_rest(qtbot, own):
    card = own.metrics
    document = own.controller.document
    qtbot.waitUntil(lambda: "…" not in card.line.text(), timeout=TIMEOUT)
    document._rest_timer.setInterval(TIMEOUT)
    document.hold(True)
    own.method.nudge("sigma", -20)
    scene = settle(qtbot, own)
    assert {card.values[row].text() for row in ("naive", "rmse", "largest", "left out", "bias")} == {"…"}
    assert "RMSE" not in card.line.text()
    assert not card.validating.busy
    document.hold(False)
    qtbot.waitUntil(lambda: "…" not in card.line.text(), timeout=TIMEOUT)
    assert card.comparison.scene is scene
    assert "left-out RMSE" in card.line.text()


def test_the_dragged_control_keeps_up_and_the_others_follow_a_pause(qtbot, own):
    document = own.controller.document
    box = own.method.parameters["sigma"].box
    document.hold(True)
    before = box.text()
    own.method.nudge("sigma", -20)
    assert box.text() != before
    document.edit(lambda settings: settings.with_method(bv.Cressman(3.0)), gesture="another control")
    assert own.method.kind.box.value == "barnes"
    qtbot.waitUntil(lambda: own.method.kind.box.value == "cressman", timeout=TIMEOUT)


def test_the_old_chart_is_moved_while_a_slow_frame_is_awaited(qtbot, own, gate):
    settle_with_bar(qtbot, own)
    canvases = []
    own.map.overlays.append(lambda painter, canvas: canvases.append(canvas))
    drawn = own.controller.scene.canvas
    gate(own.controller.frames)
    qtbot.mousePress(own.map, LEFT, pos=point(300, 300))
    qtbot.mouseMove(own.map, point(340, 300))
    own.map.repaint()
    assert canvases[-1] is drawn
    qtbot.waitUntil(lambda: canvases[-1].view == own.controller.settings.view, timeout=TIMEOUT)
    qtbot.mouseRelease(own.map, LEFT, pos=point(340, 300))
