import numpy as np
import pytest
from driving import drag, opened, settle
from scenes import pixel_of, strokes

import barnes_viewer as bv
from barnes_viewer.gui.readout import readout
from barnes_viewer.model.stations import altered


def test_comparing(qtbot, europe):
    panel = opened(qtbot, europe, "comparison")
    panel.mode.box.choose("difference")
    opened(qtbot, europe, "comparison")
    scene = settle(qtbot, europe)
    assert scene.other.task.method.algorithm == "naive"
    np.testing.assert_allclose(scene.shown.values, scene.field.values - scene.other.values)
    assert panel.differences.counts.sum() == np.isfinite(scene.shown.values).sum()
    worst = panel.differences.worst
    largest = panel.differences.errors.largest
    assert abs(scene.value_at(*pixel_of(scene, *worst))) == largest
    panel.go.click()
    assert (settle(qtbot, europe).settings.view.x, europe.controller.settings.view.y) == pytest.approx(worst)
    europe.commands["Undo"].trigger()

    panel.pin.click()
    europe.controller.document.set("field.method.sigma", 3.0)
    panel.mode.box.choose("side")
    scene = settle(qtbot, europe)
    x, y = pixel_of(scene, -4, 57)
    assert scene.value_at(x, y) > scene.scene_b.value_at(x, y) + 3
    assert readout(scene, x + scene.canvas.area.width, y) == "B     " + readout(scene.scene_b, x, y)
    panel.mode.box.choose("swipe")
    width = settle(qtbot, europe).viewport.width
    middle = europe.controller.chart.pixels[100:-60]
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
