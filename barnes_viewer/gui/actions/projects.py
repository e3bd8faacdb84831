"""Replacing and saving the open document, without ever losing unsaved work."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget

from ...model.errors import InputError
from ...projects.applying import adapted, with_files
from ...projects.lesson import Lesson
from ...projects.project import (
    SUFFIX,
    DataProblem,
    input_paths,
    is_sample,
    load_project,
    original_of,
    read_chart,
    save_project,
)
from ...projects.variables import MappedVariables, mapped_variables
from ...state.changes import Change, changed_paths
from ...state.settings import Settings
from ...state.store import DataStore
from ..control.controller import Controller
from ..control.loading import Loaded
from ..control.recovery import Recovery, abandoned_copy
from ..control.worker import Failure
from ..dialogs.question import ask
from ..dialogs.save_path import ask_where_to_save
from ..preferences import remember_file
from ..signals import Owned
from ..widgets import finish_typing, literal_title

_APPLY = "Apply the chart to it"


def _is_worth_keeping(before: Settings, after: Settings, is_demonstration: bool) -> bool:
    """Tell whether a change is work that the user would want to be asked about.

    Moving the map and stepping through time never are. In a demonstration, which is a sample or a lesson, only
    exclusions and a first guess are.
    """
    if is_demonstration:
        return before.exclude != after.exclude or input_paths(before) != input_paths(after)
    return any(path != "time_selection.time" and not path.startswith("view.") for path in changed_paths(before, after))


class Projects(Owned):
    """Knows the open document's project file and whether it is saved. Every document is opened through it."""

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
        self._written_paths: list[str] = []
        #: The settings that the user last agreed to leave.
        self._agreed_to_leave: Settings | None = None
        #: The lesson that the document is a step of.
        self._lesson: Lesson | None = None
        controller.document.changed.connect(self._on_change)
        controller.document.rested.connect(self._on_change)
        controller.reread.connect(self._on_change)

    # What is unsaved

    @property
    def unsaved(self) -> bool:
        """Whether closing the document would lose work. Once there is a project file, every change counts."""
        settings = self._controller.settings
        if settings is None or self._saved is None:
            return settings != self._saved or self._data_has_changed
        # A stand-in for the method is none of the user's work.
        settings = self._controller.stand_ins.as_wanted(settings)
        saved = self._controller.stand_ins.as_wanted(self._saved)
        if self.path:
            return settings != saved or self._data_has_changed
        is_demonstration = self._lesson is not None or is_sample(settings.read_options.paths[0])
        return _is_worth_keeping(saved, settings, is_demonstration)

    @property
    def _data_has_changed(self) -> bool:
        """Whether a file was read again, and is no longer what the project's checksum says."""
        checksums = self._controller.checksums
        return any(checksums.get(path, saved) != saved for path, saved in self._saved_checksums.items())

    @property
    def _edit_under_way(self) -> bool:
        """Whether a first guess, a terrain or new import options are still being read."""
        slow_edits = self._controller.slow_edits
        return any(slow_edits[kind].busy for kind in ("guess", "terrain", "import"))

    def _on_change(self) -> None:
        """Bring the recovery copy and the window's title up to date, unless a drag is under way."""
        if self._controller.document.drag:
            return
        settings = self._controller.settings
        unsaved = self.unsaved
        self.recovery.keep(settings if unsaved else None, self.path)
        if settings is None:
            return
        name = Path(self.path or settings.read_options.paths[0]).name
        self._window.setWindowTitle(f"{literal_title(name)}[*] — Barnes Viewer")
        self._window.setWindowModified(unsaved)

    def mark_saved(self, settings: Settings | None, path: str | None) -> None:
        """Record the document's project file, and the settings that need no saving. Either may be None."""
        self._saved = settings
        self._saved_checksums = self._controller.checksums
        self._agreed_to_leave = settings
        self.path = path
        self._on_change()

    def carry_forward(self, change: Change) -> None:
        """Note a change that came with new reports. It is none of the user's work, and so needs no saving."""
        self._saved = change(self._saved) if self._saved else None
        self._agreed_to_leave = change(self._agreed_to_leave) if self._agreed_to_leave else None
        self._saved_checksums = self._controller.checksums
        self._on_change()

    def leave_lesson(self) -> None:
        """End the lesson, so that edits to its own data count as work from now on."""
        self._lesson = None
        self._on_change()

    # Asking before work is lost

    def may_discard(self) -> bool:
        """Ask about unsaved work, if there is any, and tell whether the user lets the document go."""
        finish_typing(self._window)
        has_work = self.unsaved or self._edit_under_way
        if has_work and not self._ask_to_save("The current settings have not been saved."):
            return False
        self._agreed_to_leave = self._controller.settings
        return True

    def _may_discard_late_edits(self) -> bool:
        """Ask again if the user went on working while the next document was being read."""
        finish_typing(self._window)
        settings = self._controller.settings
        if settings is None or self._agreed_to_leave is None:
            return True
        in_lesson = self._lesson is not None and not self.path
        as_wanted = self._controller.stand_ins.as_wanted
        has_changed = _is_worth_keeping(as_wanted(self._agreed_to_leave), as_wanted(settings), in_lesson)
        edited = settings != self._saved and has_changed
        if not edited and not self._edit_under_way:
            return True
        return self._ask_to_save("You changed the current settings while the next file was being read.")

    def _ask_to_save(self, situation: str) -> bool:
        """Offer to save the document, and tell whether it was saved or given up."""
        with self._controller.opening.held():  # the answer must be about the document that was asked about
            answer = ask(self._window, f"{situation} Save them as a project?", "Save", "Discard", "Cancel")
            if answer == "Save":
                return self.save()
            if answer == "Discard":
                self._controller.cancel_slow_edits()
                return True
            return False

    # Opening

    def start_afresh(
        self,
        read: Callable[[DataStore], Settings],
        path: str | None = None,
        fail: Failure | None = None,
        then: Callable[[], None] | None = None,
        lesson: Lesson | None = None,
        store: DataStore | None = None,
    ) -> None:
        """Open another document in place of this one. Call `may_discard` first.

        `read` runs in the background, and returns the new settings. `path` is the document's project file.
        `then` runs once the document is on show. The steps of one `lesson` share their data.
        The files are read into a new store, unless one is given.
        """
        writes_before = len(self._written_paths)

        def was_saved_meanwhile() -> bool:
            return path is not None and os.path.realpath(path) in self._written_paths[writes_before:]

        def arrive(loaded: Loaded) -> None:
            if not self._may_discard_late_edits():
                return
            if was_saved_meanwhile():  # what was read is out of date
                self._agreed_to_leave = self._controller.settings
                self.start_afresh(read, path, fail, then, lesson)
                return
            self._lesson = lesson
            self._controller.show_document(loaded)
            self.mark_saved(loaded.settings, path)
            if then:
                then()

        continues_lesson = lesson is not None and lesson is self._lesson
        self._controller.load(read, arrive, fail, self._controller.store if continues_lesson else store)

    def open(
        self, path: str, recovered: bool = False, moved_to: dict[str, str] | None = None, accept_changes: bool = False
    ) -> None:
        """Open a project, or the `recovered` copy of one.

        If its data has moved or changed, ask the user, and try again with the answer in `moved_to` or
        `accept_changes`.
        """
        new_paths = moved_to or {}
        project = original_of(path) if recovered else path

        def read(store: DataStore) -> Settings:
            return load_project(path, store, new_paths, accept_changes)

        def on_opened() -> None:
            if recovered or new_paths or accept_changes:  # the project file does not hold this yet
                self.mark_saved(None, project)
                self._agreed_to_leave = self._controller.settings
            if recovered:
                self.recovery.adopt(Path(path))
            else:
                remember_file(path)

        def fail(error: Exception) -> None:
            if not isinstance(error, DataProblem):
                self._controller.report(error, "open")
            elif error.moved:
                new_path = self._ask_where_data_is(error.path)
                if new_path:
                    self.open(path, recovered, {**new_paths, error.path: new_path}, accept_changes)
            else:
                answer = self._ask_about_changes(error.path)
                if answer == "Open anyway":
                    self.open(path, recovered, new_paths, accept_changes=True)
                elif answer == _APPLY:
                    self.apply_saved(path, paths=None, moved_to=new_paths)

        self.start_afresh(read, project, fail, then=on_opened)

    def apply_saved(self, project: str, paths: Sequence[str] | None, moved_to: dict[str, str] | None = None) -> None:
        """Open a saved chart with other reports, or with what its own files hold now. Call `may_discard` first."""

        def chart() -> tuple[Settings, MappedVariables]:
            settings, _, variables = read_chart(project)
            own_paths = [(moved_to or {}).get(path, path) for path in settings.read_options.paths]
            return with_files(settings, paths or own_paths), variables

        self._apply(chart)

    def apply_current(self, paths: Sequence[str]) -> None:
        """Show the chart with other reports. Its settings all stay, so there is no need to ask about saving them."""
        finish_typing(self._window)
        settings = self._controller.settings
        store = self._controller.store
        if settings is None:
            return
        self._agreed_to_leave = settings
        wanted = self._controller.stand_ins.as_wanted(settings)
        self._apply(lambda: (with_files(wanted, paths), mapped_variables(wanted, store)), unsaved=self.unsaved)

    def _apply(self, chart: Callable[[], tuple[Settings, MappedVariables]], unsaved: bool = False) -> None:
        """Open a chart that has been given other files. It has no project file, so Save cannot replace its own."""
        warnings: list[str] = []

        def read(store: DataStore) -> Settings:
            applied = adapted(*chart(), store)
            warnings[:] = applied.warnings
            return applied.settings

        def on_opened() -> None:
            if unsaved:
                self.mark_saved(None, path=None)
            if warnings:
                self._controller.messages.show(" ".join(warnings), "open")

        self.start_afresh(read, then=on_opened)

    def _ask_about_changes(self, data_path: str) -> str:
        question = f"{Path(data_path).name} has changed since the project was saved."
        return ask(self._window, question, "Open anyway", _APPLY, "Cancel")

    def _ask_where_data_is(self, missing_path: str) -> str:
        """Return the new path of a data file, or "" if the user gives up."""
        question = f"The project's data is no longer at {missing_path}."
        if ask(self._window, question, "Find it…", "Cancel") == "Cancel":
            return ""
        new_path, _ = QFileDialog.getOpenFileName(self._window, f"Find {Path(missing_path).name}")
        return new_path

    def offer_recovery(self) -> None:
        """Offer to open the unsaved settings that a crash left behind, if there are any."""
        copy = abandoned_copy()
        if copy is None:
            return
        project = original_of(str(copy))
        lost_work = f"changes to {Path(project).name}" if project else "settings"
        question = f"Barnes Viewer did not close normally. Recover the unsaved {lost_work}?"
        answer = ask(self._window, question, "Recover", "Discard", "Later")
        if answer == "Recover":
            self.open(str(copy), recovered=True)
        elif answer == "Discard":
            copy.unlink(missing_ok=True)

    # Saving

    def save(self, elsewhere: bool = False) -> bool:
        """Save the document on show, and tell whether that worked. `elsewhere` asks for a new name."""
        finish_typing(self._window)
        settings = self._controller.settings
        if settings is None:
            return False
        if self.path is not None and not elsewhere:
            return self._write(self.path)
        with self._controller.opening.held():  # the document must not be replaced behind the file dialog
            path = self._ask_for_path(settings)
            if not path:
                return False
            return self._write(path)

    def _ask_for_path(self, settings: Settings) -> str:
        """Ask where to save. The dialog proposes the project's file, or else one named after the data."""
        if self.path:
            proposed = Path(self.path)
        else:
            data_path = Path(settings.read_options.paths[0])
            folder = Path.cwd() if is_sample(str(data_path)) else data_path.parent
            name_without_suffixes = data_path.name.partition(".")[0]
            proposed = folder / (name_without_suffixes + SUFFIX)
        proposed = proposed.with_suffix(SUFFIX)
        return ask_where_to_save(self._window, "Save the project", str(proposed), f"Projects (*{SUFFIX})")

    def _write(self, path: str) -> bool:
        """Write the current settings to a project file, and tell whether that worked."""
        settings = self._controller.settings
        assert settings
        try:
            save_project(path, settings, self._controller.store)
        except InputError as error:
            self._controller.report(error, "save")
            return False
        self._controller.messages.withdraw("save")
        self._written_paths.append(os.path.realpath(path))
        remember_file(path)
        self.mark_saved(settings, path)
        return True
