"""The warning bar's offer to exclude gross errors."""

import re

import pytest
from driving import go_to_hour, lay_out, network_text, settle, settle_with_bar

ERRORS = {(0, 3): 55, (0, 7): -45, (0, 9): 283.1, (2, 5): 48}


@pytest.fixture
def window(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write(network_text((80, 80, 80), ERRORS))])
    settle(qtbot, window)
    go_to_hour(qtbot, window, 0)
    return window


def test_one_click_excludes_the_gross_errors_and_undo_brings_them_back(qtbot, window):
    bar = window.warning_bar
    sentence = r"3 reports look like gross errors. The worst: S9 reports 283.1 °C where its neighbours suggest (.*) °C."
    assert 4 < float(re.fullmatch(sentence, bar.offer_label.text())[1]) < 16
    assert bar.exclude.isVisible()
    bar.exclude.click()
    scene = settle_with_bar(qtbot, window)
    assert set(scene.settings.exclude) == {"S3", "S7", "S9"}
    assert bar.isHidden()
    window.commands["Undo"].trigger()
    assert settle_with_bar(qtbot, window).settings.exclude == ()
    assert bar.offer.count == 3


def test_the_offer_follows_the_time_without_resizing_the_map(qtbot, window, gate):
    bar = window.warning_bar
    size = window.map.size()
    go_to_hour(qtbot, window, 1)
    assert bar.offer_label.text() == "There is no gross error at this time."
    assert not bar.exclude.isEnabled()
    assert window.map.size() == size
    go_to_hour(qtbot, window, 0)
    held = gate(bar.offer.worker)
    window.controller.document.set("time_selection.time", "2031-03-01T02:00:00")
    settle(qtbot, window)
    assert not bar.exclude.isEnabled()  # it would exclude the stations of another time
    held.lift()
    settle_with_bar(qtbot, window)
    bar.exclude.click()
    assert window.controller.settings.exclude == ("S5",)


def test_the_offer_is_silent_in_a_loop_and_once_dismissed(qtbot, window):
    bar = window.warning_bar
    window.controller.set_viewport(in_loop=True)
    go_to_hour(qtbot, window, 2)
    assert bar.isHidden()
    window.controller.set_viewport(in_loop=False)
    settle_with_bar(qtbot, window)
    assert bar.offer_label.text().startswith("One report looks like a gross error: S5 reports 48 °C")
    bar.dismiss_offer.click()
    lay_out()
    go_to_hour(qtbot, window, 0)
    assert bar.isHidden()


def test_a_station_that_reports_twice_counts_once(qtbot, new_window, write):
    text = network_text((80,), {(0, 9): 283.1})
    [repeated] = [line for line in text.splitlines() if "283.1" in line]
    window = new_window(None)
    window.files.open([write(f"{text.rstrip()}\n{repeated}\n")])
    scene = settle_with_bar(qtbot, window)
    assert scene.data.all_stations.ids.tolist().count("S9") == 2
    assert window.warning_bar.offer_label.text().startswith("One report looks like a gross error: S9")
    assert window.warning_bar.offer.count == 1
