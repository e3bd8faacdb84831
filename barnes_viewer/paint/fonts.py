"""Loads the font that ships with the package, so that a chart needs none from the system."""

import functools

from PyQt6.QtGui import QFontDatabase

from ..model.errors import InputError
from ..model.shipped import shipped

_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")


@functools.cache
def chart_font_family() -> str:
    """Load the font, once, and return its name. Qt must be running."""
    for name in _FILES:
        path = shipped("resources") / "fonts" / name
        if QFontDatabase.addApplicationFont(str(path)) < 0:
            raise InputError(f"The font {path} cannot be loaded; install Barnes Viewer again.")
    return "DejaVu Sans"
