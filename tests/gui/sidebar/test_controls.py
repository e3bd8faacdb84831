"""What all controls of the sidebar have in common: typing, keys, the wheel and being disabled."""

import itertools

from driving import CONTROL, press, settle, type_into
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import (
    QApplication,
)

import barnes_viewer as bv
from barnes_viewer.gui.rows import SliderRow


def test_the_sample_opens_with_the_papers_controls_live(window):
    assert window.controller.settings.method.algorithm == "optimized"
    assert window.controller.settings.method.n == 4
    assert window.method.parameters["n"].slider.isEnabled()
    assert window.method.parameters["sigma"].box.text() == "222 km"
    assert window.method.parameters["sigma"].note.text() == "2°,  κ = 2σ² = 8 deg²"
    assert all(row.toolTip() and row.slider.accessibleName() for row in window.findChildren(SliderRow))


def test_a_control_with_no_effect_is_disabled_and_says_why(qtbot, window):
    sphere = window.distance.geometry_choice.box.model().item(1)
    assert not sphere.isEnabled()
    assert "lattice" in sphere.toolTip()
    window.method.parameters["algorithm"].box.choose("lattice")
    assert not window.method.parameters["n"].slider.isEnabled()
    assert "box filters" in window.method.parameters["n"].note.text()
    window.distance.geometry_choice.box.choose("sphere")
    window.method.parameters["algorithm"].box.choose("optimized")
    assert settle(qtbot, window).settings.field.geometry is None


def test_typed_values(qtbot, window):
    type_into(qtbot, window.method.parameters["sigma"].box, "300 km")
    type_into(qtbot, window.method.parameters["n"].box, "7")
    type_into(qtbot, window.method.parameters["quantize_bits"].box, "12")
    type_into(qtbot, window.drawing.interval.box, "2,5")
    window.distance.resolution.box.choose(True)
    type_into(qtbot, window.distance.step.box, "1/8")
    scene = settle(qtbot, window)
    assert scene.settings.method == bv.Barnes(300 / 111.195, "optimized", 7, quantize_bits=12)
    assert scene.colours.edges.interval == 2.5
    assert scene.field.grid.step == 0.125


def test_after_enter_the_keys_belong_to_the_window(qtbot, window):
    before = window.controller.settings
    type_into(qtbot, window.method.parameters["sigma"].box, "4°")
    press(window, Qt.Key.Key_Period)
    press(window, Qt.Key.Key_Return)
    assert window.map.hasFocus()  # so the arrow keys pan
    scene = settle(qtbot, window)
    assert scene.settings.method.sigma == 4
    assert "01:00" in scene.title
    press(window, Qt.Key.Key_Z, CONTROL)
    window.method.parameters["sigma"].box.setFocus()  # in a box with nothing typed, Undo is still the window's
    press(window, Qt.Key.Key_Z, CONTROL)
    assert window.controller.settings == before


def test_the_wheel_leaves_the_controls_alone_even_with_the_focus(window):
    before = window.controller.settings
    at = QPointF(5, 5)
    for control in (window.method.parameters["sigma"].slider, window.method.parameters["algorithm"].box):
        control.setFocus()
        event = QWheelEvent(
            at,
            at,
            QPoint(),
            QPoint(0, -120),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(control, event)
        assert control.hasFocus()
        assert window.controller.settings == before


def test_tab_goes_down_the_side_panel(window):
    widget = window.data.heading
    places = []
    for _ in range(25):
        widget.setFocus()
        places.append(widget.mapTo(window, widget.rect().center()))
        window.focusNextChild()
        widget = window.focusWidget()
    assert all(b.y() > a.y() + 4 or (abs(b.y() - a.y()) <= 4 and b.x() > a.x()) for a, b in itertools.pairwise(places))


def test_an_optional_parameter_does_what_its_tooltip_says(qtbot, window):
    mask = window.advanced.parameters["max_distance"]
    assert "Clear the box to set it to “off”." in mask.toolTip()
    window.advanced.heading.setChecked(True)
    type_into(qtbot, mask.box, "")
    assert window.controller.settings.method.max_distance is None
    assert mask.box.text() == "off"
