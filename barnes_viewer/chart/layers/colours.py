"""The layer that fills the map with the field's colours."""

from .layer import Drawing, Layer


def _draw(drawing: Drawing) -> None:
    drawing.marks.fills_colours = True


LAYER = Layer(
    name="field",
    title="Colours",
    help="Fill the map with the colours of the field.",
    draw=_draw,
    order=0,
    on_by_default=True,
)
