"""Which document is open, saving and reopening projects, and guarding edits that have not been saved."""

import os
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ...model.errors import InputError
from ...projects.lesson import Lesson
from ...projects.project import SUFFIX, DataProblem, input_paths, is_sample, load_project, original_of, save_project
from ...state.changes import changed_paths
from ...state.settings import Settings
from ...state.store import DataStore
from ..dialogs.export import ask_where_to_save
from ..preferences import remember_file
from ..signals import Owned
from ..widgets import finish_typing
from .controller import Controller, Failure, Loaded
from .recovery import Recovery, abandoned


def ask(parent: QWidget, text: str, *answers: str) -> str:
    """The first answer is the default, and the last is what Escape gives."""
    box = QMessageBox(QMessageBox.Icon.Question, "Barnes Viewer", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    roles = [
        QMessageBox.ButtonRole.AcceptRole,
        *[QMessageBox.ButtonRole.DestructiveRole] * (len(answers) - 2),
        QMessageBox.ButtonRole.RejectRole,
    ]
    buttons = [box.addButton(answer, role) for answer, role in zip(answers, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.exec()
    return next(
        (answer for answer, each in zip(answers, buttons, strict=True) if each is box.clickedButton()), answers[-1]
    )


def _holds_work(before: Settings, after: Settings, playing: bool) -> bool:
    """Tell whether a change is worth keeping.

    Moving the map and stepping through time never are. While playing with a sample or a lesson, only
    exclusions and a first guess are.
    """
    if playing:
        return before.exclude != after.exclude or input_paths(before) != input_paths(after)
    return any(path != "time_selection.time" and not path.startswith("view.") for path in changed_paths(before, after))


class Projects(Owned):
    def __init__(self, controller: Controller, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._window = window
        self.recovery = Recovery(controller)
        #: The open document's project file, if it has one.
        self.path: str | None = None
        #: The settings as they were opened or saved; None if no file holds them.
        self._saved: Settings | None = None
        self._saved_checksums: dict[str, str] = {}
        #: The real path of each project that has been written, in order.
        self._written: list[str] = []
        #: The settings that the user last agreed to leave.
        self._given_up: Settings | None = None
        #: The lesson that the document is a step of.
        self._lesson: Lesson | None = None
        controller.document.changed.connect(self._on_change)
        controller.reread.connect(self._on_change)

    @property
    def unsaved(self) -> bool:
        """Whether closing the document would lose work."""
        settings = self._controller.settings
        if settings is None or self._saved is None or self.path:
            return settings != self._saved or self._data_has_changed
        playing = self._lesson is not None or is_sample(settings.read_options.paths[0])
        return _holds_work(self._saved, settings, playing)

    @property
    def _data_has_changed(self) -> bool:
        """Whether a file was read again, and is no longer what the project's checksum says."""
        checksums = self._controller.checksums
        return any(checksums.get(path, saved) != saved for path, saved in self._saved_checksums.items())

    @property
    def _edit_under_way(self) -> bool:
        return self._controller.slow_edits["guess"].busy or self._controller.slow_edits["import"].busy

    def _on_change(self) -> None:
        settings = self._controller.settings
        self.recovery.keep(settings if self.unsaved else None, self.path)
        if name := self.path or (settings and settings.read_options.paths[0]):
            self._window.setWindowTitle(Path(name).name.replace("[*]", "[*][*]") + "[*] — Barnes Viewer")
            self._window.setWindowModified(self.unsaved)

    def mark_saved(self, settings: Settings | None, path: str | None) -> None:
        self._saved = settings
        self._saved_checksums = self._controller.checksums
        self._given_up = settings
        self.path = path
        self._on_change()

    def _ask_to_save(self, situation: str) -> bool:
        with self._controller.opening.held():  # the answer must be about the document that was asked about
            answer = ask(self._window, f"{situation} Save them as a project?", "Save", "Discard", "Cancel")
            if answer == "Save":
                return self.save()
            if answer == "Discard":
                for worker in self._controller.slow_edits.values():
                    worker.cancel()
            return answer == "Discard"

    def may_discard(self) -> bool:
        """Ask about unsaved work, if there is any, and tell whether the user lets the document go."""
        finish_typing(self._window)
        if (self.unsaved or self._edit_under_way) and not self._ask_to_save(
            "The current settings have not been saved."
        ):
            return False
        self._given_up = self._controller.settings
        return True

    def _may_discard_late_edits(self) -> bool:
        """Ask again if the user went on working while the next document was being read."""
        finish_typing(self._window)
        settings = self._controller.settings
        if settings is None or self._given_up is None:
            return True
        playing = self._lesson is not None and not self.path
        edited = settings != self._saved and _holds_work(self._given_up, settings, playing)
        if not edited and not self._edit_under_way:
            return True
        return self._ask_to_save("You changed the current settings while the next file was being read.")

    def start_afresh(
        self,
        read: Callable[[DataStore], Settings],
        path: str | None = None,
        fail: Failure | None = None,
        then: Callable[[], None] | None = None,
        lesson: Lesson | None = None,
    ) -> None:
        """Open another document in place of this one. Call `may_discard` first.

        `path` is its project file. `then` runs once it is on show. The steps of a `lesson` share their data.
        """

        writes_before = len(self._written)

        def arrive(loaded: Loaded) -> None:
            if not self._may_discard_late_edits():
                return
            if path and os.path.realpath(path) in self._written[writes_before:]:  # what was read is out of date
                self._given_up = self._controller.settings
                self.start_afresh(read, path, fail, then, lesson)
                return
            self._lesson = lesson
            self._controller.show_document(loaded)
            self.mark_saved(loaded.settings, path)
            if then:
                then()

        self._controller.load(read, arrive, fail, self._controller.store if lesson and lesson is self._lesson else None)

    def leave_lesson(self) -> None:
        """From now on, edits to the lesson's own data count as work."""
        self._lesson = None
        self._on_change()

    def _ask_for_path(self, settings: Settings) -> str:
        data = Path(settings.read_options.paths[0])
        folder = Path.cwd() if is_sample(str(data)) else data.parent
        proposed = Path(self.path) if self.path else folder / (data.name.partition(".")[0] + SUFFIX)
        return ask_where_to_save(
            self._window, "Save the project", str(proposed.with_suffix(SUFFIX)), f"Projects (*{SUFFIX})"
        )

    def save(self, elsewhere: bool = False) -> bool:
        """Save the document on show, and tell whether that worked."""
        finish_typing(self._window)
        if self._controller.settings is None:
            return False
        path = self.path
        if path is None or elsewhere:
            with self._controller.opening.held():  # the document must not be replaced behind the file dialog
                path = self._ask_for_path(self._controller.settings)
                return bool(path) and self._write(path)
        return self._write(path)

    def _write(self, path: str) -> bool:
        settings = self._controller.settings
        assert settings
        try:
            save_project(path, settings, self._controller.store)
        except InputError as error:
            self._controller.report(error, "save")
            return False
        self._controller.messages.withdraw("save")
        self._written.append(os.path.realpath(path))
        remember_file(path)
        self.mark_saved(settings, path)
        return True

    def open(
        self, path: str, recovered: bool = False, moved_to: dict[str, str] | None = None, accept_changes: bool = False
    ) -> None:
        """Open a project, or the `recovered` copy of one. Ask about data that has moved or changed."""
        moved = moved_to or {}
        project = original_of(path) if recovered else path

        def opened() -> None:
            if recovered or moved or accept_changes:  # the project file does not hold this yet
                self.mark_saved(None, project)
                self._given_up = self._controller.settings
            if recovered:
                self.recovery.adopt(Path(path))
            else:
                remember_file(path)

        def fail(error: Exception) -> None:
            if not isinstance(error, DataProblem):
                self._controller.report(error, "open")
            elif not error.moved:
                question = f"{Path(error.path).name} has changed since the project was saved."
                if ask(self._window, question, "Open anyway", "Cancel") != "Cancel":
                    self.open(path, recovered, moved, accept_changes=True)
            elif found := self._find(error.path):
                self.open(path, recovered, {**moved, error.path: found}, accept_changes)

        self.start_afresh(lambda store: load_project(path, store, moved, accept_changes), project, fail, opened)

    def _find(self, missing: str) -> str:
        if ask(self._window, f"The project's data is no longer at {missing}.", "Find it…", "Cancel") == "Cancel":
            return ""
        return QFileDialog.getOpenFileName(self._window, f"Find {Path(missing).name}")[0]

    def offer_recovery(self) -> None:
        if not (path := abandoned()):
            return
        project = original_of(str(path))
        what = f"changes to {Path(project).name}" if project else "settings"
        question = f"Barnes Viewer did not close normally. Recover the unsaved {what}?"
        answer = ask(self._window, question, "Recover", "Discard", "Later")
        if answer == "Recover":
            self.open(str(path), recovered=True)
        elif answer == "Discard":
            path.unlink(missing_ok=True)
