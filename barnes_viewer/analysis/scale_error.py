"""How far a geometry's distances are from the true ones on the sphere."""

import numpy as np

from ..geo.distance import destination
from ..geo.projection import convert, units_per_degree
from ..model.crs import LONLAT
from ..model.errors import Array
from ..model.stations import Stations
from .space import Space

#: In degrees: short enough for the scale to be the same at both ends.
_NUDGE = 1e-3
#: In per cent. Beyond this, σ on the ground is plainly not the σ that was asked for.
_TOLERATED_SCALE_ERROR = 25
_MOST_PROBES = 200


def scale_error(space: Space, stations: Stations, longitude: Array, latitude: Array) -> Array:
    """In percent, how much longer the geometry takes a short way to be than it is, in the worse direction."""
    if space.spherical:
        return np.zeros_like(longitude)
    x, y = convert(longitude, latitude, LONLAT, space.coordinates.crs)
    true = _NUDGE * units_per_degree(stations.crs) * space.scale
    ends = (
        convert(*destination(longitude, latitude, bearing, _NUDGE), LONLAT, space.coordinates.crs)
        for bearing in (0, 90)
    )
    north, east = (100 * (np.hypot(end_x - x, end_y - y) / true - 1) for end_x, end_y in ends)
    return np.where(np.abs(north) > np.abs(east), north, east)


def scale_warning(space: Space, stations: Stations, rows: Array) -> str:
    """Return a warning if a map that was fitted elsewhere is badly out of scale at these stations, or else ""."""
    if space.fit is None or space.fit.whole_network or not len(rows):
        return ""
    probes = rows[:: len(rows) // _MOST_PROBES + 1]
    errors = scale_error(space, stations, *convert(stations.x[probes], stations.y[probes], stations.crs, LONLAT))
    typical = float(np.median(np.abs(np.nan_to_num(errors, nan=np.inf))))
    if typical <= _TOLERATED_SCALE_ERROR:
        return ""
    return f"distances are {typical:.0f} % off here" if np.isfinite(typical) else "distances are far off here"
