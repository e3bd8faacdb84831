"""Rows of controls, each with a caption and a note.

A row's `display` method shows a value without sending a signal, so only the user's changes are sent.
"""

import math
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import QEvent, QSignalBlocker, QSize, Qt
from PyQt6.QtWidgets import (
    QWIDGETSIZE_MAX,
    QGridLayout,
    QLabel,
    QMainWindow,
    QWidget,
)

from .signals import Signal
from .widgets import DropDown, Slider, TypedBox, make_plain, plain_label, tooltip

# Widths in multiples of the font's height, so that they grow in presentation mode.
_CAPTION_WIDTH = 5.6
_SLIDER_BOX_WIDTH = 5.0
#: Page Up and Page Down cross a slider in about this many presses.
_PAGES_PER_SLIDER = 20
# The columns of a Row's grid.
_CAPTION_COLUMN = 0
_CONTROL_COLUMN = 1
_BOX_COLUMN = 2


class Note(QLabel):
    """The small grey text under a row."""

    def __init__(self) -> None:
        super().__init__()
        #: How many lines stay free for it even while it is empty. With 0 it is never shown, and with None it comes
        #: and goes with its text.
        self.reserved_lines: int | None = None
        make_plain(self, "", muted=True, wrap=True)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        #: The least and the largest size that it had before its size was held.
        self._usual_limits: tuple[QSize, QSize] | None = None

    def hold_size(self) -> None:
        """Keep this size for as long as the text fits. A new text then does not lay out the whole sidebar again."""
        if self._usual_limits is None and self.isVisible():
            self._usual_limits = self.minimumSize(), self.maximumSize()
            self.setFixedSize(self.size())

    def free_size(self) -> None:
        if self._usual_limits:
            least, largest = self._usual_limits
            self._usual_limits = None
            self.setMinimumSize(least)
            self.setMaximumSize(largest)

    def display(self, text: str) -> None:
        self.setText(text)
        if self._usual_limits and not self._fits(text):
            self.free_size()
        self.setVisible(bool(text) if self.reserved_lines is None else self.reserved_lines > 0)

    def _fits(self, text: str) -> bool:
        room = self.contentsRect()
        return self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() <= room.height()

    def heightForWidth(self, width: int) -> int:
        blank_lines = "\n".join(" " * (self.reserved_lines or 0))
        reserved = self.fontMetrics().size(0, blank_lines).height()
        return max(super().heightForWidth(width), reserved)


class Row(QWidget):
    """A caption and its controls, over a note. A control with no effect is disabled, and the note says why."""

    def __init__(self, caption: str, tip: str) -> None:
        super().__init__()
        self.caption = plain_label(caption)
        self.note = Note()
        self._tip = tip
        self._is_compact = False
        self._explanation: tuple[str, str] | None = None
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(0)
        self.grid.addWidget(self.caption, 0, _CAPTION_COLUMN)
        self.grid.addWidget(self.note, 1, _CAPTION_COLUMN, 1, 3)  # the second line, across all columns
        self.grid.setColumnStretch(_CONTROL_COLUMN, 1)
        self.explain()

    def reserve_note(self, lines: int) -> None:
        """Keep so many lines free for the note, so that the rows below stay put. With 0, only the tooltip has it."""
        self.note.reserved_lines = lines
        self.note.display(self.note.text())

    def set_compact(self, compact: bool) -> None:
        """Drop the note and the space after the caption, for a row that stands beside others; or undo that."""
        self._is_compact = compact
        self.note.setMaximumHeight(0 if compact else QWIDGETSIZE_MAX)
        self._match_font(self.fontMetrics().height())

    def _add_wide_control(self, control: QWidget) -> None:
        """Put a control in all the space beside the caption."""
        self.grid.addWidget(control, 0, _CONTROL_COLUMN, 1, 2)

    def event(self, event: Any) -> bool:
        if event.type() in (QEvent.Type.FontChange, QEvent.Type.Polish):
            self._match_font(self.fontMetrics().height())
        return super().event(event)

    def _match_font(self, font_height: int) -> None:
        """Set the widths that depend on the font, so that all rows line up."""
        width = round(_CAPTION_WIDTH * font_height)
        self.grid.setColumnMinimumWidth(_CAPTION_COLUMN, 0 if self._is_compact else width)
        self.grid.setColumnMinimumWidth(_CONTROL_COLUMN, width if self._is_compact else 0)

    def _give_keys_to_the_map(self) -> None:
        """Move the focus to the map, so that the keys after Enter do not change the value that was just typed."""
        window = self.window()
        if isinstance(window, QMainWindow) and (centre := window.centralWidget()):
            centre.setFocus()

    def explain(self, note: str = "", disabled_because: str = "") -> None:
        """Show a note under the controls. With a reason, disable them and show the reason instead."""
        if (note, disabled_because) == self._explanation:  # this runs for every frame
            return
        was_disabled = bool(self._explanation and self._explanation[1])
        self._explanation = (note, disabled_because)
        text = disabled_because or note
        self.setToolTip(tooltip(f"{self._tip} {text}".strip()))
        self.note.display(text)
        if was_disabled == bool(disabled_because):
            return
        for child in self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly):
            if child is not self.note:
                child.setEnabled(not disabled_because)


class ChoiceRow(Row):
    """A row with a drop-down, which calls `chosen` with the chosen value."""

    def __init__(self, caption: str, tip: str, chosen: Callable[[Any], object]) -> None:
        super().__init__(caption, tip)
        self.box = DropDown(caption)
        self.box.chosen.connect(chosen)
        self._add_wide_control(self.box)


class TextRow(Row):
    """A row with a text box, which calls `typed` with the new text."""

    def __init__(self, caption: str, tip: str, placeholder: str, typed: Callable[[str], object]) -> None:
        super().__init__(caption, tip)
        self.box = TypedBox(caption)
        self.box.setPlaceholderText(placeholder)
        self.box.typed.connect(typed)
        self.box.returnPressed.connect(self._give_keys_to_the_map)
        self._add_wide_control(self.box)


def _index_of_nearest(ticks: list[Any], value: float | None) -> int:
    """Return the index of the tick that is nearest to a value. None is near only to itself."""
    if value in ticks:
        return ticks.index(value)
    distances = [math.inf if tick is None or value is None else abs(tick - value) for tick in ticks]
    return distances.index(min(distances))


class SliderRow(Row):
    """A row with a slider over a list of values, its ticks, and a box for typing any other value.

    `held` is called with True when the handle is pressed, and with False when it is released.
    """

    #: Sends the value of the tick that the slider was moved to.
    slid = Signal(object)

    def __init__(self, caption: str, tip: str, held: Callable[[bool], None]) -> None:
        super().__init__(caption, tip)
        self.slider = Slider(caption)
        self.box = TypedBox(f"{caption}, typed")
        self._ticks: list[Any] = []
        self.box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.box.returnPressed.connect(self._give_keys_to_the_map)
        self.grid.addWidget(self.slider, 0, _CONTROL_COLUMN)
        self.grid.addWidget(self.box, 0, _BOX_COLUMN)
        self.slider.valueChanged.connect(lambda index: self.slid.emit(self._ticks[index]))
        self.slider.sliderPressed.connect(lambda: held(True))
        self.slider.sliderReleased.connect(lambda: held(False))
        self.slider.sliderPressed.connect(self.note.hold_size)
        self.slider.sliderReleased.connect(self.note.free_size)

    def _match_font(self, font_height: int) -> None:
        super()._match_font(font_height)
        self.box.setFixedWidth(round(_SLIDER_BOX_WIDTH * font_height))

    def display(self, ticks: list[Any], value: float | None, text: str) -> None:
        """Show `text` in the box, and put the handle on the tick nearest to `value` unless the user holds it."""
        self._ticks = ticks
        self.box.display(text)
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(ticks) - 1)
            self.slider.setPageStep(max(1, len(ticks) // _PAGES_PER_SLIDER))
            if not self.slider.isSliderDown():
                self.slider.setValue(_index_of_nearest(ticks, value))


class FittableRow(SliderRow):
    """A slider for a parameter that is fitted unless the user sets it. A word under the box says which."""

    def __init__(self, caption: str, tip: str, held: Callable[[bool], None]) -> None:
        super().__init__(caption, tip, held)
        self.mark = plain_label("fitted", muted=True)
        # No row may move when a drag removes the mark.
        policy = self.mark.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.mark.setSizePolicy(policy)
        self.grid.addWidget(self.note, 1, _CAPTION_COLUMN, 1, 2)
        self.grid.addWidget(self.mark, 1, _BOX_COLUMN, Qt.AlignmentFlag.AlignRight)
