"""Lays the relief and the tint of the water over a map's colours, as pixels or as paths."""

import math
import weakref

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF

from ..chart.relief import Relief
from ..chart.scene import Scene, Underlay
from ..chart.theme import PENS
from ..kernels.contours import Tracer
from ..kernels.pixel_blocks import SPAN
from ..kernels.raster import Tint
from ..kernels.threads import round_up
from ..model.arrays import Array
from ..writers.polylines import split_lines
from .images import as_image

#: The steps from level ground to the deepest shade, and to the brightest light: for pixels, and for paths.
_PIXEL_STEPS = 127
_PATH_STEPS = 10
#: A hundredth of a pixel cannot be seen, and more digits would make a larger file.
_DECIMALS = 2

#: Each relief as it was last enlarged to pixels, with the size and the theme that it was done for.
_enlarged: weakref.WeakKeyDictionary[Relief, tuple[object, Array]] = weakref.WeakKeyDictionary()


def _water_colour(scene: Underlay) -> int:
    pen = "water under colours" if scene.marks.fills_colours else "water"
    return PENS[pen].colour(scene.viewport.dark)


def _relief_colours(dark: bool) -> Array:
    """Return the colours from the deepest shade, through a clear one, to the brightest light."""
    strength = np.arange(_PIXEL_STEPS + 1) / _PIXEL_STEPS
    ramps = {}
    for pen in ("shade", "light"):
        alpha, rgb = divmod(PENS[pen].colour(dark), 1 << 24)
        ramps[pen] = np.round(alpha * strength).astype(np.uint32) << 24 | rgb
    return np.concatenate([ramps["shade"][:0:-1], ramps["light"]])


def relief_pixels(relief: Relief, ratio: float, dark: bool) -> Array:
    """Return the relief as premultiplied device pixels in padded rows. They share the map's bottom left corner."""
    made_for, pixels = _enlarged.get(relief, (None, None))
    if pixels is None or made_for != (ratio, dark):
        steps = np.round((relief.light[::-1] + 1) * _PIXEL_STEPS).astype(np.uint8)
        colours = _relief_colours(dark)[steps]
        nodes = as_image(colours, QImage.Format.Format_ARGB32)
        nodes = nodes.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
        height, width = (math.ceil(count * relief.size * ratio) for count in steps.shape)  # never less than the map
        pixels = np.zeros((height, round_up(width, SPAN)), np.uint32)
        image = as_image(pixels[:, :width], nodes.format())
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Source)
            painter.drawImage(image.rect(), nodes)
        _enlarged[relief] = (ratio, dark), pixels
    return pixels


def water_tint(scene: Underlay) -> Tint | None:
    """Return the tint of the sea and the lakes in device pixels, or None if the scene shows no water."""
    water = scene.marks.water
    if not water:
        return None
    ratio = scene.viewport.ratio
    colour = _water_colour(scene)
    return Tint.of(*water.runs(ratio), water.shape(ratio), colour, amount=colour >> 24)


def _fill_rings(painter: QPainter, rings: list[Array], colour: QColor) -> None:
    path = QPainterPath()
    for ring in rings:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in ring.round(_DECIMALS).tolist()]))
    painter.fillPath(path, colour)


def _paint_relief_paths(painter: QPainter, scene: Scene, relief: Relief) -> None:
    """Paint the shade and the light, each as faint areas that lie on top of one another."""
    for pen, strength in (("shade", -relief.light), ("light", relief.light)):
        colour: QColor = QColor.fromRgba(PENS[pen].colour(scene.viewport.dark))
        added_opacity = colour.alphaF() / _PATH_STEPS
        # The first rim takes the areas past the map's edge, and the second closes them.
        tracer = Tracer(np.pad(np.pad(strength.astype(np.float64), 1, mode="edge"), 1))
        for step in range(_PATH_STEPS):
            colour.setAlphaF(added_opacity / (1 - step * added_opacity))  # of what the earlier steps left
            nodes = tracer.lines((step + 0.5) / _PATH_STEPS) - 2
            x, y = scene.canvas.node_pixels(relief.size, nodes[:, 0], nodes[:, 1])
            _fill_rings(painter, list(split_lines(np.column_stack([x, y]))), colour)


def paint_base_paths(painter: QPainter, scene: Scene) -> None:
    """Shade and tint the map with paths, for PDF and SVG."""
    if scene.marks.relief:
        _paint_relief_paths(painter, scene, scene.marks.relief)
    if scene.marks.water:
        from ..chart.water_outlines import water_outlines  # cartopy takes long to load

        _fill_rings(painter, water_outlines(scene.marks.water), QColor.fromRgba(_water_colour(scene)))
