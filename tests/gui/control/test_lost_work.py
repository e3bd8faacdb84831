"""Ways in which work could be lost. Gates make the races between the user and background jobs certain."""

import json

import pytest
from driving import CONTROL, FIXTURES, dialog_of, lay_out, opened, press, settle, type_into, write_guess
from PyQt6.QtCore import Qt


def test_undo_never_leads_into_another_document(qtbot, own, project):
    own.files.open([str(project)])
    settle(qtbot, own)
    press(own, Qt.Key.Key_Z, CONTROL)
    press(own, Qt.Key.Key_S, CONTROL)
    assert json.loads(project.read_text())["sha256"].keys() == {"five.csv"}
    assert not own.commands["Undo"].isEnabled()


def test_edits_survive_the_arrival_of_a_first_guess(qtbot, own, gate, tmp_path):
    held = gate(own.controller.slow_edits["guess"])
    source = write_guess(tmp_path / "guess.nc", 3)
    own.advanced.use_guess(source)
    type_into(qtbot, own.method.parameters["sigma"].box, "0.77°")
    own.commands["Fit the data"].trigger()
    held.finish()
    settings = settle(qtbot, own).settings
    assert settings.method.sigma == 0.77
    assert settings.field.guess == source


def test_a_first_guess_for_one_document_never_reaches_the_next(qtbot, own, gate, answers, tmp_path):
    held = gate(own.controller.slow_edits["guess"])
    own.advanced.use_guess(write_guess(tmp_path / "guess.nc", 3))
    own.files.open_sample("europe")
    assert len(answers.asked) == 1
    settle(qtbot, own)
    held.finish()
    lay_out()
    assert own.controller.settings.field.guess is None


@pytest.mark.parametrize("answer", ["Cancel", "Discard", "Save"])
def test_edits_made_while_a_file_loads_are_asked_about(qtbot, window, gate, answers, saves_to, a_csv, answer):
    held = gate(window.controller.opening)
    saved = saves_to("late.barnes")
    window.files.open([a_csv])
    type_into(qtbot, window.method.parameters["sigma"].box, "3.3°")
    answers.append(answer)
    held.finish()
    settings = settle(qtbot, window).settings
    assert len(answers.asked) == 1
    assert (settings.method.sigma == 3.3) == (answer == "Cancel")
    assert (settings.read_options.paths == (a_csv,)) == (answer != "Cancel")
    assert (saved.exists() and "3.3" in saved.read_text()) == (answer == "Save")


def test_fitting_the_view_does_not_cancel_an_open(qtbot, window, gate, answers, a_csv):
    held = gate(window.controller.opening)
    window.files.open([a_csv])
    press(window, Qt.Key.Key_0, CONTROL)
    held.finish()
    assert settle(qtbot, window).settings.read_options.paths == (a_csv,)
    assert answers.asked == ()


def test_import_options_keep_the_edits_made_while_they_are_applied(qtbot, own, gate):
    type_into(qtbot, own.method.parameters["sigma"].box, "0.77°")
    held = gate(own.controller.slow_edits["import"])
    own.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, own)
    type_into(qtbot, dialog.boxes["encoding"], "cp1250")
    dialog_of(qtbot, own).open_button.click()
    own.controller.document.set("exclude", ("B",))
    held.finish()
    settings = settle(qtbot, own).settings
    assert settings.read_options.encoding == "cp1250"
    assert settings.method.sigma == 0.77
    assert settings.exclude == ("B",)


@pytest.mark.parametrize("moving_on", ["close the panel", "type a σ"])
def test_a_suggestion_is_not_applied_once_the_user_has_moved_on(qtbot, new_window, gate, moving_on):
    window = new_window("europe")
    panel = window.docks.open("suggestion")
    panel.close()
    held = gate(panel.worker)
    window.method.suggest.click()
    if moving_on == "close the panel":
        panel.close()
    else:
        type_into(qtbot, window.method.parameters["sigma"].box, "3.3°")
    before = window.controller.settings.method
    held.lift()
    assert opened(qtbot, window, "suggestion").suggestion.method.sigma != before.sigma
    assert window.controller.settings.method == before


def test_suggest_works_from_behind_another_panel(qtbot, new_window):
    window = new_window("europe")
    opened(qtbot, window, "kernel")
    window.method.suggest.click()
    suggested = opened(qtbot, window, "suggestion").suggestion.method
    assert window.controller.settings.method.sigma == suggested.sigma


def test_opening_a_file_ends_the_lesson(qtbot, window, a_csv):
    window.commands["What σ does"].trigger()
    settle(qtbot, window)
    window.files.open([a_csv])
    settle(qtbot, window)
    window.controller.document.set("exclude", ("B",))
    press(window, Qt.Key.Key_PageDown)
    assert settle(qtbot, window).settings.exclude == ("B",)
    assert not window.lessons.isVisible()


def test_the_next_step_of_a_lesson_asks_about_exclusions_but_not_about_play(qtbot, window, answers):
    window.lessons.start(FIXTURES / "lesson-1.toml")
    settle(qtbot, window)
    window.controller.document.set("field.style.palette", "vik")
    press(window, Qt.Key.Key_PageDown)
    settle(qtbot, window)
    assert window.lessons.step_index == 1
    assert answers.asked == ()
    window.controller.document.set("exclude", ("B",))
    answers.append("Cancel")
    press(window, Qt.Key.Key_PageUp)
    assert settle(qtbot, window).settings.exclude == ("B",)
    assert window.lessons.step_index == 1


def test_a_project_that_is_saved_while_it_reopens_shows_what_was_saved(qtbot, window, project, gate, answers):
    window.files.open([str(project)])
    settle(qtbot, window)
    held = gate(window.controller.opening)
    window.files.open([str(project)])
    type_into(qtbot, window.method.parameters["sigma"].box, "0.77°")
    answers.append("Save")
    held.finish()
    held.lift()
    assert settle(qtbot, window).settings.method.sigma == 0.77
    assert not window.isWindowModified()


def test_after_the_end_of_a_lesson_edits_to_its_data_are_guarded(qtbot, window):
    window.lessons.start(FIXTURES / "lesson-1.toml")
    settle(qtbot, window)
    window.lessons.end()
    window.controller.document.set("field.style.palette", "vik")
    assert window.isWindowModified()
