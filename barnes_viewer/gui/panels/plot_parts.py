"""The axes, the legend, the markers and the buttons of a plot. Each can be drawn at any size."""

from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QTextDocumentFragment
from PyQt6.QtWidgets import QApplication, QToolButton, QWidget

from ...model.number_text import number
from ..widgets import tooltip

#: A logarithmic axis that spans more decades than these labels only 1, 2 and 5, or only the powers of ten.
_SOME_DECADES = 0.6
_MANY_DECADES = 2.6
#: The label of an axis shrinks to fit, down to this many pixels.
_SMALLEST_TYPE = 9
#: What lies behind a marker's name shows through only faintly.
_BACKING_OPACITY = 0.85
# Lengths in line heights.
_TICK_LABEL_GAP = 0.25
_KEY_WIDTH = 1.2
_KEY_GAP = 0.3
_ENTRY_GAP = 0.7

#: The symbols of the buttons, as lines (x1, y1, x2, y2) in a square from −1 to 1.
Symbol = Sequence[tuple[float, float, float, float]]
_CORNERS = [(x, y) for x in (-1, 1) for y in (-1, 1)]
FRAME_SYMBOL: Symbol = [(x, y, 0.35 * x, y) for x, y in _CORNERS] + [(x, y, x, 0.35 * y) for x, y in _CORNERS]
SAVE_SYMBOL: Symbol = [(0, -1, 0, 0.4), (-0.6, -0.2, 0, 0.4), (0.6, -0.2, 0, 0.4), (-1, 1, 1, 1)]


def plain_text(markup: str) -> str:
    """Return the text that some markup shows."""
    return QTextDocumentFragment.fromHtml(markup).toPlainText()


def _leading_digit(logarithm: float) -> int:
    """Return the first digit of the number with this logarithm."""
    digit = round(10 ** (logarithm % 1))
    return 1 if digit == 10 else digit  # round-off left it just below a power of ten


class Axis(pg.AxisItem):
    """An axis that never rescales its numbers, and thins them so that they do not collide."""

    #: The left axes that share one width, this one among them.
    lined_up: Sequence["Axis"] = ()

    def updateAutoSIPrefix(self) -> None:
        """Never scale the numbers: pyqtgraph would, even with prefixes switched off, when a label changes."""
        self._updateLabel()

    def set_type(self, font: QFont, label_room: float) -> None:
        """Write in this font, but make the label smaller if it would be longer than `label_room` pixels."""
        self.setTickFont(font)
        label_font = QFont(font)
        length = QFontMetricsF(font).horizontalAdvance(plain_text(self.labelText))
        if length > label_room:
            label_font.setPixelSize(max(_SMALLEST_TYPE, int(font.pixelSize() * label_room / length)))
        self.label.setFont(label_font)
        self._updateLabel()
        self.resizeEvent()

    @property
    def _gap(self) -> float:
        return _TICK_LABEL_GAP * QFontMetricsF(self.style["tickFont"] or QFont()).height()

    def _updateMaxTextSize(self, size: float) -> None:
        super()._updateMaxTextSize(size + self._gap)  # pyqtgraph's own gap to the label suits only small type

    def _needed_width(self) -> float:
        label_width = 0.8 * self.label.boundingRect().height()  # the rest is its margin
        return float(max(self.fixedWidth or 0, label_width + self.textWidth + self.style["tickTextOffset"][0]))

    def _updateWidth(self) -> None:
        """Be as wide as the widest of the axes that line up. A width that was set counts only as the least."""
        axes = self.lined_up or [self]
        width = max(axis._needed_width() for axis in axes)
        for axis in axes:
            axis.setFixedWidth(width)
        self.picture = None

    def boundingRect(self) -> QRectF:
        """Leave room below a left axis, or a number at its very end, which is often 0, would be left out."""
        overhang = 2 * self._gap if self.orientation == "left" else 0
        return QRectF(super().boundingRect().adjusted(0, 0, 0, overhang))

    def logTickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decades = abs(self.range[1] - self.range[0])
        if decades > _MANY_DECADES:
            labelled_digits = [1]
        elif decades > _SOME_DECADES:
            labelled_digits = [1, 2, 5]
        else:
            labelled_digits = list(range(1, 10))
        return [number(10**value, 2) if _leading_digit(value) in labelled_digits else "" for value in values]

    def paint(self, painter: QPainter, *arguments: Any) -> None:
        """Paint a file directly. pyqtgraph's recording would be stretched by the ratio of its dpi to the screen's."""
        if self._exportOpts is False:
            super().paint(painter, *arguments)
        elif specs := self.generateDrawSpecs(painter):
            self.drawPicture(painter, *specs)

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """Leave out each number that would touch an earlier one. Those of the major ticks come first."""
        specs = super().generateDrawSpecs(painter)
        if specs is None:
            return None
        line, ticks, numbers = specs
        kept: list[tuple[QRectF, Any, str]] = []
        for box, flags, text in numbers:
            padded = box.adjusted(-self._gap, 0, self._gap, 0)
            if text and not any(padded.intersects(other) for other, _, _ in kept):
                kept.append((box, flags, text))
        return line, ticks, kept


class Legend(pg.GraphicsWidget):
    """Names the curves in as many rows as they need. A click on a name hides or shows its curve."""

    def __init__(self) -> None:
        super().__init__()
        #: The box, the name and the curve of each entry.
        self.entries: list[tuple[QRectF, str, Any]] = []
        self._font = QFont()

    def arrange(self, curves: dict[str, Any], font: QFont, width: float) -> float:
        """Place the entries in rows of this width, and return the height that they take."""
        metrics = QFontMetricsF(font)
        line = metrics.height()
        self._font = font
        self.entries = []
        left = top = 0.0
        for markup, curve in curves.items():
            name = plain_text(markup)
            length = min(width, (_KEY_WIDTH + _KEY_GAP) * line + metrics.horizontalAdvance(name) + 1)
            if left and left + length > width:
                left = 0.0
                top += line
            self.entries.append((QRectF(left, top, length, line), name, curve))
            left += length + _ENTRY_GAP * line
        self.update()
        return top + line

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        for box, name, curve in self.entries:
            painter.setOpacity(1 if curve.isVisible() else 0.35)
            line = box.height()
            self._paint_key(painter, QRectF(box.left(), box.top(), _KEY_WIDTH * line, line), curve.opts)
            text_box = box.adjusted((_KEY_WIDTH + _KEY_GAP) * line, 0, 0, 0)
            text = QFontMetricsF(self._font).elidedText(name, Qt.TextElideMode.ElideRight, text_box.width())
            painter.setPen(QApplication.palette().text().color())
            painter.drawText(text_box, Qt.AlignmentFlag.AlignVCenter, text)

    def _paint_key(self, painter: QPainter, box: QRectF, style: dict[str, Any]) -> None:
        """Paint a sample of a curve's line and dots."""
        middle = box.center()
        if style["pen"] is not None:
            painter.setPen(pg.mkPen(style["pen"]))
            painter.drawLine(QPointF(box.left() + 2, middle.y()), QPointF(box.right(), middle.y()))
        if style["symbol"] is not None:
            brush = style["symbolBrush"]
            painter.setPen(pg.mkPen(style["symbolPen"]))
            painter.setBrush(pg.mkBrush(brush[0] if isinstance(brush, list) else brush))
            painter.drawEllipse(middle, style["symbolSize"] / 2, style["symbolSize"] / 2)

    def mouseClickEvent(self, event: Any) -> None:
        for box, _, curve in self.entries:
            if event.button() == Qt.MouseButton.LeftButton and box.contains(event.pos()):
                curve.setVisible(not curve.isVisible())
                event.accept()
        self.update()


class Marker:
    """A dashed vertical line with a name. The name lies above all lines, so that no other marker strikes it through."""

    def __init__(self, plot: Any, name: str, colour: str, height: float) -> None:
        self._colour = colour
        self.line = pg.InfiniteLine()
        #: An invisible line that carries the name, since pyqtgraph stacks a label with its line.
        self.carrier = pg.InfiniteLine(pen=pg.mkPen(None), label=name, labelOpts={"position": height, "color": colour})
        self.carrier.setZValue(1)
        plot.addItem(self.line)
        plot.addItem(self.carrier)

    def place(self, x: float | None) -> None:
        """Move to an x of the plot's view, or hide with None."""
        for item in (self.line, self.carrier):
            item.setVisible(x is not None)
            if x is not None:
                item.setValue(x)

    def restyle(self, font: QFont, line_width: float) -> None:
        self.line.setPen(self._colour, width=line_width, style=Qt.PenStyle.DashLine)
        backing = QApplication.palette().base().color()
        backing.setAlphaF(_BACKING_OPACITY)
        label = self.carrier.label
        label.fill = pg.mkBrush(backing)
        label.setFont(font)
        label.updateTextPos()


class SymbolButton(QToolButton):
    """A flat button that draws its own symbol, so that it needs no font or icon and suits both themes."""

    def __init__(self, parent: QWidget, symbol: Symbol, name: str, tip: str) -> None:
        super().__init__(parent)
        self._symbol = symbol
        self.setAutoRaise(True)
        self.setAccessibleName(name)
        self.setToolTip(tooltip(tip))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(self.width() / 4, self.height() / 4)
            painter.setPen(QPen(QApplication.palette().placeholderText(), 0.28))
            for line in self._symbol:
                painter.drawLine(QLineF(*line))
