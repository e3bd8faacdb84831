"""Painting all that lies under a map's isolines, in one kernel.

A band of rows gets all its coats while it is in the cache. Threads share the work by calling the kernel at the same
time: each takes the next band, and none needs the GIL before the last band is taken.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.core import types
from numba.extending import intrinsic

from .ink import Ink, blend_ink
from .jit import inlined, kernel
from .pixel_blocks import BLOCK, lay_over, load_block
from .raster import Enlarged, Fill, Hatching, Tint, WideRows, fill_row, tint_row
from .simd import Array, store
from .veil import veil_row

_BAND_ROWS = 16

#: These stand for a coat that a map does not have.
NO_VEIL = Enlarged(np.empty((0, 0), np.float32), 1.0, np.empty(0, np.int32), np.empty(0, np.float32))
NO_TINT = Tint(np.empty(0, np.intp), np.empty(0, np.int32), np.empty(0, np.int32), 0, 0, 0.0)
NO_RELIEF = np.empty((0, 0), np.uint32)


class Coats(NamedTuple):
    """What is painted, from the bottom up."""

    field: Enlarged
    fill: Fill
    hatching: Hatching
    #: Opacities by which the colours fade into the hatching.
    veils: tuple[Enlarged, Enlarged] = (NO_VEIL, NO_VEIL)
    off_map: Tint = NO_TINT
    #: Premultiplied pixels that cover at least the image, whose bottom left corner they share. Their rows are padded.
    relief: Array = NO_RELIEF
    water: Tint = NO_TINT


@intrinsic
def _take_number(typing_context: Any, counter: Any) -> Any:
    """Return `counter[0]` and add 1 to it, in one step that no other thread can come between."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(counter)(context, builder, arguments[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    return types.int64(counter), generate


@inlined
def _shade_row(pixels: Array, y: int, relief: Array, width: int) -> None:
    relief_row = y + len(relief) - len(pixels)
    for x in range(0, width, BLOCK):
        at = y * pixels.shape[1] + x
        store(pixels, at, lay_over(load_block(pixels, at), load_block(relief, relief_row * relief.shape[1] + x)))


@kernel
def _paint_bands(
    pixels: Array,
    next_band: Array,
    coats: Coats,
    ink: Ink,
    ink_colours: Array,
    wide_field: WideRows,
    wide_veils: tuple[WideRows, WideRows],
) -> None:
    top = _take_number(next_band) * _BAND_ROWS
    while top < len(pixels):
        bottom = min(top + _BAND_ROWS, len(pixels))
        for y in range(top, bottom):
            fill_row(pixels, y, coats.field, coats.fill, coats.hatching, wide_field)
            for veil in range(2):
                if len(coats.veils[veil].values):
                    veil_row(pixels, y, coats.veils[veil], coats.hatching, wide_veils[veil])
            if len(coats.off_map.starts):
                tint_row(pixels, y, coats.off_map)
            if len(coats.relief):
                _shade_row(pixels, y, coats.relief, len(coats.field.columns))
            if len(coats.water.starts):
                tint_row(pixels, y, coats.water)
        blend_ink(pixels, top, bottom, ink, ink_colours)
        top = _take_number(next_band) * _BAND_ROWS


class UnderlayPainting:
    """The painting of some coats on an image, in which any number of threads can join."""

    def __init__(self, pixels: Array, coats: Coats) -> None:
        self._pixels = pixels
        colours = coats.fill.colours
        # With its last colour repeated, a table can be read a block at a time up to its end.
        padded = np.concatenate([colours, colours[-1:].repeat(BLOCK)])
        self._coats = coats._replace(fill=coats.fill._replace(colours=padded))
        self._next_band = np.zeros(1, np.int64)

    def join_in(self, ink: Ink, ink_colours: Array) -> None:
        """Paint bands, with some ink on top, until none is left. The image is whole once all calls have returned."""
        coats = self._coats
        if self._next_band[0] * _BAND_ROWS < len(self._pixels):
            wide_veils = WideRows.empty(coats.veils[0]), WideRows.empty(coats.veils[1])
            wide_field = WideRows.empty(coats.field)
            _paint_bands(self._pixels, self._next_band, coats, ink, ink_colours, wide_field, wide_veils)
