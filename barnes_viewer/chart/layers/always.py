"""What a chart draws whichever layers are on: the edge of the map, and B's isolines in a comparison."""

import numpy as np

from ...geo.projection import EARTH_RADIUS, globe_centre, projection
from ..canvas import Canvas
from ..marks import Stroke, joined
from .layer import Drawing, Layer


def _outline(canvas: Canvas) -> list[Stroke]:
    """The edge of the globe, or of a world map."""
    if globe_centre(canvas.crs):
        around = np.linspace(0, 2 * np.pi, 721)
        edge = EARTH_RADIUS * np.cos(around), EARTH_RADIUS * np.sin(around)
    elif canvas.crs and canvas.crs.startswith("+proj=eqearth"):
        chart, side = projection(canvas.crs), np.linspace(-90, 90, 181)
        meridian = chart.inverse(np.zeros(1), np.zeros(1))[0][0]
        longitude = meridian + 179.999 * np.concatenate([-np.ones(181), np.ones(181), [-1]])
        edge = chart.forward(longitude, np.concatenate([side, -side, [-90]]))
    else:
        return []
    return [Stroke("outline", np.column_stack(canvas.to_pixels(*edge)))]


def _draw_outline(drawing: Drawing) -> None:
    drawing.marks.strokes += _outline(drawing.canvas)


def _draw_isolines_of_b(drawing: Drawing) -> None:
    if drawing.other and drawing.settings.comparison.mode == "isolines" and not drawing.shown.caption:
        lines = drawing.trace(drawing.other.values)
        drawing.marks.strokes.append(Stroke("isolines of B", joined(list(lines.values()))))
        drawing.marks.legend += [("isolines", "A"), ("isolines of B", "B")]


ALWAYS_DRAWN = [
    Layer(name="outline", title="", help="", draw=_draw_outline, order=30),
    Layer(name="isolines of B", title="", help="", draw=_draw_isolines_of_b, order=55),
]
