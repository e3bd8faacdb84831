"""A chart as a file: PNG, vector PDF and SVG, or a loop. Safe on any thread."""

import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtCore import QBuffer, QMarginsF, QRect, QSizeF
from PyQt6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from ..chart.compose import Composer, Scene
from ..model.errors import Array, InputError
from ..projects.project import input_paths
from ..state.settings import Settings, Viewport
from ..state.store import DataStore
from ..writers.atomic import check_output, write_bytes
from .fonts import chart_font_family
from .raster_chart import as_image, paint_chart
from .vector_chart import paint_vectors

_LOOPS = {".gif": "GIF", ".webp": "WEBP"}
_MOST_LOOP_PIXELS = 1_000_000_000  # the encoders hold every frame
_DOTS_PER_INCH = 96


def is_loop(path: str) -> bool:
    return Path(path).suffix.lower() in _LOOPS


def _in_memory(fill: Callable[[QBuffer], object]) -> bytes:
    """Qt's writers say little about a failed write, so the disk is left to `write_bytes`."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    fill(buffer)
    return bytes(buffer.data().data())


def png_bytes(image: QImage) -> bytes:
    return _in_memory(lambda buffer: image.save(buffer, "PNG", 60))


def _pixels(scene: Scene) -> Array:
    width, height = scene.viewport.trimmed_to or (None, None)
    return np.ascontiguousarray(paint_chart(scene).pixels[:height, :width])


def _png(scene: Scene) -> bytes:
    pixels = _pixels(scene)
    return png_bytes(as_image(pixels))


def _pdf(scene: Scene) -> bytes:
    def fill(buffer: QBuffer) -> None:
        writer, size = QPdfWriter(buffer), QSizeF(scene.viewport.width, scene.viewport.height) * (72 / _DOTS_PER_INCH)
        writer.setResolution(_DOTS_PER_INCH)
        writer.setPageSize(QPageSize(size, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
        writer.setPageMargins(QMarginsF())
        writer.setTitle(scene.title)
        writer.setCreator("Barnes Viewer")
        with QPainter(writer) as painter:
            paint_vectors(painter, scene)

    return _in_memory(fill)


def _svg(scene: Scene) -> bytes:
    from PyQt6.QtSvg import QSvgGenerator

    def fill(buffer: QBuffer) -> None:
        generator, box = (
            QSvgGenerator(QSvgGenerator.SvgVersion.Svg11),
            QRect(0, 0, scene.viewport.width, scene.viewport.height),
        )
        generator.setOutputDevice(buffer)
        generator.setResolution(_DOTS_PER_INCH)
        generator.setSize(box.size())
        generator.setViewBox(box)
        generator.setTitle(scene.title)
        with QPainter(generator) as painter:
            paint_vectors(painter, scene)

    # SVG only names its font. Where that is missing, Verdana has nearly the same widths.
    named = f'font-family="{chart_font_family()}'.encode()
    return _in_memory(fill).replace(named + b'"', named + b', Verdana, sans-serif"')


def _loop(
    kind: str, settings: Settings, store: DataStore, viewport: Viewport, speed: float, progress: Callable[[float], None]
) -> bytes:
    from PIL import Image

    composer, times = Composer(store), store.data_for(settings).summary.times
    if len(times) < 2:
        raise InputError("A loop needs data with several times; write a .png, or open several files together.")
    if len(times) * viewport.width * viewport.height * viewport.ratio**2 > _MOST_LOOP_PIXELS:
        raise InputError(
            f"{len(times)} frames of this size are past the limit of 1,000 million pixels; choose a smaller size."
        )

    def frames() -> Iterator[Any]:
        palette = None
        for done, time in enumerate(times, start=1):
            then = settings.with_selection(time=str(time))
            try:
                store.data_for(then)
            except InputError:
                continue  # nobody reports at this time; each frame names its own
            pixels = _pixels(composer.compose(then, viewport))
            frame = Image.frombytes("RGB", pixels.shape[::-1], pixels.tobytes(), "raw", "BGRX")
            if kind == "GIF":  # one palette for all, or the colours would flicker
                palette = palette or frame.quantize(255, Image.Quantize.MAXCOVERAGE)
                frame = frame.quantize(palette=palette, dither=Image.Dither.NONE)
            progress(done / len(times))
            yield frame

    each, encoded = frames(), io.BytesIO()
    next(each).save(
        encoded, kind, save_all=True, append_images=each, duration=round(1000 / speed), loop=0, lossless=True
    )
    return encoded.getvalue()


def write_picture(
    path: str, settings: Settings, store: DataStore, viewport: Viewport, speed: float, progress: Callable[[float], None]
) -> None:
    check_output(path, input_paths(settings))
    suffix, stills = Path(path).suffix.lower(), {".png": _png, ".pdf": _pdf, ".svg": _svg}
    if suffix in _LOOPS:
        write_bytes(path, _loop(_LOOPS[suffix], settings, store, viewport, speed, progress))
    elif suffix in stills:
        write_bytes(path, stills[suffix](Composer(store).compose(settings, viewport)))
    else:
        raise InputError(f"The format of {path} is not clear; end its name with .png, .pdf, .svg, .gif or .webp.")
