"""What a launch does without. It runs in a process of its own, since the tests have imported everything."""

import subprocess
import sys

PROGRAM = """
import os, sys
from barnes_viewer.cli import main, window
window.parser()  # as the command begins
from barnes_viewer.gui.control.controller import Controller
from PyQt6.QtWidgets import QApplication

show_document = Controller.show_document

def show_and_report(controller, loaded):
    show_document(controller, loaded)
    print(QApplication.style().name(), *sys.modules, flush=True)
    os._exit(0)

Controller.show_document = show_and_report
main(["--screenshot", "never written.png"])
"""


def test_the_opening_chart_is_shown_without_the_modules_that_take_long_to_import(tmp_path):
    result = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    style, *modules = result.stdout.split()
    assert style == "fusion"
    assert "barnes_viewer.chart.compose" in modules
    slow = {"pandas", "pyproj", "pyqtgraph", "scipy", "barnes_viewer.gui.dialogs.export"}
    assert not slow.intersection(modules)
