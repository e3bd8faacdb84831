"""The main window: it puts the parts together and remembers their layout."""

from typing import Any

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QMainWindow, QVBoxLayout, QWidget

from ..chart.canvas import map_area
from ..chart.layers import LAYERS
from ..model.shipped import shipped
from ..projects.lesson_controls import METRICS
from ..state.viewport import Rectangle
from .actions.files import Files
from .actions.following import Following
from .actions.projects import Projects
from .actions.sharing import Sharing
from .banner import Banner, WarningBar
from .control.controller import Controller
from .control.doubts import Doubts
from .control.exclusion_offer import ExclusionOffer
from .dialogs.question import ask
from .docks import PANELS, Docks
from .lengths import LengthUnit
from .lesson_bar import LessonBar
from .map_view import MapView
from .menus import Menus
from .metrics_card import MetricsCard
from .preferences import preferences, remember_sections, section_was_open, stored_switch
from .presentation import Presentation
from .sidebar.advanced import AdvancedSection
from .sidebar.data import DataSection
from .sidebar.distance import DistanceSection
from .sidebar.dock import Sidebar
from .sidebar.drawing import DrawingSection
from .sidebar.heights import HeightsSection
from .sidebar.method import MethodSection
from .sidebar.named_controls import set_highlighted
from .sidebar.time import TimeSection
from .station_finder import StationFinder
from .status import StatusBar
from .style import apply_style, system_is_dark
from .time_bar import TimeBar

#: How much larger all text is in presentation mode.
_PRESENTATION_TEXT_SCALE = 1.45
#: At its first start the window takes this fraction of the screen, up to this size.
_FIRST_SCREEN_FRACTION = 0.9
_LARGEST_FIRST_SIZE = QSize(1600, 1000)
#: The pixels between the metrics card and the map's edge, and those around the card that stay free of labels.
_CARD_MARGIN = 10
_CARD_CLEARANCE = 4
#: The key in the preferences for whether the metrics card is shown. Existing files have this word.
_METRICS_KEY = "figures"
_METRICS_OPEN_KEY = "metrics_open"


class Window(QMainWindow):
    """The main window, with the map in the middle, the sidebar on its left and the panels on its right."""

    def __init__(self) -> None:
        super().__init__()
        controller = Controller(self)
        self.controller = controller
        #: False if a worker's thread was still running when the window closed.
        self.threads_ended = True

        self.projects = Projects(controller, self)
        self.map = MapView(controller)
        self.status = StatusBar(controller)
        self.files = Files(controller, self.projects, self)
        self.sharing = Sharing(controller, self.status, self)
        self.following = Following(controller, self.projects, self.status, self)
        self.length_unit = LengthUnit()
        self.metrics = MetricsCard(controller, self.length_unit, self.map)
        self.status.addPermanentWidget(self.metrics.line)
        self.metrics.switch(on=False)
        self.finder = StationFinder(controller, self.map)
        self.banner = Banner(self.map)
        self.warning_bar = WarningBar(
            Doubts(controller, self), ExclusionOffer(controller, self), self.files.change_import_options
        )

        self.data = DataSection(controller)
        self.time = TimeSection(controller)
        self.drawing = DrawingSection(controller)
        self.method = MethodSection(controller, self.length_unit)
        self.heights = HeightsSection(controller)
        self.distance = DistanceSection(controller)
        self.advanced = AdvancedSection(controller, self.length_unit)
        # What to map, how it looks, and then how it is computed.
        self.sidebar = Sidebar(
            [self.data, self.time, self.drawing, self.method, self.heights, self.distance, self.advanced]
        )

        self.time_bar = TimeBar(controller)
        self.docks = Docks(self, controller, self.map)
        self.lessons = LessonBar(controller, self.projects, self.docks)

        self._lay_out()
        #: Every menu entry, by its text without "&" and "…".
        self.commands = self._add_menus().commands
        self.presentation = Presentation(
            self, controller, self.sidebar, self.time_bar, self.docks, self.lessons, self.commands, self._restyle
        )
        self._connect_parts()
        self._restore_layout()
        self.map.setFocus()  # so that the arrow keys move the map from the start

    def _lay_out(self) -> None:
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.lessons)
        column.addWidget(self.warning_bar)
        column.addWidget(self.map, stretch=1)
        column.addWidget(self.time_bar)
        centre.setFocusProxy(self.map)
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self.sidebar)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setWindowTitle("Barnes Viewer")
        self.setWindowIcon(QIcon(str(shipped("resources") / "icon.svg")))

    def _add_menus(self) -> Menus:
        menus = Menus(self, self.controller)
        menus.add_file_menu(self.files, self.projects, self.sharing, self.following)
        menus.add_edit_menu(self.sharing, self.method)
        view_menu = menus.add_view_menu(self.map, self.drawing, self.time_bar)
        view_menu.add_separator()
        view_menu.add("Find a &station…", self.finder.begin, "Ctrl+F")
        view_menu.add_separator()
        view_menu.add_switch("&Controls", lambda _: self.presentation.switch_sidebar(), "F9", checked=True)
        view_menu.add_switch("&Time and error", self._show_or_hide_metrics, "F10", checked=True)
        view_menu.add_switch("&Dark theme", self.set_dark, "Ctrl+D")
        view_menu.add_switch("&Presentation", self.present, "F11")
        menus.add_panels_menu(self.docks)
        menus.add_lessons_menu(self.lessons)
        menus.add_help_menu()
        return menus

    def _connect_parts(self) -> None:
        controller = self.controller
        self.method.suggestion_wanted.connect(self._apply_suggestion)
        self.map.hovered.connect(self.status.show_readout)
        self.status.crowded.connect(self.metrics.shorten_line)
        self.map.resized.connect(self._place_card_and_banner)
        self.metrics.resized.connect(self._place_card_and_banner)
        self.banner.dismissed.connect(controller.messages.dismiss_all)
        controller.messages.changed.connect(self._show_message)
        controller.document.changed.connect(self._update_menus)
        controller.charted.connect(self.sidebar.show_sections)
        controller.charted.connect(self._show_or_hide_metrics)
        self.lessons.step_changed.connect(self._point_at_metrics)

    def _apply_suggestion(self) -> None:
        self.time_bar.play.setChecked(False)  # each new time would start the search again
        self.docks.open("suggestion").apply()

    def _update_menus(self) -> None:
        document = self.controller.document
        self.commands["Undo"].setEnabled(document.can_undo)
        self.commands["Redo"].setEnabled(document.can_redo)
        if document.settings:
            for layer in LAYERS:
                self.commands[layer.title].setChecked(layer.name in document.settings.layers)

    # Theme and presentation

    def set_dark(self, dark: bool) -> None:
        """Switch to the dark or the light theme."""
        self.commands["Dark theme"].setChecked(dark)
        self._restyle()

    def present(self, presenting: bool) -> None:
        """Enter or leave presentation mode, which fills the screen and has large text."""
        self.commands["Presentation"].setChecked(presenting)
        if presenting:
            self.presentation.enter()
        else:
            self.presentation.leave()
        self._show_or_hide_metrics()

    def _restyle(self) -> None:
        """Apply the theme and the text size to the widgets and to the map."""
        dark = self.commands["Dark theme"].isChecked()
        text_scale = _PRESENTATION_TEXT_SCALE if self.presentation.is_on else 1.0
        self.setStyleSheet(apply_style(dark, text_scale))
        self.sidebar.set_text_scale(text_scale)
        self.controller.set_viewport(dark=dark, text_scale=text_scale)
        self.metrics.shrink_to_fit()
        self._place_card_and_banner()

    # What lies on top of the map

    def _show_message(self, message: str) -> None:
        self.banner.show_message(message)
        if message and self.controller.chart is None:
            self.map.placeholder = "Open a file of station reports, or drop one here."
            self.map.update()

    def _show_or_hide_metrics(self, *_: object) -> None:
        wanted = self.controller.chart is not None and self.presentation.wants_metrics
        if wanted != self.metrics.is_on:
            self.metrics.switch(wanted)

    def _point_at_metrics(self) -> None:
        set_highlighted(self.metrics.line, METRICS in (self.lessons.controls or ()))
        self._show_or_hide_metrics()

    def _place_card_and_banner(self) -> None:
        """Put the metrics open card in the map's corner above its line, and keep the map's labels from under it."""
        card = self.metrics
        area = map_area(self.controller.viewport)
        top = round(area.top + area.height) - card.height() - _CARD_MARGIN
        card.move(self.map.width() - card.width() - _CARD_MARGIN, max(top, 0))
        self.banner.fit()
        if card.isHidden():
            self.controller.set_viewport(covered=())
        else:
            around_card = card.geometry().adjusted(-_CARD_CLEARANCE, -_CARD_CLEARANCE, _CARD_CLEARANCE, _CARD_CLEARANCE)
            covered = Rectangle(around_card.x(), around_card.y(), around_card.width(), around_card.height())
            self.controller.set_viewport(covered=(covered,))

    # The remembered layout

    def _restore_layout(self) -> None:
        """Bring back the size, panels, sections and theme of the last run."""
        if screen := self.screen():
            size = self.size().expandedTo(screen.availableSize() * _FIRST_SCREEN_FRACTION)
            self.resize(size.boundedTo(_LARGEST_FIRST_SIZE))
        self._restore_geometry_and_panels()
        for section in self.sidebar.sections:
            section.heading.setChecked(section_was_open(section.name, default=section.heading.isChecked()))
        self.commands["Controls"].setChecked(not self.sidebar.isHidden())
        self.commands["Time and error"].setChecked(stored_switch(_METRICS_KEY, default=True))
        self.metrics.line.setChecked(stored_switch(_METRICS_OPEN_KEY, default=False))
        self.set_dark(stored_switch("dark", default=system_is_dark()))

    def _restore_geometry_and_panels(self) -> None:
        stored = preferences()
        if not stored.contains("geometry"):
            return
        try:
            self.restoreGeometry(stored.value("geometry"))
            for name in str(stored.value("panels", "")).split():
                if name in PANELS:
                    self.docks.open(name)
            self.restoreState(stored.value("docks"))
        except TypeError:
            pass  # a damaged file costs only the layout

    def _save_layout(self) -> None:
        stored = preferences()
        stored.setValue("geometry", self.presentation.ordinary_geometry())
        stored.setValue("panels", " ".join(self.docks.open_names))
        stored.setValue("docks", self.saveState())
        stored.setValue(_METRICS_KEY, self.commands["Time and error"].isChecked())
        stored.setValue(_METRICS_OPEN_KEY, self.metrics.line.isChecked())
        # The theme follows the system's until the user first chooses the other one.
        dark = self.controller.viewport.dark
        if stored.contains("dark") or dark != system_is_dark():
            stored.setValue("dark", dark)
        remember_sections({section.name: section.heading.isChecked() for section in self.sidebar.sections})

    # Qt's events

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape and self.presentation.is_on:
            self.present(False)

    def _may_close(self) -> bool:
        """Ask about a running export and about unsaved work, and tell whether the user still wants to quit."""
        if self.sharing.worker.busy:
            answer = ask(self, "An export is still under way.", "Quit anyway", "Wait")
            if answer == "Wait":
                return False
        return self.projects.may_discard()

    def closeEvent(self, event: Any) -> None:
        if not self._may_close():
            event.ignore()
            return
        self.projects.recovery.end()
        if self.presentation.is_on:  # the next run must not start in full screen
            self.present(False)
        self.presentation.controls.highlight([])  # folds that a lesson opened are not the user's choice
        self._save_layout()
        self.following.stop()
        self.status.stop()
        self.threads_ended = self.controller.close()
        event.accept()

    def dragEnterEvent(self, event: Any) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        self.files.open([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])
        event.acceptProposedAction()
