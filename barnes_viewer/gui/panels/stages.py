"""The panel that puts the intermediate results of a Barnes analysis on the map."""

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QListWidget

from ...analysis.methods.barnes import Barnes
from ...chart.compose import Scene
from ...lab.stages import stages_of
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button
from .panel import Panel


def _titles_of(method: Barnes) -> list[str]:
    """Return the title of each stage, and last that of the finished analysis."""
    return [*(stage.title for stage in stages_of(method)), "Quotient: the analysis"]


def _message_for(method: Barnes) -> str:
    quotient = "The analysis is the sum of the weighted values divided by the sum of the weights."
    if method.uses_boxes:
        return f"{quotient} Both sums go through the same box filters."
    return f"{quotient} Choose the optimized algorithm to see the box filters too."


class StagesPanel(Panel):
    """Lists the stages of the analysis. The chosen one is shown on the map until the panel is closed."""

    title = "Stages"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._titles: list[str] = []
        self.stages = self.add(QListWidget(), stretch=1)
        self.stages.setAccessibleName("Stages")
        self.stages.currentRowChanged.connect(self._choose)
        self.back = button("Back", "Show the previous stage.", lambda: self._move(-1))
        self.next = button("Next", "Show the next stage. After the result comes the first.", lambda: self._move(1))
        self.add_row(self.back, self.next)

    def _choose(self, row: int) -> None:
        result_row = self.stages.count() - 1
        self.controller.document.set("stage", row if 0 <= row < result_row else None, gesture=True)

    def _move(self, rows: int) -> None:
        self.stages.setCurrentRow((self.stages.currentRow() + rows) % self.stages.count())

    def closeEvent(self, event: object) -> None:
        self.controller.document.set("stage", None)

    def refresh(self, scene: Scene) -> None:
        settings = self.controller.settings or scene.settings
        if not isinstance(settings.method, Barnes):
            self.offer_barnes("shows the sums that a Barnes analysis is built from", settings.method)
            return
        self.show_content()
        titles = _titles_of(settings.method)
        result_row = len(titles) - 1
        with QSignalBlocker(self.stages):
            if titles != self._titles:
                self._titles = titles
                self.stages.clear()
                self.stages.addItems(titles)
            self.stages.setCurrentRow(result_row if settings.stage is None else min(settings.stage, result_row))
        self.show_message(_message_for(settings.method))
