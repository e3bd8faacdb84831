"""Which pixels of a map show the sea or a lake.

The shores, as they are drawn, cut each row of pixels into runs. A run is all water or all land, so only its middle
is looked up on the globe. No polygon is projected, and so poles, cuts and the globe's limb need no care.
"""

from typing import NamedTuple

import numpy as np

from ..geo.projection import projection
from ..geo.water import is_water
from ..kernels.pixel_runs import crossings, runs_between
from ..model.arrays import Array
from .canvas import Canvas


class Runs(NamedTuple):
    """Stretches of a map's pixels, by flat index. None goes past the end of its row."""

    starts: Array
    stops: Array


def _map_ends(on_map: Array, node_pixels: float, height: int, width: int) -> Array:
    """Return the flat index of the first pixel past each place where the map begins or ends along a row."""
    node_rows = np.minimum((height - np.arange(height) - 0.5) // node_pixels, len(on_map) - 1).astype(np.int64)
    changes = (on_map[:, 1:] != on_map[:, :-1])[node_rows]
    row, node = np.divmod(np.flatnonzero(changes), changes.shape[1])
    return np.asarray(row * width + np.minimum(np.round((node + 1) * node_pixels).astype(np.int64), width))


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
        cuts = [crossings(shore, area.left, area.top, ratio, height, width) for shore in self._shores]
        if not on_map.all():
            cuts.append(_map_ends(on_map, node_pixels, height, width))
        ends, (x, y) = runs_between(cuts, height, width, on_map, node_pixels)

        assert self.canvas.crs
        middles = self.canvas.to_map(area.left + x / ratio, area.top + y / ratio)
        is_wet = is_water(*projection(self.canvas.crs).unchecked_inverse(*middles), self.detail)
        return Runs(*ends.compress(is_wet, axis=1))
