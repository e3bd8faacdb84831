"""The own isoline tracer and line rasteriser against the libraries that they replace, on the sample's chart."""

from collections.abc import Iterator

import numpy as np
from harness import Work, side_by_side
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF
from results import Result, setup

from barnes_viewer.chart.compose import Composer, Scene
from barnes_viewer.chart.marks import Stroke
from barnes_viewer.chart.theme import PENS
from barnes_viewer.gui.startup import application, has_display
from barnes_viewer.kernels.contours import Tracer
from barnes_viewer.kernels.ink import Sheet, Trail, apply_ink, ink_of
from barnes_viewer.kernels.threads import limited_to
from barnes_viewer.paint.images import as_image, new_pixels
from barnes_viewer.paint.strokes import stroke_width
from barnes_viewer.projects.samples import PLAIN_SAMPLE, sample_settings
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport

#: The map of a 1600 × 1000 window.
_VIEWPORT = Viewport(width=1272, height=929)
_ROUNDS = 21
_WHITE = 0xFFFFFFFF
#: The two rasterisers must agree on the amount of ink to within this fraction.
_INK_TOLERANCE = 0.15


def _length(lines: list[np.ndarray]) -> float:
    return sum(np.nansum(np.hypot(*np.diff(points, axis=0).T)) for points in lines)


def _tracer(scene: Scene) -> Result:
    import contourpy

    values = scene.shown.values
    levels = np.arange(np.ceil(np.nanmin(values)), np.nanmax(values), 2.0).tolist()

    def ours() -> list[np.ndarray]:
        return Tracer(values).lines_of_each(levels)

    def theirs() -> list[np.ndarray]:
        generator = contourpy.contour_generator(z=values, corner_mask=False, line_type="ChunkCombinedNan")
        return [generator.lines(level)[0][0] for level in levels]

    assert np.isclose(_length(ours()), _length(theirs()), rtol=1e-3)
    both = f"{setup(values.shape[::-1], threads=1)}, {len(levels)} levels"
    return side_by_side("tracing isolines | contourpy", Work(ours, both), Work(theirs, both), None, _ROUNDS)


def _polygons(stroke: Stroke) -> list[QPolygonF]:
    gaps = np.flatnonzero(np.isnan(stroke.points[:, 0]))
    lines = (part[~np.isnan(part[:, 0])] for part in np.split(stroke.points, gaps))
    return [QPolygonF([QPointF(x, y) for x, y in line.tolist()]) for line in lines if len(line)]


def _rasteriser(scene: Scene) -> Result:
    """Draw every line and dot of the chart. Qt gets its polygons ready made, which a frame would have to pay for."""
    strokes = scene.marks.strokes
    polygons = [_polygons(stroke) for stroke in strokes]
    shape = _VIEWPORT.height, _VIEWPORT.width
    sheet = Sheet.blank(*shape)
    our_pixels, their_pixels = new_pixels(*shape), new_pixels(*shape)
    our_pixels[:] = their_pixels[:] = _WHITE

    def ours() -> None:
        trails = [Trail(stroke.points, stroke.dots, stroke_width(scene, stroke)) for stroke in strokes]
        colours = np.array([PENS[stroke.pen].colour(False) for stroke in strokes], np.uint32)
        apply_ink(our_pixels, 0, len(our_pixels), ink_of(trails, sheet, 0, 1.0), colours)

    def theirs() -> None:
        image = as_image(their_pixels)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for stroke, lines in zip(strokes, polygons, strict=True):
                colour = QColor.fromRgba(PENS[stroke.pen].colour(False))
                width = stroke_width(scene, stroke)
                painter.setPen(QPen(colour, width, cap=Qt.PenCapStyle.RoundCap, join=Qt.PenJoinStyle.RoundJoin))
                draw = painter.drawPoints if stroke.dots else painter.drawPolyline
                for line in lines:
                    draw(line)

    ours()
    theirs()
    our_ink, their_ink = (np.sum(255 - pixels.view(np.uint8), dtype=float) for pixels in (our_pixels, their_pixels))
    assert np.isclose(our_ink, their_ink, rtol=_INK_TOLERANCE), (our_ink, their_ink)
    count = sum(len(line) for lines in polygons for line in lines)
    both = f"{_VIEWPORT.width} × {_VIEWPORT.height} pixels, {setup(None, threads=1)}, {count:,} points"
    works = Work(ours, both), Work(theirs, both)
    return side_by_side("rasterising lines and dots | Qt's antialiased pens", *works, None, _ROUNDS)


def measure() -> Iterator[Result]:
    application(offscreen=not has_display())
    store = DataStore()
    scene = Composer(store).compose(sample_settings(store, PLAIN_SAMPLE), _VIEWPORT)
    with limited_to(1):
        results = [_tracer(scene), _rasteriser(scene)]
    yield from results
