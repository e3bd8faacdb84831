"""Starts Qt, or says what it lacks instead of letting it abort."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator
from typing import Any

from ..model.errors import InputError

#: The libraries whose Debian package is not named by the usual rule.
_IRREGULAR_PACKAGES = {"libgthread-2.0.so.0": "libglib2.0-0", "libglib-2.0.so.0": "libglib2.0-0"}
#: Qt's application lives only as long as Python refers to it.
_application: Any = None


def _debian_package(library: str, version: str) -> str:
    """Return the usual name of a library's package, such as libegl1 or libdbus-1-3."""
    separator = "-" if library[-1].isdigit() else ""
    return f"{library.lower()}{separator}{version}"


def missing_library(error: Exception) -> InputError:
    """Return an error that tells what to install, given the one that loading Qt raised."""
    match = re.search(r"(lib[\w.+-]+?)\.so\.(\d+)", str(error))
    if not match:
        return InputError(f"Qt cannot be loaded ({error}); install it again with: pip install --force-reinstall PyQt6")
    file_name = match[0]
    package = _IRREGULAR_PACKAGES.get(file_name) or _debian_package(library=match[1], version=match[2])
    return InputError(
        f"Qt needs the system library {file_name}; on Debian or Ubuntu run: sudo apt-get install {package}"
    )


@contextlib.contextmanager
def loading_qt() -> Iterator[None]:
    """Turn a failure to import Qt within the block into an InputError that tells what to install."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise missing_library(error) from None


def _exit_on_fatal_message(kind: object, context: object, message: str | None) -> None:
    """Exit with a plain message where Qt would abort, which it does if it cannot open the display."""
    if getattr(kind, "name", "") == "QtFatalMsg":
        display = os.environ.get("DISPLAY", "")
        print(
            f"barnes-viewer: Qt cannot open the display {display!r}; check it, or use 'barnes-viewer render'.",
            file=sys.stderr,
        )
        os._exit(2)


def _print_offscreen_message(kind: object, context: object, message: str | None) -> None:
    """Print a message from Qt, unless it only says that something needs a real screen."""
    if "This plugin does not support" not in (message or ""):
        print(message, file=sys.stderr)


def create_application(application_class: Any, offscreen: bool) -> Any:
    """Create the process's one `QGuiApplication` or `QApplication`, and load the chart font."""
    global _application
    from PyQt6 import QtCore, QtGui

    from .fonts import chart_font_family

    QtCore.qInstallMessageHandler(_exit_on_fatal_message)
    platform_arguments = ["-platform", "offscreen"] if offscreen else []
    # Fusion follows the palette on every system. Choosing it later would have PyQt build QStyle's many enums.
    _application = application_class(["barnes-viewer", "-style", "fusion", *platform_arguments])
    _application.setApplicationName("Barnes Viewer")

    has_system_fonts = bool(QtGui.QFontDatabase.families())
    family = chart_font_family()
    if offscreen or not has_system_fonts:  # offscreen, Qt may list fonts that it cannot draw
        _application.setFont(QtGui.QFont(family, _application.font().pointSize()))
    QtCore.qInstallMessageHandler(_print_offscreen_message if offscreen else None)
    return _application


def start_offscreen() -> None:
    """Make Qt ready to paint with no display, unless it is already running."""
    with loading_qt():
        from PyQt6.QtGui import QGuiApplication
    if QGuiApplication.instance() is not None:
        return
    # A process has only one application. If its program has loaded the widgets, it will need one that can show them.
    widgets = sys.modules.get("PyQt6.QtWidgets")
    create_application(widgets.QApplication if widgets else QGuiApplication, offscreen=True)
