"""The layer of the sea, lakes, coasts, borders and state lines."""

from ...geo import map_lines
from ..canvas import Canvas
from ..marks import Stroke
from ..water import Water
from .layer import NO_CRS, Drawing, Layer


def line_strokes(canvas: Canvas, detail: str) -> list[Stroke]:
    """Return the state lines, borders, lakes and coasts of a canvas that has a CRS."""
    assert canvas.crs
    strokes = []
    for kind in map_lines.kinds_at(detail):
        lines = map_lines.map_lines(kind, detail, canvas.crs, canvas.region)
        strokes.append(Stroke(kind, canvas.place_lines(*lines)))
    return strokes


def water_between(strokes: list[Stroke], canvas: Canvas, detail: str, node_size: int) -> Water:
    """Return the water that the coasts and lakes among some strokes enclose."""
    shores = [stroke.points for stroke in strokes if stroke.pen in ("coasts", "lakes")]
    return Water(canvas, detail, shores, node_size)


def _draw(drawing: Drawing) -> None:
    canvas = drawing.canvas
    if canvas.crs is None:
        return
    detail = map_lines.detail_for(canvas.degrees_per_pixel)
    strokes = drawing.remember("coasts", canvas, lambda: line_strokes(canvas, detail))
    drawing.marks.strokes += strokes
    if not drawing.shown.is_the_field:  # among the pale colours about 0, a blue sea would pass for a value
        return
    size = drawing.field.layout.size
    drawing.marks.water = drawing.remember(
        "water", (canvas, size), lambda: water_between(strokes, canvas, detail, size)
    )


LAYER = Layer(
    name="coasts",
    title="Coasts, borders",
    help="Tint the sea and the lakes, and draw coasts, borders and state lines.",
    draw=_draw,
    order=20,
    on_by_default=True,
    unavailable_because=lambda settings, crs: "" if crs else NO_CRS,
)
