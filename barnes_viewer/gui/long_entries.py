"""Drop-downs whose entries come from a file, and so may be longer than the box."""

from typing import Any

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtWidgets import QComboBox, QStyle, QStyleOptionComboBox, QStylePainter, QToolTip

from .signals import Owned
from .widgets import tooltip

#: Qt draws the text this many pixels narrower than its field.
_TEXT_INSET = 2


def _option_of(box: QComboBox) -> QStyleOptionComboBox:
    option = QStyleOptionComboBox()
    box.initStyleOption(option)
    return option


def shown_text(box: QComboBox) -> str:
    """Return as much of the selected entry as fits the box, with an ellipsis if that is not all."""
    # The arrow and the frame are narrower than this. The first use of QStyle would hold up the launch.
    if box.fontMetrics().horizontalAdvance(box.currentText()) < box.width() - 1.5 * box.height():
        return box.currentText()
    style = box.style()
    assert style is not None
    field = style.subControlRect(
        QStyle.ComplexControl.CC_ComboBox, _option_of(box), QStyle.SubControl.SC_ComboBoxEditField, box
    )
    return box.fontMetrics().elidedText(box.currentText(), Qt.TextElideMode.ElideRight, field.width() - _TEXT_INSET)


def _whole_entry_and_tip(box: QComboBox) -> str:
    paragraphs = [tooltip(box.currentText()), box.toolTip()]
    return "".join(f"<p>{text.removeprefix('<qt>').removesuffix('</qt>')}</p>" for text in paragraphs if text)


class _Shortener(Owned):
    def eventFilter(self, box: Any, event: Any) -> bool:
        if event.type() not in (QEvent.Type.Paint, QEvent.Type.ToolTip):
            return False
        text = shown_text(box)
        if text == box.currentText():
            return False
        if event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), _whole_entry_and_tip(box), box)
            return True
        option = _option_of(box)
        option.currentText = text
        with QStylePainter(box) as painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        return True


def shorten_long_entries(box: QComboBox) -> None:
    """Make a drop-down end an entry that does not fit with an ellipsis, and show it whole in its tooltip."""
    box.installEventFilter(_Shortener(box))  # type: ignore[arg-type]
