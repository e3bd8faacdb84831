"""The bar with the warnings about the data on the map."""

import dataclasses
import datetime
import os

import pytest
from driving import dialog_of, lay_out, settle, settle_with_bar, write_guess

from barnes_viewer.state import store

HOURS = "id,lat,lon,time,a,b\n" + "".join(
    f"{name},{lat},{lon},2031-03-01T0{hour}:00,{lat + hour},{lon + hour}\n"
    for hour in range(4)
    for name, lat, lon in [("A", 47, 8), ("B", 46, 9), ("C", 46, 7)]
)


@pytest.fixture
def open_with_warnings(qtbot, new_window, write, monkeypatch):
    """A function that opens a loop of four hours at its last, with the warnings that are given for each hour."""
    stations_at = store.stations_at

    def open_loop(warnings_by_hour):
        def with_warnings(series, selection):
            stations = stations_at(series, selection)
            hour = int(stations.description.time.partition(":")[0][-2:])
            description = dataclasses.replace(stations.description, warnings=tuple(warnings_by_hour.get(hour, ())))
            return dataclasses.replace(stations, description=description)

        monkeypatch.setattr(store, "stations_at", with_warnings)
        window = new_window(None)
        window.files.open([write(HOURS)])
        settle(qtbot, window)
        go_to(qtbot, window, 3)
        return window

    return open_loop


def go_to(qtbot, window, hour):
    window.controller.document.edit(lambda settings: settings.with_selection(time=f"2031-03-01T0{hour}:00:00"))
    settle(qtbot, window)
    lay_out()
    settle(qtbot, window)


def test_a_clean_file_has_no_bar(own):
    assert own.warning_bar.isHidden()


def test_the_bar_names_controls_and_leads_to_the_dialog(qtbot, open_with_warnings):
    window = open_with_warnings({3: ["'<b>a</b>' has -99; give --missing -99."]})
    words = "'<b>a</b>' has -99; set “Missing values” to -99."
    assert window.warning_bar.label.text() == words
    window.warning_bar.import_options.click()
    dialog = dialog_of(qtbot, window)
    assert dialog.file_view.warnings.isVisible()
    assert dialog.file_view.warnings.text() == words
    dialog.reject()


def test_a_loop_does_not_resize_the_map(qtbot, open_with_warnings):
    window = open_with_warnings({3: ["One doubt.", "Another.", "A third."], 1: ["Only one."]})
    size = window.map.size()
    for hour in (0, 1, 2):
        go_to(qtbot, window, hour)
        assert window.map.size() == size
    assert window.warning_bar.label.text().endswith("01:00 UTC: Only one.")


def test_a_dismissed_warning_stays_away_and_a_new_one_comes(qtbot, open_with_warnings):
    window = open_with_warnings({3: ["3 stations repeat."], 0: ["12 stations repeat."], 1: ["1 is too hot."]})
    window.warning_bar.dismiss.click()
    assert window.warning_bar.isHidden()
    go_to(qtbot, window, 0)
    assert window.warning_bar.isHidden()
    go_to(qtbot, window, 1)
    assert window.warning_bar.isVisible()
    assert window.warning_bar.label.text() == "1 is too hot."


def test_a_first_guess_has_its_warnings_shown_until_it_is_removed(qtbot, window, tmp_path):
    window.advanced.use_guess(write_guess(tmp_path / "guess.nc", 5))
    qtbot.waitUntil(window.warning_bar.isVisible, timeout=60_000)
    assert "The first guess is about 5 " in window.warning_bar.label.text()
    assert window.warning_bar.import_options.isHidden()
    window.advanced.guess.box.choose(None)
    qtbot.waitUntil(window.warning_bar.isHidden, timeout=60_000)


def test_the_assumed_month_of_old_reports_is_a_doubt(qtbot, new_window, write):
    path = str(write("EDDF 061200Z 10/05=\nEDDM 061200Z 11/05=\nEDDH 061200Z 12/05=", "metars.txt"))
    written = datetime.datetime(2020, 1, 20).timestamp()
    os.utime(path, (written, written))
    window = new_window(None)
    window.files.open([path])
    settle_with_bar(qtbot, window)
    assert "2020-01 was assumed" in window.warning_bar.label.text()
    assert "“Month”" in window.warning_bar.label.text()
    assert window.warning_bar.import_options.isVisible()


def test_the_bar_names_a_stray_station_until_it_is_excluded(qtbot, new_window, write):
    window = new_window(None)
    window.files.open([write("id,lon,lat,t\nA,6,46,1\nB,7,47,2\nC,8,46,3\nD,9,47,4\nE,8,48,5\nSwapped,47,8,3")])
    settle(qtbot, window)
    assert "The station Swapped at 47,8 lies far" in window.warning_bar.label.text()
    window.controller.document.edit(lambda settings: settings.with_selection(exclude=("Swapped",)))
    settle(qtbot, window)
    assert "Swapped" not in window.warning_bar.label.text()
