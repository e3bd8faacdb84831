"""The card with the time and the error of the analysis."""

import numpy as np
import pytest
from driving import TIMEOUT, lay_out, network_text, settle
from oracle import rmse
from PyQt6.QtCore import QPoint, QRect
from PyQt6.QtWidgets import QLabel

import barnes_viewer as bv
from barnes_viewer.analysis.methods.kriging.method import Solution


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
        qtbot.waitUntil(lambda: metrics.comparison.errors is not None, timeout=TIMEOUT)
        assert metrics.comparison.scene.field is scene.field
        assert metrics.comparison.progress == 1
        assert metrics.comparison.naive_seconds == seconds
    assert metrics.comparison.errors.largest < 2e-4 * np.ptp(scene.data.stations.values)
    metrics.expand.click()
    assert "lattice" in metrics.captions["stages"].text()


def on_screen(widget):
    return QRect(widget.mapToGlobal(QPoint()), widget.size())


def test_it_starts_as_one_line_beside_the_map_and_a_click_opens_it(qtbot, own):
    card = own.metrics
    qtbot.waitUntil(lambda: "…" not in card.line.text(), timeout=TIMEOUT)
    lay_out()
    assert card.isHidden()
    assert own.controller.viewport.covered == ()
    assert not on_screen(card.line).intersects(on_screen(own.map))
    assert card.line.sizeHint().width() <= card.line.width()
    assert card.line.height() < 2 * card.line.fontMetrics().height()
    assert card.values["rmse"].text() in card.line.text()
    assert card.values["left out"].text() in card.line.text()

    card.line.click()
    assert card.isVisible()
    assert on_screen(own.map).contains(on_screen(card))
    assert len(own.controller.viewport.covered) == 1
    own.commands["Time and error"].trigger()
    assert card.isHidden()
    assert card.line.isHidden()
    assert own.controller.viewport.covered == ()


def test_smoothing_solves_nothing_again(qtbot, new_window, write, monkeypatch):
    window = new_window(None)
    window.files.open([write(network_text())])
    settle(qtbot, window)

    def score(smoothing):
        window.controller.document.set("field.method", bv.Kriging(smoothing=smoothing))
        settle(qtbot, window)
        qtbot.waitUntil(lambda: not window.metrics.validating.busy, timeout=TIMEOUT)
        return float(window.metrics.values["left out"].text().removesuffix(" °C"))

    sharp = score(None)
    solves = []
    solve = Solution.__init__
    monkeypatch.setattr(Solution, "__init__", lambda *arguments: solves.append(1) or solve(*arguments))
    assert score(3.0) > sharp
    assert solves == []
