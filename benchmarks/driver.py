"""A real 1600 × 1000 window, driven through its controls."""

import contextlib
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator

from barnes_viewer.gui.startup import application, has_display


@contextlib.contextmanager
def open_window(first_settings: Callable) -> Iterator:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = folder
        application(offscreen=not has_display())
        from barnes_viewer.gui.window import Window

        sys.setswitchinterval(0.001)  # as the application does
        window = Window()
        window.controller.messages.changed.connect(lambda message: message and sys.exit(message))
        window.resize(1600, 1000)
        window.show()
        window.projects.start_afresh(first_settings)
        await_paint(window)
        try:
            yield window
        finally:
            window.projects.mark_saved(window.controller.settings, None)  # or closing would wait for an answer
            window.close()


def await_paint(window) -> None:
    """Until the window has painted a full chart of its current settings."""
    from PyQt6.QtCore import QEventLoop

    while not window.controller.up_to_date:
        application().processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    window.repaint()


def median_frame(window, move: Callable[[int], object], frames: int = 60) -> float:
    """From the event to the painted window. Every frame has settings that none before it had."""
    times = []
    for frame in range(frames + 5):
        before, start = window.controller.settings, time.perf_counter()
        move(frame)
        await_paint(window)
        times.append(time.perf_counter() - start)
        assert window.controller.settings != before
    return statistics.median(times[5:])


def sigma_drag(window) -> float:
    slider = window.method.parameters["sigma"].slider
    start = slider.value()
    median = median_frame(window, lambda frame: slider.setValue(start - 32 + frame))
    slider.setValue(start)
    await_paint(window)
    return median


if __name__ == "__main__":  # the launch that is timed
    application(offscreen=not has_display())
    from barnes_viewer.projects.defaults import FIRST_SAMPLE, sample_settings

    with open_window(lambda store: sample_settings(store, FIRST_SAMPLE)):
        print(time.time(), flush=True)
        os._exit(0)
