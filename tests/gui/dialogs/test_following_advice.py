"""The advice in the import dialog works when it is followed there, word for word."""

import re

import pytest
from driving import FIXTURES, dialog_of, settle, type_into
from PyQt6.QtWidgets import QFileDialog, QLineEdit, QWidget

VALUE = r"(?P<value>'[^']*'(?:; '?[^ ]+'?)*|[^ ]+(?:; [^ ]+)*?)"
CAPTION = r"“(?P<caption>[^”]+)”"
ADVICE = [
    re.compile(rf"{VALUE} (?:to|in) {CAPTION}"),
    re.compile(rf"{CAPTION} (?:set )?to (?P<value>Take the mean|0\.1 °C|\w+ first|'[^']*'|[^ ]+?)(?=[.,;]?(?: |$))"),
]
PLACES = [("A", 47, 8), ("B", 46, 9), ("C", 46, 7), ("D", 47, 7), ("E", 45, 8), ("F", 48, 9)]


def rows(header, *endings):
    lines = [f"{name},{lat},{lon},{ending.format(lat)}" for ending in endings for name, lat, lon in PLACES]
    return "\n".join([f"id,lat,lon,{header}", *lines]) + "\n"


def follow(qtbot, dialog, text):
    """Do the first thing that a text advises."""
    assert "--" not in text
    advice = min(filter(None, (pattern.search(text) for pattern in ADVICE)), key=lambda found: found.start())
    [control] = [child for child in dialog.findChildren(QWidget) if child.accessibleName() == advice["caption"]]
    if isinstance(control, QLineEdit):
        type_into(qtbot, control, advice["value"])
    else:
        entries = [control.itemText(index).partition(":")[0] for index in range(control.count())]
        control.setCurrentIndex(entries.index(advice["value"].strip("'")))


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(rows("sensor type,temp", "old one,0.{}", "new one,1.{}"), id="where"),
        pytest.param(rows("temp", "1{}"), id="tenths"),
        pytest.param(rows("temp", "0.{}", "1.{}"), id="repeated"),
        pytest.param(rows("date,temp", "01/02/2031,{}", "02/03/2031,{}"), id="date order"),
    ],
)
def test_following_the_advice_gives_a_map_without_warnings(qtbot, own, write, monkeypatch, content):
    path = write(content)
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([path], ""))
    own.commands["Open with options"].trigger()
    dialog = dialog_of(qtbot, own)
    if dialog.open_button.isEnabled():
        follow(qtbot, dialog, dialog.file_view.warnings.text())
    else:
        follow(qtbot, dialog, dialog.message.text())
    assert dialog_of(qtbot, own).file_view.warnings.text() == ""
    dialog.open_button.click()
    assert settle(qtbot, own).settings.read_options.paths == (path,)
    assert own.warning_bar.isHidden()


@pytest.mark.parametrize(
    ("file_name", "box", "text", "shown"),
    [
        ("fill_99_99.csv", "missing", "99.99", "4 stations used"),
        ("gslib_refused.dat", "skip_rows", "9999", "give a smaller “Skip rows”"),
    ],
)
def test_a_box_changes_what_is_read(qtbot, own, monkeypatch, file_name, box, text, shown):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(FIXTURES / "cases" / file_name)], ""))
    own.commands["Open with options"].trigger()
    dialog = dialog_of(qtbot, own)
    type_into(qtbot, dialog.boxes[box], text)
    assert shown in dialog_of(qtbot, own).message.text()
    assert dialog.file_view.lines.rowCount() > 4
    dialog.reject()


def test_the_month_that_was_assumed_can_be_set(qtbot, own, write):
    own.files.open(
        [write("METAR LSZH 061220Z 24005KT 9999 05/02 Q1020=\nMETAR LSGG 061220Z 24005KT 9999 07/02 Q1021=\n")]
    )
    settle(qtbot, own)
    own.commands["Import options"].trigger()
    dialog = dialog_of(qtbot, own)
    assert "set it with “Month”" in dialog.message.text()
    type_into(qtbot, dialog.boxes["month"], "2020-01")
    dialog_of(qtbot, own).open_button.click()
    assert settle(qtbot, own).data.stations.description.time.startswith("2020-01-06")
