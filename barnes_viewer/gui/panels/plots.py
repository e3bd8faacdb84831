"""Plots and tables in the panels' style."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeySequence, QPalette
from PyQt6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from ...geo.formatting import number
from ...writers.spreadsheet import as_text
from ..signals import Signal

#: Told apart with any kind of colour vision, on light and on dark (Okabe and Ito's set).
BLUE, ORANGE, GREEN, PINK, RED, GREY = "#1d84c9", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#8a9099"


class _Axis(pg.AxisItem):
    """On a logarithmic scale it labels only 1, 2 and 5, or only the decades, so that the numbers never collide."""

    def updateAutoSIPrefix(self) -> None:
        """Never scale the numbers: pyqtgraph would, even with prefixes switched off, when a label changes."""
        self._updateLabel()

    def logTickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decades = abs(self.range[1] - self.range[0])
        leading = (1,) if decades > 2.6 else (1, 2, 5) if decades > 0.6 else range(1, 10)
        return [
            number(10**value, 2) if round(10 ** (value % 1 if value % 1 < 0.999 else 0)) in leading else ""
            for value in values
        ]


class Plot(pg.PlotWidget):
    """Texts given to it are markup, so escape whatever comes from a file."""

    clicked = Signal(float)

    def __init__(self, across: str, up: str, log_x: bool = False, log_y: bool = False, legend: bool = False) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.setAccessibleName(f"Plot of {up} against {across}")
        self.setMinimumHeight(110)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setLogMode(log_x, log_y)
        self.showGrid(True, True, 0.12)
        self.label(across, up)
        self._log_x = log_x
        self._curves: dict[str, Any] = {}
        self._markers: dict[str, Any] = {}
        self._legend = None
        if legend:  # above the plot, where it hides nothing
            self._legend = pg.LegendItem(colCount=3, horSpacing=2, verSpacing=-8)
            self.plotItem.layout.removeItem(self.plotItem.titleLabel)
            self.plotItem.layout.addItem(self._legend, 0, 1)
            self.plotItem.layout.setRowFixedHeight(0, 2.4 * self.fontMetrics().height())
        self.scene().sigMouseClicked.connect(self._on_click)
        self._match_palette()

    def label(self, across: str, up: str) -> None:
        for side, text in (("bottom", across), ("left", up)):
            self.getAxis(side).enableAutoSIPrefix(False)
            if self.getAxis(side).labelText != text:
                self.setLabel(side, text)

    def _match_palette(self) -> None:
        palette = QApplication.palette()
        ink = palette.color(QPalette.ColorRole.Text)
        self.setBackground(palette.color(QPalette.ColorRole.Base))
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(palette.color(QPalette.ColorRole.PlaceholderText))
            self.getAxis(side).setTextPen(ink)
        if self._legend:
            self._legend.setLabelTextColor(ink)
            for _, label in self._legend.items:
                label.setText(label.text)

    def changeEvent(self, event: Any) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange) and "_legend" in vars(self):
            self._match_palette()
        super().changeEvent(event)

    def _on_click(self, event: Any) -> None:
        x = self.plotItem.vb.mapSceneToView(event.scenePos()).x()
        self.clicked.emit(10**x if self._log_x else x)

    def curve(self, name: str, x: Any, y: Any, colour: str, dots: Any = None, line: bool = True, **style: Any) -> None:
        """A name that starts with _ stays out of the legend. `dots` says for each point whether it is solid."""
        if name not in self._curves:
            self._curves[name] = self.plot(
                pen=pg.mkPen(colour, width=2) if line else None, antialias=True, connect="finite", **style
            )
            if self._legend and not name.startswith("_"):
                self._legend.addItem(self._curves[name], name)
        if dots is not None:
            solid = np.broadcast_to(dots, len(x))
            style = {"symbol": "o", "symbolSize": 6, "symbolPen": colour, "symbolBrush": pg.mkBrush(colour), **style}
            if not solid.all():
                style["symbolBrush"] = [pg.mkBrush(colour if each else QApplication.palette().base()) for each in solid]
        self._curves[name].setData(np.asarray(x, float), np.asarray(y, float), **style)

    def wipe(self) -> None:
        for curve in self._curves.values():
            curve.setData([], [], symbol=None, symbolBrush=None)

    def mark(self, name: str, x: float | None, colour: str, height: float = 0.9) -> None:
        """An upright line with a label."""
        if name not in self._markers:
            pen = pg.mkPen(colour, width=1, style=Qt.PenStyle.DashLine)
            self._markers[name] = pg.InfiniteLine(pen=pen, label=name, labelOpts={"position": height, "color": colour})
            self.addItem(self._markers[name])
        self._markers[name].setVisible(x is not None)
        if x is not None:
            self._markers[name].setValue(np.log10(x) if self._log_x else x)


class _Cell(QTableWidgetItem):
    """Sorts by its number, if it has one."""

    def __init__(self, content: str | tuple[str, float], row: int) -> None:
        super().__init__(content if isinstance(content, str) else content[0])
        self.order: Any = content if isinstance(content, str) else content[1]
        self.source_row = row
        self.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
        if not isinstance(content, str):
            self.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def __lt__(self, other: Any) -> bool:
        return bool(self.order < other.order) if type(self.order) is type(other.order) else isinstance(other.order, str)


Cell = str | tuple[str, float]


class Table(QTableWidget):
    """A cell is text, or a number's text with the number."""

    def __init__(self, name: str, headings: Sequence[str], sortable: bool = False) -> None:
        super().__init__(0, len(headings))
        self.setAccessibleName(name)
        self.setHorizontalHeaderLabels(headings)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setMinimumHeight(5 * self.fontMetrics().height())
        self._sortable = sortable
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None
        assert down is not None
        across.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        across.setMinimumSectionSize(24)
        across.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        across.setStretchLastSection(True)
        down.hide()
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(self, rows: Iterable[Sequence[Cell]]) -> None:
        rows = list(rows)
        self.setSortingEnabled(False)
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, content in enumerate(cells):
                self.setItem(row, column, _Cell(content, row))
        self.setSortingEnabled(self._sortable)
        self.resizeColumnsToContents()

    def source_row(self, row: int) -> int:
        """Which of the rows given to `fill` stands here after sorting."""
        return self.item(row, 0).source_row  # type: ignore[union-attr]

    def texts(self) -> list[list[str]]:
        cells: Any = [
            [self.item(row, column) for column in range(self.columnCount())] for row in range(self.rowCount())
        ]
        return [[cell.text() for cell in row] for row in cells]

    def copy(self) -> None:
        """The whole table, ready for a spreadsheet."""

        def pasted(cell: Any) -> str:
            return as_text(cell.text()) if isinstance(cell.order, str) else str(cell.text()).replace("−", "-")

        columns, text = range(self.columnCount()), io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        headings: list[Any] = [self.horizontalHeaderItem(column) for column in columns]
        writer.writerow(heading.text().replace("\n", " ") for heading in headings)
        writer.writerows([pasted(self.item(row, column)) for column in columns] for row in range(self.rowCount()))
        QApplication.clipboard().setText(text.getvalue())  # type: ignore[union-attr]

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


def figure(value: float, digits: int = 3) -> Cell:
    return number(float(value), digits), float(value)
