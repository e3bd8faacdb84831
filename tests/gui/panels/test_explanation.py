import pytest
from driving import click, lay_out, opened, settle
from PyQt6.QtCore import QPointF
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of

import barnes_viewer as bv


@pytest.mark.parametrize("algorithm", ["optimized", "lattice"])
def test_a_click_explains_the_value_in_a_table_that_adds_up(qtbot, window, algorithm):
    window.method.parameters["algorithm"].box.choose(algorithm)
    click(qtbot, window, *pixel_of(settle(qtbot, window), -101.3, 45.2))
    panel = opened(qtbot, window, "explanation")
    scene = window.controller.scene
    *parts, total = (float(row[5].replace("−", "-")) for row in panel.table.texts())
    assert sum(parts) == pytest.approx(total, abs=0.02)
    assert total == pytest.approx(scene.value_at(*pixel_of(scene, -101.3, 45.2)), abs=0.1)
    assert ("Approximation" in [row[0] for row in panel.table.texts()]) == (algorithm == "optimized")


def test_a_copied_name_stays_text(qtbot, window, write):
    window.files.open([write("id,lat,lon,t\n=1+1,47,8,-1\nB,47.5,8.5,2\n")])
    click(qtbot, window, *pixel_of(settle(qtbot, window), 8.1, 47.1))
    opened(qtbot, window, "explanation").table.copy()
    row = QApplication.clipboard().text().splitlines()[1].split("\t")
    assert row[0] == "'=1+1"
    assert row[4] == "-1"


@pytest.mark.parametrize("name", ["A", "A station with a very long name " * 3])
def test_the_last_column_is_in_sight(qtbot, window, write, name):
    window.files.open([write(f"id,lat,lon,p\n{name},47,8,1013.25\nB,47.5,8.5,1009.75\n")])
    click(qtbot, window, *pixel_of(settle(qtbot, window), 8.1, 47.1))
    table = opened(qtbot, window, "explanation").table
    lay_out()
    last = table.columnCount() - 1
    assert table.columnWidth(last) >= table.sizeHintForColumn(last)
    assert table.columnViewportPosition(last) + table.columnWidth(last) <= table.viewport().width()


def test_the_last_column_is_whole_on_a_small_screen(qtbot, alps):
    alps.resize(1366, 768)
    scene = settle(qtbot, alps)
    alps.docks.open("explanation").choose(scene, QPointF(*scene.canvas.area.centre))
    table = opened(qtbot, alps, "explanation").table
    assert table.rowCount() > 5
    assert table.horizontalHeader().length() <= table.viewport().width()
    assert table.columnWidth(5) >= table.sizeHintForColumn(5)


def test_a_station_that_reports_twice_has_one_row(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write("id,lon,lat,value\nA,0,0,1\nA,0,0,3\nB,2,0,8\nC,1,3,5\n")])
    settle(qtbot, window)
    window.controller.document.edit(lambda settings: settings.with_method(bv.Barnes(1.0)))
    scene = settle(qtbot, window)
    window.docks.open("explanation").choose(scene, QPointF(*scene.canvas.place_point(1, 0, scene.data.stations.crs)))
    rows = opened(qtbot, window, "explanation").table.texts()
    assert [row[0] for row in rows[:3]] == ["A", "B", "C"]
    assert float(rows[0][4]) == 2
    assert float(rows[0][3].rstrip(" %")) == pytest.approx(2 * float(rows[1][3].rstrip(" %")), abs=0.05)
    assert sum(float(row[5]) for row in rows[:3]) == pytest.approx(float(rows[-1][5]), abs=0.01)
