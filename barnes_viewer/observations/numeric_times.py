"""Deciding whether a column of long numbers is Unix time, or calendar digits like YYYYMMDDHH.

One cell cannot tell: 1801011600 is 16 January 1801, and also 27 January 2027. So the whole column decides.
"""

import datetime
import re
from typing import NamedTuple

from ..model.file_errors import Ambiguous
from ..model.read_options import UNIX, YEAR_FIRST
from .column_names import words_in
from .sampling import thinned

LONG_NUMBER = re.compile(r"\d{9,13}(\.\d+)?")
_CALENDAR_DIGITS = re.compile(r"(?P<year>(?:18|19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?:[01]\d|2[0-4])(?:[0-5]\d)?")
_WORDS_FOR_UNIX_TIME = {"unix", "unixtime", "epoch", "posix"}
_MOST_CELLS_JUDGED = 2000
#: A column still counts as calendar digits with up to this fraction of mistyped cells.
_MOST_MISTYPED = 0.1
#: As seconds, this is past the year 5000. As milliseconds, it is 1973.
_LEAST_MILLISECONDS = 1e11


class Verdict(NamedTuple):
    """How a column's long numbers are read."""

    is_unix: bool
    #: A sentence for the user, if the other reading is possible too.
    note: str = ""


def is_calendar_time(text: str) -> bool:
    """Tell whether the text is a real date and time as YYYYMMDDHH or YYYYMMDDHHMM."""
    match = _CALENDAR_DIGITS.fullmatch(text)
    if not match:
        return False
    try:
        datetime.date(int(match["year"]), int(match["month"]), int(match["day"]))
    except ValueError:
        return False
    return True


def unix_seconds(number: float) -> float:
    """Return the seconds of a Unix time that may be in milliseconds."""
    return number / 1000 if number > _LEAST_MILLISECONDS else number


def _are_round_unix_times(numbers: list[str], minutes: int) -> bool:
    """Tell whether all are multiples of so many minutes: reports often are, calendar digits only by chance."""
    return all(unix_seconds(float(number)) % (60 * minutes) == 0 for number in numbers)


def _is_fill_value(number: str) -> bool:
    """Tell whether a number repeats one digit, like 9999999999."""
    return len(set(number)) == 1


def _judge_partly_dates(numbers: list[str], date_count: int) -> Verdict | None:
    """Judge a column in which only some numbers are valid dates. None means that it stays in doubt."""
    if date_count < len(numbers) / 2 or _are_round_unix_times(numbers, minutes=1):
        return Verdict(is_unix=True)
    if date_count >= (1 - _MOST_MISTYPED) * len(numbers):
        return Verdict(is_unix=False)
    return None


def _judge_all_dates(column: str, numbers: list[str]) -> Verdict | None:
    """Judge a column in which every number is valid both ways. None means that it stays in doubt."""
    is_round = _are_round_unix_times(numbers, minutes=10)
    is_before_1900 = all(number.startswith("18") for number in numbers)
    if is_round and is_before_1900:
        note = f"{column} was read as Unix time; for YYYYMMDDHH give --date-order {YEAR_FIRST}."
        return Verdict(is_unix=True, note=note)
    if not is_round and not is_before_1900:
        return Verdict(is_unix=False)
    may_be_round_by_chance = len(numbers) == 1 and "timestamp" not in words_in(column)
    if not is_round or may_be_round_by_chance:
        note = f"{column} was read as YYYYMMDDHH; for Unix time give --date-order {UNIX}."
        return Verdict(is_unix=False, note=note)
    return None


def judge_long_numbers(column: str, texts: list[str], date_order: str | None) -> Verdict:
    """Decide how to read the long numbers among a column's distinct cells, or raise `Ambiguous`."""
    if date_order in (UNIX, YEAR_FIRST):
        return Verdict(is_unix=date_order == UNIX)
    sample = thinned(texts, _MOST_CELLS_JUDGED)
    numbers = [text for text in sample if LONG_NUMBER.fullmatch(text) and not _is_fill_value(text)]
    if not numbers or "yyyy" in column.lower():
        return Verdict(is_unix=False)
    dates = [number for number in numbers if is_calendar_time(number)]
    if not dates or _WORDS_FOR_UNIX_TIME.intersection(words_in(column)):
        return Verdict(is_unix=True)

    if len(dates) < len(numbers):
        verdict = _judge_partly_dates(numbers, len(dates))
    else:
        verdict = _judge_all_dates(column, numbers)
    if verdict is None:
        raise Ambiguous(
            f"In the column {column!r}, {dates[0]} may be Unix time or YYYYMMDDHH; "
            f"give --date-order {UNIX} or --date-order {YEAR_FIRST}.",
            option="date_order",
            choices=(UNIX, YEAR_FIRST),
        )
    return verdict
