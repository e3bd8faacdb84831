"""Fitting a view to a network of stations."""

import math

import numpy as np

from ..analysis.space import region_to_fit
from ..analysis.targets import Bounds, Points
from ..geo.projection import EARTH_RADIUS, convert, projection, wrap
from ..geo.region import region_of
from ..model.arrays import Array
from ..model.crs import LONLAT, crs_name, is_lonlat
from ..model.errors import InputError
from ..model.stations import Stations
from ..observations.outliers import SMALL_NETWORK, main_network, sample_positions
from ..state.settings import View
from .canvas import Canvas
from .projections import NATIVE, PROJECTIONS, WORLD_MAPS, best_projection, crs_for, drawable_mask

#: A network is worldwide if it spreads more degrees than this from its middle.
_WORLDWIDE_SPREAD = 80.0
#: A network that spreads more degrees than this is shown on the whole globe.
_WHOLE_GLOBE_SPREAD = 25
#: A large network is fitted between these quantiles of its positions, so that a few remote ones do not shrink the rest.
_QUANTILES = [0.002, 0.998]
#: A view is this many times as large as the network.
_MARGIN = 1.1
#: The border around a small network is this many times its widest gap, but at most this fraction of its long side.
_BORDER_IN_GAPS = 1.25
_WIDEST_BORDER = 0.8
#: The short side of a view is at least this fraction of the long one.
_NARROWEST = 0.3
#: The size of a view of the whole globe or a world map, in half-widths: 2, and a small margin.
_GLOBE_SIZE = 2.08
_WORLD_MAP_SIZE = 2.03


def _widest_gap(x: Array, y: Array) -> float:
    """Return how far the loneliest of a few positions is from its nearest neighbour; inf if they are all one."""
    distances = np.hypot(x - x[:, None], y - y[:, None])
    return float(np.where(distances > 0, distances, np.inf).min(axis=1).max())


def _view_around(name: str, crs: str | None, x: Array, y: Array, size_for_a_point: float) -> View:
    """Return a view that holds some map coordinates, with a margin."""
    finite = np.isfinite(x + y)
    if not finite.any():
        raise InputError(f"None of the stations can be shown in {crs}; choose another projection.")
    x = x[finite]
    y = y[finite]
    is_small = len(x) <= SMALL_NETWORK
    quantiles = [0.0, 1.0] if is_small else _QUANTILES
    left, right = np.quantile(x, quantiles).tolist()
    bottom, top = np.quantile(y, quantiles).tolist()
    long_side = max(right - left, top - bottom) or size_for_a_point
    margin = _MARGIN + 3 / len(x)  # the field of a few stations reaches far beyond them
    width = max(right - left, _NARROWEST * long_side) * margin
    height = max(top - bottom, _NARROWEST * long_side) * margin
    if is_small:  # a field that bridges the gaps between the stations reaches about as far outwards
        border = min(_BORDER_IN_GAPS * _widest_gap(x, y), _WIDEST_BORDER * long_side)
        width = max(width, right - left + 2 * border)
        height = max(height, top - bottom + 2 * border)
    return View(name, crs, (left + right) / 2, (bottom + top) / 2, width, height)


def _globe_view(crs: str, spread: float) -> View:
    """Return a view of the globe, zoomed in on a network that spreads only a few degrees from its middle."""
    fraction = 1 if spread > _WHOLE_GLOBE_SPREAD else max(math.sin(math.radians(2 * spread)), 0.01)
    size = _GLOBE_SIZE * EARTH_RADIUS * fraction
    return View("globe", crs, x=0, y=0, width=size, height=size)


def _world_view(name: str, crs: str) -> View:
    """Return a view of the whole of a world map."""
    # Project the east end of the equator and the north pole.
    x, y = projection(crs).forward(np.array([179.99, 0]), np.array([0.0, 90]))
    return View(name, crs, x=0, y=0, width=_WORLD_MAP_SIZE * float(x[0]), height=_WORLD_MAP_SIZE * float(y[1]))


def _projected_view(name: str | None, longitude: Array, latitude: Array, spread: float) -> View:
    """Return a view of a network that spreads some degrees from its middle."""
    worldwide = spread > _WORLDWIDE_SPREAD
    name = name or best_projection(latitude, worldwide)
    drawable = drawable_mask(name, longitude, latitude, worldwide)
    longitude = longitude[drawable]
    latitude = latitude[drawable]
    crs = crs_for(name, longitude, latitude, worldwide) if name in PROJECTIONS else crs_name(name)
    assert crs
    if name == "globe":
        return _globe_view(crs, spread)
    if worldwide and name in WORLD_MAPS:
        return _world_view(name, crs)
    map_projection = projection(crs)
    x, y = map_projection.forward(longitude, latitude)
    if map_projection.period:  # keep a network that crosses the map's edge in one piece
        centre_longitude = 0.0 if worldwide else region_of(longitude, latitude).centre[0]
        centre_x, _ = map_projection.forward(np.array([centre_longitude]), np.zeros(1))
        x = wrap(x, float(centre_x[0]), map_projection.period)
    return _view_around(name, crs, x, y, size_for_a_point=map_projection.units_per_degree)


def fitted_view(stations: Stations, name: str | None = None) -> View:
    """Return a view of the network without its stray stations, which in a small one must be very far off.

    `name` is one of `PROJECTIONS`, `NATIVE` or a CRS. With None, the projection is chosen to suit the network.
    """
    x, y = sample_positions(stations)
    if stations.crs is None and name not in (None, NATIVE):
        raise InputError("Plain coordinates can only be drawn as they are; name their CRS to use a projection.")
    if name == NATIVE or (name is None and not is_lonlat(stations.crs)):
        main, _ = main_network(x, y, spherical=False)
        return _view_around(NATIVE, stations.crs, x[main], y[main], size_for_a_point=1e4 if stations.crs else 1.0)
    longitude, latitude = convert(x, y, stations.crs, LONLAT)
    on_globe = np.isfinite(longitude)
    if not on_globe.any():
        raise InputError(f"No station lies on the map of {stations.crs}; check the stations' CRS.")
    longitude = longitude[on_globe]
    latitude = latitude[on_globe]
    main, spread = main_network(longitude, latitude, spherical=True)
    return _projected_view(name, longitude[main], latitude[main], spread)


def visible_part(network: Stations, canvas: Canvas) -> Bounds | None:
    """Return west, east, south and north of the part of the network in view; None if it is on no map."""
    if network.crs is None or canvas.crs is None:
        return None
    x, y = canvas.to_map(*canvas.sample(count=25))
    west, east, south, north = region_to_fit(network, Points(x, y, canvas.crs))
    return west, east, south, north
