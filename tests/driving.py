"""Driving the window as a user does."""

import threading

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication

PATIENCE = 60_000  # ms; a first run compiles


def settle(qtbot, window):
    bench = window.bench
    qtbot.waitUntil(lambda: not bench.busy, timeout=PATIENCE)
    assert bench.up_to_date, window.banner.label.text()
    return bench.scene


def complaint(qtbot, window):
    qtbot.waitUntil(window.banner.isVisible, timeout=PATIENCE)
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
    qtbot.waitUntil(lambda: window.bench.up_to_date and not window.bench.busy and panel.settled, timeout=PATIENCE)
    return panel


def lay_out():
    """Let the widgets take their places. A request for that climbs one parent in each round of events."""
    for _ in range(8):
        QApplication.processEvents()


class Gate:
    """Holds back a lane's jobs, so that a test decides when each one finishes."""

    def __init__(self, lane):
        self._lane, self._run = lane, lane._run
        self._tickets, self._finished = threading.Semaphore(0), threading.Semaphore(0)
        self._lifted = False
        lane._run = self._wait_and_run

    def _wait_and_run(self, request):
        if not self._lifted:
            self._tickets.acquire()
        self._run(request)
        with self._lane._lock:
            self._lane._running = None
        self._finished.release()

    @property
    def holds_a_job(self):
        with self._lane._lock:
            return bool(self._lane._running or self._lane._waiting)

    def finish(self):
        """Run all that is held. The results arrive with the next round of events."""
        while self.holds_a_job:
            self._tickets.release()
            assert self._finished.acquire(timeout=PATIENCE / 1000)

    def lift(self):
        self._lifted = True
        self._tickets.release()
