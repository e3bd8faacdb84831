"""The banners: the one with messages on top of the map, and the bar with the data's warnings above it."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QToolButton, QVBoxLayout, QWidget

from .control.advice import in_window_words
from .control.doubts import Doubts
from .control.exclusion_offer import ExclusionOffer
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
        self.label = _selectable_label()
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


def _selectable_label() -> QLabel:
    label = plain_label(wrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def _bar_row(label: QLabel, remedy: QPushButton, dismiss: QToolButton) -> QWidget:
    """Return one row of the warning bar, hidden."""
    widget = QWidget()
    row = QHBoxLayout(widget)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(_SIDE_MARGIN)
    row.addWidget(label, stretch=1)
    row.addWidget(remedy)
    row.addWidget(dismiss)
    widget.hide()
    return widget


class WarningBar(QFrame):
    """A row for the warnings about the data on the map, and one for its gross errors. With neither it is hidden."""

    def __init__(self, doubts: Doubts, offer: ExclusionOffer, open_import_dialog: Callable[[], object]) -> None:
        super().__init__()
        self._doubts = doubts
        self.offer = offer
        self.setProperty("role", "warnings")

        self.label = _selectable_label()
        self.import_options = button("Import options…", "Change how the file is read.", open_import_dialog)
        self.dismiss = _dismiss_button("Dismiss the warnings")
        self.dismiss.clicked.connect(doubts.dismiss)
        self._warnings_row = _bar_row(self.label, self.import_options, self.dismiss)

        self.offer_label = _selectable_label()
        tip = "Leave these stations out of the map. Undo puts them back, and the file is never changed."
        self.exclude = button("Exclude", tip, offer.accept)
        self.dismiss_offer = _dismiss_button("Keep the gross errors")
        self.dismiss_offer.clicked.connect(offer.dismiss)
        self._offer_row = _bar_row(self.offer_label, self.exclude, self.dismiss_offer)

        column = QVBoxLayout(self)
        column.addWidget(self._warnings_row)
        column.addWidget(self._offer_row)
        doubts.changed.connect(self._show_warnings)
        offer.changed.connect(self._show_offer)
        self.hide()

    def _show_warnings(self, is_step_in_time: bool) -> None:
        warnings = [in_window_words(warning) for warning in self._doubts.warnings]
        lines = [_shortened(warning) for warning in warnings[:_MOST_WARNINGS]]
        if len(warnings) > _MOST_WARNINGS:
            lines.append(f"And {len(warnings) - _MOST_WARNINGS} more.")
        # Through a loop the row may grow but never shrinks, so that the map comes to rest.
        row = self._warnings_row
        in_loop = is_step_in_time and not row.isHidden()
        row.setMinimumHeight(row.height() if in_loop else 0)
        self.label.setText("\n".join(lines))
        self.label.setToolTip(tooltip(" ".join(warnings)))
        self.import_options.setVisible(self._doubts.concern_reports or (in_loop and self.import_options.isVisible()))
        row.setVisible(bool(warnings))
        self._show_or_hide()

    def _show_offer(self) -> None:
        self.offer_label.setText(self.offer.text)
        self.exclude.setEnabled(self.offer.count > 0)
        if self.offer.count:
            self.exclude.setText("Exclude it" if self.offer.count == 1 else "Exclude them")
        self._offer_row.setVisible(bool(self.offer.text))
        self._show_or_hide()

    def _show_or_hide(self) -> None:
        self.setVisible(bool(self._doubts.warnings or self.offer.text))
