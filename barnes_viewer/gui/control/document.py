"""The window's one `Settings`, with its history for undo and redo."""

import itertools
import time
from typing import Any

from PyQt6.QtCore import QObject, QTimer

from ...model.errors import InputError
from ...state.changes import Change, replaced
from ...state.fitted import freed_if_other_field
from ...state.settings import Settings
from ..signals import Owned, Signal

#: The setting that holds the chart's time, and so the name of the gesture that steps through the times.
TIME_GESTURE = "time_selection.time"
#: After a pause of this many seconds, using the same control again starts a new undo step.
_GESTURE_PAUSE_SECONDS = 0.8
#: The hand rests once it has changed nothing for this long.
_REST_MILLISECONDS = 150
#: A run of times puts off its rest for no longer than this.
_LONGEST_RUN_SECONDS = 0.4
#: The oldest undo steps beyond this many are forgotten, which bounds the memory.
_MAX_UNDO_STEPS = 500


def _distinct_steps(stack: list[Settings], current: Settings) -> list[Settings]:
    """Return a stack of states without the steps that would change nothing."""
    return [state for state, following in itertools.pairwise([*stack, current]) if state != following]


class Document(Owned):
    """Holds the current settings and their history. Use it on the GUI thread only.

    A *gesture* is a run of changes from one control, such as the drag of a slider. It is undone as a whole.
    While the hand keeps moving, the gesture is a *drag*: whatever the map does not need can wait for `rested`.
    A run of times is a drag too. It pauses at short intervals, because a loop would never rest.
    """

    #: Sent when the controls must show the settings anew.
    changed = Signal()
    #: Sent, before `changed`, when another document takes this one's place.
    opened = Signal()
    #: Sends the error of an edit that was not valid.
    refused = Signal(InputError)
    #: Sent when a drag has ended or paused.
    rested = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        #: None until the first document is open.
        self.settings: Settings | None = None
        self._undo_stack: list[Settings] = []
        self._redo_stack: list[Settings] = []
        self._gesture: str | None = None
        self._last_change_time = 0.0
        self._run_start_time = 0.0
        self._held = False
        self._rest_timer = QTimer(self)
        self._rest_timer.setSingleShot(True)
        self._rest_timer.setInterval(_REST_MILLISECONDS)
        self._rest_timer.timeout.connect(self.rested)

    @property
    def drag(self) -> str | None:
        """The name of the gesture in which the hand is moving, if any."""
        return self._gesture if self._rest_timer.isActive() else None

    @property
    def can_undo(self) -> bool:
        return bool(self._undo_stack)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo_stack)

    def hold(self, held: bool) -> None:
        """Note that a mouse button went down or up. While it is down, no pause ends the gesture."""
        self._held = held
        self._gesture = None
        if self._rest_timer.isActive():
            self._rest_timer.stop()
            self.rested.emit()

    def open(self, settings: Settings) -> None:
        """Start again with these settings. Undo never leads back into another document."""
        self.settings = settings
        self._undo_stack = []
        self._redo_stack = []
        self._gesture = None
        self.opened.emit()
        self.changed.emit()

    def take_back(self, refused: list[Settings], remaining: Settings) -> None:
        """Move to `remaining`, as if the `refused` states had never been reached."""
        self.settings = remaining
        for stack in (self._undo_stack, self._redo_stack):
            stack[:] = [state for state in stack if state not in refused]
            if stack and stack[-1] == remaining:  # that step would change nothing
                stack.pop()
                self._gesture = None
        self.changed.emit()

    def amend(self, settings: Settings) -> None:
        """Replace the settings without a step to undo, as a consequence of the last edit."""
        self.settings = settings
        self.changed.emit()

    def carry_forward(self, change: Change, settings: Settings) -> None:
        """Move to `settings` without a step to undo, and make a change in every state of the history."""
        self._undo_stack = _distinct_steps([change(state) for state in self._undo_stack], settings)
        self._redo_stack = _distinct_steps([change(state) for state in self._redo_stack], settings)
        self.amend(settings)

    def apply(self, settings: Settings, gesture: str | None = None) -> None:
        """Replace the settings. That is a new undo step, unless it continues the named gesture."""
        if settings == self.settings:
            return
        continues = self._continues(gesture)
        if self.settings is not None and not continues:
            self._undo_stack = [*self._undo_stack[-_MAX_UNDO_STEPS:], self.settings]
        keeps_time = self.settings is not None and settings.time_selection == self.settings.time_selection
        if gesture and keeps_time and (continues or self._held):
            self._rest_timer.start()
        elif continues and gesture == TIME_GESTURE:
            self._continue_run_of_times()
        elif self._rest_timer.isActive():
            self._rest_timer.stop()
            self.rested.emit()
        self.settings = settings
        self._redo_stack = []
        self._gesture = gesture
        self._last_change_time = time.monotonic()
        self.changed.emit()

    def _continue_run_of_times(self) -> None:
        if not self._rest_timer.isActive():
            self._run_start_time = time.monotonic()
        if time.monotonic() - self._run_start_time < _LONGEST_RUN_SECONDS:
            self._rest_timer.start()

    def _continues(self, gesture: str | None) -> bool:
        """Tell whether a change belongs to the same undo step as the one before it."""
        if not gesture or gesture != self._gesture:
            return False
        return self._held or time.monotonic() - self._last_change_time < _GESTURE_PAUSE_SECONDS

    def edit(self, change: Change, gesture: str | None = None) -> None:
        """Apply a change. If it is not valid, set the controls back and send `refused`."""
        if self.settings is None:
            return
        try:
            self.apply(freed_if_other_field(self.settings, change(self.settings)), gesture)
        except InputError as error:
            self.changed.emit()
            self.refused.emit(error)

    def set(self, path: str, value: Any, gesture: bool = False) -> None:
        """Change the one setting at a dotted path, such as "field.style.palette"."""
        gesture_name = path if gesture else None
        self.edit(lambda settings: replaced(settings, path, value), gesture_name)

    def undo(self) -> None:
        self._move_in_history(source=self._undo_stack, destination=self._redo_stack)

    def redo(self) -> None:
        self._move_in_history(source=self._redo_stack, destination=self._undo_stack)

    def _move_in_history(self, source: list[Settings], destination: list[Settings]) -> None:
        """Take the settings from the top of one stack, and put the current ones on the other."""
        if not source or self.settings is None:
            return
        destination.append(self.settings)
        self.settings = source.pop()
        self._gesture = None
        self.changed.emit()
