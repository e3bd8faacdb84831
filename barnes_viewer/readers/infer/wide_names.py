"""What the names of a wide table's columns stand for: dates, months, days, hours, or the ids of stations."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...observations.column_names import without_unit, words_in
from .names import TIME, Vocabulary
from .time_columns import PART_NAMES

YEAR = Vocabulary(anywhere="", alone=PART_NAMES["year"])
MONTH = Vocabulary(anywhere="", alone=PART_NAMES["month"] + " mm")
_DAY = Vocabulary(anywhere="", alone=PART_NAMES["day"])

_ENGLISH_MONTH = (
    "(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
#: A date with any time of day, which the name of a variable may precede and a unit may follow.
_DATED_NAME = re.compile(
    r"""
    (?: (?P<variable> [^\W\d_].*? ) [ _.:-]* )??
    (?<!\d)
    (?P<time>
        (?: (?:18|19|20)\d\d ([-./_]) [01]?\d \3 [0-3]?\d     # 2020-07-27
          | [0-3]?\d ([-./]) [0-3]?\d \4 (?:\d{4}|\d\d)       # 27.07.2020
          | (?:18|19|20)\d\d (?:0[1-9]|1[0-2]) (?:0[1-9]|[12]\d|3[01]) (?:[0-2]\d (?:[0-5]\d)?)?
          | (?:18|19|20)\d\d - (?:0[1-9]|1[0-2])              # 2020-07
          | (?: [0-3]?\d [-\ ] )? MONTH_NAME [-\ ] \d{4}          # 27 Jul 2020
          | [0-3]?\d - MONTH_NAME - \d\d                      # 27-Jul-20
          | MONTH_NAME \ [0-3]?\d ,?\ \d{4}                   # Jul 27, 2020
        )
        (?: [ T] \d\d? (?::?\d\d){0,2} (?: \ ?(?:Z|UTC|[AP]M|[-+]\d\d:?\d\d) )? )?
    )
    (?P<unit> \ ?[\[(] .* [\])] )?
    (?: \ \#\d+ )?                                            # what a repeated name gets
    """.replace("MONTH_NAME", _ENGLISH_MONTH),
    re.VERBOSE,
)
_LONGEST_DATED_NAME = 100
#: How the months' names begin in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_BEGINNINGS = (
    ("jan", "ene", "gen"),
    ("feb", "fev"),
    ("mar", "mrz", "maa", "mrt", "mae"),
    ("apr", "avr", "abr"),
    ("may", "mai", "mag", "mei"),
    ("jun", "juin", "giu"),
    ("jul", "juil", "lug"),
    ("aug", "aou", "ago"),
    ("sep", "set"),
    ("oct", "okt", "ott", "out"),
    ("nov",),
    ("dec", "dez", "dic"),
)
_NUMBERED_MONTH = re.compile(r"(?:m|month|mes|value)?[ _.]?(\d\d?)", re.IGNORECASE)
_NUMBERED_DAY = re.compile(r"(?:d|day|d[ií]a|tag|jour|value|x)?[ _.]?(\d\d?)", re.IGNORECASE)
_NUMBERED_HOUR = re.compile(r"(?:h|hr|hour|hora)[ _.]?(\d\d?)|(\d\d?)(?::00(?::00)?|h)", re.IGNORECASE)
_LEADING_ZEROS = re.compile(r"^0+(?=.)")
_WHOLE_NUMBER_AS_FLOAT = re.compile(r"(\d+)\.0")
_DAYS_IN_SHORTEST_MONTH = 28


class DatedName(NamedTuple):
    """A column's name that holds a date."""

    variable: str
    time: str


def id_key(text: str) -> str:
    """Return an id in the form in which it is compared: case, leading zeros and a number's ".0" do not count."""
    text = text.strip()
    if whole_number := _WHOLE_NUMBER_AS_FLOAT.fullmatch(text):
        text = whole_number[1]
    return _LEADING_ZEROS.sub("", text).casefold()


def dated_names(names: Iterable[str]) -> dict[str, DatedName]:
    """Return the variable and the time of each name that holds a date.

    >>> dated_names(["lat", "rain_2020-07-27"])
    {'rain_2020-07-27': DatedName(variable='rain', time='2020-07-27')}
    """
    dated = {}
    for name in names:
        match = _DATED_NAME.fullmatch(name) if len(name) < _LONGEST_DATED_NAME else None
        if match:
            variable = match["variable"]
            if variable in (None, "X"):  # R puts an X before a name that starts with a digit
                variable = "value"
            dated[name] = DatedName(variable + (match["unit"] or ""), match["time"].replace("_", "-"))
    return dated


def numbered_parts(names: list[str]) -> tuple[str, dict[str, int]] | None:
    """Return "hour", "day" or "month" if each has a column beside the rest of the time, and each column's number."""
    has_year = any(map(YEAR.matches, names))
    has_month = any(map(MONTH.matches, names))
    has_day = any(map(_DAY.matches, names))
    if (has_year and has_month and has_day) or any(map(TIME.matches_exactly, names)):
        hours = _numbers(names, _NUMBERED_HOUR)
        is_whole_day = sorted(hours.values()) in (list(range(24)), list(range(1, 25)))
        return ("hour", hours) if is_whole_day else None
    if has_year and has_month:
        days = _numbers(names, _NUMBERED_DAY)
        is_whole_month = _DAYS_IN_SHORTEST_MONTH <= len(days) <= 31 and _counts_from_one(days)
        return ("day", days) if is_whole_month else None
    if has_year:
        for months in (_named_months(names), _numbers(names, _NUMBERED_MONTH)):
            if len(months) == len(_MONTH_BEGINNINGS) and _counts_from_one(months):
                return "month", months
    return None


def _counts_from_one(numbers: dict[str, int]) -> bool:
    return sorted(numbers.values()) == list(range(1, len(numbers) + 1))


def _numbers(names: list[str], pattern: re.Pattern[str]) -> dict[str, int]:
    matches = {name: pattern.fullmatch(without_unit(name)) or pattern.fullmatch(name) for name in names}
    return {name: int("".join(match.groups(""))) for name, match in matches.items() if match}


def _named_months(names: list[str]) -> dict[str, int]:
    """Return the number of each month's column, if twelve neighbours are named like the months in their order."""
    words = ["".join(words_in(without_unit(name))) for name in names]
    for first in range(len(names) - len(_MONTH_BEGINNINGS) + 1):
        if all(word.startswith(beginnings) for word, beginnings in zip(words[first:], _MONTH_BEGINNINGS, strict=False)):
            months = names[first : first + len(_MONTH_BEGINNINGS)]
            return {name: number for number, name in enumerate(months, start=1)}
    return {}
