"""The window as a whole."""

import dataclasses

from driving import lay_out, settle
from PyQt6.QtWidgets import QAbstractButton, QAbstractSlider, QComboBox, QLineEdit

from barnes_viewer.gui.docks import PANELS


def test_it_fits_a_small_screen_and_every_control_has_a_name(qtbot, window):
    for name in PANELS:
        window.docks.open(name)
    window.commands["What σ does"].trigger()
    settle(qtbot, window)
    for name in PANELS:
        window.docks.open(name)
    lay_out()
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700
    assert not window.windowIcon().pixmap(32).isNull()
    controls = window.findChildren((QAbstractButton, QAbstractSlider, QComboBox, QLineEdit))
    own = [
        control
        for control in controls
        if type(control).__name__ != "QScrollBar" and not control.objectName().startswith(("qt_", "Scroll"))
    ]
    assert len(own) > 80
    assert [
        control
        for control in own
        if not (control.accessibleName() or (isinstance(control, QAbstractButton) and control.text()))
    ] == []


def test_the_layout_is_remembered(qtbot, new_window):
    first = new_window()
    first.commands["Dark theme"].trigger()
    first.drawing.heading.click()
    first.commands["Time and error"].trigger()
    first.close()
    second = new_window()
    assert second.controller.scene.viewport == dataclasses.replace(second.controller.viewport, dark=True, covered=())
    assert not second.drawing.heading.isChecked()
