"""The banners: the one with messages on top of the map, and the bar with the data's warnings above it."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QToolButton, QWidget

from .control.advice import in_window_words
from .control.doubts import Doubts
from .signals import Signal
from .widgets import button, plain_label, tooltip

# In pixels. The bottom margin keeps the banner above the colour bar.
_MAX_WIDTH = 760
_SIDE_MARGIN = 12
_BOTTOM_MARGIN = 80
#: More warnings, or longer ones, would crowd out the map. The tooltip and the import dialog have them whole.
_MOST_WARNINGS = 3
_LONGEST_WARNING = 400  # characters


def _dismiss_button(name: str) -> QToolButton:
    dismiss = QToolButton()
    dismiss.setText("✕")
    dismiss.setProperty("role", "link")
    dismiss.setAccessibleName(name)
    return dismiss


class Banner(QFrame):
    """A message with a button to dismiss it. It is hidden while there is no message."""

    dismissed = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("role", "banner")
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        dismiss = _dismiss_button("Dismiss the message")
        dismiss.clicked.connect(self.dismissed)
        row = QHBoxLayout(self)
        row.addWidget(self.label, stretch=1)
        row.addWidget(dismiss, alignment=Qt.AlignmentFlag.AlignTop)
        self.hide()

    def show_message(self, message: str) -> None:
        """Show a message, or hide the banner if it is empty."""
        self.label.setText(in_window_words(message))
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


def _shortened(warning: str) -> str:
    return warning if len(warning) <= _LONGEST_WARNING else f"{warning[:_LONGEST_WARNING]}…"


class WarningBar(QFrame):
    """The warnings about the data on the map, with a button for the import dialog. Without any it is hidden."""

    def __init__(self, doubts: Doubts, open_import_dialog: Callable[[], object]) -> None:
        super().__init__()
        self._doubts = doubts
        self.setProperty("role", "warnings")
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.import_options = button("Import options…", "Change how the file is read.", open_import_dialog)
        self.dismiss = _dismiss_button("Dismiss the warnings")
        self.dismiss.clicked.connect(doubts.dismiss)
        row = QHBoxLayout(self)
        row.setSpacing(_SIDE_MARGIN)
        row.addWidget(self.label, stretch=1)
        row.addWidget(self.import_options)
        row.addWidget(self.dismiss)
        doubts.changed.connect(self._show_warnings)
        self.hide()

    def _show_warnings(self, is_step_in_time: bool) -> None:
        warnings = [in_window_words(warning) for warning in self._doubts.warnings]
        lines = [_shortened(warning) for warning in warnings[:_MOST_WARNINGS]]
        if len(warnings) > _MOST_WARNINGS:
            lines.append(f"And {len(warnings) - _MOST_WARNINGS} more.")
        # Through a loop the bar may grow but never shrinks, so that the map comes to rest.
        in_loop = is_step_in_time and not self.isHidden()
        self.setMinimumHeight(self.height() if in_loop else 0)
        self.label.setText("\n".join(lines))
        self.label.setToolTip(tooltip(" ".join(warnings)))
        self.import_options.setVisible(self._doubts.concern_reports or (in_loop and self.import_options.isVisible()))
        self.setVisible(bool(warnings))
