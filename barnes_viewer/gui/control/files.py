"""Opening files and samples. The import dialog appears when a file is ambiguous, or on request."""

import contextlib
import os
from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QWidget

from ...model.file_errors import Ambiguous
from ...model.read_options import ReadOptions
from ...model.selection import Selection
from ...projects.defaults import opening_settings, read_again, sample_settings
from ...projects.project import is_project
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
            self._show_dialog(ReadOptions(tuple(map(os.path.abspath, paths))), Selection(), self.read)

    def adjust(self) -> None:
        """Let the user change how the open document's files are read."""
        if not (before := self._controller.settings):
            return

        def accept(read_options: ReadOptions, selection: Selection) -> None:
            self._controller.read_later("import", lambda _, store: read_again(store, before, read_options, selection))

        dialog = self._show_dialog(before.read_options, before.selection, accept)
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
            self.read(ReadOptions(tuple(map(os.path.abspath, paths))), Selection())

    def read(self, read_options: ReadOptions, selection: Selection) -> None:
        """Open files as a new document."""
        self._projects.start_afresh(
            lambda store: opening_settings(store, read_options, selection),
            fail=lambda error: self.recover(error, read_options, selection),
            then=lambda: remember_file(read_options.paths[0]),
        )

    def recover(self, error: Exception, read_options: ReadOptions, selection: Selection) -> None:
        if isinstance(error, Ambiguous):
            self._show_dialog(read_options, selection, self.read)
        if self._controller.chart is None or not isinstance(error, Ambiguous):
            self._controller.report(error, "open")

    def _show_dialog(
        self, read_options: ReadOptions, selection: Selection, accept: Callable[[ReadOptions, Selection], None]
    ) -> ImportDialog:
        self.dialog = dialog = ImportDialog(self._controller, read_options, selection, self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: accept(dialog.read_options, dialog.selection))
        dialog.finished.connect(lambda: setattr(self, "dialog", None))
        dialog.open()
        return dialog

    def open_sample(self, name: str) -> None:
        if self._projects.may_discard():
            self._projects.start_afresh(lambda store: sample_settings(store, name))
