"""The strip that stands in for the sidebar in presentation mode, and the dock that holds it above the map."""

from typing import Any, NamedTuple

from PyQt6.QtCore import QEvent, QRect, Qt
from PyQt6.QtWidgets import QComboBox, QDockWidget, QHBoxLayout, QLayout, QSizePolicy, QVBoxLayout, QWidget

from .rows import ChoiceRow, Row

#: In pixels, between two controls and between two lines of them.
_GAP = 14
_LINE_GAP = 3


class _Loan(NamedTuple):
    """A control that has left the sidebar, and the hidden widget that keeps its place there."""

    control: QWidget
    placeholder: QWidget
    home: QLayout


def _replace(layout: QLayout, old: QWidget, new: QWidget) -> None:
    """Put a widget in another's place. Qt would hide it on the way, but only its section may decide that."""
    is_hidden = new.isHidden()
    layout.replaceWidget(old, new)
    new.setHidden(is_hidden)


def _set_compact(control: QWidget, compact: bool) -> None:
    """Give a control its shape for the strip, where a drop-down is as wide as its entries; or that for the sidebar."""
    if isinstance(control, Row):
        control.set_compact(compact)
    if isinstance(control, ChoiceRow):
        policy = QComboBox.SizeAdjustPolicy
        control.box.setSizeAdjustPolicy(
            policy.AdjustToContents if compact else policy.AdjustToMinimumContentsLengthWithIcon
        )


class ControlStrip(QWidget):
    """Shows some of the sidebar's controls side by side, on as many lines as they need.

    It borrows the controls themselves, so their sections go on updating them.
    """

    def __init__(self) -> None:
        super().__init__()
        self._loans: list[_Loan] = []
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    @property
    def controls(self) -> list[QWidget]:
        """The controls on show."""
        return [loan.control for loan in self._loans if not loan.control.isHidden()]

    def borrow(self, controls: list[QWidget]) -> None:
        """Take these controls out of the sidebar, and give back all others."""
        if controls == [loan.control for loan in self._loans]:
            return
        self._give_back()
        for control in controls:
            parent = control.parentWidget()
            home = parent.layout() if parent else None
            assert home is not None
            placeholder = QWidget()
            _replace(home, control, placeholder)
            is_hidden = control.isHidden()
            control.setParent(self)
            control.setHidden(is_hidden)
            _set_compact(control, True)
            self._loans.append(_Loan(control, placeholder, home))
        self._place_controls()

    def _give_back(self) -> None:
        for control, placeholder, home in self._loans:
            _set_compact(control, False)
            _replace(home, placeholder, control)
            placeholder.deleteLater()
        self._loans = []

    def _place_controls(self) -> None:
        line_height = max((control.sizeHint().height() for control in self.controls), default=0)
        left = 0
        top = 0
        for control in self.controls:
            width = control.sizeHint().width()
            if left > 0 and left + width > self.width():
                left = 0
                top += line_height + _LINE_GAP
            height = control.sizeHint().height() if isinstance(control, Row) else line_height
            control.setGeometry(QRect(left, top, width, height))
            left += width + _GAP
        self.setFixedHeight(top + line_height)

    def event(self, event: Any) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._place_controls()
        return super().event(event)


class _TightColumn(QWidget):
    """A column that is exactly as tall as its width requires. A dock would not ask its wrapped text for that."""

    def __init__(self) -> None:
        super().__init__()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)

    def event(self, event: Any) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            wraps = self.column.hasHeightForWidth()
            self.setFixedHeight(self.column.heightForWidth(self.width()) if wraps else self.column.sizeHint().height())
        return super().event(event)


class PresentationBar(QDockWidget):
    """Spans the top of the screen, with room for the lesson's text, and under that the strip and some `links`."""

    def __init__(self, links: list[QWidget]) -> None:
        super().__init__("Presentation")
        self.setObjectName("presentation")
        self.setTitleBarWidget(QWidget())  # an empty widget removes the title bar
        self.strip = ControlStrip()
        row = QHBoxLayout()
        row.setContentsMargins(8, 3, 8, 0)
        row.setSpacing(_GAP)
        row.addWidget(self.strip, stretch=1, alignment=Qt.AlignmentFlag.AlignVCenter)
        for link in links:
            link.setProperty("small", True)
            row.addWidget(link)
        body = _TightColumn()
        self.column = body.column
        self.column.addLayout(row)
        self.setWidget(body)
