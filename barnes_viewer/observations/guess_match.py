"""Telling whether a first guess is for the time and the level of the stations."""

import math
import re

import numpy as np

from .time_labels import time_label

#: Reports made up to this long before or after an hour are usually mapped with it.
_SAME_TIME = np.timedelta64(1, "h")
#: In metres. Screens and masts up to this height all count as the surface.
_NEAR_GROUND = 10
_NUMBER = re.compile(r"(?<!\S)-?\d+(\.\d+)?(?!\S)")


def time_warnings(valid: np.datetime64 | None, wanted: np.datetime64 | None) -> list[str]:
    """Return a warning if the guess is valid at another time than the wanted one, and both are known."""
    if valid is None or wanted is None or abs(valid - wanted) <= _SAME_TIME:
        return []
    return [
        f"The first guess is valid at {time_label(valid)}, but the stations report at {time_label(wanted)}; "
        "give a first guess for their time."
    ]


def level_warnings(label: str, wanted: float | None) -> list[str]:
    """Return a warning if the guess's level, such as "850 hPa" or "surface", is not the wanted one."""
    if not label or wanted is None:
        return []
    number = _NUMBER.search(label)
    level = float(number[0]) if number else 0.0
    both_near_ground = not label.endswith("hPa") and max(level, wanted) <= _NEAR_GROUND
    if both_near_ground or math.isclose(level, wanted, rel_tol=1e-5):
        return []
    return [f"The first guess's level is {label}, but the stations' is {wanted:g}; give a first guess for their level."]
