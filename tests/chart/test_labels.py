import dataclasses
import itertools

import pytest
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QFontMetricsF, QPainterPath, QTransform
from scenes import ALL_LAYERS, VIEWPORT, scene_of

from barnes_viewer.chart.marks import Label
from barnes_viewer.chart.navigation import zoomed
from barnes_viewer.chart.theme import text_size
from barnes_viewer.geo.projection import EARTH_RADIUS, globe
from barnes_viewer.paint.margins import font_for
from barnes_viewer.projects.samples import SAMPLES
from barnes_viewer.state.settings import View


def outline_of(label, text_scale):
    """Return the rectangle around a label's letters, placed and turned as they are painted."""
    font = font_for(label.pen, text_scale)
    metrics = QFontMetricsF(font)
    letters = QPainterPath()
    letters.addText(-metrics.horizontalAdvance(label.text) / 2, metrics.capHeight() / 2, font, label.text)
    outline = QPainterPath()
    outline.addRect(letters.boundingRect())
    return QTransform().translate(label.x, label.y).rotate(label.degrees).map(outline)


@pytest.mark.parametrize("text_scale", [1, 1.5])
@pytest.mark.parametrize("sample", SAMPLES)
def test_labels_never_overlap(qapp, sample, text_scale):
    viewport = dataclasses.replace(VIEWPORT, text_scale=text_scale)
    wide = scene_of(sample, viewport=viewport, layers=ALL_LAYERS)
    close = scene_of(sample, viewport=viewport, view=zoomed(wide.canvas, 3, 450, 350))
    assert any(label.degrees for label in wide.marks.labels + close.marks.labels) or sample == "plateau"
    for scene in (wide, close):
        outlines = {label: outline_of(label, text_scale) for label in scene.marks.labels}
        assert len(outlines) > 3
        pairs = itertools.combinations(scene.marks.labels, 2)
        assert [(one, other) for one, other in pairs if outlines[one].intersects(outlines[other])] == []


def test_graticule_labels_keep_clear_of_the_globes_rim(qapp):
    labels_seen = 0
    for height in (6e6, 7e6, 8e6, 9e6, 1e7, 1.1e7, 1.2e7):
        view = View("globe", globe(10, 40), 0, 0, height, height)
        scene = scene_of("europe", view=view, layers=frozenset({"graticule"}))
        radius = EARTH_RADIUS / scene.canvas.scale
        disc = QPainterPath()
        disc.addEllipse(QPointF(*scene.canvas.area.centre), radius, radius)
        assert all(disc.contains(outline_of(label, 1)) for label in scene.marks.labels)
        labels_seen += len(scene.marks.labels)
    assert labels_seen > 20


@pytest.mark.parametrize("text_scale", [1, 1.25, 1.5])
@pytest.mark.parametrize(
    ("pen", "texts"),
    [
        ("isoline label", ["0", "1008", "−0.0005", "1e+100"]),
        ("station value", ["0", "−1013.2", "8e+20"]),
        ("graticule label", ["0°", "5°W", "180°", "100°W", "80°N"]),
        ("scale error label", ["+1 %", "−20 %"]),
        ("badge", ["A", "B"]),
    ],
)
def test_the_box_kept_for_a_label_holds_its_letters(qapp, pen, texts, text_scale):
    for text in texts:
        width, height = text_size(text, pen, text_scale)
        letters = outline_of(Label(pen, text, 0, 0), text_scale).boundingRect()
        assert QRectF(-width / 2, -height / 2, width, height).contains(letters), text
