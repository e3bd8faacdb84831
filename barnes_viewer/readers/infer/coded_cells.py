"""Words and signs that stand for a value of some quantities, such as the T for a trace of rain."""

import math
import re

from ...model.compass import compass_degrees
from ...model.directions import CALM_WORDS, VARIABLE_WORDS
from ...model.quantities import Quantity

#: In lower case. Ip is the Spanish "inapreciable".
_TRACES = frozenset(("t", "tr", "trace", "traces", "ip", "inap", "spur", "spuren", "tracce", "traza", "trazas"))
_BELOW_RESOLUTION = re.compile(r"<\s*0?[.,]\d+")
_WITH_TRACES = ("precipitation", "precipitation rate", "snow depth", "snowfall")
_AT_LEAST = re.compile(r">=?\s*(\d+)|(\d+)\+")


def coded_value(cell: str, quantity: Quantity, letter_o: str = "o") -> float | None:
    """Return the value that a cell stands for, NaN if it says that there is none, or None if it is no such code.

    `letter_o` is the English letter for the O in a point of the compass.
    """
    text = cell.strip().lower().removesuffix(".")
    if quantity.name in _WITH_TRACES and (text in _TRACES or _BELOW_RESOLUTION.fullmatch(text)):
        return 0.0
    if quantity.name == "wind speed" and text in CALM_WORDS:
        return 0.0
    if quantity.is_direction and text in CALM_WORDS + VARIABLE_WORDS:
        return math.nan
    if quantity.is_direction:
        return compass_degrees(text, letter_o)
    at_least = _AT_LEAST.fullmatch(text)
    if quantity.name == "visibility" and at_least:
        return float(at_least[1] or at_least[2])
    return None
