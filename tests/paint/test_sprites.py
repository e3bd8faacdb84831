"""The images of labels."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QImage, QPainter

from barnes_viewer.paint.labels import _sprite
from barnes_viewer.paint.margins import paint_caption


def test_a_label_is_the_same_whatever_text_was_drawn_before(qapp):
    def new_sprite():
        image, _ = _sprite.__wrapped__("1033", "extreme value", 1.0, 1.0, True)
        return image

    first = new_sprite()
    paper = QImage(200, 50, QImage.Format.Format_RGB32)
    for caption in ("abc 1033", "ŧŋħ ðþ", "ŦŊĦÐÞ", "ƀƃƈƌ"):  # only a glyph that is new leaves a trace
        with QPainter(paper) as painter:
            paint_caption(painter, True, caption, QRectF(0, 0, 200, 20))
        assert new_sprite() == first
