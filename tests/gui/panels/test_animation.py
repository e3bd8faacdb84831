import numpy as np
from driving import opened
from PyQt6.QtCore import Qt

import barnes_viewer as bv


def test_the_keys_move_the_box_and_it_follows_n_and_the_algorithm(qtbot, europe):
    panel = opened(qtbot, europe, "animation")
    qtbot.waitUntil(europe.isActiveWindow)
    qtbot.keyClick(europe.map, Qt.Key.Key_P)
    assert not panel.playing
    for key in (Qt.Key.Key_Home, Qt.Key.Key_Up, *[Qt.Key.Key_Right] * 4, Qt.Key.Key_Left):
        qtbot.keyClick(panel.slider, key)
    assert panel.status.text().startswith("Round 2 of 4")
    first, second = panel.slides.rounds[1:3]
    np.testing.assert_array_equal(panel.sums.points_of("numerator")[1], second.numerator[:3])
    np.testing.assert_array_equal(panel.sums.points_of("denominator before")[1], first.denominator)
    np.testing.assert_array_equal(panel.quotient.points_of("quotient")[1], second.quotient[:3])
    assert panel.sums.points_of("box")[0].mean() == 2

    qtbot.keyClick(panel.slider, Qt.Key.Key_End)
    europe.controller.document.edit(lambda settings: settings.with_method(bv.Barnes(1, "convolution", 6)))
    opened(qtbot, europe, "animation")
    assert panel.slides.box.tail == 0
    assert panel.status.text().startswith("Round 6 of 6: the largest error")
    qtbot.keyClick(panel.slider, Qt.Key.Key_Space)
    assert panel.status.text().startswith("Round 1 of 6")


def test_it_plays_only_in_sight_and_stops_at_the_end(qtbot, europe):
    panel = opened(qtbot, europe, "animation")
    qtbot.waitUntil(lambda: panel.slider.value() > 0)
    opened(qtbot, europe, "kernel")
    assert not panel.clock.isActive()
    opened(qtbot, europe, "animation")
    assert panel.clock.isActive()
    panel.close()
    assert not panel.clock.isActive()
    panel.slider.setValue(panel.slider.maximum() - 1)
    opened(qtbot, europe, "animation")
    qtbot.waitUntil(lambda: not panel.clock.isActive())
    assert panel.slider.value() == panel.slider.maximum()
    assert panel.play.text() == "Play"
