"""Small widgets that the panels share."""

import html
import math
from collections.abc import Callable, Iterable
from typing import Any

from PyQt6.QtCore import QEvent, QSignalBlocker, Qt
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QMainWindow,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSlider,
    QWidget,
)

from .signals import Signal

#: What a drop-down offers: (value, text), with a reason as a third item if it cannot be chosen.
Option = tuple[Any, str] | tuple[Any, str, str]


def plain_label(text: str = "", muted: bool = False, wrap: bool = False) -> QLabel:
    """A label that never takes its text for markup."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    if wrap:  # a long word, such as a path, must not widen the panel
        label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy = label.sizePolicy()
        policy.setHeightForWidth(True)
        label.setSizePolicy(policy)
    if muted:
        label.setProperty("role", "note")
    return label


def tooltip(text: str) -> str:
    """Text that stays text, and wraps."""
    return f"<qt>{html.escape(text)}</qt>"


def button(text: str, tip: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: act())
    return made


class _LeavesWheelToScrolling:
    """Scrolling the controls must not change one that passes under the pointer, even if it has the focus."""

    def wheelEvent(self: Any, event: Any) -> None:
        if self.hasFocus() and not _is_in_scroll_area(self):
            super().wheelEvent(event)  # type: ignore[misc]
        else:
            event.ignore()


def _is_in_scroll_area(widget: QWidget) -> bool:
    parent = widget.parentWidget()
    return parent is not None and (isinstance(parent, QScrollArea) or _is_in_scroll_area(parent))


class Slider(_LeavesWheelToScrolling, QSlider):
    def __init__(self, name: str) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(name)


class DropDown(_LeavesWheelToScrolling, QComboBox):
    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._options: list[Option] = []
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setMaxVisibleItems(20)
        self.currentIndexChanged.connect(lambda index: self.chosen.emit(self._options[index][0]))

    @property
    def value(self) -> Any:
        return self._options[self.currentIndex()][0] if self._options else None

    def choose(self, value: Any) -> None:
        """As the user would."""
        self.setCurrentIndex([option[0] for option in self._options].index(value))

    def offer(self, options: Iterable[Option], current: Any) -> None:
        options = list(options)
        if current not in [option[0] for option in options]:
            options.append((current, str(current)))
        with QSignalBlocker(self):
            if options != self._options:
                self._options = options
                self.clear()
                for index, (_, text, *reason) in enumerate(options):
                    self.addItem(text)
                    if reason and reason[0]:
                        self.model().item(index).setEnabled(False)  # type: ignore[union-attr]
                        self.setItemData(index, tooltip(reason[0]), Qt.ItemDataRole.ToolTipRole)
            self.setCurrentIndex([option[0] for option in options].index(current))


class Row(QWidget):
    """A caption and its controls, over a note. A control with no effect is disabled, and the note says why."""

    def __init__(self, caption: str, tip: str) -> None:
        super().__init__()
        self.caption, self.note, self._tip = plain_label(caption), plain_label(muted=True, wrap=True), tip
        self._explained: tuple[str, str] | None = None
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(0)
        self.grid.addWidget(self.caption, 0, 0)
        self.grid.addWidget(self.note, 1, 0, 1, 3)
        self.grid.setColumnStretch(1, 1)
        self.explain()

    def event(self, event: Any) -> bool:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.Polish):
            self.match_font(self.fontMetrics().height())
        return super().event(event)

    def match_font(self, height: int) -> None:
        self.grid.setColumnMinimumWidth(0, round(5.6 * height))

    def _give_keys_to_the_map(self) -> None:
        """After Enter, the next keys must not change the value that was just typed."""
        window = self.window()
        if isinstance(window, QMainWindow) and (middle := window.centralWidget()):
            middle.setFocus()

    def explain(self, note: str = "", disabled_because: str = "") -> None:
        if (note, disabled_because) == self._explained:
            return
        self._explained = note, disabled_because
        self.setToolTip(tooltip(f"{self._tip} {disabled_because}".strip()))
        self.note.setText(disabled_because or note)
        self.note.setVisible(bool(disabled_because or note))
        for child in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            child.setEnabled(child is self.note or not disabled_because)


class ChoiceRow(Row):
    def __init__(self, caption: str, tip: str, chosen: Callable[[Any], object]) -> None:
        super().__init__(caption, tip)
        self.box = DropDown(caption)
        self.box.chosen.connect(chosen)
        self.grid.addWidget(self.box, 0, 1, 1, 2)


class Switch(QCheckBox):
    def __init__(self, text: str, tip: str, switched: Callable[[bool], object]) -> None:
        super().__init__(text)
        self.setToolTip(tooltip(tip))
        self.toggled.connect(switched)

    def display(self, on: bool) -> None:
        with QSignalBlocker(self):
            self.setChecked(on)


class TypedBox(QLineEdit):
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
        if self.isModified():
            self.setModified(False)
            self.typed.emit(self.text())

    def display(self, text: str) -> None:
        if not (self.hasFocus() and self.isModified()) and text != self.text():  # never under the user's fingers
            self.setText(text)
            self.setCursorPosition(0)


def finish_typing(window: QWidget) -> None:
    """Take what stands in the box with the focus, as Enter would."""
    box = window.focusWidget()
    if isinstance(box, TypedBox):
        box.finish()


class TextRow(Row):
    def __init__(self, caption: str, tip: str, placeholder: str, typed: Callable[[str], object]) -> None:
        super().__init__(caption, tip)
        self.box = TypedBox(caption)
        self.box.setPlaceholderText(placeholder)
        self.box.typed.connect(typed)
        self.box.returnPressed.connect(self._give_keys_to_the_map)
        self.grid.addWidget(self.box, 0, 1, 1, 2)


class SliderRow(Row):
    """A slider over a ladder of values, and a box for typing any other."""

    slid = Signal(object)

    def __init__(self, caption: str, tip: str, held: Callable[[bool], None]) -> None:
        super().__init__(caption, tip)
        self.slider, self.box = Slider(caption), TypedBox(f"{caption}, typed")
        self._ladder: list[Any] = []
        self.box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.box.returnPressed.connect(self._give_keys_to_the_map)
        self.grid.addWidget(self.slider, 0, 1)
        self.grid.addWidget(self.box, 0, 2)
        self.slider.valueChanged.connect(lambda position: self.slid.emit(self._ladder[position]))
        self.slider.sliderPressed.connect(lambda: held(True))
        self.slider.sliderReleased.connect(lambda: held(False))

    def match_font(self, height: int) -> None:
        super().match_font(height)
        self.box.setFixedWidth(round(4.3 * height))

    def display(self, ladder: list[Any], value: float | None, text: str) -> None:
        self._ladder = ladder
        self.box.display(text)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(ladder) - 1)
            self.slider.setPageStep(max(1, len(ladder) // 20))
            if not self.slider.isSliderDown():
                gaps = [
                    0 if step == value else math.inf if step is None or value is None else abs(step - value)
                    for step in ladder
                ]
                self.slider.setValue(gaps.index(min(gaps)))
