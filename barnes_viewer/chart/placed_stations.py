"""Where the stations lie in the picture, and which of them get a dot."""

import numpy as np

from ..geo.projection import Pair
from ..model.arrays import Array
from ..model.lazy import cached_property
from ..model.stations import Stations
from .canvas import Canvas
from .marks import Stroke

#: More dots or symbols would slow a frame, and hide the map.
_MOST_DOTS = 15_000
#: A network is dense if it leaves each station fewer square pixels than this. It then gets smaller dots.
_DENSE_AREA_PER_STATION = 600
#: The least size, in pixels, of the square that holds only one dot.
_DENSE_CELL = 4.0
_CROWDED_CELL = 5.0
#: With more stations in view, the pointer finds only those that have a dot, so that hovering stays quick.
_MOST_SEARCHED = 100_000


def one_per_cell(pixels: Array, cell: float) -> Array:
    """Return the index of the first point in each square of `cell` pixels, in ascending order."""
    if not len(pixels):
        return np.empty(0, np.int64)
    column, row = np.floor(pixels / cell).astype(np.int64).T
    column -= column.min()
    cells = (row - row.min()) * (column.max() + 1) + column
    first = np.full(cells.max() + 1, -1)
    # The last write to a square stays, so write in reverse.
    first[cells[::-1]] = np.arange(len(pixels))[::-1]
    return np.sort(first[first >= 0])


class PlacedStations:
    """The stations' pixels on one canvas."""

    def __init__(self, stations: Stations, projected: Pair, excluded: Array, canvas: Canvas) -> None:
        """`projected` holds the stations' map coordinates, which last through a pan."""
        self.stations = stations
        #: For each station, whether it is excluded.
        self.excluded = excluded
        self.pixels = np.column_stack(canvas.to_pixels(*projected))
        #: The indices of the stations in view.
        self.shown = np.flatnonzero(canvas.shows(self.pixels))
        #: How many stations the projection can show, in view or not.
        self.count_on_map = int(np.isfinite(self.pixels[:, 0]).sum())
        self._square_pixels = canvas.area.width * canvas.area.height
        self._dense = len(self.shown) > self._square_pixels / _DENSE_AREA_PER_STATION

    @cached_property
    def thinned(self) -> Array:
        """The indices of the stations that get a dot. All the dots of a dense network would paint the map black."""
        if len(self.shown) > _MOST_DOTS:
            cell = max(np.sqrt(self._square_pixels / _MOST_DOTS), _CROWDED_CELL)
        elif self._dense:
            cell = _DENSE_CELL
        else:
            return self.shown
        return np.asarray(self.shown[one_per_cell(self.pixels[self.shown], cell)])

    @cached_property
    def dots(self) -> Stroke:
        return Stroke("dense stations" if self._dense else "stations", self.pixels[self.thinned], dots=True)

    def symbols(self, indices: Array, outline: Array) -> Array:
        """Return lines that repeat an outline, which must end in NaN, around some of the stations."""
        centres = self.pixels[indices[:_MOST_DOTS], None]
        return np.asarray((centres + outline).reshape(-1, 2))

    def nearest(self, x: float, y: float, within: float) -> int | None:
        """Return the index of the station nearest to a pixel; None if it is more than `within` pixels away."""
        candidates = self.shown if len(self.shown) <= _MOST_SEARCHED else self.thinned
        distances = np.hypot(self.pixels[candidates, 0] - x, self.pixels[candidates, 1] - y)
        if len(distances) and distances.min() <= within:
            return int(candidates[distances.argmin()])
        return None
