"""Encodes a chart as PNG."""

from ...chart.compose import Scene
from ..picture_format import StillFormat
from ..pictures import picture_pixels, png_bytes
from ..raster_chart import as_image


def encode(scene: Scene) -> bytes:
    pixels = picture_pixels(scene)  # the image shares this memory, so it needs a name until the end
    return png_bytes(as_image(pixels))


FORMAT = StillFormat(suffixes=(".png",), name="PNG", content="Picture", encode=encode)
