"""Opening the panels, and handing them the clicks on the map."""

import dataclasses
import importlib
from typing import Any

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtWidgets import QMainWindow, QMenu, QTabWidget

from .control.controller import Controller
from .map_view import STATION_PIXELS, MapView
from .panels.panel import Panel
from .signals import Owned

#: name: (the menu's text, class). The modules load on first use, since they bring in pyqtgraph.
PANELS = {
    "suggestion": ("&Suggest and rank", "SuggestionPanel"),
    "quality": ("&Quality control", "QualityPanel"),
    "explanation": ("&Explain a point", "ExplanationPanel"),
    "series": ("Station se&ries", "SeriesPanel"),
    "kernel": ("&Kernel", "KernelPanel"),
    "convergence": ("&Convergence", "ConvergencePanel"),
    "stages": ("Sta&ges", "StagesPanel"),
    "timing": ("&Timing", "TimingPanel"),
    "comparison": ("Co&mpare", "ComparisonPanel"),
}


class Docks(Owned):
    def __init__(self, window: QMainWindow, controller: Controller, map_view: MapView) -> None:
        super().__init__(window)
        self._window, self._controller, self._map = window, controller, map_view
        self.panels: dict[str, Panel] = {}
        window.setTabPosition(Qt.DockWidgetArea.RightDockWidgetArea, QTabWidget.TabPosition.North)
        map_view.clicked.connect(self._on_click)
        map_view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        map_view.customContextMenuRequested.connect(self._show_menu)

    @property
    def open_names(self) -> list[str]:
        return [name for name, panel in self.panels.items() if not panel.isHidden()]

    def open(self, name: str) -> Any:
        """Bring a panel to the front, as a tab among the others."""
        others = [self.panels[other] for other in self.open_names if other != name]
        if name not in self.panels:
            kind = getattr(importlib.import_module(f".panels.{name}", __package__), PANELS[name][1])
            self.panels[name] = panel = kind(self._controller, self._map)
            self._window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, panel)
            panel.hide()
        panel = self.panels[name]
        if others and panel.isHidden():
            self._window.tabifyDockWidget(others[-1], panel)
        panel.show()
        panel.raise_()
        if not others:
            self._window.resizeDocks([panel], [min(440, self._window.width() // 3)], Qt.Orientation.Horizontal)
        return panel

    def choose(self, name: str) -> None:
        """From the menu: the suspects come with their panel."""
        self.open(name)
        if name == "quality":
            self._controller.document.edit(lambda old: dataclasses.replace(old, layers=old.layers | {"suspects"}))

    def close_all(self) -> None:
        for panel in self.panels.values():
            panel.close()

    def _in_front(self, name: str) -> Any:
        panel = self.panels.get(name)
        return panel if panel is not None and panel.on_top else None

    def _on_click(self, at: QPointF) -> None:
        scene = self._controller.scene
        if scene is None or not scene.canvas.area[1] < at.y() < scene.canvas.area[1] + scene.canvas.area[3]:
            return
        station = scene.placed.nearest(at.x(), at.y(), STATION_PIXELS + 2)
        if quality := self._in_front("quality"):
            if station is not None:
                quality.click_station(scene.data, station)
        elif station is not None and len(scene.data.summary.times) > 1 and not self._in_front("explanation"):
            self.open("series").choose(scene.data, station)
        elif not any(self._in_front(name) for name in ("convergence", "comparison")):  # those take the mouse
            self.open("explanation").choose(scene, at)

    def _show_menu(self, where: QPoint) -> None:
        from .panels.quality import toggle_exclusion

        if not (scene := self._controller.scene):
            return
        at, menu = self._map.on_canvas(QPointF(where)), QMenu(self._map)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Explain this point", lambda: self.open("explanation").choose(scene, at))
        if (station := scene.placed.nearest(at.x(), at.y(), STATION_PIXELS + 2)) is not None:
            verb = "Restore" if scene.data.excluded[station] else "Exclude"
            menu.addAction(f"{verb} this station", lambda: toggle_exclusion(self._controller, scene.data, station))
            if len(scene.data.summary.times) > 1:
                menu.addAction("Show its series", lambda: self.open("series").choose(scene.data, station))
        menu.popup(self._map.mapToGlobal(where))
