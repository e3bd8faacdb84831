"""Driving the window as a user does."""

import threading
from pathlib import Path

import numpy as np
import xarray as xr
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from barnes_viewer.model.guess_source import GuessSource

#: In milliseconds. It is long, because a first run compiles the kernels.
TIMEOUT = 60_000
FIXTURES = Path(__file__).parent / "fixtures"
CONTROL = Qt.KeyboardModifier.ControlModifier


def settle(qtbot, window):
    """Wait until the map shows the current settings, and return its scene."""
    controller = window.controller
    qtbot.waitUntil(lambda: not controller.busy, timeout=TIMEOUT)
    assert controller.up_to_date, window.banner.label.text()
    return controller.scene


def complaint(qtbot, window):
    """Wait for a message in the banner, and return its text."""
    qtbot.waitUntil(window.banner.isVisible, timeout=TIMEOUT)
    return window.banner.label.text()


def type_into(qtbot, box, text):
    """Replace the text of a box, and press Enter."""
    box.setFocus()
    box.selectAll()
    box.insert(text)
    qtbot.keyClick(box, Qt.Key.Key_Return)


def point(x, y):
    return QPoint(round(x), round(y))


def click(qtbot, window, x, y):
    qtbot.mouseClick(window.map, Qt.MouseButton.LeftButton, pos=point(x, y))


def drag(qtbot, widget, *places):
    """Press the left button at the first place, move through the others, and release it at the last."""
    qtbot.mousePress(widget, Qt.MouseButton.LeftButton, pos=point(*places[0]))
    for place in places[1:]:
        qtbot.mouseMove(widget, point(*place))
    qtbot.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=point(*places[-1]))


def opened(qtbot, window, name):
    """Open a panel, and return it once it has caught up with the map."""
    qtbot.waitUntil(lambda: not window.warning_bar.offer.worker.busy, timeout=TIMEOUT)  # its result may move the map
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
    """Holds back a worker's jobs, so that a test decides when each one finishes."""

    def __init__(self, worker):
        self._worker = worker
        self._run = worker._run
        self._tickets = threading.Semaphore(0)
        self._finished = threading.Semaphore(0)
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
        """Stop holding jobs back."""
        self._lifted = True
        self._tickets.release()


def press(window, key, modifier=Qt.KeyboardModifier.NoModifier):
    """Press a key as the window system sends it, so that shortcuts have their say."""
    QTest.keyClick(window.windowHandle(), key, modifier)


def dialog_of(qtbot, window):
    """Return the import dialog, once it shows its preview."""
    qtbot.waitUntil(lambda: window.files.dialog is not None and not window.files.dialog.worker.busy, timeout=TIMEOUT)
    return window.files.dialog


def network_text(counts=(40,), errors=None):
    """Return a file of two smooth variables with noise, with so many stations at each hour.

    `errors` gives the temperature that a station reports instead, by the hour and its number.
    """
    random = np.random.default_rng(1)
    lon, lat = random.uniform((5, 44), (12, 49), (max(counts), 2)).T
    lines = ["id,lat,lon,time,temperature [°C],humidity [%]"]
    for hour, count in enumerate(counts):
        temperature = 10 + 3 * np.sin(lon / 2) + (lat - 46) + random.normal(0, 0.2, len(lon))
        humidity = 60 + 15 * np.cos(lat * 2) + random.normal(0, 4, len(lon))
        for index in range(count):
            value = (errors or {}).get((hour, index), temperature[index])
            position = f"{lat[index]:.3f},{lon[index]:.3f}"
            lines.append(f"S{index},{position},2031-03-01T0{hour}:00,{value:.1f},{humidity[index]:.0f}")
    return "\n".join(lines) + "\n"


def go_to_hour(qtbot, window, hour):
    """Show one hour of `network_text`, and return its scene."""
    window.controller.document.set("time_selection.time", f"2031-03-01T0{hour}:00:00")
    return settle_with_bar(qtbot, window)


def settle_with_bar(qtbot, window):
    """Wait for the map and for the check of gross errors, whose result may resize it. Return the scene."""
    settle(qtbot, window)
    qtbot.waitUntil(lambda: not window.warning_bar.offer.worker.busy, timeout=TIMEOUT)
    lay_out()
    return settle(qtbot, window)


def write_guess(path, value):
    """Write a first guess that has one value everywhere, and return its source."""
    field = (("lat", "lon"), np.full((2, 2), float(value)))
    xr.Dataset({"t": field}, {"lat": [0, 90], "lon": [-120, 20]}).to_netcdf(path)
    return GuessSource(str(path))
