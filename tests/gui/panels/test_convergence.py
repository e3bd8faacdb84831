import oracle
import pytest
from driving import TIMEOUT, drag, opened, settle
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of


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
    scene = settle(qtbot, europe)
    before = panel.rows
    assert scene.settings.method.n == 17
    assert opened(qtbot, europe, "convergence").rows is before  # n is what it varies, so nothing is computed again
    start = pixel_of(scene, 0, 45)
    end = pixel_of(scene, 20, 50)
    drag(qtbot, europe.map, start, (start + end) / 2, end)
    assert settle(qtbot, europe).settings.convergence_region == pytest.approx((13, 25, 41, 61), abs=0.3)
    assert europe.controller.settings.view == scene.settings.view
    assert opened(qtbot, europe, "convergence").rows[3].optimized.rmse != before[3].optimized.rmse
    panel.play.click()
    assert europe.controller.settings.method.n == 1
    qtbot.waitUntil(lambda: europe.controller.settings.method.n >= 3, timeout=TIMEOUT)
    panel.play.click()
