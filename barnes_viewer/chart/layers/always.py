"""What a chart draws whichever layers are on: the edge of the map, the chosen wind, and the isolines of B."""

import numpy as np

from ...geo.projection import EARTH_RADIUS, Pair, globe_centre, projection
from ..canvas import Canvas
from ..field_pens import line_pen
from ..marks import Stroke, joined
from . import wind
from .layer import Drawing, Layer


def _globe_edge() -> Pair:
    angles = np.linspace(0, 2 * np.pi, 721)
    return EARTH_RADIUS * np.cos(angles), EARTH_RADIUS * np.sin(angles)


def _world_map_edge(crs: str) -> Pair:
    """Return a closed line in map coordinates, up the west edge of a world map and down its east edge."""
    map_projection = projection(crs)
    centre_longitude, _ = map_projection.inverse(np.zeros(1), np.zeros(1))
    northwards = np.linspace(-90, 90, 181)
    latitude = np.concatenate([northwards, -northwards, [-90]])
    side = np.concatenate([-np.ones_like(northwards), np.ones_like(northwards), [-1]])
    # At exactly 180° both edges would be projected to the same side.
    return map_projection.forward(centre_longitude[0] + 179.999 * side, latitude)


def _outline(canvas: Canvas) -> list[Stroke]:
    """Return the edge of the globe or of an Equal Earth map. Other maps have none."""
    if globe_centre(canvas.crs):
        x, y = _globe_edge()
    elif canvas.crs and canvas.crs.startswith("+proj=eqearth"):
        x, y = _world_map_edge(canvas.crs)
    else:
        return []
    return [Stroke("outline", np.column_stack(canvas.to_pixels(x, y)))]


def _draw_outline(drawing: Drawing) -> None:
    drawing.marks.strokes += _outline(drawing.canvas)


def _draw_isolines_of_b(drawing: Drawing) -> None:
    if drawing.other and drawing.settings.comparison.mode == "isolines" and drawing.shown.is_the_field:
        lines = drawing.trace(drawing.other.values)
        drawing.marks.strokes.append(Stroke("isolines of B", joined(list(lines.values()))))
        drawing.marks.legend += [(line_pen(drawing.settings.field.pen), "A"), ("isolines of B", "B")]


ALWAYS_DRAWN = [
    *wind.LAYERS,
    Layer(name="outline", title="", help="", draw=_draw_outline, order=30),
    Layer(name="isolines of B", title="", help="", draw=_draw_isolines_of_b, order=55, about="active"),
]
