"""The menu that chooses the selected field's pen, and the small picture of a pen."""

from collections.abc import Mapping
from typing import Any

from PyQt6.QtCore import QLineF, Qt
from PyQt6.QtGui import QAction, QColor, QIcon, QPainter, QPen, QPixmap
from PyQt6.QtWidgets import QMenu, QWidget

from ...state.pens import DASHES, PEN_COLOURS, USUAL_WIDTH, IsolinePen
from ...state.settings import Settings
from ..control.document import Document

_WIDTHS = {"Thin": 0.9, "Usual": USUAL_WIDTH, "Medium": 1.6, "Thick": 2.0, "Very thick": 3.0}
#: In logical pixels.
SAMPLE_WIDTH = 24
SAMPLE_HEIGHT = 12
#: The sample stays sharp on a screen of this density.
_SAMPLE_DENSITY = 2


def pen_icon(pen: IsolinePen | None, dark: bool) -> QIcon:
    """Return a short line in a pen, or a blank of the same size."""
    pixmap = QPixmap(SAMPLE_WIDTH * _SAMPLE_DENSITY, SAMPLE_HEIGHT * _SAMPLE_DENSITY)
    pixmap.setDevicePixelRatio(_SAMPLE_DENSITY)
    pixmap.fill(Qt.GlobalColor.transparent)
    if pen is not None:
        on_light, on_dark = PEN_COLOURS[pen.colour]
        line = QPen(QColor(on_dark if dark else on_light), pen.width, cap=Qt.PenCapStyle.RoundCap)
        if lengths := DASHES[pen.dash]:
            line.setDashPattern([length / pen.width for length in lengths])
        with QPainter(pixmap) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(line)
            painter.drawLine(QLineF(1, SAMPLE_HEIGHT / 2, SAMPLE_WIDTH - 1, SAMPLE_HEIGHT / 2))
    return QIcon(pixmap)


def _colour_title(colour: str) -> str:
    return "Black (white if dark)" if colour == "black" else colour.capitalize()


class PenMenu(QMenu):
    """Switches the selected field's isolines on and off, and chooses their colour, width and dash."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self._document = document
        self.isolines = QAction("Draw its isolines", self)
        self.isolines.setCheckable(True)
        self.isolines.triggered.connect(self._switch_isolines)
        self.addAction(self.isolines)
        #: Each entry, by the pen's attribute and the value that it sets.
        self.entries: dict[tuple[str, Any], QAction] = {}
        self._add_choices("colour", {_colour_title(name): name for name in PEN_COLOURS})
        self._add_choices("width", _WIDTHS)
        self._add_choices("dash", {name.capitalize(): name for name in DASHES})

    def _add_choices(self, attribute: str, values: Mapping[str, Any]) -> None:
        self.addSeparator()
        for text, value in values.items():
            entry = QAction(text, self)
            entry.setCheckable(True)
            entry.triggered.connect(lambda _, value=value: self._document.set(f"field.pen.{attribute}", value))
            self.addAction(entry)
            self.entries[attribute, value] = entry

    def _switch_isolines(self, on: bool) -> None:
        if on:
            self._document.edit(lambda settings: settings.with_isolines_at(settings.active_field))
        else:
            self._document.set("field.isolines", False)

    def display(self, settings: Settings) -> None:
        field = settings.field
        self.isolines.setChecked(field.isolines)
        for (attribute, value), entry in self.entries.items():
            entry.setChecked(getattr(field.pen, attribute) == value)
            entry.setEnabled(field.isolines)
