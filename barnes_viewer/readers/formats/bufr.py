"""WMO BUFR surface reports, decoded with ecCodes. A message holds one subset or many, and a subset is one report."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..table import Table, check_size
from .format import Format, Source
from .isolated import decode_in_subprocess

#: "BUFR", three bytes for the length of the message, and the edition.
_SIGNATURE = re.compile(rb"BUFR[\x00-\x1f][\x00-\xff]{2}[\x02-\x04]")
#: A bulletin's heading may come before the first message.
_BYTES_SEARCHED = 1000
_START_MARK = b"BUFR"
_END_MARK = b"7777"
_SECTION_0_BYTES = 8
_SOUNDING_CATEGORIES = (2, 3)  # BUFR table A
#: Rounding to so many decimals undoes the error of ecCodes' scaling.
_DECIMALS = 9

# The names below are ecCodes' keys.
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
_TIME_ELEMENTS = ("year", "month", "day", "hour", "minute")
_SENSOR_HEIGHT = "heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform"
#: These belong to the sensor height that comes before them.
_AT_SENSOR_HEIGHT = ("airTemperature", "dewpointTemperature")
_SCREEN_HEIGHTS = (1.2, 2.5)  # metres: WMO asks for 1.25 to 2
_ELEMENTS_BY_UNIT = {
    "K": (*_AT_SENSOR_HEIGHT, "airTemperatureAt2M", "dewpointTemperatureAt2M", "oceanographicWaterTemperature"),
    "Pa": (
        "pressureReducedToMeanSeaLevel",
        "nonCoordinatePressure",
        "altimeterSettingQnh",
        "3HourPressureChange",
        "24HourPressureChange",
    ),
    "m/s": ("windSpeed", "windSpeedAt10M", "maximumWindGustSpeed"),
    "%": ("relativeHumidity", "cloudCoverTotal"),
    "m": ("horizontalVisibility", "totalSnowDepth", "heightOfStation", "heightOfStationGroundAboveMeanSeaLevel"),
    "mm": tuple(f"totalPrecipitationPast{span}" for span in ("1Hour", "3Hours", "6Hours", "12Hours", "24Hours")),
}
_UNITS = {element: unit for unit, elements in _ELEMENTS_BY_UNIT.items() for element in elements}
_PLACE_ELEMENTS = ("latitude", "longitude", "blockNumber", "stationNumber")
_WANTED_ELEMENTS = {*_UNITS, *_ID_ELEMENTS, *_TIME_ELEMENTS, *_PLACE_ELEMENTS, _SENSOR_HEIGHT}
_SUBSET_MARK = "subsetNumber"
#: Messages that agree in all of these have the same elements in the same order.
_STRUCTURE_KEYS = (
    "unexpandedDescriptors",
    "masterTablesVersionNumber",
    "localTablesVersionNumber",
    "bufrHeaderCentre",
    "numberOfSubsets",
    "compressedData",
    "delayedDescriptorReplicationFactor",
    "shortDelayedDescriptorReplicationFactor",
    "extendedDelayedDescriptorReplicationFactor",
)

#: The names and values of a subset's elements, in the order of the data.
_Subset = list[tuple[str, Any]]
_Report = dict[str, Any]


def _messages(data: bytes) -> Iterator[bytes | None]:
    """Yield each message, whatever lies between them, and None for one that is cut short."""
    start = data.find(_START_MARK)
    while start >= 0:
        after_mark = start + len(_START_MARK)
        length = int.from_bytes(data[after_mark : after_mark + 3], "big")
        end = start + length
        if length > _SECTION_0_BYTES and data[end - len(_END_MARK) : end] == _END_MARK:
            yield data[start:end]
            start = data.find(_START_MARK, end)
        else:
            yield None
            start = data.find(_START_MARK, after_mark)


def _element_name(key: str) -> str:
    """Return the name in a key such as "#2#airTemperature", which numbers the element's occurrences."""
    return key.rpartition("#")[2]


def _name_at_height(name: str, height: float | None) -> str:
    """Name a temperature for its sensor's height. A screen's height, or an unknown one, counts as 2 m."""
    lowest, highest = _SCREEN_HEIGHTS
    if height is None or lowest <= height <= highest:
        return f"{name}At2M"
    return f"{name}At{height:g}M"


def _take_station_id(report: _Report) -> str | None:
    """Remove the elements that name the station from the report, and return its WMO number or its best name."""
    block = report.pop("blockNumber", None)
    number = report.pop("stationNumber", None)
    names = [report.pop(element, None) for element in _ID_ELEMENTS]
    if block is not None and number is not None:
        return f"{int(block):02}{int(number):03}"
    return next((name for name in names if name), None)


def _report(subset: _Subset) -> _Report:
    """Return the first occurrence of each element in a subset, and the station's id."""
    report: _Report = {}
    sensor_height = None
    for name, value in subset:
        if name == _SENSOR_HEIGHT:
            sensor_height = value
        elif name in _AT_SENSOR_HEIGHT:
            report.setdefault(_name_at_height(name, sensor_height), value)
        else:
            report.setdefault(name, value)
    report["station"] = _take_station_id(report)
    return report


class _Decoder:
    """Decodes the messages of one file. A `handle` is ecCodes' number for an open message."""

    def __init__(self) -> None:
        try:
            import eccodes
        except (ImportError, RuntimeError):
            raise InputError("Reading BUFR needs ecCodes; install it with: pip install eccodes") from None
        self._eccodes = eccodes
        self._keys_by_structure: dict[tuple[Any, ...], list[str]] = {}

    def reports(self, message: bytes) -> list[_Report] | None:
        """Return the reports in a message, or None if it is damaged."""
        eccodes = self._eccodes
        handle = None
        try:
            handle = eccodes.codes_new_from_message(message)
            if eccodes.codes_get(handle, "dataCategory") in _SOUNDING_CATEGORIES:
                raise InputError("It holds vertical soundings, and only surface BUFR is read; save them as a table.")
            eccodes.codes_set(handle, "skipExtraKeyAttributes", 1)  # quicker
            eccodes.codes_set(handle, "unpack", 1)
            if eccodes.codes_get(handle, "compressedData"):
                subsets = self._compressed_subsets(handle)
            else:
                subsets = self._uncompressed_subsets(handle)
            return [_report(subset) for subset in subsets]
        except (eccodes.CodesInternalError, UnicodeDecodeError):
            return None
        finally:
            if handle:
                eccodes.codes_release(handle)

    def _cleaned(self, value: Any) -> Any:
        """Return an element's value as text or as a float, or None if it is missing."""
        if isinstance(value, str):
            return value.strip() or None
        if value in (self._eccodes.CODES_MISSING_LONG, self._eccodes.CODES_MISSING_DOUBLE):
            return None
        return round(float(value), _DECIMALS)

    def _list_keys(self, handle: int) -> list[str]:
        """Return the keys of the wanted elements in the order of the data, with a mark where each subset begins."""
        eccodes = self._eccodes
        keys = []
        iterator = eccodes.codes_bufr_keys_iterator_new(handle)
        while eccodes.codes_bufr_keys_iterator_next(iterator):
            key = eccodes.codes_bufr_keys_iterator_get_name(iterator)
            is_wanted = key.startswith("#") and _element_name(key) in _WANTED_ELEMENTS
            if is_wanted or key == _SUBSET_MARK:
                keys.append(key)
        eccodes.codes_bufr_keys_iterator_delete(iterator)
        return keys

    def _keys(self, handle: int) -> list[str]:
        """Return the wanted keys. Listing them is the slow part, so messages of one structure share the list."""
        eccodes = self._eccodes
        structure = tuple(
            (key, *eccodes.codes_get_array(handle, key))
            for key in _STRUCTURE_KEYS
            if eccodes.codes_is_defined(handle, key)
        )
        if structure not in self._keys_by_structure:
            self._keys_by_structure[structure] = self._list_keys(handle)
        return self._keys_by_structure[structure]

    def _compressed_subsets(self, handle: int) -> list[_Subset]:
        """Return the subsets of a message in which each key has a value for every subset, or one for them all."""
        subsets: list[_Subset] = [[] for _ in range(self._eccodes.codes_get(handle, "numberOfSubsets"))]
        for key in self._keys(handle):
            if key == _SUBSET_MARK:
                continue
            name = _element_name(key)
            values = self._eccodes.codes_get_array(handle, key)
            for subset, value in zip(subsets, itertools.cycle(values), strict=False):
                subset.append((name, self._cleaned(value)))
        return subsets

    def _uncompressed_subsets(self, handle: int) -> list[_Subset]:
        """Return the subsets of a message in which they follow one another."""
        subsets: list[_Subset] = [[]]
        for key in self._keys(handle):
            if key == _SUBSET_MARK:
                subsets.append([])
            else:
                value = self._eccodes.codes_get(handle, key)
                subsets[-1].append((_element_name(key), self._cleaned(value)))
        return [subset for subset in subsets if subset]


def _unit_of(column: str) -> str:
    without_height = re.sub(r"At[-\d.]+M$", "", column)
    return _UNITS.get(column) or _UNITS.get(without_height, "")


def _table_of(reports: pd.DataFrame) -> Table:
    time_parts = reports.reindex(columns=list(_TIME_ELEMENTS)).astype(float).fillna({"minute": 0})
    table = Table(
        columns={
            "station": reports["station"].to_numpy(object),
            "time": pd.to_datetime(time_parts, errors="coerce").to_numpy(),
        },
        roles={"x": "longitude", "y": "latitude", "id": "station"},
        aliases={name: f"{name}At2M" for name in _AT_SENSOR_HEIGHT},
        meanings={"airTemperatureAt2M": "air_temperature"},
    )
    for name in reports.columns.difference(["station", *_TIME_ELEMENTS], sort=False):
        table.columns[name] = reports[name].to_numpy(np.float64, na_value=np.nan)
        table.units[name] = _unit_of(name)
    return table


def _decode(data: bytes) -> Table:
    decoder = _Decoder()
    reports: list[_Report] = []
    damaged = 0
    for message in _messages(data):
        decoded = decoder.reports(message) if message else None
        if decoded is None:
            damaged += 1
        else:
            reports += decoded
            check_size(len(reports))
    dataframe = pd.DataFrame(reports)
    if "latitude" not in dataframe or "longitude" not in dataframe:
        raise InputError(f"No BUFR message in it has a position ({damaged} cannot be decoded); fetch it again.")
    table = _table_of(dataframe)
    if damaged:
        table.dropped["damaged message"] = damaged
    return table


def _is_bufr(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.data[:_BYTES_SEARCHED]))


def _read_bufr(source: Source) -> Table:
    return decode_in_subprocess(_decode, source.data, format_name="BUFR")


BUFR = Format("BUFR", suffixes=(".bufr",), recognises=_is_bufr, read=_read_bufr)
