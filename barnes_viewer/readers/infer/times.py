"""Finding each row's time, which may be in one column or spread over several."""

import re

import numpy as np
import pandas as pd

from ...model.arrays import Array
from ...model.file_errors import Ambiguous, listing
from ...model.read_options import NONE, ReadOptions
from ...observations.column_names import without_unit, words_in
from ...observations.time_labels import NO_DATE, TIME_DTYPE
from ...observations.time_parsing import CENTURY_PIVOT, clock_seconds, parse_times
from ..table import Table, is_datetime
from .missing import is_missing
from .names import TIME, marked_column
from .numbers import read_numbers

#: The names of columns that hold one part of a time.
_PART_NAMES = {
    "year": "year yyyy yy yr jahr annee an ano anno jaar rok",
    "month": "month mo mon monat mois mes mese maand miesiac",
    "day": "day dd dy tag jour dia giorno dag dzien",
    "hour": "hour hh hr stunde heure hora ora uur godzina",
    "minute": "minute mn min mi minuto minuut minuta",
}
_PART_BY_NAME = {name: part for part, names in _PART_NAMES.items() for name in names.split()}
#: A column with one of these words, such as "time of maximum", does not hold the time of the observation.
_OTHER_TIME_WORDS = {"start", "end", "since", "begin", "von", "bis", "from", "to", "zone", "received", "created", "of"}
_OBVIOUS_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d.*)?|\d\d?[./]\d\d?[./]\d{4}( \d.*)?")
_ROWS_JUDGED = 5
#: Larger numbers are no part of a date, and would overflow in pandas.
_LARGEST_PART = 3000


def read_times(table: Table, read_options: ReadOptions) -> tuple[Array | None, list[str]]:
    """Return each row's time, NaT if it has none, and the columns that it came from. None means no times at all."""
    if read_options.time_column == NONE or not len(table):
        return None, []
    marked = marked_column(table, "time", read_options.time_column)
    parts = _part_columns(table)
    if not marked and "year" in parts and "month" in parts:
        return _from_parts(table, parts), list(parts.values())

    candidates = [marked] if marked else _candidates(table)
    parsed = {name: _parse_column(table, name, read_options.date_order) for name in candidates}
    readable = {name: times for name, times in parsed.items() if not np.isnat(times).all()}
    if any(map(_has_dates, readable.values())):
        return _from_dates(table, readable, parts)

    for name in candidates:
        if name not in readable and (marked or _surely_names_time(name)):
            _refuse_if_varying(table, name)
    # Any small number reads as an hour, so a time of day without a date counts only under a name that says so.
    clock = next((name for name in readable if marked or _surely_names_clock(name)), None)
    if clock:
        parts = {"hour": clock}
    if "hour" not in parts:
        return None, []
    days = np.full(len(table), NO_DATE, TIME_DTYPE)
    return _add_time_of_day(table, days, parts), list(parts.values())


def _surely_names_time(name: str) -> bool:
    return TIME.matches_exactly(name) and words_in(name) != ("data",)  # a date in Italian, but not in English


def _surely_names_clock(name: str) -> bool:
    return TIME.matches_exactly(name) and words_in(name)[0] not in ("data", "valid")


def _cell_text(cell: object) -> str:
    """Return a cell as text for parsing: empty if it is missing, and without the `.0` of a whole number."""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    if is_missing(str(cell)):
        return ""
    return re.sub(r"^(\d+)\.0*$", r"\1", str(cell).strip())


def _distinct_texts(cells: Array) -> tuple[list[str], Array]:
    """Return a column's distinct texts, and for each row the index of its text."""
    codes, distinct = pd.factorize(cells)
    texts = [_cell_text(cell) for cell in distinct]
    texts.append("")  # for the code -1, which marks a missing cell
    return texts, codes


def _parse_column(table: Table, name: str, date_order: str | None) -> Array:
    cells = table.columns[name]
    if is_datetime(cells):
        return cells.astype(TIME_DTYPE)
    texts, codes = _distinct_texts(cells)
    return parse_times(name, texts, date_order, table.notes)[codes]


def _refuse_if_varying(table: Table, name: str) -> None:
    """Raise `Ambiguous` for an unreadable time column with several texts, since its times would be mixed."""
    texts, _ = _distinct_texts(table.columns[name])
    if len(set(texts) - {""}) > 1:
        raise Ambiguous(
            f"The times in the column {name!r} ({listing(table.columns[name][:2])}) cannot be read; "
            "write them like 2020-07-27T12:00, or give --time-column none to mix them.",
            option="time_column",
        )


def _has_dates(times: Array) -> bool:
    """Tell whether any time is more than a time of day, which lies on `NO_DATE` or, as 24:00, on the day after."""
    start = np.datetime64(NO_DATE)
    return bool((times < start).any() or (times >= start + np.timedelta64(2, "D")).any())


def _part_columns(table: Table) -> dict[str, str]:
    """Return the column for each of year, month, day, hour and minute that the table has."""
    parts: dict[str, str] = {}
    for name in table.columns:
        word = "".join(words_in(without_unit(name))).removesuffix("utc")
        part = _PART_BY_NAME.get(word)
        if name.lower() in ("mm", "mm #2"):  # the first is the month, and the second the minute
            part = "minute" if "month" in parts else "month"
        if part:
            parts.setdefault(part, name)
    return parts


def _looks_like_dates(cells: Array) -> bool:
    if is_datetime(cells):
        return True
    return cells.dtype == object and all(_OBVIOUS_DATE.fullmatch(str(cell)) for cell in cells[:_ROWS_JUDGED])


def _candidates(table: Table) -> list[str]:
    """Return the columns that may hold the time: first those in UTC, and then by how well their names fit."""
    names = [name for name in table.columns if _OTHER_TIME_WORDS.isdisjoint(words_in(name))]
    candidates = [name for name in names if TIME.matches(name) or _looks_like_dates(table.columns[name])]
    return sorted(candidates, key=lambda name: ("utc" in words_in(name), TIME.fit(name)), reverse=True)


def _seconds_since_midnight(cells: Array) -> Array:
    texts, codes = _distinct_texts(cells)
    is_hhmm = any(text.isdecimal() and len(text) > 2 for text in texts)
    if is_hhmm:  # then 30 is 00:30
        texts = [text.zfill(4) if text.isdecimal() else text for text in texts]
    return np.array([clock_seconds(text) for text in texts])[codes]


def _part_values(table: Table, parts: dict[str, str], part: str) -> Array:
    return read_numbers(part, table.columns[parts[part]], file_marks=".").values


def _add_time_of_day(table: Table, days: Array, parts: dict[str, str]) -> Array:
    """Add the columns for the hour and the minute, as far as `parts` has them, to each row's day."""
    if "hour" not in parts:
        return days
    seconds = _seconds_since_midnight(table.columns[parts["hour"]])
    if "minute" in parts:
        seconds = seconds + 60 * np.nan_to_num(_part_values(table, parts, "minute"))
    return np.asarray(days + seconds.astype("timedelta64[s]"))


def _from_parts(table: Table, parts: dict[str, str]) -> Array:
    """Return the times in separate columns for the year, the month and whichever other parts there are."""
    year = _part_values(table, parts, "year")
    century = np.select([year < CENTURY_PIVOT, year < 100], [2000, 1900], default=0)
    month = _part_values(table, parts, "month")
    day = _part_values(table, parts, "day") if "day" in parts else np.ones(len(table))
    dates = pd.DataFrame({"year": century + year, "month": month, "day": day})
    days = pd.to_datetime(dates.where(dates.abs() < _LARGEST_PART), errors="coerce").to_numpy(TIME_DTYPE)
    return _add_time_of_day(table, days, parts)


def _from_dates(table: Table, readable: dict[str, Array], parts: dict[str, str]) -> tuple[Array, list[str]]:
    """Return the first column with dates, plus the time of day from other columns if it has none of its own."""
    date_columns = [name for name, times in readable.items() if _has_dates(times)]
    clock_columns = [name for name in readable if name not in date_columns]
    times = readable[date_columns[0]]
    clock_parts: dict[str, str]
    if "hour" in parts:
        clock_parts = {part: parts[part] for part in ("hour", "minute") if part in parts}
    elif clock_columns:
        clock_parts = {"hour": clock_columns[0]}
    else:
        return times, date_columns
    known = times[~np.isnat(times)]
    all_at_midnight = (known == known.astype("datetime64[D]")).all()
    if not all_at_midnight:
        return times, date_columns
    return _add_time_of_day(table, times, clock_parts), [*date_columns, *clock_parts.values()]
