"""Painting lines and dots into an image of 0xAARRGGBB pixels.

Qt's antialiased pen is a hundred times slower once it is wider than one device pixel. Here a line is drawn in two
stages: `ink_of` finds how much of each pixel it covers, and `apply_ink` blends a colour in. The ink can be reused
while the field beneath it changes. Both take several strokes at once, so that a thread seldom needs the GIL.

Each stroke is first drawn on a `Sheet` as large as the image. The few blocks of pixels that it touched are then moved
into its `Ink`, which leaves the sheet blank for the next.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .line_buffers import joined_groups
from .pixel_blocks import BLOCK, blend, bytes_of, clamp, load_block, lowest_bit, pixel_middles, raise_bytes
from .simd import Array, prefetch, sqrt, store
from .threads import divide_up

_MIN_SEGMENT = 1.2  # pixels along x plus y; shorter segments are merged with the next
_MIN_SLANT = 1e-3  # a segment that leans by fewer pixels counts as upright
#: Ink first gets room for so many blocks. That is enough for lines with many points, and for some long straight ones.
_BLOCKS_PER_POINT = 4
_BLOCKS_PER_ROW = 32
_BLOCKS_AHEAD = np.uint64(24)  # the blocks lie too far apart for the processor to foresee them
_WORD = np.uint64(64)  # bits
_ONE = np.uint64(1)
_TINY = 1e-12  # avoids 0 / 0 for a dot
_TO_256THS = 259 / 2**16  # 255 · 255 times this is just over 256, so full cover of an opaque colour replaces the pixel


class Trail(NamedTuple):
    """The way of a pen, in logical pixels."""

    #: `[i, x or y]`; NaN separates lines.
    points: Array
    #: Whether there is a dot on each point, and no line.
    dots: bool
    width: float


class Ink(NamedTuple):
    """The blocks of pixels that some strokes touch: stroke by stroke, and for each row by row."""

    #: `[stroke, y]`. A stroke's row has the blocks from this one up to the next row's first.
    row_starts: Array
    #: `[i, y or x]`: the first pixel of each block.
    places: Array
    #: A uint64 for each block. Its bytes say how much of each pixel is covered, out of 255.
    covers: Array

    def of_strokes(self, first: int, stop: int) -> "Ink":
        """Return the ink of the strokes from `first` up to `stop`."""
        return Ink(self.row_starts[first:stop], self.places, self.covers)


NO_INK = Ink(np.empty((0, 0), np.uint64), np.empty((0, 2), np.uint32), np.empty(0, np.uint64))
NO_COLOURS = np.empty(0, np.uint32)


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


@inlined
def _part_near(x: float, y: float, dx: float, dy: float, distance: float) -> tuple[float, float, float, float]:
    """Return the start and the step of a part of a segment, which holds all that is within a distance of the origin."""
    length = math.sqrt(dx * dx + dy * dy)
    nearest = -(x * dx + y * dy) / length
    first = min(max(nearest - distance, 0.0), length) / length
    last = min(max(nearest + distance, 0.0), length) / length
    return x + first * dx, y + first * dy, (last - first) * dx, (last - first) * dy


@inlined
def _cover(sheet: Sheet, points: Array, top: float, ratio: float, radius: float, dots: bool) -> None:
    """Cover the pixels near each segment, which has round ends.

    A pixel's cover falls from full to none over one pixel of distance from the segment, and ends at `reach`.
    A segment runs from (x0, y0) to (x1, y1), in the sheet's pixels. A dot is a segment of no length.
    """
    covers, visited = sheet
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
        if too_short and i + 1 < len(points) and not math.isnan(points[i + 1, 0]):  # the line goes on
            continue
        x1, y1 = x, y
        # The box of the pixels whose middles may be within reach.
        first_row, end_row = max(min(y0, y1) - reach + 0.5, 0.0), min(max(y0, y1) + reach + 0.5, height)
        left, right = max(min(x0, x1) - reach + 0.5, 0.0), min(max(x0, x1) + reach + 0.5, width)
        if math.isnan(x0 + y0 + x1 + y1) or not (first_row < end_row and left < right):
            continue
        if abs(dx) + abs(dy) > width + height:  # its ends may be too far away for float32
            x0, y0, dx, dy = _part_near(x0, y0, dx, dy, width + height + reach)
        per_length_squared = 1 / (dx * dx + dy * dy + _TINY)
        is_long = end_row - first_row > BLOCK and abs(dx) > _MIN_SLANT
        for block in range(np.uint64(int(left) // BLOCK), np.uint64((int(right) + BLOCK - 1) // BLOCK)):
            first, stop = first_row, end_row
            block_from_x0 = block * float(BLOCK) - x0
            if is_long:  # visit only where the line crosses this column of blocks
                crossing = y0 + (block_from_x0 + BLOCK / 2) * dy / dx
                half_height = (reach + BLOCK / 2) * abs(dy / dx) + reach + 1
                first = min(max(first, crossing - half_height), end_row)
                stop = max(min(stop, crossing + half_height), first_row)
            # From here on, each quantity is a vector with a lane for each pixel of the block.
            from_x0 = pixel_middles() + block_from_x0
            from_y0 = pixel_middles() * 0 + (int(first) + 0.5 - y0)
            for row in range(np.uint64(int(first)), np.uint64(int(stop))):
                along = clamp((from_x0 * dx + from_y0 * dy) * per_length_squared, 1.0)  # to the nearest point
                gap_x, gap_y = from_x0 - along * dx, from_y0 - along * dy
                cover = clamp(reach - sqrt(gap_x * gap_x + gap_y * gap_y), 1.0) * full_cover
                covers[row, block] = raise_bytes(covers[row, block], cover)  # a sum would darken the joints
                visited[row, block // _WORD] |= _ONE << block % _WORD
                from_y0 += 1


@inlined
def _lift(sheet: Sheet, ink: Ink, stroke: int, count: int) -> int:
    """Move the covers from a sheet into ink that has `count` blocks, and return their new number.

    Those that find no room are counted all the same.
    """
    covers, visited = sheet
    last_place = len(ink.covers) - 1
    for row in range(visited.shape[0]):
        ink.row_starts[stroke, row] = count
        for word in range(np.uint64(visited.shape[1])):
            bits = visited[row, word]
            visited[row, word] = 0
            while bits:  # take the set bits one by one, from the lowest
                block = word * _WORD + lowest_bit(bits)
                bits &= bits - _ONE
                place = np.uint64(min(count, last_place))
                ink.places[place, 0] = row
                ink.places[place, 1] = block * BLOCK
                ink.covers[place] = covers[row, block]
                count += 1 if covers[row, block] else 0  # the next block takes a blank one's place
                covers[row, block] = 0
    ink.row_starts[stroke, visited.shape[0]] = count
    return count


@kernel
def _rasterise(
    sheet: Sheet, points: Array, ends: Array, radii: Array, dots: Array, top: float, ratio: float, ink: Ink
) -> int:
    """Fill the ink of joined strokes, and return its number of blocks."""
    count = start = 0
    for stroke in range(len(ends)):
        _cover(sheet, points[start : ends[stroke]], top, ratio, radii[stroke], dots[stroke])
        count = _lift(sheet, ink, stroke, count)
        start = ends[stroke]
    return count


def ink_of(trails: list[Trail], sheet: Sheet, top: int, ratio: float) -> Ink:
    """Return the ink of a stroke along each trail.

    The sheet stands for a band of device pixels that begins at row `top`. A logical pixel is `ratio` of them wide.
    """
    points, ends = joined_groups(trail.points for trail in trails)
    radii = np.array([trail.width * ratio / 2 for trail in trails], np.float64)
    dots = np.array([trail.dots for trail in trails], bool)
    row_starts = np.empty((len(trails), len(sheet.covers) + 1), np.uint64)
    room = math.ceil(_BLOCKS_PER_POINT * len(points) * ratio) + _BLOCKS_PER_ROW * len(sheet.covers)
    while True:
        ink = Ink(row_starts, np.empty((room, 2), np.uint32), np.empty(room, np.uint64))
        count = _rasterise(sheet, points, ends, radii, dots, float(top), float(ratio), ink)
        if count < room:
            return ink
        room = count + 1  # the last place takes whatever finds no room


@inlined
def blend_ink(pixels: Array, top: int, bottom: int, ink: Ink, colours: Array) -> None:
    """Blend each stroke's colour into the rows from `top` up to `bottom`, in proportion to its alpha and cover."""
    for stroke in range(len(colours)):
        colour = colours[stroke]
        amount_per_cover = (colour >> 24) * _TO_256THS
        stop = ink.row_starts[stroke, bottom]
        for i in range(ink.row_starts[stroke, top], stop):
            ahead = min(i + _BLOCKS_AHEAD, stop - _ONE)
            prefetch(pixels, ink.places[ahead, 0] * pixels.shape[1] + ink.places[ahead, 1])
            at = ink.places[i, 0] * pixels.shape[1] + ink.places[i, 1]
            store(pixels, at, blend(load_block(pixels, at), colour, bytes_of(ink.covers[i]) * amount_per_cover))


@kernel
def apply_ink(pixels: Array, top: int, bottom: int, ink: Ink, colours: Array) -> None:
    """Do `blend_ink` from Python."""
    blend_ink(pixels, top, bottom, ink, colours)
