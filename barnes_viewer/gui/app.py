"""Running the window until the user closes it, or until its screenshot is taken."""

import gc
import os
import signal
import sys
from collections.abc import Callable

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from ..geo.water import prepare_water
from ..kernels.threads import begin_jobs
from ..model.errors import InputError
from ..model.lazy_pandas import import_pandas
from ..paint.pictures import png_bytes
from ..writers.atomic import write_bytes
from .window import Window

#: How often Python switches threads. At its default of 5 ms the GUI thread would wait too long for the workers.
SWITCH_INTERVAL_SECONDS = 0.001
#: The scale of the coasts on a map of a country or a continent.
_LIKELIEST_DETAIL = "50m"
#: How long to wait for each worker once the screenshot is taken.
_SCREENSHOT_CLOSE_SECONDS = 0.1
#: Garbage is collected again this long after the first chart, which is then on the screen, or after the start.
_COLLECT_AFTER_CHART_MILLISECONDS = 100
_COLLECT_AT_LATEST_MILLISECONDS = 10_000


def _catch_up_after_first_map(window: Window) -> None:
    """End the pause that `startup.launching` began, and import pandas before an action has to wait for it."""
    gc.freeze()  # the modules and widgets that exist by now stay, and leaving them out keeps each collection short
    timer = QTimer(window)
    timer.setSingleShot(True)
    timer.timeout.connect(gc.enable)
    timer.timeout.connect(lambda: begin_jobs([import_pandas]))
    timer.start(_COLLECT_AT_LATEST_MILLISECONDS)

    def hasten() -> None:
        if timer.remainingTime() > _COLLECT_AFTER_CHART_MILLISECONDS:
            timer.start(_COLLECT_AFTER_CHART_MILLISECONDS)

    window.controller.charted.connect(hasten)


def _quit_after_screenshot(window: Window, path: str, problems: list[str]) -> None:
    """Arrange to save the window once its map is complete, and to quit. An error is added to `problems`."""

    def quit_on_message(message: str) -> None:
        if message:
            problems.append(message)
            QApplication.exit()

    def save_if_complete() -> None:
        if not (window.controller.up_to_date and window.isVisible()):
            return
        try:
            write_bytes(path, png_bytes(window.grab().toImage()))
        except InputError as error:
            problems.append(str(error))
        window.hide()
        QApplication.exit()

    # The timer lets every widget follow the new chart first.
    window.controller.charted.connect(lambda: QTimer.singleShot(0, save_if_complete))
    window.controller.messages.changed.connect(quit_on_message)


def _exit_at_once(problems: list[str]) -> None:
    """End the process without Python's shutdown, which a thread that is still compiling would crash."""
    if not problems:
        os._exit(0)
    on_one_line = " ".join(problems[0].split())
    print(f"barnes-viewer: {on_one_line}", file=sys.stderr, flush=True)
    os._exit(2)


def run_window(open_first: Callable[[Window], None], screenshot: str | None, dark: bool) -> None:
    """Show the window and run the event loop. Call `startup.application` first.

    The window appears at once, and `open_first` then starts reading its document in the background.
    With `screenshot`, the window is saved to that path and closed.
    """
    sys.setswitchinterval(SWITCH_INTERVAL_SECONDS)
    # This is mostly NumPy's work, so another core can do it while the widgets are built.
    begin_jobs([lambda: prepare_water(_LIKELIEST_DETAIL)])
    window = Window()
    problems: list[str] = []
    # Without a hook PyQt aborts on an exception in a slot.
    sys.excepthook = lambda kind, error, trace: window.controller.report(error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    if dark:
        window.set_dark(True)
    if screenshot:
        _quit_after_screenshot(window, screenshot, problems)
    else:
        QTimer.singleShot(0, window.projects.offer_recovery)
    window.show()
    _catch_up_after_first_map(window)
    open_first(window)
    QApplication.exec()

    sys.excepthook = sys.__excepthook__
    threads_ended = window.controller.close(_SCREENSHOT_CLOSE_SECONDS) if screenshot else window.threads_ended
    if not threads_ended:
        _exit_at_once(problems)
    if problems:
        raise InputError(problems[0])
