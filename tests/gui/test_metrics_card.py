"""The card with the time and the error of the analysis."""

import numpy as np
import pytest
from driving import TIMEOUT, settle
from oracle import rmse
from PyQt6.QtWidgets import QLabel

import barnes_viewer as bv


def test_the_reference_is_the_naive_sum_and_is_kept_while_only_the_approximation_changes(qtbot, window, monkeypatch):
    metrics = window.metrics
    seen = []
    label = metrics.values["rmse"]
    monkeypatch.setattr(label, "setText", lambda text: seen.append(text) or QLabel.setText(label, text))
    window.method.parameters["sigma"].slider.setValue(140)
    scene = settle(qtbot, window)
    qtbot.waitUntil(lambda: metrics.comparison.progress == 1, timeout=TIMEOUT)
    naive = bv.analyse(
        scene.data.stations, scene.field.grid, bv.Barnes(scene.settings.method.sigma, "naive"), "sphere"
    ).values
    assert metrics.comparison.errors.rmse == pytest.approx(rmse(scene.field.values, naive), rel=1e-3)
    assert any(text.startswith("≈") for text in seen)
    assert not metrics.values["rmse"].text().startswith("≈")
    seconds = metrics.comparison.naive_seconds
    for change in (
        lambda: window.method.parameters["n"].slider.setValue(9),
        lambda: window.method.parameters["quantize_bits"].slider.setValue(3),
        lambda: window.method.parameters["algorithm"].box.choose("lattice"),
    ):
        change()
        scene = settle(qtbot, window)
        qtbot.waitUntil(lambda scene=scene: metrics.comparison.scene.field is scene.field, timeout=TIMEOUT)
        assert metrics.comparison.progress == 1
        assert metrics.comparison.naive_seconds == seconds
    assert metrics.comparison.errors.largest < 2e-4 * np.ptp(scene.data.stations.values)
    metrics.expand.click()
    assert "lattice" in metrics.captions["stages"].text()
