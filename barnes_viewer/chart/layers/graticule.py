"""The layer of meridians and parallels, or of a plain grid where there is no map."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geo import map_lines
from ...geo.formatting import latitude_text, longitude_text
from ...geo.projection import globe_centre
from ...model.arrays import Array
from ...model.number_text import to_resolution
from ..canvas import Canvas
from ..levels import round_interval
from ..marks import Label, Stroke, joined
from ..theme import text_size
from .layer import Drawing, Layer

#: The intervals between lines, from one degree up.
_ROUND_DEGREES = (1, 2, 5, 10, 15, 30, 45)
#: Lines are about this far apart.
_SPACING_PIXELS = 165
#: These keep the lines apart where a view takes in far more degrees than its scale suggests, as near a pole.
_MOST_PARALLELS = 40
_MOST_MERIDIANS = 22
#: Meridians stop up to this many degrees short of a pole, where they would merge into a blot.
_POLAR_GAP = 10
_POINTS_PER_PLAIN_LINE = 200
#: A meridian that stays in view is labelled at this fraction of its length from the south.
_MERIDIAN_LABEL_PLACE = 0.16
#: The gaps, in pixels, between a label and the left edge, the other edges, and the start of a parallel.
_LEFT_GAP = 5
_EDGE_GAP = 9
_START_GAP = 6


class _Line(NamedTuple):
    """One line of the graticule, with the text of its label."""

    text: str
    pixels: Array
    #: True for a meridian, or a line of constant x.
    vertical: bool


def _multiples(low: float, high: float, interval: float) -> list[float]:
    return (np.arange(math.ceil(low / interval), math.floor(high / interval) + 1) * interval).tolist()


def _plain_lines(canvas: Canvas) -> Iterator[_Line]:
    """Yield the lines of constant x and y, for positions that have no CRS."""
    area = canvas.area
    # The lines run a little beyond the edges, since a label goes where its line crosses one.
    left, top = canvas.to_map(area.left - 2, area.top - 2)
    right, bottom = canvas.to_map(area.right + 2, area.bottom + 2)
    along_x = np.linspace(left, right, _POINTS_PER_PLAIN_LINE)
    along_y = np.linspace(bottom, top, _POINTS_PER_PLAIN_LINE)
    interval = round_interval(_SPACING_PIXELS * canvas.scale, count=1)
    for x in _multiples(float(left), float(right), interval):
        pixels = canvas.place(np.full_like(along_y, x), along_y, crs=None)
        yield _Line(to_resolution(x, interval), pixels, vertical=True)
    for y in _multiples(float(bottom), float(top), interval):
        pixels = canvas.place(along_x, np.full_like(along_x, y), crs=None)
        yield _Line(to_resolution(y, interval), pixels, vertical=False)


def _round_degrees(wanted: float) -> float:
    """Return the customary interval that is nearest to some degrees."""
    if wanted < 1:
        return round_interval(wanted, count=1)
    return min(_ROUND_DEGREES, key=lambda interval: abs(math.log(interval / wanted)))


def _geographic_lines(canvas: Canvas, crs: str) -> Iterator[_Line]:
    """Yield the meridians and the parallels."""
    west, east, south, north = canvas.region
    interval_for_scale = _round_degrees(_SPACING_PIXELS * canvas.degrees_per_pixel)
    latitude_interval = max(interval_for_scale, _round_degrees((north - south) / _MOST_PARALLELS))
    longitude_interval = max(latitude_interval, _round_degrees((east - west) / _MOST_MERIDIANS))
    highest_latitude = 90 - min(latitude_interval, _POLAR_GAP)
    latitudes = np.linspace(max(south, -highest_latitude), min(north, highest_latitude), 360)
    longitudes = np.linspace(west, east, 721)

    def to_pixels(longitude: Array | float, latitude: Array | float) -> Array:
        points = np.column_stack(np.broadcast_arrays(longitude, latitude))
        return canvas.place_lines(map_lines.project_lines(points, crs))

    # Round the whole globe the east edge is the west edge again, and a pole is no parallel: leave those out.
    for longitude in _multiples(west, east - 1e-9, longitude_interval):
        yield _Line(longitude_text(longitude, longitude_interval), to_pixels(longitude, latitudes), vertical=True)
    for latitude in _multiples(max(south, -89.999), min(north, 89.999), latitude_interval):
        yield _Line(latitude_text(latitude, latitude_interval), to_pixels(longitudes, latitude), vertical=False)


def _label_pixel(line: _Line, canvas: Canvas, text_width: float) -> Array | None:
    """Return where a line's label belongs: where it leaves the picture, at the bottom or left if it can."""
    in_view = canvas.shows(line.pixels)
    finite = np.isfinite(line.pixels[:, 0])
    crossings = np.flatnonzero((in_view[:-1] != in_view[1:]) & finite[:-1] & finite[1:])
    if len(crossings):
        exits = (line.pixels[crossings] + line.pixels[crossings + 1]) / 2
        return exits[exits[:, 1].argmax()] if line.vertical else exits[exits[:, 0].argmin()]
    if not in_view.any() or globe_centre(canvas.crs):
        return None
    # The whole line is in the picture, as on a world map.
    visible = line.pixels[in_view]
    if line.vertical:
        return visible[int(_MERIDIAN_LABEL_PLACE * len(visible))]
    leftmost = visible[visible[:, 0].argmin()]
    return leftmost + np.array([text_width / 2 + _START_GAP, 0])


def _label_of(line: _Line, canvas: Canvas, text_scale: float) -> Label | None:
    """Return a line's label, moved wholly inside the picture; None if it has no place."""
    width, height = text_size(line.text, "graticule label", text_scale)
    pixel = _label_pixel(line, canvas, width)
    if pixel is None:
        return None
    area = canvas.area
    x = min(max(pixel[0], area.left + width / 2 + _LEFT_GAP), area.right - width / 2 - _EDGE_GAP)
    y = min(max(pixel[1], area.top + height / 2 + _EDGE_GAP), area.bottom - height / 2 - _EDGE_GAP)
    return Label("graticule label", line.text, x, y)


def _graticule(canvas: Canvas, text_scale: float) -> tuple[Stroke, list[Label]]:
    """Return all the lines as one stroke, and their labels."""
    lines = list(_geographic_lines(canvas, canvas.crs) if canvas.crs else _plain_lines(canvas))
    stroke = Stroke("graticule", joined([line.pixels for line in lines]))
    labels = [_label_of(line, canvas, text_scale) for line in lines]
    return stroke, [label for label in labels if label]


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    key = drawing.canvas, marks.text_scale
    lines, labels = drawing.remember("graticule", key, lambda: _graticule(drawing.canvas, marks.text_scale))
    marks.strokes.append(lines)
    for label in labels:
        marks.add_if_free(label)


LAYER = Layer(
    name="graticule",
    title="Graticule",
    help="Draw meridians and parallels.",
    draw=_draw,
    order=10,
    on_by_default=True,
)
