"""Watching a window of either version, to tell when its finished picture is on the screen."""

import contextlib
import os
import time
from pathlib import Path

from PyQt6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PyQt6.QtGui import QCursor
from PyQt6.QtWidgets import QApplication

#: No picture takes this long, even if its kernels must be compiled on a busy machine.
_PATIENCE_SECONDS = 300
#: A process is idle once it has used less than `_IDLE_LOAD` of a core for this long.
_IDLE_SECONDS = 0.25
_IDLE_LOAD = 0.05


def _processor_seconds() -> float:
    """Return the processor time of this process and, on Linux, of its running children."""
    ticks = 0
    for listing in Path("/proc/self/task").glob("*/children"):
        with contextlib.suppress(OSError):  # a thread or a child may end meanwhile
            for child in listing.read_text().split():
                after_name = Path("/proc", child, "stat").read_text().rpartition(")")[2]
                user_ticks, system_ticks = after_name.split()[11:13]
                ticks += int(user_ticks) + int(system_ticks)
    return time.process_time() + ticks / os.sysconf("SC_CLK_TCK")


def run_events(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


class Screen(QObject):
    """Notes which chart the map has painted. It never asks for a painting itself."""

    def __init__(self, window) -> None:
        super().__init__()
        self.window = window
        self.is_release = hasattr(window, "bench")
        self.controller = window.bench if self.is_release else window.controller
        self._painted = None
        self._problem = ""
        messages = self.controller.problem if self.is_release else self.controller.messages.changed
        messages.connect(self._note_problem)
        window.map.installEventFilter(self)
        self._heartbeat = QTimer(self)  # wakes `await_picture`, so that it can give up
        self._heartbeat.start(1000)

    def _note_problem(self, message: str) -> None:
        self._problem = self._problem or message

    def eventFilter(self, watched, event) -> bool:
        if event.type() == QEvent.Type.Paint:
            self._painted = self.controller.chart
        return False

    def await_picture(self) -> None:
        """Wait until the X server has the full chart of the current settings. Drafts and stand-ins do not count."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not (self.controller.up_to_date and self._painted is self.controller.chart):
            assert not self._problem, self._problem
            assert time.monotonic() < deadline, "The map was never finished."
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        QCursor.pos()  # the server answers this only after it has drawn all that was sent before

    def await_idle(self) -> None:
        """Wait until the work that follows a new chart is done, such as its errors and the loading of kernels."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        load = 1.0
        while load > _IDLE_LOAD:
            assert time.monotonic() < deadline, "The window never came to rest."
            start = _processor_seconds()
            run_events(_IDLE_SECONDS)
            load = abs(_processor_seconds() - start) / _IDLE_SECONDS
        self.await_picture()
