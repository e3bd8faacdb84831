"""Encodes a loop as an animated, lossless WebP."""

from collections.abc import Iterator

from ...chart.compose import Scene
from ..picture_format import LoopFormat
from ..pictures import encode_animation, pillow_image


def encode(scenes: Iterator[Scene], frames_per_second: float) -> bytes:
    frames = (pillow_image(scene) for scene in scenes)
    return encode_animation(frames, "WEBP", frames_per_second)


FORMAT = LoopFormat(suffixes=(".webp",), name="animated WebP", content="Loop", encode=encode)
