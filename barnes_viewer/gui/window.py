"""The main window: it puts the parts together and remembers their layout."""

from typing import Any

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction, QFontMetrics, QIcon
from PyQt6.QtWidgets import QApplication, QDockWidget, QFrame, QMainWindow, QScrollArea, QVBoxLayout, QWidget

from ..chart.canvas import map_area
from ..chart.layers import LAYERS
from ..model.shipped import shipped
from .control.controller import Controller
from .control.files import Files
from .control.projects import Projects, ask
from .control.sharing import Sharing
from .docks import PANELS, Docks
from .lesson_bar import LessonBar
from .map_view import MapView
from .menus import add_menus
from .metrics_card import MetricsCard
from .preferences import preferences, stored_switch
from .sidebar.advanced import RefinementSection
from .sidebar.data import DataSection, TimeSection
from .sidebar.map import DistanceSection, DrawingSection
from .sidebar.method import MethodSection
from .sidebar.section import Section
from .status import Banner, StatusBar
from .style import apply_style, system_is_dark
from .time_bar import TimeBar

_PRESENTATION_SCALE = 1.45


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.controller = controller = Controller(self)
        self.threads_ended = True
        self.commands: dict[str, QAction] = {}
        self.projects, self.map, self.status = Projects(controller, self), MapView(controller), StatusBar(controller)
        self.files, self.sharing = Files(controller, self.projects, self), Sharing(controller, self.status, self)
        self.metrics, self.banner = MetricsCard(controller, self.map), Banner(self.map)
        self.metrics.hide()
        self.data, self.method = DataSection(controller), MethodSection(controller)
        self.distance, self.drawing = DistanceSection(controller), DrawingSection(controller)
        self.time, self.time_bar = TimeSection(controller), TimeBar(controller)
        self.refinement, self.docks = RefinementSection(controller), Docks(self, controller, self.map)
        self.method.suggestion_wanted.connect(self._suggest)
        self.panel = self._side_panel([self.data, self.time, self.method, self.distance, self.drawing, self.refinement])
        self.lessons, middle = LessonBar(controller, self.projects, self.docks), QWidget()
        column = QVBoxLayout(middle)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.lessons)
        column.addWidget(self.map, 1)
        column.addWidget(self.time_bar)
        middle.setFocusProxy(self.map)
        self.setCentralWidget(middle)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)
        self.setWindowTitle("Barnes Viewer")
        self.setWindowIcon(QIcon(str(shipped("resources") / "icon.svg")))
        add_menus(self)
        self.map.hovered.connect(self.status.readout.setText)
        self.map.resized.connect(self._arrange_cards)
        self.metrics.reshaped.connect(self._arrange_cards)
        controller.messages.changed.connect(self._tell)
        self.banner.dismissed.connect(controller.messages.dismiss_all)
        controller.document.changed.connect(self._on_change)
        controller.charted.connect(self._controls.show)
        controller.charted.connect(self.show_metrics)
        self._restore_layout()

    def _suggest(self) -> None:
        self.time_bar.play.setChecked(False)  # each new time would start the search again
        self.docks.open("suggestion").apply()

    def _side_panel(self, sections: list[Section]) -> QDockWidget:
        content, scroller, dock = QWidget(), QScrollArea(), QDockWidget("Controls")
        column = QVBoxLayout(content)
        column.setContentsMargins(12, 6, 12, 8)
        column.setSpacing(8)
        for section in sections:
            column.addWidget(section)
        column.addStretch()
        scroller.setWidget(content)
        content.hide()  # until there is something to control
        self._controls = content
        scroller.setWidgetResizable(True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        dock.setObjectName("controls")
        dock.setWidget(scroller)
        dock.setTitleBarWidget(QWidget())
        self.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, dock)
        return dock

    def _restyle(self) -> None:
        presenting = self.commands["Presentation"].isChecked()
        dark, scale = self.commands["Dark theme"].isChecked(), _PRESENTATION_SCALE if presenting else 1.0
        self.setStyleSheet(apply_style(dark, scale))
        self.panel.widget().setFixedWidth(round(22 * scale * QFontMetrics(QApplication.font()).height()))  # type: ignore[union-attr]
        self.controller.set_viewport(dark=dark, text_scale=scale)
        self.metrics.resize(1, 1)
        self.metrics.fit()

    def set_dark(self, dark: bool) -> None:
        self.commands["Dark theme"].setChecked(dark)
        self._restyle()

    def present(self, presenting: bool) -> None:
        """Full screen, with large type. Escape leaves it."""
        self.commands["Presentation"].setChecked(presenting)
        self.setWindowState(Qt.WindowState.WindowFullScreen if presenting else Qt.WindowState.WindowNoState)
        self._restyle()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape and self.commands["Presentation"].isChecked():
            self.present(False)

    def _tell(self, message: str) -> None:
        self.banner.tell(message)
        if message and self.controller.chart is None:
            self.map.placeholder = "Open a file of station reports, or drop one here."
            self.map.update()

    def _on_change(self) -> None:
        document, settings = self.controller.document, self.controller.settings
        self.commands["Undo"].setEnabled(document.can_undo)
        self.commands["Redo"].setEnabled(document.can_redo)
        if settings:
            for layer in LAYERS:
                self.commands[layer.title].setChecked(layer.name in settings.layers)

    def show_metrics(self, *_: object) -> None:
        wanted = self.controller.chart is not None and self.commands["Time and error"].isChecked()
        if wanted == self.metrics.isHidden():
            self.metrics.setVisible(wanted)
            self._arrange_cards()

    def _arrange_cards(self) -> None:
        card = self.metrics
        card.set_cramped(self.map.width() < 760 * self.controller.viewport.text_scale)
        card.move(self.map.width() - card.width() - 10, round(map_area(self.controller.viewport)[1]) + 10)
        self.banner.fit()
        self.controller.set_viewport(
            covered=() if card.isHidden() else ((card.x() - 4, card.y() - 4, card.width() + 8, card.height() + 8),)
        )

    def _restore_layout(self) -> None:
        stored, screen = preferences(), self.screen()
        self.resize(
            self.size().expandedTo(screen.availableSize() * 0.9).boundedTo(QSize(1600, 1000)) if screen else self.size()
        )
        try:
            if stored.contains("geometry"):
                self.restoreGeometry(stored.value("geometry"))
                for name in PANELS.keys() & set(str(stored.value("panels", "")).split()):
                    self.docks.open(name)
                self.restoreState(stored.value("docks"))
        except TypeError:
            pass  # a damaged file costs only the layout
        for section in self.findChildren(Section):
            section.heading.setChecked(stored_switch(f"open/{section.objectName()}", section.heading.isChecked()))
        self.commands["Controls"].setChecked(not self.panel.isHidden())
        self.commands["Time and error"].setChecked(stored_switch("figures", True))
        self.set_dark(stored_switch("dark", system_is_dark()))

    def _save_layout(self) -> None:
        stored = preferences()
        stored.setValue("geometry", self.saveGeometry())
        stored.setValue("panels", " ".join(self.docks.open_names))
        stored.setValue("docks", self.saveState())
        stored.setValue("figures", self.commands["Time and error"].isChecked())
        if stored.contains("dark") or self.controller.viewport.dark != system_is_dark():
            stored.setValue("dark", self.controller.viewport.dark)
        for section in self.findChildren(Section):
            stored.setValue(f"open/{section.objectName()}", section.heading.isChecked())

    def closeEvent(self, event: Any) -> None:
        busy = self.sharing.worker.busy and ask(self, "An export is still under way.", "Quit anyway", "Wait") == "Wait"
        if busy or not self.projects.may_discard():
            event.ignore()
            return
        self.projects.recovery.end()
        if self.commands["Presentation"].isChecked():
            self.present(False)
        self._save_layout()
        self.status.stop()
        self.threads_ended = self.controller.close()
        event.accept()

    def dragEnterEvent(self, event: Any) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        self.files.open([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])
        event.acceptProposedAction()
