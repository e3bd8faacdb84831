"""Getting the map out: exports and the clipboard."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QWidget

from ...chart.compose import Scene
from ...model.errors import InputError
from ...projects.script import command_for, python_for
from ..dialogs.export import ExportDialog
from ..signals import Owned
from ..status import StatusBar
from .controller import Controller


class Sharing(Owned):
    def __init__(self, controller: Controller, status: StatusBar, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._status, self._window = controller, status, window
        self.worker = controller.new_worker(lambda error: controller.report(error, "export"), background=False)
        self.dialog: ExportDialog | None = None
        status.watch(self.worker, "Exporting…")

    def export(self) -> None:
        if self.worker.busy:
            problem = InputError("An export is still under way; wait for it, or cancel it in the status bar.")
            self._controller.report(problem, "export")
        elif scene := self._controller.scene:
            self.dialog = ExportDialog(self._controller, scene, self._start, self._window)
            self.dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.dialog.open()

    def _start(self, path: str, write: Callable[[], None]) -> None:
        def job() -> Iterator[str]:
            write()
            yield f"Wrote {Path(path).name}."

        def announce(message: str) -> None:
            self._controller.messages.withdraw("export")
            self._status.announce(message)

        self.worker.submit(job, announce)

    def copy_picture(self) -> None:
        if (chart := self._controller.chart) and (clipboard := QApplication.clipboard()):
            clipboard.setImage(chart.image.copy())
            self._status.announce("Copied the picture.")

    def _copy(self, text_for: Callable[[Scene], str], what: str) -> None:
        if (scene := self._controller.scene) and (clipboard := QApplication.clipboard()):
            clipboard.setText(text_for(scene))
            self._status.announce(f"Copied {what}.")

    def copy_command(self) -> None:
        self._copy(command_for, "the command")

    def copy_python(self) -> None:
        self._copy(python_for, "the Python")
