"""Which pixels of a map show the sea or a lake.

The shores, as they are drawn, cut each row of pixels into runs. A run is all water or all land, so only its middle
is looked up on the globe. No polygon is projected, and so poles, cuts and the globe's limb need no care.

Where the map fills the picture and its shores are whole, land and water take turns along a row. One look-up then
serves the whole row.
"""

from typing import NamedTuple

import numpy as np

from ..geo.projection import Pair, projection
from ..geo.water import is_water
from ..kernels.pixel_runs import CutRuns, RowCuts
from ..model.arrays import Array
from .canvas import Canvas

#: In degrees per pixel. Closer up, a straight piece of a drawn shore can lie pixels away from its course on the globe.
_CLOSE_UP = 0.002


class Runs(NamedTuple):
    """Stretches of a map's pixels, by flat index. None goes past the end of its row."""

    starts: Array
    stops: Array


def _map_ends(on_map: Array, node_pixels: float, height: int) -> tuple[Array, Array]:
    """Return the row and the column of the first pixel past each place where the map begins or ends along a row."""
    node_rows = np.minimum((height - np.arange(height) - 0.5) // node_pixels, len(on_map) - 1).astype(np.int64)
    changes = (on_map[:, 1:] != on_map[:, :-1])[node_rows]
    row, node = np.divmod(np.flatnonzero(changes), changes.shape[1])
    return row, np.round((node + 1) * node_pixels).astype(np.int64)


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
        cuts = RowCuts(height, width)
        for shore in self._shores:
            cuts.cut_along(shore, area.left, area.top, ratio)
        _, on_map = self.canvas.nodes(self._node_size)
        if on_map.all() and self._has_whole_shores():
            runs = cuts.runs()
            is_wet = self._are_wet_in_turns(runs, ratio)
        else:
            cuts.cut_before(*_map_ends(on_map, self._node_size * ratio, height))
            runs = cuts.runs()
            is_wet = self._are_wet_on_map(runs, ratio, on_map)
        return Runs(runs.starts.compress(is_wet), runs.stops.compress(is_wet))

    def _has_whole_shores(self) -> bool:
        """Return whether the shores can be counted. At the finest scale, only those near the view are projected."""
        assert self.canvas.crs
        return projection(self.canvas.crs).is_worldwide or self.detail == "10m"

    def _middles(self, runs: CutRuns, chosen: Array | slice, ratio: float) -> Pair:
        """Return the middles of some runs, in logical pixels from the map's top left corner."""
        _, width = self.shape(ratio)
        starts = runs.starts[chosen]
        rows, columns = np.divmod(starts, width)
        return (columns + (runs.stops[chosen] - starts) / 2) / ratio, (rows + 0.5) / ratio

    def _is_water_at(self, x: Array, y: Array) -> Array:
        canvas = self.canvas
        assert canvas.crs
        places = canvas.to_map(canvas.area.left + x, canvas.area.top + y)
        return is_water(*projection(canvas.crs).unchecked_inverse(*places), self.detail)

    def _are_wet_on_map(self, runs: CutRuns, ratio: float, on_map: Array) -> Array:
        """Look up each run whose middle is on the map."""
        x, y = self._middles(runs, slice(None), ratio)
        node_rows = ((self.canvas.area.height - y) / self._node_size).astype(np.intp).clip(0, on_map.shape[0] - 1)
        node_columns = (x / self._node_size).astype(np.intp).clip(0, on_map.shape[1] - 1)
        is_wet = on_map[node_rows, node_columns]
        is_wet[is_wet] = self._is_water_at(x[is_wet], y[is_wet])
        return np.asarray(is_wet)

    def _are_wet_in_turns(self, runs: CutRuns, ratio: float) -> Array:
        """Look up the longest run of each row, whose middle is well clear of the shores, and count from there."""
        begins_wet = self._is_water_at(*self._middles(runs, runs.longest, ratio)) ^ runs.is_odd[runs.longest]
        if self.canvas.degrees_per_pixel < _CLOSE_UP:
            begins_wet = self._agreed_down_the_left_edge(begins_wet, ratio)
        return np.asarray(begins_wet.repeat(runs.row_starts[1:] - runs.row_starts[:-1]) ^ runs.is_odd)

    def _agreed_down_the_left_edge(self, begins_wet: Array, ratio: float) -> Array:
        """Return whether each row begins on water. Land and water take turns down that edge too, as most rows say."""
        area = self.canvas.area
        edge = RowCuts(height=1, width=len(begins_wet))
        for shore in self._shores:
            edge.cut_along(shore[:, ::-1].copy(), area.top, area.left, ratio)  # with x and y swapped, it is a row
        runs = edge.runs()
        differs_from_top = runs.is_odd.repeat(runs.stops - runs.starts)
        is_top_wet = np.mean(begins_wet ^ differs_from_top) > 0.5
        return np.asarray(differs_from_top ^ is_top_wet)
