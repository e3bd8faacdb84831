"""Positions whose degrees, minutes and seconds stand in columns of their own."""

import re

import numpy as np

from ...model.arrays import Array
from ...observations.column_names import words_in
from ..table import Table
from .names import LATITUDE, LONGITUDE, Vocabulary
from .numbers import Numbers, read_degrees

#: What may stand before each of these is nothing, or the name of the coordinate.
_MINUTES = re.compile(r"(?P<coordinate>.*?)(minut(e|es|en|o|os|i)|mins?|mn|mm?)")
_SECONDS = re.compile(r"(?P<coordinate>.*?)(second(s|es|i)?|sekunden?|segundos?|se[ck]s?|seg|ss?)")
_MAXIMUM = re.compile(r"(?P<coordinate>.+)max")
_SIGNS = {_MINUTES: "'′’", _SECONDS: '"″”'}
_MARK = re.compile(r"""\s*(['′’"″”]|min|sec)""")
#: What `unique_names` calls a column without a name.
_NAMELESS = re.compile(r"column \d+")
_REPEAT_NUMBER = re.compile(r" #\d+$")
_PARTS_IN_WHOLE = 60


def _coordinate_before(name: str, part: re.Pattern[str]) -> str | None:
    """Return what stands before the part in a name, as "lat" does in lat_min, or None if it names no such part."""
    name = _REPEAT_NUMBER.sub("", name)
    letters = "".join(words_in(name))
    if name.rstrip(")] ").endswith(tuple(_SIGNS.get(part, ""))):
        return letters
    match = part.fullmatch(letters)
    return match["coordinate"] if match else None


def _named_part(names: list[str], part: re.Pattern[str], coordinate: Vocabulary) -> str | None:
    """Return the column that names both the coordinate and the part."""
    for name in names:
        before = _coordinate_before(name, part)
        if before and coordinate.matches_exactly(before):
            return name
    return None


def without_parts(names: list[str]) -> list[str]:
    """Return the names of columns without those that hold the minutes and seconds of a position."""
    latitude_minutes = _named_part(names, _MINUTES, LATITUDE)
    if latitude_minutes is None:
        return names
    minutes = [latitude_minutes, _named_part(names, _MINUTES, LONGITUDE)]
    seconds = [_named_part(names, _SECONDS, coordinate) for coordinate in (LONGITUDE, LATITUDE)]
    others = [name for name in names if name not in minutes + seconds]
    has_degrees = LATITUDE.best_match(others) and not _named_part(names, _MAXIMUM, LATITUDE)
    return others if has_degrees else names


def _read_part(table: Table, name: str, is_latitude: bool) -> Numbers:
    """Read degrees, minutes or seconds as a signed number. A cell may have a mark and a hemisphere, as 30'S has."""
    cells = table.columns[name]
    if cells.dtype == object:
        cells = np.array([_MARK.sub("", cell) if isinstance(cell, str) else cell for cell in cells], object)
    return read_degrees(name, cells, is_latitude)


def _is_mostly_whole(values: Array) -> bool:
    return bool((values % 1 == 0).sum() > (values % 1 > 0).sum())


def _part_after(table: Table, free: list[str], whole: str, part: re.Pattern[str], coordinate: Vocabulary) -> str | None:
    """Return the column with the minutes or seconds of a column of whole numbers, if there is one."""
    names = list(table.columns)
    position = names.index(whole) + 1
    following = [name for name in names[position : position + 1] if name in free]
    # A heading that spans the cells for degrees and minutes names only the first.
    spanned = [name for name in following if table.has_header and _NAMELESS.fullmatch(name)]
    bare = [name for name in following if _coordinate_before(name, part) == ""]
    name = _named_part(free, part, coordinate) or next(iter(bare + spanned), None)
    is_latitude = coordinate is LATITUDE
    if name is None or not _is_mostly_whole(_read_part(table, whole, is_latitude).values):
        return None
    sizes = np.abs(_read_part(table, name, is_latitude).values)
    return name if (sizes < _PARTS_IN_WHOLE).sum() > (sizes >= _PARTS_IN_WHOLE).sum() else None


def _parts_of(table: Table, free: list[str], degrees: str, coordinate: Vocabulary) -> list[str]:
    minutes = _part_after(table, free, degrees, _MINUTES, coordinate)
    if minutes is None:
        return []
    seconds = _part_after(table, free, minutes, _SECONDS, coordinate)
    return [minutes, seconds] if seconds else [minutes]


def find_angle_parts(table: Table, columns: tuple[str, str]) -> tuple[list[str], list[str]]:
    """Return the columns with the minutes and any seconds of longitude and of latitude, if both have such columns."""
    free = [name for name in table.columns if name not in columns]
    x_parts = _parts_of(table, free, columns[0], LONGITUDE)
    y_parts = _parts_of(table, free, columns[1], LATITUDE)
    parts = x_parts + y_parts
    if not parts or _named_part(free, _MAXIMUM, LATITUDE):  # then lat_min is the edge of a box
        return [], []
    if x_parts and y_parts:
        return x_parts, y_parts
    if _coordinate_before(parts[0], _MINUTES) and not _NAMELESS.fullmatch(parts[0]):  # a bare "min" may be a minimum
        table.warnings.append(
            f"{parts[0]} looks like minutes, but the other coordinate has none, so they are not added; "
            "name the columns lat_deg, lat_min, lon_deg and lon_min, or rename this one if it holds something else."
        )
    return [], []


def with_parts_added(table: Table, column: str, degrees: Numbers, parts: list[str], is_latitude: bool) -> Numbers:
    """Return the angles with their minutes and seconds. A minus on any part counts for all, and empty seconds are 0."""
    size = np.abs(degrees.values)
    is_negative = np.signbit(degrees.values)
    is_whole = size % 1 == 0  # a row in decimal degrees is complete
    unreadable = degrees.unreadable
    for power, name in enumerate(parts, start=1):
        part = _read_part(table, name, is_latitude)
        values = part.values if power == 1 else np.nan_to_num(part.values)
        unreadable = unreadable | (is_whole & (part.unreadable | (np.abs(values) > _PARTS_IN_WHOLE)))
        is_negative |= is_whole & np.signbit(values)
        size = np.where(is_whole, size + np.abs(values) / _PARTS_IN_WHOLE**power, size)
    size[unreadable] = np.nan
    is_below_one = is_whole & (size > 0) & (size < 1)
    if is_negative.any() and is_below_one.any() and not is_negative[is_below_one].any():
        table.warnings.append(
            f"The 0 degrees in {column} were read as positive, but a -0 may have lost its sign; "
            "put the minus on the minutes of such rows, or write those rows in decimal degrees."
        )
    return Numbers(np.where(is_negative, -size, size), unreadable)
