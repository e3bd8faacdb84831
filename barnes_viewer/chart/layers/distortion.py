"""The layer that shows a geometry's distortion: true σ-circles, the footprints used, and the scale error."""

import numpy as np

from ...analysis.methods.barnes import Barnes
from ...analysis.scale_error import scale_error
from ...analysis.space import Space
from ...geo.distance import destination
from ...geo.map_lines import project_lines
from ...geo.projection import Pair, convert, units_per_degree
from ...model.arrays import Array
from ...model.crs import LONLAT
from ...model.stations import Stations
from ...state.settings import Settings
from ..canvas import Canvas
from ..contouring import add_labelled, trace
from ..levels import round_interval
from ..marks import Marks, Stroke
from .layer import NO_CRS, Drawing, Layer

#: The least distance between two stations that get circles: in pixels, and in σ so that no circles touch.
_GAP_PIXELS = 160
_GAP_SIGMAS = 2.6
#: Those stations are picked from about this many, which keeps the search quick.
_MOST_CANDIDATES = 1500
#: The bearings of a circle's points, in degrees. NaN ends the line.
_BEARINGS = np.append(np.linspace(0, 360, 49), np.nan)
#: In per cent. Towards a projection's singular points the error grows without limit, and is not drawn.
_LARGEST_ERROR = 500
_MOST_ERROR_LINES = 14


def _spread_out(pixels: Array, gap: float) -> list[int]:
    """Return the indices of some pixels that are all more than `gap` apart."""
    chosen: list[int] = []
    free = np.ones(len(pixels), bool)
    while free.any():
        first_free = int(free.argmax())
        chosen.append(first_free)
        free &= np.hypot(*(pixels - pixels[first_free]).T) > gap
    return chosen


def _error_lines(canvas: Canvas, space: Space, stations: Stations) -> dict[float, Array]:
    """Return the isolines of the scale error in pixels, by level in per cent."""
    x, y = canvas.sample(count=70)
    error = scale_error(space, stations, *canvas.locate(x, y, LONLAT))
    error[np.abs(error) > _LARGEST_ERROR] = np.nan

    def levels(lowest: float, highest: float) -> list[float]:
        # Space the lines for nine tenths of the map, since the error soars in its corners.
        span = max(float(np.nanquantile(error, 0.9)) - lowest, 1e-3)
        interval = round_interval(span, count=6)
        first = np.ceil(lowest / interval)
        return [float(f"{interval * (first + index):.6g}") for index in range(_MOST_ERROR_LINES)]

    return trace(x[0], y[:, 0], error, levels)


def _percent_text(level: float) -> str:
    return f"{level + 0.0:+g} %".replace("-", "−")  # adding 0.0 turns −0 into +0


class Distortion:
    """The distortion of one geometry in one view. It does not depend on σ, so it lasts through a drag of σ."""

    def __init__(self, canvas: Canvas, crs: str, space: Space, stations: Stations) -> None:
        self._canvas = canvas
        self._crs = crs
        self._space = space
        self._stations = stations
        pixels = canvas.place(stations.x, stations.y, stations.crs)
        in_view = np.flatnonzero(canvas.shows(pixels))
        candidates = in_view[:: len(in_view) // _MOST_CANDIDATES + 1]
        #: The indices of the stations that may get circles.
        self._examples = candidates[_spread_out(pixels[candidates], _GAP_PIXELS)]
        self._example_pixels = pixels[self._examples]
        self._error_lines = {} if space.spherical else _error_lines(canvas, space, stations)

    def _true_circles(self, indices: Array, sigma: float) -> Pair:
        """Return the longitudes and latitudes that lie σ from some stations on the sphere."""
        stations = self._stations
        longitude, latitude = convert(stations.x[indices, None], stations.y[indices, None], stations.crs, LONLAT)
        return destination(longitude, latitude, _BEARINGS, sigma / units_per_degree(stations.crs))

    def _footprints(self, indices: Array, sigma: float) -> Pair:
        """Return the longitudes and latitudes that lie σ from some stations on the plane of the analysis."""
        space = self._space
        x = space.x[indices, None] + sigma * space.scale * np.sin(np.radians(_BEARINGS))
        y = space.y[indices, None] + sigma * space.scale * np.cos(np.radians(_BEARINGS))
        return convert(x, y, space.coordinates.crs, LONLAT)

    def _stroke(self, pen: str, longitude: Array, latitude: Array) -> Stroke:
        lines = project_lines(np.column_stack([longitude.ravel(), latitude.ravel()]), self._crs)
        return Stroke(pen, self._canvas.place_lines(lines))

    def add_to(self, marks: Marks, sigma: float) -> None:
        """Add the circles for this σ, the isolines of the scale error, and their legend."""
        gap = _GAP_SIGMAS * self._canvas.pixels_for(sigma, self._stations.crs)
        indices = self._examples[_spread_out(self._example_pixels, gap)]
        circles = self._true_circles(indices, sigma)
        footprints = circles if self._space.spherical else self._footprints(indices, sigma)
        marks.strokes.append(self._stroke("true circle", *circles))
        marks.strokes.append(self._stroke("footprint", *footprints))
        add_labelled(marks, self._error_lines, "scale error", "scale error label", _percent_text)
        marks.legend += [
            ("true circle", "true σ-circle"),
            ("footprint", "footprint used"),
            ("scale error", "scale error" if self._error_lines else "no scale error"),
        ]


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
    distortion.add_to(drawing.marks, method.sigma)


def _unavailable_because(settings: Settings, crs: str | None) -> str:
    if not isinstance(settings.method, Barnes):
        return "Only Barnes has a σ to draw."
    return "" if crs else NO_CRS


LAYER = Layer(
    name="distortion",
    title="Distortion",
    help="Show how the geometry distorts distance: true σ-circles, the footprints used, and the scale error.",
    draw=_draw,
    order=70,
    about="active",
    unavailable_because=_unavailable_because,
)
