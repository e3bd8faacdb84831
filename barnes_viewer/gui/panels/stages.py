"""Stepping through the inside of an analysis on the map itself."""

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QListWidget

from ...analysis.methods.barnes import Barnes
from ...chart.compose import Scene
from ...lab.stages import stages_of
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button
from .panel import ONLY_BARNES, Panel


class StagesPanel(Panel):
    title = "Stages"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._titles: list[str] = []
        self.stages = self.add(QListWidget(), 1)
        self.stages.setAccessibleName("Stages")
        self.stages.currentRowChanged.connect(self._choose)
        self.back = button("Back", "The stage before.", lambda: self._move(-1))
        self.next = button("Next", "The stage after; from the result, the first.", lambda: self._move(1))
        self.add_row(self.back, self.next)

    def _choose(self, row: int) -> None:
        self.controller.document.set("stage", row if 0 <= row < self.stages.count() - 1 else None, gesture=True)

    def _move(self, steps: int) -> None:
        self.stages.setCurrentRow((self.stages.currentRow() + steps) % self.stages.count())

    def closeEvent(self, event: object) -> None:
        self.controller.document.set("stage", None)

    def refresh(self, scene: Scene) -> None:
        settings = self.controller.settings or scene.settings
        method = settings.method
        titles = (
            [*(stage.title for stage in stages_of(method)), "Quotient: the analysis"]
            if isinstance(method, Barnes)
            else ["The analysis"]
        )
        with QSignalBlocker(self.stages):
            if titles != self._titles:
                self._titles = titles
                self.stages.clear()
                self.stages.addItems(titles)
            self.stages.setCurrentRow(
                len(titles) - 1 if settings.stage is None else min(settings.stage, len(titles) - 1)
            )
        if not isinstance(method, Barnes):
            self.tell(ONLY_BARNES)
        elif method.uses_boxes:
            self.tell("Weights and weighted values go through the same boxes. The map is one divided by the other.")
        else:
            self.tell(
                "The map is one sum divided by the other. Choose the algorithm optimized to see the boxes at work."
            )
