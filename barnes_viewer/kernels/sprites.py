"""Laying small translucent images, such as labels, over an image of 0xAARRGGBB pixels.

Qt's painter does the same, but setting it up for each label takes longer than painting all of them here. The image's
rows are padded to whole blocks.
"""

import math
from typing import NamedTuple

import numpy as np

from .jit import inlined, kernel
from .pixel_blocks import BLOCK, FULL, clamp, lay_over, load_block, mix, pixel_middles, round_down
from .simd import Array, Vector, any_lane, load_pairs, prefetch, store

_ROWS_AHEAD = 6  # the processor does not foresee a stride as long as a row


class Sprite(NamedTuple):
    """A small image. Its outermost pixels must be clear."""

    #: `[row, column]`, premultiplied by their alpha.
    pixels: Array
    #: How many of its pixels make one of the image that it is laid on.
    fineness: float


@inlined
def _sample(sprite: Array, rows: int, columns: int, u: Vector, v: Vector) -> Vector:
    """Interpolate a flat sprite at the columns u and the rows v. Outside it, its clear rim goes on."""
    column, row = round_down(clamp(u, columns - 2)), round_down(clamp(v, rows - 2))
    across = clamp((u - column) * FULL + 0.5, FULL)
    down = clamp((v - row) * FULL + 0.5, FULL)
    upper_left, upper_right = load_pairs(sprite, row * columns + column)
    lower_left, lower_right = load_pairs(sprite[columns:], row * columns + column)
    return mix(mix(upper_left, upper_right, across), mix(lower_left, lower_right, across), down)


@kernel
def _lay(pixels: Array, sprites: Array, places: Array) -> None:
    """`places[i]` has a sprite's start in `sprites`, its height, width and fineness, its middle and its angle."""
    height, stride = pixels.shape
    for i in range(len(places)):
        sprite = sprites[int(places[i, 0]) :]
        rows, columns = int(places[i, 1]), int(places[i, 2])
        fineness, middle_x, middle_y = places[i, 3], places[i, 4], places[i, 5]
        cosine, sine = math.cos(places[i, 6]), math.sin(places[i, 6])
        half_width = (abs(cosine) * columns + abs(sine) * rows) / (2 * fineness)
        half_height = (abs(sine) * columns + abs(cosine) * rows) / (2 * fineness)
        left = max(int(middle_x - half_width), 0)
        for y in range(max(int(middle_y - half_height), 0), min(int(middle_y + half_height) + 1, height)):
            down = (y + 0.5 - middle_y) * fineness
            for x in range(left - left % BLOCK, min(int(middle_x + half_width) + 1, stride), BLOCK):
                prefetch(pixels, (y + _ROWS_AHEAD) * stride + x)
                right = (pixel_middles() + (x - middle_x)) * fineness
                u = right * cosine + ((columns - 1) / 2 + down * sine)
                v = right * -sine + ((rows - 1) / 2 + down * cosine)
                if not any_lane(clamp(u * (columns - 1 - u), 1) * v * (rows - 1 - v) > 0):  # all lie outside it
                    continue
                at = y * stride + x
                store(pixels, at, lay_over(load_block(pixels, at), _sample(sprite, rows, columns, u, v)))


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
            places.append((starts[id(sprite)], *sprite.pixels.shape, sprite.fineness, x, y, math.radians(degrees)))
        self._sprites = np.concatenate(distinct, axis=None)
        self._places = np.array(places, np.float64).reshape(-1, 7)

    def lay_on(self, pixels: Array) -> None:
        """Lay them on an image, in their order."""
        _lay(pixels, self._sprites, self._places)
