"""Encodes a loop as an animated GIF."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...chart.compose import Scene
from ..picture_format import LoopFormat
from ..pictures import encode_animation, pillow_image

if TYPE_CHECKING:
    from PIL.Image import Image

#: A GIF has 256 colours. The encoder can use a spare one for the pixels that did not change.
_PALETTE_SIZE = 255


def _frames(scenes: Iterator[Scene]) -> Iterator["Image"]:
    """Yield each scene in the first one's palette. With a palette for each, the colours would flicker."""
    from PIL.Image import Dither, Quantize

    palette = None
    for scene in scenes:
        frame = pillow_image(scene)
        if palette is None:
            palette = frame.quantize(_PALETTE_SIZE, Quantize.MAXCOVERAGE)
        yield frame.quantize(palette=palette, dither=Dither.NONE)


def encode(scenes: Iterator[Scene], frames_per_second: float) -> bytes:
    return encode_animation(_frames(scenes), "GIF", frames_per_second)


FORMAT = LoopFormat(suffixes=(".gif",), name="animated GIF", content="Loop", encode=encode)
