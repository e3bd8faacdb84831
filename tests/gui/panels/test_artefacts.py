import re

import pytest
from driving import opened, press, settle
from PyQt6.QtCore import Qt
from scenes import pixel_of


def test_the_keys_go_round_a_list_that_stays_as_it_is(qtbot, new_window):
    window = new_window("plateau")
    window.commands["Artefacts"].trigger()
    panel = opened(qtbot, window, "artefacts")
    assert "artefacts" in window.controller.settings.layers
    rows = panel.table.texts()
    assert panel.message.text().startswith(f"{len(rows)} artefacts: ")
    [plateau] = [row for row in rows if row[3] == "at 980 hPa"]
    assert plateau[0] == "Plateau"
    assert re.fullmatch(r"66\.\d°N 15\.\d°W", plateau[1])

    def assert_at(row):
        opened(qtbot, window, "artefacts")
        scene = settle(qtbot, window)
        assert panel.table.texts() == rows
        assert panel.selected is panel.artefacts[row]
        assert pixel_of(scene, panel.selected.x, panel.selected.y) == pytest.approx(scene.canvas.area.centre)

    press(window, Qt.Key.Key_F3)
    assert_at(0)
    window.map.zoom(8)
    press(window, Qt.Key.Key_F3, Qt.KeyboardModifier.ShiftModifier)
    assert_at(-1)
    panel.next.click()
    assert_at(0)
    panel.search.click()
    assert opened(qtbot, window, "artefacts").table.texts() != rows
    assert panel.selected is None


def test_the_key_opens_the_panel_and_another_method_renews_the_list(qtbot, new_window):
    window = new_window("plateau")
    press(window, Qt.Key.Key_F3)
    panel = opened(qtbot, window, "artefacts")
    assert panel.selected is panel.artefacts[0]
    window.controller.document.set("field.method.sigma", 6.0)
    assert opened(qtbot, window, "artefacts").message.text() == "No artefacts were found in this view."
    assert panel.selected is None
    assert not panel.next.isEnabled()


def test_under_a_comparison_it_says_how_to_get_the_field_back(qtbot, new_window):
    window = new_window("plateau")
    window.docks.open_from_menu("comparison")
    assert opened(qtbot, window, "artefacts").message.text().endswith("Close Compare to get it back.")
    window.docks.panels["comparison"].close()
    assert opened(qtbot, window, "artefacts").artefacts
