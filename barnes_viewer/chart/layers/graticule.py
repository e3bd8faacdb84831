"""The layer of meridians and parallels, or of a plain grid where there is no map."""

import math
import operator

import numpy as np

from ...geo.projection import EARTH_RADIUS, globe_centre
from ...model.arrays import Array
from ..canvas import Canvas
from ..graticule_lines import GraticuleLines, graticule_lines
from ..marks import Label, Stroke
from ..theme import text_size
from .layer import Drawing, Layer

#: A meridian that stays in view is labelled at this fraction of its length from the south.
_MERIDIAN_LABEL_PLACE = 0.16
#: The gaps, in pixels, between a label and the left edge, the other edges, and the start of a parallel.
_LEFT_GAP = 5
_EDGE_GAP = 9
_START_GAP = 6

Pixel = tuple[float, float]


def _on_edge(inside: Array, outside: Array, canvas: Canvas) -> Array:
    """Return where some segments, each with one end in the picture, cross its edge."""
    area = canvas.area
    nearest = np.minimum(np.maximum(outside, (area.left, area.top)), (area.right, area.bottom))
    moves = outside - inside
    fractions = np.divide(nearest - inside, moves, out=np.ones_like(moves), where=moves != 0)
    return np.asarray(inside + moves * fractions.min(axis=1, keepdims=True))


def _exits(lines: GraticuleLines, pixels: Array, in_view: Array, canvas: Canvas) -> dict[int, list[Pixel]]:
    """Return, by the number of a line, the pixels at which it leaves the picture."""
    changes = np.flatnonzero(in_view[:-1] != in_view[1:])
    changes = changes[np.isfinite(pixels[changes, 0] + pixels[changes + 1, 0])]
    inside = np.where(in_view[changes], changes, changes + 1)
    outside = np.where(in_view[changes], changes + 1, changes)
    numbers = np.searchsorted(lines.starts, changes, side="right") - 1
    on_edge = _on_edge(pixels[inside], pixels[outside], canvas)
    exits: dict[int, list[Pixel]] = {}
    for number, (x, y) in zip(numbers.tolist(), on_edge.tolist(), strict=True):
        exits.setdefault(number, []).append((x, y))
    return exits


def _place_on_whole_line(visible: Array, is_vertical: bool, text_width: float) -> Pixel:
    """Return where to label a line that never leaves the picture, as on a world map."""
    if is_vertical:
        x, y = visible[int(_MERIDIAN_LABEL_PLACE * len(visible))].tolist()
        return x, y
    x, y = visible[visible[:, 0].argmin()].tolist()
    return x + text_width / 2 + _START_GAP, y


def _is_on_globe(canvas: Canvas, x: float, y: float, width: float, height: float) -> bool:
    """Return whether a box, given by its middle and size, is clear of the globe's rim and inside it."""
    centre_x, centre_y = canvas.to_pixels(0.0, 0.0)
    farthest_corner = math.hypot(abs(x - centre_x) + width / 2, abs(y - centre_y) + height / 2)
    return farthest_corner < EARTH_RADIUS / canvas.scale


def _labels(lines: GraticuleLines, canvas: Canvas, text_scale: float) -> list[Label]:
    """Label each line where it leaves the picture, at the bottom or left if it can, and wholly inside it."""
    area = canvas.area
    pixels = np.column_stack(canvas.to_pixels(*lines.points.T))
    in_view = canvas.shows(pixels)
    exits = _exits(lines, pixels, in_view, canvas)
    is_globe = globe_centre(canvas.crs) is not None
    left, top = area.left + _LEFT_GAP, area.top + _EDGE_GAP
    right, bottom = area.right - _EDGE_GAP, area.bottom - _EDGE_GAP
    is_seen = np.logical_or.reduceat(in_view, lines.starts[:-1]) if lines.texts else in_view[:0]
    labels = []
    for number in np.flatnonzero(is_seen).tolist():
        text = lines.texts[number]
        width, height = text_size(text, "graticule label", text_scale)
        is_vertical = number < lines.vertical_count
        if number in exits:
            x, y = max(exits[number], key=operator.itemgetter(1)) if is_vertical else min(exits[number])
        elif not is_globe:
            rows = slice(lines.starts[number], lines.starts[number + 1])
            x, y = _place_on_whole_line(pixels[rows][in_view[rows]], is_vertical, width)
        else:
            continue
        x = min(max(x, left + width / 2), right - width / 2)
        y = min(max(y, top + height / 2), bottom - height / 2)
        if not is_globe or _is_on_globe(canvas, x, y, width, height):
            labels.append(Label("graticule label", text, x, y))
    return labels


def _graticule(canvas: Canvas, text_scale: float) -> tuple[Stroke, list[Label]]:
    """Return all the lines as one stroke, and their labels."""
    lines = graticule_lines(canvas)
    return Stroke("graticule", canvas.place_lines(lines.points)), _labels(lines, canvas, text_scale)


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    key = drawing.canvas, marks.text_scale
    lines, labels = drawing.remember("graticule", key, lambda: _graticule(drawing.canvas, marks.text_scale))
    marks.strokes.append(lines)
    marks.add_if_free(*labels)


LAYER = Layer(
    name="graticule",
    title="Graticule",
    help="Draw meridians and parallels.",
    draw=_draw,
    order=10,
    on_by_default=True,
)
