"""The meridians and parallels of a view, or a plain grid where there is no map, in map coordinates."""

import functools
import math
from typing import NamedTuple

import numpy as np

from ..geo.formatting import latitude_text, longitude_text
from ..geo.map_lines import projected_and_cuts
from ..geo.region import Region
from ..model.arrays import Array
from ..model.number_text import to_resolution
from .canvas import Canvas
from .levels import round_interval

#: The intervals between lines, from one degree up.
_ROUND_DEGREES = (1, 2, 5, 10, 15, 30, 45)
#: Lines are about this far apart.
_SPACING_PIXELS = 165
#: These keep the lines apart where a view takes in far more degrees than its scale suggests, as near a pole.
_MOST_PARALLELS = 40
_MOST_MERIDIANS = 22
#: Meridians stop up to this many degrees short of a pole, where they would merge into a blot.
_POLAR_GAP = 10
#: A line has this many points from one crossing to the next, or more if they would be over so many degrees apart.
_POINTS_PER_INTERVAL = 16
_LONGEST_STEP = 0.9


class GraticuleLines(NamedTuple):
    """Some lines, with the vertical ones first: meridians, or lines of constant x."""

    #: `[i, x or y]`; NaN separates lines.
    points: Array
    #: Each line's first row, and then the number of rows.
    starts: Array
    texts: list[str]
    vertical_count: int


def _multiples(low: float, high: float, interval: float) -> Array:
    return np.arange(math.ceil(low / interval), math.floor(high / interval) + 1) * interval


def _crossing_lines(x: Array, along_y: Array, y: Array, along_x: Array, texts: list[str]) -> GraticuleLines:
    """Return a line at each x, with points at `along_y`, and one at each y, with points at `along_x`."""
    vertical = np.full((len(x), len(along_y) + 1, 2), np.nan)
    vertical[:, :-1, 0] = x[:, None]
    vertical[:, :-1, 1] = along_y
    level = np.full((len(y), len(along_x) + 1, 2), np.nan)
    level[:, :-1, 0] = along_x
    level[:, :-1, 1] = y[:, None]
    points = np.concatenate([vertical.reshape(-1, 2), level.reshape(-1, 2)])
    starts = np.cumsum([0] + [vertical.shape[1]] * len(x) + [level.shape[1]] * len(y))
    return GraticuleLines(points, starts, texts, vertical_count=len(x))


def _plain_lines(canvas: Canvas) -> GraticuleLines:
    area = canvas.area
    # The lines run a little beyond the edges, since a label goes where its line crosses one.
    left, top = map(float, canvas.to_map(area.left - 2, area.top - 2))
    right, bottom = map(float, canvas.to_map(area.right + 2, area.bottom + 2))
    interval = round_interval(_SPACING_PIXELS * canvas.scale, count=1)
    x = _multiples(left, right, interval)
    y = _multiples(bottom, top, interval)
    texts = [to_resolution(value, interval) for value in (*x.tolist(), *y.tolist())]
    return _crossing_lines(x, np.linspace(bottom, top, 3), y, np.linspace(left, right, 3), texts)


def _round_degrees(wanted: float) -> float:
    """Return the customary interval that is nearest to some degrees."""
    if wanted < 1:
        return round_interval(wanted, count=1)
    return min(_ROUND_DEGREES, key=lambda interval: abs(math.log(interval / wanted)))


def _points_between(low: float, high: float, interval: float) -> Array:
    steps_per_interval = max(_POINTS_PER_INTERVAL, math.ceil(interval / _LONGEST_STEP))
    return np.linspace(low, high, max(round((high - low) / interval * steps_per_interval), 1) + 1)


@functools.lru_cache(maxsize=8)
def _lines_over(region: Region, longitude_interval: float, latitude_interval: float, crs: str) -> GraticuleLines:
    west, east, south, north = region
    highest_latitude = 90 - min(latitude_interval, _POLAR_GAP)
    along_meridian = _points_between(max(south, -highest_latitude), min(north, highest_latitude), latitude_interval)
    along_parallel = _points_between(west, east, longitude_interval)
    # Round the whole globe the east edge is the west edge again, and a pole is no parallel: leave those out.
    longitudes = _multiples(west, east - 1e-9, longitude_interval)
    latitudes = _multiples(max(south, -89.999), min(north, 89.999), latitude_interval)
    texts = [longitude_text(longitude, longitude_interval) for longitude in longitudes.tolist()]
    texts += [latitude_text(latitude, latitude_interval) for latitude in latitudes.tolist()]
    lines = _crossing_lines(longitudes, along_meridian, latitudes, along_parallel, texts)

    projected, cuts = projected_and_cuts(lines.points, crs)
    if not len(cuts):
        return lines._replace(points=projected)
    starts = lines.starts + np.searchsorted(cuts, lines.starts)
    return lines._replace(points=np.insert(projected, cuts, np.nan, axis=0), starts=starts)


def _rounded_out(low: float, high: float, interval: float) -> tuple[float, float]:
    return math.floor(low / interval) * interval, math.ceil(high / interval) * interval


def graticule_lines(canvas: Canvas) -> GraticuleLines:
    """Return at least the lines that a canvas shows."""
    if canvas.crs is None:
        return _plain_lines(canvas)
    west, east, south, north = canvas.region
    interval_for_scale = _round_degrees(_SPACING_PIXELS * canvas.degrees_per_pixel)
    latitude_interval = max(interval_for_scale, _round_degrees((north - south) / _MOST_PARALLELS))
    longitude_interval = max(latitude_interval, _round_degrees((east - west) / _MOST_MERIDIANS))
    # With the region rounded to whole intervals, the same projected lines last through many frames of a pan.
    west, east = _rounded_out(west, east, longitude_interval)
    south, north = _rounded_out(south, north, latitude_interval)
    region = Region(west, min(east, west + 360), max(south, -90), min(north, 90))
    return _lines_over(region, longitude_interval, latitude_interval, canvas.crs)
