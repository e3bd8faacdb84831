"""Laying small translucent images, such as labels, over an image of 0xAARRGGBB pixels.

Qt's painter does the same, but setting it up for each label takes longer than painting all of them here.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .simd import Array, element

#: A pixel is spread over a uint64, with 16 bits for each channel. One multiplication then scales all four.
_CHANNELS = np.uint64(0x00FF_00FF_00FF_00FF)
_SPREAD = np.uint64(24)
_ALPHA_AT = np.uint64(48)
_BYTE = np.uint64(8)
_WHOLE = np.uint64(256)
_HALF = np.uint64(0x0080_0080_0080_0080)
_OPAQUE = np.uint64(0xFF000000)


class Sprite(NamedTuple):
    """A small image. Its outermost pixels must be clear."""

    #: `[row, column]`, premultiplied by their alpha.
    pixels: Array
    #: How many of its pixels make one of the image that it is laid on.
    fineness: float


@inlined
def _spread(pixel: int) -> np.uint64:
    wide = np.uint64(pixel)
    return (wide | wide << _SPREAD) & _CHANNELS


@inlined
def _mix(first: np.uint64, second: np.uint64, amount: np.uint64) -> np.uint64:
    """Return the spread pixel that lies so many 256ths of the way from the first to the second."""
    return (first * (_WHOLE - amount) + second * amount + _HALF) >> _BYTE & _CHANNELS


@inlined
def _sample(sprites: Array, start: int, width: int, u: float, v: float) -> np.uint64:
    """Interpolate a sprite at the column u and the row v."""
    column, row = int(u), int(v)
    across, down = np.uint64(int((u - column) * 256)), np.uint64(int((v - row) * 256))
    at = start + row * width + column
    upper = _mix(_spread(element(sprites, at)), _spread(element(sprites, at + 1)), across)
    lower = _mix(_spread(element(sprites, at + width)), _spread(element(sprites, at + width + 1)), across)
    return _mix(upper, lower, down)


@kernel
def _lay(pixels: Array, width: int, sprites: Array, places: Array) -> None:
    """`places[i]` has a sprite's start in `sprites`, its height, width and fineness, its middle and its angle."""
    for i in range(len(places)):
        start, rows, columns = int(places[i, 0]), int(places[i, 1]), int(places[i, 2])
        fineness, middle_x, middle_y = places[i, 3], places[i, 4], places[i, 5]
        cosine, sine = math.cos(math.radians(places[i, 6])), math.sin(math.radians(places[i, 6]))
        half_width = (abs(cosine) * columns + abs(sine) * rows) / (2 * fineness)
        half_height = (abs(sine) * columns + abs(cosine) * rows) / (2 * fineness)
        for y in range(max(int(middle_y - half_height), 0), min(int(middle_y + half_height) + 1, len(pixels))):
            for x in range(max(int(middle_x - half_width), 0), min(int(middle_x + half_width) + 1, width)):
                right, down = (x + 0.5 - middle_x) * fineness, (y + 0.5 - middle_y) * fineness
                u = (columns - 1) / 2 + right * cosine + down * sine
                v = (rows - 1) / 2 - right * sine + down * cosine
                if 0 <= u < columns - 1 and 0 <= v < rows - 1:
                    upper = _sample(sprites, start, columns, u, v)
                    old = _spread(pixels[np.uint64(y), np.uint64(x)])
                    new = upper + (old * (_WHOLE - (upper >> _ALPHA_AT)) >> _BYTE & _CHANNELS)
                    pixels[np.uint64(y), np.uint64(x)] = new | new >> _SPREAD | _OPAQUE


class PlacedSprites:
    """Sprites that are ready to be laid on an image."""

    def __init__(self, placed: list[tuple[Sprite, int, int, float]]) -> None:
        """Each comes with the x and y of its middle, and with the degrees by which it is turned clockwise."""
        starts: dict[int, int] = {}
        distinct = [np.empty(0, np.uint32)]
        size = 0
        places = []
        for sprite, x, y, degrees in placed:
            if id(sprite) not in starts:
                starts[id(sprite)] = size
                distinct.append(sprite.pixels)
                size += sprite.pixels.size
            places.append((starts[id(sprite)], *sprite.pixels.shape, sprite.fineness, x, y, degrees))
        self._sprites = np.concatenate(distinct, axis=None)
        self._places = np.array(places, np.float64).reshape(-1, 7)

    def lay_on(self, pixels: Array, width: int) -> None:
        """Lay them, in their order, on the first `width` columns of an image."""
        _lay(pixels, width, self._sprites, self._places)
