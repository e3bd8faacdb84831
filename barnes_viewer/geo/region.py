"""Where on the globe a set of points lies."""

from typing import NamedTuple

import numpy as np

from ..model.errors import Array
from .projection import Pair, wrap


class Region(NamedTuple):
    """`west ≤ east` always, so across the date line one of them lies beyond ±180°."""

    west: float
    east: float
    south: float
    north: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def mesh(self, count: int = 25) -> Pair:
        """Return the longitudes and latitudes of `count` × `count` points that cover the region evenly."""
        longitude, latitude = np.meshgrid(
            np.linspace(self.west, self.east, count), np.linspace(self.south, self.north, count)
        )
        return longitude.ravel(), latitude.ravel()

    def holds(self, longitude: Array, latitude: Array, margin: float = 0.0) -> Array:
        widening = margin / np.maximum(np.cos(np.radians(np.minimum(np.abs(latitude) + margin, 90))), 1e-9)
        across = np.abs(wrap(longitude - self.centre[0])) <= (self.east - self.west) / 2 + widening
        return across & (latitude >= self.south - margin) & (latitude <= self.north + margin)


def region_of(longitude: Array, latitude: Array) -> Region:
    """The tightest region: it leaves out the widest gap in longitude."""
    west, east = float(longitude.min()), float(longitude.max())
    if east - west > 180:
        around = np.sort(np.mod(longitude - west, 360)) + west
        gaps = np.diff(around, append=around[0] + 360)
        widest = int(gaps.argmax())
        if widest < len(around) - 1:
            west = float(around[widest + 1])
            east = float(around[widest]) + 360
            turns = 360 * round((west + east) / 720)
            west, east = west - turns, east - turns
        else:
            east = float(around[-1])
    return Region(west, east, float(latitude.min()), float(latitude.max()))
