"""Paints the edges of the colours with paths, for PDF and SVG. `kernels/veil.py` does it with pixels."""

import numpy as np
from PyQt6.QtGui import QColor, QPainter, QPen

from ..chart.confidence import NodeValues
from ..chart.scene import Scene
from ..kernels.raster import HATCH_PERIOD
from ..kernels.veil import HATCHING_LEAD
from ..model.arrays import Array
from ..state.viewport import Rectangle
from .edges import fading_opacity, rim_opacity
from .margins import pen_colour
from .vector_paths import area_above, closed_tracer, path_of

#: The colours fade in this many steps, and the diagonals come through in this many.
_FADING_STEPS = 16
_HATCHING_STEPS = 3
#: In pixels: the width of a diagonal, and how far apart its points are along x.
_HATCH_WIDTH = 0.7
_HATCH_SAMPLING = 2


def _translucent(colour: QColor, step: int, steps: int) -> QColor:
    """Return the colour for one of several coats, which together cover in even steps. The last is opaque."""
    coat = QColor(colour)
    coat.setAlphaF(1 / (steps - step))
    return coat


def _fill_below(painter: QPainter, opacity: NodeValues, levels: list[float], colour: QColor) -> None:
    """Lay one coat of a colour where the opacity is below each of some falling levels."""
    tracer = closed_tracer(-opacity.values, floor=-max(float(opacity.values.max()), 1) - 1)
    for step, level in enumerate(levels):
        painter.fillPath(
            area_above(opacity.canvas, opacity.size, tracer, -level), _translucent(colour, step, len(levels))
        )


def _diagonals(area: Rectangle) -> Array:
    """Return points on the diagonals that cross an area, as `[diagonal, point, x or y]`."""
    across = np.arange(0.0, area.width + _HATCH_SAMPLING, _HATCH_SAMPLING)
    heights_at_left = np.arange(1, area.width + area.height, HATCH_PERIOD)[:, None]
    return np.stack(np.broadcast_arrays(area.left + across, area.top + heights_at_left - across), axis=-1)


def _stretches(diagonals: Array, is_drawn: Array) -> Array:
    """Return the stretches of the diagonals that are drawn, as NaN-separated lines of two points."""
    changes = np.diff(is_drawn.astype(np.int8), axis=1, prepend=0, append=0)
    starts = diagonals[changes[:, :-1] == 1]
    ends = diagonals[changes[:, 1:] == -1]
    return np.stack([starts, ends, np.full_like(starts, np.nan)], axis=1).reshape(-1, 2)


def _paint_hatching(painter: QPainter, scene: Scene, rim: NodeValues | None, fading: NodeValues | None) -> None:
    diagonals = _diagonals(scene.canvas.area)
    points = diagonals.reshape(-1, 2)
    opacity = fading.at(points) if fading else np.ones(len(points))
    if rim:
        opacity[rim.at(points) < 0.5] = 0
    opacity[~scene.canvas.shows(points, margin=_HATCH_SAMPLING)] = 1
    colour = pen_colour(scene, "hatching" if scene.marks.shades_undefined else "paper")
    for step in range(_HATCHING_STEPS):
        is_drawn = opacity < 1 - (step + 0.5) / (_HATCHING_STEPS * HATCHING_LEAD)
        lines = _stretches(diagonals, is_drawn.reshape(diagonals.shape[:2]))
        if len(lines):
            painter.strokePath(path_of(lines), QPen(_translucent(colour, step, _HATCHING_STEPS), _HATCH_WIDTH))


def paint_edge_paths(painter: QPainter, scene: Scene) -> None:
    """Fade the painted colours into the background at their rim, and where the data are thin."""
    rim = rim_opacity(scene)
    fading = fading_opacity(scene)
    if rim is None and fading is None:
        return
    background = pen_colour(scene, "undefined" if scene.marks.shades_undefined else "paper")
    if rim:
        _fill_below(painter, rim, [0.5], background)
    if fading:
        _fill_below(painter, fading, [1 - (step + 0.5) / _FADING_STEPS for step in range(_FADING_STEPS)], background)
    _paint_hatching(painter, scene, rim, fading)
    layout = scene.coloured.field.layout
    if not layout.is_all_on_map:
        off_map = area_above(scene.canvas, layout.size, closed_tracer(~layout.on_map, floor=0), level=0.5)
        painter.fillPath(off_map, pen_colour(scene, "paper"))
