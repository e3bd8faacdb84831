"""The strip above the map that leads through a lesson."""

from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QFrame, QGridLayout

from ..model.errors import InputError, one_of
from ..projects.lesson import Lesson, read_lesson, shipped_lessons, step_settings
from ..writers.atomic import write_bytes
from .control.controller import Controller
from .control.projects import Projects
from .dialogs.export import ask_where_to_save
from .docks import PANELS, Docks
from .widgets import button, plain_label

_FILTER = "Lessons (*.toml)"


class LessonBar(QFrame):
    def __init__(self, controller: Controller, projects: Projects, docks: Docks) -> None:
        super().__init__()
        self._controller, self._projects, self._docks = controller, projects, docks
        self.lesson: Lesson | None = None
        #: The step on show, and the one that was last asked for.
        self.number = 0
        self._wanted = 0
        controller.document.opened.connect(self._close)  # the lesson's own steps show the bar again
        self.setProperty("role", "lesson")
        self.heading, self.text = plain_label(wrap=True), plain_label(wrap=True)
        self.heading.setProperty("role", "strong")
        self.back = button("Back", "The step before (Page Up).", lambda: self.move_by(-1))
        self.next = button("Next", "The step after (Page Down).", lambda: self.move_by(1))
        grid = QGridLayout(self)
        grid.addWidget(self.heading, 0, 0)
        grid.addWidget(self.text, 1, 0, 1, 4)
        grid.setColumnStretch(0, 1)
        for column, widget in enumerate(
            (self.back, self.next, button("End", "Leave the lesson; the map stays.", self.end)), start=1
        ):
            grid.addWidget(widget, 0, column)
        self.hide()

    def ask(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "Open a lesson", "", _FILTER)[0]:
            self.start(Path(path))

    def save_copy(self) -> None:
        """Of the lesson under way, or else of the first."""
        source = self.lesson.path if self.lesson else shipped_lessons()[0]
        if path := ask_where_to_save(self, "Save a copy to edit", source.name, _FILTER):
            try:
                write_bytes(path, source.read_bytes())
            except InputError as error:
                self._controller.report(error)

    def start(self, path: Path) -> None:
        try:
            lesson = read_lesson(path)
            for step in lesson.steps:
                one_of("panel", step.panel or "kernel", PANELS)
        except InputError as error:
            self._controller.report(error, "open")
            return
        self._go_to(lesson, 0)

    def move_by(self, steps: int) -> None:
        number = steps + (self._wanted if self._controller.opening.busy else self.number)
        if self.lesson and 0 <= number < len(self.lesson.steps):
            self._go_to(self.lesson, number)

    def end(self) -> None:
        self._close()
        self._projects.leave_lesson()

    def _close(self) -> None:
        self.lesson = None
        self.hide()

    def _go_to(self, lesson: Lesson, number: int) -> None:
        if self._projects.may_discard():
            self._wanted = number
            self._projects.start_afresh(
                lambda store: step_settings(lesson, number, store),
                then=lambda: self._show_step(lesson, number),
                lesson=lesson,
            )

    def _show_step(self, lesson: Lesson, number: int) -> None:
        self.lesson = lesson
        self.number = number
        step = lesson.steps[number]
        self.heading.setText(f"{lesson.title}  ·  {number + 1} of {len(lesson.steps)}")
        self.text.setText(" ".join(step.text.split()))
        self.back.setEnabled(number > 0)
        self.next.setEnabled(number + 1 < len(lesson.steps))
        self.show()
        for name in self._docks.open_names:
            if name != step.panel:
                self._docks.panels[name].hide()
        if step.panel:
            self._docks.open(step.panel)
