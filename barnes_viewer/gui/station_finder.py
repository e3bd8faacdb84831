"""The card in which a station is found by its id or name."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QListWidget, QVBoxLayout

from ..chart.canvas import Canvas, map_area
from ..chart.navigation import centred_on
from ..chart.report_text import report_text
from ..chart.theme import PENS
from ..observations.reports import Reports
from ..observations.station_names import NamedStation, StationIndex
from .control.controller import Controller
from .map_view import MapView
from .widgets import link, plain_label

_MOST_SUGGESTIONS = 8
#: In multiples of the font's height.
_WIDTH = 20
# In pixels.
_MARGIN = 10
_RING_RADIUS = 11
_RING_WIDTH = 2.5


class StationFinder(QFrame):
    """Lists the stations that match as the user types. Choosing one centres, rings and describes it."""

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(map_view)
        self._controller = controller
        self._map = map_view
        self._searcher = controller.new_worker(background=False)
        self._describer = controller.new_worker(background=False)
        #: The reports that were searched last.
        self._reports: Reports | None = None
        self._matches: list[NamedStation] = []
        #: Whether Enter was pressed before the search had ended.
        self._wants_best_match = False
        self.found: NamedStation | None = None

        self.box = QLineEdit()
        self.box.setPlaceholderText("A station's id or name")
        self.box.setAccessibleName("Find a station")
        self.suggestions = QListWidget()
        self.suggestions.setAccessibleName("Matching stations")
        self.suggestions.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.suggestions.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.report = plain_label(wrap=True)
        self._lay_out()

        self.box.textChanged.connect(self._search)
        self.box.returnPressed.connect(self._choose)
        self.suggestions.clicked.connect(self._choose)
        controller.charted.connect(self._follow_chart)
        map_view.overlays.append(self._paint_ring)
        self.hide()

    def _lay_out(self) -> None:
        self.setProperty("role", "card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)  # a click on the card is none on the map
        row = QHBoxLayout()
        row.addWidget(self.box, stretch=1)
        row.addWidget(link("✕", "Close the search.", self.dismiss))
        column = QVBoxLayout(self)
        column.addLayout(row)
        column.addWidget(self.suggestions)
        column.addWidget(self.report)

    def begin(self) -> None:
        """Show the card, ready for typing."""
        if self._controller.scene is None:
            return
        self.show()
        self.raise_()
        self.box.setFocus()
        self.box.selectAll()
        if self.found is None:
            self._search()

    def dismiss(self) -> None:
        """Hide the card and the ring."""
        self._searcher.cancel()
        self._forget_station()
        self.hide()
        self._map.setFocus()

    def _forget_station(self) -> None:
        self._describer.cancel()
        self._wants_best_match = False
        self.found = None
        self._map.update()

    def _show(self, matches: list[NamedStation], text: str) -> None:
        """Show a list of stations and a text, and fit the card to them."""
        self._matches = matches
        self.suggestions.clear()
        self.suggestions.addItems([station.title for station in matches])
        self.suggestions.setCurrentRow(0)
        self.suggestions.setVisible(bool(matches))
        rows_height = len(matches) * self.suggestions.sizeHintForRow(0)
        self.suggestions.setFixedHeight(rows_height + 2 * self.suggestions.frameWidth())
        self.report.setText(text)
        self.report.setVisible(bool(text))
        layout = self.layout()
        assert layout is not None
        layout.activate()
        width = _WIDTH * self.fontMetrics().height()
        height = self.heightForWidth(width) if text else self.sizeHint().height()
        self.setGeometry(_MARGIN, round(map_area(self._controller.viewport).top) + _MARGIN, width, height)

    def _search(self) -> None:
        scene = self._controller.scene
        if scene is None:
            return
        self._forget_station()
        self._reports = scene.data.reports
        store = self._controller.store
        text = self.box.text().strip()
        if not text:
            self._show([], "")

        def search() -> Iterator[tuple[StationIndex, list[NamedStation]]]:
            index = store.station_index(scene.settings.read_options)
            yield index, index.search(text, _MOST_SUGGESTIONS)

        def deliver(result: tuple[StationIndex, list[NamedStation]]) -> None:
            index, matches = result
            if text != self.box.text().strip():
                return
            if not index.stations:
                self._show([], "This file gives its stations no ids or names.")
            elif text and not matches:
                self._show([], f"No station's id or name holds “{text}”.")
            else:
                self._show(matches, "")
            if self._wants_best_match:
                self._go_to_selected()

        self._searcher.submit(search, deliver)

    def _choose(self) -> None:
        if self._searcher.busy:
            self._wants_best_match = True
        else:
            self._go_to_selected()

    def _go_to_selected(self) -> None:
        self._wants_best_match = False
        station = self._matches[self.suggestions.currentRow()] if self._matches else self.found
        if station is None or self._reports is None:
            return
        self.found = station
        crs = self._reports.crs
        self._show([], station.title)
        self._controller.document.edit(
            lambda settings: dataclasses.replace(settings, view=centred_on(settings.view, station.x, station.y, crs))
        )
        self._follow_chart()
        self._map.update()

    def _follow_chart(self) -> None:
        """Show the found station's report for the chart's time and level. Another file is searched anew."""
        scene = self._controller.scene
        station = self.found
        if scene is None or self.isHidden():
            return
        if scene.data.reports is not self._reports:
            self._search()
        elif station:
            store = self._controller.store

            def describe() -> Iterator[str]:
                yield report_text(station, scene, store)

            self._describer.submit(describe, lambda text: self._show([], text))

    def _paint_ring(self, painter: QPainter, canvas: Canvas) -> None:
        if self.found is None or self._reports is None or (canvas.crs is None) != (self._reports.crs is None):
            return
        viewport = self._controller.viewport
        centre = QPointF(*canvas.place_point(self.found.x, self.found.y, self._reports.crs))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for pen, width in (("paper", 2 * _RING_WIDTH), ("pointer", _RING_WIDTH)):
            painter.setPen(QPen(QColor(PENS[pen].colour(viewport.dark)), width))
            painter.drawEllipse(centre, _RING_RADIUS * viewport.text_scale, _RING_RADIUS * viewport.text_scale)

    def keyPressEvent(self, event: Any) -> None:
        """Let Escape close the card, and the arrow keys move through the list. No key reaches the map."""
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up) and self._matches:
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self.suggestions.setCurrentRow((self.suggestions.currentRow() + step) % len(self._matches))
