"""The layer that rings the buddy check's suspects."""

import numpy as np

from ...observations.exclusion import count_stations
from ..marks import Stroke
from .layer import Drawing, Layer

_ANGLES = np.append(np.linspace(0, 2 * np.pi, 21), np.nan)
#: In pixels from the station; NaN ends the line.
_RING = 8 * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _draw(drawing: Drawing) -> None:
    scores = drawing.data.check(drawing.settings.field.geometry).scores
    is_suspect = scores > drawing.settings.threshold
    key = drawing.data, is_suspect.tobytes()
    count = drawing.remember("suspects", key, lambda: count_stations(drawing.data.all_stations, is_suspect))
    drawing.marks.strokes.append(Stroke("suspect", drawing.placed.symbols(np.flatnonzero(is_suspect), _RING)))
    drawing.marks.legend.append(("suspect", "1 suspect" if count == 1 else f"{count} suspects"))


LAYER = Layer(
    name="suspects",
    title="Suspects",
    help="Ring the stations that the buddy check finds at odds with their neighbours.",
    draw=_draw,
    order=90,
    about="active",
)
