"""A first guess from a GRIB file of edition 1 or 2: naming its fields, and choosing one message."""

import contextlib
import datetime
import itertools
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ...model.crs import LONLAT
from ...model.errors import InputError
from ...model.first_guess import FirstGuess
from ...model.units import unit_symbol
from .choice import Layers, Wanted, choose_layer, field_not_chosen
from .grib_grid import place_values
from .grib_message import Message, messages_in

#: "GRIB", three bytes that differ between the editions, and the edition.
_SIGNATURE = re.compile(rb"GRIB[\x00-\xff]{3}[\x01\x02]")
#: A bulletin's heading, or a list of contents, may come before the first message.
_BYTES_SEARCHED = 20_000
_UNKNOWN = ("unknown", "~", "")
_PRESSURE_LEVELS = "isobaricInhPa"
#: The words for each of the usual kinds of level, with "{}" in place of the number.
_LEVEL_PATTERNS = {
    _PRESSURE_LEVELS: "{} hPa",
    "heightAboveGround": "{} m",
    "heightAboveSea": "{} m",
    "surface": "surface",
    "meanSea": "sea level",
    "theta": "{} K",
    "": "",
}
_WIND_COMPONENT = re.compile(r"\b[uv][- ]component|\b[uv] wind component", re.IGNORECASE)


class _Entry(NamedTuple):
    """What one message holds."""

    #: Its place among the file's messages, from 0.
    position: int
    short_name: str
    #: Its name in a NetCDF file made from this one, such as "t2m" for "2t".
    netcdf_name: str
    level_kind: str
    #: Whether it is for an instant, or a sum, mean or extreme over a period.
    step_kind: str
    level: float
    valid_time: np.datetime64
    run_time: np.datetime64


def is_grib(data: bytes) -> bool:
    """Tell whether a file holds GRIB messages."""
    return bool(_SIGNATURE.search(data[:_BYTES_SEARCHED]))


def _moment(date: int, clock: int) -> np.datetime64:
    """Return the time for a date such as 20200727 and a clock time such as 1230, or NaT if there is none such."""
    try:
        return np.datetime64(datetime.datetime.strptime(f"{date:08}{clock:04}", "%Y%m%d%H%M"), "s")
    except ValueError:
        return np.datetime64("NaT", "s")


def _short_name(message: Message) -> str:
    """Return ecCodes' name for the parameter or, if it knows none, a name made of its numbers."""
    name = message.text("shortName")
    if name not in _UNKNOWN:
        return name
    keys: tuple[str, ...] = ("discipline", "parameterCategory", "parameterNumber")
    if message.integer("edition") == 1:
        keys = ("table2Version", "indicatorOfParameter")
    return "parameter_" + "_".join(str(message.integer(key)) for key in keys)


def _entry(position: int, message: Message | None) -> _Entry | None:
    """Return what a message holds, or None if ecCodes could not read it to its end."""
    if message is None or not message.has("7777"):
        return None
    level_kind = message.text("typeOfLevel") if message.has("typeOfLevel") else ""
    level = message.number("level") if message.has("level") else 0.0
    if level_kind == "isobaricInPa":
        level_kind = _PRESSURE_LEVELS
        level /= 100
    run_time = _moment(message.integer("dataDate"), message.integer("dataTime"))
    valid_time = run_time  # an observed field, such as a satellite's, has no forecast step
    if message.has("validityDate"):
        valid_time = _moment(message.integer("validityDate"), message.integer("validityTime"))
    return _Entry(
        position=position,
        short_name=_short_name(message),
        netcdf_name=message.text("cfVarName"),
        level_kind=level_kind,
        step_kind=message.text("stepType") if message.has("stepType") else "",
        level=level,
        valid_time=valid_time,
        run_time=run_time,
    )


def _named_fields(entries: list[_Entry]) -> dict[str, list[_Entry]]:
    """Group the messages into fields. A name gets the kind of level or of step only where it needs it."""
    level_kinds = defaultdict(set)
    step_kinds = defaultdict(set)
    for entry in entries:
        level_kinds[entry.short_name].add(entry.level_kind)
        step_kinds[entry.short_name, entry.level_kind].add(entry.step_kind)
    fields = defaultdict(list)
    for entry in entries:
        name = entry.short_name
        if len(level_kinds[entry.short_name]) > 1:
            name += f"_{entry.level_kind}"
        if len(step_kinds[entry.short_name, entry.level_kind]) > 1:
            name += f"_{entry.step_kind}"
        fields[name].append(entry)
    return dict(fields)


def _choose_field(fields: dict[str, list[_Entry]], wanted: Wanted) -> str:
    """Return the name of the wanted field. If a level is wanted, a bare name means the field on pressure levels."""
    if wanted.variable in fields:
        return wanted.variable
    names = [
        name
        for name, entries in fields.items()
        if wanted.variable in (None, entries[0].short_name, entries[0].netcdf_name)
    ]
    if len(names) > 1 and wanted.variable is not None and wanted.sought_level is not None:
        names = [name for name in names if fields[name][0].level_kind == _PRESSURE_LEVELS] or names
    if len(names) == 1:
        return names[0]
    raise field_not_chosen(sorted(names or fields))


def _layers(name: str, entries: list[_Entry]) -> Layers:
    level_kind = entries[0].level_kind
    return Layers(
        name,
        valid_times=np.array([entry.valid_time for entry in entries]),
        run_times=np.array([entry.run_time for entry in entries]),
        levels=np.array([entry.level for entry in entries]),
        level_pattern=_LEVEL_PATTERNS.get(level_kind, f"{level_kind} {{}}"),
    )


def _wind_warnings(message: Message, crs: str) -> list[str]:
    if crs != LONLAT and message.is_set("uvRelativeToGrid") and _WIND_COMPONENT.search(message.text("name")):
        return [
            "The first guess's wind is measured along its grid's axes, and not towards east and north; "
            "give a file whose winds are turned to the Earth."
        ]
    return []


def decode_field(data: bytes, wanted: Wanted) -> FirstGuess:
    """Return one field of a GRIB file."""
    listed = [_entry(position, message) for position, message in enumerate(messages_in(data))]
    fields = _named_fields([entry for entry in listed if entry])
    if not fields:
        raise InputError(
            "It looks like GRIB, but is damaged, is cut short, or names its grid only by a number; "
            "fetch it again, or convert it to GRIB 2."
        )
    name = _choose_field(fields, wanted)
    choice = choose_layer(_layers(name, fields[name]), wanted)
    warnings = list(choice.warnings)
    if None in listed:
        warnings.append("Some of the first guess's messages cannot be decoded; fetch its file again.")

    with contextlib.closing(messages_in(data)) as messages:
        message = next(itertools.islice(messages, fields[name][choice.position].position, None))
        assert message is not None
        placed = place_values(message, wanted.sampling)
        unit = message.text("units")
        warnings += _wind_warnings(message, placed.crs)
    return FirstGuess(
        placed.x,
        placed.y,
        placed.values,
        placed.crs,
        wanted.sampling,
        "" if unit in _UNKNOWN else unit_symbol(unit),
        time=choice.time,
        level=choice.level,
        warnings=tuple(warnings),
    )
