"""Turning winds from east and north to the screen, in any projection."""

import numpy as np

from ..geo.projection import convert, wrap
from ..model.arrays import Array
from ..model.crs import LONLAT
from .canvas import Canvas

#: In radians of arc: about 6 m, over which any map is straight.
_STEP = 1e-6
#: At a pole itself, east and north are those of the meridian that leads to it.
_HIGHEST_LATITUDE = 89.99


class Compass:
    """Where east and north point on the screen, at some places.

    They need not be at right angles or equally long there, so a wind follows the same path over the ground on every
    map. Without a coordinate system, east is to the right and north is up.
    """

    def __init__(self, canvas: Canvas, x: Array, y: Array, crs: str | None) -> None:
        self._canvas = canvas
        if canvas.crs is None:
            self._east = np.full(len(x), 1 + 0j)
            self._north = np.full(len(x), -1j)
            #: For each place, whether it lies south of the equator.
            self.is_southern = np.zeros(len(x), bool)
            return
        longitude, latitude = convert(x, y, crs, LONLAT)
        self.is_southern = latitude < 0
        self._longitude = longitude
        self._latitude = np.clip(latitude, -_HIGHEST_LATITUDE, _HIGHEST_LATITUDE)
        self._here = convert(self._longitude, self._latitude, LONLAT, canvas.crs)
        step = np.degrees(_STEP)
        self._east = self._image_of_step(step / np.cos(np.radians(self._latitude)), 0.0)
        self._north = self._image_of_step(0.0, step)

    def _moved(self, east: Array | float, north: float) -> Array:
        """Return how far a step of some degrees leads on the map, as x + iy with y downwards."""
        x, y = convert(self._longitude + east, self._latitude + north, LONLAT, self._canvas.crs)
        across = x - self._here[0]
        if self._canvas.period:
            across = wrap(across, period=self._canvas.period)
        return np.asarray(across - 1j * (y - self._here[1]))

    def _image_of_step(self, east: Array | float, north: float) -> Array:
        """Return a step as the map shows it. One that crosses the map's edge or its cut is taken backwards."""
        forwards = self._moved(east, north)
        backwards = -self._moved(-east, -north)
        crosses = np.isnan(forwards) | (np.abs(forwards) > 2 * np.abs(backwards))
        return np.where(crosses, backwards, forwards)

    def downwind(self, u: Array, v: Array) -> Array:
        """Return the direction in which each wind blows on the screen, as x + iy of length 1 with y downwards.

        A calm gives 0, and a wind that is not known NaN.
        """
        on_screen = u * self._east + v * self._north
        length = np.abs(on_screen)
        return np.asarray(on_screen * (1 / np.where(length > 0, length, 1.0)))
