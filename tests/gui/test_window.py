"""The window as a whole."""

import dataclasses
import threading

from driving import TIMEOUT, lay_out, settle
from numba.core import event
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


def test_the_status_bar_tells_of_a_compile_in_any_thread(qtbot, window):
    may_finish = threading.Event()

    def compile_until_told():
        with event.trigger_event("numba:compile"):
            may_finish.wait(TIMEOUT / 1000)

    def tells_of_it():
        activity = window.status.activity
        return activity.isVisible() and activity.text().startswith("Compiling kernel")

    threading.Thread(target=compile_until_told).start()
    try:
        qtbot.waitUntil(tells_of_it, timeout=TIMEOUT)
    finally:
        may_finish.set()
    qtbot.waitUntil(lambda: not tells_of_it(), timeout=TIMEOUT)
