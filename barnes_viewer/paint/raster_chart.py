"""Paints a scene as pixels, for the window and for picture files. It uses no widget, so it is safe on any thread."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PyQt6.QtGui import QImage, QPainter

from ..chart.compose import Scene
from ..chart.theme import PENS
from ..kernels.ink import apply_ink
from ..kernels.pixel_blocks import FULL
from ..kernels.raster import (
    Fill,
    Tint,
    enlarged,
    fill_rows,
    hatching_for,
    in_single_precision,
    runs_where,
    tint_rows,
)
from ..kernels.threads import range_size, run_ranges
from ..kernels.veil import veil_rows
from ..model.arrays import Array
from ..model.memo import Memo
from .base_map import paint_relief_rows, relief_image, water_tint
from .edges import fading_opacity, rim_opacity
from .footer import footer_of, paint_footer
from .images import as_image, new_pixels
from .labels import PlacedSprite, paint_sprite_rows, placed_sprites
from .margins import division, paint_frame, paint_header
from .strokes import Inks

__all__ = ["Chart", "as_image", "band_colours", "paint_chart"]

#: As a fraction of the colours' range: a little more than the round-off of float32.
_LEAST_EDGE_TOLERANCE = 1e-6
#: The map is painted in strips of about this many pixels, which stay in a core's cache from one coat to the next.
_STRIP_PIXELS = 250_000

#: Paints one thing, such as the water or a stroke, on the rows of some pixels from a top one up to a bottom one.
Coat = Callable[[Array, int, int], None]

#: The pixels below the map, by all that they depend on. They seldom change during a drag.
_footers = Memo(2)


@dataclass(frozen=True, eq=False)
class Chart:
    """A painted scene."""

    scene: Scene
    image: QImage
    #: The image's memory, which must live as long as the image does.
    pixels: Array


def band_colours(scene: Scene) -> Array:
    """Return the colour of each band of values, or the paper's alone if the colours are turned off."""
    dark = scene.viewport.dark
    if scene.marks.fills_colours:
        return scene.coloured.shown.colours.colours(dark)
    return np.array([PENS["paper"].colour(dark)], np.uint32)


def _fill_of(scene: Scene) -> Fill:
    """Return the rule by which the kernel turns values into colours."""
    colours = band_colours(scene)
    scale = scene.coloured.shown.colours
    span = scale.high - scale.low
    # An isoline counts a value on it as below it, and so must the bands.
    low = scale.low + max(scale.edges.tolerance, _LEAST_EDGE_TOLERANCE * span)
    return Fill(float(low), float(len(colours) / span), colours)


def _coat(paint: Callable[..., None], *arguments: object) -> Coat:
    return lambda pixels, top, bottom: paint(pixels, top, bottom, *arguments)


def _colour_coats(scene: Scene, height: int, width: int) -> list[Coat]:
    """Return the coats of the field's colours, of their smooth rim and their fading, and of the paper off the map."""
    ratio = scene.viewport.ratio
    layout = scene.coloured.field.layout
    paper, undefined, diagonal = (PENS[pen].colour(scene.viewport.dark) for pen in ("paper", "undefined", "hatching"))
    if not scene.marks.shades_undefined:
        undefined = diagonal = paper
    hatching = hatching_for(width, ratio, undefined, diagonal)
    values, fill = in_single_precision(scene.coloured.shown.colour_positions, _fill_of(scene))
    field = enlarged(values, layout.size * ratio, width)

    coats = [_coat(fill_rows, field, fill, hatching)]
    for opacity in (rim_opacity(scene), fading_opacity(scene)):
        if opacity:
            coats.append(_coat(veil_rows, enlarged(opacity.values, opacity.size * ratio, width), hatching))
    if not layout.on_map.all():
        starts, stops = runs_where(~layout.on_map, field, height, width)
        coats.append(_coat(tint_rows, Tint(starts, stops, width, paper, float(FULL))))
    return coats


def _map_shape(scene: Scene) -> tuple[int, int]:
    """Return the map's height and width in device pixels."""
    _, _, width, height = scene.canvas.area
    return round(height * scene.viewport.ratio), round(width * scene.viewport.ratio)


def _base_coats(scene: Scene) -> list[Coat]:
    """Return the coats of the relief and of the water."""
    coats = []
    if scene.marks.relief:
        relief = relief_image(scene.marks.relief, scene.viewport.ratio, scene.viewport.dark)
        coats.append(_coat(paint_relief_rows, relief))
    if tint := water_tint(scene):
        coats.append(_coat(tint_rows, tint))
    return coats


def _paint_map(scene: Scene, pixels: Array, first_row: int, meanwhile: Callable[[], None] | None = None) -> None:
    """Paint the map on the left of some padded rows, of which the first is the chart's row `first_row`.

    `meanwhile` is other work to be done while the strokes are rasterised.
    """
    viewport = scene.viewport
    height, width = _map_shape(scene)
    inks = Inks(scene, (height, width), first_row)
    coats: list[Coat] = []
    sprites: list[PlacedSprite] = []

    def prepare() -> None:
        """Do all that needs Python's lock, which one thread holds at a time. Rasterising hardly needs it."""
        coats.extend(_colour_coats(scene, height, width) + _base_coats(scene))
        sprites.extend(placed_sprites(scene, map_top=first_row / viewport.ratio))
        if meanwhile:
            meanwhile()

    jobs: list[Callable[[], object]] = [prepare, *(functools.partial(inks.of, stroke) for stroke in inks.new_strokes())]
    run_ranges(len(jobs), 1, lambda index, _: jobs[index]())
    for stroke in scene.marks.strokes:
        coats.append(_coat(apply_ink, inks.of(stroke), PENS[stroke.pen].colour(viewport.dark)))
    coats.append(_coat(paint_sprite_rows, sprites, width, viewport.ratio))

    def paint_strip(top: int, bottom: int) -> None:
        for coat in coats:
            coat(pixels, top, bottom)

    run_ranges(height, min(range_size(height), _STRIP_PIXELS // width), paint_strip)


def _paint_margins(scene: Scene, pixels: Array, image: QImage, map_rows: slice) -> None:
    """Paint the chart's rows above and below the map. Those below are copied from an earlier chart if they can be."""
    paper = PENS["paper"].colour(scene.viewport.dark)
    pixels[: map_rows.start] = paper
    with QPainter(image) as painter:
        paint_header(painter, scene)
    footer = footer_of(scene)
    footer_rows = pixels[map_rows.stop :]

    def painted_footer() -> Array:
        footer_rows[:] = paper
        with QPainter(image) as painter:
            paint_footer(painter, footer)
        return footer_rows.copy()

    footer_rows[:] = _footers.get((footer, scene.viewport.ratio, map_rows.stop, pixels.shape), painted_footer)


def paint_chart(scene: Scene) -> Chart:
    """Paint the map, the second map of a comparison, and the margins."""
    viewport = scene.viewport
    pixel_ratio = viewport.ratio
    chart_width = round(viewport.width * pixel_ratio)
    padded = new_pixels(round(viewport.height * pixel_ratio), chart_width)
    pixels = padded[:, :chart_width]
    image = as_image(pixels)
    image.setDevicePixelRatio(pixel_ratio)

    first_row = round(scene.canvas.area.top * pixel_ratio)
    map_height, map_width = _map_shape(scene)
    map_rows = slice(first_row, first_row + map_height)
    _paint_map(scene, padded[map_rows], first_row, meanwhile=lambda: _paint_margins(scene, pixels, image, map_rows))
    pixels[map_rows, map_width:] = PENS["paper"].colour(viewport.dark)

    if scene.scene_b:
        divider, shift = (round(length * pixel_ratio) for length in division(scene))
        map_b = new_pixels(map_height, map_width)
        _paint_map(scene.scene_b, map_b, first_row)
        in_sight = map_b[:, divider - shift : min(chart_width - shift, map_width)]
        pixels[map_rows, divider : divider + in_sight.shape[1]] = in_sight

    with QPainter(image) as painter:
        paint_frame(painter, scene)
    return Chart(scene, image, pixels)
