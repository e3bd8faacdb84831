"""The window's menus and their keys."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMenu

from ..chart.layers import LAYERS
from ..projects.defaults import SAMPLES, paper_setup
from ..projects.lesson import read_lesson, shipped_lessons
from .dialogs.about import show_about, show_mouse_help
from .docks import PANELS
from .preferences import recent_files
from .sidebar.map import fit_view

if TYPE_CHECKING:
    from .window import Window


class _Menu:
    def __init__(self, window: "Window", title: str, parent: Any = None) -> None:
        self._window, self.menu = window, QMenu(title, window)
        holder: Any = parent.menu if parent else window.menuBar()
        holder.addMenu(self.menu)

    def add(self, text: str, act: Callable[..., object], keys: str = "", checked: bool | None = None) -> QAction:
        """An entry, also filed in `window.commands`. A checkable one passes on its state."""
        action = QAction(text, self._window)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setCheckable(checked is not None)
        action.setChecked(bool(checked))
        action.triggered.connect((lambda: act()) if checked is None else act)
        self.menu.addAction(action)
        self._window.addAction(action)  # so that its keys work while the menu bar is hidden
        self._window.commands[text.replace("&", "").rstrip("…")] = action
        return action

    def rule(self) -> None:
        self.menu.addSeparator()


def _list_recent(window: "Window", menu: QMenu) -> None:
    menu.clear()
    for path in recent_files():
        menu.addAction(path.replace("&", "&&").replace("\t", " "), lambda path=path: window.files.open([path]))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)  # type: ignore[union-attr]


def _file(window: "Window") -> None:
    menu, files = _Menu(window, "&File"), window.files
    menu.add("&Open…", files.ask, "Ctrl+O")
    menu.add("Open &with options…", files.ask_with_options, "Ctrl+Shift+O")
    samples = _Menu(window, "Open a sa&mple", menu)
    for name, sample in SAMPLES.items():
        samples.add(sample.title, lambda name=name: files.open_sample(name))
    recent = _Menu(window, "Open &recent", menu).menu
    recent.aboutToShow.connect(lambda: _list_recent(window, recent))
    menu.add("&Import options…", files.adjust, "Ctrl+I")
    menu.rule()
    menu.add("&Save project", window.projects.save, "Ctrl+S")
    menu.add("Save project &as…", lambda: window.projects.save(elsewhere=True), "Ctrl+Shift+S")
    menu.add("&Export…", window.sharing.export, "Ctrl+E")
    menu.rule()
    menu.add("&Quit", window.close, "Ctrl+Q")


def _edit(window: "Window") -> None:
    menu, document = _Menu(window, "&Edit"), window.controller.document
    menu.add("&Undo", document.undo, "Ctrl+Z").setEnabled(False)
    menu.add("&Redo", document.redo, "Ctrl+Shift+Z Ctrl+Y").setEnabled(False)
    menu.rule()
    menu.add("Copy &picture", window.sharing.copy_picture, "Ctrl+Shift+C")
    menu.add("Copy as &command", window.sharing.copy_command)
    menu.add("Copy as P&ython", window.sharing.copy_python)
    menu.rule()
    menu.add("&Wider σ", lambda: window.method.nudge_sigma(5), "]")
    menu.add("&Narrower σ", lambda: window.method.nudge_sigma(-5), "[")


def _view(window: "Window") -> None:
    menu, controller = _Menu(window, "&View"), window.controller
    menu.add("Zoom &in", lambda: window.map.zoom(1.5), "Ctrl++ Ctrl+=")
    menu.add("Zoom &out", lambda: window.map.zoom(1 / 1.5), "Ctrl+-")
    menu.add(
        "&Fit the data",
        lambda: fit_view(controller, controller.settings.view.name if controller.settings else None),
        "Ctrl+0",
    )
    layers = _Menu(window, "&Layers", menu)
    for number, layer in enumerate(LAYERS, start=1):
        keys = f"Ctrl+{number}" if number < 10 else ""
        layers.add(layer.title, functools.partial(window.drawing.show_layer, layer.name), keys, checked=False)
    menu.rule()
    menu.add("&Next time", lambda: window.time_bar.step(1), ".")
    menu.add("P&revious time", lambda: window.time_bar.step(-1), ",")
    menu.add("Pla&y the loop", window.time_bar.play.toggle, "Ctrl+P")
    menu.rule()
    menu.add("&Controls", window.panel.setVisible, "F9", True)
    menu.add("&Time and error", window.show_metrics, "F10", True)
    menu.add("&Dark theme", window.set_dark, "Ctrl+D", False)
    menu.add("&Presentation", window.present, "F11", False)


def _panels(window: "Window") -> None:
    menu = _Menu(window, "&Panels")
    for name, (text, _) in PANELS.items():
        if name == "kernel":
            menu.rule()
        menu.add(text, lambda name=name: window.docks.choose(name))
    menu.rule()
    menu.add(
        "The &paper's setup",
        lambda: window.controller.document.edit(
            lambda old: paper_setup(old, window.controller.scene.data.stations.crs if window.controller.scene else None)
        ),
    )
    menu.add("Close &all", window.docks.close_all)


def _lessons(window: "Window") -> None:
    menu, bar = _Menu(window, "&Lessons"), window.lessons
    for path in shipped_lessons():
        menu.add(read_lesson(path).title, lambda path=path: bar.start(path))
    menu.rule()
    menu.add("&Next step", lambda: bar.move_by(1), "PgDown")
    menu.add("&Previous step", lambda: bar.move_by(-1), "PgUp")
    menu.rule()
    menu.add("&Open a lesson…", bar.ask)
    menu.add("&Save a copy to edit…", bar.save_copy)


def _help(window: "Window") -> None:
    menu = _Menu(window, "&Help")
    menu.add("&Mouse and keys", lambda: show_mouse_help(window), "F1")
    menu.add("&About", lambda: show_about(window))


def add_menus(window: "Window") -> None:
    for add in (_file, _edit, _view, _panels, _lessons, _help):
        add(window)
