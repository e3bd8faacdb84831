"""The import dialog's view of a file: its first rows, its first lines as they are written, and its warnings."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFontDatabase
from PyQt6.QtWidgets import QFrame, QScrollArea, QTableWidget, QTableWidgetItem, QTabWidget, QVBoxLayout, QWidget

from ...projects.preview import Preview
from ..control.advice import in_window_words
from ..widgets import plain_label

#: Longer warnings scroll, so that they leave room for the rows.
_WARNING_LINES = 6


def _read_only_table(name: str) -> QTableWidget:
    table = QTableWidget()
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setAccessibleName(name)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
    return table


def _fill(table: QTableWidget, columns: list[str], rows: list[list[str]]) -> None:
    table.setRowCount(len(rows))
    table.setColumnCount(len(columns))
    table.setHorizontalHeaderLabels(columns)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            table.setItem(row, column, QTableWidgetItem(cell))
    table.resizeColumnsToContents()
    table.resizeRowsToContents()


class FileView(QWidget):
    """Shows the table, or the numbered lines while there is none. The warnings stand below."""

    def __init__(self) -> None:
        super().__init__()
        self.table = _read_only_table("The first rows")
        self.lines = _read_only_table("The first lines")
        self.lines.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.lines.setShowGrid(False)
        header = self.lines.horizontalHeader()
        assert header is not None
        header.hide()
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Table")
        self.tabs.addTab(self.lines, "Lines of the file")

        self.warnings = plain_label(wrap=True)
        self.warnings.setProperty("role", "warning")
        self.warnings.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.warnings.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._warning_area = QScrollArea()
        self._warning_area.setAccessibleName("Warnings")
        self._warning_area.setFrameShape(QFrame.Shape.NoFrame)
        self._warning_area.setWidgetResizable(True)
        self._warning_area.setWidget(self.warnings)
        self._warning_area.setFixedHeight(_WARNING_LINES * self.fontMetrics().height())
        self._warning_area.hide()

        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tabs)
        column.addWidget(self._warning_area)

    def display(self, preview: Preview) -> None:
        had_table = self.table.columnCount() > 0
        _fill(self.table, preview.columns, preview.rows)
        _fill(self.lines, [""], [[line] for line in preview.lines])
        self.tabs.setTabVisible(self.tabs.indexOf(self.lines), bool(preview.lines))
        if preview.lines and not preview.columns:
            self.tabs.setCurrentWidget(self.lines)
        elif not had_table:
            self.tabs.setCurrentWidget(self.table)
        self._show_warnings(preview.warnings)

    def _show_warnings(self, warnings: Sequence[str]) -> None:
        self.warnings.setText("\n\n".join(map(in_window_words, warnings)))
        self._warning_area.setVisible(bool(warnings))
