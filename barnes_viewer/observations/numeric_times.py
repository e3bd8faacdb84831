"""Whether a column of long numbers is Unix time, or calendar digits like YYYYMMDDHH.

One cell cannot tell: 1801011600 is 16 January 1801, and also 27 January 2027. So the whole column decides.
"""

import datetime
import re
from typing import NamedTuple

from ..model.file_errors import Ambiguous
from ..model.read_options import UNIX, YEAR_FIRST
from .column_names import tokens

LONG_NUMBER = re.compile(r"\d{9,13}(\.\d+)?")
_CALENDAR_DIGITS = re.compile(r"((?:18|19|20)\d\d)(\d\d)(\d\d)([01]\d|2[0-4])([0-5]\d)?")
_MOST_CELLS_JUDGED = 2000
#: Calendar digits stay so with up to this fraction of mistyped cells.
_MOST_MISTYPED = 0.1


class Verdict(NamedTuple):
    is_unix: bool
    #: For the user, where the other reading is possible too.
    note: str = ""


def is_calendar_time(text: str) -> bool:
    found = _CALENDAR_DIGITS.fullmatch(text)
    if not found:
        return False
    try:
        datetime.date(int(found[1]), int(found[2]), int(found[3]))
    except ValueError:
        return False
    return True


def unix_seconds(number: float) -> float:
    """Return the seconds of a Unix time that may be in milliseconds."""
    return number / 1000 if number > 1e11 else number


def _all_multiples(numbers: list[str], seconds: int) -> bool:
    return all(unix_seconds(float(number)) % seconds == 0 for number in numbers)


def judge_long_numbers(name: str, texts: list[str], order: str | None) -> Verdict:
    """Decide how to read the long numbers among a column's distinct cells, or raise `Ambiguous`."""
    if order in (UNIX, YEAR_FIRST):
        return Verdict(is_unix=order == UNIX)
    sample = texts[:: len(texts) // _MOST_CELLS_JUDGED + 1]
    numbers = [text for text in sample if LONG_NUMBER.fullmatch(text) and len(set(text)) > 1]  # not 9999999999
    dates = [number for number in numbers if is_calendar_time(number)]
    words = set(tokens(name))
    if not numbers or "yyyy" in name.lower():
        return Verdict(is_unix=False)
    if not dates or words & {"unix", "unixtime", "epoch", "posix"}:
        return Verdict(is_unix=True)

    # Reports come at round times, which calendar digits, counted as seconds, are only by chance.
    if len(dates) < len(numbers):
        if 2 * len(dates) < len(numbers) or _all_multiples(numbers, 60):
            return Verdict(is_unix=True)
        if len(dates) >= (1 - _MOST_MISTYPED) * len(numbers):
            return Verdict(is_unix=False)
    else:
        is_round = _all_multiples(numbers, 600)
        before_1900 = max(dates) < "19"
        if is_round and before_1900:
            return Verdict(True, f"{name} was read as Unix time; for YYYYMMDDHH give --date-order {YEAR_FIRST}.")
        if not is_round and not before_1900:
            return Verdict(is_unix=False)
        if not is_round or (len(numbers) == 1 and "timestamp" not in words):
            return Verdict(False, f"{name} was read as YYYYMMDDHH; for Unix time give --date-order {UNIX}.")
    raise Ambiguous(
        f"In the column {name!r}, {dates[0]} may be Unix time or YYYYMMDDHH; "
        f"give --date-order {UNIX} or --date-order {YEAR_FIRST}.",
        "date_order",
        (UNIX, YEAR_FIRST),
    )
