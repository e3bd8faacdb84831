"""Asking where to save a file."""

from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QWidget


def ask_where_to_save(parent: QWidget, title: str, name: str, file_filter: str) -> str:
    """Return a path that ends with the suggested name's suffix, or "" if the user cancels."""
    suffix = Path(name).suffix
    while True:
        path, _ = QFileDialog.getSaveFileName(parent, title, name, file_filter)
        if not path or path.lower().endswith(suffix):
            return path
        path += suffix
        if not Path(path).exists():
            return path
        name = path  # ask again with the whole name, so that the file dialog warns of overwriting
