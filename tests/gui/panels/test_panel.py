import pytest
from driving import TIMEOUT, opened, settle
from PyQt6.QtCore import QPointF

import barnes_viewer as bv
from barnes_viewer.gui.panels.plots import Plot


def test_a_panel_that_needs_barnes_says_why_it_is_empty_and_offers_it(qtbot, new_window):
    window = new_window("plateau")
    for name in ("kernel", "convergence", "stages", "timing"):
        window.method.kind.box.choose("cressman")
        panel = opened(qtbot, window, name)
        assert "nothing to show for Cressman" in panel.message.text()
        assert not panel.content.isVisible()
        panel.use_barnes.click()
        assert isinstance(settle(qtbot, window).settings.method, bv.Barnes)
        opened(qtbot, window, name)
        assert panel.content.isVisible()
        assert not panel.use_barnes.isVisible()
        assert "nothing to show" not in panel.message.text()


@pytest.mark.parametrize("name", ["suggestion", "quality", "explanation", "artefacts"])
def test_a_panel_shows_nothing_of_the_last_file_once_another_is_open(qtbot, new_window, gate, a_csv, name):
    window = new_window("plateau")
    window.controller.document.set("threshold", 0.1)
    if name == "explanation":
        window.docks.open(name).choose(window.controller.scene, QPointF(300, 400))
    panel = opened(qtbot, window, name)
    assert panel.table.rowCount()
    message = panel.message.text()
    gate(panel.worker)
    with qtbot.waitSignal(window.controller.document.opened, timeout=TIMEOUT):
        window.files.open([a_csv])
    assert not panel.table.rowCount()
    assert panel.message.text() != message
    if name == "suggestion":
        assert not len(panel.plot.points_of("1 pass")[0])
        assert not panel.plot._markers["suggested"].line.isVisible()


@pytest.mark.parametrize("name", ["timing", "series", "kernel", "convergence", "comparison"])
def test_no_curve_of_the_last_file_stays_once_another_is_open(qtbot, alps, monkeypatch, name):
    monkeypatch.setattr("barnes_viewer.gui.panels.timing._SECONDS_PER_POINT", 1e-4)
    monkeypatch.setattr("barnes_viewer.gui.panels.convergence.MOST_N", 10)
    alps.controller.document.edit(lambda settings: settings.with_method(bv.Barnes(0.5)))
    alps.controller.document.set("step", 0.1)
    scene = settle(qtbot, alps)
    alps.docks.open_from_menu(name)
    panel = opened(qtbot, alps, name)
    if name == "timing":
        panel.measure()
    if name == "series":
        panel.choose(scene.data, 0)

    def curves():
        return [curve for plot in panel.findChildren(Plot) for curve in plot.named_points()]

    qtbot.waitUntil(lambda: bool(curves()), timeout=TIMEOUT)
    left_over = []
    alps.controller.document.opened.connect(lambda: left_over.append(curves()))
    alps.controller.document.open(alps.controller.settings)
    assert left_over == [[]]
    if name == "comparison":
        assert panel.histogram.axis_names()[0] == "A − B"
    if name not in ("timing", "series"):
        alps.controller.document.set("step", 0.2)
        qtbot.waitUntil(lambda: bool(curves()), timeout=TIMEOUT)
