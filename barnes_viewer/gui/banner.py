"""The banner that shows messages on top of the map."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QWidget

from .signals import Signal
from .widgets import plain_label

# In pixels. The bottom margin keeps the banner above the colour bar.
_MAX_WIDTH = 760
_SIDE_MARGIN = 12
_BOTTOM_MARGIN = 80


class Banner(QFrame):
    """A message with a button to dismiss it. It is hidden while there is no message."""

    dismissed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("role", "banner")
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = QToolButton()
        dismiss.setText("✕")
        dismiss.setProperty("role", "link")
        dismiss.setAccessibleName("Dismiss the message")
        dismiss.clicked.connect(self.dismissed)
        row = QHBoxLayout(self)
        row.addWidget(self.label, stretch=1)
        row.addWidget(dismiss, alignment=Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_message(self, message: str) -> None:
        """Show a message, or hide the banner if it is empty."""
        self.label.setText(message)
        self.setVisible(bool(message))
        self.fit()

    def fit(self) -> None:
        """Size the banner to its text, and centre it near the bottom of its parent."""
        parent = self.parentWidget()
        if self.isHidden() or parent is None:
            return
        width = min(parent.width() - 2 * _SIDE_MARGIN, _MAX_WIDTH)
        height = self.heightForWidth(width)
        left = (parent.width() - width) // 2
        top = parent.height() - height - _BOTTOM_MARGIN
        self.setGeometry(left, top, width, height)
        self.raise_()
