"""Fading painted colours into the hatched background of an area with no value.

The diagonals come through sooner than the rest. So a faded colour is always hatched, and cannot be mistaken for a
paler one of the scale.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .jit import inlined, kernel
from .raster import HATCH_PERIOD, Fill, hatch_period_for
from .simd import Array
from .threads import range_size, run_ranges

#: The diagonals fade this many times as fast as the pixels between them.
HATCHING_LEAD = 4
_MIN_CELLS_PER_TASK = 1024
_OPAQUE = 0xFF000000
_RED_AND_BLUE = 0xFF00FF  # far enough apart to be blended in one multiplication
_GREEN = 0xFF00


class _Background(NamedTuple):
    """What the colours fade into, and where. Pixel (x, y) is on the map if `on_map[rows[y], columns[x]]` is."""

    undefined: int
    hatching: int
    hatch_period: int
    on_map: Array
    rows: Array
    columns: Array


@inlined
def _blend(pixel: Any, colour: int, amount: int) -> Any:
    """Mix `amount` 256ths of a colour into a pixel."""
    red_and_blue = ((colour & _RED_AND_BLUE) * amount + (pixel & _RED_AND_BLUE) * (256 - amount)) >> 8
    green = ((colour & _GREEN) * amount + (pixel & _GREEN) * (256 - amount)) >> 8
    return _OPAQUE | (red_and_blue & _RED_AND_BLUE) | (green & _GREEN)


@inlined
def _first_pixel(cell: int, node_size: float, count: int) -> int:
    return min(max(math.ceil((cell - 0.5) * node_size - 0.5), 0), count)


@kernel
def _veil_cells(pixels: Array, opacity: Array, cells: Array, node_size: float, background: _Background) -> None:
    """Fade the pixels of some cells. A cell lies between four nodes, and is given by the flat index of the first."""
    height, width = pixels.shape
    undefined, hatching, hatch_period, on_map, rows, columns = background
    hatch_width = hatch_period // HATCH_PERIOD
    per_pixel = 1 / node_size
    for cell in cells:
        row = cell // opacity.shape[1]
        column = cell - row * opacity.shape[1]
        left = _first_pixel(column, node_size, width)
        right = _first_pixel(column + 1, node_size, width)
        first_fraction = (left + 0.5) * per_pixel + 0.5 - column
        for up in range(_first_pixel(row, node_size, height), _first_pixel(row + 1, node_size, height)):
            y = height - 1 - up
            y_fraction = (up + 0.5) * per_pixel + 0.5 - row
            at_left = opacity[row, column] + (opacity[row + 1, column] - opacity[row, column]) * y_fraction
            below = opacity[row, column + 1]
            at_right = below + (opacity[row + 1, column + 1] - below) * y_fraction
            fade = 256 * (1 - at_left - (at_right - at_left) * first_fraction) + 0.5
            fade_per_pixel = 256 * (at_left - at_right) * per_pixel
            line = pixels[y]
            line_on_map = on_map[rows[y]]
            for x in range(left, right):
                place = np.uint64(x)
                amount = min(max(int(fade), 0), 256)
                fade += fade_per_pixel
                if not line_on_map[columns[place]]:
                    continue
                if (x + y) & (hatch_period - 1) < hatch_width:
                    line[place] = _blend(np.int64(line[place]), hatching, min(HATCHING_LEAD * amount, 256))
                else:
                    line[place] = _blend(np.int64(line[place]), undefined, amount)


class Veil(NamedTuple):
    """How much of the colours is left, on nodes whose row 0 is at the bottom."""

    #: It is interpolated, and then clamped to between 0 and 1. It has a border of one node all round.
    opacity: Array
    #: The flat index of the bottom left node of each cell that needs fading.
    cells: Array

    @classmethod
    def of(cls, opacity: Array, is_blank: Array) -> "Veil":
        """Return the veil for an opacity. A cell whose corners are all blank already is left alone."""
        opacity = np.pad(opacity.astype(np.float32, copy=False), 1, mode="edge")
        is_painted = np.pad(~is_blank, 1, mode="edge")
        return cls(opacity, np.flatnonzero(_at_any_corner(opacity < 1) & _at_any_corner(is_painted)))


def _at_any_corner(mask: Array) -> Array:
    """Return, for the cell above and to the right of each node, whether the mask holds at one of its corners."""
    along_y = mask[:-1] | mask[1:]
    cells = np.zeros(mask.shape, bool)
    cells[:-1, :-1] = along_y[:, :-1] | along_y[:, 1:]
    return cells


def apply_veil(
    pixels: Array, veil: Veil, node_size: float, on_map: Array, map_node_size: float, ratio: float, fill: Fill
) -> None:
    """Fade the pixels that lie on the map. The sizes are the distances between nodes, in device pixels."""
    height, width = pixels.shape
    rows = np.minimum((height - 0.5 - np.arange(height)) / map_node_size, on_map.shape[0] - 1).astype(np.uint32)
    columns = np.minimum((np.arange(width) + 0.5) / map_node_size, on_map.shape[1] - 1).astype(np.uint32)
    background = _Background(fill.undefined, fill.hatching, hatch_period_for(ratio), on_map, rows, columns)

    def veil_cells(start: int, stop: int) -> None:
        _veil_cells(pixels, veil.opacity, veil.cells[start:stop], float(node_size), background)

    count = len(veil.cells)
    run_ranges(count, max(_MIN_CELLS_PER_TASK, range_size(count)), veil_cells)
