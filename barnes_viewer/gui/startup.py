"""Starting Qt, or saying what it lacks instead of letting it abort."""

import ctypes
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.errors import InputError

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

_IRREGULAR_PACKAGES = {"libgthread-2.0.so.0": "libglib2.0-0", "libglib-2.0.so.0": "libglib2.0-0"}
_application: "QApplication | None" = None


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def missing_library(error: Exception) -> InputError:
    """Debian names a library's package after the library and its version."""
    found = re.search(r"(lib[\w.+-]+?)\.so\.(\d+)", str(error))
    if not found:
        return InputError(f"Qt cannot be loaded ({error}); install it again with: pip install --force-reinstall PyQt6")
    package = _IRREGULAR_PACKAGES.get(found[0], found[1].lower() + "-" * found[1][-1].isdigit() + found[2])
    return InputError(
        f"Qt needs the system library {found[0]}; on Debian or Ubuntu run: sudo apt-get install {package}"
    )


def _check_x11_plugin() -> None:
    from PyQt6.QtCore import QLibraryInfo

    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    chosen = os.environ.get("QT_QPA_PLATFORM") or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")
    if chosen == "xcb" and plugin.exists():
        ctypes.CDLL(str(plugin))


def _leave_instead_of_aborting(kind: object, context: object, message: str | None) -> None:
    if getattr(kind, "name", "") == "QtFatalMsg":
        display = os.environ.get("DISPLAY", "")
        print(
            f"barnes-viewer: Qt cannot open the display {display!r}; check it, or use 'barnes-viewer render'.",
            file=sys.stderr,
        )
        os._exit(2)


def _unless_about_the_missing_screen(kind: object, context: object, message: str | None) -> None:
    if "This plugin does not support" not in (message or ""):
        print(message, file=sys.stderr)


def application(offscreen: bool = False) -> "QApplication":
    """The one QApplication."""
    global _application
    try:
        from PyQt6 import QtCore, QtGui, QtWidgets

        running: object = QtWidgets.QApplication.instance()
        if isinstance(running, QtWidgets.QApplication):
            return running
        if not offscreen:
            _check_x11_plugin()
    except (ImportError, OSError) as error:
        raise missing_library(error) from None
    QtCore.qInstallMessageHandler(_leave_instead_of_aborting)
    _application = QtWidgets.QApplication(["barnes-viewer", *(["-platform", "offscreen"] if offscreen else [])])
    _application.setApplicationName("Barnes Viewer")
    from ..paint.fonts import chart_font_family

    has_fonts = bool(QtGui.QFontDatabase.families())
    family = chart_font_family()
    if offscreen or not has_fonts:  # offscreen, Qt may list fonts that it cannot draw
        _application.setFont(QtGui.QFont(family, _application.font().pointSize()))
    QtCore.qInstallMessageHandler(_unless_about_the_missing_screen if offscreen else None)
    return _application
