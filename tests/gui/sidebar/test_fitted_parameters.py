"""The sliders of parameters that are fitted unless the user sets them."""

import dataclasses

import pytest
from driving import lay_out, network_text, settle, type_into

import barnes_viewer as bv
from barnes_viewer.analysis.methods import METHODS
from barnes_viewer.gui.rows import Row
from barnes_viewer.model.number_text import number
from barnes_viewer.state.changes import replaced
from barnes_viewer.state.fitted import fittable_names, freed_if_other_field

#: The pixels of a drop-down that its arrow and frame take.
ARROW_WIDTH = 26
NAMES = fittable_names(bv.Kriging)


@pytest.fixture
def first_method():
    """Files open as they do for a new user."""


@pytest.fixture
def window(qtbot, new_window, write):
    window = new_window(None)
    window.resize(1366, 768)
    window.advanced.heading.setChecked(True)
    window.files.open([write(network_text())])
    settle(qtbot, window)
    return window


def row_of(window, name):
    return (window.method.parameters if name in window.method.parameters else window.advanced.parameters)[name]


def marked(window):
    return [name for name in NAMES if row_of(window, name).mark.isVisible()]


def test_a_drag_pins_every_fitted_parameter_and_fit_again_frees_them(qtbot, window):
    fitted = window.controller.scene.field.task.method
    row = row_of(window, "smoothness")
    assert marked(window) == NAMES
    assert row.box.text() == number(fitted.smoothness)
    assert not window.method.fit_again.isEnabled()
    lay_out()
    places = [row_of(window, name).slider.geometry() for name in NAMES]

    row.slider.setSliderDown(True)
    row.slider.setValue(1)
    row.slider.setValue(2)
    row.slider.setSliderDown(False)
    method = settle(qtbot, window).settings.method
    assert method.smoothness != fitted.smoothness
    assert method == dataclasses.replace(fitted, smoothness=method.smoothness)
    assert marked(window) == []
    lay_out()
    assert [row_of(window, name).slider.geometry() for name in NAMES] == places

    window.method.fit_again.click()
    assert settle(qtbot, window).settings.method == bv.Kriging()
    window.commands["Undo"].trigger()
    assert window.controller.settings.method == method
    window.commands["Undo"].trigger()
    assert window.controller.settings.method == bv.Kriging()


def test_typing_pins_and_clearing_frees_one(qtbot, window):
    type_into(qtbot, row_of(window, "noise").box, "0.5")
    method = settle(qtbot, window).settings.method
    assert method.noise == 0.5
    assert method.is_fitted
    type_into(qtbot, row_of(window, "length").box, " ")
    assert settle(qtbot, window).settings.method == dataclasses.replace(method, length=None)
    assert marked(window) == ["length"]


def test_smoothing_starts_at_off_and_pins_nothing(qtbot, window):
    row = row_of(window, "smoothing")
    assert (row.slider.value(), row.box.text()) == (0, "off")
    lay_out()
    height = window.method.height()
    row.slider.setValue(row.slider.maximum())
    method = settle(qtbot, window).settings.method
    lay_out()
    assert window.method.height() == height
    assert method == bv.Kriging(smoothing=method.smoothing)
    assert method.smoothing > 0.5
    row.slider.setValue(0)
    assert settle(qtbot, window).settings.method == bv.Kriging()


def test_another_variable_or_level_frees_the_parameters_and_another_unit_does_not(qtbot, window):
    type_into(qtbot, row_of(window, "smoothing").box, "0.5°")
    type_into(qtbot, row_of(window, "noise").box, "0.5")
    pinned = settle(qtbot, window).settings
    window.data.unit.box.choose("K")
    assert settle(qtbot, window).settings.method == pinned.method
    window.data.variable.box.setCurrentIndex(1)
    assert settle(qtbot, window).settings.method == bv.Kriging(smoothing=0.5)
    window.commands["Undo"].trigger()
    assert window.controller.settings.method == pinned.method
    higher = replaced(pinned, "field.variable.level", 500)
    assert freed_if_other_field(pinned, higher).method == bv.Kriging(smoothing=0.5)


def test_the_lapse_rate_can_vary_only_with_heights_on(qtbot, window):
    for mode in ("off", "on"):
        window.heights.mode.box.choose(mode)
        settle(qtbot, window)
        assert row_of(window, "lapse_variation").slider.isEnabled() == (mode == "on")


def test_no_methods_controls_are_clipped_or_move_the_switch(qtbot, window):
    section = window.method
    lay_out()
    corner = section.switch.geometry().topRight()
    for method in METHODS:
        section.kind.box.choose(method.name)
        settle(qtbot, window)
        lay_out()
        assert section.switch.geometry().topRight() == corner
        assert section.minimumSizeHint().width() <= section.width() < window.sidebar.width()
        box = section.kind.box
        assert box.fontMetrics().horizontalAdvance(box.currentText()) + ARROW_WIDTH <= box.width()
        for row in section.findChildren(Row):
            if row.isVisible():
                assert row.caption.sizeHint().width() <= row.caption.width()
