"""Advice in the window names its controls, and not flags."""

import ast
import re
from pathlib import Path

import pytest
from PyQt6.QtWidgets import QLabel

import barnes_viewer
from barnes_viewer.gui.control.advice import CONTROLS, in_window_words, is_settled_by_import_dialog
from barnes_viewer.observations.cell_text import where_flag

PACKAGE = Path(barnes_viewer.__file__).parent
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*")
#: What these write goes to a terminal, or has a wording of its own for the window.
NEVER_IN_THE_WINDOW = ("cli", "copied_script.py", "application.py", "empty_view.py")


def texts_in(path):
    """Return the strings of a module, without its docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    constants = [node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    return [node.value for node in constants if isinstance(node.value, str)]


def test_every_flag_in_a_message_has_a_control():
    paths = [
        path for path in PACKAGE.rglob("*.py") if set(path.relative_to(PACKAGE).parts).isdisjoint(NEVER_IN_THE_WINDOW)
    ]
    messages = [text for path in paths for text in texts_in(path) if FLAG.search(text) and " " in text]
    assert len(messages) > 20
    assert [message for message in messages if FLAG.search(in_window_words(message))] == []


def test_every_control_is_where_the_advice_says(qtbot, window):
    window.commands["Import options"].trigger()
    window.sharing.export()
    places = {"": window.files.dialog, "in the sidebar": window.sidebar, "in the export dialog": window.sharing.dialog}
    for flag, control in CONTROLS.items():
        if flag != "--accept-changes":  # a question's button
            assert control.caption in [label.text() for label in places[control.place].findChildren(QLabel)]
    window.sharing.dialog.reject()
    window.files.dialog.reject()


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("give --level-column none to mix them.", "set “Level column” to none to mix them."),
        ("give --where parameter=pm2.5.", "add parameter=pm2.5 to “Only rows where”."),
        (
            "give --where a=1 " + where_flag("site", "St John's") + ".",
            "add a=1; 'site=St John's' to “Only rows where”.",
        ),
        ("give --time-column obs.date to use it.", "set “Time column” to obs.date to use it."),
        ("Give --missing -99.9,999, or mend it.", "Set “Missing values” to -99.9,999, or mend it."),
        ("if so give --x 'b' --y 'a'.", "if so set “Longitude, x” to 'b' and “Latitude, y” to 'a'."),
        ("name them with --x and --y.", "name them with “Longitude, x” and “Latitude, y”."),
        (
            "with --decimal point or --decimal comma.",
            "with “Decimal mark” set to Point or “Decimal mark” set to Comma.",
        ),
        ("leave out --theta.", "clear “Theta θ” in the sidebar."),
        ("give --value rain.", "set “Variable” to rain."),
        ("give --crs instead.", "set “Coordinates” instead."),
        (
            "The file's '--x' isn't a number; give --value '--y'.",
            "The file's '--x' isn't a number; set “Variable” to '--y'.",
        ),
        ("a--value.csv, --time.csv and --values", "a--value.csv, --time.csv and --values"),
    ],
)
def test_flags_become_controls_and_the_users_text_stays(message, words):
    assert in_window_words(message) == words


def test_only_advice_about_its_own_controls_leads_to_the_import_dialog():
    assert is_settled_by_import_dialog("It has no header; give --skip-rows 2.")
    assert not is_settled_by_import_dialog("It is GRIB; give it with --first-guess.")
    assert not is_settled_by_import_dialog("The cell '--x' is damaged; fetch it again.")
