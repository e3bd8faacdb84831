"""Presentation mode, the controls that a lesson points at, and two panels at once."""

from pathlib import Path

import pytest
from driving import FIXTURES, click, lay_out, opened, press, settle
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMenu

from barnes_viewer.projects.lesson import read_lesson, step_controls
from barnes_viewer.projects.lesson_controls import METRICS, TIME, control_names

LESSON = """version = 2
title = "Mine"
[[step]]
sample = "north-america"
text = "Named."
controls = ["max_distance", "sigma", "metrics"]
[[step]]
text = "Derived."
panel = "kernel"
second_panel = "stages"
hide = ["stations"]
settings.field.method.passes = 2
"""


def present(qtbot, window):
    window.commands["Presentation"].trigger()
    lay_out()
    return settle(qtbot, window)


def highlighted(window):
    controls = window.presentation.controls.find(control_names())
    return {control for control in controls if control.property("highlighted") and control.isVisible()}


def test_a_presentation_gives_the_screen_to_the_map_and_the_keys_still_work(qtbot, window):
    sigma = window.method.parameters["sigma"]
    small = sigma.caption.font().pointSizeF()
    scene = present(qtbot, window)
    assert window.isFullScreen()
    assert scene.viewport.text_scale > 1.3
    assert sigma.caption.font().pointSizeF() > 1.3 * small
    assert window.map.width() == window.width()
    assert not any(bar.isVisible() for bar in (window.menuBar(), window.status, window.sidebar))
    strip = window.presentation.bar.strip
    assert strip.controls[:2] == [window.method.kind, sigma]

    press(window, Qt.Key.Key_BracketRight)
    assert settle(qtbot, window).settings.method.sigma > scene.settings.method.sigma
    window.method.kind.box.choose("cressman")
    settle(qtbot, window)
    assert strip.controls == [window.method.kind, window.method.parameters["radius"]]
    press(window, Qt.Key.Key_F9)
    assert strip.controls == []
    lay_out()
    assert window.presentation.bar.height() > 10  # the way out stays in sight
    assert window.method.kind.isVisible()
    assert window.sidebar.isAncestorOf(window.method.kind)


def test_a_presentation_puts_long_tables_away_until_all_controls_are_wanted(qtbot, window):
    present(qtbot, window)
    panel = window.docks.open("convergence")
    assert panel.plot.isVisible()
    assert not panel.table.isVisible()
    window.commands["Controls"].trigger()
    assert panel.table.isVisible()


def test_leaving_restores_the_window_and_its_docks(qtbot, window):
    window.setWindowState(Qt.WindowState.WindowMaximized)
    window.commands["Controls"].trigger()
    panel = opened(qtbot, window, "stages")
    window.resizeDocks([panel], [panel.width() + 25], Qt.Orientation.Horizontal)
    lay_out()
    before = panel.geometry(), window.map.size()
    present(qtbot, window)
    qtbot.keyClick(window.map, Qt.Key.Key_Escape)
    lay_out()
    assert window.windowState() == Qt.WindowState.WindowMaximized
    assert (panel.geometry(), window.map.size()) == before
    assert window.controller.viewport.text_scale == 1
    assert window.metrics.line.isVisible()
    assert not window.sidebar.isVisible()


def test_a_step_shows_and_highlights_its_controls(qtbot, new_window, write):
    window = new_window(None)
    window.lessons.start(Path(write(LESSON, "mine.toml")))
    qtbot.waitUntil(window.lessons.isVisible, timeout=60_000)
    named = [window.advanced.parameters["max_distance"], window.method.parameters["sigma"]]
    assert highlighted(window) == set(named)  # the first one's section had to be unfolded
    present(qtbot, window)
    assert window.presentation.bar.strip.controls == named
    assert window.metrics.line.isVisible()
    assert not window.time_bar.isVisible()

    press(window, Qt.Key.Key_PageDown)
    qtbot.waitUntil(lambda: window.docks.names_in_front == ["kernel", "stages"], timeout=60_000)
    derived = [window.method.parameters["passes"], window.drawing.layers["stations"]]
    assert window.presentation.bar.strip.controls == derived
    assert highlighted(window) == set(derived)
    assert not window.status.isVisible()

    window.present(False)
    assert highlighted(window) == set(derived)
    window.lessons.end()
    assert highlighted(window) == set()
    assert not window.advanced.heading.isChecked()
    assert window.sidebar.widget().verticalScrollBar().value() == 0
    assert window.time_bar.isVisible()


def test_every_name_has_a_control(new_window):
    controls = new_window(None).presentation.controls
    assert {name for name in control_names() if not controls.find([name])} == {METRICS, TIME}


@pytest.mark.parametrize("version", [1, 2])
def test_older_lessons_get_the_controls_of_what_they_change(version):
    lesson = read_lesson(FIXTURES / f"lesson-{version}.toml")
    assert {"method", "sigma", "max_distance"} <= set(step_controls(lesson, 1))
    assert "radius" not in step_controls(lesson, 1)


@pytest.mark.parametrize("width", [1200, 1900])
def test_two_panels_follow_the_settings_and_share_the_clicks(qtbot, window, width):
    window.resize(width, 700)
    lay_out()
    kernel = opened(qtbot, window, "kernel")
    (menu,) = [menu for menu in window.findChildren(QMenu) if menu.title() == "Show a secon&d panel"]
    (action,) = [action for action in menu.actions() if action.text() == "&Explain a point"]
    action.trigger()
    explanation = opened(qtbot, window, "explanation")
    assert window.docks.names_in_front == ["kernel", "explanation"]
    assert not kernel.geometry().intersects(explanation.geometry())
    assert (kernel.y() == explanation.y()) == (width == 1900)
    assert (window.width(), window.height()) == (width, 700)

    window.controller.document.set("field.method.passes", 2)
    settle(qtbot, window)
    qtbot.waitUntil(lambda: len(kernel.responses) == 2 and explanation.settled)

    opened(qtbot, window, "comparison")  # by itself it would keep the clicks from Explain
    assert window.docks.names_in_front == ["comparison", "explanation"]
    asked = explanation.message.text()
    click(qtbot, window, *window.controller.scene.canvas.area.centre)
    qtbot.waitUntil(lambda: explanation.message.text() != asked, timeout=60_000)
    assert window.docks.names_in_front == ["comparison", "explanation"]
