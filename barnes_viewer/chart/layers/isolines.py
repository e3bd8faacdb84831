"""The layer of the field's isolines."""

from ...model.number_text import number
from ..contouring import add_labelled
from .layer import Drawing, Layer


def _draw(drawing: Drawing) -> None:
    add_labelled(drawing.marks, drawing.isolines, "isolines", "isoline label", lambda level: number(level, 12))


LAYER = Layer(
    name="isolines",
    title="Isolines",
    help="Draw lines of equal value, with their labels.",
    draw=_draw,
    order=60,
    about="each",
    on_by_default=True,
)
