"""A column of plots that shows only as many as can be large."""

import math
from typing import Any

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import QTabBar, QVBoxLayout, QWidget

from .full_screen import panel_of
from .plots import Plot

#: The heights in pixels from which two plots, and all of them, are shown at the usual size of text.
_HEIGHT_FOR_TWO = 380
_HEIGHT_FOR_EACH = 250


class PlotStack(QWidget):
    """Shows all its plots if it is tall, or else the first and one that is chosen by tabs, or only the chosen one."""

    def __init__(self, plots: dict[str, Plot]) -> None:
        super().__init__()
        self._plots = list(plots.values())
        self._suggested: Plot | None = None
        self.tabs = QTabBar()
        self.tabs.setAccessibleName("The plot to show")
        self.tabs.setDrawBase(False)
        self.tabs.setStyleSheet("QTabBar::tab:selected { color: palette(link); }")  # or all look alike in the dark
        for name in plots:
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(self._arrange)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._column.addWidget(self.tabs)
        for plot in self._plots:
            self._column.addWidget(plot, stretch=1)
        self._arrange()

    def suggest(self, plot: Plot) -> None:
        """Choose the plot that goes with the first. The user's own choice stands until another is suggested."""
        if plot is not self._suggested:
            self._suggested = plot
            if self.tabs.isTabVisible(0):
                return  # there is room for only one plot
            self.tabs.setCurrentIndex(self._plots.index(plot))

    def _room(self) -> int:
        """Return how many plots to show."""
        panel = panel_of(self)
        text_scale = panel.controller.viewport.text_scale if panel else 1.0
        if self.height() >= len(self._plots) * _HEIGHT_FOR_EACH * text_scale:
            return len(self._plots)
        return 2 if self.height() >= _HEIGHT_FOR_TWO * math.sqrt(text_scale) else 1

    def _arrange(self, *_: object) -> None:
        room = self._room()
        is_single = room == 1
        if is_single != self.tabs.isTabVisible(0):
            with QSignalBlocker(self.tabs):
                self.tabs.setTabVisible(0, is_single)
                self.tabs.setCurrentIndex(0 if is_single else self._plots.index(self._suggested or self._plots[1]))
            self._column.removeWidget(self.tabs)
            self._column.insertWidget(0 if is_single else 1, self.tabs)
        shows_all = room == len(self._plots)
        self.tabs.setVisible(not shows_all)
        for index, plot in enumerate(self._plots):
            plot.setVisible(shows_all or index == self.tabs.currentIndex() or (index == 0 and not is_single))

    def resizeEvent(self, event: Any) -> None:
        self._arrange()
