"""Following the open document's file or folder in the window."""

import datetime
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QStatusBar, QWidget

from ...model.errors import InputError
from ...projects.following.watch import Watch
from ...projects.project import is_sample
from ...state.changes import Change
from ..control.advice import in_window_words
from ..control.controller import Controller
from ..control.loading import Loaded, draw_first_chart
from ..control.messages import explain
from ..signals import Owned, Signal
from ..widgets import plain_label, tooltip
from .projects import Projects

_POLL_MILLISECONDS = 2000
#: After reports that could not be drawn, so many polls are left out, since each would draw them again.
_POLLS_AFTER_FAILURE = 2
#: The label leaves the rest of the status bar to the read-out. In widths of a character.
_LABEL_WIDTH = 80
_NAME_WIDTH = 24


class _Polled(NamedTuple):
    """What a poll found."""

    #: What it is waiting for, if anything.
    note: str
    #: The change and its chart, if reports have arrived.
    update: tuple[Change, Loaded] | None


class Following(Owned):
    """Polls in the background, and moves the document on when reports arrive. A label in the status bar says so."""

    #: Sent when following starts or stops.
    changed = Signal()

    def __init__(self, controller: Controller, projects: Projects, status: QStatusBar, window: QWidget) -> None:
        super().__init__(window)
        self._controller = controller
        self._projects = projects
        self._watch: Watch | None = None
        self._last_read = ""
        self._polls_to_skip = 0
        self.worker = controller.new_worker(self._wait_after, background=False)
        self.timer = QTimer(self)
        self.timer.timeout.connect(self._poll_when_due)
        self.label = plain_label()
        self.label.setAccessibleName("Following")
        self.label.setMinimumWidth(1)  # a long note must not widen the window
        status.addPermanentWidget(self.label)
        self.label.hide()
        controller.document.opened.connect(self.stop)

    @property
    def follows_file(self) -> bool:
        return self._watch is not None and self._watch.folder is None

    @property
    def follows_folder(self) -> bool:
        return self._watch is not None and self._watch.folder is not None

    def switch_file(self, on: bool) -> None:
        """Start or stop following the document's files."""
        if on:
            self.start()
        else:
            self.stop()

    def switch_folder(self, on: bool) -> None:
        """Start or stop following the folder of the document's files."""
        settings = self._controller.settings
        if on and settings:
            self.start(os.path.dirname(settings.read_options.paths[-1]))
        else:
            self.stop()

    def start(self, folder: str | None = None, go_to_newest: bool = True) -> None:
        """Follow the document's files, and those that arrive in a folder if one is given."""
        self.stop()
        settings = self._controller.settings
        if settings is None or is_sample(settings.read_options.paths[0]):
            problem = InputError("There is no file of your own to follow; open one first.")
            self._controller.report(problem, "open")
            return
        self._watch = Watch(folder, go_to_newest)
        self._last_read = ""
        self._polls_to_skip = 0
        self._show(note="")
        self.timer.start(_POLL_MILLISECONDS)
        self.changed.emit()
        self.poll()

    def stop(self) -> None:
        self._watch = None
        self.timer.stop()
        self.worker.cancel()
        self.label.hide()
        self.changed.emit()

    def _poll_when_due(self) -> None:
        if self._polls_to_skip:
            self._polls_to_skip -= 1
        else:
            self.poll()

    def poll(self) -> None:
        """Look for new reports in the background, unless other work on the data is under way."""
        controller = self._controller
        watch = self._watch
        settings = controller.settings
        store = controller.store
        viewport = controller.viewport
        at_work = any(worker.busy for worker in (self.worker, controller.opening, *controller.slow_edits.values()))
        if watch is None or settings is None or at_work:
            return

        def job() -> Iterator[_Polled]:
            arrival = watch.poll(settings, store)
            if arrival is None:
                yield _Polled(watch.note, update=None)
                return
            loaded = draw_first_chart(arrival.change(settings), arrival.store, viewport)
            if loaded.problem:  # the chart must not lose a setting to reports that may be incomplete
                raise loaded.problem
            yield _Polled(watch.note, (arrival.change, loaded))

        def deliver(polled: _Polled) -> None:
            current = controller.settings or settings
            if store is not controller.store or current.read_options != settings.read_options:
                return  # the next poll starts from the data that is now on show
            if polled.update:
                watch.confirm()
                self._show_arrival(*polled.update)
            self._show(polled.note)

        self.worker.submit(job, deliver)

    def _show_arrival(self, change: Change, loaded: Loaded) -> None:
        self._controller.show_arrival(change, loaded)
        self._projects.carry_forward(change)
        self._last_read = datetime.datetime.now(datetime.UTC).strftime("%H:%M:%S UTC")

    def _wait_after(self, error: Exception) -> None:
        self._polls_to_skip = _POLLS_AFTER_FAILURE
        self._show(explain(error))

    def _show(self, note: str) -> None:
        """Say what is followed, when it was last read, and what is awaited."""
        settings = self._controller.settings
        if self._watch is None or settings is None:
            return
        paths = settings.read_options.paths
        metrics = self.label.fontMetrics()
        character = metrics.averageCharWidth()
        name = Path(self._watch.folder or paths[0]).name
        name = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH * character)
        if self._watch.folder:
            name += os.sep
        elif len(paths) > 1:
            name += f" and {len(paths) - 1} more"
        parts = [f"Following {name}"]
        if self._last_read:
            parts.append(f"read at {self._last_read}")
        if note:
            parts.append(in_window_words(note))
        text = "  ·  ".join(parts)
        self.label.setToolTip(tooltip(text))
        if note:  # it needs the room more than the name does
            text = "  ·  ".join(["Following", *parts[1:]])
        self.label.setText(metrics.elidedText(text, Qt.TextElideMode.ElideRight, _LABEL_WIDTH * character))
        self.label.show()
