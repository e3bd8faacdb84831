"""How far a geometry's distances are from the true ones on the sphere."""

import numpy as np

from ..geo.distance import destination
from ..geo.projection import convert, units_per_degree
from ..model.arrays import Array
from ..model.crs import LONLAT
from ..model.stations import Stations
from .space import Space

#: In degrees: short enough for the scale to be the same at both ends.
_TEST_DISTANCE = 1e-3
#: In per cent. Beyond this, σ on the ground is plainly not the σ that was asked for.
_TOLERATED_SCALE_ERROR = 25
#: A sample of this many stations tells the median error well enough.
_MAX_SAMPLE = 200


def scale_error(space: Space, stations: Stations, longitude: Array, latitude: Array) -> Array:
    """Return by how many per cent the space stretches a short distance at each point.

    The result is negative where it shrinks. Of north and east, the direction with the larger error counts.
    """
    if space.spherical:
        return np.zeros_like(longitude)
    x, y = convert(longitude, latitude, LONLAT, space.coordinates.crs)
    true_length = _TEST_DISTANCE * units_per_degree(stations.crs) * space.scale

    def error_towards(bearing: float) -> Array:
        end = destination(longitude, latitude, bearing, _TEST_DISTANCE)
        end_x, end_y = convert(*end, LONLAT, space.coordinates.crs)
        return np.asarray(100 * (np.hypot(end_x - x, end_y - y) / true_length - 1))

    north = error_towards(bearing=0)
    east = error_towards(bearing=90)
    return np.where(np.abs(north) > np.abs(east), north, east)


def scale_warning(space: Space, stations: Stations, rows: Array) -> str:
    """Return a warning if a map that was fitted elsewhere is badly out of scale at these stations, or else ""."""
    if space.fit is None or space.fit.whole_network or not len(rows):
        return ""
    stride = len(rows) // _MAX_SAMPLE + 1
    sample = rows[::stride]
    longitude, latitude = convert(stations.x[sample], stations.y[sample], stations.crs, LONLAT)
    errors = scale_error(space, stations, longitude, latitude)
    typical = float(np.median(np.abs(np.nan_to_num(errors, nan=np.inf))))
    if typical <= _TOLERATED_SCALE_ERROR:
        return ""
    return f"distances are {typical:.0f} % off here" if np.isfinite(typical) else "distances are far off here"
