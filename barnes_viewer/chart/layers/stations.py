"""The layer of the stations' dots."""

import numpy as np

from ...observations.exclusion import count_stations
from ..marks import Stroke
from .layer import Drawing, Layer

#: In pixels from the station; NaN ends a line.
_CROSS = 4 * np.array([[-1, -1], [1, 1], [np.nan, np.nan], [-1, 1], [1, -1], [np.nan, np.nan]])


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    placed = drawing.placed
    if not marks.has_station_plots:
        marks.strokes.append(placed.dots)
    filled = placed.stations.filled
    if filled is not None:
        marks.strokes.append(Stroke("filled", placed.pixels[filled], dots=True))
        marks.legend.append(("filled", f"{filled.sum()} filled in"))
    if placed.excluded.any():
        marks.strokes.append(Stroke("excluded", placed.symbols(np.flatnonzero(placed.excluded), _CROSS)))
        count = drawing.remember("excluded", drawing.data, lambda: count_stations(placed.stations, placed.excluded))
        marks.legend.append(("paper", f"× {count} excluded"))  # a line would pass for an isoline


LAYER = Layer(
    name="stations",
    title="Stations",
    help="Draw a dot for each station, and a cross for an excluded one.",
    draw=_draw,
    order=80,
    on_by_default=True,
)
