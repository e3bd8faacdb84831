"""Where on the globe a set of points lies."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from .projection import Pair, wrap


class Region(NamedTuple):
    """A box of longitudes and latitudes. `west ≤ east` always, so across the date line one lies beyond ±180°."""

    west: float
    east: float
    south: float
    north: float

    @property
    def centre(self) -> tuple[float, float]:
        """The longitude and latitude of the middle."""
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def mesh(self, count: int = 25) -> Pair:
        """Return the longitudes and latitudes of `count` × `count` points that cover the region evenly."""
        longitude, latitude = np.meshgrid(
            np.linspace(self.west, self.east, count), np.linspace(self.south, self.north, count)
        )
        return longitude.ravel(), latitude.ravel()

    def holds(self, longitude: Array, latitude: Array, margin: float = 0.0) -> Array:
        """Return the mask of the points that lie in the region, or within `margin` degrees of arc of it."""
        poleward_latitude = np.minimum(np.abs(latitude) + margin, 90)
        longitude_margin = margin / np.maximum(np.cos(np.radians(poleward_latitude)), 1e-9)  # all around, at a pole
        from_centre = np.abs(wrap(longitude - self.centre[0]))
        within_longitudes = from_centre <= (self.east - self.west) / 2 + longitude_margin
        return within_longitudes & (latitude >= self.south - margin) & (latitude <= self.north + margin)


def _longitude_range(longitude: Array) -> tuple[float, float]:
    """Return the western and the eastern end of the range that leaves out the widest gap between longitudes."""
    west, east = float(longitude.min()), float(longitude.max())
    if east - west <= 180:
        return west, east
    eastwards = np.sort(np.mod(longitude - west, 360)) + west
    gaps = np.diff(eastwards, append=eastwards[0] + 360)
    widest = int(gaps.argmax())
    if widest == len(eastwards) - 1:
        return west, float(eastwards[-1])
    west = float(eastwards[widest + 1])
    east = float(eastwards[widest]) + 360
    centre = (west + east) / 2
    whole_turns = 360 * round(centre / 360)
    return west - whole_turns, east - whole_turns


def region_of(longitude: Array, latitude: Array) -> Region:
    """Return the smallest region that holds the points."""
    west, east = _longitude_range(longitude)
    return Region(west, east, south=float(latitude.min()), north=float(latitude.max()))
