"""The panel that counts and lists the artefacts, and takes the map to each."""

import dataclasses
from collections import Counter
from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QColor, QPainter, QPen
from shapely import MultiPoint

from ...chart.artefacts.listing import FALSE_FRONT, KINDS, Artefact, list_artefacts
from ...chart.artefacts.plateaus import frayed_corners
from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.layers.layer import isolines_of_field
from ...chart.navigation import centred_on
from ...chart.screen_field import ScreenField, follows_terrain
from ...chart.theme import PENS
from ...geo.formatting import ground_length, latitude_text, longitude_text
from ...geo.projection import convert
from ...model.crs import LONLAT
from ...model.number_text import number, to_resolution
from ...state.settings import Settings
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import button, plain_label
from .panel import Panel, draw_line
from .table import Cell, Table

#: The outline around the selected artefact keeps this far from its marks, and has a rim of paper this wide.
_OUTLINE_GAP_PIXELS = 14
_OUTLINE_RIM_PIXELS = 2
#: A place is written to within this many pixels.
_PLACE_PIXELS = 10


def _apart_from_view(scene: Scene) -> object:
    """Return all that the artefacts depend on, except the part of the map that is in view."""
    settings = scene.active.settings
    return scene.data, settings.field, settings.step, settings.draws_isolines, scene.shown.is_the_field


def _count_text(artefacts: list[Artefact]) -> str:
    """Return a sentence such as "3 artefacts: 2 false fronts, 1 plateau."."""

    def counted(count: int, noun: str) -> str:
        return f"{count} {noun}" if count == 1 else f"{count} {noun}s"

    if not artefacts:
        return "No artefacts were found in this view."
    counts = Counter(artefact.kind for artefact in artefacts)
    kinds = ", ".join(counted(counts[kind], kind) for kind in KINDS if counts[kind])
    return f"{counted(len(artefacts), 'artefact')}: {kinds}."


def _why_not_searched(scene: Scene) -> str:
    """Return what the map shows in place of the field, and how to get the field back."""
    text = f"The map shows “{scene.shown.caption}”. Artefacts are looked for in the field itself."
    if scene.settings.stage is not None:
        return f"{text} Close Stages to get it back."
    if scene.settings.comparison.mode != "off":
        return f"{text} Close Compare to get it back."
    return text


def _place_text(canvas: Canvas, artefact: Artefact, crs: str | None) -> str:
    """Return an artefact's position, only as exactly as it takes to find it, so that the column stays narrow."""
    if crs is None:
        resolution = _PLACE_PIXELS * canvas.scale
        return f"{to_resolution(artefact.x, resolution)}, {to_resolution(artefact.y, resolution)}"
    [longitude], [latitude] = convert(np.array([artefact.x]), np.array([artefact.y]), crs, LONLAT)
    resolution = _PLACE_PIXELS * canvas.degrees_per_pixel
    return f"{latitude_text(latitude, resolution)} {longitude_text(longitude, resolution)}"


def _row(scene: Scene, artefact: Artefact) -> list[Cell]:
    crs = scene.data.stations.crs
    is_step = artefact.kind == FALSE_FRONT
    value = f"step {number(artefact.value, 2)}" if is_step else f"at {number(artefact.value, 5)}"
    return [
        artefact.kind.capitalize(),
        _place_text(scene.canvas, artefact, crs),
        (ground_length(artefact.size, crs), artefact.size),
        (f"{value} {scene.unit}".strip(), artefact.value),
    ]


def _with_layer(settings: Settings) -> Settings:
    return dataclasses.replace(settings, layers=settings.layers | {"artefacts"})


class ArtefactsPanel(Panel):
    """Lists the artefacts in view. While one is selected, the list stays as it is however the map is moved."""

    title = "Artefacts"

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.artefacts: list[Artefact] = []
        self.selected: Artefact | None = None
        #: What the list is, or is being, made for.
        self._listed_for: object = None
        #: The move that the user asked for before the list was ready: 1, −1, or 0 for none.
        self._awaited_move = 0
        #: The field in which they were found; None while there is no list.
        self._searched: ScreenField | None = None
        controller.document.opened.connect(self._forget)
        self.visibilityChanged.connect(self._drop_move_if_hidden)

        self.table = self.add(Table("Artefacts", ["Kind", "Place", "Size", "Value"], sortable=True, elastic=1), 1)
        self.table.itemSelectionChanged.connect(self._on_selection)
        self.note = self.add(plain_label(muted=True, wrap=True))
        self.previous = button("Previous", "Go to the previous artefact (Shift+F3).", lambda: self.move_by(-1))
        self.next = button("Next", "Go to the next artefact (F3).", lambda: self.move_by(1))
        self.search = button("Search this view", "List the artefacts that are in view now.", self._search_again)
        self.add_row(self.previous, self.next, self.search)
        self._forget()

    def _drop_move_if_hidden(self, visible: bool) -> None:
        if not visible:
            self._awaited_move = 0

    def _forget(self) -> None:
        """Empty the list, which belongs to another field."""
        self.stop()
        self._listed_for = None
        self._searched = None
        self._fill([], rows=[])
        self.show_message("Searching…")

    def _fill(self, artefacts: list[Artefact], rows: list[list[Cell]]) -> None:
        self.artefacts = artefacts
        with QSignalBlocker(self.table):
            self.table.clearSelection()
            self.table.fill(rows)
        self.previous.setEnabled(bool(artefacts))
        self.next.setEnabled(bool(artefacts))
        self._select(None)

    def _select(self, artefact: Artefact | None) -> None:
        self.selected = artefact
        self.search.setEnabled(artefact is not None)
        if artefact is None:
            self.note.setText("The list follows the map until you select an artefact.")
        else:
            position = f"{self.table.currentRow() + 1} of {len(self.artefacts)}"
            self.note.setText(f"Artefact {position}. The list stays as it is while you move the map.")
        self.map.update()

    def _search_again(self) -> None:
        self._forget()
        self.refresh_now()

    def move_by(self, rows: int) -> None:
        """Go to the next artefact with 1, or to the previous with −1. After the last comes the first."""
        self._awaited_move = rows
        self.controller.document.edit(_with_layer)
        self._move_if_ready()

    def _move_if_ready(self) -> None:
        """Make the move that the user asked for, once the list is that of the map."""
        scene = self.controller.scene
        is_listed = scene is not None and self.controller.up_to_date and self._searched is scene.field
        if not (self._awaited_move and (is_listed or self.selected is not None)):
            return
        rows = self._awaited_move
        self._awaited_move = 0
        if self.artefacts:
            first = 0 if rows > 0 else -1
            row = first if self.selected is None else self.table.currentRow() + rows
            with QSignalBlocker(self.table):
                self.table.selectRow(row % len(self.artefacts))
            self._on_selection()

    def _on_selection(self) -> None:
        """Mark the selected artefact, and centre the map on it."""
        items = self.table.selectedItems()
        scene = self.controller.scene
        settings = self.controller.settings
        if not (items and scene and settings):
            self._select(None)
            return
        self.stop()  # a search under way would replace the list
        artefact = self.artefacts[self.table.source_row(items[0].row())]
        self._select(artefact)
        view = centred_on(settings.view, artefact.x, artefact.y, scene.data.stations.crs)
        self.controller.document.set("view", view)

    def refresh(self, scene: Scene) -> None:
        if self._listed_for != _apart_from_view(scene):
            self._forget()
            self._listed_for = _apart_from_view(scene)
        if not scene.shown.is_the_field:
            self._awaited_move = 0
            self.show_message(_why_not_searched(scene))
        elif self.selected is None:
            part = scene.active

            def job() -> Iterator[tuple[list[Artefact], list[list[Cell]]]]:
                self.worker.give_way()
                isolines = isolines_of_field(part.settings, part.field, part.shown)
                artefacts = list_artefacts(part, frayed_corners(part.field, part.shown, isolines))
                self.worker.give_way()
                yield artefacts, [_row(scene, artefact) for artefact in artefacts]

            self.compute(part.field, job, lambda result: self._show(scene, *result))
            self._move_if_ready()

    def _show(self, scene: Scene, artefacts: list[Artefact], rows: list[list[Cell]]) -> None:
        self._fill(artefacts, rows)
        self._searched = scene.field
        message = _count_text(artefacts)
        if follows_terrain(scene.field):
            message += " False fronts are not looked for, since the correction for height makes real steps."
        self.show_message(message)
        self._move_if_ready()

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if self.selected is None or self._listed_for != _apart_from_view(scene):
            return
        pixels = canvas.place(self.selected.marks[:, 0], self.selected.marks[:, 1], scene.data.stations.crs)
        pixels = pixels[np.isfinite(pixels[:, 0])]
        if not len(pixels):
            return
        outline = np.array(MultiPoint(pixels).convex_hull.buffer(_OUTLINE_GAP_PIXELS).exterior.coords)
        pen = painter.pen()
        pen.setWidthF(2.5)
        paper = QColor(PENS["paper"].colour(scene.viewport.dark))
        rim = QPen(paper, pen.widthF() + 2 * _OUTLINE_RIM_PIXELS, join=Qt.PenJoinStyle.RoundJoin)
        for each in (rim, pen):
            painter.setPen(each)
            draw_line(painter, outline)
