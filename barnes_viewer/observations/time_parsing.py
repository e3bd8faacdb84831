"""Parsing times in their usual spellings, from a file's cells or as the user typed them. All become UTC."""

import contextlib
import re
import warnings

import numpy as np

from ..model.arrays import Array
from ..model.distinct import factorize
from ..model.errors import InputError
from ..model.file_errors import Ambiguous
from ..model.lazy_pandas import pd
from ..model.read_options import DAY_FIRST, MONTH_FIRST
from .numeric_times import LONG_NUMBER, is_calendar_time, judge_long_numbers, unix_seconds
from .time_labels import NO_DATE, TIME_DTYPE
from .time_zones import offset_seconds, split_zone, to_utc, zone_doubts

#: Two-digit years from this one on are in the 1900s, and those below it in the 2000s.
CENTURY_PIVOT = 70

_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?")
#: NumPy reads these as pandas does, which then need not be imported.
_PLAIN_TIME = re.compile(r"(19|20)\d\d-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?)?", re.ASCII)
#: 27.07.2020 12:00, or 7/27/20.
_YEAR_LAST = re.compile(
    r"(?P<first>\d{1,2})(?P<mark>[./-])(?P<second>\d{1,2})(?P=mark)(?P<year>\d{4}|\d\d)(?!\d)[,T\s]*(?P<clock>.*)"
)
#: 2020/7/27, or 2020 07 27.
_YEAR_FIRST = re.compile(r"^(\d{4})[ ./](\d\d?)[ ./](\d\d?)(?!\d)")
#: 20200727, 20200727T1200Z, or 2020072712:00.
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(0\d|1[0-2])([0-3]\d)[T_/ ]?([0-2]\d)?:?([0-5]\d)?:?([0-5]\d)?")
#: 12, 1200Z, 12:00:30, 12h00, or 1:30 PM.
_CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:[:h.]?(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?)?"
    r"\s*(?:h|Uhr)?\s*(?:(?P<half>[AP])M)?",
    re.IGNORECASE,
)
#: A workbook holds 24:00 as a span of one day, or as the first day of its calendar.
_WHOLE_DAY = re.compile(r"1 days?,? 0?0:00:00|1900-01-01[ T]00:00:00")
#: A date with only an hour, as in 2020-07-27 24.
_BARE_HOUR = re.compile(r"(\d{4}-\d\d?-\d\d?[ T])(\d\d?)h?$")
_YEAR = re.compile(r"(19|20)\d\d")
_DAY_NUMBER = re.compile(r"\d{5,8}(\.\d+)?")
#: A month's name or a 12-hour clock. A year must be there too, or pandas would supply the current one.
_FREE_FORM = r"\d{4}.*(?:[A-Za-z]{2}|:)|[A-Za-z]{3}.*\d{4}|\d-[A-Za-z]{3}-\d"
#: pandas would silently swap the day and the month of such a date.
_IMPOSSIBLE_MONTH = re.compile(r"\d{4}-(1[3-9]|[2-9]\d)-")
#: Free-form times are parsed one by one, which is slow.
_MOST_FREE_FORM_TIMES = 20_000

_PLAUSIBLE_UNIX_SECONDS = (1e8, 1e10)  # 1973 to 2286
_PLAUSIBLE_SPREADSHEET_DAYS = (10_000, 80_000)  # 1927 to 2119
_SPREADSHEET_DAY_OF_1970 = 25_569
_DAY = 86_400  # seconds


def parse_time(text: str) -> np.datetime64:
    """Return the time that the user typed."""
    if _ISO_TIME.fullmatch(text):  # a loop sends this form for every frame, so it must be quick
        with contextlib.suppress(ValueError):
            return np.datetime64(text, "s")
    try:
        time = parse_times("--time", [text.strip()], date_order=None, notes=[])[0]
    except Ambiguous:
        time = np.datetime64("NaT")
    if np.isnat(time):
        raise InputError(f"{text!r} is not a clear time; write it like 2020-07-27T12:00, or give 'all'.")
    return np.datetime64(time, "s")


def parse_times(column: str, texts: list[str], date_order: str | None, notes: list[str]) -> Array:
    """Return the time in each of a column's texts, or NaT, and add to `notes` what is doubtful about them."""
    split = [split_zone(text) for text in texts]
    texts = [text for text, _ in split]
    zone_codes, distinct_zones = factorize(np.array([zone for _, zone in split], object))
    zones = list(distinct_zones)
    is_unix, unix_doubt = judge_long_numbers(column, texts, date_order)
    doubts = [unix_doubt, *zone_doubts(column, zones)]
    notes += [doubt for doubt in doubts if doubt and doubt not in notes]

    day_first = _day_comes_first(column, texts, date_order)
    # Among times of day such as 1850, 1950 is no year.
    has_years = all(_YEAR.fullmatch(text) for text in texts if text.isdecimal() and len(text) <= len("HHMM"))
    rewritten = [text if has_years and _YEAR.fullmatch(text) else _as_iso(text, day_first, is_unix) for text in texts]
    return to_utc(_parse_rewritten(rewritten), zones, zone_codes)


def _parse_rewritten(texts: list[str]) -> Array:
    """Return the time in each text that `_as_iso` has rewritten, or NaT."""
    if all(not text or _PLAIN_TIME.fullmatch(text) for text in texts):
        with contextlib.suppress(ValueError):  # as for 24:00, or 30 February
            return np.array(texts, TIME_DTYPE)
    iso_texts = pd.Series([_BARE_HOUR.sub(r"\1\2:00", text) for text in texts], dtype=object)

    # pandas does not know 24:00, which is 00:00 of the next day.
    is_end_of_day = iso_texts.str.contains(r"[ T]24:00", regex=True).to_numpy(bool)
    times = _parse_with_pandas(iso_texts.str.replace(r"([ T])24:00", r"\g<1>00:00", regex=True))
    times[is_end_of_day] += np.timedelta64(1, "D")
    return times


def clock_seconds(text: str) -> float:
    """Return the seconds since midnight UTC of a time of day, or NaN if the text is none."""
    clock, zone = split_zone(text)
    return _local_clock_seconds(clock) - (offset_seconds(zone) or 0)


def _local_clock_seconds(text: str) -> float:
    if _WHOLE_DAY.fullmatch(text):
        return _DAY
    text = text.removeprefix("0 days ")
    if text.isdecimal() and len(text) == 3:  # 930 is 09:30
        text = text.zfill(4)
    match = _CLOCK.fullmatch(text)
    if not match:
        return np.nan
    hour = int(match["hour"])
    minute = int(match["minute"] or 0)
    second = int(match["second"] or 0)
    if hour > 24 or minute > 59:
        return np.nan
    if match["half"]:
        hour %= 12
        if match["half"].upper() == "P":
            hour += 12
    return hour * 3600 + minute * 60 + second


def _day_comes_first(column: str, texts: list[str], date_order: str | None) -> bool:
    """Tell whether dates like 01/02/2020 have the day first, or raise `Ambiguous` if the column does not show it."""
    if date_order in (DAY_FIRST, MONTH_FIRST):
        return date_order == DAY_FIRST
    dates = [match for match in map(_YEAR_LAST.fullmatch, texts) if match]
    shows_day_first = any(int(date["first"]) > 12 for date in dates)
    shows_month_first = any(int(date["second"]) > 12 for date in dates)
    if shows_day_first != shows_month_first:
        return shows_day_first
    doubtful = next((date for date in dates if int(date["first"]) != int(date["second"])), None)
    if doubtful is None:
        return True
    if doubtful["mark"] == "." and not shows_month_first:  # dates with dots have the day first by custom
        return True
    raise Ambiguous(
        f"In the column {column!r}, {doubtful[0]} may have the day or the month first; "
        "give --date-order day-first or --date-order month-first.",
        option="date_order",
        choices=(DAY_FIRST, MONTH_FIRST),
    )


def _iso_from_unix_time(number: float) -> str:
    seconds = unix_seconds(number)
    earliest, latest = _PLAUSIBLE_UNIX_SECONDS
    if not earliest < seconds < latest:
        return ""
    return str(np.datetime64(round(seconds), "s"))


def _iso_from_spreadsheet_days(days: float) -> str:
    earliest, latest = _PLAUSIBLE_SPREADSHEET_DAYS
    if not earliest < days < latest:
        return ""
    return str(np.datetime64(round((days - _SPREADSHEET_DAY_OF_1970) * _DAY), "s"))


def _iso_from_year_last(date: re.Match[str], day_first: bool) -> str:
    day = date["first"] if day_first else date["second"]
    month = date["second"] if day_first else date["first"]
    year = date["year"]
    if len(year) == 2:
        century = "19" if int(year) >= CENTURY_PIVOT else "20"
        year = century + year
    return f"{year}-{int(month):02}-{int(day):02} {date['clock']}".strip()


def _as_iso(text: str, day_first: bool, is_unix: bool) -> str:
    """Rewrite a time in the form of ISO 8601. An unknown spelling stays as it is, and a senseless number goes."""
    if LONG_NUMBER.fullmatch(text):
        if is_unix:
            return _iso_from_unix_time(float(text))
        if not is_calendar_time(text):
            return ""
    if match := _COMPACT.fullmatch(text):
        return "{}-{}-{} {}:{}:{}".format(*match.groups(default="00"))
    if match := _YEAR_LAST.fullmatch(text):
        return _iso_from_year_last(match, day_first)
    if _DAY_NUMBER.fullmatch(text):
        return _iso_from_spreadsheet_days(float(text))
    seconds = _local_clock_seconds(text)
    if np.isfinite(seconds) and not text.startswith("1900-"):  # in a column of dates, that is a date
        return str(np.datetime64(NO_DATE) + np.timedelta64(int(seconds), "s"))
    return _YEAR_FIRST.sub(r"\1-\2-\3", text)


def _parse_free_form(text: str) -> np.datetime64:
    if _IMPOSSIBLE_MONTH.match(text):
        return np.datetime64("NaT")
    try:
        time = pd.to_datetime(text, utc=True)
    except (ValueError, OverflowError):
        return np.datetime64("NaT")
    if pd.isna(time):
        return np.datetime64("NaT")
    return time.tz_localize(None).to_datetime64()


def _parse_with_pandas(texts: "pd.Series") -> Array:
    """Parse all ISO 8601 texts at once, and then those in free form one by one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas warns whenever it has to guess a format
        parsed = pd.to_datetime(texts, format="ISO8601", utc=True, errors="coerce")
        times = parsed.dt.tz_localize(None).to_numpy(TIME_DTYPE, copy=True)
        is_free_form = np.isnat(times) & texts.str.contains(_FREE_FORM).to_numpy(bool)
        for index in np.flatnonzero(is_free_form)[:_MOST_FREE_FORM_TIMES]:
            times[index] = _parse_free_form(texts[index])
    return np.asarray(times)
