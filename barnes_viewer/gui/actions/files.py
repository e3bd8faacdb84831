"""Opening files and samples. The import dialog appears when it can settle an error, or on request."""

import contextlib
import os
from collections.abc import Callable, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QWidget

from ...model.errors import InputError
from ...model.file_errors import Ambiguous
from ...model.read_options import ReadOptions
from ...model.selection import Selection
from ...projects.applying import split_project
from ...projects.first_method import first_settings
from ...projects.project import SUFFIX
from ...projects.rereading import read_again
from ...projects.samples import sample_settings
from ...readers.formats import file_suffixes
from ..control.advice import is_settled_by_import_dialog
from ..control.controller import Controller
from ..dialogs.import_options import ImportDialog
from ..preferences import preferred_method, remember_file
from ..signals import Owned
from .projects import Projects


def _file_filters() -> str:
    patterns = " ".join(f"*{suffix}" for suffix in [*file_suffixes(), SUFFIX])
    return f"Station reports and projects ({patterns});;All files (*)"


def _default_read_options(paths: Sequence[str]) -> ReadOptions:
    return ReadOptions(tuple(os.path.abspath(path) for path in paths))


class Files(Owned):
    """Opens data files and samples as new documents, and reads the open document's files again."""

    def __init__(self, controller: Controller, projects: Projects, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._projects = projects
        self._window = window
        #: The import dialog, while it is open.
        self.dialog: ImportDialog | None = None

    def _ask_for_paths(self, title: str = "Open station reports") -> list[str]:
        paths, _ = QFileDialog.getOpenFileNames(self._window, title, "", _file_filters())
        return paths

    def choose_and_open(self) -> None:
        """Let the user choose files, and open them."""
        self.open(self._ask_for_paths())

    def choose_and_open_with_options(self) -> None:
        """Let the user choose files, and then how they are read."""
        paths = self._ask_for_paths()
        if paths and self._projects.may_discard():
            self._show_dialog(_default_read_options(paths), Selection(), accept=self._read)

    def choose_and_apply_current(self) -> None:
        """Let the user choose files, and show them in the chart that is open."""
        if self._controller.settings and (paths := self._ask_for_paths("Apply this chart to station reports")):
            self._projects.apply_current(paths)

    def choose_and_apply_saved(self) -> None:
        """Let the user choose a project, and then the files that it is applied to."""
        project, _ = QFileDialog.getOpenFileName(self._window, "Choose a saved chart", "", f"Projects (*{SUFFIX})")
        if project and (paths := self._ask_for_paths(f"Apply {os.path.basename(project)} to station reports")):
            self.open([project, *paths])

    def change_import_options(self) -> None:
        """Let the user change how the open document's files are read."""
        before = self._controller.settings
        if before is None:
            return

        def accept(read_options: ReadOptions, selection: Selection) -> None:
            self._controller.read_later("import", lambda _, store: read_again(store, before, read_options, selection))

        dialog = self._show_dialog(before.read_options, before.selection, accept)
        # The options belong to this document, so the next one waits until the dialog has closed.
        hold = contextlib.ExitStack()
        hold.enter_context(self._controller.opening.held())
        dialog.finished.connect(lambda: hold.close())

    def open(self, paths: Sequence[str]) -> None:
        """Open a project, data files, or the one applied to the others, after asking about unsaved work."""
        try:
            project, data_paths = split_project(paths)
        except InputError as error:
            self._controller.report(error, "open")
            return
        if not paths or not self._projects.may_discard():
            return
        if project and data_paths:
            self._projects.apply_saved(os.path.abspath(project), data_paths)
        elif project:
            self._projects.open(os.path.abspath(project))
        else:
            self._read(_default_read_options(paths), Selection())

    def open_sample(self, name: str) -> None:
        """Open one of the shipped samples, after asking about unsaved work."""
        if self._projects.may_discard():
            self._projects.start_afresh(lambda store: sample_settings(store, name))

    def _read(self, read_options: ReadOptions, selection: Selection) -> None:
        """Open data files as a new document."""
        preferred = preferred_method()
        self._projects.start_afresh(
            lambda store: first_settings(store, read_options, selection, preferred),
            fail=lambda error: self.handle_read_error(error, read_options, selection),
            then=lambda: remember_file(read_options.paths[0]),
        )

    def handle_read_error(self, error: Exception, read_options: ReadOptions, selection: Selection) -> None:
        """Answer a failed read: show the import dialog if a choice can settle it, and else the error."""
        has_remedy_there = isinstance(error, InputError) and is_settled_by_import_dialog(str(error))
        if not isinstance(error, Ambiguous) and not has_remedy_there:
            self._controller.report(error, "open")
            return
        self._show_dialog(read_options, selection, accept=self._read)
        # A cancelled dialog must not leave an empty window unexplained, and the dialog previews only the first file.
        if self._controller.chart is None or len(read_options.paths) > 1:
            self._controller.report(error, "open")

    def _show_dialog(
        self, read_options: ReadOptions, selection: Selection, accept: Callable[[ReadOptions, Selection], None]
    ) -> ImportDialog:
        """Open the import dialog without waiting for it. `accept` receives the user's choices."""
        dialog = ImportDialog(self._controller, read_options, selection, self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: accept(dialog.read_options, dialog.selection))
        dialog.finished.connect(self._forget_dialog)
        self.dialog = dialog
        dialog.open()
        return dialog

    def _forget_dialog(self) -> None:
        self.dialog = None
