"""Times in their usual spellings, in one column or spread over several. All become UTC."""

import contextlib
import re
import warnings

import numpy as np
import pandas as pd

from ..model.errors import Array, InputError
from ..model.source import NONE, ReadOptions
from .names import TIME, find_column, rank, split_unit, tokens
from .numbers import is_missing, read_numbers
from .numeric_times import LONG_NUMBER, is_calendar_time, judge_long_numbers, unix_seconds
from .table import Ambiguous, Table, listing

SECONDS = "datetime64[s]"
#: The day given to times that come with no date.
NO_DATE = "1970-01-01"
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
_NUMERIC_DATE = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d\d)(?!\d)[,T\s]*(.*)")
_CLOCK = re.compile(r"(\d{1,2})(?:[:h.]?(\d\d)(?::(\d\d)(?:\.\d+)?)?)?\s*(?:Z|UTC|GMT|h)?\s*(?:([AP])M)?", re.I)
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(0\d|1[0-2])([0-3]\d)[T_/ ]?([0-2]\d)?([0-5]\d)?([0-5]\d)?Z?")


def _text(cell: object) -> str:
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    return "" if is_missing(str(cell)) else re.sub(r"^(\d+)\.0*$", r"\1", str(cell).strip())


def _day_comes_first(name: str, dates: list[re.Match[str]], order: str | None) -> bool:
    if order in ("day-first", "month-first"):
        return order == "day-first"
    day_first, month_first = (any(int(date[group]) > 12 for date in dates) for group in (1, 3))
    if day_first != month_first:
        return day_first
    doubtful = next((date for date in dates if int(date[1]) != int(date[3])), None)
    if doubtful is None or (doubtful[2] == "." and not month_first):  # nobody puts the month first with dots
        return True
    raise Ambiguous(
        f"In the column {name!r}, {doubtful[0]} may have the day or the month first; "
        "give --date-order day-first or --date-order month-first.",
        "date_order",
        ("day-first", "month-first"),
    )


def _clock_seconds(text: str) -> float:
    found = _CLOCK.fullmatch(text.zfill(4) if text.isdecimal() and len(text) == 3 else text)
    if not found or int(found[1]) > 24 or int(found[2] or 0) > 59:
        return np.nan
    hour = int(found[1]) % 12 + 12 * (found[4].upper() == "P") if found[4] else int(found[1])
    return hour * 3600 + int(found[2] or 0) * 60 + int(found[3] or 0)


def _from_unix_time(number: float) -> str:
    seconds = unix_seconds(number)
    return str(np.datetime64(round(seconds), "s")) if 1e8 < seconds < 1e10 else ""


def _from_spreadsheet_days(days: float) -> str:
    return str(np.datetime64(round((days - 25569) * 86400), "s")) if 10_000 < days < 80_000 else ""


def _to_iso(text: str, day_first: bool, is_unix: bool) -> str:
    if LONG_NUMBER.fullmatch(text):
        if is_unix:
            return _from_unix_time(float(text))
        if not is_calendar_time(text):
            return ""
    if found := _COMPACT.fullmatch(text):
        return "{}-{}-{} {}:{}:{}".format(*found.groups("00"))
    if found := _NUMERIC_DATE.fullmatch(text):
        day, month = found.group(1, 3) if day_first else found.group(3, 1)
        year = found[4] if len(found[4]) == 4 else ("19" if int(found[4]) >= 70 else "20") + found[4]
        return f"{year}-{int(month):02}-{int(day):02} {found[5]}".strip()
    if re.fullmatch(r"\d{5,8}(\.\d+)?", text):
        return _from_spreadsheet_days(float(text))
    if re.fullmatch(r"(19|20)\d\d", text) or not np.isfinite(seconds := _clock_seconds(text)):
        return re.sub(r"^(\d{4})[ ./](\d\d?)[ ./](\d\d?)(?!\d)", r"\1-\2-\3", text)
    return str(np.datetime64(NO_DATE) + np.timedelta64(int(seconds), "s"))


def _parse_texts(name: str, texts: list[str], order: str | None, notes: list[str]) -> Array:
    """Return the time in each text, and add to `notes` what the user should know."""
    is_unix, note = judge_long_numbers(name, texts, order)
    if note and note not in notes:
        notes.append(note)
    day_first = _day_comes_first(name, list(filter(None, map(_NUMERIC_DATE.fullmatch, texts))), order)
    iso = pd.Series([re.sub(r"\s*(UTC|GMT)$", "", _to_iso(text, day_first, is_unix)) for text in texts], dtype=object)
    midnight = iso.str.contains(r"[ T]24:00", regex=True).to_numpy(bool)
    iso = iso.str.replace(r"([ T])24:00", r"\g<1>00:00", regex=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        times = (
            pd.to_datetime(iso, format="ISO8601", utc=True, errors="coerce")
            .dt.tz_localize(None)
            .to_numpy(SECONDS, copy=True)
        )
        # Month names and 12-hour clocks; a year must be there, or the parser would supply this one.
        wordy = np.isnat(times) & iso.str.contains(
            r"\d{4}.*(?:[A-Za-z]{2}|:)|[A-Za-z]{3}.*\d{4}|\d-[A-Za-z]{3}-\d"
        ).to_numpy(bool)
        for index in np.flatnonzero(wordy)[:20_000]:
            try:
                parsed = pd.to_datetime(re.sub(r"^(\d{4})-(1[3-9]|[2-9]\d)-.*", "", iso[index]), utc=True)
                times[index] = np.datetime64("NaT") if pd.isna(parsed) else parsed.tz_localize(None).to_datetime64()
            except (ValueError, OverflowError):
                continue
    return np.asarray(times + midnight * np.timedelta64(1, "D"))


def _column_times(table: Table, name: str, order: str | None) -> Array:
    cells = table.columns[name]
    if cells.dtype.kind == "M":
        return cells.astype(SECONDS)
    codes, distinct = pd.factorize(cells)
    return _parse_texts(name, [*map(_text, distinct), ""], order, table.notes)[codes]


def _column_clock(table: Table, name: str) -> Array:
    codes, distinct = pd.factorize(table.columns[name])
    texts = [*map(_text, distinct), ""]
    packed = any(text.isdecimal() and len(text) > 2 for text in texts)  # then 30 is 00:30
    return np.array([_clock_seconds(text.zfill(4) if packed and text.isdecimal() else text) for text in texts])[codes]


def parse_time(text: str) -> np.datetime64:
    """A time that the user typed."""
    if re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?", text):  # as a loop sends for every frame
        with contextlib.suppress(ValueError):
            return np.datetime64(text, "s")
    try:
        time = _parse_texts("--time", [text.strip()], None, notes=[])[0]
    except Ambiguous:
        time = np.datetime64("NaT")
    if np.isnat(time):
        raise InputError(f"{text!r} is not a clear time; write it like 2020-07-27T12:00, or give 'all'.")
    return np.datetime64(time, "s")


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


def time_label(time: np.datetime64) -> str:
    text = str(time.astype(SECONDS)).replace("T", " ").removesuffix(":00").removeprefix(NO_DATE + " ")
    return f"{text} UTC"


def span_label(minutes: float) -> str:
    return f"{minutes / 60:g} h" if minutes >= 60 and minutes % 15 == 0 else f"{minutes:g} min"
