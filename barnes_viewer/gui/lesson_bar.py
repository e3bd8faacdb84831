"""The strip above the map that leads through a lesson."""

from pathlib import Path

from PyQt6.QtWidgets import QWIDGETSIZE_MAX, QFileDialog, QFrame, QGridLayout, QHBoxLayout

from ..model.errors import InputError, one_of
from ..projects.lesson import Lesson, read_lesson, shipped_lessons, step_controls, step_settings
from ..writers.atomic import write_bytes
from .actions.projects import Projects
from .control.controller import Controller
from .dialogs.save_path import ask_where_to_save
from .docks import PANELS, Docks
from .signals import Signal
from .widgets import button, plain_label

_FILTER = "Lessons (*.toml)"
#: In pixels.
_ARROW_WIDTH = 36


class LessonBar(QFrame):
    """Shows the text of a lesson's step, and opens each step as a new document. It is hidden outside a lesson."""

    #: Sent when another step is on show, and when the lesson has ended.
    step_changed = Signal()

    def __init__(self, controller: Controller, projects: Projects, docks: Docks) -> None:
        super().__init__()
        self._controller = controller
        self._projects = projects
        self._docks = docks
        self.lesson: Lesson | None = None
        #: The index of the step on show.
        self.step_index = 0
        #: The names of the controls that the step uses; None if it says nothing about them, or outside a lesson.
        self.controls: tuple[str, ...] | None = None
        #: The index of the step that was last asked for, which may still be loading.
        self._wanted_index = 0
        controller.document.opened.connect(self._close)  # the lesson's own steps show the bar again

        self.setProperty("role", "lesson")
        self.heading = plain_label(wrap=True)
        self.heading.setProperty("role", "strong")
        self.text = plain_label(wrap=True)
        self.back = button("Back", "Go to the previous step (Page Up).", lambda: self.move_by(-1))
        self.next = button("Next", "Go to the next step (Page Down).", lambda: self.move_by(1))
        self._end_button = button("End", "Leave the lesson, and keep the map as it is.", self.end)
        self._count = plain_label()
        buttons = QHBoxLayout()
        for widget in (self.back, self._count, self.next, self._end_button):
            buttons.addWidget(widget)
        self._grid = QGridLayout(self)
        self._grid.addWidget(self.heading, 0, 0)
        self._grid.addLayout(buttons, 0, 1)
        self._grid.setColumnStretch(0, 1)
        self.set_compact(False)
        self.hide()

    def set_compact(self, compact: bool) -> None:
        """Put the text in the heading's place and shrink the buttons, which saves a line; or undo that."""
        self.heading.setVisible(not compact)
        self._end_button.setVisible(not compact)
        self._count.setVisible(compact)
        for step_button, word, arrow in ((self.back, "Back", "◂"), (self.next, "Next", "▸")):
            step_button.setText(arrow if compact else word)
            step_button.setAccessibleName(word)
            step_button.setMaximumWidth(_ARROW_WIDTH if compact else QWIDGETSIZE_MAX)
        # With room for two lines, the map keeps its size from most steps to the next.
        self.text.setMinimumHeight(self.text.fontMetrics().size(0, "\n").height() if compact else 0)
        self._grid.removeWidget(self.text)
        if compact:
            self._grid.addWidget(self.text, 0, 0)
            self._grid.setContentsMargins(8, 3, 8, 3)
        else:
            self._grid.addWidget(self.text, 1, 0, 1, 2)
            self._grid.unsetContentsMargins()

    def choose_and_start(self) -> None:
        """Let the user choose a lesson file, and start it."""
        path, _ = QFileDialog.getOpenFileName(self, "Open a lesson", "", _FILTER)
        if path:
            self.start(Path(path))

    def save_copy(self) -> None:
        """Save a copy of the lesson under way, or else of the first shipped lesson."""
        source = self.lesson.path if self.lesson else shipped_lessons()[0]
        path = ask_where_to_save(self, "Save a copy to edit", source.name, _FILTER)
        if not path:
            return
        try:
            write_bytes(path, source.read_bytes())
        except InputError as error:
            self._controller.report(error)

    def start(self, path: Path) -> None:
        """Read a lesson file and open its first step."""
        try:
            lesson = read_lesson(path)
            for step in lesson.steps:
                for name in step.panels:
                    one_of("panel", name, PANELS)
        except InputError as error:
            self._controller.report(error, "open")
            return
        self._open_step(lesson, 0)

    def move_by(self, steps: int) -> None:
        """Go so many steps forward or back. Presses add up while a step is still loading."""
        start = self._wanted_index if self._controller.opening.busy else self.step_index
        index = start + steps
        if self.lesson and 0 <= index < len(self.lesson.steps):
            self._open_step(self.lesson, index)

    def end(self) -> None:
        """Leave the lesson, and keep its map."""
        self._close()
        self._projects.leave_lesson()

    def _close(self) -> None:
        if self.lesson is None:
            return
        self.lesson = None
        self.controls = None
        self.hide()
        self.step_changed.emit()

    def _open_step(self, lesson: Lesson, index: int) -> None:
        if not self._projects.may_discard():
            return
        self._wanted_index = index
        self._projects.start_afresh(
            lambda store: step_settings(lesson, index, store),
            then=lambda: self._show_step(lesson, index),
            lesson=lesson,
        )

    def _show_step(self, lesson: Lesson, index: int) -> None:
        """Show a step's text, with its panels and no others."""
        self.lesson = lesson
        self.step_index = index
        step = lesson.steps[index]
        self.heading.setText(f"{lesson.title}  ·  {index + 1} of {len(lesson.steps)}")
        self._count.setText(f"{index + 1}/{len(lesson.steps)}")
        self.text.setText(" ".join(step.text.split()))  # the label wraps the text itself
        self.back.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < len(lesson.steps))
        self.show()
        self._docks.show_only(step.panels)
        self.controls = step_controls(lesson, index)
        self.step_changed.emit()
