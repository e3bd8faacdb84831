"""Watching a window of either version, to tell when its finished picture is on the screen."""

import os
import time

from PyQt6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PyQt6.QtGui import QCursor
from PyQt6.QtWidgets import QApplication

#: No picture takes this long, even if its kernels must be compiled on a busy machine.
_PATIENCE_SECONDS = 300
#: A process is idle once it has used less than `_IDLE_LOAD` of a core for this long.
_IDLE_SECONDS = 0.25
_IDLE_LOAD = 0.05


def _has_running_child() -> bool:
    """Tell whether a child process, such as the one that compiles ahead, has yet to end."""
    try:
        return os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None
    except ChildProcessError:
        return False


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
        """Wait until the work that follows a new chart is done, such as its errors and the compiling of kernels."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        load = 1.0
        while load > _IDLE_LOAD or _has_running_child():
            assert time.monotonic() < deadline, "The window never came to rest."
            start = time.process_time()
            run_events(_IDLE_SECONDS)
            load = (time.process_time() - start) / _IDLE_SECONDS
        self.await_picture()
