"""Finding plateaus, and the isolines that fray on them."""

import numpy as np

from ...model.arrays import Array
from ..screen_field import ScreenField, detail_pixels
from ..shown import Shown

#: A plateau changes by less than this fraction of the colours' range over one σ.
FLAT = 1e-3
#: The distance between the dots that mark a plateau.
STIPPLE_PIXELS = 9
#: The slope is measured this far to either side of a pixel.
_SLOPE_PIXELS = 2
#: An isoline has a corner where the cosine of the angle between two segments is below this.
_SHARP_TURN = 0.3
#: Two points of an isoline that are closer than this, in pixels, have no direction between them.
_SAME_POINT = 1e-6


def colour_range(shown: Shown) -> float:
    """Return the difference between the two ends of the colour bar, which is the yardstick for all artefacts."""
    return shown.colours.edges.high - shown.colours.edges.low


def _flat_among(field: ScreenField, shown: Shown, x: Array, y: Array) -> Array:
    """Return the indices of the pixels at which the field is flat, counted over `x` and `y` broadcast together."""
    canvas = field.layout.canvas
    size = field.layout.size
    height, width = field.values.shape
    offset = max(1, round(_SLOPE_PIXELS / size))
    rows = np.clip((canvas.area.bottom - y) / size, offset, height - 1 - offset).astype(int)
    columns = np.clip(x / size, offset, width - 1 - offset).astype(int)
    nodes = (rows * width + columns).ravel()
    values = field.values.ravel()
    detail = detail_pixels(field.task.method, field.task.stations.crs, canvas)
    largest_change = FLAT * colour_range(shown) / detail * 2 * offset * size
    # The change in x alone rules out most pixels.
    change_in_x = values.take(nodes + offset) - values.take(nodes - offset)
    candidates = np.flatnonzero(np.abs(change_in_x) < largest_change)
    nodes = nodes[candidates]
    change_in_y = values.take(nodes + offset * width) - values.take(nodes - offset * width)
    return candidates[np.hypot(change_in_x[candidates], change_in_y) < largest_change]


def plateau_dots(field: ScreenField, shown: Shown) -> Array:
    """Return those pixels of an even stipple at which the field is flat, as `[i, x or y]`."""
    area = field.layout.canvas.area
    inset = STIPPLE_PIXELS / 2
    x = np.arange(inset, area.width, STIPPLE_PIXELS)
    y = np.arange(area.top + inset, area.bottom, STIPPLE_PIXELS)
    rows, columns = np.divmod(_flat_among(field, shown, x, y[:, None]), len(x))
    return np.column_stack([x[columns], y[rows]])


def _sharp_corners(lines: Array) -> Array:
    """Return the points at which NaN-separated lines turn sharply."""
    step_x = np.diff(lines[:, 0])
    step_y = np.diff(lines[:, 1])
    lengths = np.sqrt(step_x**2 + step_y**2)
    steps = np.flatnonzero(~(lengths < _SAME_POINT))  # the NaN between two lines stays
    step_x = step_x[steps]
    step_y = step_y[steps]
    lengths = lengths[steps]
    products = step_x[1:] * step_x[:-1] + step_y[1:] * step_y[:-1]
    is_sharp = products < _SHARP_TURN * lengths[1:] * lengths[:-1]
    return np.asarray(lines[steps[1:][is_sharp]])


def frayed_corners(field: ScreenField, shown: Shown, isolines: dict[float, Array]) -> Array:
    """Return the sharp corners of isolines on a plateau, where only round-off decides where a line goes."""
    if not isolines:
        return np.empty((0, 2))
    corners = _sharp_corners(np.concatenate(list(isolines.values())))
    return np.asarray(corners[_flat_among(field, shown, *corners.T)])
