"""Drives a real 1600 × 1000 window through its controls."""

import contextlib
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator

from harness import our_setup

from barnes_viewer.gui.startup import application, has_display

WIDTH = 1600
HEIGHT = 1000
#: The first frames of a series fill the caches, and are not counted.
_WARM_UP_FRAMES = 5
#: A drag starts this many ticks below the current σ, so that σ is about the same on average.
_TICKS_BELOW = 20


def _exit_on_message(message: str) -> None:
    if message:
        sys.exit(message)


@contextlib.contextmanager
def open_window(first_settings: Callable) -> Iterator:
    """Yield a window that shows `first_settings(store)`, with preferences of its own."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
            os.environ[name] = folder
        application(offscreen=not has_display())
        from barnes_viewer.gui.app import SWITCH_INTERVAL_SECONDS
        from barnes_viewer.gui.window import Window

        sys.setswitchinterval(SWITCH_INTERVAL_SECONDS)
        window = Window()
        window.controller.messages.changed.connect(_exit_on_message)
        window.resize(WIDTH, HEIGHT)
        window.show()
        window.projects.start_afresh(first_settings)
        await_paint(window)
        try:
            yield window
        finally:
            window.projects.mark_saved(window.controller.settings, None)  # or closing would wait for an answer
            window.close()


def await_paint(window) -> None:
    """Wait until the window has painted a full chart of its current settings."""
    from PyQt6.QtCore import QEventLoop

    while not window.controller.up_to_date:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.repaint()


def window_setup(window) -> str:
    """Return the nodes and threads of the chart on show."""
    return our_setup(window.controller.scene.field.grid)


def median_frame(window, move: Callable[[int], object], frames: int = 30) -> float:
    """Return the median seconds from `move(frame)` to the painted window. Each move must change the settings."""
    times = []
    for frame in range(_WARM_UP_FRAMES + frames):
        before = window.controller.settings
        start = time.perf_counter()
        move(frame)
        await_paint(window)
        times.append(time.perf_counter() - start)
        assert window.controller.settings != before
    return statistics.median(times[_WARM_UP_FRAMES:])


def sigma_drag(window) -> float:
    """Return the median seconds of a frame while σ's slider moves tick by tick, and put the slider back."""
    slider = window.method.parameters["sigma"].slider
    start = slider.value()
    median = median_frame(window, lambda frame: slider.setValue(start - _TICKS_BELOW + frame))
    slider.setValue(start)
    await_paint(window)
    return median
