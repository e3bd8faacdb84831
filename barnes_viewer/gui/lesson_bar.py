"""The strip above the map that leads through a lesson."""

from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QFrame, QHBoxLayout, QVBoxLayout

from ..model.errors import InputError, one_of
from ..projects.lesson import Lesson, read_lesson, shipped_lessons, step_settings
from ..writers.atomic import write_bytes
from .actions.projects import Projects
from .control.controller import Controller
from .dialogs.export import ask_where_to_save
from .docks import PANELS, Docks
from .widgets import button, plain_label

_FILTER = "Lessons (*.toml)"


class LessonBar(QFrame):
    """Shows the text of a lesson's step, and opens each step as a new document. It is hidden outside a lesson."""

    def __init__(self, controller: Controller, projects: Projects, docks: Docks) -> None:
        super().__init__()
        self._controller = controller
        self._projects = projects
        self._docks = docks
        self.lesson: Lesson | None = None
        #: The index of the step on show.
        self.step_index = 0
        #: The index of the step that was last asked for, which may still be loading.
        self._wanted_index = 0
        controller.document.opened.connect(self._close)  # the lesson's own steps show the bar again

        self.setProperty("role", "lesson")
        self.heading = plain_label(wrap=True)
        self.heading.setProperty("role", "strong")
        self.text = plain_label(wrap=True)
        self.back = button("Back", "Go to the previous step (Page Up).", lambda: self.move_by(-1))
        self.next = button("Next", "Go to the next step (Page Down).", lambda: self.move_by(1))
        top_row = QHBoxLayout()
        top_row.addWidget(self.heading, stretch=1)
        top_row.addWidget(self.back)
        top_row.addWidget(self.next)
        top_row.addWidget(button("End", "Leave the lesson, and keep the map as it is.", self.end))
        column = QVBoxLayout(self)
        column.addLayout(top_row)
        column.addWidget(self.text)
        self.hide()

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
                if step.panel:
                    one_of("panel", step.panel, PANELS)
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
        self.lesson = None
        self.hide()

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
        """Show a step's text, with its panel and no other."""
        self.lesson = lesson
        self.step_index = index
        step = lesson.steps[index]
        self.heading.setText(f"{lesson.title}  ·  {index + 1} of {len(lesson.steps)}")
        self.text.setText(" ".join(step.text.split()))  # the label wraps the text itself
        self.back.setEnabled(index > 0)
        self.next.setEnabled(index + 1 < len(lesson.steps))
        self.show()
        for name in self._docks.open_names:
            if name != step.panel:
                self._docks.panels[name].hide()
        if step.panel:
            self._docks.open(step.panel)
