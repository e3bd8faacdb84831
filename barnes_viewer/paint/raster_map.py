"""Paints the map itself as pixels: the underlay, the strokes above it, and the labels."""

import functools
import threading

import numpy as np

from ..chart.confidence import NodeValues
from ..chart.marks import Stroke
from ..chart.scene import Scene, Underlay
from ..chart.theme import PENS
from ..kernels.ink import NO_COLOURS, NO_INK, Ink, apply_ink
from ..kernels.pixel_blocks import FULL
from ..kernels.raster import Enlarged, Fill, Tint, enlarged, hatching_for, in_single_precision, runs_where
from ..kernels.threads import begin_jobs, range_size, run_ranges, thread_count
from ..kernels.underlay import NO_RELIEF, NO_TINT, NO_VEIL, Coats, UnderlayPainting
from ..model.arrays import Array
from .base_map import relief_pixels, water_tint
from .edges import fading_opacity, rim_opacity
from .labels import label_sprites
from .strokes import Inks

#: As a fraction of the colours' range: a little more than the round-off of float32.
_LEAST_EDGE_TOLERANCE = 1e-6
#: The lines and labels on fewer pixels are not worth another thread.
_LEAST_PIXELS_TO_SHARE = 2_500_000
#: Labels gather where the stations are, so halves would be uneven.
_RANGES_PER_THREAD = 3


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


def map_shape(scene: Underlay) -> tuple[int, int]:
    """Return the map's height and width in device pixels."""
    _, _, width, height = scene.canvas.area
    return round(height * scene.viewport.ratio), round(width * scene.viewport.ratio)


def _coats_of(scene: Underlay) -> Coats:
    """Return the field's colours with their smooth rim and their fading, the paper off the map, and the base map."""
    ratio = scene.viewport.ratio
    dark = scene.viewport.dark
    height, width = map_shape(scene)
    layout = scene.coloured.field.layout
    paper, undefined, diagonal = (PENS[pen].colour(dark) for pen in ("paper", "undefined", "hatching"))
    if not scene.marks.shades_undefined:
        undefined = diagonal = paper
    values, fill = in_single_precision(scene.coloured.shown.colour_positions, _fill_of(scene))
    field = enlarged(values, layout.size * ratio, width)

    def veil(opacity: NodeValues | None) -> Enlarged:
        return enlarged(opacity.values, opacity.size * ratio, width) if opacity else NO_VEIL

    off_map = NO_TINT
    if not layout.is_all_on_map:
        starts, stops = runs_where(~layout.on_map, field, height, width)
        off_map = Tint.of(starts, stops, (height, width), paper, FULL)
    return Coats(
        field=field,
        fill=fill,
        hatching=hatching_for(width, ratio, undefined, diagonal),
        rim=veil(rim_opacity(scene)),
        fading=veil(fading_opacity(scene)),
        off_map=off_map,
        relief=relief_pixels(scene.marks.relief, ratio, dark) if scene.marks.relief else NO_RELIEF,
        water=water_tint(scene) or NO_TINT,
    )


class _UnderlayInk:
    """The ink of the underlay's strokes. The first thread to ask makes it, and the others wait."""

    def __init__(self, inks: Inks, strokes: list[Stroke]) -> None:
        self._inks = inks
        self._strokes = strokes
        self._lock = threading.Lock()
        self._groups: list[tuple[Ink, Array]] | None = None

    def groups(self) -> list[tuple[Ink, Array]]:
        """Return the ink and the colours of at least one group of strokes. There is seldom another."""
        with self._lock:
            if self._groups is None:
                self._groups = self._inks.in_groups(self._strokes) or [(NO_INK, NO_COLOURS)]
            return self._groups


def _join_in(painting: UnderlayPainting, ink: _UnderlayInk) -> None:
    painting.join_in(*ink.groups()[0])


class MapPainting:
    """A map that is being painted. The other cores begin at once with the underlay.

    They get few and long kernel calls, because each time that they want Python's lock back, this thread is held up.
    No job refers to this object: that cycle would keep the pixels until the garbage collector came by.
    """

    def __init__(self, underlay: Underlay, pixels: Array, first_row: int) -> None:
        """The map goes on the left of some padded rows, of which the first is the chart's row `first_row`."""
        self._pixels = pixels
        self._first_row = first_row
        self._inks = Inks(underlay, map_shape(underlay), first_row)
        strokes = list(underlay.marks.strokes)
        self._lower_stroke_count = len(strokes)
        self._lower_ink = _UnderlayInk(self._inks, strokes)
        # New ink takes about as long as finding the water, which is done for the coats.
        self._await_lower_ink = begin_jobs([] if self._inks.have_all(strokes) else [self._lower_ink.groups])
        painting = UnderlayPainting(pixels, _coats_of(underlay))
        self._paint_underlay = functools.partial(_join_in, painting, self._lower_ink)
        self._await_underlay = begin_jobs([self._paint_underlay] * (thread_count() - 1))

    def finish(self, scene: Scene) -> None:
        """Paint the rest of the underlay's scene."""
        upper_inks = self._inks.in_groups(scene.marks.strokes[self._lower_stroke_count :])
        sprites = label_sprites(scene, self._first_row)
        self._paint_underlay()
        self._await_lower_ink()
        self._await_underlay()
        pixels = self._pixels
        inks = self._lower_ink.groups()[1:] + upper_inks

        def finish_rows(top: int, bottom: int) -> None:
            for ink, colours in inks:
                apply_ink(pixels, top, bottom, ink, colours)
            sprites.lay(pixels, top, bottom)

        is_large = pixels.size >= _LEAST_PIXELS_TO_SHARE
        run_ranges(len(pixels), range_size(len(pixels), _RANGES_PER_THREAD) if is_large else len(pixels), finish_rows)
