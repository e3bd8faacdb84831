"""One coded report, and the reasons for which one is left out."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

NIL = "NIL report"
MALFORMED = "malformed report"
IMPOSSIBLE_TIME = "impossible time"
REPEATED = "repeated report"
CORRECTED = "replaced by a correction"

#: The decoded values of a report, by the name of their column.
Values = dict[str, float | str]


class Element(NamedTuple):
    """What a column of decoded values holds."""

    unit: str
    #: CF's standard name, if there is one.
    meaning: str = ""


@dataclass(slots=True)
class Report:
    """A decoded report. Its time is in UTC, and has neither month nor year."""

    station: str
    day: int
    hour: int
    minute: int
    values: Values
    #: 0 for an original, 1 for the first correction, and so on.
    correction: int
    #: The last date that the file gave before this report.
    stamp: datetime.date | None

    def has_possible_time(self) -> bool:
        """Tell whether some month has this day and time."""
        return 1 <= self.day <= 31 and self.hour < 24 and self.minute < 60
