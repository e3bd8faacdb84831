"""The window's menus and their keyboard shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMainWindow, QMenu

from ..chart.layers import LAYERS
from ..projects.lesson import shipped_lessons, title_of_shipped_lesson
from ..projects.samples import SAMPLES, paper_setup
from .actions.files import Files
from .actions.following import Following
from .actions.projects import Projects
from .actions.sharing import Sharing
from .control.controller import Controller
from .dialogs.about import show_about, show_mouse_help
from .docks import LABORATORY_PANELS, PANELS, VERIFICATION_PANELS, Docks
from .lesson_bar import LessonBar
from .map_view import MapView
from .panels.full_screen import switch_full_screen
from .preferences import recent_files
from .sidebar.drawing import DrawingSection, fit_view
from .sidebar.method import MethodSection
from .time_bar import TimeBar
from .widgets import literal_mnemonics

_ZOOM_FACTOR = 1.5
#: How many of the slider's ticks "Wider σ" moves, which is about 12 %.
_SIGMA_TICKS = 4


class Menu:
    """One menu. Each entry that is added is also filed in `commands`, under its text without "&" and "…"."""

    def __init__(self, title: str, holder: Any, window: QMainWindow, commands: dict[str, QAction]) -> None:
        self._window = window
        self._commands = commands
        self.widget = QMenu(title, window)
        holder.addMenu(self.widget)

    def add(self, text: str, act: Callable[[], object], keys: str = "") -> QAction:
        """Add an entry that calls `act`. `keys` holds its shortcuts, separated by spaces."""
        action = self._add_action(text, keys)
        action.triggered.connect(lambda: act())
        return action

    def add_switch(self, text: str, switch: Callable[[bool], object], keys: str = "", checked: bool = False) -> None:
        """Add an entry with a check mark, which calls `switch` with its new state."""
        action = self._add_action(text, keys)
        action.setCheckable(True)
        action.setChecked(checked)
        action.triggered.connect(switch)

    def add_submenu(self, title: str) -> "Menu":
        return Menu(title, self.widget, self._window, self._commands)

    def add_separator(self) -> None:
        self.widget.addSeparator()

    def _add_action(self, text: str, keys: str) -> QAction:
        action = QAction(text, self._window)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        self.widget.addAction(action)
        self._window.addAction(action)  # so that its keys work while the menu bar is hidden
        self._commands[text.replace("&", "").rstrip("…")] = action
        return action


def _list_recent_files(menu: QMenu, files: Files) -> None:
    """Fill a menu with the recent files."""
    menu.clear()
    for path in recent_files():
        text = literal_mnemonics(path).replace("\t", " ")  # Qt would show what follows a tab as a shortcut
        menu.addAction(text, lambda path=path: files.open([path]))
    if menu.isEmpty():
        placeholder = QAction("No recent files", menu)
        placeholder.setEnabled(False)
        menu.addAction(placeholder)


class Menus:
    """Builds a window's menu bar. Each method adds one menu, and takes the parts that its entries act on."""

    def __init__(self, window: QMainWindow, controller: Controller) -> None:
        self._window = window
        self._controller = controller
        #: Every entry of every menu, by its text.
        self.commands: dict[str, QAction] = {}

    def _add_menu(self, title: str) -> Menu:
        return Menu(title, self._window.menuBar(), self._window, self.commands)

    def add_file_menu(self, files: Files, projects: Projects, sharing: Sharing, following: Following) -> None:
        menu = self._add_menu("&File")
        menu.add("&Open…", files.choose_and_open, "Ctrl+O")
        menu.add("Open &with options…", files.choose_and_open_with_options, "Ctrl+Shift+O")
        samples = menu.add_submenu("Open a sa&mple")
        for name, sample in SAMPLES.items():
            samples.add(sample.title, partial(files.open_sample, name))
        recent = menu.add_submenu("Open &recent").widget
        recent.aboutToShow.connect(lambda: _list_recent_files(recent, files))
        menu.add("&Import options…", files.change_import_options, "Ctrl+I")
        menu.add_separator()
        menu.add("Apply &this chart to other reports…", files.choose_and_apply_current)
        menu.add("Apply a saved &chart…", files.choose_and_apply_saved)
        menu.add_switch("&Follow this file", following.switch_file)
        menu.add_switch("Follow this fo&lder", following.switch_folder)
        following.changed.connect(lambda: self._show_following(following))
        menu.add_separator()
        menu.add("&Save project", projects.save, "Ctrl+S")
        menu.add("Save project &as…", partial(projects.save, elsewhere=True), "Ctrl+Shift+S")
        menu.add("&Export…", sharing.export, "Ctrl+E")
        menu.add_separator()
        menu.add("&Quit", self._window.close, "Ctrl+Q")

    def _show_following(self, following: Following) -> None:
        self.commands["Follow this file"].setChecked(following.follows_file)
        self.commands["Follow this folder"].setChecked(following.follows_folder)

    def add_edit_menu(self, sharing: Sharing, method: MethodSection) -> None:
        menu = self._add_menu("&Edit")
        document = self._controller.document
        undo = menu.add("&Undo", document.undo, "Ctrl+Z")
        redo = menu.add("&Redo", document.redo, "Ctrl+Shift+Z Ctrl+Y")
        undo.setEnabled(False)
        redo.setEnabled(False)
        menu.add_separator()
        menu.add("Copy &picture", sharing.copy_picture, "Ctrl+Shift+C")
        menu.add("Copy as &command", sharing.copy_command)
        menu.add("Copy as P&ython", sharing.copy_python)
        menu.add_separator()
        menu.add("&Wider σ", partial(method.nudge, "sigma", _SIGMA_TICKS), "]")
        menu.add("&Narrower σ", partial(method.nudge, "sigma", -_SIGMA_TICKS), "[")
        menu.add("&More repeats n", partial(method.nudge, "n", 1), "}")
        menu.add("&Fewer repeats n", partial(method.nudge, "n", -1), "{")

    def add_view_menu(self, map_view: MapView, drawing: DrawingSection, time_bar: TimeBar) -> Menu:
        """Add the View menu, and return it so that the window can add its own switches."""
        menu = self._add_menu("&View")
        menu.add("Zoom &in", partial(map_view.zoom, _ZOOM_FACTOR), "Ctrl++ Ctrl+=")
        menu.add("Zoom &out", partial(map_view.zoom, 1 / _ZOOM_FACTOR), "Ctrl+-")
        menu.add("&Fit the data", self._fit_data, "Ctrl+0")
        layers = menu.add_submenu("&Layers")
        for number, layer in enumerate(LAYERS, start=1):
            keys = f"Ctrl+{number}" if number <= 9 else ""
            layers.add_switch(layer.title, partial(drawing.show_layer, layer.name), keys)
        readout = map_view.readout
        menu.add_switch("Read-out in f&ull precision", readout.set_full_precision, checked=readout.full_precision)
        menu.add_separator()
        menu.add("&Next time", partial(time_bar.step, 1), ".")
        menu.add("P&revious time", partial(time_bar.step, -1), ",")
        menu.add("Pla&y the loop", time_bar.play.toggle, "Ctrl+P")
        return menu

    def _fit_data(self) -> None:
        if settings := self._controller.settings:
            fit_view(self._controller, settings.view.name)

    def add_panels_menu(self, docks: Docks) -> None:
        menu = self._add_menu("&Panels")
        for group in (VERIFICATION_PANELS, LABORATORY_PANELS):
            for name, entry in group.items():
                menu.add(entry.menu_text, partial(docks.open_from_menu, name))
            menu.add_separator()
        menu.add("&Next artefact", lambda: docks.open("artefacts").move_by(1), "F3")
        menu.add("Pre&vious artefact", lambda: docks.open("artefacts").move_by(-1), "Shift+F3")
        menu.add("Fi&ll the screen with a plot", partial(switch_full_screen, self._window), "F12")
        second = menu.add_submenu("Show a secon&d panel").widget  # `commands` has these texts already
        for name, entry in PANELS.items():
            second.addAction(entry.menu_text, partial(docks.open_from_menu, name, as_second=True))
        menu.add("The &paper's setup", self._use_paper_setup)
        menu.add("Close &all", docks.close_all)

    def _use_paper_setup(self) -> None:
        """Switch to the grid, map and method of the fast Barnes paper."""
        scene = self._controller.scene
        crs = scene.data.stations.crs if scene else None
        self._controller.document.edit(lambda settings: paper_setup(settings, crs))

    def add_lessons_menu(self, lessons: LessonBar) -> None:
        menu = self._add_menu("&Lessons")
        for path in shipped_lessons():
            menu.add(title_of_shipped_lesson(path), partial(lessons.start, path))
        menu.add_separator()
        menu.add("&Next step", partial(lessons.move_by, 1), "PgDown")
        menu.add("&Previous step", partial(lessons.move_by, -1), "PgUp")
        menu.add("&End the lesson", lessons.end)
        menu.add_separator()
        menu.add("&Open a lesson…", lessons.choose_and_start)
        menu.add("&Save a copy to edit…", lessons.save_copy)

    def add_help_menu(self) -> None:
        menu = self._add_menu("&Help")
        menu.add("&Mouse and keys", partial(show_mouse_help, self._window), "F1")
        menu.add("&About", partial(show_about, self._window))
