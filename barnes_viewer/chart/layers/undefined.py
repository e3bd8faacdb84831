"""The layer that shades where the field has no value."""

from .layer import Drawing, Layer


def _draw(drawing: Drawing) -> None:
    drawing.marks.shades_undefined = True


LAYER = Layer(
    name="undefined",
    title="Undefined areas",
    help="Shade the areas that no station reaches.",
    draw=_draw,
    order=0,
    on_by_default=True,
)
