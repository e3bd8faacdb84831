"""Where the preferences are kept, and that those of version 1 are still found."""

import pytest

from barnes_viewer.gui.preferences import recent_files, remember_file

VERSION_1_FILE = """[General]
dark=true
figures=false
recent=/data/a.csv, /data/b.csv

[open]
First%20guess%20and%20fine%20points=true
How%20the%20map%20is%20drawn=false
"""


@pytest.fixture
def system_folder(tmp_path, monkeypatch):
    """The folder for configuration on a system where it is not Qt's folder for INI files, such as macOS."""
    folder = tmp_path / "Application Support" / "barnes-viewer"
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: folder)
    return folder


@pytest.fixture
def version_1_file(new_window, private_folders):
    path = private_folders / "barnes-viewer" / "window.ini"
    path.parent.mkdir()
    path.write_text(VERSION_1_FILE)
    return path


def test_a_new_user_gets_a_file_in_the_systems_folder(new_window, system_folder, private_folders):
    remember_file("/data/c.csv")
    assert recent_files() == ["/data/c.csv"]
    assert (system_folder / "window.ini").exists()
    assert not (private_folders / "barnes-viewer" / "window.ini").exists()


def test_a_file_in_qts_folder_is_still_found(new_window, system_folder, version_1_file):
    window = new_window(None)
    assert window.controller.viewport.dark
    assert not window.commands["Time and error"].isChecked()
    remember_file("/data/c.csv")
    assert recent_files() == ["/data/c.csv", "/data/a.csv", "/data/b.csv"]


def test_a_section_stays_open_or_folded_whatever_its_title(new_window, version_1_file):
    first = new_window(None)
    assert first.advanced.heading.isChecked()
    assert not first.drawing.heading.isChecked()
    first.advanced.heading.setChecked(False)
    first.close()
    second = new_window(None)
    assert not second.advanced.heading.isChecked()
    assert not second.drawing.heading.isChecked()
