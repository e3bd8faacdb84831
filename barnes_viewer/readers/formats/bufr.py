"""WMO BUFR surface reports: one subset a message or many, compressed or not."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...model.errors import InputError
from ..table import Table, check_rows

_IDENTITY = (
    "shipOrMobileLandStationIdentifier",
    "icaoLocationIndicator",
    "marineObservingPlatformIdentifier",
    "buoyOrPlatformIdentifier",
    "wigosLocalIdentifierCharacter",
    "shortStationName",
    "stationOrSiteName",
)
_CLOCK = ("year", "month", "day", "hour", "minute")
_SENSOR_HEIGHT = "heightOfSensorAboveLocalGroundOrDeckOfMarinePlatform"
_AT_A_HEIGHT = ("airTemperature", "dewpointTemperature")
_SCREEN_HEIGHTS = (1.2, 2.5)  # metres: WMO asks for 1.25 to 2
_UNITS = {
    **dict.fromkeys(
        [*_AT_A_HEIGHT, "airTemperatureAt2M", "dewpointTemperatureAt2M", "oceanographicWaterTemperature"], "K"
    ),
    **dict.fromkeys(["pressureReducedToMeanSeaLevel", "nonCoordinatePressure", "3HourPressureChange"], "Pa"),
    **dict.fromkeys(["altimeterSettingQnh", "24HourPressureChange"], "Pa"),
    **dict.fromkeys(["windSpeed", "windSpeedAt10M", "maximumWindGustSpeed"], "m/s"),
    **dict.fromkeys(["relativeHumidity", "cloudCoverTotal"], "%"),
    **dict.fromkeys(["horizontalVisibility", "totalSnowDepth", "heightOfStation"], "m"),
    "heightOfStationGroundAboveMeanSeaLevel": "m",
    **{f"totalPrecipitationPast{span}": "mm" for span in ("1Hour", "3Hours", "6Hours", "12Hours", "24Hours")},
}
_WANTED = {*_UNITS, *_IDENTITY, *_CLOCK, _SENSOR_HEIGHT, "latitude", "longitude", "blockNumber", "stationNumber"}
_SUBSET = "subsetNumber"


def _messages(data: bytes) -> Iterator[bytes | None]:
    """Each message, whatever envelope it came in; None for one that is cut short."""
    at = data.find(b"BUFR")
    while at >= 0:
        end = at + int.from_bytes(data[at + 4 : at + 7], "big")
        whole = end > at + 8 and data[end - 4 : end] == b"7777"
        yield data[at:end] if whole else None
        at = data.find(b"BUFR", end if whole else at + 4)


def _wanted_keys(codes: Any, message: int) -> list[tuple[str, str]]:
    """(ranked key, plain name) in the order of the data, with a mark where a subset begins."""
    keys, iterator = [], codes.codes_bufr_keys_iterator_new(message)
    while codes.codes_bufr_keys_iterator_next(iterator):
        key = codes.codes_bufr_keys_iterator_get_name(iterator)
        name = key.rpartition("#")[2]
        if key == _SUBSET or (key.startswith("#") and name in _WANTED):
            keys.append((key, name))
    codes.codes_bufr_keys_iterator_delete(iterator)
    return keys


def _report(elements: list[tuple[str, Any]]) -> dict[str, Any]:
    """The first of each element. A temperature is named for its sensor's height, unless that is a screen's."""
    report: dict[str, Any] = {}
    height = None
    for name, value in elements:
        if name == _SENSOR_HEIGHT:
            height = value
        elif name in _AT_A_HEIGHT:
            screen = height is None or _SCREEN_HEIGHTS[0] <= height <= _SCREEN_HEIGHTS[1]
            report.setdefault(f"{name}At{2 if screen else height:g}M", value)
        else:
            report.setdefault(name, value)
    block, number = report.pop("blockNumber", None), report.pop("stationNumber", None)
    other = next(filter(None, [report.pop(name, None) for name in _IDENTITY]), None)
    report["station"] = f"{int(block):02}{int(number):03}" if block is not None and number is not None else other
    return report


class _Decoder:
    def __init__(self) -> None:
        try:
            import eccodes
        except (ImportError, RuntimeError):
            raise InputError("Reading BUFR needs ecCodes; install it with: pip install eccodes") from None
        self._codes = eccodes
        self._keys: dict[tuple[Any, ...], list[tuple[str, str]]] = {}

    def _value(self, value: Any) -> Any:
        if isinstance(value, str):
            return value.strip() or None
        return (
            None
            if value in (self._codes.CODES_MISSING_LONG, self._codes.CODES_MISSING_DOUBLE)
            else round(float(value), 9)
        )

    def _keys_of(self, message: int) -> list[tuple[str, str]]:
        """Listing the keys is the slow part, and messages of one structure share them."""
        codes = self._codes
        parts = ["unexpandedDescriptors", "masterTablesVersionNumber", "localTablesVersionNumber", "bufrHeaderCentre"]
        parts += ["numberOfSubsets", "compressedData", "delayedDescriptorReplicationFactor"]
        parts += ["shortDelayedDescriptorReplicationFactor", "extendedDelayedDescriptorReplicationFactor"]
        structure = tuple(
            tuple(codes.codes_get_array(message, part)) if codes.codes_is_defined(message, part) else ()
            for part in parts
        )
        if structure not in self._keys:
            self._keys[structure] = _wanted_keys(codes, message)
        return self._keys[structure]

    def _subsets(self, message: int) -> list[list[tuple[str, Any]]]:
        codes, keys = self._codes, self._keys_of(message)
        if codes.codes_get(message, "compressedData"):
            arrays = [(name, codes.codes_get_array(message, key)) for key, name in keys if key != _SUBSET]
            count = codes.codes_get(message, "numberOfSubsets")
            return [[(name, self._value(array[i % len(array)])) for name, array in arrays] for i in range(count)]
        subsets: list[list[tuple[str, Any]]] = [[]]
        for key, name in keys:
            if key == _SUBSET:
                subsets.append([])
            else:
                subsets[-1].append((name, self._value(codes.codes_get(message, key))))
        return list(filter(None, subsets))

    def reports(self, encoded: bytes) -> list[dict[str, Any]] | None:
        """None if the message is damaged."""
        codes, message = self._codes, None
        try:
            message = codes.codes_new_from_message(encoded)
            if codes.codes_get(message, "dataCategory") in (2, 3):
                raise InputError("It holds vertical soundings, and only surface BUFR is read; save them as a table.")
            codes.codes_set(message, "skipExtraKeyAttributes", 1)
            codes.codes_set(message, "unpack", 1)
            return [_report(elements) for elements in self._subsets(message)]
        except (codes.CodesInternalError, UnicodeDecodeError):
            return None
        finally:
            if message:
                codes.codes_release(message)


def decode_bufr(data: bytes) -> Table:
    decoder, reports, damaged = _Decoder(), [], 0
    for encoded in _messages(data):
        decoded = decoder.reports(encoded) if encoded else None
        damaged += decoded is None
        reports += decoded or []
        check_rows(len(reports))
    frame = pd.DataFrame(reports)
    if "latitude" not in frame or "longitude" not in frame:
        raise InputError(f"No BUFR message in it has a position ({damaged} cannot be decoded); fetch it again.")
    table = Table(
        {"station": frame.pop("station").to_numpy(object)}, roles={"x": "longitude", "y": "latitude", "id": "station"}
    )
    clock = frame.reindex(columns=list(_CLOCK)).astype(float).fillna({"minute": 0})
    table.columns["time"] = pd.to_datetime(clock, errors="coerce").to_numpy()
    for name in frame.columns.difference(_CLOCK, sort=False):
        table.columns[name] = frame[name].to_numpy(np.float64, na_value=np.nan)
        table.units[name] = _UNITS.get(name) or _UNITS.get(re.sub(r"At[-\d.]+M$", "", name), "")
    table.aliases = {name: f"{name}At2M" for name in _AT_A_HEIGHT}
    table.meanings = {"airTemperatureAt2M": "air_temperature"}
    if damaged:
        table.dropped["damaged message"] = damaged
    return table
