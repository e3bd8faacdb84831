"""Small widgets that the sidebar, the dialogs and the panels share.

A control's `display` or `offer` method shows a value without sending a signal, so only the user's changes are sent.
"""

import html
from collections.abc import Callable, Iterable
from typing import Any

from PyQt6.QtCore import QEvent, QSignalBlocker, Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QToolButton,
    QWidget,
)

from .signals import Signal

#: An entry of a drop-down, as (value, text). A third item that is not empty says why it cannot be chosen.
Option = tuple[Any, str] | tuple[Any, str, str]


def plain_label(text: str = "", muted: bool = False, wrap: bool = False) -> QLabel:
    """Return a label that never takes its text for markup. A `muted` one is small and grey."""
    label = QLabel()
    make_plain(label, text, muted, wrap)
    return label


def make_plain(label: QLabel, text: str, muted: bool, wrap: bool) -> None:
    """Set up a label as `plain_label` does."""
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if wrap:  # a long word, such as a path, must not widen the panel
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        label.setSizePolicy(policy)
    if muted:
        label.setProperty("role", "note")


def tooltip(text: str) -> str:
    """Return the markup for a tooltip that shows this text as it is, and wraps it."""
    return f"<qt>{html.escape(text)}</qt>"


def literal_title(text: str) -> str:
    """Escape text for a window's title, where Qt takes "[*]" for the mark of unsaved changes."""
    return text.replace("[*]", "[*][*]")


def literal_mnemonics(text: str) -> str:
    """Escape text for a button or a menu entry, where Qt takes "&" for the mark of a shortcut letter."""
    return text.replace("&", "&&")


def button(text: str, tip: str, act: Callable[[], object]) -> QPushButton:
    """Return a push button that calls `act`, and that is never a dialog's default."""
    push_button = QPushButton(text)
    push_button.setToolTip(tooltip(tip))
    push_button.setAutoDefault(False)
    push_button.clicked.connect(lambda: act())
    return push_button


def link(text: str, tip: str, act: Callable[[], object]) -> QToolButton:
    """Return a button that calls `act`, and that is no taller than a line of text."""
    link_button = QToolButton()
    link_button.setText(text)
    link_button.setProperty("role", "link")
    link_button.setToolTip(tooltip(tip))
    link_button.setCursor(Qt.CursorShape.PointingHandCursor)
    link_button.clicked.connect(lambda: act())
    return link_button


def _is_in_scroll_area(widget: QWidget) -> bool:
    parent = widget.parentWidget()
    if parent is None:
        return False
    return isinstance(parent, QScrollArea) or _is_in_scroll_area(parent)


class _LeavesWheelToScrolling:
    """Makes a control ignore the wheel in a scroll area, so that scrolling past it never changes its value."""

    def wheelEvent(self: Any, event: Any) -> None:
        if self.hasFocus() and not _is_in_scroll_area(self):
            super().wheelEvent(event)  # type: ignore[misc]
        else:
            event.ignore()


class Slider(_LeavesWheelToScrolling, QSlider):
    """A horizontal slider. `name` is what a screen reader calls it."""

    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(name)


class DropDown(_LeavesWheelToScrolling, QComboBox):
    """A drop-down list whose entries stand for any Python values."""

    #: Sends the value that the user chose.
    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._options: list[Option] = []
        self._values: list[Any] = []
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        # A long entry must not widen the sidebar.
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.currentIndexChanged.connect(lambda index: self.chosen.emit(self._values[index]))

    @property
    def value(self) -> Any:
        """The selected entry's value, or None if the list is empty."""
        return self._values[self.currentIndex()] if self._values else None

    def choose(self, value: Any) -> None:
        """Select a value as the user would, which sends `chosen`."""
        self.setCurrentIndex(self._values.index(value))

    def offer(self, options: Iterable[Option], current: Any) -> None:
        """Show these options with `current` selected. It is added if it is not among them."""
        options = list(options)
        if current not in [option[0] for option in options]:
            options.append((current, str(current)))
        with QSignalBlocker(self):
            if options != self._options:
                self._replace_entries(options)
            self.setCurrentIndex(self._values.index(current))

    def _replace_entries(self, options: list[Option]) -> None:
        self._options = options
        self._values = [option[0] for option in options]
        self.clear()
        for index, option in enumerate(options):
            self.addItem(option[1])
            disabled_because = option[2] if len(option) == 3 else ""
            if disabled_because:
                self.model().item(index).setEnabled(False)  # type: ignore[union-attr]
                self.setItemData(index, tooltip(disabled_because), Qt.ItemDataRole.ToolTipRole)


class Switch(QCheckBox):
    """A check box that calls `switched` with its new state."""

    def __init__(self, text: str, tip: str, switched: Callable[[bool], object]) -> None:
        super().__init__(text)
        self.setToolTip(tooltip(tip))
        self.toggled.connect(switched)

    def display(self, on: bool) -> None:
        with QSignalBlocker(self):
            self.setChecked(on)


class TypedBox(QLineEdit):
    """A text box that sends its text once the user has finished changing it."""

    typed = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.editingFinished.connect(self.finish)

    def event(self, event: Any) -> bool:
        """Leave Undo and Redo to the window, unless there is typing to undo."""
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)

    def finish(self) -> None:
        """Send the text, if the user has changed it."""
        if self.isModified():
            self.setModified(False)
            self.typed.emit(self.text())

    def display(self, text: str) -> None:
        """Show a text, unless the user is typing in the box."""
        is_typing = self.hasFocus() and self.isModified()
        if not is_typing and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)


def finish_typing(window: QWidget) -> None:
    """Apply what has been typed in the box with the focus, as Enter would."""
    box = window.focusWidget()
    if isinstance(box, TypedBox):
        box.finish()
