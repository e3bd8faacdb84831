"""The steps of encoding that several picture formats share. They are safe on any thread."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from PyQt6.QtCore import QBuffer
from PyQt6.QtGui import QImage

from ..chart.compose import Scene
from ..model.arrays import Array
from .raster_chart import paint_chart

if TYPE_CHECKING:
    from PIL.Image import Image

#: PNG loses nothing at any quality. A higher one is quicker to write, and a lower one makes a smaller file.
_PNG_QUALITY = 60


class MemoryFile(QBuffer):
    """A file in memory for Qt's encoders. They say little about a failed write, so they are kept off the disk."""

    def __init__(self) -> None:
        super().__init__()
        self.open(QBuffer.OpenModeFlag.WriteOnly)

    def content(self) -> bytes:
        return bytes(self.data().data())


def png_bytes(image: QImage) -> bytes:
    """Return an image as the bytes of a PNG file."""
    file = MemoryFile()
    image.save(file, "PNG", _PNG_QUALITY)
    return file.content()


def picture_pixels(scene: Scene) -> Array:
    """Paint the scene, and return its pixels, trimmed to exactly the size that was asked for."""
    pixels = paint_chart(scene).pixels
    if scene.viewport.trimmed_to is None:
        return pixels
    width, height = scene.viewport.trimmed_to
    return np.ascontiguousarray(pixels[:height, :width])


def pillow_image(scene: Scene) -> "Image":
    """Paint the scene, and return it as an RGB image for Pillow's encoders."""
    from PIL import Image

    pixels = picture_pixels(scene)
    height, width = pixels.shape
    return Image.frombytes("RGB", (width, height), pixels.tobytes(), "raw", "BGRX")


def encode_animation(frames: Iterator["Image"], pillow_format: str, frames_per_second: float) -> bytes:
    """Return the bytes of an animation that repeats for ever."""
    file = io.BytesIO()
    first = next(frames)
    milliseconds = round(1000 / frames_per_second)
    first.save(file, pillow_format, save_all=True, append_images=frames, duration=milliseconds, loop=0, lossless=True)
    return file.getvalue()
