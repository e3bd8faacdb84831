"""What a geometry costs: true σ-circles beside the footprints used, and the scale error."""

import numpy as np

from ...analysis.methods.barnes import Barnes
from ...analysis.scale_error import scale_error
from ...analysis.space import Space
from ...geo.distance import destination
from ...geo.map_lines import project_lines
from ...geo.projection import convert, units_per_degree
from ...model.crs import LONLAT
from ...model.errors import Array
from ...model.stations import Stations
from ...state.settings import Settings
from ..canvas import Canvas
from ..contouring import add_labelled, trace
from ..levels import round_interval
from ..marks import Legend, Marks, Stroke
from .layer import NO_CRS, Drawing, Layer

_EXAMPLE_GAP = 160  # pixels


def _spread_out(pixels: Array, gap: float) -> list[int]:
    chosen: list[int] = []
    free = np.ones(len(pixels), bool)
    while free.any():
        chosen.append(int(free.argmax()))
        free &= np.hypot(*(pixels - pixels[chosen[-1]]).T) > gap
    return chosen


class Distortion:
    """For one view and geometry; it lasts through a drag of σ."""

    def __init__(self, canvas: Canvas, crs: str, space: Space, stations: Stations) -> None:
        self._canvas, self._crs, self._space, self._stations = canvas, crs, space, stations
        pixels = canvas.place(stations.x, stations.y, stations.crs)
        shown = np.flatnonzero(canvas.shows(pixels))
        candidates = shown[:: len(shown) // 1500 + 1]
        self._examples = candidates[_spread_out(pixels[candidates], _EXAMPLE_GAP)]
        self._pixels = pixels[self._examples]
        x, y = canvas.sample(70)
        self._lines = {} if space.spherical else self._error_lines(x, y)

    def _error_lines(self, x: Array, y: Array) -> dict[float, Array]:
        error = scale_error(self._space, self._stations, *self._canvas.locate(x, y, LONLAT))
        error[np.abs(error) > 500] = np.nan

        def levels(lowest: float, highest: float) -> list[float]:
            step = round_interval(max(float(np.nanquantile(error, 0.9)) - lowest, 1e-3), 6)
            return [float(f"{step * (np.ceil(lowest / step) + count):.6g}") for count in range(14)]

        return trace(x[0], y[:, 0], error, levels)

    def _circles(self, sigma: float) -> list[Stroke]:
        stations, space, canvas = self._stations, self._space, self._canvas
        chosen = self._examples[_spread_out(self._pixels, 2.6 * canvas.pixels_for(sigma, stations.crs))]
        bearings = np.append(np.linspace(0, 360, 49), np.nan)
        longitude, latitude = convert(stations.x[chosen, None], stations.y[chosen, None], stations.crs, LONLAT)
        true = used = destination(longitude, latitude, bearings, sigma / units_per_degree(stations.crs))
        if not space.spherical:
            x = space.x[chosen, None] + sigma * space.scale * np.sin(np.radians(bearings))
            y = space.y[chosen, None] + sigma * space.scale * np.cos(np.radians(bearings))
            used = convert(x, y, space.coordinates.crs, LONLAT)
        return [
            Stroke(
                pen, canvas.place_lines(project_lines(np.column_stack([axis.ravel() for axis in circles]), self._crs))
            )
            for pen, circles in (("true circle", true), ("footprint", used))
        ]

    def add_to(self, marks: Marks, sigma: float) -> Legend:
        marks.strokes += self._circles(sigma)
        add_labelled(
            marks,
            self._lines,
            ("scale error", "scale error label"),
            lambda level: f"{level + 0.0:+g} %".replace("-", "−"),
        )
        error = "scale error" if self._lines else "no scale error"
        return [("true circle", "true σ-circle"), ("footprint", "footprint used"), ("scale error", error)]


def _draw(drawing: Drawing) -> None:
    canvas = drawing.canvas
    crs = canvas.crs
    method = drawing.field.task.method
    if crs is None or not isinstance(method, Barnes):
        return
    space = drawing.field.analysis.space
    stations = drawing.data.stations
    key = canvas, stations, space.geometry
    distortion = drawing.remember("distortion", key, lambda: Distortion(canvas, crs, space, stations))
    drawing.marks.legend += distortion.add_to(drawing.marks, method.sigma)


def _unavailable_because(settings: Settings, crs: str | None) -> str:
    if not isinstance(settings.method, Barnes):
        return "Only Barnes has a σ to draw."
    return "" if crs else NO_CRS


LAYER = Layer(
    name="distortion",
    title="Distortion",
    help="Show what the geometry costs: true σ-circles, the footprints used, and the scale error.",
    draw=_draw,
    order=70,
    unavailable_because=_unavailable_because,
)
