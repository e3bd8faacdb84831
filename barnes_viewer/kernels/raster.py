"""Painting a field, lines and dots into an image of 0xAARRGGBB pixels.

Qt's antialiased pen is a hundred times slower once it is wider than one device pixel. Here a line is drawn in two
stages: `ink_of` finds how much of each pixel it covers, and `apply_ink` blends a colour in. The ink can be reused
while the field beneath it changes.
"""

import math
from typing import NamedTuple

import numpy as np

from .bounds import check_flat_index
from .jit import inlined, kernel
from .simd import LANES, Array, Vector, lane, lane_numbers, sqrt, where
from .threads import range_size, run_ranges

HATCH_PERIOD = 8  # pixels from one diagonal to the next, on an ordinary screen
_MIN_SEGMENT = 1.2  # pixels along x plus y; shorter segments are merged with the next
_MIN_SLANT = 1e-3  # a segment that rises by fewer pixels counts as level
_TINY = 1e-12  # avoids 0 / 0 for a dot
_TO_256THS = 259  # (255 · 255 · 259) >> 16 is 256, so full cover of an opaque colour replaces the pixel
_OPAQUE = 0xFF000000
_RED_AND_BLUE = 0xFF00FF  # far enough apart to be blended in one multiplication
_GREEN = 0xFF00


class Fill(NamedTuple):
    """How a field is coloured. A value v gets `colours[floor((v − low) · per_unit)]`, clamped to the table."""

    low: float
    per_unit: float
    colours: Array
    #: The background and the diagonals of an area with no value.
    undefined: int
    hatching: int
    #: The colour beyond the map's outline.
    off_map: int


@kernel
def _fill_rows(
    band: Array, top: int, height: int, values: Array, on_map: Array, node_size: float, hatch_period: int, fill: Fill,
    columns: Array, x_fractions: Array, line: Array,
) -> None:  # fmt: skip
    """Colour a band of pixel rows that begins at row `top` of the picture.

    For each row, the colour indices are interpolated along y into `line`, and from there along x. Pixel x lies
    `x_fractions[x]` of the way from node `columns[x]` to the next.
    """
    last_row, last_column = values.shape[0] - 1, values.shape[1] - 1
    last_colour = np.float32(len(fill.colours) - 1)
    for y in range(top, top + len(band)):
        node_y = min(max((height - y - 0.5) / node_size - 0.5, 0.0), last_row)
        lower = values[int(node_y)]
        upper = values[min(int(node_y) + 1, last_row)]
        y_fraction = node_y - int(node_y)
        nearest_row = int(node_y + 0.5)
        for node in range(last_column + 1):
            value = lower[node] + (np.float64(upper[node]) - lower[node]) * y_fraction
            line[node] = (value - fill.low) * fill.per_unit
        line[last_column + 1] = line[last_column]
        pixels = band[y - top]
        for x in range(len(pixels)):
            column = columns[x]
            index = line[column] + (line[column + np.uint32(1)] - line[column]) * x_fractions[x]
            if math.isnan(index):  # beside an undefined node, the nearest node decides
                nearest_column = np.uint32(min(column + (1 if x_fractions[x] > 0.5 else 0), last_column))
                index = np.float32((values[nearest_row, nearest_column] - fill.low) * fill.per_unit)
                if math.isnan(index):
                    on_diagonal = (x + y) & (hatch_period - 1) < hatch_period // HATCH_PERIOD
                    shade = fill.hatching if on_diagonal else fill.undefined
                    pixels[x] = shade if on_map[nearest_row, nearest_column] else fill.off_map
                    continue
            pixels[x] = fill.colours[np.uint32(min(max(index, np.float32(0)), last_colour))]


def hatch_period_for(ratio: float) -> int:
    """Return the device pixels from one diagonal to the next. It is a power of two, so a kernel need not divide."""
    return HATCH_PERIOD << max(0, round(math.log2(ratio)))


def fill_field(pixels: Array, values: Array, on_map: Array, node_size: float, ratio: float, fill: Fill) -> None:
    """Colour the pixels from values whose row 0 is at the bottom, and whose nodes are `node_size` pixels apart.

    `ratio` is the screen's device pixel ratio.
    """
    height, width = pixels.shape
    hatch_period = hatch_period_for(ratio)
    node_x = np.clip((np.arange(width) + 0.5) / node_size - 0.5, 0, values.shape[1] - 1)
    columns = node_x.astype(np.uint32)
    x_fractions = (node_x % 1).astype(np.float32)

    def fill_band(top: int, bottom: int) -> None:
        band = pixels[top:bottom]
        line = np.empty(values.shape[1] + 1, np.float32)
        _fill_rows(band, top, height, values, on_map, float(node_size), hatch_period, fill, columns, x_fractions, line)

    run_ranges(height, range_size(height), fill_band)


class Ink(NamedTuple):
    """The pixels that a stroke touches, by flat index, and how much of each it covers, out of 255."""

    places: Array
    covers: Array


@inlined
def _clamp_to_unit(fraction: Vector) -> Vector:
    return where(fraction > 0.0, where(fraction < 1.0, fraction, 1.0), 0.0)


@inlined
def _cover_segment(
    covered: Array, touched: Array, count: int, x0: float, y0: float, x1: float, y1: float, radius: float
) -> int:
    """Cover the pixels near a segment with round ends, and return the new number of touched pixels.

    A pixel's cover falls from full to none over one pixel of distance from the segment.
    """
    reach = max(radius, 0.5) + 0.5
    top, bottom = max(min(y0, y1) - reach + 0.5, 0.0), min(max(y0, y1) + reach + 0.5, covered.shape[0])
    left, right = max(min(x0, x1) - reach + 0.5, 0.0), min(max(x0, x1) + reach + 0.5, covered.shape[1])
    if not (top < bottom and left < right):
        return count
    dx, dy = x1 - x0, y1 - y0
    per_length_squared = 1 / (dx * dx + dy * dy + _TINY)
    full_cover = 255 * min(1.0, 2 * radius)  # a line thinner than a pixel is drawn paler instead
    long_and_slanted = right - left > LANES and abs(dy) > _MIN_SLANT
    for y in range(int(top), int(bottom)):
        first, stop = left, right
        from_y0 = y + 0.5 - y0
        if long_and_slanted:  # visit only where the line crosses this row
            crossing = x0 + from_y0 * dx / dy
            half_width = reach * (1 + abs(dx / dy)) + 1
            first = min(max(first, crossing - half_width), right)
            stop = max(min(stop, crossing + half_width), left)
        for start in range(int(first), int(stop), LANES):
            from_x0 = lane_numbers() + (start + 0.5 - x0)
            along = _clamp_to_unit((from_x0 * dx + from_y0 * dy) * per_length_squared)  # to the nearest point
            gap_x, gap_y = from_x0 - along * dx, from_y0 - along * dy
            covers = _clamp_to_unit(reach - sqrt(gap_x * gap_x + gap_y * gap_y)) * full_cover
            for i in range(min(LANES, int(stop) - start)):
                place = np.uint64(y * covered.shape[1] + start + i)
                check_flat_index(covered, place)
                cover = np.uint8(lane(covers, i))
                earlier_cover = covered.flat[place]
                # Always written, and kept only if it is counted: a branch here would be hard to predict.
                touched[np.uint64(count)] = place
                newly_touched = (earlier_cover == 0) & (cover > 0)
                count += int(newly_touched)
                covered.flat[place] = max(cover, earlier_cover)  # not their sum, or joints would come out darker
    return count


@kernel
def _cover(covered: Array, touched: Array, points: Array, top: float, ratio: float, width: float, dots: bool) -> int:
    """Fill `covered[row, column]`, list the flat index of each touched pixel once, and return their number."""
    x0 = y0 = math.nan
    count = 0
    for i in range(len(points)):
        x1, y1 = points[i, 0] * ratio, points[i, 1] * ratio - top
        if dots:
            x0, y0 = x1, y1
        if not math.isnan(x0 + y0 + x1 + y1):
            too_short = not dots and abs(x1 - x0) + abs(y1 - y0) < _MIN_SEGMENT
            if too_short and i + 1 < len(points) and not math.isnan(points[i + 1, 0]):
                continue
            count = _cover_segment(covered, touched, count, x0, y0, x1, y1, width * ratio / 2)
        x0, y0 = x1, y1
    return count


def ink_of(points: Array, dots: bool, width: float, shape: tuple[int, ...], top: int, ratio: float) -> Ink:
    """Return the ink of lines through `points[i, x or y]`, which break at NaN, or of a dot on each point.

    The ink is for a band of device pixels of this shape, which begins at row `top`. The points and the width are in
    logical pixels, of which each is `ratio` device pixels wide.
    """
    covered = np.zeros(shape, np.uint8)
    touched = np.empty(covered.size + 1, np.uint32)
    count = _cover(covered, touched, points, float(top), float(ratio), float(width), dots)
    places = touched[:count].copy()
    return Ink(places, covered.reshape(-1).take(places))


@kernel
def apply_ink(pixels: Array, ink: Ink, colour: int) -> None:
    """Blend a 0xAARRGGBB colour into opaque pixels, in proportion to its alpha and to the ink's cover."""
    alpha = colour >> 24
    for i in range(len(ink.places)):
        place = ink.places[i]
        check_flat_index(pixels, place)
        pixel = np.int64(pixels.flat[place])
        opacity = (np.int64(ink.covers[i]) * alpha * _TO_256THS) >> 16
        red_and_blue = ((colour & _RED_AND_BLUE) * opacity + (pixel & _RED_AND_BLUE) * (256 - opacity)) >> 8
        green = ((colour & _GREEN) * opacity + (pixel & _GREEN) * (256 - opacity)) >> 8
        pixels.flat[place] = _OPAQUE | (red_and_blue & _RED_AND_BLUE) | (green & _GREEN)
