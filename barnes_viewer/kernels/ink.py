"""Painting lines and dots into an image of 0xAARRGGBB pixels.

Qt's antialiased pen is a hundred times slower once it is wider than one device pixel. Here a line is drawn in two
stages: `ink_of` finds how much of each pixel it covers, and `apply_ink` blends a colour in. The ink can be reused
while the field beneath it changes.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import kernel
from .pixel_blocks import BLOCK, blend, bytes_of, clamp, load_block, lowest_bit, raise_bytes
from .simd import Array, lane_numbers, sqrt, store
from .threads import divide_up

_MIN_SEGMENT = 1.2  # pixels along x plus y; shorter segments are merged with the next
_MIN_SLANT = 1e-3  # a segment that rises by fewer pixels counts as level
_WORD = np.uint64(64)  # bits
_ONE = np.uint64(1)
_TINY = 1e-12  # avoids 0 / 0 for a dot
_TO_256THS = 259 / 2**16  # 255 · 255 times this is just over 256, so full cover of an opaque colour replaces the pixel


class Ink(NamedTuple):
    """The blocks of pixels that a stroke touches, row by row."""

    #: Row y has the blocks from `row_starts[y]` up to the next start.
    row_starts: Array
    #: The place of each block in its row, counted in blocks.
    blocks: Array
    #: A uint64 for each block. Its bytes say how much of each pixel is covered, out of 255.
    covers: Array


class Sheet(NamedTuple):
    """The scratch arrays in which ink is gathered. `ink_of` leaves them blank, so one serves stroke after stroke."""

    #: `[row, block]`, packed as in `Ink`.
    covers: Array
    #: `[row, word]`, with a bit for each block that has been visited.
    visited: Array

    @classmethod
    def blank(cls, height: int, width: int) -> "Sheet":
        """Return a sheet for an image of so many pixels."""
        blocks = divide_up(width, BLOCK)
        words = divide_up(blocks, int(_WORD))
        return cls(np.zeros((height, blocks), np.uint64), np.zeros((height, words), np.uint64))


@kernel
def _cover(sheet: Sheet, points: Array, top: float, ratio: float, radius: float, dots: bool) -> int:
    """Cover the pixels near each segment, which has round ends, and return the number of visited blocks.

    A pixel's cover falls from full to none over one pixel of distance from the segment.
    """
    covers, visited = sheet
    count = 0
    height = float(covers.shape[0])
    width = float(covers.shape[1] * BLOCK)
    reach = max(radius, 0.5) + 0.5
    full_cover = 255 * min(1.0, 2 * radius)  # a line thinner than a pixel is drawn paler instead
    x1 = y1 = math.nan
    for i in range(len(points)):
        x = points[i, 0] * ratio
        y = points[i, 1] * ratio - top
        x0, y0 = (x, y) if dots else (x1, y1)
        dx = x - x0
        dy = y - y0
        too_short = not dots and abs(dx) + abs(dy) < _MIN_SEGMENT
        if too_short and i + 1 < len(points) and not math.isnan(points[i + 1, 0]):
            continue
        x1, y1 = x, y
        first_row, end_row = max(min(y0, y1) - reach + 0.5, 0.0), min(max(y0, y1) + reach + 0.5, height)
        left, right = max(min(x0, x1) - reach + 0.5, 0.0), min(max(x0, x1) + reach + 0.5, width)
        if math.isnan(x0 + y0 + x1 + y1) or not (first_row < end_row and left < right):
            continue
        per_length_squared = 1 / (dx * dx + dy * dy + _TINY)
        long_and_slanted = right - left > 2 * BLOCK and abs(dy) > _MIN_SLANT
        for row in range(np.uint64(int(first_row)), np.uint64(int(end_row))):
            first, stop = left, right
            from_y0 = row + 0.5 - y0
            if long_and_slanted:  # visit only where the line crosses this row
                crossing = x0 + from_y0 * dx / dy
                half_width = reach * (1 + abs(dx / dy)) + 1
                first = min(max(first, crossing - half_width), right)
                stop = max(min(stop, crossing + half_width), left)
            for block in range(np.uint64(int(first) // BLOCK), np.uint64((int(stop) + BLOCK - 1) // BLOCK)):
                from_x0 = lane_numbers() + (block * float(BLOCK) + 0.5 - x0)
                along = clamp((from_x0 * dx + from_y0 * dy) * per_length_squared, 1.0)  # to the nearest point
                gap_x, gap_y = from_x0 - along * dx, from_y0 - along * dy
                cover = clamp(reach - sqrt(gap_x * gap_x + gap_y * gap_y), 1.0) * full_cover
                covers[row, block] = raise_bytes(covers[row, block], cover)  # a sum would darken the joints
                bit = _ONE << block % _WORD
                count += (visited[row, block // _WORD] & bit) == 0
                visited[row, block // _WORD] |= bit
    return count


@kernel
def _lift(sheet: Sheet, ink: Ink) -> None:
    """Move the covers from a sheet into ink that has room for every visited block."""
    covers, visited = sheet
    place = 0
    for row in range(visited.shape[0]):
        for word in range(np.uint64(visited.shape[1])):
            bits = visited[row, word]
            visited[row, word] = 0
            while bits:
                block = word * _WORD + lowest_bit(bits)
                bits &= bits - _ONE
                ink.blocks[place] = block
                ink.covers[place] = covers[row, block]
                place += covers[row, block] != 0  # a branch here would be hard to predict
                covers[row, block] = 0
        ink.row_starts[row + 1] = place


def ink_of(points: Array, dots: bool, width: float, sheet: Sheet, top: int, ratio: float) -> Ink:
    """Return the ink of lines through `points[i, x or y]`, which break at NaN, or of a dot on each point.

    The sheet stands for a band of device pixels that begins at row `top`. The points and the width are in logical
    pixels, of which each is `ratio` device pixels wide.
    """
    points = np.require(points, np.float64, ["C", "W"])  # any other kind of array would compile the kernel again
    count = _cover(sheet, points, float(top), float(ratio), width * ratio / 2, bool(dots))
    ink = Ink(np.zeros(len(sheet.covers) + 1, np.uint64), np.empty(count, np.uint32), np.empty(count, np.uint64))
    _lift(sheet, ink)
    return ink


@kernel
def apply_ink(pixels: Array, top: int, bottom: int, ink: Ink, colour: int) -> None:
    """Blend a colour into the rows from `top` up to `bottom`, in proportion to its alpha and to the ink's cover."""
    amount_per_cover = (colour >> 24) * _TO_256THS
    for y in range(top, bottom):
        for i in range(ink.row_starts[y], ink.row_starts[y + 1]):
            at = y * pixels.shape[1] + ink.blocks[i] * BLOCK
            store(pixels, at, blend(load_block(pixels, at), colour, bytes_of(ink.covers[i]) * amount_per_cover))
