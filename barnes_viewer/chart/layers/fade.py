"""The layer that fades a field where the data are thin. `chart/fading.py` does the work."""

from ..fading import FADE, is_faint
from .layer import Drawing, Layer


def _add_key(drawing: Drawing) -> None:
    if any(is_faint(stroke) for stroke in drawing.marks.strokes):
        drawing.marks.legend.append(("thin data", "few stations"))


LAYER = Layer(
    name=FADE,
    title="Fade thin data",
    help="Fade the colours, and turn the isolines to faint dashes, where few stations are near.",
    draw=_add_key,
    order=90,
    on_by_default=True,
)
