"""The images of labels."""

import numpy as np
import pytest
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QImage, QPainter
from scipy.ndimage import map_coordinates

from barnes_viewer.kernels.sprites import Sprites
from barnes_viewer.paint.labels import _sprite
from barnes_viewer.paint.margins import paint_caption


def test_a_label_is_the_same_whatever_text_was_drawn_before(qapp):
    def new_sprite():
        return _sprite.__wrapped__("1033", "extreme value", 1.0, 1.0, True, False).pixels

    first = new_sprite()
    paper = QImage(200, 50, QImage.Format.Format_RGB32)
    for caption in ("abc 1033", "ŧŋħ ðþ", "ŦŊĦÐÞ", "ƀƃƈƌ"):  # only a glyph that is new leaves a trace
        with QPainter(paper) as painter:
            paint_caption(painter, True, caption, QRectF(0, 0, 200, 20))
        assert np.array_equal(new_sprite(), first)


@pytest.mark.parametrize("degrees", [0, 17, -60, 90])
@pytest.mark.parametrize(("x", "y"), [(30, 25), (2, 3), (55, 48), (-200, 500)])
def test_a_label_is_laid_on_a_map_by_bilinear_interpolation(qapp, degrees, x, y):
    def channels(pixels):
        return pixels.view(np.uint8).reshape(*pixels.shape, 4).astype(float)

    sprite = _sprite("1033", "high", 1.0, 1.0, False, degrees != 0)
    pixels = np.random.default_rng(0).integers(0xFF000000, 2**32, (50, 64), np.uint32)
    expected = channels(pixels)
    sprites = Sprites([(sprite, x, y, degrees)])
    sprites.lay(pixels, 0, len(pixels) // 2)
    sprites.lay(pixels, len(pixels) // 2, len(pixels))

    row, column = np.indices((50, 64)) + 0.5
    from_middle = (column - x + 1j * (row - y)) * np.exp(-1j * np.radians(degrees)) * sprite.fineness
    height, width = sprite.pixels.shape
    places = [from_middle.imag + (height - 1) / 2, from_middle.real + (width - 1) / 2]
    upper = np.dstack([map_coordinates(plane, places, order=1) for plane in np.moveaxis(channels(sprite.pixels), 2, 0)])
    expected = upper + expected * (1 - upper[..., 3:] / 255)
    np.testing.assert_allclose(channels(pixels), expected, atol=4)  # weights and products are cut to 8 bits
