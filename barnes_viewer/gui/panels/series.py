"""One station's values through time."""

import html
from collections.abc import Iterator

import numpy as np
from PyQt6.QtGui import QPainter

from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...observations.exclusion import station_key
from ...observations.time_labels import time_label
from ...observations.time_series import TimeSeries, time_series_at
from ...state.store import Dataset
from ..control.controller import Controller
from ..map_view import MapView
from .panel import Panel, draw_ring
from .plots import BLUE, ORANGE, RED, Plot

_HOUR = np.timedelta64(3600, "s")


class SeriesPanel(Panel):
    title = "Series"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.time_series: TimeSeries | None = None
        self._station: tuple[object, str, float, float] | None = None
        self.plot = self.add(Plot("Hours", "Value", legend=True), 1)
        self.plot.clicked.connect(self._go_to)
        self.column.addStretch(1)

    def choose(self, data: Dataset, index: int) -> None:
        stations = data.all_stations
        self._station = data.reports, station_key(stations, index), float(stations.x[index]), float(stations.y[index])
        self.map.update()
        self.again()

    def _go_to(self, hours: float) -> None:
        if (scene := self.controller.scene) and len(times := scene.data.summary.times) > 1:
            self.controller.document.set(
                "time_selection.time", str(times[np.abs((times - times[0]) / _HOUR - hours).argmin()])
            )

    def refresh(self, scene: Scene) -> None:
        data, fill = scene.data, scene.settings.selection.fill
        if self._station is None or self._station[0] is not data.reports or len(data.summary.times) < 2:
            self._station = None
            self.plot.wipe()
            self.tell(
                "Click a station to see its values through time."
                if len(data.summary.times) > 1
                else "This file has only one time."
            )
            return
        (_, name, x, y), start, moment = self._station, data.summary.times[0], data.stations.description.moment
        self.plot.mark("on the map", None if moment is None else float((moment - start) / _HOUR), RED, 0.05)

        def job() -> Iterator[TimeSeries]:
            yield time_series_at(data.summary.series, x, y, fill)

        def show(time_series: TimeSeries) -> None:
            self.time_series = time_series
            self.plot.curve("reported", (time_series.times - start) / _HOUR, time_series.values, BLUE, dots=True)
            self.plot.curve(
                "filled in",
                (time_series.filled_times - start) / _HOUR,
                time_series.filled_values,
                ORANGE,
                dots=False,
                line=False,
            )
            self.plot.label(f"Hours from {time_label(start)}", html.escape(data.summary.series.unit or "Value"))
            self.tell(f"Station {name}: {len(time_series.times)} reports. Click the plot to go to a time.")

        self.compute((data.summary.series, x, y, fill), job, show)

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        if self._station and self._station[0] is scene.data.reports:
            draw_ring(
                painter,
                canvas.place(np.array(self._station[2:3]), np.array(self._station[3:]), scene.data.stations.crs)[0],
                9,
            )
