"""The layer of highs and lows."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...kernels.flood import is_closed_centre
from ...kernels.placement import find_extremes
from ...model.crs import is_lonlat
from ...model.number_text import to_resolution
from ...model.units import convertible_units
from ..marks import Label, Marks
from ..screen_field import follows_terrain
from ..theme import text_size
from .layer import Drawing, Layer

_MOST_EXTREMES = 40
_MOST_CANDIDATES = 2000
#: An extreme must be the highest or lowest value within this many σ, held between two sizes in pixels.
_RADIUS_SIGMAS = 2.5
_LEAST_RADIUS = 55
_LARGEST_RADIUS = 160
#: It must stand out from its surroundings by this many isoline intervals.
_LEAST_PROMINENCE = 0.3
#: In customary intervals: a centre's isoline must close this far from its value, and a station near it must report
#: a value that is at most this far from it.
_CLOSED_DEPTH = 0.25
_REPORTED_WITHIN = 0.75
#: So many of the stations nearest to a centre are asked to bear it out.
_WITNESSES = 8
#: In degrees of arc. A station farther away says little about a centre.
_FARTHEST_WITNESS = 5.0
#: In pixels at the usual text size: the box that holds a letter and its value, and how far each is below the extreme.
_BOX_WIDTH = 26
_BOX_HEIGHT = 42
_BOX_OFFSET = 7
_VALUE_OFFSET = 20


class _Extreme(NamedTuple):
    """A high or a low, at a pixel."""

    x: float
    y: float
    value: float
    is_high: bool


class _Witnesses:
    """The stations in view that the analysis has used."""

    def __init__(self, drawing: Drawing) -> None:
        placed = drawing.placed
        crs = placed.stations.crs
        used = placed.shown[~placed.excluded[placed.shown]]
        self._x, self._y = placed.pixels.take(used, axis=0).T
        self._values = placed.stations.values[used]
        self._reach = drawing.canvas.pixels_for(_FARTHEST_WITNESS, crs) if is_lonlat(crs) else math.inf

    def bear_out(self, extreme: _Extreme, interval: float) -> bool:
        """Return whether a station near a high or a low reports about its value."""
        squared_distances = (self._x - extreme.x) ** 2 + (self._y - extreme.y) ** 2
        (in_reach,) = (squared_distances <= self._reach**2).nonzero()
        nearest = in_reach[squared_distances[in_reach].argsort()[:_WITNESSES]]
        sign = 1 if extreme.is_high else -1
        least_value = sign * extreme.value - _REPORTED_WITHIN * interval
        return any(sign * value >= least_value for value in self._values[nearest].tolist())


def _find(drawing: Drawing, interval: float) -> Iterator[_Extreme]:
    """Yield the highs and lows, the most prominent first. With a customary style, they are only the true centres."""
    centre_interval = drawing.shown.centre_interval
    values = drawing.shown.values
    size = drawing.field.layout.size
    detail = drawing.detail
    radius = min(max(_RADIUS_SIGMAS * detail, _LEAST_RADIUS * drawing.marks.text_scale), _LARGEST_RADIUS)
    if centre_interval:  # a closed isoline is the test then, and a deeper low nearby must not hide a cut-off one
        radius = _LEAST_RADIUS * drawing.marks.text_scale
    # Search a coarser grid first, with at least ten nodes to the radius and two to σ.
    stride = max(1, int(min(radius / 10, detail / 2) / size))
    coarse = np.ascontiguousarray(values[::stride, ::stride], np.float64)
    coarse_radius = max(2, round(radius / size / stride))
    candidates = np.empty((_MOST_CANDIDATES, 4))
    count = find_extremes(coarse, coarse_radius, _LEAST_PROMINENCE * (centre_interval or interval), candidates)
    depth = _CLOSED_DEPTH * (centre_interval or 0)
    witnesses = _Witnesses(drawing)
    prominence = candidates[:count, 3]
    for row, column, sign, _ in candidates[np.argsort(-prominence)[:_MOST_EXTREMES]].tolist():
        if depth and not is_closed_centre(coarse, int(row), int(column), sign, depth):
            continue
        first_row = int(row - 1) * stride
        first_column = int(column - 1) * stride
        side = 2 * stride + 1
        nearby = sign * values[first_row : first_row + side, first_column : first_column + side]
        peak = np.fmax.reduce(nearby, axis=None)  # passes over a NaN
        # Rounding leaves a flat top, so take its middle.
        middle_row, middle_column = (sum(top.tolist()) / len(top) for top in (nearby == peak).nonzero())
        x, y = drawing.canvas.node_pixels(size, first_column + middle_column, first_row + middle_row)
        extreme = _Extreme(float(x), float(y), float(sign * peak), is_high=sign > 0)
        if centre_interval is None or witnesses.bear_out(extreme, centre_interval):
            yield extreme


def _shows_pressure(drawing: Drawing) -> bool:
    """Return whether the map shows pressure or the height of a pressure level, whose H is blue and whose L is red."""
    if drawing.shown.centre_interval:  # the style marks nothing else
        return True
    description = drawing.data.stations.description
    is_height_of_a_level = bool(description.level) and description.unit in ("m", "gpm")
    return drawing.shown.is_the_field and ("hPa" in convertible_units(description.unit) or is_height_of_a_level)


def _add_labels(marks: Marks, extreme: _Extreme, text: str, coloured: bool) -> None:
    """Add the letter of an extreme with the text below it, unless their place is taken."""
    scale = marks.text_scale
    text_width, _ = text_size(text, "extreme value", scale)
    width = max(text_width, _BOX_WIDTH * scale)
    if not marks.claim_one(extreme.x, extreme.y + _BOX_OFFSET * scale, width, _BOX_HEIGHT * scale):
        return
    letter = "H" if extreme.is_high else "L"
    coloured_pen = "high" if extreme.is_high else "low"
    marks.labels.append(Label(coloured_pen if coloured else "extreme", letter, extreme.x, extreme.y))
    marks.labels.append(Label("extreme value", text, extreme.x, extreme.y + _VALUE_OFFSET * scale))


def _draw(drawing: Drawing) -> None:
    levels = drawing.shown.isolines
    if levels is None or not drawing.shown.highs_and_lows:
        return
    if levels.is_direction:  # 359° is no high
        return
    if follows_terrain(drawing.field):  # they would mark summits and valleys, and not the weather
        return
    coloured = _shows_pressure(drawing)
    key = drawing.shown, drawing.marks.text_scale
    for extreme in drawing.remember("extremes", key, lambda: list(_find(drawing, levels.interval))):
        _add_labels(drawing.marks, extreme, to_resolution(extreme.value, levels.interval / 2), coloured)


LAYER = Layer(
    name="extremes",
    title="Highs and lows",
    help="Mark the closed centres of pressure and height with H and L. A field that is corrected for height gets none.",
    draw=_draw,
    order=40,
    about="each",
    on_by_default=True,
)
