"""Fading painted colours into the hatched background of an area with no value.

The diagonals come through sooner than the rest. So a faded colour is always hatched, and cannot be mistaken for a
paler one of the scale.
"""

from .jit import inlined
from .pixel_blocks import BLOCK, FULL, blend, clamp, load_block, round_down
from .raster import Enlarged, Hatching, WideRows, hold_rows
from .simd import Array, any_lane, store

#: The diagonals fade this many times as fast as the pixels between them.
HATCHING_LEAD = 4


@inlined
def veil_row(pixels: Array, y: int, opacity: Enlarged, hatching: Hatching, wide: WideRows) -> None:
    """Fade a row. The opacity is interpolated, and then clamped to between 0 and 1."""
    height, stride = pixels.shape
    lower, upper, y_fraction = hold_rows(wide, opacity, height - 1 - y, 1.0, -float(FULL))  # the 256ths lost
    hatch_shift = y % hatching.period
    for x in range(0, len(opacity.columns), BLOCK):
        below = load_block(wide.interpolated, lower + x)
        amounts = below + (load_block(wide.interpolated, upper + x) - below) * y_fraction + 0.5
        if any_lane(amounts >= 1):
            lead = load_block(hatching.diagonals, x + hatch_shift) * (HATCHING_LEAD - 1) + 1
            amounts = clamp(round_down(clamp(amounts, FULL)) * lead, FULL)
            background = load_block(hatching.colours, x + hatch_shift)
            store(pixels, y * stride + x, blend(load_block(pixels, y * stride + x), background, amounts))
