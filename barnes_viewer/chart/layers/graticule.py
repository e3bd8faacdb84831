"""The layer of meridians and parallels, or of a plain grid where there is no map."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geo import map_lines
from ...geo.formatting import latitude_text, longitude_text, to_resolution
from ...geo.projection import globe_centre
from ...model.crs import LONLAT
from ...model.errors import Array
from ..canvas import Canvas
from ..levels import round_interval
from ..marks import Label, Stroke, joined
from ..theme import text_size
from .layer import Drawing, Layer

_GRATICULE_STEPS = (1, 2, 5, 10, 15, 30, 45)
_GRATICULE_PIXELS = 165


class _Line(NamedTuple):
    text: str
    upright: bool
    pixels: Array


def _multiples(low: float, high: float, step: float) -> list[float]:
    return (np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step).tolist()


def _plain_lines(canvas: Canvas) -> Iterator[_Line]:
    left, top, width, height = canvas.area
    (x0, x1), (y1, y0) = canvas.to_map(np.array([left - 2, left + width + 2]), np.array([top - 2, top + height + 2]))
    step = round_interval(_GRATICULE_PIXELS * canvas.scale, 1)
    for x in _multiples(x0, x1, step):
        yield _Line(to_resolution(x, step), True, canvas.place(np.full(200, x), np.linspace(y0, y1, 200), None))
    for y in _multiples(y0, y1, step):
        yield _Line(to_resolution(y, step), False, canvas.place(np.linspace(x0, x1, 200), np.full(200, y), None))


def _round_degrees(wanted: float) -> float:
    return (
        round_interval(wanted, 1)
        if wanted < 1
        else min(_GRATICULE_STEPS, key=lambda step: abs(math.log(step / wanted)))
    )


def _geographic_lines(canvas: Canvas, crs: str) -> Iterator[_Line]:
    west, east, south, north = canvas.region
    rise = max(_round_degrees(_GRATICULE_PIXELS * canvas.degrees_per_pixel), _round_degrees((north - south) / 40))
    turn = max(rise, _round_degrees((east - west) / 22))
    # Meridians stop short of a pole, where they would merge into a blot.
    latitudes = np.linspace(max(south, min(rise, 10) - 90), min(north, 90 - min(rise, 10)), 360)
    longitudes = np.linspace(west, east, 721)

    def placed(longitude: Array | float, latitude: Array | float) -> Array:
        return canvas.place_lines(
            map_lines.project_lines(np.column_stack(np.broadcast_arrays(longitude, latitude)), crs)
        )

    for longitude in _multiples(west, east - 1e-9, turn):
        yield _Line(longitude_text(longitude, turn), True, placed(longitude, latitudes))
    for latitude in _multiples(max(south, -89.999), min(north, 89.999), rise):
        yield _Line(latitude_text(latitude, rise), False, placed(longitudes, latitude))


def _label_of(line: _Line, canvas: Canvas, text_scale: float) -> Label | None:
    """Where the line leaves the frame, at the bottom or left if it can; else near the middle of the map."""
    left, top, width, height = canvas.area
    shown, finite = canvas.shows(line.pixels), np.isfinite(line.pixels[:, 0])
    leaving = np.flatnonzero((shown[:-1] != shown[1:]) & finite[:-1] & finite[1:])
    across, down = text_size(line.text, "graticule label", text_scale)
    if len(leaving):
        exits = (line.pixels[leaving] + line.pixels[leaving + 1]) / 2
        x, y = exits[exits[:, 1].argmax() if line.upright else exits[:, 0].argmin()]
    elif shown.any() and not line.upright and not globe_centre(canvas.crs):
        x, y = line.pixels[shown][line.pixels[shown][:, 0].argmin()] + [across / 2 + 6, 0]
    elif shown.any() and line.upright and not globe_centre(canvas.crs):
        x, y = line.pixels[shown][int(0.16 * shown.sum())]
    else:
        return None
    x = min(max(x, left + across / 2 + 5), left + width - across / 2 - 9)
    return Label("graticule label", line.text, x, min(max(y, top + down / 2 + 9), top + height - down / 2 - 9))


def _graticule(canvas: Canvas, text_scale: float) -> tuple[Stroke, list[Label]]:
    lines = list(_geographic_lines(canvas, canvas.crs or LONLAT) if canvas.crs else _plain_lines(canvas))
    labels = (_label_of(line, canvas, text_scale) for line in lines)
    return Stroke("graticule", joined([line.pixels for line in lines])), [label for label in labels if label]


def _draw(drawing: Drawing) -> None:
    marks = drawing.marks
    key = drawing.canvas, marks.text_scale
    lines, labels = drawing.remember("graticule", key, lambda: _graticule(drawing.canvas, marks.text_scale))
    marks.strokes.append(lines)
    for label in labels:
        marks.add_if_room(label)


LAYER = Layer(
    name="graticule",
    title="Graticule",
    help="Draw meridians and parallels.",
    draw=_draw,
    order=10,
    on_by_default=True,
)
