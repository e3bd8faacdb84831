"""The layer of the stations' values."""

import numpy as np

from ...model.number_text import to_resolution
from ...model.stations import Stations
from ...model.wind import holds_derivative
from ..marks import Label
from ..theme import text_size
from .layer import Drawing, Layer

#: Up to this many stations in view get their values at any zoom.
_FEW = 160
#: With more, the values appear once no more than this fraction of the network is in view.
_ZOOMED_IN = 0.55
#: The pixels beside and above a value that stay free of others, so that the map shows between them.
_GAPS = (6, 12)
#: Each value cuts the streamlines under it, so there are fewer.
_GAPS_AMONG_STREAMLINES = (20, 44)


def _unavailable_for(stations: Stations) -> str:
    if holds_derivative(stations):  # their speeds would pass for it
        return f"No station measures the {stations.description.quantity}."
    return ""


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    if marks.has_station_plots:
        return
    placed = drawing.placed
    most_in_view = max(_FEW, _ZOOMED_IN * placed.count_on_map)
    if not drawing.shown.is_the_field or not 0 < len(placed.shown) <= most_in_view:
        return
    if _unavailable_for(placed.stations):
        return
    values = placed.stations.values[placed.thinned]
    resolution = drawing.shown.colours.edges.interval / 10
    scale = marks.text_scale
    widest = max((to_resolution(float(value), resolution) for value in (values.min(), values.max())), key=len)
    width, height = text_size(widest, "station value", scale)
    x = placed.pixels[placed.thinned, 0]
    y = placed.pixels[placed.thinned, 1] - 9 * scale  # above the dot
    gap_x, gap_y = _GAPS_AMONG_STREAMLINES if drawing.settings.wind == "streamlines" else _GAPS
    has_place = marks.claim_apart(x, y, width, height, gap_x * scale, gap_y * scale)
    for index in np.flatnonzero(has_place):
        marks.labels.append(Label("station value", to_resolution(float(values[index]), resolution), x[index], y[index]))


LAYER = Layer(
    name="values",
    title="Station values",
    help="Write each station's value, where there is room once you zoom in.",
    draw=_draw,
    order=100,
    on_by_default=True,
    unavailable_for=_unavailable_for,
)
