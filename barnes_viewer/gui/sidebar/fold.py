"""A heading that shows or hides the rows under it."""

from typing import TypeVar

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from ..rows import Row
from ..widgets import literal_mnemonics

AnyWidget = TypeVar("AnyWidget", bound=QWidget)

#: In pixels.
ROW_SPACING = 3
#: This sets an open fold's rows off from the next heading. Major ones have a line between them instead.
_SPACE_BELOW_ROWS = 6


def column_of_rows(parent: QWidget) -> QVBoxLayout:
    """Give a widget the vertical layout that the sidebar's rows stand in."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(ROW_SPACING)
    return column


class Fold(QWidget):
    """A column of rows under a heading that folds them away. A `major` one has a bold heading, and starts open."""

    def __init__(self, title: str, major: bool = False) -> None:
        super().__init__()
        self._title = title
        #: The button that folds the rows. It is checked while they are on show.
        self.heading = QToolButton()
        self.heading.setProperty("role", "heading" if major else "subheading")
        self.heading.setCheckable(True)
        self.heading.setChecked(major)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.heading.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._heading_line = QHBoxLayout()
        self._heading_line.addWidget(self.heading)
        self._heading_line.addStretch()
        self._last_in_heading: QWidget = self.heading
        self._body = QWidget()
        self._rows = column_of_rows(self._body)
        if not major:
            self._rows.setContentsMargins(0, 0, 0, _SPACE_BELOW_ROWS)
        column = column_of_rows(self)
        column.addLayout(self._heading_line)
        column.addWidget(self._body)
        self.heading.toggled.connect(self._open_or_fold)
        self._open_or_fold()

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._title = title
            self._open_or_fold()

    def _open_or_fold(self) -> None:
        is_open = self.heading.isChecked()
        self._body.setVisible(is_open)
        arrow = "▾" if is_open else "▸"
        self.heading.setText(f"{arrow} {literal_mnemonics(self._title)}")
        self.heading.setAccessibleName(self._title)

    def add(self, widget: AnyWidget) -> AnyWidget:
        """Put a widget under the others, and return it. A widget that stood elsewhere moves here.

        A row's note goes into its tooltip, unless the row has reserved lines for it. So no row moves another.
        """
        if isinstance(widget, Row) and widget.note.reserved_lines is None:
            widget.reserve_note(lines=0)
        self._rows.addWidget(widget)
        return widget

    def add_beside_heading(self, widget: AnyWidget) -> AnyWidget:
        """Put a widget at the right end of the heading's line, and return it."""
        self._heading_line.addWidget(widget)
        QWidget.setTabOrder(self._last_in_heading, widget)
        self._last_in_heading = widget
        return widget
