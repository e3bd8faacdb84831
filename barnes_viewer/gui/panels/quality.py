"""The quality control panel, which lists suspect stations and excludes them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QPainter
from PyQt6.QtWidgets import QTableWidgetItem

from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.navigation import centred_on
from ...model.errors import InputError
from ...model.number_text import parse_number
from ...model.wind import WindStations
from ...observations.exclusion import (
    count_stations,
    excluded_mask,
    keys_not_naming,
    station_key,
    station_keys,
    without_excluded,
)
from ...state.changes import replaced
from ...state.dataset import Dataset
from ...verification.buddy import BuddyCheck
from ..control.controller import Controller
from ..map_view import MapView
from ..rows import SliderRow
from ..widgets import button
from .panel import Panel, draw_ring
from .table import Cell, Table, number_cell

_MOST_ROWS = 500
#: The slider's positions: from 2 to 20 in quarters.
_THRESHOLDS = [quarters / 4 for quarters in range(8, 81)]
#: The map moves to a selected station that is nearer than this to its edge, in pixels.
_EDGE_PIXELS = 20


def set_excluded(controller: Controller, data: Dataset, indices: list[int], excluded: bool) -> None:
    """Exclude or restore some of `data.all_stations`. If none would be left, report that instead."""
    settings = controller.settings
    if settings is None:
        return
    if excluded:
        new_keys = station_keys(data.all_stations, indices)
        keys = tuple(dict.fromkeys([*settings.exclude, *new_keys]))  # each once, in order
    else:
        keys = keys_not_naming(data.all_stations, settings.exclude, indices)
    try:
        without_excluded(data.all_stations, keys)
    except InputError as error:
        controller.report(error, "settings")
    else:
        controller.document.set("exclude", keys)


def toggle_exclusion(controller: Controller, data: Dataset, index: int) -> None:
    """Exclude a station, or restore it if it is excluded."""
    if settings := controller.settings:
        was_excluded = excluded_mask(data.all_stations, settings.exclude)[index]
        set_excluded(controller, data, [index], excluded=not was_excluded)


class _Findings(NamedTuple):
    """The buddy check's result at one threshold. Stations are indices into `Dataset.all_stations`."""

    check: BuddyCheck
    suspects: list[int]
    excluded_count: int
    #: The suspect and the excluded stations that the table lists, the worst first, and their names.
    listed: list[int]
    names: list[str]
    #: Whether there are more of them than the table lists.
    truncated: bool


def _find_suspects(data: Dataset, geometry: str | None, threshold: float) -> _Findings:
    check = data.check(geometry)
    is_suspect = check.scores > threshold
    candidates = np.flatnonzero(is_suspect | data.excluded)
    worst_first = candidates[np.argsort(-check.scores[candidates], kind="stable")].tolist()
    # A station that reports twice is excluded as a whole, so it gets one row: that of its worse report.
    index_by_name: dict[str, int] = {}
    for name, index in zip(station_keys(data.all_stations, worst_first), worst_first, strict=True):
        index_by_name.setdefault(name, index)
    return _Findings(
        check=check,
        suspects=[index for index in index_by_name.values() if is_suspect[index]],
        excluded_count=count_stations(data.all_stations, data.excluded),
        listed=list(index_by_name.values())[:_MOST_ROWS],
        names=list(index_by_name)[:_MOST_ROWS],
        truncated=len(index_by_name) > _MOST_ROWS,
    )


class QualityPanel(Panel):
    """Lists the stations that disagree with their neighbours, each with a tick that keeps it in the analysis."""

    title = "Quality control"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._data: Dataset | None = None
        # These three hold indices into `_data.all_stations`.
        self._listed: list[int] = []
        self._suspects: list[int] = []
        self._selected: int | None = None
        controller.document.opened.connect(self._forget_stations)

        tip = "A station is suspect if it differs from its neighbours by more than this many times the usual amount."
        self.threshold = self.add(SliderRow("Threshold", tip, controller.document.hold))
        self.threshold.slid.connect(lambda value: controller.document.set("threshold", value, gesture=True))
        self.threshold.box.typed.connect(self._on_threshold_typed)

        headings = ["Station", "Value", "Expected", "Score"]
        self.table = self.add(Table("Suspect and excluded stations", headings, sortable=True, elastic=0), stretch=1)
        self.table.itemChanged.connect(self._on_ticked)
        self.table.itemSelectionChanged.connect(self._on_selection)

        self.exclude_all = button("Exclude all suspects", "Leave every suspect out of the map.", self._exclude_suspects)
        self.restore_all = button("Restore all", "Put every excluded station back on the map.", self._restore_all)
        self.add_row(self.exclude_all, self.restore_all)

    def _forget_stations(self) -> None:
        """Empty the list, so that a click on it cannot exclude one file's station from another."""
        self.stop()
        self._data = None
        self._selected = None
        self.show_message("Checking each station against its neighbours…")
        with QSignalBlocker(self.table):
            self.table.fill([])

    def _on_threshold_typed(self, text: str) -> None:
        # It is parsed inside the edit, which reports a text that is no number.
        self.controller.document.edit(lambda old: replaced(old, "threshold", parse_number(text, "The threshold")))

    def _exclude_suspects(self) -> None:
        if self._data:
            set_excluded(self.controller, self._data, self._suspects, excluded=True)

    def _restore_all(self) -> None:
        self.controller.document.set("exclude", ())

    def _station_in(self, row: int) -> int:
        return self._listed[self.table.source_row(row)]

    def _on_ticked(self, item: QTableWidgetItem) -> None:
        if self._data:
            unticked = item.checkState() == Qt.CheckState.Unchecked
            set_excluded(self.controller, self._data, [self._station_in(item.row())], excluded=unticked)

    def _on_selection(self) -> None:
        items = self.table.selectedItems()
        self._selected = self._station_in(items[0].row()) if items else None
        if self._selected is not None:
            self._bring_into_view(self._selected)
        self.map.update()

    def _bring_into_view(self, index: int) -> None:
        """Centre the map on a station, unless it is well within view."""
        scene = self.controller.scene
        if not (scene and self._data):
            return
        stations = self._data.all_stations
        x = stations.x[index]
        y = stations.y[index]
        pixels = np.array([scene.canvas.place_point(x, y, stations.crs)])
        if not scene.canvas.shows(pixels, margin=-_EDGE_PIXELS).all():
            self.controller.document.set("view", centred_on(scene.settings.view, x, y, stations.crs))

    def click_station(self, data: Dataset, index: int) -> None:
        """Select a station that was clicked on the map, and exclude or restore it."""
        self._selected = index
        toggle_exclusion(self.controller, data, index)

    def refresh(self, scene: Scene) -> None:
        data = scene.data
        threshold = scene.settings.threshold
        geometry = scene.settings.field.geometry
        self.threshold.display(_THRESHOLDS, threshold, f"{threshold:g}")

        def job() -> Iterator[_Findings]:
            yield _find_suspects(data, geometry, threshold)

        self.compute((data, threshold, geometry), job, lambda findings: self._show(data, findings))

    def _show(self, data: Dataset, findings: _Findings) -> None:
        if self._data and self._data.all_stations is not data.all_stations:
            self._selected = None
        self._data = data
        self._suspects = findings.suspects
        self._listed = findings.listed
        with QSignalBlocker(self.table):
            self._fill_table(data, findings)
        truncation = f" The worst {_MOST_ROWS} are listed." if findings.truncated else ""
        about_wind = " The values are wind speeds." if isinstance(data.stations, WindStations) else ""
        self.show_message(
            f"{len(self._suspects)} suspect, {findings.excluded_count} excluded.{truncation}{about_wind} "
            "Untick a station, or click it on the map, to leave it out. The file is never changed."
        )
        self.exclude_all.setEnabled(not data.excluded[self._suspects].all())
        self.restore_all.setEnabled(bool(data.exclude))

    def _fill_table(self, data: Dataset, findings: _Findings) -> None:
        """List the stations, tick those that are analysed, and keep the selection."""
        rows: list[list[Cell]] = []
        for index, name in zip(findings.listed, findings.names, strict=True):
            value = number_cell(data.all_stations.values[index], digits=6)
            expected = number_cell(findings.check.expected[index], digits=5)
            score = number_cell(findings.check.scores[index])
            rows.append([name, value, expected, score])
        self.table.fill(rows)
        self.table.clearSelection()
        selected_name = None if self._selected is None else station_key(data.all_stations, self._selected)
        for row in range(self.table.rowCount()):
            index = self._station_in(row)
            item = self.table.item(row, 0)
            assert item is not None
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
            item.setCheckState(Qt.CheckState.Unchecked if data.excluded[index] else Qt.CheckState.Checked)
            if item.text() == selected_name:
                self.table.selectRow(row)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        stations = scene.data.all_stations
        index = self._selected
        lists_these_stations = self._data is not None and self._data.all_stations is stations
        if lists_these_stations and index is not None and index < len(stations):
            draw_ring(painter, canvas.place_point(stations.x[index], stations.y[index], stations.crs), radius=14)
