"""The table that the panels list their numbers in."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from ...model.number_text import number
from ...writers.spreadsheet import as_text
from ..widgets import tooltip

#: A cell is a text, or the text of a number with the number to sort it by.
Cell = str | tuple[str, float]


def number_cell(value: float, digits: int = 3) -> Cell:
    """Return a cell that shows a number to some significant digits."""
    return number(float(value), digits), float(value)


def numeric_text(text: str) -> Cell:
    """Return a cell for a number that is already formatted, in a table that is never sorted."""
    return text, 0.0


class _Item(QTableWidgetItem):
    """A read-only cell that sorts by its number, if it has one."""

    def __init__(self, cell: Cell, row: int) -> None:
        super().__init__()
        #: Its row before any sorting.
        self.source_row = row
        self.sort_key: Any
        if isinstance(cell, str):
            self.setText(cell)
            self.setToolTip(tooltip(cell) if cell else "")  # the column may be too narrow for it
            self.sort_key = cell
        else:
            text, self.sort_key = cell
            self.setText(text)
            self.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)

    def __lt__(self, other: Any) -> bool:
        if type(self.sort_key) is type(other.sort_key):
            return bool(self.sort_key < other.sort_key)
        return isinstance(other.sort_key, str)  # numbers come before texts

    def spreadsheet_text(self) -> str:
        """Return the cell for a spreadsheet: a text never as a formula, and a number with a plain minus."""
        if isinstance(self.sort_key, str):
            return as_text(self.text())
        return self.text().replace("−", "-")


class Table(QTableWidget):
    """A read-only table that can be copied into a spreadsheet.

    The column `elastic` takes the width that the others leave, and its texts are shortened to fit.
    Without one, every column shows all that it holds.
    """

    def __init__(self, name: str, headings: Sequence[str], sortable: bool = False, elastic: int | None = None) -> None:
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
        self._elastic = elastic
        column_header = self.horizontalHeader()
        assert column_header is not None
        column_header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)  # unsorted until a heading is clicked
        column_header.setMinimumSectionSize(24)
        column_header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        if elastic is None:
            # A stretched section never gets narrower than it began.
            column_header.resizeSection(len(headings) - 1, column_header.minimumSectionSize())
            column_header.setStretchLastSection(True)
        else:
            column_header.setSectionResizeMode(elastic, QHeaderView.ResizeMode.Stretch)
        row_header = self.verticalHeader()
        assert row_header is not None
        row_header.hide()
        row_header.setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(self, rows: Iterable[Sequence[Cell]]) -> None:
        """Replace all the rows."""
        rows = list(rows)
        self.setSortingEnabled(False)  # or rows would move while they are filled
        self.setRowCount(len(rows))
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                self.setItem(row, column, _Item(cell, row))
        self.setSortingEnabled(self._sortable)
        for column in range(self.columnCount()):
            if column != self._elastic:
                self.resizeColumnToContents(column)

    def _items(self, row: int) -> list[Any]:
        return [self.item(row, column) for column in range(self.columnCount())]

    def source_row(self, row: int) -> int:
        """Return which of the rows given to `fill` stands in a row after sorting."""
        return self._items(row)[0].source_row

    def texts(self) -> list[list[str]]:
        """Return the text of every cell, row by row."""
        return [[item.text() for item in self._items(row)] for row in range(self.rowCount())]

    def copy(self) -> None:
        """Put the whole table on the clipboard, ready for a spreadsheet."""
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        headings: list[Any] = [self.horizontalHeaderItem(column) for column in range(self.columnCount())]
        writer.writerow(heading.text().replace("\n", " ") for heading in headings)
        for row in range(self.rowCount()):
            writer.writerow(item.spreadsheet_text() for item in self._items(row))
        QApplication.clipboard().setText(text.getvalue())  # type: ignore[union-attr]

    def keyPressEvent(self, event: Any) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)
