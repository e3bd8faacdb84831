"""Opening the panels beside the map, and handing them the clicks on the map."""

import dataclasses
import importlib
from typing import Any, NamedTuple

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtWidgets import QMainWindow, QMenu, QTabWidget

from ..analysis.methods.barnes import Barnes
from ..chart.compose import Scene
from .control.controller import Controller
from .map_view import MapView
from .panels.panel import Panel
from .readout import HOVER_RADIUS_PIXELS
from .sidebar.method import MethodSection
from .signals import Owned

#: A click reaches slightly further than the readout, so that a station that it names is never missed.
_CLICK_RADIUS_PIXELS = HOVER_RADIUS_PIXELS + 2
#: The first panel opens this many pixels wide, or a third as wide as the window if that is less.
_PANEL_WIDTH = 440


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
    "convergence": PanelEntry("&Convergence", "ConvergencePanel"),
    "stages": PanelEntry("Sta&ges", "StagesPanel"),
    "timing": PanelEntry("&Timing", "TimingPanel"),
    "comparison": PanelEntry("Co&mpare", "ComparisonPanel"),
}
PANELS = VERIFICATION_PANELS | LABORATORY_PANELS


def _station_at(scene: Scene, position: QPointF) -> int | None:
    """Return the index of the station that a click at this position hits, if any."""
    return scene.placed.nearest(position.x(), position.y(), _CLICK_RADIUS_PIXELS)


def _has_several_times(scene: Scene) -> bool:
    return len(scene.data.summary.times) > 1


class Docks(Owned):
    """Makes each panel when it is first opened, and docks the panels as tabs on the right."""

    def __init__(self, window: QMainWindow, controller: Controller, map_view: MapView) -> None:
        super().__init__(window)
        self._window = window
        self._controller = controller
        self._map = map_view
        #: The panels that have been made, by name. Closing one only hides it.
        self.panels: dict[str, Panel] = {}
        window.setTabPosition(Qt.DockWidgetArea.RightDockWidgetArea, QTabWidget.TabPosition.North)
        map_view.clicked.connect(self._on_click)
        map_view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        map_view.customContextMenuRequested.connect(self._show_context_menu)

    @property
    def open_names(self) -> list[str]:
        """The names of the open panels, whether in front or behind another tab."""
        return [name for name, panel in self.panels.items() if not panel.isHidden()]

    def open(self, name: str) -> Any:
        """Bring a panel to the front, as a tab among the others, and return it."""
        others = [self.panels[other] for other in self.open_names if other != name]
        if name not in self.panels:
            self._make_panel(name)
        panel = self.panels[name]
        if others and panel.isHidden():
            self._window.tabifyDockWidget(others[-1], panel)
        panel.show()
        panel.raise_()
        if not others:
            width = min(_PANEL_WIDTH, self._window.width() // 3)
            self._window.resizeDocks([panel], [width], Qt.Orientation.Horizontal)
        return panel

    def _make_panel(self, name: str) -> None:
        module = importlib.import_module(f".panels.{name}", __package__)
        panel_class = getattr(module, PANELS[name].class_name)
        panel = panel_class(self._controller, self._map)
        panel.barnes_wanted.connect(self._choose_barnes)
        self.panels[name] = panel
        self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, panel)
        panel.hide()

    def _choose_barnes(self) -> None:
        """Choose Barnes in the sidebar, which knows the parameters to start from."""
        if section := self._window.findChild(MethodSection):
            section.kind.box.choose(Barnes.name)

    def open_from_menu(self, name: str) -> None:
        """Open a panel at the user's request. Compare and Quality control also put their subject on the map."""
        self.open(name)
        if name == "comparison":
            comparison: Any = self.panels[name]
            comparison.comparing.begin()
        if name == "quality":
            self._controller.document.edit(
                lambda settings: dataclasses.replace(settings, layers=settings.layers | {"suspects"})
            )

    def close_all(self) -> None:
        for panel in self.panels.values():
            panel.close()

    def _is_in_front(self, name: str) -> bool:
        return name in self.panels and self.panels[name].on_top

    def _on_click(self, position: QPointF) -> None:
        """Pass a click on the map to the panel in front, or open the panel that suits what was clicked."""
        scene = self._controller.scene
        if scene is None:
            return
        area = scene.canvas.area
        if not area.top < position.y() < area.bottom:  # on the title or the colour bar
            return
        station = _station_at(scene, position)
        panel_uses_mouse = self._is_in_front("convergence") or self._is_in_front("comparison")
        if self._is_in_front("quality"):
            quality: Any = self.panels["quality"]
            if station is not None:
                quality.click_station(scene.data, station)
        elif station is not None and _has_several_times(scene) and not self._is_in_front("explanation"):
            self.open("series").choose(scene.data, station)
        elif not panel_uses_mouse:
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
