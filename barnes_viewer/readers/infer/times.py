"""Times in their usual spellings, in one column or spread over several. All become UTC."""

import re

import numpy as np
import pandas as pd

from ...model.errors import Array
from ...model.file_errors import Ambiguous, listing
from ...model.read_options import NONE, ReadOptions
from ...observations.column_names import split_unit, tokens
from ...observations.time_labels import NO_DATE, SECONDS
from ...observations.time_parsing import clock_seconds, parse_times
from ..table import Table
from .names import TIME, find_column, rank
from .numbers import is_missing, read_numbers

_PARTS = {
    "year": "year yyyy yy yr jahr annee an ano anno jaar rok",
    "month": "month mo mon monat mois mes mese maand miesiac",
    "day": "day dd dy tag jour dia giorno dag dzien",
    "hour": "hour hh hr stunde heure hora ora uur godzina",
    "minute": "minute mn min mi minuto minuut minuta",
}
_NOT_THE_OBSERVATION = {
    "start",
    "end",
    "since",
    "begin",
    "von",
    "bis",
    "from",
    "to",
    "zone",
    "received",
    "created",
    "of",
}


def _text(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    return "" if is_missing(str(cell)) else re.sub(r"^(\d+)\.0*$", r"\1", str(cell).strip())


def _column_times(table: Table, name: str, order: str | None) -> Array:
    cells = table.columns[name]
    if cells.dtype.kind == "M":
        return cells.astype(SECONDS)
    codes, distinct = pd.factorize(cells)
    return parse_times(name, [*map(_text, distinct), ""], order, table.notes)[codes]


def _column_clock(table: Table, name: str) -> Array:
    codes, distinct = pd.factorize(table.columns[name])
    texts = [*map(_text, distinct), ""]
    packed = any(text.isdecimal() and len(text) > 2 for text in texts)  # then 30 is 00:30
    return np.array([clock_seconds(text.zfill(4) if packed and text.isdecimal() else text) for text in texts])[codes]


def _part_columns(table: Table) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in table.columns:
        word = "".join(tokens(split_unit(name)[0])).removesuffix("utc")
        part = next((part for part, words in _PARTS.items() if word in words.split()), None)
        if name.lower() in ("mm", "mm #2"):  # the month before the day, the minute after it
            part = "minute" if "month" in found else "month"
        if part:
            found.setdefault(part, name)
    return found


def _add_clock(table: Table, days: Array, parts: dict[str, str]) -> Array:
    seconds = _column_clock(table, parts["hour"]) if "hour" in parts else np.zeros(len(table))
    if "minute" in parts and "hour" in parts:
        seconds = seconds + 60 * np.nan_to_num(read_numbers("minute", table.columns[parts["minute"]], ".").values)
    return np.asarray(days + seconds.astype("timedelta64[s]"))


def _from_parts(table: Table, parts: dict[str, str]) -> Array:
    numbers = {
        part: read_numbers(part, table.columns[parts[part]], ".").values if part in parts else np.ones(len(table))
        for part in ("year", "month", "day")
    }
    year = numbers["year"]
    numbers["year"] = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
    frame = pd.DataFrame(numbers)
    return _add_clock(table, pd.to_datetime(frame.where(frame.abs() < 3000), errors="coerce").to_numpy(SECONDS), parts)


def _candidates(table: Table) -> list[str]:
    named = [name for name in table.columns if rank(name, TIME) and not _NOT_THE_OBSERVATION & {*tokens(name)}]
    dated = re.compile(r"\d{4}-\d\d-\d\d([ T]\d.*)?|\d\d?[./]\d\d?[./]\d{4}( \d.*)?")
    by_content = [
        name
        for name, cells in table.columns.items()
        if cells.dtype.kind == "M" or (cells.dtype == object and all(dated.fullmatch(str(cell)) for cell in cells[:5]))
    ]
    named += [name for name in by_content if name not in named and not _NOT_THE_OBSERVATION & {*tokens(name)}]
    return sorted(named, key=lambda name: ("utc" not in tokens(name), -rank(name, TIME)))


def read_times(table: Table, read_options: ReadOptions) -> tuple[Array | None, list[str]]:
    """Each row's time (NaT if it has none), and the columns that it came from."""
    if read_options.time_column == NONE or not len(table):
        return None, []
    marked = (
        find_column(table, read_options.time_column, "time_column")
        if read_options.time_column
        else table.roles.get("time")
    )
    parts = _part_columns(table)
    if not marked and {"year", "month"} <= parts.keys():
        return _from_parts(table, parts), list(parts.values())
    candidates = [marked] if marked else _candidates(table)
    parsed = {name: _column_times(table, name, read_options.date_order) for name in candidates}
    readable = [name for name, times in parsed.items() if not np.isnat(times).all()]
    dated = [
        name
        for name in readable
        if (parsed[name] >= np.datetime64("1970-01-03")).any() or (parsed[name] < np.datetime64(NO_DATE)).any()
    ]
    if dated:
        times = parsed[dated[0]]
        clock = next((name for name in readable if name not in dated), None)
        parts = (
            {"hour": clock}
            if clock and "hour" not in parts
            else {k: parts[k] for k in ("hour", "minute") if k in parts}
        )
        known = times[~np.isnat(times)]
        if "hour" in parts and (known == known.astype("datetime64[D]")).all():
            return _add_clock(table, times, parts), [*dated, *parts.values()]
        return times, dated
    for name in candidates:
        surely_times = marked or (rank(name, TIME) == 2 and tokens(name) != ("data",))
        if surely_times and name not in readable and len({*map(_text, pd.unique(table.columns[name]))} - {""}) > 1:
            raise Ambiguous(
                f"The times in the column {name!r} ({listing(table.columns[name][:2])}) cannot be read; "
                "write them like 2020-07-27T12:00, or give --time-column none to mix them.",
                "time_column",
            )
    # A lone clock counts only under a name that says so, since any small number reads as an hour.
    clock = next(
        (name for name in readable if marked or (rank(name, TIME) == 2 and tokens(name)[0] not in ("data", "valid"))),
        None,
    )
    if clock or "hour" in parts:
        parts = {"hour": clock} if clock else parts
        return _add_clock(table, np.full(len(table), NO_DATE, SECONDS), parts), list(parts.values())
    return None, []
