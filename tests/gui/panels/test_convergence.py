import math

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
    place = panel.plot.mapFromScene(panel.plot.plotItem.vb.mapViewToScene(QPointF(math.log10(17), -2)))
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


def test_the_law_the_bound_and_the_n_for_a_tolerance(qtbot, europe):
    document = europe.controller.document
    panel = opened(qtbot, europe, "convergence")
    law = dict(zip(*panel.plot.points_of("1/n law"), strict=True))
    assert law[40] == pytest.approx(law[10] / 4)
    for n, bound in zip(*panel.plot.points_of("bound on optimized"), strict=True):
        assert bound > panel.rows[int(n) - 1].optimized.rmse

    def ask(text):
        panel.tolerance.box.clear()
        qtbot.keyClicks(panel.tolerance.box, text)
        qtbot.keyClick(panel.tolerance.box, Qt.Key.Key_Return)
        return panel.tolerance.answer.text()

    before = document.settings
    for text, answer in [("", "Type"), ("much", "give a number"), ("-1", "greater than 0"), ("1e-9", "No n will do")]:
        assert answer in ask(text)
        assert document.settings == before
    for n in (12, 7):
        assert f"With n = {n} " in ask(f"{panel.prediction.rmse['optimized'][n] * 1.0001} hPa")
        assert (document.settings.method.algorithm, document.settings.method.n) == ("optimized", n)
    document.undo()
    assert document.settings.method.n == 12
    document.undo()
    assert document.settings == before

    document.apply(before.with_method(before.method.with_parameter("passes", 2)))
    qtbot.waitUntil(lambda: "one pass" in panel.message.text(), timeout=TIMEOUT)
    assert "use one pass" in ask("0.1")
    assert len(panel.plot.points_of("1/n law")[0]) == 0


def test_a_short_panel_scrolls_and_keeps_its_plot_whole(qtbot, europe):
    panel = opened(qtbot, europe, "convergence")
    panel.setFixedSize(380, 260)
    qtbot.waitUntil(lambda: panel.widget().verticalScrollBar().isVisible())
    qtbot.wait(20)
    assert panel.plot.height() > 150
    assert panel.plot.geometry().bottom() < panel.tolerance.geometry().top()
