"""Paints the edges of the colours: their smooth rim, and their fading where the data are thin."""

import numpy as np

from ..chart.confidence import NodeValues, every_nth_node
from ..chart.fading import colour_opacity, fades, visible_rim
from ..chart.scene import Scene
from ..kernels.raster import Fill
from ..kernels.veil import Veil, apply_veil
from ..model.arrays import Array


def rim_opacity(scene: Scene) -> NodeValues | None:
    """Return the opacity that gives the colours a smooth rim, or None if they have no rim."""
    coloured = scene.coloured
    return visible_rim(coloured.field, coloured.shown.values, fades(coloured.settings, coloured.shown))


def fading_opacity(scene: Scene) -> NodeValues | None:
    """Return how much fading leaves of the colours, or None if they do not fade."""
    coloured = scene.coloured
    return colour_opacity(coloured.field) if fades(coloured.settings, coloured.shown) else None


def _is_blank(scene: Scene, opacity: NodeValues) -> Array:
    """Return, for each node of an opacity, whether nothing is painted there that could need fading."""
    layout = scene.coloured.field.layout
    stride = opacity.size // layout.size
    is_undefined = np.isnan(every_nth_node(scene.coloured.shown.values, stride))
    if stride == 1:
        return np.asarray(is_undefined)
    # Between coarse nodes, and beside one off the map, there may be a scrap of colour that no node shows.
    is_empty = np.pad(is_undefined & every_nth_node(layout.on_map, stride), 1, mode="edge")
    along_y = is_empty[:-2] & is_empty[1:-1] & is_empty[2:]
    return np.asarray(along_y[:, :-2] & along_y[:, 1:-1] & along_y[:, 2:])


def paint_edge_pixels(scene: Scene, pixels: Array, fill: Fill) -> None:
    """Fade the painted colours into the background at their rim, and where the data are thin."""
    layout = scene.coloured.field.layout
    ratio = scene.viewport.ratio
    for opacity in (rim_opacity(scene), fading_opacity(scene)):
        if opacity:
            veil = Veil.of(opacity.values, _is_blank(scene, opacity))
            apply_veil(pixels, veil, opacity.size * ratio, layout.on_map, layout.size * ratio, ratio, fill)
