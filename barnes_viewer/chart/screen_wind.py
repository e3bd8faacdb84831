"""The analysed wind at evenly spaced pixels."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.confidence import confidence_at
from ..analysis.targets import Points
from ..analysis.task import Task
from ..model.arrays import Array
from .canvas import Canvas
from .compass import Compass
from .confidence import THIN

#: In pixels. A station vouches for at least this much of the map, however narrow the method's weights are.
_RESOLUTION = 8


@dataclass(frozen=True, eq=False)
class ScreenWind:
    """The wind on a square lattice. Each array is `[row, column]`, and pixels are x + iy with y downwards."""

    places: Array
    #: In m/s; NaN where the wind is undefined or barely known.
    speeds: Array
    #: As `Compass.downwind` gives it.
    downwind: Array
    is_southern: Array


def _lattice_line(first: float, length: float, anchor: float, spacing: float) -> Array:
    """Return the pixels that lie whole spacings from an anchor, up to and just past both ends of a length."""
    start = first - (first - anchor) % spacing
    return np.asarray(start + spacing * np.arange(math.ceil(length / spacing) + 2))


def lattice(canvas: Canvas, spacing: float) -> Array:
    """Return pixels `[row, column]` that cover the picture. They are tied to the map, and so move with a pan."""
    area = canvas.area
    centre_x, centre_y = area.centre
    # Half a spacing from the origin, no point lies on the equator or at the pole of a polar map.
    anchor_x = centre_x - canvas.view.x / canvas.scale + spacing / 2
    anchor_y = centre_y + canvas.view.y / canvas.scale + spacing / 2
    x = _lattice_line(area.left, area.width, anchor_x, spacing)
    y = _lattice_line(area.top, area.height, anchor_y, spacing)
    return np.asarray(x + 1j * y[:, None])


def wind_on(canvas: Canvas, task: Task, spacing: float) -> ScreenWind:
    """Analyse a task's wind at pixels that are `spacing` apart."""
    places = lattice(canvas, spacing)
    crs = task.stations.crs
    x, y = canvas.locate(places.real, places.imag, crs)
    on_map = np.isfinite(x)
    speeds = np.full(places.shape, np.nan)
    downwind = np.full(places.shape, complex(np.nan, np.nan))
    is_southern = np.zeros(places.shape, bool)
    if on_map.any():
        targets = Points(x[on_map], y[on_map], crs, ordered=True)
        wind = task.wind_at(targets)
        resolution = _RESOLUTION / canvas.pixels_for(1.0, crs)
        is_known = confidence_at(task, wind.analysis.space, targets, resolution) >= THIN
        compass = Compass(canvas, targets.x, targets.y, crs)
        speeds[on_map] = np.where(is_known, wind.speed, np.nan)
        downwind[on_map] = compass.downwind(wind.u, wind.v)
        is_southern[on_map] = compass.is_southern
    return ScreenWind(places, speeds, downwind, is_southern)
