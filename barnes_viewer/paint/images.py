"""The memory of painted images, and Qt's view of it."""

import collections
import contextlib
import weakref

import numpy as np
from PyQt6 import sip
from PyQt6.QtGui import QImage

from ..kernels.pixel_blocks import SPAN
from ..kernels.simd import aligned
from ..kernels.threads import round_up
from ..model.arrays import Array

#: Memory for more pixels is not kept for another image. This is enough for a 5K screen.
MOST_KEPT_PIXELS = 15_000_000

#: Memory that no array refers to any more. The system takes longer to hand out fresh memory than we take to paint it.
_spare: collections.deque[memoryview] = collections.deque(maxlen=2)


def new_pixels(height: int, width: int) -> Array:
    """Return pixels of any colour, with their rows padded to whole spans.

    Their memory is used again once this array and all its views are gone.
    """
    stride = round_up(width, SPAN)
    count = height * stride
    memory = None
    with contextlib.suppress(IndexError):
        memory = _spare.pop()
    if memory is None or len(memory) != count:
        memory = aligned((count,), np.uint32).data
    flat = np.frombuffer(memory, np.uint32)  # every view has this array as its base
    if count <= MOST_KEPT_PIXELS:
        weakref.finalize(flat, _spare.append, memory)
    return flat.reshape(height, stride)


def as_image(pixels: Array, image_format: QImage.Format = QImage.Format.Format_RGB32) -> QImage:
    """Return an image that shares the memory of an array of 0xAARRGGBB pixels. The array must outlive it."""
    height, width = pixels.shape
    return QImage(sip.voidptr(pixels.ctypes.data), width, height, pixels.strides[0], image_format)  # type: ignore[call-overload]
