"""Positions that stand in one cell, such as "47.5, 8.2", "POINT (8.2 47.5)" or "[8.2, 47.5]".

Such a column is split into two, which --x and --y can name like any others.
"""

import re
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crs import crs_name
from ...model.distinct import factorize
from ...observations.column_names import words_in
from ...observations.sampling import thinned
from ..table import Table
from .missing import is_missing
from .names import LATITUDE, LONGITUDE, POSITION
from .notation import hemisphere_letter, parse_angle

_NUMBER = r"[+−-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"
#: Well-known text (WKT), in which x always comes first.
_POINT = re.compile(
    rf"(?:SRID=(?P<srid>\d+);)?POINT\s*(?P<axes>Z?M?)\s*\(\s*(?P<first>{_NUMBER})\s+(?P<second>{_NUMBER})"
    rf"(?:\s+(?P<third>{_NUMBER}))?(?:\s+{_NUMBER})?\s*\)",
    re.IGNORECASE,
)
#: The ways to part two coordinates. A comma may also be a decimal mark, so it comes late.
_PAIRS = (
    re.compile(r"(?P<first>\d[^NSEW]*[NSEW])[\s,;/]*(?P<second>\d[^NSEW]*[NSEW])"),
    re.compile(r"(?P<first>[NSEW]\s?\d[^NSEW]*?)[\s,;/]*(?P<second>[NSEW]\s?\d[^NSEW]*)"),
    re.compile(r"(?P<first>[^;/|]+?)\s*[;/|]\s*(?P<second>[^;/|]+)"),
    re.compile(r"(?P<first>[+−-]?\d+,\d+),?\s+(?P<second>[+−-]?\d+,\d+)"),
    re.compile(rf"(?P<first>[^,]+?)\s*,\s*(?P<second>[^,]+?)(?:\s*,\s*(?P<third>{_NUMBER}))?"),
    re.compile(rf"(?P<first>{_NUMBER}°?)\s+(?P<second>{_NUMBER}°?)(?:\s+(?P<third>{_NUMBER}))?"),
)
_LONGEST_CELL = 120  # characters
_MOST_CELLS_JUDGED = 50
#: A column holds positions if this fraction of its filled cells do.
_LEAST_FRACTION = 0.8


class SplitPair(NamedTuple):
    """The new columns that a column of pairs was split into."""

    x: str
    y: str
    #: A sentence for the user if the order of the two is a guess.
    doubt: str = ""


def _angle(text: str) -> float:
    return parse_angle(text, positive_letters={"N", "E"}, negative_letters={"S", "W"})


def _match(cell: object) -> re.Match[str] | None:
    text = str(cell).strip()
    if len(text) > _LONGEST_CELL:
        return None
    if point := _POINT.fullmatch(text):
        return point
    bare = text.strip("()[] ")
    if text.startswith("["):  # JSON may quote its numbers
        bare = bare.replace("'", "").replace('"', "")
    for pattern in _PAIRS:
        pair = pattern.fullmatch(bare)
        if pair and np.isfinite(_angle(pair["first"]) + _angle(pair["second"])):
            return pair
    return None


def _sample_matches(cells: Array) -> list[re.Match[str]]:
    """Return the pairs in a sample of the cells, or none unless nearly all of them are pairs."""
    if cells.dtype != object:
        return []
    filled = [cell for cell in thinned(cells, _MOST_CELLS_JUDGED) if not is_missing(str(cell))]
    matches = [match for match in map(_match, filled) if match]
    return matches if len(matches) >= _LEAST_FRACTION * len(filled) else []


def _is_plainly_position(pair: re.Match[str]) -> bool:
    """Tell whether a cell is a position under any name. 12,5 is not, and nor is the date 07/2020."""
    halves = pair.group("first", "second")
    return pair.re is _POINT or all("." in half or hemisphere_letter(half) for half in halves)


def _names_pair(name: str) -> bool:
    return POSITION.matches(name) or (LATITUDE.matches(name) and LONGITUDE.matches(name))


def pair_columns(table: Table) -> list[str]:
    """Return the columns that hold both coordinates in each cell: those that are named so, or else any."""
    samples = {name: _sample_matches(cells) for name, cells in table.columns.items()}
    plain = [name for name, pairs in samples.items() if pairs and all(map(_is_plainly_position, pairs))]
    return [name for name, pairs in samples.items() if pairs and _names_pair(name)] or plain


def half_names(name: str) -> tuple[str, str]:
    """Return the names of the columns for the first and the second number in a column of pairs."""
    return f"{name} 1", f"{name} 2"


def _latitude_first_by_name(name: str) -> bool | None:
    letters = "".join(words_in(name))
    latitude = letters.find("lat")
    longitude = max(letters.find("lon"), letters.find("lng"))
    if latitude >= 0 and longitude >= 0:
        return latitude < longitude
    return False if "xy" in letters else None


def _latitude_first_by_content(pairs: list[re.Match[str]]) -> bool | None:
    if pairs[0].re is _POINT:
        return False
    if letter := hemisphere_letter(pairs[0]["first"]):
        return letter in "NS"
    # One stray number beyond 90 is rather a slip than the only longitude that shows the order.
    beyond_pole = {half: sum(90 < abs(_angle(pair[half])) <= 360 for pair in pairs) for half in ("first", "second")}
    least = max(1, len(pairs) // 20)
    if beyond_pole["first"] >= least and not beyond_pole["second"]:
        return False
    if beyond_pole["second"] >= least and not beyond_pole["first"]:
        return True
    return None


def _add_halves(table: Table, name: str) -> list[re.Match[str]]:
    """Add a column for each number in the pairs, and return the distinct pairs."""
    codes, distinct = factorize(table.columns[name])
    matches = [_match(cell) for cell in distinct]
    for half, half_name in zip(("first", "second"), half_names(name), strict=True):
        # A cell that is no pair stays whole, to be shown as unreadable.
        texts = [match[half] if match else f"{cell} ?" for match, cell in zip(matches, distinct, strict=True)]
        texts = ["" if is_missing(str(cell)) else text for text, cell in zip(texts, distinct, strict=True)]
        table.columns[half_name] = np.array([*texts, ""], object)[codes]
    pairs = [match for match in matches if match]
    heights = [_height(match) for match in matches]
    if any(heights):
        table.columns[f"{name} 3"] = np.array([*heights, ""], object)[codes]
        table.roles.setdefault("elevation", f"{name} 3")
    return pairs


def _height(pair: re.Match[str] | None) -> str:
    """Return the third number of a position, if it has one. WKT's M is a measure of any kind, and no height."""
    parts = pair.groupdict(default="") if pair else {}
    return "" if parts.get("axes", "").upper() == "M" else parts.get("third", "")


def split_pairs(table: Table, name: str) -> SplitPair:
    """Add a column for each coordinate in a column of pairs, and return which is x and which is y."""
    pairs = _add_halves(table, name)
    first, second = half_names(name)
    srid = pairs[0].groupdict().get("srid")
    if srid:
        table.crs = table.crs or crs_name(srid)
    are_degrees = np.median([abs(_angle(pair["first"])) for pair in pairs]) <= 360

    latitude_first = _latitude_first_by_content(pairs)
    if latitude_first is None:
        latitude_first = _latitude_first_by_name(name)
    is_guess = latitude_first is None
    if is_guess:
        # People write the latitude first, while JSON lists and projected pairs mostly have x first.
        is_list = any(str(cell).startswith("[") for cell in thinned(table.columns[name], _MOST_CELLS_JUDGED))
        latitude_first = bool(are_degrees) and not is_list
    x, y = (second, first) if latitude_first else (first, second)
    if not is_guess:
        return SplitPair(x, y)
    order = "latitude, then longitude" if latitude_first else "longitude (x), then latitude (y)"
    doubt = (
        f"{name} was read as {order}, which is a guess; confirm it with --x {x!r} --y {y!r}, "
        f"or swap them with --x {y!r} --y {x!r}."
    )
    return SplitPair(x, y, doubt)
