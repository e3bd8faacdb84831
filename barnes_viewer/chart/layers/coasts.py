"""The layer of coasts, lakes, borders and state lines."""

from ...geo import map_lines
from ..canvas import Canvas
from ..marks import Stroke
from .layer import NO_CRS, Drawing, Layer


def _strokes(canvas: Canvas) -> list[Stroke]:
    if canvas.crs is None:
        return []
    detail = map_lines.detail_for(canvas.degrees_per_pixel)
    strokes = []
    for kind in map_lines.KINDS:
        if kind == "states" and detail == "110m":
            continue  # from so far away, state lines are clutter
        lines = map_lines.map_lines(kind, detail, canvas.crs, canvas.region)
        strokes.append(Stroke(kind, canvas.place_lines(lines)))
    return strokes


def _draw(drawing: Drawing) -> None:
    drawing.marks.strokes += drawing.remember("coasts", drawing.canvas, lambda: _strokes(drawing.canvas))


LAYER = Layer(
    name="coasts",
    title="Coasts, borders",
    help="Draw coasts, lakes, borders and state lines.",
    draw=_draw,
    order=20,
    on_by_default=True,
    unavailable_because=lambda settings, crs: "" if crs else NO_CRS,
)
