import dataclasses
import threading

import numpy as np
import pytest
from driving import TIMEOUT, complaint, drag, point, settle, type_into
from oracle import rmse
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDropEvent, QWheelEvent
from PyQt6.QtWidgets import QApplication, QLabel
from scenes import peak_table, pixel_of

import barnes_viewer as bv
from barnes_viewer.analysis import task
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.layers import LAYERS, default_layers
from barnes_viewer.chart.views import PROJECTIONS
from barnes_viewer.geo.projection import globe_centre
from barnes_viewer.gui.widgets import SliderRow
from barnes_viewer.kernels.threads import current_monitor


def expected_field(scene):
    geometry = scene.field.analysis.space.geometry  # the library would fit another conformal map to this grid
    return bv.analyse(scene.data.stations, scene.field.grid, scene.settings.method, geometry).values


def test_the_sample_opens_with_the_papers_controls_live(window):
    assert (window.controller.settings.method.algorithm, window.controller.settings.method.n) == ("optimized", 4)
    assert window.method.parameters["n"].slider.isEnabled()
    assert window.method.parameters["sigma"].box.text() == "2°"
    assert window.method.parameters["sigma"].note.text() == "222 km,  κ = 2σ² = 8 deg²"
    assert all(row.toolTip() and row.slider.accessibleName() for row in window.findChildren(SliderRow))


def test_dragging_the_real_slider_moves_the_map_and_is_one_step_to_undo(qtbot, window):
    slider, before = window.method.parameters["sigma"].slider, window.controller.scene
    handle = 8 + (slider.width() - 16) * slider.value() / slider.maximum()
    drag(qtbot, slider, *[(handle - step, slider.height() / 2) for step in range(0, 30, 3)])
    scene = settle(qtbot, window)
    assert scene.settings.method.sigma < 1.2
    np.testing.assert_allclose(scene.field.values, expected_field(scene), atol=2e-3)
    window.commands["Undo"].trigger()
    np.testing.assert_array_equal(settle(qtbot, window).field.values, before.field.values)
    window.commands["Redo"].trigger()
    assert settle(qtbot, window).settings == scene.settings


def test_a_storm_of_500_events_keeps_frames_coming_and_ends_on_the_last(qtbot, window, monkeypatch, gate):
    threads, frames, random = set(), [], np.random.default_rng(0)
    analyse = task.run_analysis
    monkeypatch.setattr(task, "run_analysis", lambda *given: threads.add(threading.current_thread()) or analyse(*given))
    window.controller.charted.connect(lambda: frames.append(window.controller.scene.settings))
    method, held = window.method, gate(window.controller.frames)
    for event in range(500):
        if event % 50 == 0:
            method.parameters["algorithm"].box.choose(
                ["naive", "lattice", "radius", "convolution", "optimized"][event // 50 % 5]
            )
        elif event % 7 == 0:
            method.parameters["n"].slider.setValue(int(random.integers(0, 8)))
        elif event % 11 == 0:
            window.map.pan(*random.uniform(-5, 5, 2))
        else:
            method.parameters["sigma"].slider.setValue(int(random.integers(110, 170)))
        QApplication.processEvents()
        if event % 25 == 24:  # a frame is finished while newer settings are already waiting
            held.finish()
    held.lift()
    scene = settle(qtbot, window)
    assert len(set(frames)) >= 20
    assert threading.main_thread() not in threads
    np.testing.assert_allclose(scene.field.values, expected_field(scene), atol=5e-3)


def test_a_control_with_no_effect_is_disabled_and_says_why(qtbot, window):
    sphere = window.distance.measure.box.model().item(1)
    assert not sphere.isEnabled()
    assert "lattice" in sphere.toolTip()
    window.method.parameters["algorithm"].box.choose("lattice")
    assert not window.method.parameters["n"].slider.isEnabled()
    assert "box filters" in window.method.parameters["n"].note.text()
    window.distance.measure.box.choose("sphere")
    window.method.parameters["algorithm"].box.choose("optimized")
    assert settle(qtbot, window).settings.field.geometry is None


def test_typed_values(qtbot, window):
    type_into(qtbot, window.method.parameters["sigma"].box, "300 km")
    type_into(qtbot, window.method.parameters["n"].box, "7")
    type_into(qtbot, window.method.parameters["quantize_bits"].box, "12")
    type_into(qtbot, window.drawing.interval.box, "2,5")
    window.distance.resolution.box.choose(True)
    type_into(qtbot, window.distance.step.box, "1/8")
    scene = settle(qtbot, window)
    assert scene.settings.method == bv.Barnes(300 / 111.195, "optimized", 7, quantize_bits=12)
    assert (scene.colours.edges.interval, scene.field.grid.step) == (2.5, 0.125)


@pytest.mark.parametrize(
    ("row", "text", "cause"),
    [
        ("sigma", "0", "greater than 0"),
        ("sigma", "wide", "give a number"),
        ("sigma", "1 km", "finer grid"),
        ("step", "1e-5", "past the limit"),
    ],
)
def test_bad_input_gets_a_message_and_the_last_good_map_stays(qtbot, window, row, text, cause):
    window.distance.resolution.box.choose(True)
    before = settle(qtbot, window)
    type_into(qtbot, (window.method.parameters["sigma"] if row == "sigma" else window.distance.step).box, text)
    assert cause in complaint(qtbot, window)
    assert settle(qtbot, window).settings == before.settings
    window.method.parameters["sigma"].slider.setValue(150)
    window.distance.resolution.box.choose(False)
    settle(qtbot, window)
    assert not window.banner.isVisible()


def test_the_reference_is_the_naive_sum_and_is_kept_while_only_the_approximation_changes(qtbot, window, monkeypatch):
    metrics, seen = window.metrics, []
    label = metrics.values["rmse"]
    monkeypatch.setattr(label, "setText", lambda text: seen.append(text) or QLabel.setText(label, text))
    window.method.parameters["sigma"].slider.setValue(140)
    scene = settle(qtbot, window)
    qtbot.waitUntil(lambda: metrics.latest.share == 1, timeout=TIMEOUT)
    naive = bv.analyse(
        scene.data.stations, scene.field.grid, bv.Barnes(scene.settings.method.sigma, "naive"), "sphere"
    ).values
    assert metrics.latest.errors.rmse == pytest.approx(rmse(scene.field.values, naive), rel=1e-3)
    assert any(text.startswith("≈") for text in seen)
    assert not metrics.values["rmse"].text().startswith("≈")
    seconds = metrics.latest.naive_seconds
    for change in (
        lambda: window.method.parameters["n"].slider.setValue(9),
        lambda: window.method.parameters["quantize_bits"].slider.setValue(3),
        lambda: window.method.parameters["algorithm"].box.choose("lattice"),
    ):
        change()
        scene = settle(qtbot, window)
        qtbot.waitUntil(lambda scene=scene: metrics.latest.scene.field is scene.field, timeout=TIMEOUT)
        assert (metrics.latest.share, metrics.latest.naive_seconds) == (1, seconds)
    assert metrics.latest.errors.largest < 2e-4 * np.ptp(scene.data.stations.values)
    metrics.by_stage.click()
    assert "lattice" in metrics.captions["stages"].text()


def test_a_slow_algorithm_starts_with_a_draft_and_gives_way(qtbot, window, monkeypatch):
    def endless_if_naive(self, settings, viewport, coarsening=1):
        while settings.method.algorithm == "naive" and coarsening == 1:
            threading.Event().wait(0.005)
            current_monitor()(0.5)
        return compose(self, settings, viewport, coarsening)

    compose = Composer.compose
    monkeypatch.setattr(Composer, "compose", endless_if_naive)
    window.method.parameters["algorithm"].box.choose("naive")
    qtbot.waitUntil(lambda: window.controller.scene.draft and window.status.bar.isVisible(), timeout=TIMEOUT)
    finished = []
    window.controller.charted.connect(lambda: finished.append(window.controller.scene.settings.method.algorithm))
    window.method.parameters["algorithm"].box.choose("lattice")
    settle(qtbot, window)
    assert set(finished) == {"lattice"}


def test_pan_and_zoom_analyse_the_visible_region_again(qtbot, window):
    before = window.controller.scene
    start = pixel_of(before, -90, 40)
    drag(qtbot, window.map, (400, 400), (380, 420), (340, 430))
    np.testing.assert_allclose(pixel_of(settle(qtbot, window), -90, 40), start + np.array([-60, 30]), atol=1e-6)
    at, keys = QPointF(300, 300), Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(
        window.map,
        QWheelEvent(
            at, at, QPoint(), QPoint(0, 480), Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False
        ),
    )
    assert settle(qtbot, window).field.grid.step == pytest.approx(before.field.grid.step / 1.25**4)
    qtbot.mouseMove(window.map, point(301, 300))
    assert "°N" in window.status.readout.text()
    assert "hPa" in window.status.readout.text()


def test_every_projection_and_the_turning_globe(qtbot, new_window):
    window = new_window("global")
    for name in PROJECTIONS:
        window.drawing.projection.box.choose(name)
        assert settle(qtbot, window).settings.view.name == name
    longitude, latitude = globe_centre(window.controller.settings.view.crs)
    drag(qtbot, window.map, (400, 400), (450, 420), (500, 440))
    turned = globe_centre(settle(qtbot, window).canvas.crs)
    assert turned[0] < longitude - 15
    assert turned[1] > latitude + 5
    window.drawing.projection.box.choose("typed")
    type_into(qtbot, window.drawing.code.box, "3035")
    assert settle(qtbot, window).canvas.crs == "EPSG:3035"
    type_into(qtbot, window.drawing.code.box, "EPSG:1")
    assert "not a known coordinate system" in complaint(qtbot, window)


def test_each_layer_switches(qtbot, window):
    for name in [layer.name for layer in LAYERS]:
        if name == "values":
            window.map.zoom(3)
        before = settle(qtbot, window) and window.controller.chart
        window.drawing.layers[name].click()
        settle(qtbot, window)
        assert (name in window.controller.settings.layers) == (name not in default_layers())
        assert (window.controller.chart.pixels != before.pixels).any(), name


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
    drop(write("lon,lat,v\n1,2,\n", "<h1>empty.csv"))
    assert complaint(qtbot, window).startswith("<h1>empty.csv: ")
    assert window.controller.scene is before
    assert {label.textFormat() for label in window.findChildren(QLabel) if "<" in label.text()} == {
        Qt.TextFormat.PlainText
    }


def test_the_layout_is_remembered(qtbot, new_window):
    first = new_window()
    first.commands["Dark theme"].trigger()
    first.drawing.heading.click()
    first.commands["Time and error"].trigger()
    first.close()
    second = new_window()
    assert second.controller.scene.viewport == dataclasses.replace(second.controller.viewport, dark=True, covered=())
    assert not second.drawing.heading.isChecked()
