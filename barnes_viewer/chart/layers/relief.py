"""The layer that shades hills and mountains."""

from ..relief import relief_of
from .layer import NO_CRS, Drawing, Layer


def _draw(drawing: Drawing) -> None:
    if drawing.canvas.crs:
        drawing.marks.relief = drawing.remember("relief", drawing.canvas, lambda: relief_of(drawing.canvas))


LAYER = Layer(
    name="relief",
    title="Relief",
    help="Shade hills and mountains, as if lit from the top left. The terrain has a height about every 9 km.",
    draw=_draw,
    order=19,
    unavailable_because=lambda settings, crs: "" if crs else NO_CRS,
)
