"""Choosing the stations that get a plot, and laying each plot out."""

import math
from dataclasses import dataclass

import numpy as np

from ..geo.projection import EARTH_RADIUS, convert, globe_centre, wrap
from ..geo.tangents import frame_at
from ..model.arrays import Array
from ..model.crs import LONLAT
from ..model.stations import Stations
from ..observations.station_reports import StationReports
from .canvas import Canvas
from .compass import Compass
from .marks import Label, Stroke
from .station_model import (
    CHARACTER_WIDTH,
    RADIUS,
    TEXT_HEIGHT,
    barb_outline,
    coded_height,
    coded_pressure,
    place_numbers,
    sky_filling,
    sky_lines,
    sky_symbols,
    whole_degrees,
)
from .thinning import spread_out
from .wind_symbols import as_complex, as_points, barbs, reported_knots

#: The least distance between two plots, in pixels at the usual text size.
SPACING = 54.0
#: The spacing of the lattice that the choice prefers, over `SPACING`. The excess lets a station lie beside its node.
_LATTICE = 1.15
#: Towards a globe's rim the plots may come this much closer before some are left out.
_LEAST_FORESHORTENING = 0.9


def _distances_from_lattice(x: Array, y: Array, spacing: float, on_sphere: bool) -> Array:
    """Return how far each point is from a lattice of triangles. On the sphere, all lengths are in degrees."""
    row_height = spacing * math.sqrt(3) / 2
    rows = np.round(y / row_height)
    if on_sphere:
        x = x * np.cos(np.radians(rows * row_height))
    return np.asarray(np.hypot(wrap(x + rows * spacing / 2, period=spacing), y - rows * row_height))


def chosen_stations(stations: Stations, is_wanted: Array, canvas: Canvas, text_scale: float) -> Array:
    """Return the indices of the stations that get a plot at a canvas's scale, those with the highest values first.

    The choice is made for the whole network, in view or not, so that no pan changes it. Among equals, stations near
    a lattice come first, which fills the map more evenly than chance would.
    """
    spacing = SPACING * text_scale
    if globe_centre(canvas.crs):
        x, y = convert(stations.x, stations.y, stations.crs, LONLAT)
        points = frame_at(x, y).up.T * EARTH_RADIUS / canvas.scale
        misfits = _distances_from_lattice(x, y, _LATTICE * spacing * canvas.degrees_per_pixel, on_sphere=True)
    else:
        points = np.column_stack(convert(stations.x, stations.y, stations.crs, canvas.crs)) / canvas.scale
        misfits = _distances_from_lattice(points[:, 0], points[:, 1], _LATTICE * spacing, on_sphere=False)
    order = np.lexsort((misfits, -stations.values))
    order = order[is_wanted[order]]
    return np.asarray(order[spread_out(points[order], spacing)])


@dataclass(frozen=True, eq=False)
class StationPlots:
    """The plots in a picture. Each array's last axis has an entry for each plot, and pixels are x + iy."""

    scale: float
    places: Array
    sky: Array
    #: As `reported_knots` gives them, or −1 where no wind is reported.
    knots: Array
    upwind: Array
    is_southern: Array
    #: `[number, plot]`, for the temperature, the dew point and the pressure or height.
    texts: Array
    pens: Array
    text_places: Array
    #: `[part, plot]`: the middles and the sizes of small boxes that cover each plot; NaN for a part that it lacks.
    boxes: Array
    box_sizes: Array

    def strokes(self, shown: Array) -> list[Stroke]:
        """Return the symbols of the plots in a mask. A station with no sky cover gets a dot in place of a circle."""
        has_sky = np.isfinite(self.sky)
        lines = [sky_symbols(sky_lines, self.places[shown], self.sky[shown], self.scale)]
        for group, start in ((has_sky, RADIUS), (~has_sky, 0.0)):
            of = shown & group & (self.knots >= 0)
            lines.append(
                barbs(self.places[of], self.upwind[of], self.knots[of], self.is_southern[of], self.scale, start)
            )
        return [
            Stroke("sky paper", as_points(self.places[shown & has_sky]), dots=True),
            Stroke("plot dot", as_points(self.places[shown & ~has_sky]), dots=True),
            Stroke("sky", sky_symbols(sky_filling, self.places[shown], self.sky[shown], self.scale)),
            Stroke("plot", np.concatenate(lines)),
        ]

    def labels(self, shown: Array) -> list[Label]:
        """Return the numbers of the plots in a mask."""
        written = shown & (self.texts != "")
        numbers = zip(self.pens[written], self.texts[written], self.text_places[written].tolist(), strict=True)
        return [Label(pen, text, place.real, place.imag) for pen, text, place in numbers]


def _numbers(
    reports: StationReports, index: int, in_fahrenheit: bool, level: float | None
) -> tuple[list[str], list[str]]:
    """Return a station's three numbers, and the pen of each."""
    temperatures = [reports.temperature[index], reports.dew_point[index]]
    texts = [whole_degrees(float(1.8 * value + 32 if in_fahrenheit else value)) for value in temperatures]
    pens = ["plot temperature", "plot dew point"]
    if level is not None:
        return [*texts, coded_height(float(reports.height[index]), level)], [*pens, "plot height"]
    if np.isfinite(reports.pressure[index]):
        return [*texts, coded_pressure(float(reports.pressure[index]))], [*pens, "plot pressure"]
    return [*texts, coded_pressure(float(reports.qnh[index]))], [*pens, "plot QNH"]


def lay_out(
    reports: StationReports, chosen: Array, canvas: Canvas, scale: float, in_fahrenheit: bool, level: float | None
) -> StationPlots:
    """Return the plots of those chosen stations that are in view. `level` is None at the surface."""
    stations = reports.stations
    pixels = canvas.place(stations.x[chosen], stations.y[chosen], stations.crs)
    near = np.flatnonzero(canvas.shows(pixels, margin=SPACING * scale))
    # The choice could not foresee the rim of a globe, or the seam of a map that repeats.
    near = near[spread_out(pixels[near], _LEAST_FORESHORTENING * SPACING * scale)]
    indices = chosen[near]
    places = as_complex(pixels[near])

    u = reports.u[indices]
    v = reports.v[indices]
    compass = Compass(canvas, stations.x[indices], stations.y[indices], stations.crs)
    upwind = -compass.downwind(u, v)
    knots = np.where(np.isfinite(upwind), reported_knots(np.nan_to_num(np.hypot(u, v))), -1)
    outline = barb_outline(upwind, knots, compass.is_southern)

    texts = np.empty((3, len(indices)), object)
    pens = np.empty_like(texts)
    for plot, index in enumerate(indices.tolist()):
        texts[:, plot], pens[:, plot] = _numbers(reports, index, in_fahrenheit, level)
    widths = CHARACTER_WIDTH * np.char.str_len(texts.astype(str))
    offsets = place_numbers(widths, outline)

    parts = np.vstack([np.zeros(len(indices)), np.where(widths > 0, offsets, np.nan), outline.T])
    sizes = np.zeros(parts.shape, complex)
    sizes[0] = 2 * RADIUS * (1 + 1j)
    sizes[1:4] = widths + 1j * TEXT_HEIGHT
    return StationPlots(
        scale=scale,
        places=places,
        sky=reports.sky[indices],
        knots=knots,
        upwind=upwind,
        is_southern=compass.is_southern,
        texts=texts,
        pens=pens,
        text_places=places + scale * offsets,
        boxes=places + scale * parts,
        box_sizes=scale * sizes,
    )
