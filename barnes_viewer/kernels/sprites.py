"""Laying small translucent images, such as labels, over an image of 0xAARRGGBB pixels.

Qt's painter does the same, but setting it up for each label takes longer than painting all of them here. The image's
rows are padded to whole blocks.
"""

import math
from typing import Any

import numpy as np
from numba.core import types
from numba.extending import intrinsic

from .jit import inlined, kernel
from .pixel_blocks import BLOCK, FULL, clamp, lay_over, load_block, mix, pixel_middles, round_down
from .simd import Array, Vector, any_lane, load_pairs, prefetch, store

_ROWS_AHEAD = 6  # the processor does not foresee a stride as long as a row


class Sprite:
    """A small image."""

    def __init__(self, pixels: Array, fineness: float) -> None:
        """`pixels[row, column]` are premultiplied by their alpha, and the outermost ones must be clear.

        So many of them as `fineness` says make one pixel of the image that the sprite is laid on.
        """
        self.pixels = np.ascontiguousarray(pixels, np.uint32)
        self.fineness = fineness
        #: How `_lay` finds it. Gathering all sprites in one array would take as long as laying them.
        self.description = (self.pixels.ctypes.data, *self.pixels.shape, fineness)


@intrinsic
def _pixels_at(typing_context: Any, address: Any, count: Any) -> Any:
    """Return the flat array of so many pixels at an address."""
    array_type = types.Array(types.uint32, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        data = builder.inttoptr(arguments[0], array.data.type)
        pixel_bytes = context.get_constant(types.intp, 4)
        layout = {"shape": [arguments[1]], "strides": [pixel_bytes], "itemsize": pixel_bytes}
        context.populate_array(array, data=data, meminfo=None, **layout)
        return array._getvalue()

    return array_type(types.intp, types.intp), generate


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
def _lay(pixels: Array, top: int, bottom: int, places: Array) -> None:
    """`places[i]` has a sprite's address, its height, width and fineness, its middle and its angle in degrees."""
    stride = pixels.shape[1]
    for i in range(len(places)):
        rows, columns = int(places[i, 1]), int(places[i, 2])
        sprite = _pixels_at(int(places[i, 0]), rows * columns)
        fineness, middle_x, middle_y = places[i, 3], places[i, 4], places[i, 5]
        angle = math.radians(places[i, 6])
        cosine, sine = math.cos(angle), math.sin(angle)
        half_width = (abs(cosine) * columns + abs(sine) * rows) / (2 * fineness)
        half_height = (abs(sine) * columns + abs(cosine) * rows) / (2 * fineness)
        left = max(int(middle_x - half_width), 0)
        for y in range(max(int(middle_y - half_height), top), min(int(middle_y + half_height) + 1, bottom)):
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


#: A sprite, the x and y of its middle, and the degrees by which it is turned clockwise.
PlacedSprite = tuple[Sprite, int, int, float]


class Sprites:
    """Some sprites in their places. Several threads may lay them at once, each on rows of its own."""

    def __init__(self, placed: list[PlacedSprite]) -> None:
        self._placed = placed  # which keeps their pixels alive
        self._places = np.array([(*sprite.description, x, y, degrees) for sprite, x, y, degrees in placed], np.float64)

    def lay(self, pixels: Array, top: int, bottom: int) -> None:
        """Lay them, in their order, on the rows of an image from `top` up to `bottom`."""
        if self._placed:
            _lay(pixels, top, bottom, self._places)
