import pytest
from driving import TIMEOUT, opened, settle
from PyQt6.QtCore import QPointF

import barnes_viewer as bv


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
        assert not panel.plot._markers["suggested"].isVisible()
