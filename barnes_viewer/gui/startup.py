"""What comes before the window. This module imports Qt only when asked, so that a missing library can be reported."""

import contextlib
import ctypes
import gc
import importlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ..kernels.ahead import compiling_ahead
from ..model.errors import InputError
from ..paint.application import create_application, loading_qt

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

#: Numba imports these if it can, to colour its errors, check a version and read its file of settings.
_EXTRAS_OF_NUMBA = ("colorama", "scipy", "yaml")
_NUMBA_SETTINGS_FILE = ".numba_config.yaml"


@contextlib.contextmanager
def launching() -> Iterator[None]:
    """Surround the window's whole run, and its imports too.

    Missing kernels compile in a child process. No garbage is collected until `app.run_window` allows it, since a
    launch makes little of it and the search for it would take a sixth of the time.
    """
    gc.disable()
    try:
        with compiling_ahead():
            yield
    finally:
        gc.unfreeze()
        gc.enable()


def import_numba_alone() -> None:
    """Import Numba as if `_EXTRAS_OF_NUMBA` were not installed. Other code can still import them."""
    if os.path.exists(_NUMBA_SETTINGS_FILE):
        return
    hidden = [name for name in _EXTRAS_OF_NUMBA if name not in sys.modules]
    modules = cast("dict[str, object]", sys.modules)
    modules.update(dict.fromkeys(hidden))  # importing a name that stands for None raises ImportError
    try:
        importlib.import_module("numba")
    finally:
        for name in hidden:
            del modules[name]


def has_display() -> bool:
    """Return whether there seems to be a screen to open a window on."""
    if sys.platform != "linux":
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))


def _check_x11_plugin() -> None:
    """Raise OSError if Qt will use X11 and lacks a library for it. Qt itself would abort without naming it."""
    from PyQt6.QtCore import QLibraryInfo

    default_platform = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    platform = os.environ.get("QT_QPA_PLATFORM") or default_platform
    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    if platform == "xcb" and plugin.exists():
        ctypes.CDLL(str(plugin))


def application(offscreen: bool = False) -> "QApplication":
    """Return the process's one QApplication, which is created on the first call."""
    with loading_qt():
        from PyQt6.QtWidgets import QApplication

    running: object = QApplication.instance()
    if isinstance(running, QApplication):
        return running
    if running is not None:
        raise InputError("Qt is already running without widgets; import PyQt6.QtWidgets before you render a chart.")
    if not offscreen:
        with loading_qt():
            _check_x11_plugin()
    return create_application(QApplication, offscreen)
