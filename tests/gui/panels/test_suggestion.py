import pytest
from driving import TIMEOUT, opened, settle

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS


def test_one_click_suggests_and_ranks(qtbot, new_window):
    window = new_window("europe")
    window.method.suggest.click()
    panel = opened(qtbot, window, "suggestion")
    scene = settle(qtbot, window)
    best = bv.suggest(scene.data.stations)
    method = scene.settings.method
    assert method.sigma == best.sigma
    assert method.passes == best.passes
    assert method.gamma == best.gamma
    assert panel.plot.getAxis("bottom").labelText == "σ (km)"
    kilometres = best.sigma * 111.195
    assert f"{kilometres:.3g} km" in panel.message.text()
    panel.plot.clicked.emit(2 * kilometres)
    assert settle(qtbot, window).settings.method.sigma == pytest.approx(2 * best.sigma, rel=0.01)
    panel.apply()
    settle(qtbot, window)
    rows = panel.table.texts()
    assert len(rows) == len(METHODS)
    assert rows[-1][3] == "Nearest station"
    qtbot.waitUntil(lambda: not window.metrics.validating.busy, timeout=TIMEOUT)
    expected = bv.cross_validate(scene.data.stations, method).rmse
    assert window.metrics.values["left out"].text() == f"{expected:.3g} hPa"
    panel.table.cellActivated.emit(len(rows) - 1, 0)
    assert settle(qtbot, window).settings.method == bv.Nearest()
