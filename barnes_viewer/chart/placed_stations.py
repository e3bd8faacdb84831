"""Stations on the map: their dots, and as many of their values as there is room for."""

import functools

import numpy as np

from ..model.errors import Array
from ..model.stations import Stations
from .canvas import Canvas
from .marks import Stroke

_MOST_DOTS = 15_000


def one_per_cell(pixels: Array, cell: float) -> Array:
    """The index of one point in each occupied square, in their own order."""
    column, row = (pixels // cell).astype(np.int64).T
    if not len(column):
        return column
    first = np.full((row.max() - row.min() + 1, column.max() - column.min() + 1), -1)
    first[(row - row.min())[::-1], (column - column.min())[::-1]] = np.arange(len(pixels))[::-1]
    return np.sort(first[first >= 0])


class PlacedStations:
    def __init__(self, stations: Stations, excluded: Array, canvas: Canvas) -> None:
        self.excluded = excluded
        self.stations, self._area = stations, canvas.area
        self.pixels = canvas.place(stations.x, stations.y, stations.crs)
        self.shown = np.flatnonzero(canvas.shows(self.pixels))
        self.count_on_map = int(np.isfinite(self.pixels[:, 0]).sum())
        self._dense = len(self.shown) > canvas.area[2] * canvas.area[3] / 600

    @functools.cached_property
    def thinned(self) -> Array:
        """A dense network would otherwise paint the map black."""
        cell = (
            max(np.sqrt(self._area[2] * self._area[3] / _MOST_DOTS), 5.0)
            if len(self.shown) > _MOST_DOTS
            else 4.0
            if self._dense
            else 1.0
        )
        return np.asarray(self.shown[one_per_cell(self.pixels[self.shown], cell)])

    @functools.cached_property
    def dots(self) -> Stroke:
        return Stroke("dense stations" if self._dense else "stations", self.pixels[self.thinned], dots=True)

    def symbols(self, chosen: Array, outline: Array) -> Array:
        """The same NaN-ended line around each of these stations."""
        return np.asarray((self.pixels[chosen[:_MOST_DOTS], None] + outline).reshape(-1, 2))

    def nearest(self, x: float, y: float, within: float) -> int | None:
        """The station under the pointer."""
        candidates = self.shown if len(self.shown) <= 100_000 else self.thinned
        distances = np.hypot(self.pixels[candidates, 0] - x, self.pixels[candidates, 1] - y)
        return int(candidates[distances.argmin()]) if len(distances) and distances.min() <= within else None
