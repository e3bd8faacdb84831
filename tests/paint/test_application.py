"""Starting Qt. Each process has only one application, so some of these tests run in a process of their own."""

import subprocess
import sys
from pathlib import Path

import pytest

from barnes_viewer.paint.application import missing_library

HOURLY = str(Path(__file__).parent.parent / "fixtures" / "cases" / "six_hourly.csv")


def printed_by(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


def test_render_needs_no_widget_in_any_format(tmp_path):
    code = """
import sys
from barnes_viewer.cli import main
from barnes_viewer.paint.formats import PICTURE_FORMATS
from PyQt6.QtGui import QGuiApplication
for picture_format in PICTURE_FORMATS:
    assert main(["render", sys.argv[1], "--size", "300x300", "-o", sys.argv[2] + picture_format.suffix]) == 0
print(type(QGuiApplication.instance()).__name__)
print(*(name for name in sys.modules if name.startswith(("PyQt6.QtWidgets", "barnes_viewer.gui", "tqdm"))))
"""
    assert printed_by(code, HOURLY, tmp_path / "a") == ["QGuiApplication"]
    assert {path.suffix for path in tmp_path.iterdir()} >= {".png", ".pdf", ".svg", ".gif", ".webp"}


def test_a_program_that_has_loaded_the_widgets_can_still_use_them_after_rendering(tmp_path):
    code = """
import sys
from PyQt6.QtWidgets import QLabel
from barnes_viewer.cli import main
assert main(["render", sys.argv[1], "--size", "300x300", "-o", sys.argv[2]]) == 0
print(QLabel("works").text())
"""
    assert printed_by(code, HOURLY, tmp_path / "a.png") == ["works"]


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libEGL.so.1", "libegl1"),
        ("libxcb-cursor.so.0", "libxcb-cursor0"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libglib-2.0.so.0", "libglib2.0-0"),
    ],
)
def test_a_missing_library_names_its_package(library, package):
    assert str(missing_library(ImportError(f"{library}: cannot open shared object file"))).endswith(
        f"apt-get install {package}"
    )
