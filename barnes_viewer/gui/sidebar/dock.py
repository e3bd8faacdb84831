"""The dock on the left of the map, which holds the sections."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QFontMetrics
from PyQt6.QtWidgets import QApplication, QDockWidget, QFrame, QScrollArea, QVBoxLayout, QWidget

from .fold import ROW_SPACING
from .section import Section

#: In multiples of the font's height.
_WIDTH = 23
#: In pixels, with the space above the line.
_RULE_HEIGHT = 3
#: Scrolling waits this long, so that a fold which has just opened has its size.
_SCROLL_DELAY_MILLISECONDS = 50


def _rule() -> QFrame:
    """Return the thin line between two major sections."""
    line = QFrame()
    line.setProperty("role", "rule")
    line.setFixedHeight(_RULE_HEIGHT)
    return line


class Sidebar(QDockWidget):
    """A scrolling column of sections. It stays empty until there is a chart to control."""

    def __init__(self, sections: list[Section]) -> None:
        super().__init__("Controls")
        self.sections = sections
        self._content = QWidget()
        column = QVBoxLayout(self._content)
        column.setContentsMargins(10, 4, 8, 8)
        column.setSpacing(ROW_SPACING)
        column.addWidget(sections[0])
        for section in sections[1:]:
            if section.major:
                column.addWidget(_rule())
            column.addWidget(section)
        column.addStretch()

        self._scroll_area = QScrollArea()
        self._scroll_area.setWidget(self._content)
        self._scroll_area.setWidgetResizable(True)
        self._scroll_area.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # A bar that came and went with the method would shift every control sideways.
        self._scroll_area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._content.hide()
        self._wanted_in_sight: list[QWidget] = []
        self._scroll_timer = QTimer(self)
        self._scroll_timer.setSingleShot(True)
        self._scroll_timer.timeout.connect(self._scroll)

        self.setObjectName("controls")  # the saved layout knows it by this name
        self.setWidget(self._scroll_area)
        self.setTitleBarWidget(QWidget())  # an empty widget removes the title bar

    def show_sections(self) -> None:
        self._content.show()

    def scroll_to(self, controls: list[QWidget]) -> None:
        """Bring some controls into sight. If they do not all fit, the first one is shown.

        With none, a scroll that was made for earlier controls is undone.
        """
        if self._wanted_in_sight and not controls:
            self._scroll_area.ensureVisible(0, 0)
        self._wanted_in_sight = controls
        self._scroll_timer.start(_SCROLL_DELAY_MILLISECONDS)

    def _scroll(self) -> None:
        for control in reversed(self._wanted_in_sight):
            self._scroll_area.ensureWidgetVisible(control, xMargin=0)

    def set_text_scale(self, text_scale: float) -> None:
        """Make the sidebar wide enough for text that is so many times the usual size."""
        font_height = QFontMetrics(QApplication.font()).height()
        self._scroll_area.setFixedWidth(round(_WIDTH * text_scale * font_height))
