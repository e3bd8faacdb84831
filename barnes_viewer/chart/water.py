"""Which pixels of a map show the sea or a lake.

The shores, as they are drawn, cut each row of pixels into runs. A run is all water or all land, so only its middle
is looked up on the globe. No polygon is projected, and so poles, cuts and the globe's limb need no care.
"""

from typing import NamedTuple

import numpy as np

from ..geo.projection import projection
from ..geo.water import is_water
from ..model.arrays import Array
from .canvas import Canvas


class Runs(NamedTuple):
    """Stretches of a map's pixels, by flat index. None goes past the end of its row."""

    starts: Array
    stops: Array


def _crossings(lines: Array, height: int, width: int) -> Array:
    """Return the flat index of the first pixel past each place where a line crosses the middle of a row."""
    x, y = lines.T
    rows_above = np.clip(np.ceil(y - 0.5), 0, height)
    segments = np.flatnonzero(np.abs(np.diff(rows_above)) > 0)
    start_row, end_row = rows_above[segments].astype(np.int64), rows_above[segments + 1].astype(np.int64)
    counts = np.abs(end_row - start_row)
    first_crossing = np.cumsum(counts) - counts
    row = np.repeat(np.minimum(start_row, end_row) - first_crossing, counts) + np.arange(counts.sum())
    start = np.repeat(segments, counts)
    fraction = (row + 0.5 - y[start]) / (y[start + 1] - y[start])
    column = np.ceil(x[start] + fraction * (x[start + 1] - x[start]) - 0.5)
    inside = (column > 0) & (column < width)
    return np.asarray(row[inside] * width + column[inside].astype(np.int64))


class Water:
    """The sea and the lakes on one canvas."""

    def __init__(self, canvas: Canvas, detail: str, shores: list[Array], node_size: int) -> None:
        """`shores` are the coasts and the lakes in pixels. The map ends as the field's nodes of `node_size` say."""
        self.canvas = canvas
        self.detail = detail
        self._shores = shores
        self._node_size = node_size
        self._runs: dict[float, Runs] = {}

    def shape(self, ratio: float) -> tuple[int, int]:
        """Return the map's height and width in device pixels, of which `ratio` make a logical pixel."""
        return round(self.canvas.area.height * ratio), round(self.canvas.area.width * ratio)

    def runs(self, ratio: float) -> Runs:
        """Return the device pixels that show water."""
        if ratio not in self._runs:
            self._runs[ratio] = self._find_runs(ratio)
        return self._runs[ratio]

    def _find_runs(self, ratio: float) -> Runs:
        area = self.canvas.area
        height, width = self.shape(ratio)
        _, on_map = self.canvas.nodes(self._node_size)
        node_pixels = self._node_size * ratio
        node_rows = np.minimum((height - np.arange(height) - 0.5) // node_pixels, len(on_map) - 1).astype(np.int64)

        cuts = [np.arange(height + 1) * width]
        for shore in self._shores:
            cuts.append(_crossings((shore - [area.left, area.top]) * ratio, height, width))
        if not on_map.all():
            map_ends = (on_map[:, 1:] != on_map[:, :-1])[node_rows]
            row, node = np.divmod(np.flatnonzero(map_ends), map_ends.shape[1])
            cuts.append(row * width + np.minimum(np.round((node + 1) * node_pixels).astype(np.int64), width))
        ends = np.sort(np.concatenate(cuts).astype(np.int32))
        runs = np.flatnonzero(np.diff(ends))
        starts, stops = ends[runs], ends[runs + 1]

        row, column = np.divmod(starts, width)
        middle = column + (stops - starts) / 2
        node_columns = np.minimum(middle / node_pixels, on_map.shape[1] - 1).astype(np.int64)
        shown = np.flatnonzero(on_map[node_rows[row], node_columns])
        x = area.left + middle[shown] / ratio
        y = area.top + (row[shown] + 0.5) / ratio
        assert self.canvas.crs
        longitude, latitude = projection(self.canvas.crs).unchecked_inverse(*self.canvas.to_map(x, y))
        wet = shown[is_water(longitude, latitude, self.detail)]
        return Runs(starts[wet], stops[wet])
