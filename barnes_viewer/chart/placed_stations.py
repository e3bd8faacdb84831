"""Stations on the map: their dots, and as many of their values as there is room for."""

import functools

import numpy as np

from ..geo.formatting import to_resolution
from ..model.errors import Array
from ..model.stations import Stations
from .canvas import Canvas
from .marks import Label, Legend, Marks, Stroke
from .theme import text_size

_MOST_DOTS = 15_000
_FEW = 160  # so few stations get their values at any zoom


_CROSS = 4 * np.array([[-1, -1], [1, 1], [np.nan, np.nan], [-1, 1], [1, -1], [np.nan, np.nan]])
_AROUND = np.append(np.linspace(0, 2 * np.pi, 21), np.nan)
_RING = 8 * np.column_stack([np.cos(_AROUND), np.sin(_AROUND)])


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
        self._excluded = excluded
        self._stations, self._area = stations, canvas.area
        self.pixels = canvas.place(stations.x, stations.y, stations.crs)
        self.shown = np.flatnonzero(canvas.shows(self.pixels))
        self._on_map = int(np.isfinite(self.pixels[:, 0]).sum())
        self._dense = len(self.shown) > canvas.area[2] * canvas.area[3] / 600

    @functools.cached_property
    def _thinned(self) -> Array:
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
        return Stroke("dense stations" if self._dense else "stations", self.pixels[self._thinned], dots=True)

    def _figures(self, chosen: Array, outline: Array) -> Array:
        """The same NaN-ended line around each of these stations."""
        return np.asarray((self.pixels[chosen[:_MOST_DOTS], None] + outline).reshape(-1, 2))

    def add_dots(self, marks: Marks) -> Legend:
        marks.strokes.append(self.dots)
        legend = Legend()
        if (filled := self._stations.filled) is not None:
            marks.strokes.append(Stroke("filled", self.pixels[filled], dots=True))
            legend.append(("filled", f"{filled.sum()} filled in"))
        if self._excluded.any():
            marks.strokes.append(Stroke("excluded", self._figures(np.flatnonzero(self._excluded), _CROSS)))
            legend.append(("excluded", f"× {self._excluded.sum()} excluded"))
        return legend

    def add_rings(self, marks: Marks, suspects: Array) -> Legend:
        marks.strokes.append(Stroke("suspect", self._figures(suspects, _RING)))
        return [("suspect", f"{len(suspects)} suspect{'s' * (len(suspects) != 1)}")]

    def nearest(self, x: float, y: float, within: float) -> int | None:
        """The station under the pointer."""
        candidates = self.shown if len(self.shown) <= 100_000 else self._thinned
        distances = np.hypot(self.pixels[candidates, 0] - x, self.pixels[candidates, 1] - y)
        return int(candidates[distances.argmin()]) if len(distances) and distances.min() <= within else None

    def add_values(self, marks: Marks, interval: float) -> None:
        if not len(self.shown) or len(self.shown) > max(_FEW, 0.55 * self._on_map):  # not zoomed in
            return
        chosen, resolution, scale = self._thinned, interval / 10, marks.text_scale
        values = self._stations.values
        widest = max(
            (to_resolution(float(v), resolution) for v in (values[chosen].min(), values[chosen].max())), key=len
        )
        width, height = text_size(widest, "station value", scale)
        x, y = self.pixels[chosen, 0], self.pixels[chosen, 1] - 9 * scale
        for index in np.flatnonzero(marks.claim(x, y, width + 6 * scale, height + 12 * scale)):
            marks.labels.append(
                Label("station value", to_resolution(float(values[chosen[index]]), resolution), x[index], y[index])
            )
