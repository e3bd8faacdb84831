"""Opening the panels beside the map, and handing them the clicks on the map."""

import dataclasses
import importlib
from typing import Any, NamedTuple

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtWidgets import QGraphicsView, QMainWindow, QMenu, QTabWidget

from ..analysis.methods.barnes import Barnes
from ..chart.compose import Scene
from .control.controller import Controller
from .map_view import MapView
from .panels.panel import Panel
from .readout import HOVER_RADIUS_PIXELS
from .sidebar.dock import Sidebar
from .sidebar.method import MethodSection
from .signals import Owned

#: A click reaches slightly further than the readout, so that a station that it names is never missed.
_CLICK_RADIUS_PIXELS = HOVER_RADIUS_PIXELS + 2
#: While one of these panels is in sight, a click that misses its mark must not cover it with an explanation.
_USE_THE_MOUSE = {"quality", "convergence", "comparison"}
#: The first panel opens this many pixels wide, or a third as wide as the window if that is less.
_PANEL_WIDTH = 440
#: Two panels stand side by side only if so many pixels are left for the separators and for the map to grow.
_SPARE_WIDTH = 60
#: In presentation mode, a single panel takes this fraction of the screen's width.
_PRESENTED_WITH_PLOTS = 0.44
_PRESENTED_WITHOUT_PLOTS = 0.36


class PanelEntry(NamedTuple):
    """A panel in the Panels menu. Its class is only named, since importing pyqtgraph would slow the launch."""

    menu_text: str
    class_name: str


# The keys are the names of the modules in panels/.
VERIFICATION_PANELS = {
    "suggestion": PanelEntry("&Suggest and rank", "SuggestionPanel"),
    "quality": PanelEntry("&Quality control", "QualityPanel"),
    "explanation": PanelEntry("&Explain a point", "ExplanationPanel"),
    "series": PanelEntry("Station se&ries", "SeriesPanel"),
}
LABORATORY_PANELS = {
    "kernel": PanelEntry("&Kernel", "KernelPanel"),
    "animation": PanelEntry("Sliding &box", "AnimationPanel"),
    "convergence": PanelEntry("&Convergence", "ConvergencePanel"),
    "stages": PanelEntry("Sta&ges", "StagesPanel"),
    "timing": PanelEntry("&Timing", "TimingPanel"),
    "artefacts": PanelEntry("Arte&facts", "ArtefactsPanel"),
    "comparison": PanelEntry("Co&mpare", "ComparisonPanel"),
}
PANELS = VERIFICATION_PANELS | LABORATORY_PANELS


def _station_at(scene: Scene, position: QPointF) -> int | None:
    """Return the index of the station that a click at this position hits, if any."""
    return scene.placed.nearest(position.x(), position.y(), _CLICK_RADIUS_PIXELS)


def _has_several_times(scene: Scene) -> bool:
    return len(scene.data.summary.times) > 1


class Docks(Owned):
    """Makes each panel when it is first opened, and docks the panels as tabs on the right.

    A second panel can stand apart from the tabs, so that two are in sight.
    """

    def __init__(self, window: QMainWindow, controller: Controller, map_view: MapView) -> None:
        super().__init__(window)
        self._window = window
        self._controller = controller
        self._map = map_view
        #: The panels that have been made, by name. Closing one only hides it.
        self.panels: dict[str, Panel] = {}
        #: Whether the panels get the widths of presentation mode.
        self.presenting = False
        self._shows_details = True
        #: The name of the panel that was last set apart from the tabs.
        self._second: str | None = None
        window.setTabPosition(Qt.DockWidgetArea.RightDockWidgetArea, QTabWidget.TabPosition.North)
        map_view.clicked.connect(self._on_click)
        map_view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        map_view.customContextMenuRequested.connect(self._show_context_menu)

    @property
    def open_names(self) -> list[str]:
        """The names of the open panels, whether in front or behind another tab."""
        return [name for name, panel in self.panels.items() if not panel.isHidden()]

    @property
    def names_in_front(self) -> list[str]:
        """The names of the panels in sight, with the second panel last."""
        names = [name for name in self.open_names if self.panels[name].on_top]
        return sorted(names, key=lambda name: name == self._second)

    def open(self, name: str) -> Any:
        """Bring a panel to the front, as a tab among the others unless it is open already, and return it."""
        others = [other for other in self.open_names if other != name]
        if name not in self.panels:
            self._make_panel(name)
        panel = self.panels[name]
        was_hidden = panel.isHidden()
        if was_hidden and name == self._second:
            self._second = None
        if others and was_hidden:
            tabs = [other for other in others if other != self._second] or others
            self._window.tabifyDockWidget(self.panels[tabs[-1]], panel)
        panel.show()
        panel.raise_()
        if not others and was_hidden:
            self._set_widths([panel])
        return panel

    def open_second(self, name: str) -> None:
        """Show a panel together with the one in front. Any others stay as tabs behind that one."""
        others = [other for other in (*self.names_in_front, *self.open_names) if other != name]
        if others:
            self._show_pair(others[0], name)
        else:
            self.open(name)

    def _show_pair(self, first_name: str, second_name: str, stacked: bool = False) -> None:
        """Put two panels side by side, or one above the other if `stacked` or the map would get too narrow."""
        if second_name not in self.panels:
            self._make_panel(second_name)
        first = self.panels[first_name]
        second = self.panels[second_name]
        for name in self.open_names:
            is_apart = self.panels[name] not in (first, second, *self._window.tabifiedDockWidgets(first))
            if is_apart:
                self._window.tabifyDockWidget(first, self.panels[name])
        self._second = second_name
        sidebar = self._window.findChild(Sidebar)
        free_width = self._window.width() - (sidebar.width() if sidebar and sidebar.isVisible() else 0)
        centre: Any = self._window.centralWidget()
        least_width = centre.minimumSizeHint().width() + 2 * first.minimumSizeHint().width() + _SPARE_WIDTH
        fits_beside = free_width >= least_width and not stacked
        orientation = Qt.Orientation.Horizontal if fits_beside else Qt.Orientation.Vertical
        self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, second, orientation)
        second.show()
        first.raise_()
        if fits_beside:
            width = free_width // 3 if self.presenting else min(_PANEL_WIDTH, free_width // 3)
            self._window.resizeDocks([first, second], [width, width], orientation)
        else:
            self._set_widths([first, second])
            self._window.resizeDocks([first, second], [self._window.height() // 2] * 2, orientation)

    def _set_widths(self, panels: list[Panel]) -> None:
        """Give panels that stand in one column the width of a single panel."""
        if self.presenting:
            has_plots = any(panel.findChild(QGraphicsView) for panel in panels)
            fraction = _PRESENTED_WITH_PLOTS if has_plots else _PRESENTED_WITHOUT_PLOTS
            width = round(fraction * self._window.width())
        else:
            width = min(_PANEL_WIDTH, self._window.width() // 3)
        self._window.resizeDocks(panels, [width] * len(panels), Qt.Orientation.Horizontal)

    def stack(self) -> None:
        """Put two panels one above the other, before something else takes room. The window would else have to grow."""
        names = self.names_in_front
        if len(names) == 2:
            self._show_pair(names[0], names[1], stacked=True)

    def arrange(self) -> None:
        """Place and size the panels in sight to suit the window as it is."""
        names = self.names_in_front
        if len(names) == 2:
            self._show_pair(names[0], names[1])
        elif names:
            self._set_widths([self.panels[name] for name in names])

    def show_only(self, names: list[str]) -> None:
        """Show no panel, one or two, and close all others."""
        if names == self.names_in_front and len(names) == len(self.open_names):
            return  # they keep the sizes that the user gave them
        for name in self.open_names:
            if name not in names[:1]:
                self.panels[name].hide()
        if names:
            self._set_widths([self.open(names[0])])
        if len(names) == 2:
            self._show_pair(names[0], names[1])

    def _make_panel(self, name: str) -> None:
        module = importlib.import_module(f".panels.{name}", __package__)
        panel_class = getattr(module, PANELS[name].class_name)
        panel = panel_class(self._controller, self._map)
        panel.barnes_wanted.connect(self._choose_barnes)
        self.panels[name] = panel
        self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, panel)
        panel.hide()
        self.show_details(self._shows_details)

    def show_details(self, shown: bool) -> None:
        """Show or put away the details of every panel, those that open later included."""
        self._shows_details = shown
        for panel in self.panels.values():
            for widget in panel.details:
                widget.setVisible(shown)

    def _choose_barnes(self) -> None:
        """Choose Barnes in the sidebar, which knows the parameters to start from."""
        if section := self._window.findChild(MethodSection):
            section.kind.box.choose(Barnes.name)

    def open_from_menu(self, name: str, as_second: bool = False) -> None:
        """Open a panel at the user's request. Compare, Quality control and Artefacts put their subject on the map."""
        if as_second:
            self.open_second(name)
        else:
            self.open(name)
        if name == "comparison":
            comparison: Any = self.panels[name]
            comparison.comparing.begin()
        if layer := {"quality": "suspects", "artefacts": "artefacts"}.get(name):
            self._controller.document.edit(
                lambda settings: dataclasses.replace(settings, layers=settings.layers | {layer})
            )

    def close_all(self) -> None:
        for panel in self.panels.values():
            panel.close()

    def _on_click(self, position: QPointF) -> None:
        """Pass a click on the map to the panels in sight that use it, or open the panel that suits what was clicked."""
        scene = self._controller.scene
        if scene is None:
            return
        area = scene.canvas.area
        if not area.top < position.y() < area.bottom:  # on the title or the colour bar
            return
        station = _station_at(scene, position)
        in_front = set(self.names_in_front)
        explains = "explanation" in in_front
        if station is not None and "quality" in in_front:
            quality: Any = self.panels["quality"]
            quality.click_station(scene.data, station)
        elif station is not None and _has_several_times(scene) and ("series" in in_front or not explains):
            self.open("series").choose(scene.data, station)
            if explains:
                self.open("explanation").choose(scene, position)
        elif explains or not in_front & _USE_THE_MOUSE:
            self.open("explanation").choose(scene, position)

    def _show_context_menu(self, pointer: QPoint) -> None:
        """Offer what can be done with the point, and the station, under the pointer."""
        from .panels.quality import toggle_exclusion

        scene = self._controller.scene
        if scene is None:
            return
        position = self._map.on_canvas(QPointF(pointer))
        menu = QMenu(self._map)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Explain this point", lambda: self.open("explanation").choose(scene, position))
        station = _station_at(scene, position)
        if station is not None:
            verb = "Restore" if scene.data.excluded[station] else "Exclude"
            menu.addAction(f"{verb} this station", lambda: toggle_exclusion(self._controller, scene.data, station))
            if _has_several_times(scene):
                menu.addAction("Show its time series", lambda: self.open("series").choose(scene.data, station))
        menu.popup(self._map.mapToGlobal(pointer))
