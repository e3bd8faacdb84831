"""The layer of the field's isolines."""

import functools

from ...model.arrays import Array
from ...model.number_text import number
from ..contouring import add_labelled
from ..field_pens import NEGATIVE_PEN
from ..levels import Levels
from .layer import Drawing, Layer

_EMPHASISED_PEN = "emphasised isoline"


@functools.lru_cache(maxsize=1024)
def _text_of(level: float) -> str:
    return number(level, 12)


def _pen_of(level: float, levels: Levels, usual_pen: str) -> str:
    if level == levels.emphasised:
        return _EMPHASISED_PEN
    return NEGATIVE_PEN if levels.dashes_negative and level < 0 else usual_pen


def _draw(drawing: Drawing) -> None:
    levels = drawing.shown.isolines
    if levels is None:
        return
    marks = drawing.marks
    # Lines as strong as isobars would hide the colours of showers.
    is_in_colours = drawing.settings.coloured_field == 0 and "field" in drawing.settings.layers
    usual_pen = "thin isolines" if is_in_colours and drawing.shown.colours.is_blank_below else "isolines"
    # The emphasised line comes first, so that it has the first choice of places for its labels.
    lines_by_pen: dict[str, dict[float, Array]] = {_EMPHASISED_PEN: {}, usual_pen: {}, NEGATIVE_PEN: {}}
    for level, points in drawing.isolines.items():
        lines_by_pen[_pen_of(level, levels, usual_pen)][level] = points
    for pen, lines in lines_by_pen.items():
        add_labelled(marks, lines, pen, "isoline label", _text_of)


LAYER = Layer(
    name="isolines",
    title="Isolines",
    help="Draw lines of equal value, with their labels.",
    draw=_draw,
    order=60,
    about="each",
    on_by_default=True,
)
