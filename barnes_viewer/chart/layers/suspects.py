"""The layer that rings the buddy check's suspects."""

import numpy as np

from ..marks import Stroke
from .layer import Drawing, Layer

_ANGLES = np.append(np.linspace(0, 2 * np.pi, 21), np.nan)
#: In pixels from the station; NaN ends the line.
_RING = 8 * np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _draw(drawing: Drawing) -> None:
    scores = drawing.data.check(drawing.settings.field.geometry).scores
    suspects = np.flatnonzero(scores > drawing.settings.threshold)
    drawing.marks.strokes.append(Stroke("suspect", drawing.placed.symbols(suspects, _RING)))
    drawing.marks.legend.append(("suspect", "1 suspect" if len(suspects) == 1 else f"{len(suspects)} suspects"))


LAYER = Layer(
    name="suspects",
    title="Suspects",
    help="Ring the stations that the buddy check finds at odds with their neighbours.",
    draw=_draw,
    order=90,
    about="active",
)
