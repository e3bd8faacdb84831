"""BUFR soundings, as a table with a row for each level."""

import datetime
from typing import Any

from ....model.errors import InputError
from ...table import Table, check_size
from .decoder import Subset
from .messages import Message
from .stations import STATION_ELEMENTS, Report, bare_report, station_table, wind_direction

_PRESSURE = "pressure"
_HEIGHT = "geopotentialHeight"
#: The unit and the CF standard name of each column.
_COLUMNS = {
    _PRESSURE: ("Pa", "air_pressure"),
    _HEIGHT: ("gpm", "geopotential_height"),
    "airTemperature": ("K", "air_temperature"),
    "dewpointTemperature": ("K", "dew_point_temperature"),
    "relativeHumidity": ("%", "relative_humidity"),
    "windSpeed": ("m/s", "wind_speed"),
    "windDirection": ("°", "wind_from_direction"),
}
#: Each of these begins a level. A balloon that is only tracked for its wind, or a profiler, reports by height.
_COORDINATES = (_PRESSURE, _HEIGHT, "geopotential", "height")
_GEOPOTENTIALS = ("geopotential", "nonCoordinateGeopotential")
_HEIGHTS = (*_GEOPOTENTIALS, "height", "nonCoordinateGeopotentialHeight")
ELEMENTS = frozenset({*STATION_ELEMENTS, *_COLUMNS, *_HEIGHTS})
_STANDARD_GRAVITY = 9.80665  # m/s²

_MAIN_HOURS_APART = 6
#: A balloon for a main hour is launched from so long before it until so long after it.
_EARLIEST_LAUNCH = datetime.timedelta(minutes=90)
_LATEST_LAUNCH = datetime.timedelta(minutes=60)


def _column_and_value(name: str, value: float) -> tuple[str, float | None]:
    if name in _GEOPOTENTIALS:
        return _HEIGHT, round(value / _STANDARD_GRAVITY, 1)
    if name in _HEIGHTS:
        return _HEIGHT, value
    if name == "windDirection":
        return name, wind_direction(value)
    return name, value


def _levels(subset: Subset) -> list[dict[str, float]]:
    """Return the values on each level. A level that is listed twice, as for its wind shear, is joined into one."""
    levels: list[dict[str, float]] = []
    by_coordinate: dict[tuple[str, float], dict[str, float]] = {}
    level = None
    for name, value in subset:
        if name in _COORDINATES:
            level = by_coordinate.get((name, value))
            if level is None:
                level = {}
                levels.append(level)
            if value is not None:
                by_coordinate[name, value] = level
        if level is not None and value is not None and name not in STATION_ELEMENTS:
            column, number = _column_and_value(name, value)
            if number is not None:
                level.setdefault(column, number)
    return [level for level in levels if len(level) > 1]  # more than its coordinate


def _main_hour(launch: datetime.datetime) -> datetime.datetime:
    """Return the main hour (0, 6, 12 or 18 UTC) that a launch is for, or its own time if it is for none."""
    latest = launch + _EARLIEST_LAUNCH
    main_hour = latest.replace(hour=latest.hour - latest.hour % _MAIN_HOURS_APART, minute=0)
    return main_hour if launch - main_hour <= _LATEST_LAUNCH else launch


def report_of(subset: Subset, message: Message) -> Report:
    """Return the sounding in a subset."""
    report = bare_report(subset, message)
    report.levels = _levels(subset)
    if report.is_launch_time and report.time and _main_hour(report.time) != report.time:
        report.time = _main_hour(report.time)
        report.notes.add("A sounding launched near 00, 06, 12 or 18 UTC is given that hour.")
    return report


def table_of(reports: list[Report]) -> Table:
    """Return a row for each level. The levels are pressures, or heights if no sounding gives a pressure."""
    level_count = sum(len(report.levels) for report in reports)
    check_size(level_count)
    has_pressure = any(_PRESSURE in level for report in reports for level in report.levels)
    coordinate = _PRESSURE if has_pressure else _HEIGHT
    row_reports = []
    rows: list[dict[str, Any]] = []
    for report in reports:
        for level in report.levels:
            if coordinate in level:
                row_reports.append(report)
                rows.append(report.values | level)
    if not rows:
        raise InputError("No sounding in it has a level with a value; fetch it again.")

    table = station_table(row_reports, rows)
    table.roles["level"] = coordinate
    table.aliases |= {"temperature": "airTemperature", "dewpoint": "dewpointTemperature", "height": _HEIGHT}
    table.dropped["level without a pressure"] = level_count - len(rows)
    table.dropped["sounding without a level"] = sum(1 for report in reports if not report.levels)
    for name, (unit, meaning) in _COLUMNS.items():
        if name in table.columns:
            table.units[name] = unit
            table.meanings[name] = meaning
    return table
