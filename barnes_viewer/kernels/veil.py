"""Fading painted colours into the hatched background of an area with no value.

The diagonals come through sooner than the rest. So a faded colour is always hatched, and cannot be mistaken for a
paler one of the scale.
"""

from .jit import inlined
from .pixel_blocks import FULL, blend, clamp, round_down
from .raster import Between, Enlarged, WideRows, hold_rows
from .simd import Vector, any_lane

#: The diagonals fade this many times as fast as the pixels between them.
HATCHING_LEAD = 4


@inlined
def hold_veil(wide: WideRows, opacity: Enlarged, up: int) -> Between:
    """Hold how many 256ths of their colour the pixels lose, with a half added so that dropping a fraction rounds."""
    return hold_rows(wide, opacity, up, 1 + 0.5 / FULL, -float(FULL))


@inlined
def veiled_span(pixels: Vector, lost: Vector, hatched: Vector, diagonals: Vector) -> Vector:
    """Return pixels that have lost so many 256ths of their colour to the hatched ones."""
    if not any_lane(lost >= 1):
        return pixels
    lead = diagonals * (HATCHING_LEAD - 1) + 1
    return blend(pixels, hatched, clamp(round_down(clamp(lost, FULL)) * lead, FULL))
