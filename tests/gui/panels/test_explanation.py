import pytest
from driving import click, opened, settle
from PyQt6.QtWidgets import QApplication
from scenes import pixel_of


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
