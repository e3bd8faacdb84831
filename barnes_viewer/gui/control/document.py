"""The window's one `Settings`, with its history."""

import time
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QObject

from ...model.errors import InputError
from ...state.changes import replaced
from ...state.settings import Settings
from ..signals import Owned, Signal

_GESTURE_PAUSE = 0.8  # seconds after which turning the same wheel again is a new step
_MOST_STEPS = 500


class Document(Owned):
    """GUI thread only."""

    changed = Signal()
    #: Sent, before `changed`, when another document takes this one's place.
    opened = Signal()
    refused = Signal(InputError)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings: Settings | None = None
        self._past: list[Settings] = []
        self._future: list[Settings] = []
        self._gesture: str | None = None
        self._last_change = 0.0
        self._held = False

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def hold(self, held: bool) -> None:
        """While a mouse button is held, the changes of one gesture are one step, however slow."""
        self._held, self._gesture = held, None

    def open(self, settings: Settings) -> None:
        """Start again with these settings. Undo never leads back into another document."""
        self.settings = settings
        self._past = []
        self._future = []
        self._gesture = None
        self.opened.emit()
        self.changed.emit()

    def take_back(self, refused: list[Settings], remaining: Settings) -> None:
        """Move to `remaining`, as if the `refused` states had never been reached."""
        self.settings = remaining
        for history in (self._past, self._future):
            history[:] = [state for state in history if state not in refused]
            if history and history[-1] == remaining:
                history.pop()
                self._gesture = None
        self.changed.emit()

    def apply(self, settings: Settings, gesture: str | None = None) -> None:
        if settings == self.settings:
            return
        now = time.monotonic()
        continuing = gesture and gesture == self._gesture and (self._held or now - self._last_change < _GESTURE_PAUSE)
        if self.settings is not None and not continuing:
            self._past = [*self._past[-_MOST_STEPS:], self.settings]
        self.settings, self._future, self._gesture, self._last_change = settings, [], gesture, now
        self.changed.emit()

    def edit(self, change: Callable[[Settings], Settings], gesture: str | None = None) -> None:
        """Apply a change; if it is not valid, say why and set the controls back."""
        if self.settings is not None:
            try:
                self.apply(change(self.settings), gesture)
            except InputError as error:
                self.changed.emit()
                self.refused.emit(error)

    def set(self, path: str, value: Any, gesture: bool = False) -> None:
        self.edit(lambda settings: replaced(settings, path, value), path if gesture else None)

    def _step(self, source: list[Settings], destination: list[Settings]) -> None:
        if source and self.settings:
            destination.append(self.settings)
            self.settings, self._gesture = source.pop(), None
            self.changed.emit()

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)
