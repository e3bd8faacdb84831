"""What the window remembers from one run to the next."""

import os

import platformdirs
from PyQt6.QtCore import QSettings

from ..analysis.methods import METHODS

_MAX_RECENT_FILES = 10
#: What a file opens with until the user chooses another method.
FIRST_METHOD = "kriging"
#: Version 1 saved a section's state under its title. Sections are now saved by name, so that a title can change.
_VERSION_1_SECTION_KEYS = {
    "data": "Data",
    "time": "Time",
    "method": "Analysis",
    "distance": "How distance is measured",
    "drawing": "How the map is drawn",
    "advanced": "First guess and fine points",
}


def preferences() -> QSettings:
    """Open the preferences file in the system's folder for configuration.

    Qt's own folder for INI files is another one on Windows and macOS. A user whose only file is there keeps it.
    """
    path = platformdirs.user_config_path("barnes-viewer", appauthor=False) / "window.ini"
    if not os.path.exists(path):
        in_qt_folder = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "barnes-viewer", "window")
        if os.path.exists(in_qt_folder.fileName()):
            return in_qt_folder
    return QSettings(str(path), QSettings.Format.IniFormat)


def stored_switch(key: str, default: bool) -> bool:
    """Return a preference that is on or off. An INI file holds it as text."""
    return str(preferences().value(key, default)).lower() == "true"


def section_was_open(name: str, default: bool) -> bool:
    """Tell whether the user left this section of the sidebar open."""
    if name in _VERSION_1_SECTION_KEYS:
        default = stored_switch(f"open/{_VERSION_1_SECTION_KEYS[name]}", default)
    return stored_switch(f"sections/{name}", default)


def remember_sections(open_by_name: dict[str, bool]) -> None:
    """Store which sections of the sidebar are open."""
    stored = preferences()
    for name, is_open in open_by_name.items():
        stored.setValue(f"sections/{name}", is_open)


def preferred_method() -> str:
    """Return the name of the method that the user last chose for a file."""
    stored = preferences().value("method")
    return str(stored) if stored in [method.name for method in METHODS] else FIRST_METHOD


def remember_method(name: str) -> None:
    """Store the name of the method that files are to open with."""
    preferences().setValue("method", name)


def recent_files() -> list[str]:
    """Return the paths that were opened or saved last, the newest first."""
    stored = preferences().value("recent") or []
    if isinstance(stored, str):  # Qt may read a list of one entry back as that entry
        return [stored]
    return [str(path) for path in stored]


def remember_file(path: str) -> None:
    """Put a path at the top of the recent files."""
    others = [other for other in recent_files() if other != path]
    preferences().setValue("recent", [path, *others][:_MAX_RECENT_FILES])
