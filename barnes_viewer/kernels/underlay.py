"""Painting all that lies under a map's isolines, in one kernel.

A band of rows gets all its coats while it is in the cache. Threads share the bands as `pieces`.
"""

from typing import NamedTuple

import numpy as np

from .ink import Ink, blend_ink
from .jit import inlined, kernel
from .pieces import Pieces, take_piece
from .pixel_blocks import FULL, SPAN, lay_over, load_span
from .raster import Enlarged, Fill, Hatching, Tint, WideRows, coloured_span, hold_rows, interpolated_span, tint_row
from .simd import Array, any_lane, store
from .threads import divide_up
from .veil import hold_veil, veiled_span

_BAND_ROWS = 16

#: These stand for a coat that a map does not have. With None instead, each combination would be compiled anew.
NO_VEIL = Enlarged(np.empty((0, 0), np.float32), 1.0, np.empty(0, np.int32), np.empty(0, np.float32))
NO_TINT = Tint(np.empty(0, np.intp), np.empty(0, np.int32), np.empty(0, np.int32), 0, np.empty(0, np.float32), 0, 0.0)
NO_RELIEF = np.empty((0, 0), np.uint32)


class Coats(NamedTuple):
    """What is painted, from the bottom up."""

    #: The field's values, and the rule that colours them.
    field: Enlarged
    fill: Fill
    #: What shows where the field has no value.
    hatching: Hatching
    #: Two veils: opacities by which the colours give way to the hatching, where the values end and where data are thin.
    rim: Enlarged = NO_VEIL
    fading: Enlarged = NO_VEIL
    #: The paper, where the picture reaches past the edge of the map.
    off_map: Tint = NO_TINT
    #: Premultiplied pixels that cover at least the image, whose bottom left corner they share. Their rows are padded.
    relief: Array = NO_RELIEF
    water: Tint = NO_TINT


@inlined
def _colour_row(pixels: Array, y: int, coats: Coats, wide_rows: tuple[WideRows, WideRows, WideRows]) -> None:
    """Give a row the field's colours, less what its rim and its fading take away."""
    height, stride = pixels.shape
    up = height - 1 - y  # the nodes' rows count from the bottom
    field, rim, fading = wide_rows
    has_rim = len(coats.rim.values) > 0
    has_fading = len(coats.fading.values) > 0
    in_field = hold_rows(field, coats.field, up, coats.fill.low, coats.fill.per_unit)
    # For a veil that is missing, `in_field` only supplies the type. It is never read.
    in_rim = hold_veil(rim, coats.rim, up) if has_rim else in_field
    in_fading = hold_veil(fading, coats.fading, up) if has_fading else in_field
    hatch_shift = y % coats.hatching.period
    for x in range(0, len(coats.field.columns), SPAN):
        hatched = load_span(coats.hatching.colours, x + hatch_shift)
        if has_fading and not any_lane(interpolated_span(fading, in_fading, x) < FULL):  # all its colour is lost
            store(pixels, y * stride + x, hatched)
            continue
        span = coloured_span(field, in_field, x, coats.fill.colours, hatched)
        diagonals = load_span(coats.hatching.diagonals, x + hatch_shift)
        if has_rim:
            span = veiled_span(span, interpolated_span(rim, in_rim, x), hatched, diagonals)
        if has_fading:
            span = veiled_span(span, interpolated_span(fading, in_fading, x), hatched, diagonals)
        store(pixels, y * stride + x, span)


@inlined
def _shade_row(pixels: Array, y: int, relief: Array, width: int) -> None:
    """Lay the relief over a row."""
    relief_row = y + len(relief) - len(pixels)
    for x in range(0, width, SPAN):
        at = y * pixels.shape[1] + x
        store(pixels, at, lay_over(load_span(pixels, at), load_span(relief, relief_row * relief.shape[1] + x)))


@kernel
def _paint_bands(
    pixels: Array,
    bands: Pieces,
    coats: Coats,
    ink: Ink,
    ink_colours: Array,
    wide_rows: tuple[WideRows, WideRows, WideRows],
) -> None:
    """Paint bands until none is left. Each thread has `wide_rows` of its own."""
    band = take_piece(bands)
    while band < bands.stop:
        top = band * _BAND_ROWS
        bottom = min(top + _BAND_ROWS, len(pixels))
        for y in range(top, bottom):
            _colour_row(pixels, y, coats, wide_rows)
            if len(coats.off_map.starts):
                tint_row(pixels, y, coats.off_map)
            if len(coats.relief):
                _shade_row(pixels, y, coats.relief, len(coats.field.columns))
            if len(coats.water.starts):
                tint_row(pixels, y, coats.water)
        blend_ink(pixels, top, bottom, ink, ink_colours)
        band = take_piece(bands)


class UnderlayPainting:
    """The painting of some coats on an image, in which any number of threads can join."""

    def __init__(self, pixels: Array, coats: Coats) -> None:
        assert pixels.shape[1] >= len(coats.field.columns), "The rows are not padded."
        self._pixels = pixels
        colours = coats.fill.colours
        # With its last colour repeated, a table can be read a span at a time up to its end.
        padded = np.concatenate([colours, colours[-1:].repeat(SPAN)])
        self._coats = coats._replace(fill=coats.fill._replace(colours=padded))
        self._bands = Pieces.numbered(0, divide_up(len(pixels), _BAND_ROWS))

    def join_in(self, ink: Ink, ink_colours: Array) -> None:
        """Paint bands, with some ink on top, until none is left. The image is whole once all calls have returned."""
        coats = self._coats
        if not self._bands.are_all_taken:
            wide_rows = WideRows.empty(coats.field), WideRows.empty(coats.rim), WideRows.empty(coats.fading)
            _paint_bands(self._pixels, self._bands, coats, ink, ink_colours, wide_rows)
