"""One station's report in words."""

import math

import numpy as np

from ..model.number_text import number
from ..model.stations import Stations
from ..model.units import convert_unit
from ..model.wind import as_reported
from ..observations.sky_cover import OBSCURED
from ..observations.station_names import NamedStation
from ..observations.station_reports import StationReports
from ..state.store import DataStore
from .scene import Scene
from .wind_symbols import KNOTS_PER_METRE_PER_SECOND


def _index_of(station: NamedStation, stations: Stations) -> int | None:
    """Return where a station is in a list: the nearest one with its id, or without an id the one at its position."""
    distances = np.hypot(stations.x - station.x, stations.y - station.y)
    is_same = stations.ids == station.id if station.id and stations.ids is not None else distances == 0
    return int(np.where(is_same, distances, np.inf).argmin()) if is_same.any() else None


def _wind_text(u: float, v: float) -> str:
    knots = round(math.hypot(u, v) * KNOTS_PER_METRE_PER_SECOND)
    direction = round(math.degrees(math.atan2(-u, -v))) % 360 or 360
    return f"{direction:03d}°, {knots} kt" if knots else "calm"


def _weather_lines(reports: StationReports, index: int, map_unit: str) -> list[str]:
    """Return a line for each element that a station reports. As in its plot, temperatures are in °F if the map is."""
    degrees = reports.temperature_unit
    temperatures = np.array([reports.temperature, reports.dew_point])
    if degrees and map_unit == "°F":
        temperatures = convert_unit(temperatures, degrees, map_unit)
        degrees = map_unit
    temperature, dew_point = temperatures
    elements = [
        ("Temperature", temperature, degrees),
        ("Dew point", dew_point, degrees),
        ("Sea-level pressure", reports.pressure, "hPa"),
        ("QNH", reports.qnh, "hPa"),
        ("Height", reports.height, "m"),
    ]
    lines = [
        f"{name}: {number(round(float(values[index]), 1), digits=6)} {unit}".strip()
        for name, values, unit in elements
        if np.isfinite(values[index])
    ]
    if np.isfinite(reports.u[index]):
        lines.append(f"Wind: {_wind_text(float(reports.u[index]), float(reports.v[index]))}")
    sky = reports.sky[index]
    if np.isfinite(sky):
        lines.append("Sky: obscured" if sky == OBSCURED else f"Sky: {sky:.0f}/8 covered")
    return lines


def report_text(station: NamedStation, scene: Scene, store: DataStore) -> str:
    """Return a station's name and, a line each, what it reports at the time and level of a chart."""
    mapped = scene.data.all_stations
    description = mapped.description
    lines = []
    reports = store.station_reports(scene.active.settings)
    if reports and (index := _index_of(station, reports.stations)) is not None:
        lines += _weather_lines(reports, index, scene.coloured.data.stations.description.unit)
    if (index := _index_of(station, mapped)) is not None:
        reported = as_reported(mapped).description
        value = f"{number(float(mapped.values[index]), digits=6)} {reported.unit}".strip()
        remark = " (excluded)" if scene.data.excluded[index] else ""
        lines.append(f"On the map, {reported.variable}: {value}{remark}")
    if not lines:
        lines.append("It has no report for this chart.")
    if np.isnan(scene.canvas.place_point(station.x, station.y, mapped.crs)).any():
        lines.append("This view cannot show it.")
    occasion = ", ".join(part for part in (description.level, description.time) if part)
    return "\n".join(line for line in (station.title, occasion, *lines) if line)
