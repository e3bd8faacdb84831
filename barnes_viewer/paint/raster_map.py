"""Paints the map itself as pixels: in bands of rows, and in each band coat after coat."""

import functools
from collections.abc import Callable

import numpy as np

from ..chart.marks import Stroke
from ..chart.scene import Scene, Underlay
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
from ..kernels.threads import Job, begin_jobs, divide_up, range_size, run_ranges, thread_count
from ..kernels.veil import veil_rows
from ..model.arrays import Array
from .base_map import paint_relief_rows, relief_image, water_tint
from .edges import fading_opacity, rim_opacity
from .labels import paint_sprites, placed_sprites
from .strokes import Inks

#: As a fraction of the colours' range: a little more than the round-off of float32.
_LEAST_EDGE_TOLERANCE = 1e-6

#: Paints one thing, such as the water or a stroke, on the rows of some pixels from a top one up to a bottom one.
Coat = Callable[[Array, int, int], None]


def band_colours(scene: Underlay) -> Array:
    """Return the colour of each band of values, or the paper's alone if the colours are turned off."""
    dark = scene.viewport.dark
    if scene.marks.fills_colours:
        return scene.coloured.shown.colours.colours(dark)
    return np.array([PENS["paper"].colour(dark)], np.uint32)


def _fill_of(scene: Underlay) -> Fill:
    """Return the rule by which the kernel turns values into colours."""
    colours = band_colours(scene)
    scale = scene.coloured.shown.colours
    span = scale.high - scale.low
    # An isoline counts a value on it as below it, and so must the bands.
    low = scale.low + max(scale.edges.tolerance, _LEAST_EDGE_TOLERANCE * span)
    return Fill(float(low), float(len(colours) / span), colours)


def _coat(paint: Callable[..., None], *arguments: object) -> Coat:
    return lambda pixels, top, bottom: paint(pixels, top, bottom, *arguments)


def _colour_coats(scene: Underlay, height: int, width: int) -> list[Coat]:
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


def map_shape(scene: Underlay) -> tuple[int, int]:
    """Return the map's height and width in device pixels."""
    _, _, width, height = scene.canvas.area
    return round(height * scene.viewport.ratio), round(width * scene.viewport.ratio)


def _base_coats(scene: Underlay) -> list[Coat]:
    """Return the coats of the relief and of the water."""
    coats = []
    if scene.marks.relief:
        relief = relief_image(scene.marks.relief, scene.viewport.ratio, scene.viewport.dark)
        coats.append(_coat(paint_relief_rows, relief))
    if tint := water_tint(scene):
        coats.append(_coat(tint_rows, tint))
    return coats


def _paint_band(coats: list[Coat], pixels: Array, top: int, bottom: int) -> None:
    for coat in coats:
        coat(pixels, top, bottom)


class MapPainting:
    """A map that is being painted. The other cores begin at once with the underlay's colours and inks.

    They get few and long kernel calls, because each time that they want Python's lock back, this thread is held up.
    """

    def __init__(self, underlay: Underlay, pixels: Array, first_row: int) -> None:
        """The map goes on the left of some padded rows, of which the first is the chart's row `first_row`."""
        self._pixels = pixels
        self._first_row = first_row
        height, width = map_shape(underlay)
        self._inks = Inks(underlay, (height, width), first_row)
        self._underlay_strokes = len(underlay.marks.strokes)
        coats = _colour_coats(underlay, height, width)
        band_rows = divide_up(height, max(thread_count() - 1, 1))
        jobs: list[Job] = [
            functools.partial(_paint_band, coats, pixels, top, min(top + band_rows, height))
            for top in range(0, height, band_rows)
        ]
        self._finish_underlay = begin_jobs(jobs + self._ink_jobs(underlay.marks.strokes))

    def _ink_jobs(self, strokes: list[Stroke]) -> list[Job]:
        return [functools.partial(self._inks.of, stroke) for stroke in self._inks.new_among(strokes)]

    def finish(self, scene: Scene, meanwhile: Job | None = None) -> None:
        """Paint the rest of the underlay's scene. `meanwhile` is other work to do while the other cores are busy."""
        viewport = scene.viewport
        height, width = map_shape(scene)
        finish_inks = begin_jobs(self._ink_jobs(scene.marks.strokes[self._underlay_strokes :]))
        coats = _base_coats(scene)
        sprites = placed_sprites(scene, map_top=self._first_row / viewport.ratio)
        if meanwhile:
            meanwhile()
        finish_inks()
        self._finish_underlay()
        for stroke in scene.marks.strokes:
            coats.append(_coat(apply_ink, self._inks.of(stroke), PENS[stroke.pen].colour(viewport.dark)))
        run_ranges(height, range_size(height, per_thread=1), functools.partial(_paint_band, coats, self._pixels))
        # These are many short calls, for which a second thread would only fight over the lock.
        paint_sprites(self._pixels[:, :width], sprites, viewport.ratio)
