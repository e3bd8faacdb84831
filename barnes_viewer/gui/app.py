"""Running the window."""

import os
import signal
import sys
from collections.abc import Callable

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from ..model.errors import InputError
from ..paint.pictures import png_bytes
from ..writers.atomic import write_bytes
from .window import Window


def _take_screenshot(window: Window, path: str, problems: list[str]) -> None:
    def give_up(message: str) -> None:
        if message:
            problems.append(message)
            QApplication.exit()

    def save() -> None:
        if window.controller.up_to_date and window.isVisible():
            try:
                write_bytes(path, png_bytes(window.grab().toImage()))
            except InputError as error:
                give_up(str(error))
            window.hide()
            QApplication.exit()

    window.controller.charted.connect(lambda: QTimer.singleShot(0, save))
    window.controller.messages.changed.connect(give_up)


def run_window(open_first: Callable[[Window], None], screenshot: str | None, dark: bool) -> None:
    """Needs the application from `startup`. The window opens at once; the file is read behind it."""
    sys.setswitchinterval(0.001)  # the GUI thread must not wait long for Python work in the lanes
    window = Window()
    problems: list[str] = []
    # Without a hook PyQt aborts on an exception in a slot.
    sys.excepthook = lambda kind, error, trace: window.controller.report(error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    if dark:
        window.set_dark(True)
    if screenshot:
        _take_screenshot(window, screenshot, problems)
    else:
        QTimer.singleShot(0, window.projects.offer_recovery)
    window.show()
    open_first(window)
    QApplication.exec()
    sys.excepthook = sys.__excepthook__
    if not (window.controller.close(0.1) if screenshot else window.threads_ended):
        # A thread is still in the compiler, and would crash a normal shutdown.
        if problems:
            print(f"barnes-viewer: {' '.join(problems[0].split())}", file=sys.stderr, flush=True)
        os._exit(2 if problems else 0)
    if problems:
        raise InputError(problems[0])
