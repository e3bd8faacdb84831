"""The two small pictures in the corners of the plot of weights: the footprint, and the end of the box."""

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QFontMetricsF, QImage, QPainter
from PyQt6.QtWidgets import QApplication

from ...chart.colours import WEIGHTS_PALETTE, ColourScale
from ...chart.levels import Levels
from ...kernels.boxes import Box
from ...model.arrays import Array
from ...paint.raster_chart import as_image
from ..widgets import tooltip
from .plots import ORANGE, Plot, faint

#: An inset's width and its greatest height, as fractions of the plot's. The curves stay clear of these corners.
_WIDTH = 0.24
_HEIGHT = 0.74
#: The space around an inset, as a fraction of its width.
_MARGIN = 0.05
_FOOTPRINT_BANDS = 12
#: A weight below this fraction of the largest gets the colour of 0.
_NEGLIGIBLE_WEIGHT = 1e-3
#: The end of the box is shown with at most so many of its ones.
_SHOWN_ONES = 3
#: The space between two bars, as a fraction of their distance.
_BAR_GAP = 0.16


class _Inset(pg.GraphicsWidget):
    """A square picture with a caption, in a top corner of a plot. It grows with the plot, and is saved with it."""

    def __init__(self, plot: Plot, on_right: bool, tip: str) -> None:
        super().__init__(plot.plotItem.vb)
        self._plot = plot
        self._on_right = on_right
        self.caption = ""
        self.setToolTip(tooltip(tip))
        plot.plotItem.vb.sigResized.connect(self._place)

    def _place(self) -> None:
        view = self._plot.plotItem.vb.size()
        line = QFontMetricsF(self._plot.scaled_font()).height()
        width = _WIDTH * view.width()
        margin = _MARGIN * width
        height = min(width + line, _HEIGHT * view.height())
        self.setGeometry(view.width() - width - margin if self._on_right else margin, margin, width, height)

    def paint(self, painter: QPainter, *_: object) -> None:
        font = self._plot.scaled_font()
        length = QFontMetricsF(font).horizontalAdvance(self.caption)
        if length > self.width():
            font.setPixelSize(max(1, int(font.pixelSize() * self.width() / length)))
        line = QFontMetricsF(font).height()
        side = min(self.width(), self.height() - line)
        painter.setFont(font)
        painter.setPen(QApplication.palette().text().color())
        painter.drawText(QRectF(0, 0, self.width(), line), Qt.AlignmentFlag.AlignCenter, self.caption)
        if side > 0:
            self._paint_square(painter, QRectF((self.width() - side) / 2, line, side, side))

    def _paint_square(self, painter: QPainter, square: QRectF) -> None:
        raise NotImplementedError


class FootprintInset(_Inset):
    """One station's weight on the map."""

    def __init__(self, plot: Plot) -> None:
        tip = "One station's weight on the map, 8σ across. It is square for one box, and round for many."
        super().__init__(plot, on_right=False, tip=tip)
        self._image = QImage()

    def display(self, footprint: Array, dark: bool) -> None:
        """Show weights from 0 to 1, in bands of colour."""
        levels = Levels(low=0, high=_FOOTPRINT_BANDS, interval=1)
        colours = ColourScale(levels, WEIGHTS_PALETTE, banded=True).colours(dark)
        # The square root brings out the faint rim, where a box differs most from a circle.
        strength = np.sqrt(np.clip(footprint - _NEGLIGIBLE_WEIGHT, 0, 1))
        pixels = colours[np.ceil(strength * (_FOOTPRINT_BANDS - 1)).astype(int)]
        self._image = as_image(pixels).copy()
        self.caption = "footprint"
        self.update()

    def _paint_square(self, painter: QPainter, square: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(square, self._image)


class TailInset(_Inset):
    """The last weights of one box as bars, one for each node: some ones, the tail value α, and a zero."""

    def __init__(self, plot: Plot) -> None:
        tip = "The end of one box, magnified. Each bar is a grid node. The last has the tail value α in place of 1."
        super().__init__(plot, on_right=True, tip=tip)
        self.bars: list[float] = []

    def display(self, box: Box | None) -> None:
        """Show the end of a box, or nothing for None."""
        self.setVisible(box is not None)
        if box is not None:
            self.bars = [1.0] * min(_SHOWN_ONES, 2 * box.half_width + 1) + [box.tail, 0.0]
            self.caption = f"α = {box.tail:.2f}" if box.tail else "α = 0"
            self.update()

    def _paint_square(self, painter: QPainter, square: QRectF) -> None:
        palette = QApplication.palette()
        painter.fillRect(square, palette.base())
        pitch = square.width() / max(1, len(self.bars))
        font = self._plot.scaled_font()
        font.setPixelSize(max(1, min(font.pixelSize(), round(pitch))))
        painter.setFont(font)
        line = QFontMetricsF(font).height()
        for index, weight in enumerate(self.bars):
            is_tail = index == len(self.bars) - 2
            left = square.left() + (index + _BAR_GAP / 2) * pitch
            slot = QRectF(left, square.top(), (1 - _BAR_GAP) * pitch, square.height() - line)
            bar = slot.adjusted(0, (1 - weight) * slot.height(), 0, 0)
            painter.fillRect(bar, pg.mkColor(ORANGE if is_tail else faint(ORANGE)))
            if is_tail:
                painter.setPen(pg.mkPen(ORANGE, width=self._plot.magnification, style=Qt.PenStyle.DotLine))
                painter.drawRect(slot)
            painter.setPen(palette.text().color())
            under_bar = QRectF(left, slot.bottom(), slot.width(), line)
            painter.drawText(under_bar, Qt.AlignmentFlag.AlignCenter, "α" if is_tail else f"{weight:.0f}")
