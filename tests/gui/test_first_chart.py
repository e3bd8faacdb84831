"""The method that a file opens with, and Barnes standing in where kriging cannot be fitted."""

import pytest
from driving import FIXTURES, TIMEOUT, dialog_of, go_to_hour, network_text, settle, settle_with_bar, type_into

import barnes_viewer as bv
from barnes_viewer.analysis.spacing import koch_sigma
from barnes_viewer.cli import window as window_command
from barnes_viewer.cli.window_method import settings_for_files
from barnes_viewer.gui.preferences import preferences, preferred_method
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.model.shipped import shipped
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.project import save_project
from barnes_viewer.state.store import DataStore

PAPER_FORMAT = "30,3\n" + "".join(f"{45 + row % 6},{5 + row // 6},{1000 + row % 7}\n" for row in range(30))


@pytest.fixture
def first_method():
    """Files open as they do for a new user."""


@pytest.fixture
def open_file(qtbot, new_window, write):
    def open_in_new_window(text, name="reports.csv"):
        window = new_window(None)
        window.files.open([write(text, name)])
        settle_with_bar(qtbot, window)
        return window

    return open_in_new_window


def test_a_file_opens_on_kriging_and_one_click_gives_the_suggested_barnes_for_good(qtbot, open_file, gate):
    window = open_file(network_text())
    assert window.controller.settings.method == bv.Kriging()
    assert window.controller.settings.field.heights.mode == "auto"
    assert not window.isWindowModified()
    held = gate(window.controller.slow_edits["method"])
    window.method.switch.click()
    assert window.controller.settings.method == bv.Kriging()  # the search runs in the background
    assert window.method.switch.text() == "Finding the best σ…"
    qtbot.waitUntil(lambda: window.status.activity.text() == "Finding the best σ…", timeout=TIMEOUT)
    held.lift()
    scene = settle(qtbot, window)
    barnes = scene.settings.method
    best = bv.suggest(scene.data.stations)
    assert (barnes.sigma, barnes.passes, barnes.gamma) == (best.sigma, best.passes, best.gamma)
    assert barnes.max_distance is not None

    second = open_file(network_text())
    assert second.controller.settings.method == barnes
    second.method.switch.click()
    assert settle(qtbot, second).settings.method == bv.Kriging()
    assert preferred_method() == "kriging"


def test_a_later_choice_wins_over_the_search_for_barnes(qtbot, open_file, gate):
    window = open_file(network_text())
    held = gate(window.controller.slow_edits["method"])
    window.method.switch.click()
    window.method.kind.box.choose("nearest")
    held.lift()
    assert settle(qtbot, window).settings.method.name == "nearest"


def test_barnes_goes_to_the_field_that_it_was_asked_for(qtbot, open_file, gate):
    window = open_file(network_text())
    document = window.controller.document
    document.edit(lambda settings: settings.with_overlay(settings.field))
    settle(qtbot, window)
    held = gate(window.controller.slow_edits["method"])
    window.method.switch.click()
    document.set("active_field", 1)
    held.lift()
    settings = settle(qtbot, window).settings
    assert [field.method.name for field in settings.fields] == ["barnes", "kriging"]
    assert settings.active_field == 1


def test_a_cancelled_search_for_barnes_leaves_the_controls_on_kriging(qtbot, open_file, gate):
    window = open_file(network_text())
    worker = window.controller.slow_edits["method"]
    gate(worker)
    window.method.switch.click()
    worker.cancel()
    qtbot.waitUntil(lambda: window.method.kind.box.value == "kriging", timeout=TIMEOUT)
    assert window.method.switch.text() == "Switch to Barnes"


def test_the_import_dialog_opens_on_kriging_and_keeps_it_when_the_lengths_change(qtbot, new_window, write, monkeypatch):
    window = new_window(None)
    monkeypatch.setattr(window.files, "_ask_for_paths", lambda: [write(network_text().replace("lat,lon", "y,x"))])
    window.files.choose_and_open_with_options()
    dialog_of(qtbot, window).open_button.click()
    assert settle(qtbot, window).settings.method == bv.Kriging()
    window.method.parameters["noise"].slider.setValue(3)
    window.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, window)
    type_into(qtbot, dialog.boxes["crs"], "EPSG:3857")
    dialog_of(qtbot, window).open_button.click()
    scene = settle(qtbot, window)
    assert scene.data.stations.crs == "EPSG:3857"
    assert scene.settings.method == bv.Kriging()


def test_the_papers_format_opens_on_barnes_whatever_its_name(qtbot, open_file):
    window = open_file(PAPER_FORMAT, "mine.csv")
    for name in ("sigma", "n", "quantize_bits"):
        assert window.method.parameters[name].slider.isEnabled()
    window.method.kind.box.choose("nearest")
    assert preferred_method() == "kriging"
    namesake = open_file(network_text(), "PressQFF_202007271200_54.csv")
    assert namesake.controller.settings.method == bv.Kriging()


def test_a_damaged_preference_gives_kriging(new_window):
    preferences().setValue("method", ["no", "such"])
    assert preferred_method() == "kriging"


def test_too_few_stations_open_on_barnes_with_the_reason(qtbot, open_file):
    window = open_file(network_text((2,)))
    assert window.controller.settings.method.name == "barnes"
    assert window.warning_bar.label.text().endswith("so this chart uses Barnes.")
    assert not window.isWindowModified()
    assert window.banner.isHidden()
    type_into(qtbot, window.method.parameters["sigma"].box, "2°")
    settle_with_bar(qtbot, window)
    assert window.warning_bar.isHidden()
    window.method.switch.click()
    assert settle_with_bar(qtbot, window).settings.method.sigma == 2
    assert window.method.kind.note.text().startswith("Kriging needs 10 stations")


def test_a_few_stations_get_kochs_sigma_where_suggest_would_give_a_flat_chart(qtbot, open_file):
    scene = open_file((FIXTURES / "five.csv").read_text()).controller.scene
    stations = scene.data.stations
    assert bv.suggest(stations).sigma > scene.data.summary.extent
    assert scene.settings.method.sigma == float(f"{koch_sigma(stations):.2g}")


def test_a_project_with_too_few_stations_for_its_kriging_opens_on_barnes(qtbot, new_window, write, tmp_path):
    store = DataStore()
    settings = default_settings(store, ReadOptions((write(network_text((5,))),)), Selection(), bv.Kriging())
    save_project(str(tmp_path / "few.barnes"), settings, store)
    window = new_window(None)
    window.files.open([str(tmp_path / "few.barnes")])
    assert settle_with_bar(qtbot, window).settings.method.name == "barnes"
    assert not window.isWindowModified()


def test_barnes_stands_in_only_at_the_time_with_too_few_stations(qtbot, open_file):
    window = open_file(network_text((40, 2, 40)))
    assert go_to_hour(qtbot, window, 1).settings.method.name == "barnes"
    assert window.warning_bar.isVisible()
    assert not window.isWindowModified()
    assert go_to_hour(qtbot, window, 0).settings.method == bv.Kriging()
    assert window.warning_bar.isHidden()
    assert preferred_method() == "kriging"


def test_excluding_nearly_all_gives_barnes_and_one_undo_gives_kriging(qtbot, open_file, gate):
    window = open_file(network_text())
    before = window.controller.settings
    held = gate(window.controller.frames)
    window.controller.document.set("exclude", tuple(f"S{index}" for index in range(38)))
    type_into(qtbot, window.drawing.interval.box, "0.00001")  # this is refused, and the exclusion must stay
    held.lift()
    scene = settle_with_bar(qtbot, window)
    assert len(scene.data.stations) == 2
    assert scene.settings.method.name == "barnes"
    assert "uses Barnes" in window.warning_bar.label.text()
    window.commands["Undo"].trigger()
    assert settle_with_bar(qtbot, window).settings == before
    assert window.warning_bar.isHidden()


@pytest.mark.parametrize(
    ("flags", "preferred", "name", "parameters"),
    [
        ([], "kriging", "kriging", {"noise": None}),
        ([], "cressman", "cressman", {}),
        (["--sigma", "0.7"], "kriging", "barnes", {"sigma": 0.7, "passes": 1}),
        (["-n", "3"], "kriging", "barnes", {"n": 3}),
        (["--suggest"], "kriging", "barnes", {}),
        (["--method", "barnes"], "kriging", "barnes", {}),
        (["--method", "nearest"], "kriging", "nearest", {}),
        (["--smoothing", "1"], "barnes", "kriging", {"smoothing": 1}),
        (["--set", '{"method": {"sigma": 0.7}}'], "kriging", "barnes", {"sigma": 0.7}),
    ],
)
def test_flags_on_the_windows_command_line_imply_the_method(write, flags, preferred, name, parameters):
    arguments = window_command.parser().parse_args([write(network_text()), *flags])
    method = settings_for_files(arguments, DataStore(), preferred).method
    assert method.name == name
    assert {key: getattr(method, key) for key in parameters} == parameters


@pytest.mark.parametrize(
    ("flags", "mode"), [([], "auto"), (["--terrain", "off"], "off"), (["--lapse-rate", "5"], "on")]
)
def test_heights_are_used_where_they_help_unless_a_flag_decides(write, flags, mode):
    arguments = window_command.parser().parse_args([write(network_text()), *flags])
    assert settings_for_files(arguments, DataStore(), "kriging").field.heights.mode == mode


def test_a_sample_named_on_the_command_line_opens_on_barnes():
    arguments = window_command.parser().parse_args([str(shipped("sample_data") / "synthetic_soundings.csv")])
    assert settings_for_files(arguments, DataStore(), "kriging").method.name == "barnes"
