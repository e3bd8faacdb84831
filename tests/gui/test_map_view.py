"""The mouse on the map."""

import numpy as np
import pytest
from driving import drag, point, settle
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of


def test_pan_and_zoom_analyse_the_visible_region_again(qtbot, window):
    before = window.controller.scene
    start = pixel_of(before, -90, 40)
    drag(qtbot, window.map, (400, 400), (380, 420), (340, 430))
    np.testing.assert_allclose(pixel_of(settle(qtbot, window), -90, 40), start + np.array([-60, 30]), atol=1e-6)
    at = QPointF(300, 300)
    keys = Qt.KeyboardModifier.NoModifier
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
