"""Paints the labels on the map, each with a halo that sets it off from what lies below."""

import functools
import math

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QRawFont

from ..chart.compose import Scene
from ..chart.theme import PENS
from ..kernels.sprites import Sprite, Sprites
from ..model.arrays import Array
from .images import as_image
from .margins import font_for, pen_colour

#: In logical pixels.
_HALO_WIDTH = 2.6
#: Out of 255. A more opaque halo is easier to read, and hides more of the map.
_HALO_OPACITY = 120
_STRONG_HALO_OPACITY = 190
#: Large letters, and the numbers of station plots, for which no isoline makes way.
_STRONG_HALO_PENS = ("high", "low", "badge", "worded badge", *(pen for pen in PENS if pen.startswith("plot ")))
#: In logical pixels, on each side of a sprite's text: enough for the halo.
_SPRITE_PADDING = 2
#: Turned text is painted from a sprite this many times finer, which keeps it sharp.
_TURNED_OVERSAMPLING = 2


def _centred_baseline(text: str, font: QFont) -> QPointF:
    """Return where text must begin for its centre to lie on the origin."""
    metrics = QFontMetricsF(font)
    return QPointF(-metrics.horizontalAdvance(text) / 2, metrics.capHeight() / 2)


def _outline(text: str, font: QFont) -> QPainterPath:
    """Return the shapes of the letters, centred on the origin."""
    # FreeType keeps the sub-pixel shift of the last glyph that this thread drew, and would add a trace of it to the
    # shapes. Opening the font in another size clears it, so a label is the same whatever was drawn before.
    QRawFont.fromFont(font).setPixelSize(font.pixelSize() + 1)
    path = QPainterPath()
    path.addText(_centred_baseline(text, font), font, text)
    return path


def _paint_halo(painter: QPainter, letters: QPainterPath, pen: str, text_scale: float, dark: bool) -> None:
    colour = QColor(PENS["paper"].colour(dark))
    colour.setAlpha(_STRONG_HALO_OPACITY if pen in _STRONG_HALO_PENS else _HALO_OPACITY)
    painter.strokePath(letters, QPen(colour, _HALO_WIDTH * text_scale, join=Qt.PenJoinStyle.RoundJoin))


def _trimmed(pixels: Array) -> Array:
    """Cut clear pixels off opposite sides alike, so that the middle stays. A clear rim is left."""
    for axis in range(2):
        is_used = np.asarray(pixels.any(axis=1 - axis))
        spare = max(int((is_used | is_used[::-1]).argmax()) - 1, 0)
        pixels = pixels.take(range(spare, len(is_used) - spare), axis)
    return pixels


@functools.lru_cache(maxsize=4096)
def _sprite(text: str, pen: str, text_scale: float, pixel_ratio: float, dark: bool, is_turned: bool) -> Sprite:
    """Return a label as a small transparent image. Copying that is much quicker than stroking a halo in each frame."""
    fineness = _TURNED_OVERSAMPLING if is_turned else 1
    ratio = pixel_ratio * fineness
    font = font_for(pen, text_scale)
    metrics = QFontMetricsF(font)
    half_width = math.ceil((metrics.horizontalAdvance(text) / 2 + _SPRITE_PADDING * text_scale) * ratio) + 1
    half_height = math.ceil((metrics.height() / 2 + _SPRITE_PADDING * text_scale) * ratio) + 1
    pixels = np.zeros((2 * half_height, 2 * half_width), np.uint32)
    image = as_image(pixels[1:-1, 1:-1], QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    letters = _outline(text, font)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.translate((half_width - 1) / ratio, (half_height - 1) / ratio)
        _paint_halo(painter, letters, pen, text_scale, dark)
        painter.fillPath(letters, QColor(PENS[pen].colour(dark)))
    return Sprite(_trimmed(pixels), fineness)


def label_sprites(scene: Scene, first_row: int) -> Sprites:
    """Return the labels for an image of the map alone, which begins at the chart's row `first_row`."""
    viewport = scene.viewport
    ratio = viewport.ratio
    placed = []
    for pen, text, x, y, degrees in scene.marks.labels:
        sprite = _sprite(text, pen, viewport.text_scale, ratio, viewport.dark, degrees != 0)
        # A sprite stays sharp only on whole device pixels.
        placed.append((sprite, round(x * ratio), round(y * ratio) - first_row, degrees))
    return Sprites(placed)


def paint_labels_as_text(painter: QPainter, scene: Scene) -> None:
    """Paint the labels as text that can be selected and searched, for the vector formats."""
    for label in scene.marks.labels:
        font = font_for(label.pen, scene.viewport.text_scale)
        painter.save()
        painter.translate(label.x, label.y)
        painter.rotate(label.degrees)
        if label.pen != "station value":  # these are many, and each halo is a long path
            _paint_halo(painter, _outline(label.text, font), label.pen, scene.viewport.text_scale, scene.viewport.dark)
        painter.setFont(font)
        painter.setPen(pen_colour(scene, label.pen))
        painter.drawText(_centred_baseline(label.text, font), label.text)
        painter.restore()
