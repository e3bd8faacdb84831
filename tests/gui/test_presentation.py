from driving import lay_out, settle
from PyQt6.QtCore import Qt


def test_presentation_mode(qtbot, window):
    small = window.method.parameters["sigma"].caption.font().pointSizeF()
    window.commands["Presentation"].trigger()
    lay_out()
    assert window.isFullScreen()
    assert settle(qtbot, window).viewport.text_scale > 1.3
    assert window.method.parameters["sigma"].caption.font().pointSizeF() > 1.3 * small
    qtbot.keyClick(window.map, Qt.Key.Key_Escape)
    assert not window.isFullScreen()
    assert window.controller.viewport.text_scale == 1
