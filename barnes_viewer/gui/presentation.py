"""Presentation mode, which gives the screen to the map and the plots, and the controls that a lesson points at."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PyQt6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMainWindow, QMenu, QToolButton, QVBoxLayout, QWidget

from ..analysis.methods.barnes import Barnes
from ..projects.lesson_controls import METRICS, TIME
from .control.controller import Controller
from .docks import Docks
from .lesson_bar import LessonBar
from .presentation_strip import PresentationBar
from .sidebar.dock import Sidebar
from .sidebar.named_controls import NamedControls, set_highlighted
from .signals import Owned
from .time_bar import TimeBar
from .widgets import link

#: The switches of the View menu that are off when a presentation begins, and are put back when it ends.
_SWITCHES = ("Controls", "Time and error")
#: The strip has these unless a lesson's step uses others. Only those of the method in use are shown.
_MAIN_CONTROLS = ("method", "sigma", "passes", "smoothing", "radius", "power")
_MAIN_CONTROLS_OF_BOXES = ("method", "sigma", "n")


class _Before(NamedTuple):
    """The window as it was before the presentation."""

    state: Qt.WindowState
    geometry: QByteArray
    docks: QByteArray
    panels: list[str]
    switches: dict[str, bool]


class Presentation(Owned):
    """Changes the window's layout for a presentation and back, and shows the controls of a lesson's step in both.

    `commands` are the menus' entries, and `restyle` applies the size of the text.
    """

    def __init__(
        self,
        window: QMainWindow,
        controller: Controller,
        sidebar: Sidebar,
        time_bar: TimeBar,
        docks: Docks,
        lessons: LessonBar,
        commands: dict[str, QAction],
        restyle: Callable[[], None],
    ) -> None:
        super().__init__(window)
        self._window: Any = window  # the stubs refuse an event filter that is no window
        self._controller = controller
        self._sidebar = sidebar
        self._time_bar = time_bar
        self._docks = docks
        self._lessons = lessons
        self._commands = commands
        self._restyle = restyle
        self.controls = NamedControls(sidebar)
        #: It is made for the first presentation, so that it costs the launch nothing.
        self.bar: PresentationBar | None = None
        self.is_on = False
        self._before: _Before | None = None
        lessons.step_changed.connect(self._follow_step)
        commands["Time and error"].triggered.connect(self._show_parts)

    @property
    def wants_metrics(self) -> bool:
        """Whether the user or the lesson's step asks for the time and the errors."""
        return self._commands["Time and error"].isChecked() or self._step_uses(METRICS)

    def _step_uses(self, name: str) -> bool:
        return name in (self._lessons.controls or ())

    def ordinary_geometry(self) -> QByteArray:
        """Return the window's saved geometry outside a presentation, even if it has not yet shrunk back."""
        return self._before.geometry if self._before else self._window.saveGeometry()

    # Entering and leaving

    def enter(self) -> None:
        """Fill the screen, and put away all but the map, the panels, the lesson and the strip."""
        if self.is_on:
            return
        window = self._window
        window.removeEventFilter(self)
        self._before = _Before(
            state=window.windowState() & ~Qt.WindowState.WindowFullScreen,
            geometry=window.saveGeometry(),
            docks=window.saveState(),
            panels=self._docks.open_names,
            switches={name: self._commands[name].isChecked() for name in _SWITCHES},
        )
        self.is_on = True
        self._docks.stack()
        for name in _SWITCHES:
            self._commands[name].setChecked(False)
        self.bar = self.bar or self._new_bar()
        self._move_lesson_to(self.bar.column)
        self.bar.show()
        self._show_parts()
        self._restyle()
        self._lessons.set_compact(self.is_on)
        window.setWindowState(self._before.state | Qt.WindowState.WindowFullScreen)
        self._arrange_docks()
        window.installEventFilter(self)
        self._controller.document.changed.connect(self._follow_method)

    def leave(self) -> None:
        """Bring back the window as it was."""
        if not (self.is_on and self._before and self.bar):
            return
        self.is_on = False
        self._controller.document.changed.disconnect(self._follow_method)
        for name, was_checked in self._before.switches.items():
            self._commands[name].setChecked(was_checked)
        self._move_lesson_to(self._window.centralWidget().layout())
        self.bar.hide()
        self._docks.stack()
        self._restyle()
        self._lessons.set_compact(self.is_on)
        self._show_parts()
        self._follow_step()
        if layout := self._window.layout():
            layout.activate()  # or the least size of the large text would keep the window from shrinking
        self._docks.presenting = False
        if self._before.panels == self._docks.open_names:
            self._window.restoreState(self._before.docks)
        self._window.setWindowState(self._before.state)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        """Size the docks again when the window has its new size, which the window manager gives it only later."""
        if event.type() == QEvent.Type.Resize:
            QTimer.singleShot(0, self._follow_new_size)
        return False

    def _follow_new_size(self) -> None:
        self._arrange_docks()
        if not self.is_on and self._before and self._window.size() != self._screen_size():
            self._window.removeEventFilter(self)
            self._before = None

    def _screen_size(self) -> QSize:
        screen = self._window.screen()
        return screen.size() if screen else QSize()

    def _arrange_docks(self) -> None:
        """Give the docks their earlier places after a presentation. Other panels than before are sized afresh."""
        self._docks.presenting = self.is_on
        if self._before is None:
            return
        if not self.is_on and self._before.panels == self._docks.open_names:
            self._window.restoreState(self._before.docks)
        else:
            self._docks.arrange()

    def _move_lesson_to(self, column: QVBoxLayout) -> None:
        column.insertWidget(0, self._lessons)
        self._lessons.setVisible(self._lessons.lesson is not None)

    def _new_bar(self) -> PresentationBar:
        menus = QMenu(self._window)
        menus.addActions(self._window.menuBar().actions())
        menu: QToolButton = link(
            "Menu", "Open the menus.", lambda: menus.popup(menu.mapToGlobal(menu.rect().bottomLeft()))
        )
        links: list[QWidget] = [
            menu,
            link("All controls (F9)", "Show or hide the sidebar.", self._commands["Controls"].trigger),
            link("Leave (Esc)", "Leave presentation mode.", self._commands["Presentation"].trigger),
        ]
        bar = PresentationBar(links)
        self._window.addDockWidget(Qt.DockWidgetArea.TopDockWidgetArea, bar)
        return bar

    # What is on show

    def switch_sidebar(self) -> None:
        """Show or hide the sidebar as its switch says, and fit the panels into the room that is left."""
        self._docks.stack()
        self._show_parts()
        if self.is_on or len(self._docks.names_in_front) == 2:
            self._docks.arrange()

    def _show_parts(self) -> None:
        """Show the sidebar, the bars and the strip's controls, as far as they are wanted."""
        window = self._window
        has_sidebar = self._commands["Controls"].isChecked()
        self._sidebar.setVisible(has_sidebar)
        step_needs_no_time = self._lessons.lesson is not None and not self._step_uses(TIME)
        is_sparing = self.is_on and not has_sidebar
        self._time_bar.put_away(is_sparing and step_needs_no_time)
        self._docks.show_details(not is_sparing)
        self._time_bar.label.setVisible(not self.is_on)  # the map's title has the time
        window.menuBar().setVisible(not self.is_on)
        window.statusBar().setVisible(not self.is_on or self.wants_metrics)
        self._fill_strip()
        if self.is_on:
            window.centralWidget().setFocus()  # so that the arrow keys move the map, and no slider

    def _fill_strip(self) -> None:
        if self.bar is None:
            return
        in_use = self.is_on and not self._commands["Controls"].isChecked()
        names = self._lessons.controls
        if names is None:
            method = self._controller.settings.method if self._controller.settings else None
            names = _MAIN_CONTROLS_OF_BOXES if isinstance(method, Barnes) and method.uses_boxes else _MAIN_CONTROLS
        self.bar.strip.borrow(self.controls.find(names) if in_use else [])

    def _follow_method(self) -> None:
        if self._controller.document.drag is None:
            self._fill_strip()

    def _follow_step(self) -> None:
        if self.bar:
            self.bar.strip.borrow([])  # a control's folds can be found only while it is in the sidebar
        self.controls.highlight(self._lessons.controls or ())
        set_highlighted(self._time_bar, self._step_uses(TIME))
        if self.is_on:
            self._show_parts()
