"""Opening files and samples. The import dialog appears when a file is ambiguous, or on request."""

import contextlib
import os
from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QWidget

from ...model.source import Choice, Reading
from ...projects.defaults import opening_settings, read_again, sample_settings
from ...projects.project import is_project
from ...readers.table import Ambiguous
from ..dialogs.import_options import ImportDialog
from ..preferences import remember_file
from ..signals import Owned
from .controller import Controller
from .projects import Projects

_PATTERNS = "*.csv *.txt *.tsv *.dat *.gz *.zip *.xlsx *.xls *.ods *.json *.geojson *.nc *.cdf *.bufr *.barnes"
_FILTERS = f"Station reports and projects ({_PATTERNS});;All files (*)"


class Files(Owned):
    def __init__(self, controller: Controller, projects: Projects, window: QWidget) -> None:
        super().__init__(window)
        self._controller, self._projects, self._window = controller, projects, window
        self.dialog: ImportDialog | None = None

    def _ask_for_paths(self) -> tuple[str, ...]:
        return tuple(QFileDialog.getOpenFileNames(self._window, "Open station reports", "", _FILTERS)[0])

    def ask(self) -> None:
        self.open(self._ask_for_paths())

    def ask_with_options(self) -> None:
        if (paths := self._ask_for_paths()) and self._projects.may_discard():
            self._show_dialog(Reading(tuple(map(os.path.abspath, paths))), Choice(), self.read)

    def adjust(self) -> None:
        """Let the user change how the open document's files are read."""
        if not (before := self._controller.settings):
            return

        def accept(reading: Reading, choice: Choice) -> None:
            self._controller.edit_later("import", lambda _, store: read_again(store, before, reading, choice))

        dialog = self._show_dialog(before.reading, before.choice, accept)
        # The options belong to this document, so the next one waits until the dialog has closed.
        waiting = contextlib.ExitStack()
        waiting.enter_context(self._controller.opening.held())
        dialog.finished.connect(lambda: waiting.close())

    def open(self, paths: Sequence[str]) -> None:
        if not paths or not self._projects.may_discard():
            return
        if is_project(paths[0]):
            self._projects.open(os.path.abspath(paths[0]))
        else:
            self.read(Reading(tuple(map(os.path.abspath, paths))), Choice())

    def read(self, reading: Reading, choice: Choice) -> None:
        """Open files as a new document."""
        self._projects.start_afresh(
            lambda store: opening_settings(store, reading, choice),
            fail=lambda error: self.recover(error, reading, choice),
            then=lambda: remember_file(reading.paths[0]),
        )

    def recover(self, error: Exception, reading: Reading, choice: Choice) -> None:
        if isinstance(error, Ambiguous):
            self._show_dialog(reading, choice, self.read)
        if self._controller.chart is None or not isinstance(error, Ambiguous):
            self._controller.report(error, "open")

    def _show_dialog(self, reading: Reading, choice: Choice, accept: Callable[[Reading, Choice], None]) -> ImportDialog:
        self.dialog = dialog = ImportDialog(self._controller, reading, choice, self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: accept(dialog.reading, dialog.choice))
        dialog.finished.connect(lambda: setattr(self, "dialog", None))
        dialog.open()
        return dialog

    def open_sample(self, name: str) -> None:
        if self._projects.may_discard():
            self._projects.start_afresh(lambda store: sample_settings(store, name))
