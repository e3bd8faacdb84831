"""Text as times."""

import contextlib
import re
import warnings

import numpy as np
import pandas as pd

from ..model.errors import Array, InputError
from ..model.file_errors import Ambiguous
from .numeric_times import LONG_NUMBER, is_calendar_time, judge_long_numbers, unix_seconds
from .time_labels import NO_DATE, SECONDS

_NUMERIC_DATE = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4}|\d\d)(?!\d)[,T\s]*(.*)")
_CLOCK = re.compile(r"(\d{1,2})(?:[:h.]?(\d\d)(?::(\d\d)(?:\.\d+)?)?)?\s*(?:Z|UTC|GMT|h)?\s*(?:([AP])M)?", re.I)
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(0\d|1[0-2])([0-3]\d)[T_/ ]?([0-2]\d)?([0-5]\d)?([0-5]\d)?Z?")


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


def clock_seconds(text: str) -> float:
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
    if re.fullmatch(r"(19|20)\d\d", text) or not np.isfinite(seconds := clock_seconds(text)):
        return re.sub(r"^(\d{4})[ ./](\d\d?)[ ./](\d\d?)(?!\d)", r"\1-\2-\3", text)
    return str(np.datetime64(NO_DATE) + np.timedelta64(int(seconds), "s"))


def parse_times(name: str, texts: list[str], order: str | None, notes: list[str]) -> Array:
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


def parse_time(text: str) -> np.datetime64:
    """A time that the user typed."""
    if re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?", text):  # as a loop sends for every frame
        with contextlib.suppress(ValueError):
            return np.datetime64(text, "s")
    try:
        time = parse_times("--time", [text.strip()], None, notes=[])[0]
    except Ambiguous:
        time = np.datetime64("NaT")
    if np.isnat(time):
        raise InputError(f"{text!r} is not a clear time; write it like 2020-07-27T12:00, or give 'all'.")
    return np.datetime64(time, "s")
