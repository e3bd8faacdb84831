"""The WMO's station model: a circle for the sky, a barb, and numbers around them.

Pixels are complex numbers, as in `wind_symbols`, and lengths are in pixels at the usual text size.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from ..model.arrays import Array
from ..observations.sky_cover import OBSCURED
from .wind_symbols import FEATHER, GAP, SHAFT, as_points, circle

RADIUS = 4.6
#: The box around a number is as wide as its characters, and this high.
TEXT_HEIGHT = 10.0
CHARACTER_WIDTH = 6.4

#: A sector is filled by lines of the pen "sky" this far apart, which overlap at any magnification.
_HATCH_SPACING = 0.7
#: That pen is wide, so its lines end this far inside their sector.
_HATCH_INSET = 0.5
#: At 7 oktas, this much of the circle stays open on each side of the upright.
_SLIT = 1.3
#: From 500 hPa up, a height is coded in decametres.
_LOWEST_LEVEL_IN_DECAMETRES = 500
#: Where a number may stand, the usual place first: the x of its edge that is nearer to the station, and the y of its
#: middle. These are for the upper right. The others make way for the barb.
_PLACES = np.array([6 - 8j, 8 - 3j, 2 - 13j, 8 + 2j, -4 - 13j, -9 - 13j, 0 - 17j, -9 - 17j])
_BARB_CLEARANCE = 1.0


def whole_degrees(temperature: float) -> str:
    """Return a temperature as a whole number, with a half rounded up; "" if it is missing."""
    return "" if math.isnan(temperature) else str(math.floor(round(temperature, 3) + 0.5))


def _last_three_digits(number: float) -> str:
    return "" if math.isnan(number) else f"{math.floor(round(number, 3) + 0.5) % 1000:03d}"


def coded_pressure(hectopascals: float) -> str:
    """Return the tens, units and tenths of a pressure.

    >>> coded_pressure(1013.2), coded_pressure(998.7)
    ('132', '987')
    """
    return _last_three_digits(10 * hectopascals)


def height_unit(level: float) -> str:
    """Return the unit in which the height of a level, given in hPa, is coded."""
    return "dam" if level <= _LOWEST_LEVEL_IN_DECAMETRES else "m"


def coded_height(metres: float, level: float) -> str:
    """Return the last three digits of a level's height in `height_unit`. Below the sea, 500 is added to the depth.

    >>> coded_height(5640, level=500), coded_height(1457, level=850), coded_height(-32, level=1000)
    ('564', '457', '532')
    """
    if metres < 0:
        return _last_three_digits(500 - metres)
    return _last_three_digits(metres / 10 if height_unit(level) == "dam" else metres)


def _filled(left: float, right: float, top: float = -RADIUS, bottom: float = RADIUS) -> list[complex]:
    """Return upright lines that fill the part of the circle that lies in a rectangle."""
    points = []
    count = math.ceil((right - left) / _HATCH_SPACING)
    for x in np.linspace(left + _HATCH_INSET, right - _HATCH_INSET, count).tolist():
        half_chord = math.sqrt(max((RADIUS - _HATCH_INSET) ** 2 - x**2, 0))
        points += [complex(x, max(-half_chord, top + _HATCH_INSET))]
        points += [complex(x, min(half_chord, bottom - _HATCH_INSET)), GAP]
    return points


@functools.cache
def sky_lines(oktas: int) -> Array:
    """Return the circle and the thin lines of the symbol for a sky cover, by WMO's code table 2700."""
    upright = [-1j * RADIUS, 1j * RADIUS, GAP]
    corner = RADIUS / math.sqrt(2) * (1 + 1j)
    inside: dict[int, list[complex]] = {
        1: upright,
        3: upright,
        5: [-RADIUS, 0, GAP],
        OBSCURED: [corner, -corner, GAP, corner.conjugate(), -corner.conjugate(), GAP],
    }
    return np.append(circle(RADIUS), inside.get(oktas, []))


@functools.cache
def sky_filling(oktas: int) -> Array:
    """Return the wide lines that fill the dark part of the symbol for a sky cover."""
    quarter = _filled(0, RADIUS, bottom=0)
    half = _filled(0, RADIUS)
    dark = {
        2: quarter,
        3: quarter,
        4: half,
        5: half,
        6: half + _filled(-RADIUS, _HATCH_INSET, top=0),
        7: _filled(-RADIUS, -_SLIT) + _filled(_SLIT, RADIUS),
        8: _filled(-RADIUS, RADIUS),
    }
    return np.array(dark.get(oktas, []), complex)


def sky_symbols(shape_of: Callable[[int], Array], places: Array, oktas: Array, scale: float) -> Array:
    """Return `sky_lines` or `sky_filling` at some places, with nothing where the cover is missing."""
    parts = [np.array([GAP])]
    for cover in np.unique(oktas[np.isfinite(oktas)]).tolist():
        parts.append(np.ravel(places[oktas == cover, None] + scale * shape_of(int(cover))))
    return as_points(np.concatenate(parts))


def barb_outline(upwind: Array, knots: Array, is_southern: Array) -> Array:
    """Return `[station, i]`: points along each barb's shaft and the tips of its feathers; NaN if it has none."""
    shaft = np.linspace(RADIUS + 2, SHAFT + 3, 7)
    # The most feathers, which reach farthest inwards, are those of 45 and 95 kt.
    depth = np.minimum(knots, 45)[:, None] / 3 * np.linspace(0, 1, 3)
    roots = SHAFT - depth
    shapes = np.hstack([np.tile(shaft, (len(knots), 1)), roots + FEATHER, roots + FEATHER / 2])
    shapes = np.where(is_southern[:, None], shapes.conj(), shapes) * upwind[:, None]
    return np.where(knots[:, None] > 0, shapes, GAP)


def place_numbers(widths: Array, barbs: Array) -> Array:
    """Return the middles of the temperature, the dew point and the pressure, as `[number, station]`.

    They stand at the upper left, the lower left and the upper right, or as near to there as the barb allows.
    `widths` is `[number, station]`, with 0 for a missing number, and `barbs` is from `barb_outline`.
    """
    middles = np.empty(widths.shape, complex)
    for number, (x_sign, y_sign) in enumerate([(-1, 1), (-1, -1), (1, 1)]):
        half_width = widths[number, :, None] / 2
        choices = x_sign * (_PLACES.real + half_width) + 1j * y_sign * _PLACES.imag
        gaps = choices[:, :, None] - barbs[:, None, :]
        is_beside = np.abs(gaps.real) < half_width[:, :, None] + _BARB_CLEARANCE
        is_level = np.abs(gaps.imag) < TEXT_HEIGHT / 2 + _BARB_CLEARANCE
        faults = np.count_nonzero(is_beside & is_level, axis=2)
        for other in range(number):
            gaps = choices - middles[other, :, None]
            is_beside = np.abs(gaps.real) < half_width + widths[other, :, None] / 2 + CHARACTER_WIDTH / 2
            overlaps = is_beside & (np.abs(gaps.imag) < TEXT_HEIGHT) & (widths[other, :, None] > 0)
            faults[overlaps] += barbs.shape[1]  # worse than any crossing of the barb
        middles[number] = choices[np.arange(len(choices)), faults.argmin(axis=1)]
    return middles
