"""The shapes of wind barbs and arrows, as NaN-separated lines in pixels.

A pixel or a direction on the screen is a complex number here: x + iy, with y downwards. Multiplying by a direction
then turns a shape, and a shape is drawn along the real axis.
"""

import functools

import numpy as np

from ..model.arrays import Array

KNOTS_PER_METRE_PER_SECOND = 3600 / 1852
#: Ends a line.
GAP = complex(np.nan, np.nan)

# In pixels at the usual text size.
SHAFT = 24.0
CALM_RADIUS = 3.2
#: From the shaft to the tip of a whole feather, which leans away from the station.
FEATHER = 3.0 + 9.0j
_FEATHER_SPACING = 3.4
_PENNANT_BASE = 4.6
_PENNANT_SPACING = 5.4
_BARE_SHAFT = 9.0  # the least that stays free of feathers
_HEAD_LENGTH = 5.5
#: A pennant is filled by a fan of this many lines, which overlap at any magnification.
_PENNANT_LINES = 9
#: Half the width of an arrowhead, over its length.
_HEAD_SLOPE = 0.45
#: No wind is stronger. The limit keeps a gross error from drawing a barb across the map.
_MOST_KNOTS = 350


def as_points(places: Array) -> Array:
    """Return complex pixels as `[i, x or y]`."""
    flat = np.ravel(places)
    return np.column_stack([flat.real, flat.imag])


def as_complex(points: Array) -> Array:
    """Return `[i, x or y]` as complex pixels."""
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def circle(radius: float) -> Array:
    """Return a circle about 0, and a gap after it."""
    return np.append(radius * np.exp(2j * np.pi * np.arange(21) / 20), GAP)


def rounded_knots(speeds: Array) -> Array:
    """Return speeds in m/s as the multiples of 5 kt that their barbs show. Less than 2.5 kt is a calm."""
    knots = np.minimum(speeds * KNOTS_PER_METRE_PER_SECOND, _MOST_KNOTS)
    return np.asarray(5 * np.floor(knots / 5 + 0.5 + 1e-9), np.int64)


def reported_knots(speeds: Array) -> Array:
    """Return `rounded_knots`, but 1 for a measured breath of wind, whose barb is a bare shaft."""
    is_calm = speeds * KNOTS_PER_METRE_PER_SECOND < 0.5
    return np.where(is_calm, 0, np.maximum(rounded_knots(speeds), 1))


@functools.cache
def _barb(knots: int, start: float) -> Array:
    """Return a barb of the northern hemisphere whose shaft begins at `start` and points into an east wind."""
    pennants, rest = divmod(knots, 50)
    feathers, rest = divmod(rest, 10)
    feathered = pennants * _PENNANT_SPACING + feathers * _FEATHER_SPACING
    place = max(SHAFT, start + _BARE_SHAFT + feathered - _FEATHER_SPACING)
    points = [start, place, GAP]
    for _ in range(pennants):
        tip = place + 1j * FEATHER.imag
        for foot in np.linspace(place, place - _PENNANT_BASE, _PENNANT_LINES):
            points += [foot, tip, GAP]
        place -= _PENNANT_SPACING
    if pennants:
        place -= _FEATHER_SPACING / 2
    for _ in range(feathers):
        points += [place, place + FEATHER, GAP]
        place -= _FEATHER_SPACING
    if rest >= 5:
        if knots == 5:  # set in from the end, so that it is not taken for a whole feather
            place -= _FEATHER_SPACING
        points += [place, place + FEATHER / 2, GAP]
    return np.array(points, complex)


def barbs(places: Array, upwind: Array, knots: Array, is_southern: Array, scale: float, start: float = 0.0) -> Array:
    """Return a barb at each place, or a circle for a calm.

    `upwind` are the directions on the screen from which the wind blows, and `knots` are rounded. The feathers
    lie on the side of lower pressure. The shaft begins `start` pixels from its place, outside a station's circle.
    """
    parts = [np.array([GAP])]
    for speed in np.unique(knots).tolist():
        chosen = knots == speed
        if speed == 0:
            shapes = circle(start + CALM_RADIUS)
        else:
            shape = _barb(speed, start)
            shapes = np.where(is_southern[chosen, None], shape.conj(), shape) * upwind[chosen, None]
        parts.append(np.ravel(places[chosen, None] + scale * shapes))
    return as_points(np.concatenate(parts))


def arrowheads(tips: Array, downwind: Array, lengths: Array | float) -> Array:
    """Return an open arrowhead at each tip."""
    head = np.array([-1 + _HEAD_SLOPE * 1j, 0, -1 - _HEAD_SLOPE * 1j, GAP])
    return as_points(tips[:, None] + (downwind * lengths)[:, None] * head)


def arrows(places: Array, downwind: Array, lengths: Array, scale: float) -> Array:
    """Return an arrow centred on each place. A short one gets a smaller head, and a calm is a dot."""
    half = downwind * lengths / 2
    shafts = np.column_stack([places - half, places + half, np.full(len(places), GAP)])
    heads = arrowheads(places + half, downwind, np.minimum(_HEAD_LENGTH * scale, lengths / 2))
    return np.concatenate([as_points(shafts), heads])
