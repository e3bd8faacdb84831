"""Paints a scene as pixels, for the window and for picture files. It uses no widget, so it is safe on any thread."""

import math
import weakref
from dataclasses import dataclass

import numpy as np
from PyQt6 import sip
from PyQt6.QtGui import QImage, QPainter

from ..chart.compose import Scene
from ..chart.marks import Stroke
from ..chart.theme import PENS
from ..kernels.raster import Fill, Ink, apply_ink, fill_field, ink_of
from ..kernels.threads import run_ranges
from ..model.arrays import Array
from .base_map import paint_base_pixels
from .edges import paint_edge_pixels
from .labels import paint_labels_as_sprites
from .margins import division, paint_margins

#: As a fraction of the colours' range: a little more than the round-off of float32.
_LEAST_EDGE_TOLERANCE = 1e-6

#: Each stroke as it was last rasterised, with the sizes that it was done for. So a stroke that outlives its scene,
#: such as a coast while σ is dragged, is rasterised only once.
_rasterised: weakref.WeakKeyDictionary[Stroke, tuple[object, Ink]] = weakref.WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Chart:
    """A painted scene."""

    scene: Scene
    image: QImage
    #: The image's memory, which must live as long as the image does.
    pixels: Array


def as_image(pixels: Array) -> QImage:
    """Return an image that shares the memory of an array of 0xAARRGGBB pixels."""
    height, width = pixels.shape
    memory = sip.voidptr(pixels.ctypes.data)
    return QImage(memory, width, height, width * pixels.itemsize, QImage.Format.Format_RGB32)  # type: ignore[call-overload]


def band_colours(scene: Scene) -> Array:
    """Return the colour of each band of values, or the paper's alone if the colours are turned off."""
    dark = scene.viewport.dark
    if scene.marks.fills_colours:
        return scene.coloured.shown.colours.colours(dark)
    return np.array([PENS["paper"].colour(dark)], np.uint32)


def stroke_width(scene: Scene, stroke: Stroke) -> float:
    """Return a line's width or a dot's diameter in logical pixels. It grows with the text, but more slowly."""
    return PENS[stroke.pen].size * math.sqrt(scene.viewport.text_scale)


def _fill_of(scene: Scene) -> Fill:
    """Return the rule by which the kernel turns values into colours."""
    dark = scene.viewport.dark
    paper = PENS["paper"].colour(dark)
    undefined = PENS["undefined"].colour(dark) if scene.marks.shades_undefined else paper
    hatching = PENS["hatching"].colour(dark) if scene.marks.shades_undefined else paper
    colours = band_colours(scene)
    scale = scene.coloured.shown.colours
    span = scale.high - scale.low
    # An isoline counts a value on it as below it, and so must the bands.
    low = scale.low + max(scale.edges.tolerance, _LEAST_EDGE_TOLERANCE * span)
    return Fill(low, len(colours) / span, colours, undefined, hatching, paper)


def _paint_colours(scene: Scene) -> Array:
    """Return the pixels of the map's area, filled with the field's colours."""
    pixel_ratio = scene.viewport.ratio
    layout = scene.coloured.field.layout
    _, _, width, height = scene.canvas.area
    pixels = np.empty((round(height * pixel_ratio), round(width * pixel_ratio)), np.uint32)
    fill = _fill_of(scene)
    fill_field(
        pixels, scene.coloured.shown.colour_positions, layout.on_map, layout.size * pixel_ratio, pixel_ratio, fill
    )
    paint_edge_pixels(scene, pixels, fill)
    return pixels


def _paint_strokes(scene: Scene, pixels: Array, first_row: int) -> None:
    """Paint the lines and dots in their order, after rasterising the new ones in parallel."""
    viewport = scene.viewport
    sizes = (pixels.shape, first_row, viewport.ratio, viewport.text_scale)
    inks: dict[Stroke, Ink] = {}
    new_strokes = []
    for stroke in scene.marks.strokes:
        cached_sizes, ink = _rasterised.get(stroke, (None, None))
        if ink is not None and cached_sizes == sizes:
            inks[stroke] = ink
        else:
            new_strokes.append(stroke)

    def rasterise(start: int, stop: int) -> None:
        for stroke in new_strokes[start:stop]:
            width = stroke_width(scene, stroke)
            inks[stroke] = ink_of(stroke.points, stroke.dots, width, pixels.shape, first_row, viewport.ratio)

    run_ranges(len(new_strokes), 1, rasterise)
    for stroke in scene.marks.strokes:
        _rasterised[stroke] = (sizes, inks[stroke])
        apply_ink(pixels, inks[stroke], PENS[stroke.pen].colour(viewport.dark))


def _paint_map(scene: Scene, first_row: int) -> Array:
    """Return the pixels of the map alone. `first_row` is the chart's row of pixels at which it begins."""
    pixel_ratio = scene.viewport.ratio
    pixels = _paint_colours(scene)
    paint_base_pixels(scene, pixels)
    _paint_strokes(scene, pixels, first_row)
    image = as_image(pixels)
    image.setDevicePixelRatio(pixel_ratio)
    with QPainter(image) as painter:
        paint_labels_as_sprites(painter, scene, map_top=first_row / pixel_ratio)
    return pixels


def paint_chart(scene: Scene) -> Chart:
    """Paint the map, the second map of a comparison, and the margins."""
    viewport = scene.viewport
    pixel_ratio = viewport.ratio
    chart_width = round(viewport.width * pixel_ratio)
    pixels = np.empty((round(viewport.height * pixel_ratio), chart_width), np.uint32)

    _, map_top, _, _ = scene.canvas.area
    first_row = round(map_top * pixel_ratio)
    map_a = _paint_map(scene, first_row)
    map_height, map_width = map_a.shape
    map_rows = slice(first_row, first_row + map_height)
    pixels[map_rows, :map_width] = map_a

    paper = PENS["paper"].colour(viewport.dark)
    pixels[: map_rows.start] = paper
    pixels[map_rows.stop :] = paper
    pixels[map_rows, map_width:] = paper

    if scene.scene_b:
        divider, shift = (round(length * pixel_ratio) for length in division(scene))
        map_b = _paint_map(scene.scene_b, first_row)[:, divider - shift : chart_width - shift]
        pixels[map_rows, divider : divider + map_b.shape[1]] = map_b

    image = as_image(pixels)
    image.setDevicePixelRatio(pixel_ratio)
    with QPainter(image) as painter:
        paint_margins(painter, scene)
    return Chart(scene, image, pixels)
