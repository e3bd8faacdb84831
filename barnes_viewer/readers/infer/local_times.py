"""Bringing times to UTC when their zone is not in their own cells, but in a heading or in another column."""

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize
from ...observations.column_names import words_in
from ...observations.numeric_times import LONG_NUMBER, is_calendar_time
from ...observations.time_zones import is_zone, split_zone, to_utc, zone_doubts, zone_in_heading
from ..table import Table, is_datetime
from .names import TIME_ZONE
from .time_columns import cell_text, sample_texts

#: How the note on times with no zone begins.
ASSUMED_UTC = "The times state no zone, and were taken as UTC"
_LOCAL_WORDS = {"local", "locale", "lokal", "lokale", "localtime", "ortszeit", "lokalzeit", "lst", "ldt", "lt"}
#: No zone is less than half an hour from UTC, so an offset from this number on counts seconds.
_LEAST_SECONDS = 1800


def in_utc(table: Table, times: Array, columns: list[str]) -> tuple[Array, list[str]]:
    """Return the times in UTC, and the columns that they were read from, with any that gave their zone.

    Times that are local in an unknown zone stay as they are, with a warning. So do those with no zone, with a note.
    """
    for name in columns:
        zone = zone_in_heading(f"{name} {table.units.get(name, '')}")
        if zone:
            return _from_heading(table, times, columns, name, zone), columns

    zone_column = _zone_column(table)
    local_column = next((name for name in columns if _says_local(table, name)), None)
    if _cells_tell_zone(table, columns):
        return times, columns
    if zone_column:
        return _from_zone_column(table, times, zone_column), [*columns, zone_column]
    if local_column:
        table.warnings.append(
            f"{local_column} is local time in an unknown zone, and was read as UTC; add the zone to the column's name, "
            "as in 'time (UTC+2)', or choose another column with --time-column."
        )
    elif not _format_tells_zone(table, columns[0]):
        note = f"{ASSUMED_UTC}; if they are local, add the zone to the column's name, as in '{columns[-1]} (UTC+2)'."
        table.notes.insert(0, note)  # the window shows only the first few
    return times, columns


def _format_tells_zone(table: Table, name: str) -> bool:
    """Tell whether a column's times were settled by the file's format, as those of METAR and NetCDF are."""
    return name == table.roles.get("time") or is_datetime(table.columns[name])


def _says_local(table: Table, name: str) -> bool:
    return not _LOCAL_WORDS.isdisjoint(words_in(f"{name} {table.units.get(name, '')}"))


def _is_absolute(text: str) -> bool:
    """Tell whether a time needs no zone, because it has its own or is Unix time."""
    _, zone = split_zone(text)
    return bool(zone) or (bool(LONG_NUMBER.fullmatch(text)) and not is_calendar_time(text))


def _cells_tell_zone(table: Table, columns: list[str]) -> bool:
    if _is_absolute(cell_text(table.columns[columns[0]][0])):  # the usual case is spared the sample
        return True
    return any(_is_absolute(text) for name in columns for text in sample_texts(table.columns[name]))


def _from_heading(table: Table, times: Array, columns: list[str], name: str, zone: str) -> Array:
    if zone.upper() in ("UTC", "GMT") or _cells_tell_zone(table, columns):
        return times
    table.notes.append(f"The times are in {zone}, and were converted to UTC.")
    table.warnings += zone_doubts(name, [zone])
    return to_utc(times, [zone], codes=np.zeros(len(times), int))


def _zone_column(table: Table) -> str | None:
    """Return the column with each row's time zone. One that is only called "zone" may hold zones of any kind."""
    for name, cells in table.columns.items():
        if TIME_ZONE.matches(name) and sample_texts(cells):
            return name
        if words_in(name) == ("zone",):
            texts = sample_texts(cells)
            if texts and all(len(text) > 2 and text[0].isalpha() and is_zone(text) for text in texts):
                return name
    return None


def _zone_text(cell: object) -> str:
    """Return a cell as a zone. An offset may be in hours, in seconds, or like +0530."""
    text = cell_text(cell)
    digits = text.lstrip("+-")
    if digits.isdecimal() and len(digits) <= len("50400") and int(digits) >= _LEAST_SECONDS:
        return f"{int(text) / 3600:+g}"
    return text


def _from_zone_column(table: Table, times: Array, name: str) -> Array:
    codes, distinct = factorize(table.columns[name])
    zones = [_zone_text(cell) for cell in distinct]
    table.warnings += zone_doubts(name, zones)
    table.notes.append(f"The times were converted to UTC from the zones in {name}.")
    return to_utc(times, zones, codes)
