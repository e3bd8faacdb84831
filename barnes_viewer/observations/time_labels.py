"""Writing times and spans of time for titles and messages."""

import numpy as np

#: Every time is held in UTC, in whole seconds.
TIME_DTYPE = "datetime64[s]"
#: The day given to times that come with no date.
NO_DATE = "1970-01-01"


def time_label(time: np.datetime64) -> str:
    """Return a time as text, leaving out zero seconds and a date that the file did not give.

    >>> time_label(np.datetime64("2020-07-27T12:00"))
    '2020-07-27 12:00 UTC'
    """
    text = str(time.astype(TIME_DTYPE)).replace("T", " ")
    text = text.removesuffix(":00").removeprefix(f"{NO_DATE} ")
    return f"{text} UTC"


def span_label(minutes: float) -> str:
    """Return a span of time as text: in hours if it is an hour or more in whole quarters, and else in minutes."""
    if minutes >= 60 and minutes % 15 == 0:
        return f"{minutes / 60:g} h"
    return f"{minutes:g} min"
