"""The edges of the colours: their smooth rim, and their fading where the data are thin."""

from ..chart.confidence import NodeValues
from ..chart.fading import colour_opacity, fades, visible_rim
from ..chart.scene import Underlay


def rim_opacity(scene: Underlay) -> NodeValues | None:
    """Return the opacity that gives the colours a smooth rim, or None if they have no rim."""
    coloured = scene.coloured
    return visible_rim(coloured.field, coloured.shown.values, fades(coloured.settings, coloured.shown))


def fading_opacity(scene: Underlay) -> NodeValues | None:
    """Return how much fading leaves of the colours, or None if they do not fade."""
    coloured = scene.coloured
    return colour_opacity(coloured.field) if fades(coloured.settings, coloured.shown) else None
