"""The base map as pixels and as paths."""

import numpy as np
import pytest
from PyQt6.QtGui import QPainter
from scenes import scene_of

from barnes_viewer.chart.theme import PENS
from barnes_viewer.kernels.ink import NO_COLOURS, NO_INK
from barnes_viewer.kernels.raster import Fill, enlarged, hatching_for
from barnes_viewer.kernels.underlay import Coats, UnderlayPainting
from barnes_viewer.model.crs import LONLAT
from barnes_viewer.paint.base_map import paint_base_paths, relief_pixels, water_tint
from barnes_viewer.paint.images import new_pixels
from barnes_viewer.paint.raster_chart import as_image
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Viewport

ITALY = View("plate-carree", LONLAT, 11, 44, 14, 8)


def channels(pixels):
    return pixels.view(np.uint8).reshape(*pixels.shape, 4)[..., 2::-1].astype(int)


@pytest.mark.parametrize(("dark", "ratio"), [(False, 1), (True, 2)])
def test_pixels_and_paths_tint_the_sea_and_shade_the_alps_alike(qapp, dark, ratio):
    viewport = Viewport(280, 260, ratio=ratio, dark=dark)
    scene = scene_of("europe", viewport=viewport, view=ITALY, layers=frozenset({"coasts", "relief"}))
    paper = np.full(scene.marks.water.shape(ratio), PENS["paper"].colour(dark), np.uint32)
    height, width = paper.shape
    padded = new_pixels(height, width)
    colour = Fill(0.0, 1.0, paper[0, :1].copy())
    coats = Coats(enlarged(np.zeros((1, 1)), 1, width), colour, hatching_for(width, ratio, 0, 0))
    coats = coats._replace(relief=relief_pixels(scene.marks.relief, ratio, dark), water=water_tint(scene))
    UnderlayPainting(padded, coats).join_in(NO_INK, NO_COLOURS)
    raster = padded[:, :width].copy()
    vector = paper.copy()
    image = as_image(vector)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio, ratio)
        painter.translate(0, -scene.canvas.area.top)
        paint_base_paths(painter, scene)
    assert np.abs(channels(raster) - channels(vector)).mean() < 1.5

    def change_around(longitude, latitude):
        x, y = (scene.canvas.place_point(longitude, latitude, LONLAT) - [0, scene.canvas.area.top]) * ratio
        return (channels(raster) - channels(paper))[int(y) - 4 : int(y) + 4, int(x) - 4 : int(x) + 4]

    red, _, blue = change_around(7, 42).mean(axis=(0, 1))
    assert blue - red > 15  # the sea
    assert np.abs(change_around(11.3, 45)).max() <= 2  # the plain of the Po
    assert np.abs(change_around(7.9, 45.7)).max() > 10  # the Alps
