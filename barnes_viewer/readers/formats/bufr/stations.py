"""What all kinds of BUFR report share: the station, its position and elevation, the time, and corrections."""

import datetime
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....model.lazy_pandas import pd
from ...table import Table
from .decoder import Subset
from .messages import Message

#: The elements that name a station without a WMO number, the best first.
_ID_ELEMENTS = (
    "shipOrMobileLandStationIdentifier",
    "icaoLocationIndicator",
    "marineObservingPlatformIdentifier",
    "buoyOrPlatformIdentifier",
    "wigosLocalIdentifierCharacter",
    "shortStationName",
    "stationOrSiteName",
)
#: Ships that keep their call sign secret all use one of these.
_SHARED_IDS = (None, "SHIP", "MASKSTID")
_TIME_ELEMENTS = ("year", "month", "day", "hour", "minute")
#: Says what the time after it is the time of, by BUFR's code table 0 08 021.
_TIME_SIGNIFICANCE = "timeSignificance"
_LAUNCH_TIME = 18
_TIME_OF_LAST_POSITION = 26
_ELEVATIONS = ("heightOfStationGroundAboveMeanSeaLevel", "heightOfStation")
_PLACE_ELEMENTS = ("latitude", "longitude", *_ELEVATIONS)
_NAMING_ELEMENTS = frozenset({"blockNumber", "stationNumber", *_ID_ELEMENTS})
STATION_ELEMENTS = frozenset({*_NAMING_ELEMENTS, *_PLACE_ELEMENTS, *_TIME_ELEMENTS, _TIME_SIGNIFICANCE})
_FULL_CIRCLE = 360


@dataclass
class Report:
    """One station's report at one time."""

    message: Message
    station: str | None
    time: datetime.datetime | None
    is_launch_time: bool
    #: By column: the position, and all else that the report has once.
    values: dict[str, float | None]
    #: A sounding's values, by level and then by column.
    levels: list[dict[str, float]] = field(default_factory=list)
    #: Sentences that tell the user how the report was understood.
    notes: set[str] = field(default_factory=set)


def _station_id(names: dict[str, Any]) -> str | None:
    """Return the station's WMO number, or else its best name."""
    block = names.get("blockNumber")
    number = names.get("stationNumber")
    if block is not None and number is not None:
        return f"{int(block):02}{int(number):03}"
    name = next((names[element] for element in _ID_ELEMENTS if names.get(element)), None)
    return f"{name:.0f}" if isinstance(name, float) else name


def _time(parts: dict[str, Any]) -> datetime.datetime | None:
    try:
        day = datetime.datetime(int(parts["year"]), int(parts["month"]), int(parts["day"]))
        return day.replace(hour=int(parts["hour"]), minute=int(parts.get("minute") or 0))
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def bare_report(subset: Subset, message: Message) -> Report:
    """Return a report with only the station, its position and the time of observation."""
    names: dict[str, Any] = {}
    place: dict[str, float | None] = {}
    observed: dict[str, Any] = {}
    located: dict[str, Any] = {}  # a buoy also says when its position was last fixed
    significance = None
    is_launch_time = False
    for name, value in subset:
        if name == _TIME_SIGNIFICANCE:
            significance = value
        elif name in _TIME_ELEMENTS:
            is_position_time = significance == _TIME_OF_LAST_POSITION and name not in located
            if is_position_time:
                located[name] = value
            elif name not in observed:
                observed[name] = value
                is_launch_time = significance == _LAUNCH_TIME
        elif name in _PLACE_ELEMENTS:
            place.setdefault(name, value)
        elif name in _NAMING_ELEMENTS:
            names.setdefault(name, value)
    return Report(message, _station_id(names), _time(observed) or _time(located), is_launch_time, place)


def wind_direction(degrees: float | None) -> float | None:
    """Return a direction, or None for the 0 that stands for a calm or variable wind. North is 360."""
    return degrees if degrees and degrees <= _FULL_CIRCLE else None


def _subject(report: Report) -> tuple[Any, ...]:
    """Return what a report shares with its corrections."""
    station: Any = report.station
    if station in _SHARED_IDS:
        station = report.values.get("latitude"), report.values.get("longitude")
    return station, report.time, report.message.categories


def without_corrected(reports: list[Report]) -> list[Report]:
    """Return the reports that no correction replaces, wherever in the file it stands."""
    latest: dict[tuple[Any, ...], int] = {}
    for report in reports:
        subject = _subject(report)
        latest[subject] = max(latest.get(subject, 0), report.message.correction)
    return [report for report in reports if report.message.correction == latest[_subject(report)]]


def station_table(reports: list[Report], rows: list[dict[str, Any]]) -> Table:
    """Return a table of these rows of numbers, each with the station and the time of the report beside it."""
    table = Table(
        columns={
            "station": np.array([report.station for report in reports], object),
            "time": pd.to_datetime([report.time for report in reports], errors="coerce").to_numpy(),
        },
        roles={"x": "longitude", "y": "latitude", "id": "station"},
    )
    for name, cells in pd.DataFrame(rows).items():
        table.columns[str(name)] = cells.to_numpy(np.float64, na_value=np.nan)

    elevations = [name for name in _ELEVATIONS if name in table.columns]
    if len(elevations) > 1:  # older and newer templates in one file
        newer, older = (table.columns[name] for name in elevations)
        table.columns["elevation"] = np.where(np.isnan(newer), older, newer)
        elevations.append("elevation")
    for name in elevations:
        table.units[name] = "m"
        table.meanings[name] = "surface_altitude"
    if elevations:
        table.roles["elevation"] = elevations[-1]
    return table
