"""Painting a scene. Safe on any thread: it touches no widget."""

import functools
import math
import weakref
from dataclasses import dataclass

import numpy as np
from PyQt6 import sip
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from ..chart.compose import Scene
from ..chart.marks import Stroke
from ..chart.theme import PENS
from ..kernels.raster import Fill, Ink, apply_ink, fill_field, ink_of
from ..kernels.threads import run_ranges
from ..model.errors import Array
from .margins import division, font_for, paint_frame


@dataclass(frozen=True, eq=False)
class Chart:
    scene: Scene
    image: QImage
    #: The image's memory, which must live as long as it does.
    pixels: Array


def _fill_of(scene: Scene) -> Fill:
    dark = scene.viewport.dark
    scale = scene.colours
    paper = PENS["paper"].colour(dark)
    colours = scale.colours(dark) if scene.marks.fills_colours else np.array([paper], np.uint32)
    undefined, hatching = (
        PENS[pen].colour(dark) if scene.marks.shades_undefined else paper for pen in ("undefined", "hatching")
    )
    # An isoline counts a value on it as below it, and so must its band.
    low = scale.low + max(scale.edges.tolerance, 1e-6 * (scale.high - scale.low))
    return Fill(low, len(colours) / (scale.high - scale.low), colours, undefined, hatching, paper)


def paint_colours(scene: Scene, ratio: float) -> Array:
    """The field alone, as large as the map's area."""
    layout, (_, _, width, height) = scene.field.layout, scene.canvas.area
    pixels = np.empty((round(height * ratio), round(width * ratio)), np.uint32)
    fill_field(pixels, scene.shown.values, layout.on_map, layout.size * ratio, ratio, _fill_of(scene))
    return pixels


def as_image(pixels: Array) -> QImage:
    """Sharing the array's memory."""
    height, width = pixels.shape
    return QImage(sip.voidptr(pixels.ctypes.data), width, height, 4 * width, QImage.Format.Format_RGB32)  # type: ignore[call-overload]


#: A stroke that outlives its scene, such as a coast during a drag, is worked out only once.
_inks: weakref.WeakKeyDictionary[Stroke, tuple[object, Ink]] = weakref.WeakKeyDictionary()


def _paint_strokes(scene: Scene, pixels: Array, top: int) -> None:
    viewport = scene.viewport
    sizes = pixels.shape, top, viewport.ratio, viewport.text_scale
    inks = {stroke: known[1] for stroke in scene.marks.strokes if (known := _inks.get(stroke)) and known[0] == sizes}
    fresh = [stroke for stroke in scene.marks.strokes if stroke not in inks]

    def work_out(index: int, _: int) -> None:
        stroke = fresh[index]
        width = PENS[stroke.pen].size * math.sqrt(viewport.text_scale)
        inks[stroke] = ink_of(stroke.points, stroke.dots, width, pixels.shape, top, viewport.ratio)

    run_ranges(len(fresh), 1, work_out)
    for stroke in scene.marks.strokes:
        _inks[stroke] = sizes, inks[stroke]
        apply_ink(pixels, inks[stroke], PENS[stroke.pen].colour(viewport.dark))


def paint_halo(painter: QPainter, text: str, pen: str, font: QFont, dark: bool) -> QPainterPath:
    """A rim of the paper's colour, which sets off text centred on the origin. Returns the letters."""
    metrics, path = QFontMetricsF(font), QPainterPath()
    path.addText(-metrics.horizontalAdvance(text) / 2, metrics.capHeight() / 2, font, text)
    halo = QColor(PENS["paper"].colour(dark))
    halo.setAlpha(190 if pen in ("high", "low", "badge") else 120)
    painter.strokePath(path, QPen(halo, 2.6, join=Qt.PenJoinStyle.RoundJoin))
    return path


@functools.lru_cache(maxsize=4096)
def _sprite(text: str, pen: str, text_scale: float, ratio: float, dark: bool) -> QImage:
    font = font_for(pen, text_scale)
    metrics = QFontMetricsF(font)
    half_width, half_height = (
        math.ceil((side / 2 + 2) * ratio) for side in (metrics.horizontalAdvance(text), metrics.height())
    )
    image = QImage(2 * half_width, 2 * half_height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    image.setDevicePixelRatio(ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate(half_width / ratio, half_height / ratio)
        painter.fillPath(paint_halo(painter, text, pen, font, dark), QColor(PENS[pen].colour(dark)))
    return image


def _paint_labels(painter: QPainter, scene: Scene, top: float) -> None:
    viewport, ratio = scene.viewport, scene.viewport.ratio
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    for label in scene.marks.labels:
        # Turned text is drawn from a sprite twice as fine, which keeps it sharp.
        sprite = _sprite(label.text, label.pen, viewport.text_scale, ratio * (2 if label.degrees else 1), viewport.dark)
        size = sprite.deviceIndependentSize()
        painter.translate(round(label.x * ratio) / ratio, round(label.y * ratio) / ratio - top)
        painter.rotate(label.degrees)
        painter.drawImage(QRectF(QPointF(-size.width() / 2, -size.height() / 2), size), sprite)
        painter.resetTransform()


def _paint_map(scene: Scene) -> Array:
    ratio = scene.viewport.ratio
    pixels, top = paint_colours(scene, ratio), round(scene.canvas.area[1] * ratio)
    _paint_strokes(scene, pixels, top)
    image = as_image(pixels)
    image.setDevicePixelRatio(ratio)
    with QPainter(image) as painter:
        _paint_labels(painter, scene, top / ratio)
    return pixels


def paint_chart(scene: Scene) -> Chart:
    viewport, ratio = scene.viewport, scene.viewport.ratio
    pixels = np.empty((round(viewport.height * ratio), round(viewport.width * ratio)), np.uint32)
    first, top = _paint_map(scene), round(scene.canvas.area[1] * ratio)
    rows = slice(top, top + len(first))
    pixels[:top] = pixels[rows.stop :] = pixels[rows, first.shape[1] :] = PENS["paper"].colour(viewport.dark)
    pixels[rows, : first.shape[1]] = first
    if scene.twin:
        divider, shift = (round(place * ratio) for place in division(scene))
        second = _paint_map(scene.twin)[:, divider - shift : pixels.shape[1] - shift]
        pixels[rows, divider : divider + second.shape[1]] = second
    image = as_image(pixels)
    image.setDevicePixelRatio(ratio)
    with QPainter(image) as painter:
        paint_frame(painter, scene)
    return Chart(scene, image, pixels)
