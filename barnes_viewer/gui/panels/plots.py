"""The plot that the panels draw their curves in."""

import html
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPoint, QRectF, QSizeF, Qt, QTimer
from PyQt6.QtGui import QFont, QFontInfo, QImage, QPainter, QPalette
from PyQt6.QtWidgets import QApplication, QMenu, QWidget

from ...model.arrays import Array
from ...model.errors import InputError
from ...projects.project import input_paths
from ..dialogs.question import ask
from ..dialogs.save_path import ask_where_to_save
from ..signals import Signal
from .full_screen import PLOT_NAME, FullScreen, ancestor, panel_of
from .plot_files import PICTURE_SIZE, PLOT_FORMATS, save_plot
from .plot_parts import FRAME_SYMBOL, SAVE_SYMBOL, Axis, Legend, Marker, SymbolButton, plain_text

#: These can be told apart with any kind of colour vision, on light and on dark (after Okabe and Ito's set).
BLUE = "#1d84c9"
ORANGE = "#e69f00"
GREEN = "#009e73"
PINK = "#cc79a7"
RED = "#d55e00"
GREY = "#8a9099"

_SIDES = ("left", "bottom")
# Lengths in pixels, at a magnification of 1.
_LEAST_HEIGHT = 110
_LEAST_WIDTH = 200
_DOT_SIZE = 6
_BUTTON_SIZE = 18
_MARGIN = 4
#: A plot that fills the screen or a picture is magnified as if that were this many pixels high.
_FULL_HEIGHT = 400


def with_unit(quantity: str, unit: str) -> str:
    """Return the label of an axis, such as "RMSE (hPa)". The unit may come from a file, so it is escaped."""
    return f"{quantity} ({html.escape(unit)})" if unit else quantity


def faint(colour: str) -> str:
    """Return a colour that lets the background show through."""
    return f"{colour}70"


def _dot_brushes(colour: str, solid_dots: Any) -> Any:
    """Return one brush if all dots are solid or all are hollow, or else a list with one for each."""
    solid = pg.mkBrush(colour)
    hollow = QApplication.palette().base()
    if np.all(solid_dots):
        return solid
    return [solid if is_solid else hollow for is_solid in solid_dots] if np.any(solid_dots) else hollow


class _Look(NamedTuple):
    """How a curve is drawn at a magnification of 1."""

    colour: str
    #: 0 for no line.
    width: float
    dashed: bool
    dot_size: float
    in_legend: bool

    def pen(self, magnification: float) -> Any:
        line_style = Qt.PenStyle.DashLine if self.dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(self.colour, width=self.width * magnification, style=line_style) if self.width else None


def line_up(*plots: "Plot") -> None:
    """Give plots that stand above each other left axes of one width, so that their x values line up."""
    axes = [plot.getAxis("left") for plot in plots]
    for axis in axes:
        axis.lined_up = axes


class Plot(pg.PlotWidget):
    """A plot of named curves, in the window's colours and text size. It can fill the screen, and be saved.

    Its texts are markup, so escape whatever comes from a file.
    """

    #: Emitted with the x value that was clicked.
    clicked = Signal(float)

    def __init__(
        self, x_label: str, y_label: str, log_x: bool = False, log_y: bool = False, legend: bool = False
    ) -> None:
        super().__init__(axisItems={side: Axis(side) for side in _SIDES}, enableMenu=False)
        self.setObjectName(PLOT_NAME)
        self.setAccessibleName(f"Plot of {y_label} against {x_label}")
        self.setMinimumHeight(_LEAST_HEIGHT)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.setLogMode(log_x, log_y)
        self.showGrid(x=True, y=True, alpha=0.12)
        #: What fills the screen: the plot, or a widget that holds it with those that belong to it.
        self.group: QWidget = self
        #: How much larger than usual the type, the lines and the dots are.
        self.magnification = 1.0
        self._curves: dict[str, Any] = {}
        self._looks: dict[str, _Look] = {}
        #: For thin curves that share a name, the name of each in a table.
        self._column_names: dict[str, Sequence[str]] = {}
        self._markers: dict[str, Marker] = {}
        self._has_legend = legend
        self._add_buttons()
        # The window restyles its widgets before it tells the viewport the new text scale.
        self._refit_timer = QTimer(self)
        self._refit_timer.setSingleShot(True)
        self._refit_timer.timeout.connect(self._fit_to_widget)
        self._legend = Legend()
        self.plotItem.layout.removeItem(self.plotItem.titleLabel)
        self.plotItem.layout.addItem(self._legend, 0, 0, 1, 2)  # above the curves, where it hides nothing
        self.label(x_label, y_label)
        self.scene().sigMouseClicked.connect(self._on_click)
        self._match_palette()

    def _add_buttons(self) -> None:
        tip = "Fill the screen with this plot, or go back (F12)."
        self.full_screen_button = SymbolButton(self, FRAME_SYMBOL, "Fill the screen", tip)
        self.full_screen_button.clicked.connect(self.switch_full_screen)
        self.save_menu = QMenu(self)
        for suffix, (name, _) in PLOT_FORMATS.items():
            self.save_menu.addAction(f"Save as {name}…", partial(self._save, suffix))
        self.save_button = SymbolButton(self, SAVE_SYMBOL, "Save the plot", "Save this plot as a picture or a table.")
        self.save_button.clicked.connect(self._show_save_menu)

    # What is drawn

    def label(self, x_label: str, y_label: str) -> None:
        """Set the labels of the axes."""
        for side, text in (("bottom", x_label), ("left", y_label)):
            self.getAxis(side).enableAutoSIPrefix(False)
            if self.getAxis(side).labelText != text:
                self.setLabel(side, text)
                self._fit_to_widget()

    def curve(
        self,
        name: str,
        x: Any,
        y: Any,
        colour: str,
        solid_dots: Any = None,
        line: bool = True,
        width: float = 2,
        dashed: bool = False,
        in_legend: bool = True,
        **style: Any,
    ) -> None:
        """Draw a curve, or give new points to the one with this name. Only a plot with a legend shows the name.

        `solid_dots` says, for all points or for each, whether its dot is solid or hollow. With None there are no dots.
        """
        look = _Look(colour, width if line else 0, dashed, style.pop("symbolSize", _DOT_SIZE), in_legend)
        if name not in self._curves:
            self._curves[name] = self.plot(antialias=True, connect="finite")
        if look != self._looks.get(name):
            self._looks[name] = look
            self._fit_to_widget()
        if solid_dots is not None:
            style = {"symbol": "o", "symbolBrush": _dot_brushes(colour, solid_dots), **style}
        self._curves[name].setData(np.asarray(x, float), np.asarray(y, float), **style)

    def thin_curves(
        self, name: str, x: Array, columns: Array, colour: str, dashed: bool = False, column_names: Sequence[str] = ()
    ) -> None:
        """Draw each column as a thin curve behind the others. They share one name, except in a saved table."""
        count = columns.shape[1]
        breaks = np.full((1, count), np.nan)
        joined_x = np.tile(np.append(x, np.nan), count)
        joined_y = np.vstack([columns, breaks]).T.ravel()
        self.curve(name, joined_x, joined_y, colour, width=1, dashed=dashed)
        self._curves[name].setZValue(-1)
        self._column_names[name] = column_names or [f"{name} {index + 1}" for index in range(count)]

    def points_of(self, name: str) -> tuple[Array, Array]:
        """Return the x and the y that a curve was last given."""
        x, y = self._curves[name].getOriginalDataset()
        return (np.empty(0), np.empty(0)) if x is None else (x, y)

    def clear_curves(self) -> None:
        """Empty every curve. The legend stays."""
        for curve in self._curves.values():
            curve.setData([], [], symbol=None, symbolBrush=None)

    def remove_curve(self, name: str) -> None:
        """Take a curve out of the plot and the legend, if it is there."""
        if name in self._curves:
            self.removeItem(self._curves.pop(name))
            del self._looks[name]
            self._column_names.pop(name, None)
            self._fit_to_widget()

    def mark(self, name: str, x: float | None, colour: str, height: float = 0.9) -> None:
        """Draw a vertical line with its name at a fraction of the plot's height. With None for `x` it is hidden."""
        if name not in self._markers:
            self._markers[name] = Marker(self, name, colour, height)
            self._fit_to_widget()
        self._markers[name].place(np.log10(x) if x is not None and self.getAxis("bottom").logMode else x)

    # Size and colours

    def scaled_font(self) -> QFont:
        """Return the font of the plot's texts. Its size is in pixels, so that it is the same in every file format."""
        font = QApplication.font()
        font.setPixelSize(round(QFontInfo(font).pixelSize() * self.magnification))
        return font

    def _fit_to_widget(self) -> None:
        """Magnify by the window's text scale, or more on the full screen, as far as that leaves room for the curves."""
        if self.closed:
            return
        panel = panel_of(self)
        wanted = panel.controller.viewport.text_scale if panel else 1.0
        if full_screen := ancestor(self, FullScreen):
            wanted = max(wanted, full_screen.height() / _FULL_HEIGHT)
        room = min(self.height() / _LEAST_HEIGHT, self.width() / _LEAST_WIDTH)
        magnification = max(1.0, min(wanted, room))
        side = round(_BUTTON_SIZE * magnification)
        self.full_screen_button.setGeometry(self.width() - side, 0, side, side)
        self.save_button.setGeometry(self.width() - 2 * side, 0, side, side)
        self._magnify(magnification, QSizeF(self.size()), 2 * side, alone=bool(full_screen) and self.group is self)

    def _magnify(self, magnification: float, size: QSizeF, buttons_width: float, alone: bool) -> None:
        """Size the type, the lines and the dots. A plot that stands `alone` cannot share its neighbour's legend."""
        self.magnification = magnification
        font = self.scaled_font()
        margin = _MARGIN * magnification
        layout = self.plotItem.layout
        layout.setContentsMargins(margin, 1, margin, margin)
        has_legend = self._has_legend or (alone and len(self._curves) > 1)
        named = {name: self._curves[name] for name, look in self._looks.items() if has_legend and look.in_legend}
        legend_height = self._legend.arrange(named, font, size.width() - buttons_width - 2 * margin) + margin / 2
        layout.setRowFixedHeight(0, legend_height)
        # A label is centred on its axis, so it may overhang at both ends by as much as there is room for at one.
        self.getAxis("left").set_type(font, size.height() - 2.4 * font.pixelSize() - legend_height)
        self.getAxis("bottom").set_type(font, size.width() - 6 * font.pixelSize())
        for side in _SIDES:
            self.getAxis(side).setTickDensity(magnification**-0.5)
        for name, look in self._looks.items():
            self._curves[name].setPen(look.pen(magnification))
            self._curves[name].setSymbolSize(look.dot_size * magnification)
            self._curves[name].setSymbolPen(look.colour, width=magnification)
        for marker in self._markers.values():
            marker.restyle(font, magnification)

    def _match_palette(self) -> None:
        """Take the colours of the application's light or dark theme."""
        palette = QApplication.palette()
        self.setBackground(palette.color(QPalette.ColorRole.Base))
        for side in _SIDES:
            self.getAxis(side).setPen(palette.color(QPalette.ColorRole.PlaceholderText))
            self.getAxis(side).setTextPen(palette.color(QPalette.ColorRole.Text))

    # The full screen, and saving

    def switch_full_screen(self) -> None:
        """Fill the screen, or go back into the panel."""
        if full_screen := ancestor(self, FullScreen):
            full_screen.close()
        elif panel := panel_of(self):
            FullScreen(self.group, panel)

    def _show_save_menu(self) -> None:
        self.save_menu.popup(self.save_button.mapToGlobal(QPoint(0, self.save_button.height())))

    def _save(self, suffix: str) -> None:
        """Ask for a path and write the plot there. After an error, offer another try."""
        panel = panel_of(self)
        settings = panel.controller.settings if panel else None
        inputs = input_paths(settings) if settings else []
        name = f"{panel.title.lower().replace(' ', '-')}-plot{suffix}" if panel else f"plot{suffix}"
        while path := ask_where_to_save(self, "Save the plot", name, f"{PLOT_FORMATS[suffix][0]} (*{suffix})"):
            try:
                save_plot(self, path, inputs)
                return
            except InputError as error:
                if ask(self, str(error), "Save elsewhere", "Cancel") == "Cancel":
                    return

    def axis_names(self) -> tuple[str, str]:
        """Return the labels of x and y as plain text."""
        return plain_text(self.getAxis("bottom").labelText), plain_text(self.getAxis("left").labelText)

    def named_points(self) -> Iterator[tuple[str, Array, Array]]:
        """Yield the plain name, the x and the y of each curve. They are true values, also on logarithmic axes."""
        for name in self._curves:
            x, y = self.points_of(name)
            names = self._column_names.get(name, [name])
            if len(x):
                yield from zip(map(plain_text, names), np.split(x, len(names)), np.split(y, len(names)), strict=True)

    def paint_picture(self, painter: QPainter) -> None:
        """Paint the plot at `PICTURE_SIZE`, without its buttons."""
        page = QRectF(0, 0, PICTURE_SIZE.width(), PICTURE_SIZE.height())
        exporting = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        bottom_axis = self.getAxis("bottom")
        had_label = bottom_axis.label.isVisible()  # a panel may leave it to the plot below
        try:
            bottom_axis.showLabel(True)
            self._magnify(page.height() / _FULL_HEIGHT, page.size(), buttons_width=0, alone=True)
            self._settle_layout(page)
            for item in exporting:
                item.setExportMode(True, {"antialias": True})  # dots as shapes, not as pixels
            painter.fillRect(page, QApplication.palette().base())
            self.scene().render(painter, page, page)
        finally:
            for item in exporting:
                item.setExportMode(False)
            bottom_axis.showLabel(had_label)
            self.resizeEvent(None)

    def _settle_layout(self, page: QRectF) -> None:
        """Lay the plot out on a page. An axis learns how much room its numbers need only when it is painted."""
        scratch = QImage(PICTURE_SIZE, QImage.Format.Format_RGB32)
        for _ in range(3):
            self.plotItem.setGeometry(page)
            self.plotItem.layout.activate()
            self.scene().prepareForPaint()
            with QPainter(scratch) as painter:
                self.scene().render(painter, page, page)

    # Qt's events. It sends some during the constructor too, before there is a legend.

    def resizeEvent(self, event: Any) -> None:
        if "_legend" in vars(self):
            self._fit_to_widget()
        super().resizeEvent(event)

    def showEvent(self, event: Any) -> None:
        self._fit_to_widget()
        super().showEvent(event)

    def changeEvent(self, event: Any) -> None:
        if "_legend" in vars(self) and event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._match_palette()
            self._refit_timer.start(0)
        super().changeEvent(event)

    def keyPressEvent(self, event: Any) -> None:
        event.ignore()  # pyqtgraph would keep Esc from the window

    def _on_click(self, event: Any) -> None:
        if not self._legend.sceneBoundingRect().contains(event.scenePos()):
            x = self.plotItem.vb.mapSceneToView(event.scenePos()).x()
            self.clicked.emit(10**x if self.getAxis("bottom").logMode else x)
