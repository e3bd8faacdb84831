"""Replacements for two Qt classes whose type stubs are wrong."""

from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal

#: `pyqtSignal`, whose stub demands an `arguments` parameter that it does not need.
Signal: Any = pyqtSignal


class Owned(QObject):
    """A QObject that is deleted with its parent. Unlike QObject's stub, it accepts any parent."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
