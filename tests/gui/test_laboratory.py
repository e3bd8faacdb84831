import numpy as np
import oracle
import pytest
from driving import TIMEOUT, drag, lay_out, opened, settle
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of, strokes

import barnes_viewer as bv
from barnes_viewer.gui.map_view import readout
from barnes_viewer.model.stations import altered


@pytest.fixture
def europe(qtbot, new_window):
    window = new_window("europe")
    window.commands["The paper's setup"].trigger()
    window.controller.document.set("step", 1 / 8)
    settle(qtbot, window)
    return window


def test_the_preset_gives_table_4(qtbot, window, reference_data):
    window.files.open([str(reference_data / "paper" / "PressQFF_202007271200_3490.csv")])
    settle(qtbot, window)
    window.commands["The paper's setup"].trigger()
    opened(qtbot, window, "convergence").table.copy()
    rows = {int(line.split("\t")[0]): line.split("\t")[1:] for line in QApplication.clipboard().text().splitlines()[1:]}
    assert len(rows) == 50
    for n, *printed in oracle.TABLE_4:
        assert [float(cell) for cell in rows[n]] == pytest.approx(printed, abs=2.01e-4)


def test_convergence_sets_n_plays_and_follows_its_box(qtbot, europe):
    panel = opened(qtbot, europe, "convergence")
    place = panel.plot.mapFromScene(panel.plot.plotItem.vb.mapViewToScene(QPointF(17, -2)))
    qtbot.mouseClick(panel.plot.viewport(), Qt.MouseButton.LeftButton, pos=place)
    scene, before = settle(qtbot, europe), panel.rows
    assert scene.settings.method.n == 17
    assert opened(qtbot, europe, "convergence").rows is before  # n is what it varies, so nothing is computed again
    start, end = pixel_of(scene, 0, 45), pixel_of(scene, 20, 50)
    drag(qtbot, europe.map, start, (start + end) / 2, end)
    assert settle(qtbot, europe).settings.convergence_region == pytest.approx((13, 25, 41, 61), abs=0.3)
    assert europe.controller.settings.view == scene.settings.view
    assert opened(qtbot, europe, "convergence").rows[3].optimized.rmse != before[3].optimized.rmse
    panel.play.click()
    assert europe.controller.settings.method.n == 1
    qtbot.waitUntil(lambda: europe.controller.settings.method.n >= 3, timeout=TIMEOUT)
    panel.play.click()


def test_the_kernel_follows_the_sliders_and_offers_the_exact_step(qtbot, europe):
    panel = opened(qtbot, europe, "kernel")
    four = np.abs(panel.shapes.used - panel.shapes.gaussian).max()
    assert panel.message.text() == "n = 4,  T = 6,  α = 0.3939,  σ_eff = 1°"
    europe.method.parameters["n"].slider.setValue(11)
    europe.method.parameters["passes"].slider.setValue(1)
    assert np.abs(opened(qtbot, europe, "kernel").shapes.used - panel.shapes.gaussian).max() < four / 2
    first = panel.responses[0][40:]
    np.testing.assert_allclose(panel.responses[1][40:], first * (1 + first ** (0.3 - 1) - first**0.3), atol=0.01)
    panel.use_step.click()
    facts = settle(qtbot, europe).field.analysis.box_facts
    assert (facts.box.tail, facts.box.sigma_in_steps * facts.step) == (0, pytest.approx(1))


def test_the_stages_lead_from_injection_to_the_quotient(qtbot, europe):
    panel = opened(qtbot, europe, "stages")
    whole, seen = settle(qtbot, europe), []
    for _ in range(11):
        panel.next.click()
        seen.append(settle(qtbot, europe).shown.values)
    covered = [np.nanmean(np.nan_to_num(values) > 1e-6) for values in seen[:9]]
    assert covered == sorted(set(covered))
    values, defined = whole.data.stations.values, seen[10] > 0.1
    np.testing.assert_allclose(
        (values.min() + values.max()) / 2 + seen[9][defined] / seen[10][defined], whole.field.values[defined], atol=0.1
    )
    x, y = pixel_of(whole, 10, 50)
    assert europe.controller.scene.value_at(x, y) == pytest.approx(
        oracle.weights(whole.data.stations, 10, 50, 1).sum(), rel=0.1
    )
    panel.close()
    assert settle(qtbot, europe).settings == whole.settings


def test_timing_measures_every_algorithm_marks_extrapolation_and_cancels(qtbot, europe, monkeypatch, gate):
    panel = opened(qtbot, europe, "timing")
    monkeypatch.setattr("barnes_viewer.gui.panels.timing._BUDGET", 1e-4)
    panel.start.click()
    points = opened(qtbot, europe, "timing").points
    assert len(points) == 20
    assert {point.algorithm for point in points if point.timing.extrapolated} == {"naive", "radius"}
    assert panel.table.texts()[-1][1].startswith("≈")
    for axis, count in (("grid", 20), ("n", 14), ("sigma", 25)):
        panel.axis.box.choose(axis)
        assert len(opened(qtbot, europe, "timing").points) == count
    held = gate(panel.worker)
    panel.start.click()
    qtbot.waitUntil(panel.cancel.isEnabled, timeout=TIMEOUT)
    panel.cancel.click()
    held.finish()
    assert opened(qtbot, europe, "timing").points == []


def test_comparing(qtbot, europe):
    panel = opened(qtbot, europe, "comparison")
    panel.mode.box.choose("difference")
    opened(qtbot, europe, "comparison")
    scene = settle(qtbot, europe)
    assert scene.other.task.method.algorithm == "naive"
    np.testing.assert_allclose(scene.shown.values, scene.field.values - scene.other.values)
    assert panel.differences.counts.sum() == np.isfinite(scene.shown.values).sum()
    worst, largest = panel.differences.worst, panel.differences.errors.largest
    assert abs(scene.value_at(*pixel_of(scene, *worst))) == largest
    panel.go.click()
    assert (settle(qtbot, europe).settings.view.x, europe.controller.settings.view.y) == pytest.approx(worst)
    europe.commands["Undo"].trigger()

    panel.pin.click()
    europe.controller.document.set("field.method.sigma", 3.0)
    panel.mode.box.choose("side")
    scene = settle(qtbot, europe)
    x, y = pixel_of(scene, -4, 57)
    assert scene.value_at(x, y) > scene.twin.value_at(x, y) + 3
    assert readout(scene, x + scene.canvas.area[2], y) == "B     " + readout(scene.twin, x, y)
    panel.mode.box.choose("swipe")
    width, middle = settle(qtbot, europe).viewport.width, europe.controller.chart.pixels[100:-60]
    drag(qtbot, europe.map, (width / 2, 300), (width / 3, 300), (width / 4, 300))
    assert settle(qtbot, europe).settings.comparison.divider == pytest.approx(0.25, abs=0.01)
    changed = np.flatnonzero((europe.controller.chart.pixels[100:-60] != middle).mean(axis=0) > 0.25)
    assert (changed.min(), changed.max()) == pytest.approx((width / 4, width / 2), abs=12)
    panel.mode.box.choose("isolines")
    scene = settle(qtbot, europe)
    assert len(strokes(scene, "isolines of B")) > len(strokes(scene, "isolines")) > 100

    panel.draw.click()
    drag(qtbot, europe.map, pixel_of(scene, -4, 57), pixel_of(scene, 5, 52), pixel_of(scene, 24, 49))
    profile = opened(qtbot, europe, "comparison").profile
    ends = [
        bv.analyse_points(altered(scene.data.stations, crs=None), [-4, 24], [57, 49], bv.Barnes(sigma))
        for sigma in (3, 1)
    ]
    np.testing.assert_allclose([profile.a[[0, -1]], profile.b[[0, -1]]], ends, atol=0.3)
    assert profile.distances[-1] == pytest.approx(2080, rel=0.03)


def test_the_panels_cope_with_a_method_that_is_not_barnes(qtbot, window):
    window.method.kind.box.choose("cressman")
    for name in ("kernel", "convergence", "stages", "timing"):
        assert "about Barnes" in opened(qtbot, window, name).message.text()


def test_presentation_mode(qtbot, window):
    small = window.method.parameters["sigma"].caption.font().pointSizeF()
    window.commands["Presentation"].trigger()
    lay_out()
    assert (window.isFullScreen(), settle(qtbot, window).viewport.text_scale > 1.3) == (True, True)
    assert window.method.parameters["sigma"].caption.font().pointSizeF() > 1.3 * small
    qtbot.keyClick(window.map, Qt.Key.Key_Escape)
    assert (window.isFullScreen(), window.controller.viewport.text_scale) == (False, 1)


def test_a_relabelled_axis_keeps_its_numbers(qtbot):
    from barnes_viewer.gui.panels.plots import Plot

    plot = Plot("Hours", "Value")
    qtbot.addWidget(plot)
    plot.show()
    plot.setXRange(0, 0.002)
    plot.label("Hours from noon", "hPa")
    plot.setXRange(0, 24)
    axis = plot.getAxis("bottom")
    assert (axis.autoSIPrefixScale, axis.label.toPlainText().strip()) == (1, "Hours from noon")
