"""Gives the isolines of one field, and their labels, the pen that the user chose."""

import dataclasses

from ..kernels.dashes import dashed
from ..state.pens import DASHES, USUAL_WIDTH, IsolinePen
from .marks import Label, Stroke
from .theme import PENS, pen_variant

#: A pen with this word in its name belongs to a field's isolines, and so takes the field's colour.
_ISOLINE = "isoline"
#: Its lines are dashed whatever the field's pen is.
NEGATIVE_PEN = "negative isolines"
_USUAL_PEN = IsolinePen()


def holds_isolines(stroke: Stroke) -> bool:
    """Return whether a stroke is made of a field's isolines."""
    return _ISOLINE in stroke.pen


def line_pen(pen: IsolinePen, base: str = "isolines") -> str:
    """Return the name of the theme's pen `base` in a field's colour, width and dash."""
    if pen == _USUAL_PEN:
        return base
    return pen_variant(base, pen.colour, pen.width / USUAL_WIDTH, pen.dash)


def stroke_in(pen: IsolinePen, stroke: Stroke, text_scale: float) -> Stroke:
    """Return a stroke in a field's pen, if it holds isolines."""
    is_negative = stroke.pen == NEGATIVE_PEN
    if not holds_isolines(stroke) or (pen == _USUAL_PEN and not is_negative):
        return stroke
    points = stroke.points
    lengths = DASHES["dashed" if is_negative else pen.dash]
    is_cut_already = PENS[stroke.pen].dashed and not is_negative
    if lengths and not is_cut_already:
        dash, gap = lengths
        points = dashed(points, dash * text_scale, gap * text_scale)
    return dataclasses.replace(stroke, pen=line_pen(pen, stroke.pen), points=points)


def labels_in(pen: IsolinePen, labels: list[Label]) -> list[Label]:
    """Return some labels, with those of isolines in a field's colour."""
    if pen.colour == _USUAL_PEN.colour:
        return labels
    return [
        label._replace(pen=pen_variant(label.pen, pen.colour)) if _ISOLINE in label.pen else label for label in labels
    ]
