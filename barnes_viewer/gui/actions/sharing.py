"""Exporting the map, and copying it to the clipboard."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QWidget

from ...chart.compose import Scene
from ...model.errors import InputError
from ...projects.copied_script import command_for, python_for
from ..control.controller import Controller
from ..signals import Owned
from ..status import StatusBar

if TYPE_CHECKING:
    from ...paint.paper import Paper
    from ..dialogs.export import Export, ExportDialog


class Sharing(Owned):
    """Runs one export at a time in the background, and copies the picture or a script that makes it."""

    def __init__(self, controller: Controller, status: StatusBar, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._status = status
        self._window = window
        self.worker = controller.new_worker(lambda error: controller.report(error, "export"), background=False)
        self.dialog: ExportDialog | None = None
        #: The sheet of the last export, if that was on paper. The next export and the copied command use it too.
        self._paper: Paper | None = None
        status.watch(self.worker, "Exporting…")

    def export(self) -> None:
        """Open the export dialog, unless an export is still running."""
        from ..dialogs.export import ExportDialog  # it brings all the writers, which a launch can do without

        if self.worker.busy:
            problem = InputError("An export is still under way; wait for it, or cancel it in the status bar.")
            self._controller.report(problem, "export")
        elif scene := self._controller.scene:
            self.dialog = ExportDialog(self._controller, scene, self._start_export, self._window, self._paper)
            self.dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.dialog.open()

    def _start_export(self, path: str, write: "Export") -> None:
        """Call `write` in the background, and announce the file when it is done."""
        self._paper = self.dialog.paper if self.dialog else None

        def job() -> Iterator[list[str]]:
            yield write()

        def announce(warnings: list[str]) -> None:
            message = f"Wrote {Path(path).name}."
            self._status.announce(message)
            if warnings:
                self._controller.messages.show(" ".join([message, *warnings]), "export")
            else:
                self._controller.messages.withdraw("export")

        self.worker.submit(job, announce)

    def copy_picture(self) -> None:
        chart = self._controller.chart
        clipboard = QApplication.clipboard()
        if chart and clipboard:
            clipboard.setImage(chart.image.copy())
            self._status.announce("Copied the picture.")

    def copy_command(self) -> None:
        paper = self._paper
        if paper is None:
            self._copy_script(command_for, "Copied the command.")
            return
        output = ["--paper", paper.size, "--orientation", paper.orientation, "-o", "map.pdf"]
        self._copy_script(lambda scene: command_for(scene, output), "Copied the command, with the last export's paper.")

    def copy_python(self) -> None:
        self._copy_script(python_for, "Copied the Python program.")

    def _copy_script(self, script_for: Callable[[Scene], str], announcement: str) -> None:
        scene = self._controller.scene
        clipboard = QApplication.clipboard()
        if scene and clipboard:
            clipboard.setText(script_for(scene))
            self._status.announce(announcement)
