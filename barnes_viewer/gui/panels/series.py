"""The panel that plots one station's values through time."""

import html
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PyQt6.QtGui import QPainter

from ...chart.canvas import Canvas
from ...chart.compose import Scene
from ...model.wind import holds_derivative
from ...observations.exclusion import station_key
from ...observations.reports import Reports
from ...observations.time_labels import time_label
from ...observations.time_series import TimeSeries, time_series_at
from ...state.dataset import Dataset
from ..control.controller import Controller
from ..map_view import MapView
from .panel import Panel, draw_ring
from .plots import BLUE, ORANGE, RED, Plot

_HOUR = np.timedelta64(3600, "s")


class _Station(NamedTuple):
    """The chosen station, and the reports that it belongs to."""

    reports: Reports
    name: str
    x: float
    y: float


class SeriesPanel(Panel):
    """Plots the time series of a clicked station. A click on the plot takes the map to that time."""

    title = "Series"
    live = True

    def __init__(self, controller: Controller, map_view: MapView) -> None:
        super().__init__(controller, map_view)
        self.time_series: TimeSeries | None = None
        self._station: _Station | None = None
        self.plot = self.add(Plot("Hours", "Value", legend=True), stretch=3)
        self.plot.clicked.connect(self._go_to)
        self.column.addStretch(1)
        controller.document.opened.connect(self._clear)

    def choose(self, data: Dataset, index: int) -> None:
        """Plot one of `data.all_stations`."""
        stations = data.all_stations
        name = station_key(stations, index)
        self._station = _Station(data.reports, name, float(stations.x[index]), float(stations.y[index]))
        self.map.update()
        self.refresh_now()

    def _go_to(self, hours: float) -> None:
        """Show the time that is nearest to some hours after the first."""
        scene = self.controller.scene
        if scene is None or len(scene.data.summary.times) < 2:
            return
        times = scene.data.summary.times
        hours_from_start = (times - times[0]) / _HOUR
        nearest = times[np.abs(hours_from_start - hours).argmin()]
        self.controller.document.set("time_selection.time", str(nearest))

    def _clear(self, message: str = "Click a station to see its values through time.") -> None:
        self.stop()
        self._station = None
        self.plot.clear_curves()
        self.plot.label("Hours", "Value")
        self.plot.mark("on the map", None, RED, height=0.05)
        self.show_message(message)

    def refresh(self, scene: Scene) -> None:
        data = scene.data
        station = self._station
        if len(data.summary.times) < 2:
            self._clear("This file has only one time.")
            return
        if station is None or station.reports is not data.reports:
            self._clear()
            return
        moment = data.stations.description.moment
        hours_on_map = None if moment is None else float((moment - data.summary.times[0]) / _HOUR)
        self.plot.mark("on the map", hours_on_map, RED, height=0.05)
        fill = scene.settings.selection.fill

        def job() -> Iterator[TimeSeries]:
            yield time_series_at(data.summary.series, station.x, station.y, fill)

        key = data.summary.series, station.x, station.y, fill
        self.compute(key, job, lambda time_series: self._show(data, station, time_series))

    def _show(self, data: Dataset, station: _Station, time_series: TimeSeries) -> None:
        self.time_series = time_series
        start = data.summary.times[0]
        reported_hours = (time_series.times - start) / _HOUR
        filled_hours = (time_series.filled_times - start) / _HOUR
        self.plot.curve("reported", reported_hours, time_series.values, BLUE, solid_dots=True)
        self.plot.curve("filled in", filled_hours, time_series.filled_values, ORANGE, solid_dots=False, line=False)
        values = "Wind speed, m/s" if holds_derivative(data.stations) else data.summary.series.unit or "Value"
        self.plot.label(f"Hours from {time_label(start)}", html.escape(values))
        self.show_message(f"Station {station.name}: {len(time_series.times)} reports. Click the plot to go to a time.")

    def paint_on_map(self, painter: QPainter, canvas: Canvas, scene: Scene) -> None:
        station = self._station
        if station and station.reports is scene.data.reports:
            draw_ring(painter, canvas.place_point(station.x, station.y, scene.data.stations.crs), radius=9)
