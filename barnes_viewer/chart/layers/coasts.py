"""The layer of the sea, lakes, coasts, borders and state lines."""

from ...geo import map_lines
from ..canvas import Canvas
from ..marks import Stroke
from ..water import Water
from .layer import NO_CRS, Drawing, Layer


def _strokes(canvas: Canvas, crs: str, detail: str) -> list[Stroke]:
    strokes = []
    for kind in map_lines.kinds_at(detail):
        lines = map_lines.map_lines(kind, detail, crs, canvas.region)
        strokes.append(Stroke(kind, canvas.place_lines(lines)))
    return strokes


def _draw(drawing: Drawing) -> None:
    canvas = drawing.canvas
    crs = canvas.crs
    if crs is None:
        return
    detail = map_lines.detail_for(canvas.degrees_per_pixel)
    strokes = drawing.remember("coasts", canvas, lambda: _strokes(canvas, crs, detail))
    drawing.marks.strokes += strokes
    shores = [stroke.points for stroke in strokes if stroke.pen in ("coasts", "lakes")]
    size = drawing.field.layout.size
    drawing.marks.water = drawing.remember("water", (canvas, size), lambda: Water(canvas, detail, shores, size))


LAYER = Layer(
    name="coasts",
    title="Coasts, borders",
    help="Tint the sea and the lakes, and draw coasts, borders and state lines.",
    draw=_draw,
    order=20,
    on_by_default=True,
    unavailable_because=lambda settings, crs: "" if crs else NO_CRS,
)
