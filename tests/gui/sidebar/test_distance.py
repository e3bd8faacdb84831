"""The map on which distance is measured."""

import numpy as np
import pytest
from driving import opened, settle
from PyQt6.QtCore import QPointF


def test_the_conformal_map_stays_until_the_user_fits_it_again(qtbot, window):
    def geometry():
        return settle(qtbot, window).field.analysis.space.geometry

    first = geometry()
    opened(qtbot, window, "comparison")
    window.map.zoom(4, QPointF(500, 500))
    window.drawing.projection.box.choose("mercator")
    assert geometry() == first
    window.map.zoom(5)
    settle(qtbot, window)
    window.distance.refit.click()
    assert geometry() != first
    assert window.controller.scene.field.analysis.space.fit.distortion < 1.05


def test_the_largest_difference_is_still_there_after_going_to_it(qtbot, window):
    panel = opened(qtbot, window, "comparison")
    panel.mode.box.choose("difference")
    before = opened(qtbot, window, "comparison").differences
    panel.go.click()
    scene = settle(qtbot, window)
    x, y = scene.canvas.place(*np.array(before.worst)[:, None], scene.data.stations.crs)[0]
    around = [scene.value_at(x + dx, y + dy) for dx in range(-4, 5) for dy in range(-4, 5)]
    assert np.nanmax(np.abs(around)) == pytest.approx(before.errors.largest, rel=0.25)
