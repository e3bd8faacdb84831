"""Reading each row's time, which may be in one column or spread over several."""

import re
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize
from ...model.file_errors import Ambiguous, listing
from ...model.lazy_pandas import pd
from ...model.read_options import NONE, ReadOptions
from ...observations.column_names import words_in
from ...observations.numeric_times import LONG_NUMBER
from ...observations.time_labels import NO_DATE, TIME_DTYPE
from ...observations.time_parsing import CENTURY_PIVOT, clock_seconds, parse_times
from ...observations.time_zones import split_zone, zone_doubts
from ..table import Table, is_datetime
from .local_times import in_utc
from .names import TIME, marked_column, unit_of
from .numbers import read_numbers
from .time_columns import (
    DURATION_UNITS,
    cell_text,
    extreme_timed_by,
    has_column_of_dates,
    has_whole_times,
    holds_clocks,
    part_columns,
    sample_texts,
    time_candidates,
)

#: Larger numbers are no part of a date, and would overflow in pandas.
_LARGEST_PART = 3000
#: As seconds since 1970, this is past the year 5000.
_MOST_ELAPSED_SECONDS = 1e11
#: A spreadsheet saves the digits of a date, such as 20310301, as it shows them in a narrow column: 2.03E+07.
_WITH_EXPONENT = re.compile(r"[12]([.,]\d+)?E\+?(0?[79]|1[1-3])", re.IGNORECASE)


class Times(NamedTuple):
    """The times of a table's rows."""

    #: In UTC, and NaT for a row that has none. None if the table has no times at all.
    values: Array | None
    #: The columns that they were read from.
    columns: list[str]
    #: Further columns of dates, such as the same time in the local zone. They are no variables.
    unused_columns: tuple[str, ...] = ()


class _Parsed(NamedTuple):
    """A column read as times."""

    times: Array
    #: Warnings, which matter only if the column is used.
    doubts: list[str]


class _Dated(NamedTuple):
    """Each row's time as the file gives it, in whichever zone."""

    times: Array
    #: The columns that it was read from.
    columns: list[str]
    #: False for whole days, which are the same in every zone.
    has_clock: bool


def read_times(table: Table, read_options: ReadOptions) -> Times:
    """Return each row's time, and the columns that it came from."""
    if read_options.time_column == NONE or not len(table):
        return Times(None, [])
    marked = marked_column(table, "time", read_options.time_column)
    parts = part_columns(table)
    has_date_parts = "year" in parts and ("month" in parts or "day of year" in parts)
    marked_clock = marked if marked and _is_clock(table, marked) else None
    if has_date_parts and (not marked or marked_clock):
        dated = _from_parts(table, parts, marked_clock)
        lacks_day = dated.has_clock and "day" not in parts and "day of year" not in parts
        if lacks_day:
            if not has_column_of_dates(table):
                table.warnings.append(_missing_day_warning(dated.columns))
                return _in_utc(table, dated)
        elif dated.has_clock or not has_whole_times(table):
            return _in_utc(table, dated)

    if marked_clock:
        candidates = list(dict.fromkeys([marked_clock, *time_candidates(table)]))
    else:
        candidates = [marked] if marked else time_candidates(table)
    parsed = {name: _parse_column(table, name, read_options.date_order) for name in candidates}
    readable = {name: column for name, column in parsed.items() if not np.isnat(column.times).all()}
    date_columns = _date_columns(table, readable)
    if date_columns:
        dated = _from_dates(table, readable, date_columns, parts, marked_clock)
        return _in_utc(table, dated)._replace(unused_columns=tuple(date_columns[1:]))

    for name in candidates:
        if name not in readable and (marked or _surely_names_time(table, name)):
            _refuse_if_varying(table, name)
        if name not in readable:
            table.warnings += _exponent_warnings(table, name)
    # Any small number reads as an hour, so a time of day without a date counts only under a name that says so.
    clock = next((name for name in readable if marked or _surely_names_clock(name)), None)
    if clock and (is_datetime(table.columns[clock]) or _seconds_per_unit(table, clock)):
        return Times(readable[clock].times, [clock])
    clock_parts = {"hour": clock} if clock else _clock_parts(parts)
    if not clock_parts:
        return Times(None, [])
    days = np.full(len(table), NO_DATE, TIME_DTYPE)
    dated = _with_time_of_day(table, _Dated(days, [], has_clock=False), clock_parts, is_chosen=bool(marked))
    return _in_utc(table, dated) if dated.has_clock else Times(None, [])


def _missing_day_warning(columns: list[str]) -> str:
    return (
        f"The columns {listing(columns)} give a month and a time of day but no day, so the 1st was assumed; "
        "name the column with the day 'day' in the file, or add one."
    )


def _in_utc(table: Table, dated: _Dated) -> Times:
    if not dated.has_clock:
        return Times(dated.times, dated.columns)
    return Times(*in_utc(table, dated.times, dated.columns))


def _surely_names_time(table: Table, name: str) -> bool:
    if words_in(name) == ("valid",):  # the valid time, or a flag such as "yes"
        texts, _ = _distinct_texts(table.columns[name])
        return any(character.isdecimal() for text in texts for character in text)
    return TIME.matches_exactly(name) and words_in(name) != ("data",)  # a date in Italian, but not in English


def _surely_names_clock(name: str) -> bool:
    return TIME.matches_exactly(name) and words_in(name)[0] not in ("data", "valid")


def _is_clock(table: Table, name: str) -> bool:
    """Tell whether a column holds times of day. 2020 is a year under a name that says so, and else may be 20:20."""
    return holds_clocks(table.columns[name]) and part_columns(table).get("year") != name


def _distinct_texts(cells: Array) -> tuple[list[str], Array]:
    """Return a column's distinct texts, and for each row the index of its text."""
    codes, distinct = factorize(cells)
    texts = [cell_text(cell) for cell in distinct]
    texts.append("")  # for the code -1, which marks a missing cell
    return texts, codes


def _seconds_per_unit(table: Table, name: str) -> int | None:
    """Return the seconds in the unit of a column that counts seconds or minutes, and so holds no HHMM."""
    seconds = DURATION_UNITS.get(unit_of(table, name).lower())
    is_short_count = all(
        text.replace(".", "").isdecimal() and len(text) < 9 for text in sample_texts(table.columns[name])
    )
    return seconds if seconds in (1, 60) and is_short_count else None


def _parse_column(table: Table, name: str, date_order: str | None) -> _Parsed:
    cells = table.columns[name]
    if is_datetime(cells):
        return _Parsed(cells.astype(TIME_DTYPE), doubts=[])
    if seconds_per_unit := _seconds_per_unit(table, name):
        seconds = seconds_per_unit * read_numbers(name, cells, file_marks=".").values
        seconds[np.abs(seconds) > _MOST_ELAPSED_SECONDS] = np.nan
        return _Parsed(np.datetime64(NO_DATE, "s") + seconds.astype("timedelta64[s]"), doubts=[])
    texts, codes = _distinct_texts(cells)
    doubts: list[str] = []
    return _Parsed(parse_times(name, texts, date_order, doubts)[codes], doubts)


def _refuse_if_varying(table: Table, name: str) -> None:
    """Raise `Ambiguous` for an unreadable time column with several texts, since its times would be mixed."""
    texts, _ = _distinct_texts(table.columns[name])
    if len(set(texts) - {""}) > 1:
        raise Ambiguous(
            f"The times in the column {name!r} ({listing(table.columns[name][:2])}) cannot be read; "
            "write them like 2020-07-27T12:00, or give --time-column none to mix them.",
            option="time_column",
        )


def _exponent_warnings(table: Table, name: str) -> list[str]:
    """Return a warning if a column of times holds numbers such as 2.03E+07, which may stand for many dates."""
    texts = sample_texts(table.columns[name])
    if not texts or not all(map(_WITH_EXPONENT.fullmatch, texts)):
        return []
    return [
        f"The column {name!r} holds {texts[0]}, which is how a spreadsheet shortens a date's digits, so several dates "
        "may be mixed; save the original again with all the digits, or give --time-column none to mix them."
    ]


def _has_dates(times: Array) -> bool:
    """Tell whether any time is more than a time of day, which lies on `NO_DATE` or, by its zone, a day from it."""
    start = np.datetime64(NO_DATE)
    one_day = np.timedelta64(1, "D")
    return bool((times <= start - one_day).any() or (times >= start + 2 * one_day).any())


def _date_columns(table: Table, readable: dict[str, _Parsed]) -> list[str]:
    """Return the columns that hold dates. Beside one with full dates, 2000 is a time of day and not a year."""
    with_dates = [name for name, column in readable.items() if _has_dates(column.times)]
    return [name for name in with_dates if not holds_clocks(table.columns[name])] or with_dates


def _seconds_since_midnight(table: Table, name: str) -> Array:
    texts, codes = _distinct_texts(table.columns[name])
    if seconds_per_unit := _seconds_per_unit(table, name):
        return seconds_per_unit * read_numbers(name, table.columns[name], file_marks=".").values
    is_hhmm = any(text.isdecimal() and len(text) > 2 for text in texts)
    if is_hhmm:  # then 30 is 00:30
        texts = [text.zfill(4) if text.isdecimal() else text for text in texts]
    table.warnings += zone_doubts(name, sorted({split_zone(text)[1] for text in texts}))
    return np.array([clock_seconds(text) for text in texts])[codes]


def _part_values(table: Table, parts: dict[str, str], part: str) -> Array:
    return read_numbers(part, table.columns[parts[part]], file_marks=".").values


def _clock_parts(parts: dict[str, str]) -> dict[str, str]:
    """Return the columns for the hour and the minute. A minute without an hour is none."""
    if "hour" not in parts:
        return {}
    return {part: parts[part] for part in ("hour", "minute") if part in parts}


def _choose_clock(parts: dict[str, str], chosen: str | None, others: list[str]) -> dict[str, str]:
    """Return the columns with the time of day: the chosen one, or those named hour and minute, or another clock."""
    if chosen and chosen != parts.get("hour"):
        return {"hour": chosen}
    if "hour" in parts:
        return _clock_parts(parts)
    return {"hour": others[0]} if others else {}


def _with_time_of_day(table: Table, days: _Dated, clock_parts: dict[str, str], is_chosen: bool) -> _Dated:
    """Add the hour and the minute to each row's day, unless they only tell when a maximum or a minimum occurred."""
    if not clock_parts:
        return days
    hour_column = clock_parts["hour"]
    extreme = None if is_chosen else extreme_timed_by(table, hour_column, days.times)
    if extreme:
        table.notes.append(
            f"{hour_column} was taken for the time of {extreme}; to date the rows by it, give it with --time-column."
        )
        return days
    seconds = _seconds_since_midnight(table, hour_column)
    if "minute" in clock_parts:
        seconds = seconds + 60 * np.nan_to_num(_part_values(table, clock_parts, "minute"))
    times = np.asarray(days.times + seconds.astype("timedelta64[s]"))
    return _Dated(times, [*days.columns, *clock_parts.values()], has_clock=True)


def _from_parts(table: Table, parts: dict[str, str], chosen_clock: str | None) -> _Dated:
    """Return the times in separate columns for the year, the month and whichever other parts there are."""
    year = _part_values(table, parts, "year")
    century = np.select([year < CENTURY_PIVOT, year < 100], [2000, 1900], default=0)
    counts_days_of_year = "day of year" in parts and not ("month" in parts and "day" in parts)
    dates = pd.DataFrame({"year": century + year, "month": 1.0, "day": 1.0})
    for part in ("month", "day"):
        if part in parts and not counts_days_of_year:
            dates[part] = _part_values(table, parts, part)
    days = pd.to_datetime(dates.where(dates.abs() < _LARGEST_PART), errors="coerce").to_numpy(TIME_DTYPE)
    if counts_days_of_year:
        day_of_year = _part_values(table, parts, "day of year")
        days_passed = np.where((day_of_year >= 1) & (day_of_year <= 366), day_of_year - 1, np.nan)
        days = days + days_passed.astype("timedelta64[D]")

    columns = [name for part, name in parts.items() if part not in ("hour", "minute")]
    clocks = [name for name in time_candidates(table) if _surely_names_clock(name) and _is_clock(table, name)]
    clock_parts = _choose_clock(parts, chosen_clock, clocks)
    return _with_time_of_day(table, _Dated(days, columns, has_clock=False), clock_parts, bool(chosen_clock))


def _from_dates(
    table: Table, readable: dict[str, _Parsed], date_columns: list[str], parts: dict[str, str], chosen_clock: str | None
) -> _Dated:
    """Return the first column with dates, plus the time of day from other columns if it has none of its own."""
    name = date_columns[0]
    times, doubts = readable[name]
    table.warnings += doubts
    known = times[~np.isnat(times)]
    all_at_midnight = (known == known.astype("datetime64[D]")).all()
    if not all_at_midnight:
        return _Dated(times, [name], has_clock=True)
    cells = table.columns[name]
    shows_clock = not is_datetime(cells) and any(
        ":" in text or LONG_NUMBER.fullmatch(text) for text in sample_texts(cells)
    )
    clock_parts = _choose_clock(parts, chosen_clock, [other for other in readable if other not in date_columns])
    return _with_time_of_day(table, _Dated(times, [name], shows_clock), clock_parts, bool(chosen_clock))
