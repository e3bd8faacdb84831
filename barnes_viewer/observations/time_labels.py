"""Times and spans as text."""

import numpy as np

SECONDS = "datetime64[s]"
#: The day given to times that come with no date.
NO_DATE = "1970-01-01"


def time_label(time: np.datetime64) -> str:
    text = str(time.astype(SECONDS)).replace("T", " ").removesuffix(":00").removeprefix(NO_DATE + " ")
    return f"{text} UTC"


def span_label(minutes: float) -> str:
    return f"{minutes / 60:g} h" if minutes >= 60 and minutes % 15 == 0 else f"{minutes:g} min"
