"""The plot that the panels draw their curves in."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QApplication

from ...model.arrays import Array
from ...model.number_text import number
from ..signals import Signal

#: These can be told apart with any kind of colour vision, on light and on dark (after Okabe and Ito's set).
BLUE = "#1d84c9"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
RED = "#d55e00"
GREY = "#8a9099"

#: A logarithmic axis that spans more decades than these labels only 1, 2 and 5, or only the powers of ten.
_SOME_DECADES = 0.6
_MANY_DECADES = 2.6
_SIDES = ("left", "bottom")


def with_unit(quantity: str, unit: str) -> str:
    """Return the label of an axis, such as "RMSE (hPa)". The unit may come from a file, so it is escaped."""
    return f"{quantity} ({html.escape(unit)})" if unit else quantity


def _leading_digit(logarithm: float) -> int:
    """Return the first digit of the number with this logarithm."""
    digit = round(10 ** (logarithm % 1))
    return 1 if digit == 10 else digit  # round-off left it just below a power of ten


class _Axis(pg.AxisItem):
    """An axis that never rescales its numbers, and thins them on a logarithmic scale so that they do not collide."""

    def updateAutoSIPrefix(self) -> None:
        """Never scale the numbers: pyqtgraph would, even with prefixes switched off, when a label changes."""
        self._updateLabel()

    def logTickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decades = abs(self.range[1] - self.range[0])
        if decades > _MANY_DECADES:
            labelled_digits = [1]
        elif decades > _SOME_DECADES:
            labelled_digits = [1, 2, 5]
        else:
            labelled_digits = list(range(1, 10))
        return [number(10**value, 2) if _leading_digit(value) in labelled_digits else "" for value in values]


class Plot(pg.PlotWidget):
    """A plot of named curves, in the window's colours. Its texts are markup, so escape whatever comes from a file."""

    #: Emitted with the x value that was clicked.
    clicked = Signal(float)

    def __init__(
        self, x_label: str, y_label: str, log_x: bool = False, log_y: bool = False, legend_columns: int = 0
    ) -> None:
        super().__init__(axisItems={side: _Axis(side) for side in _SIDES}, enableMenu=False)
        self.setAccessibleName(f"Plot of {y_label} against {x_label}")
        self.setMinimumHeight(110)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.setLogMode(log_x, log_y)
        self.showGrid(x=True, y=True, alpha=0.12)
        self.label(x_label, y_label)
        self._log_x = log_x
        self._curves: dict[str, Any] = {}
        self._markers: dict[str, Any] = {}
        self._legend = self._add_legend(legend_columns) if legend_columns else None
        self.scene().sigMouseClicked.connect(self._on_click)
        self._match_palette()

    def _add_legend(self, columns: int) -> Any:
        """Put a legend in the title's place, above the plot, where it hides nothing."""
        legend = pg.LegendItem(colCount=columns, horSpacing=2, verSpacing=-8)
        self.plotItem.layout.removeItem(self.plotItem.titleLabel)
        self.plotItem.layout.addItem(legend, 0, 1)
        self.plotItem.layout.setRowFixedHeight(0, 2.4 * self.fontMetrics().height())
        return legend

    def label(self, x_label: str, y_label: str) -> None:
        """Set the labels of the axes."""
        for side, text in (("bottom", x_label), ("left", y_label)):
            self.getAxis(side).enableAutoSIPrefix(False)
            if self.getAxis(side).labelText != text:
                self.setLabel(side, text)

    def _match_palette(self) -> None:
        """Take the colours of the application's light or dark theme."""
        palette = QApplication.palette()
        text_colour = palette.color(QPalette.ColorRole.Text)
        self.setBackground(palette.color(QPalette.ColorRole.Base))
        for side in _SIDES:
            self.getAxis(side).setPen(palette.color(QPalette.ColorRole.PlaceholderText))
            self.getAxis(side).setTextPen(text_colour)
        if self._legend:
            self._legend.setLabelTextColor(text_colour)
            for _, label in self._legend.items:
                label.setText(label.text)  # a label takes its new colour only with a new text

    def changeEvent(self, event: Any) -> None:
        is_built = "_legend" in vars(self)  # Qt sends these events during the constructor too
        if is_built and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._match_palette()
        super().changeEvent(event)

    def _on_click(self, event: Any) -> None:
        x = self.plotItem.vb.mapSceneToView(event.scenePos()).x()
        self.clicked.emit(10**x if self._log_x else x)

    def curve(
        self, name: str, x: Any, y: Any, colour: str, solid_dots: Any = None, line: bool = True, **style: Any
    ) -> None:
        """Draw a curve, or give new points to the one with this name. Only a plot with a legend shows the name.

        `solid_dots` says, for all points or for each, whether its dot is solid or hollow. With None there are no dots.
        """
        if name not in self._curves:
            pen = pg.mkPen(colour, width=2) if line else None
            self._curves[name] = self.plot(pen=pen, antialias=True, connect="finite", **style)
            if self._legend:
                self._legend.addItem(self._curves[name], name)
        if solid_dots is not None:
            solid = np.broadcast_to(solid_dots, len(x))
            style = {"symbol": "o", "symbolSize": 6, "symbolPen": colour, "symbolBrush": pg.mkBrush(colour), **style}
            if not solid.all():
                background = QApplication.palette().base()
                style["symbolBrush"] = [pg.mkBrush(colour if is_solid else background) for is_solid in solid]
        self._curves[name].setData(np.asarray(x, float), np.asarray(y, float), **style)

    def thin_curves(self, name: str, x: Array, columns: Array, colour: str, dashed: bool = False) -> None:
        """Draw each column as a thin curve behind the others. Together they have one name."""
        count = columns.shape[1]
        breaks = np.full((1, count), np.nan)
        joined_x = np.tile(np.append(x, np.nan), count)
        joined_y = np.vstack([columns, breaks]).T.ravel()
        self.curve(name, joined_x, joined_y, colour)
        line_style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self._curves[name].setPen(pg.mkPen(colour, width=1, style=line_style))
        self._curves[name].setZValue(-1)

    def points_of(self, name: str) -> tuple[Array, Array]:
        """Return the x and the y that a curve was last given."""
        x, y = self._curves[name].getOriginalDataset()
        return (np.empty(0), np.empty(0)) if x is None else (x, y)

    def clear_curves(self) -> None:
        """Empty every curve. The legend stays."""
        for curve in self._curves.values():
            curve.setData([], [], symbol=None, symbolBrush=None)

    def mark(self, name: str, x: float | None, colour: str, height: float = 0.9) -> None:
        """Draw a vertical line with its name at a fraction of the plot's height. With None for `x` it is hidden."""
        if name not in self._markers:
            pen = pg.mkPen(colour, width=1, style=Qt.PenStyle.DashLine)
            self._markers[name] = pg.InfiniteLine(pen=pen, label=name, labelOpts={"position": height, "color": colour})
            self.addItem(self._markers[name])
        self._markers[name].setVisible(x is not None)
        if x is not None:
            self._markers[name].setValue(np.log10(x) if self._log_x else x)
