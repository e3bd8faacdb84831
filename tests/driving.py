"""Driving the window as a user does."""

import threading

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication

TIMEOUT = 60_000  # ms; a first run compiles


def settle(qtbot, window):
    controller = window.controller
    qtbot.waitUntil(lambda: not controller.busy, timeout=TIMEOUT)
    assert controller.up_to_date, window.banner.label.text()
    return controller.scene


def complaint(qtbot, window):
    qtbot.waitUntil(window.banner.isVisible, timeout=TIMEOUT)
    return window.banner.label.text()


def type_into(qtbot, box, text):
    box.setFocus()
    box.selectAll()
    box.insert(text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def point(x, y):
    return QPoint(round(x), round(y))


def click(qtbot, window, x, y):
    qtbot.mouseClick(window.map, Qt.MouseButton.LeftButton, pos=point(x, y))


def drag(qtbot, widget, *places):
    qtbot.mousePress(widget, Qt.MouseButton.LeftButton, pos=point(*places[0]))
    for place in places[1:]:
        qtbot.mouseMove(widget, point(*place))
    qtbot.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=point(*places[-1]))


def opened(qtbot, window, name):
    """A panel, once it has caught up with the map."""
    panel = window.docks.open(name)
    lay_out()  # a new panel resizes the map
    qtbot.waitUntil(
        lambda: window.controller.up_to_date and not window.controller.busy and panel.settled, timeout=TIMEOUT
    )
    return panel


def lay_out():
    """Let the widgets take their places. A request for that climbs one parent in each round of events."""
    for _ in range(8):
        QApplication.processEvents()


class Gate:
    """Holds back a lane's jobs, so that a test decides when each one finishes."""

    def __init__(self, worker):
        self._worker, self._run = worker, worker._run
        self._tickets, self._finished = threading.Semaphore(0), threading.Semaphore(0)
        self._lifted = False
        worker._run = self._wait_and_run

    def _wait_and_run(self, request):
        if not self._lifted:
            self._tickets.acquire()
        self._run(request)
        with self._worker._lock:
            self._worker._running = None
        self._finished.release()

    @property
    def holds_a_job(self):
        with self._worker._lock:
            return bool(self._worker._running or self._worker._waiting)

    def finish(self):
        """Run all that is held. The results arrive with the next round of events."""
        while self.holds_a_job:
            self._tickets.release()
            assert self._finished.acquire(timeout=TIMEOUT / 1000)

    def lift(self):
        self._lifted = True
        self._tickets.release()
