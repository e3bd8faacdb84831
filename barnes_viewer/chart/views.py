"""The projections that a map can be viewed in: fitting them to the data, panning and zooming."""

import dataclasses
import math

import numpy as np

from ..analysis.space import region_to_fit
from ..analysis.targets import Bounds, Points
from ..geo.conformal import fit_conformal
from ..geo.projection import EARTH_RADIUS, SPHERE, convert, globe, globe_centre, projection, wrap
from ..geo.region import region_of
from ..model.crs import LONLAT, crs_name, is_lonlat
from ..model.errors import Array, InputError
from ..model.stations import Stations
from ..observations.outliers import main_network, sample_positions
from ..state.settings import View
from .canvas import Canvas

PROJECTIONS = {
    "plate-carree": "Plate carrée",
    "lambert": "Lambert conformal",
    "mercator": "Mercator",
    "transverse-mercator": "Transverse Mercator",
    "north-polar": "North polar stereographic",
    "south-polar": "South polar stereographic",
    "equal-earth": "Equal Earth",
    "globe": "Globe",
}
NATIVE = "native"
_WORLDWIDE = 80.0  # degrees from the middle of the network
_MARGIN = 1.1
_SMALLEST_VIEW = 1e-4  # degrees


def _crs_for(name: str, longitude: Array, latitude: Array, worldwide: bool) -> str:
    middle, parallel = region_of(longitude, latitude).centre
    meridian = round(float(wrap(middle)), 2) if not worldwide else 0.0
    if name == "globe":
        return globe(middle, parallel) if not worldwide else globe(-20, 30)
    if name == "lambert":
        return (
            fit_conformal(name, longitude, latitude).crs if not worldwide else f"+proj=lcc +lat_1=40 +lat_0=40 {SPHERE}"
        )
    plain = {
        "mercator": f"merc +lat_ts={min(abs(parallel), 70) if not worldwide else 0:.0f}",
        "transverse-mercator": "tmerc",
        "north-polar": "stere +lat_0=90 +lat_ts=70",
        "south-polar": "stere +lat_0=-90 +lat_ts=-70",
        "equal-earth": "eqearth",
    }
    return LONLAT if name == "plate-carree" else f"+proj={plain[name]} +lon_0={meridian} {SPHERE}"


def _drawable(name: str, longitude: Array, latitude: Array, worldwide: bool) -> Array:
    """Leave out what this projection throws towards infinity."""
    limits = {"mercator": (-75, 80), "lambert": (-15, 90), "north-polar": (15, 90), "south-polar": (-90, -15)}
    south, north = limits.get(name, (-90, 90))
    chosen = (latitude >= south) & (latitude <= north)
    if name == "transverse-mercator" and worldwide:
        chosen = np.abs(wrap(longitude)) < 65
    return (
        chosen
        if chosen.any() and (worldwide or (chosen.mean() < 0.999 and np.ptp(latitude) > 60))
        else np.ones_like(chosen)
    )


def _best_projection(latitude: Array, spread: float) -> str:
    middle = float(np.median(latitude))
    if spread > _WORLDWIDE:
        return "equal-earth"
    if abs(middle) > 72:
        return "north-polar" if middle > 0 else "south-polar"
    return "lambert" if abs(middle) > 20 else "mercator"


def _around(name: str, crs: str | None, x: Array, y: Array, least: float) -> View:
    shown = np.isfinite(x + y)
    if not shown.any():
        raise InputError(f"None of the stations can be shown in {crs}; choose another projection.")
    (left, right), (bottom, top) = (np.quantile(axis[shown], [0.002, 0.998]).tolist() for axis in (x, y))
    size = max(right - left, top - bottom) or least
    width, height = (max(side, 0.3 * size) * (_MARGIN + 3 / shown.sum()) for side in (right - left, top - bottom))
    return View(name, crs, (left + right) / 2, (bottom + top) / 2, width, height)


def fitted_view(stations: Stations, name: str | None = None) -> View:
    """A view of the main network: in one of `PROJECTIONS`, in a CRS, or in the projection that suits it."""
    x, y = sample_positions(stations)
    if stations.crs is None and name not in (None, NATIVE):
        raise InputError("Plain coordinates can only be drawn as they are; name their CRS to use a projection.")
    if name == NATIVE or (name is None and not is_lonlat(stations.crs)):
        bulk = main_network(x, y, False)[0]
        return _around(NATIVE, stations.crs, x[bulk], y[bulk], 1e4 if stations.crs else 1.0)
    longitude, latitude = convert(x, y, stations.crs, LONLAT)
    placed = np.isfinite(longitude)
    if not placed.any():
        raise InputError(f"No station lies on the map of {stations.crs}; check the stations' CRS.")
    bulk, spread = main_network(longitude[placed], latitude[placed], True)
    longitude, latitude, worldwide = longitude[placed][bulk], latitude[placed][bulk], spread > _WORLDWIDE
    name = name or _best_projection(latitude, spread)
    drawable = _drawable(name, longitude, latitude, worldwide)
    longitude, latitude = longitude[drawable], latitude[drawable]
    crs = _crs_for(name, longitude, latitude, worldwide) if name in PROJECTIONS else crs_name(name)
    assert crs
    chart = projection(crs)
    if name == "globe":
        size = 2.08 * EARTH_RADIUS * (1 if spread > 25 else max(math.sin(math.radians(2 * spread)), 0.01))
        return View(name, crs, 0, 0, size, size)
    if worldwide and name in ("equal-earth", "plate-carree"):
        right, top = chart.forward(np.array([179.99, 0]), np.array([0.0, 90]))
        return View(name, crs, 0, 0, 2.03 * float(right[0]), 2.03 * float(top[1]))
    x, y = chart.forward(longitude, latitude)
    if chart.period:
        middle = 0.0 if worldwide else region_of(longitude, latitude).centre[0]
        x = wrap(x, float(chart.forward(np.array([middle]), np.zeros(1))[0][0]), chart.period)
    return _around(name, crs, x, y, chart.units_per_degree)


def visible_part(network: Stations, canvas: Canvas) -> Bounds | None:
    """Return west, east, south and north of the part of the network in view; None if it is on no map."""
    if network.crs is None or canvas.crs is None:
        return None
    west, east, south, north = region_to_fit(network, Points(*canvas.to_map(*canvas.sample(25)), canvas.crs))
    return west, east, south, north


def _kept_near_earth(view: View) -> View:
    if view.crs is None or view.name not in PROJECTIONS:
        return view
    world = 360 * projection(view.crs).units_per_degree
    reach = world / 4 if view.name in ("plate-carree", "equal-earth") else world
    x = view.x if projection(view.crs).period else min(max(view.x, -2 * reach), 2 * reach)
    return dataclasses.replace(view, x=x, y=min(max(view.y, -reach), reach))


def panned(canvas: Canvas, across: float, down: float) -> View:
    """The view after a drag of so many pixels. A globe turns instead."""
    view = canvas.view
    if centre := globe_centre(view.crs):
        latitude = min(max(centre[1] + down * canvas.degrees_per_pixel, -90), 90)
        closeness = min(1.0, canvas.degrees_per_pixel * canvas.area[3] / 100)  # a whole globe turns evenly
        turn = across * canvas.degrees_per_pixel / max(math.cos(math.radians(centre[1])), closeness)
        return dataclasses.replace(view, crs=globe(centre[0] - turn, latitude))
    return _kept_near_earth(dataclasses.replace(view, x=view.x - across * canvas.scale, y=view.y + down * canvas.scale))


def zoomed(canvas: Canvas, factor: float, x: float, y: float) -> View:
    """Closer by the factor, with the map staying put under this pixel."""
    view = canvas.view
    if view.crs:
        span = canvas.degrees_per_pixel * canvas.area[3]
        factor = min(max(factor, min(span / (160 if view.name == "globe" else 420), 1)), max(span / _SMALLEST_VIEW, 1))
    elif not 1e-9 * max(abs(view.x), abs(view.y), 1e-20) < view.width / factor < 1e20:
        return view
    closer = Canvas(dataclasses.replace(view, width=view.width / factor, height=view.height / factor), canvas.area)
    if globe_centre(view.crs) and np.isnan(canvas.locate([x], [y], LONLAT)[0]).any():
        return closer.view
    left, top, width, height = canvas.area
    return panned(closer, (x - left - width / 2) * (1 - factor), (y - top - height / 2) * (1 - factor))


def centred_on(view: View, x: float, y: float, crs: str | None) -> View:
    """The same view around another point."""
    if globe_centre(view.crs):
        longitude, latitude = convert(np.array([x]), np.array([y]), crs, LONLAT)
        return dataclasses.replace(view, crs=globe(float(longitude[0]), float(latitude[0])))
    map_x, map_y = convert(np.array([x]), np.array([y]), crs, view.crs)
    return view if np.isnan(map_x[0]) else dataclasses.replace(view, x=float(map_x[0]), y=float(map_y[0]))
