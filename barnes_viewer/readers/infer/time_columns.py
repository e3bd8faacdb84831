"""Finding the columns that date a row, and telling them from measurements and from the time of a maximum."""

import re

import numpy as np

from ...model.arrays import Array
from ...model.lazy_pandas import pd
from ...model.lazy_texts import Cells
from ...observations.column_names import without_unit, words_in
from ...observations.sampling import thinned
from ...observations.time_parsing import clock_seconds
from ..table import Table, is_datetime
from .missing import is_missing
from .names import IDENTIFIER, TIME, TIME_ZONE, names_coordinate, unit_of

#: The names of columns that hold one part of a time.
PART_NAMES = {
    "year": "year yyyy yy yr jahr annee an ano anno jaar rok",
    "month": "month mo mon monat mois mes mese maand miesiac",
    "day": "day dd dy tag jour dia giorno dag dzien",
    "day of year": "doy dayofyear jday yday julianday",
    "hour": "hour hh hr stunde heure hora ora uur godzina",
    "minute": "minute mn min mi minuto minuut minuta",
}
_PART_BY_NAME = {name: part for part, names in PART_NAMES.items() for name in names.split()}
#: Most cells of a part are whole numbers up to these. So dd is no day if it holds the wind's direction.
_LARGEST_OF_PART = {"month": 12, "day": 31, "day of year": 366, "minute": 59}
#: These name the minute only right after the hour. Elsewhere they are a minimum, miles or millimetres.
_SHORT_FOR_MINUTE = {"mn", "min", "mi", "mm"}
#: These name the day only right beside the month. Elsewhere they may be anything, or a whole date.
_DAY_BESIDE_MONTH = {"da", "d", "jj", "dom", "dayofmonth", "date"}
#: A column with one of these words, such as "time of maximum", does not hold the time of the observation.
_OTHER_TIME_WORDS = {"start", "end", "since", "begin", "von", "bis", "from", "to", "zone", "received", "created", "of"}
#: "Time of observation" is the time, in spite of its "of".
_OBSERVATION_WORDS = {"obs", "observation", "observed", "measurement", "report", "reading", "valid"}
#: A column with one of these words dates the row only if no other does.
_LAST_RESORT_LIST = "updated update modified issue issued receipt processed init run installed opened closed"
_LAST_RESORT_WORDS = set(_LAST_RESORT_LIST.split())
_EXTREME_WORD = re.compile(
    r"([a-z]|temp|time|hora|hr|rh|ff|vel|pres)?(max|min)|(max|min)(im[a-z]+|[a-z]?|temp)|t[xn]|peak|gust|racha|rafale|raffica|boe|highest|lowest"
)
_SUN_WORDS = {"sunrise", "sunset", "sunshine"}
#: These may name a time or anything else, so short numbers under them are measurements.
_VAGUE_NAMES = {"data", "dt", "valid"}
_OBVIOUS_DATE = re.compile(r"\d{4}[-/]\d\d[-/]\d\d([ T]\d.*)?|\d\d?[./]\d\d?[./]\d{4}( \d.*)?")
_COMPACT_DATE = re.compile(r"(18|19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(([01]\d|2[0-4])([0-5]\d){0,2})?")
_UTC_WORDS = {"utc", "gmt"}
_SHORT_NUMBER = re.compile(r"-?\d{1,7}([.,]\d*)?")
_FIRST_ROWS_JUDGED = 5
_MOST_CELLS_JUDGED = 50
_ROWS_SEARCHED_FOR_REPEATS = 20_000
#: Even a daily table may repeat this fraction of its rows.
_MOST_REPEATS = 0.1
_SECONDS_IN = {
    1: "s sec secs second seconds",
    60: "min mins minute minutes",
    3600: "h hr hrs hour hours",
    86_400: "d day days",
}
#: The seconds in each unit of duration.
DURATION_UNITS = {unit: seconds for seconds, units in _SECONDS_IN.items() for unit in units.split()}


def cell_text(cell: object) -> str:
    """Return a cell as text for parsing: empty if it is missing, and without the `.0` of a whole number."""
    if isinstance(cell, float | np.floating):
        return "" if np.isnan(cell) else f"{cell:.15g}"
    if is_missing(str(cell)):
        return ""
    return re.sub(r"^(\d+)\.0*$", r"\1", str(cell).strip())


def sample_texts(cells: Cells) -> list[str]:
    """Return the texts of some cells from all over a column, without the missing ones."""
    return [text for text in map(cell_text, thinned(cells, _MOST_CELLS_JUDGED)) if text]


def holds_clocks(cells: Array) -> bool:
    """Tell whether most of a column's cells are times of day."""
    if is_datetime(cells):
        return False
    texts = sample_texts(cells)
    return sum(np.isfinite(clock_seconds(text)) for text in texts) > len(texts) / 2


def _fits_part(cells: Array, part: str) -> bool:
    if part not in _LARGEST_OF_PART:
        return True
    texts = sample_texts(cells)
    fitting = [text for text in texts if text.isdecimal() and int(text[:9]) <= _LARGEST_OF_PART[part]]
    return len(fitting) >= len(texts) / 2


def part_columns(table: Table) -> dict[str, str]:
    """Return the column for each of year, month, day, day of year, hour and minute that the table has."""
    parts: dict[str, str] = {}
    previous = ""
    for name in table.columns:
        word = "".join(words_in(without_unit(name.removesuffix(" #2"))))
        word = re.sub(r"(utc|gmt|local|lst|cet|mez)$", "", word)
        part = _PART_BY_NAME.get(word)
        if word == "mm":  # the first is the month, and the second the minute
            follows_hour = parts.get("hour") == previous
            part = "minute" if "month" in parts or (follows_hour and "year" not in parts) else "month"
        if part == "minute" and word in _SHORT_FOR_MINUTE and parts.get("hour") != previous:
            part = None
        if part and part not in parts and _fits_part(table.columns[name], part):
            parts[part] = name
        previous = name
    if "month" in parts and "day" not in parts and (day := _day_beside(table, parts["month"])):
        parts["day"] = day
    return parts


def _day_beside(table: Table, month_column: str) -> str | None:
    """Return the column after or before the month, if it has a vague name for the day and holds days."""
    names = list(table.columns)
    position = names.index(month_column)
    neighbours = [names[index] for index in (position + 1, position - 1) if 0 <= index < len(names)]
    for name in neighbours:
        cells = table.columns[name]
        if "".join(words_in(name)) in _DAY_BESIDE_MONTH and sample_texts(cells) and _fits_part(cells, "day"):
            return name
    return None


def has_column_of_dates(table: Table) -> bool:
    """Tell whether one of the columns that may hold the time has whole dates."""
    return any(_looks_like_dates(table, name) for name in time_candidates(table))


def _names_extreme(name: str) -> bool:
    without_interval = re.sub(r"\d[ _]?min", "", without_unit(name))  # as in "time 10 min"
    return any(_EXTREME_WORD.fullmatch(word) for word in words_in(without_interval))


def _names_other_time(name: str) -> bool:
    words = set(words_in(name))
    if words & _OBSERVATION_WORDS:
        words.discard("of")
    return bool(words & (_OTHER_TIME_WORDS | _SUN_WORDS)) or _names_extreme(name) or TIME_ZONE.matches(name)


def _holds_measurements(table: Table, name: str) -> bool:
    """Tell whether a column that is named like a time holds something else, as "data" or "drying time (h)" does."""
    is_vague = "".join(words_in(without_unit(name))) in _VAGUE_NAMES
    is_duration = unit_of(table, name).lower() in DURATION_UNITS and not TIME.matches_exactly(name)
    if is_datetime(table.columns[name]) or not (is_vague or is_duration):
        return False
    texts = sample_texts(table.columns[name])
    return sum(bool(_SHORT_NUMBER.fullmatch(text)) for text in texts) > len(texts) / 2


def _looks_like_dates(table: Table, name: str) -> bool:
    cells = table.peek(name)
    if is_datetime(cells):
        return True
    first_cells = cells[:_FIRST_ROWS_JUDGED]
    if cells.dtype == object and all(_OBVIOUS_DATE.fullmatch(str(cell)) for cell in first_cells):
        return True
    # Under a name that is not a time's, eight digits may as well be an id.
    words = words_in(name)
    may_be_id = table.has_header and "".join(words) not in PART_NAMES["day"].split()
    if may_be_id and _UTC_WORDS.isdisjoint(words):
        return False
    texts = sample_texts(cells)
    if may_be_id and any(len(text) <= len("YYYYMMDD") for text in texts):
        return False
    return bool(texts) and all(map(_COMPACT_DATE.fullmatch, texts))


def _preference(name: str) -> tuple[bool, bool, int, bool]:
    words = set(words_in(name))
    is_utc = bool(words & _UTC_WORDS)
    return words.isdisjoint(_LAST_RESORT_WORDS), is_utc, TIME.fit(name), bool(words & _OBSERVATION_WORDS)


def time_candidates(table: Table) -> list[str]:
    """Return the columns that may hold the time: first those in UTC, and then by how well their names fit."""
    names = [name for name in table.columns if not _names_other_time(name)]
    candidates = [name for name in names if TIME.matches(name) or _looks_like_dates(table, name)]
    candidates = [name for name in candidates if not _holds_measurements(table, name)]
    return sorted(candidates, key=_preference, reverse=True)


def has_whole_times(table: Table) -> bool:
    """Tell whether the likeliest column of times holds a date and a clock, and so needs no other column."""
    candidates = time_candidates(table)
    if not candidates or not _LAST_RESORT_WORDS.isdisjoint(words_in(candidates[0])):
        return False
    texts = sample_texts(table.columns[candidates[0]])
    return bool(texts) and all(_OBVIOUS_DATE.fullmatch(text) and ":" in text for text in texts)


def extreme_timed_by(table: Table, clock_column: str, days: Array) -> str | None:
    """Return the column with the maximum or minimum whose time of day this is, if it does not date the rows.

    Such a column follows its extreme and differs from row to row, while each station has one row for each day.
    """
    names = list(table.columns)
    position = names.index(clock_column)
    if position == 0 or not _names_extreme(names[position - 1]):
        return None
    if len(set(sample_texts(table.columns[clock_column]))) < 2:
        return None
    rows = slice(_ROWS_SEARCHED_FOR_REPEATS)
    station_columns = [name for name in names if IDENTIFIER.matches(name) or names_coordinate(name)]
    keys = [days[rows], *(table.columns[name][rows] for name in station_columns or names[:1])]
    if pd.DataFrame(dict(enumerate(keys))).duplicated().mean() > _MOST_REPEATS:
        return None
    return names[position - 1]
