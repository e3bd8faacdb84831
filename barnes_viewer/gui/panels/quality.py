"""Quality control: the suspects, and excluding them."""

from collections.abc import Iterator

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtGui import QPainter
from PyQt6.QtWidgets import QTableWidgetItem

from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...chart.views import centred_on
from ...geo.formatting import parse_number
from ...model.errors import InputError
from ...observations.exclusion import excluded_mask, keys_not_naming, station_keys, without_excluded
from ...state.changes import replaced
from ...state.store import Dataset
from ...verification.buddy import BuddyCheck
from ..control.controller import Controller
from ..map_view import MapView
from ..widgets import SliderRow, button
from .panel import Panel, draw_ring
from .plots import Table, figure

_MOST_ROWS = 500


def set_excluded(controller: Controller, data: Dataset, indices: list[int], excluded: bool) -> None:
    if not (settings := controller.settings):
        return
    all_stations, keys = data.all_stations, settings.exclude
    if excluded:
        keys = tuple(dict.fromkeys([*keys, *station_keys(all_stations, indices)]))
    else:
        keys = keys_not_naming(all_stations, keys, indices)
    try:
        without_excluded(all_stations, keys)
    except InputError as error:
        controller.report(error, "settings")
    else:
        controller.document.set("exclude", keys)


def toggle_exclusion(controller: Controller, data: Dataset, index: int) -> None:
    if settings := controller.settings:
        set_excluded(controller, data, [index], not excluded_mask(data.all_stations, settings.exclude)[index])


class QualityPanel(Panel):
    title = "Quality control"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self._data: Dataset | None = None
        self._listed: list[int] = []
        self._suspects: list[int] = []
        self._selected: int | None = None
        controller.document.opened.connect(self._forget_stations)
        tip = "How many usual departures from its neighbours make a station suspect."
        self.threshold = self.add(SliderRow("Threshold", tip, controller.document.hold))
        self.threshold.slid.connect(lambda value: controller.document.set("threshold", value, gesture=True))
        self.threshold.box.typed.connect(
            lambda text: controller.document.edit(
                lambda old: replaced(old, "threshold", parse_number(text, "The threshold"))
            )
        )
        self.table = self.add(
            Table("Suspect and excluded stations", ["Station", "Value", "Expected", "Score"], sortable=True), 1
        )
        self.table.itemChanged.connect(self._on_tick)
        self.table.itemSelectionChanged.connect(self._on_selection)
        self.exclude_all = button(
            "Exclude all suspects", "Leave every suspect out of the map.", lambda: self._set(self._suspects, True)
        )
        self.restore_all = button(
            "Restore all",
            "Take every excluded station in again.",
            lambda: controller.document.set("exclude", ()),
        )
        self.add_row(self.exclude_all, self.restore_all)

    def _forget_stations(self) -> None:
        """Empty the list, so that a click on it cannot exclude one file's station from another."""
        self.stop()
        self._data = None
        self._selected = None
        with QSignalBlocker(self.table):
            self.table.fill([])

    def _set(self, indices: list[int], excluded: bool) -> None:
        if self._data:
            set_excluded(self.controller, self._data, indices, excluded)

    def _on_tick(self, item: QTableWidgetItem) -> None:
        self._set([self._listed[self.table.source_row(item.row())]], item.checkState() == Qt.CheckState.Unchecked)

    def _on_selection(self) -> None:
        items, scene = self.table.selectedItems(), self.controller.scene
        self._selected = self._listed[self.table.source_row(items[0].row())] if items else None
        if scene and self._data and self._selected is not None:
            stations, chosen = self._data.all_stations, [self._selected]
            if not scene.canvas.shows(scene.canvas.place(stations.x[chosen], stations.y[chosen], stations.crs), -20)[0]:
                self.controller.document.set(
                    "view",
                    centred_on(
                        scene.settings.view, stations.x[self._selected], stations.y[self._selected], stations.crs
                    ),
                )
        self.map.update()

    def click_station(self, data: Dataset, index: int) -> None:
        self._selected = index
        toggle_exclusion(self.controller, data, index)

    def refresh(self, scene: Scene) -> None:
        data, threshold = scene.data, scene.settings.threshold
        self.threshold.display([step / 4 for step in range(8, 81)], threshold, f"{threshold:g}")

        def job() -> Iterator[tuple[BuddyCheck, list[int], list[str]]]:
            check = data.check(scene.settings.field.geometry)
            rows = np.flatnonzero((check.scores > threshold) | data.excluded)
            listed = rows[np.argsort(-check.scores[rows])][:_MOST_ROWS].tolist()
            yield check, listed, station_keys(data.all_stations, listed)

        self.compute(
            (data, threshold, scene.settings.field.geometry), job, lambda found: self._show(data, threshold, *found)
        )

    def _show(self, data: Dataset, threshold: float, check: BuddyCheck, listed: list[int], names: list[str]) -> None:
        if self._data and self._data.all_stations is not data.all_stations:
            self._selected = None
        self._data, stations = data, data.all_stations
        self._suspects = np.flatnonzero(check.scores > threshold).tolist()
        self._listed = listed
        with QSignalBlocker(self.table):
            self.table.fill(
                [
                    name,
                    figure(stations.values[index], 6),
                    figure(check.expected[index], 5),
                    figure(check.scores[index]),
                ]
                for index, name in zip(self._listed, names, strict=True)
            )
            self.table.clearSelection()
            for row in range(self.table.rowCount()):
                index, item = self._listed[self.table.source_row(row)], self.table.item(row, 0)
                assert item is not None
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsUserCheckable)
                item.setCheckState(Qt.CheckState.Unchecked if data.excluded[index] else Qt.CheckState.Checked)
                if index == self._selected:
                    self.table.selectRow(row)
        cut_short = np.count_nonzero((check.scores > threshold) | data.excluded) > len(listed)
        worst = f" The worst {_MOST_ROWS} are listed." if cut_short else ""
        self.tell(
            f"{len(self._suspects)} suspect, {data.excluded.sum()} excluded.{worst} "
            "Untick a station, or click it on the map, to leave it out. The file is never changed."
        )
        self.exclude_all.setEnabled(not data.excluded[self._suspects].all())
        self.restore_all.setEnabled(bool(data.exclude))

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if (
            self._data
            and self._selected is not None
            and self._selected < len(stations := self._data.all_stations)
            and stations is scene.data.all_stations
        ):
            draw_ring(
                painter, canvas.place(stations.x[[self._selected]], stations.y[[self._selected]], stations.crs)[0], 14
            )
