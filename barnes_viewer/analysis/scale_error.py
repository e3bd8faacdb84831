"""How far a geometry's distances are from the true ones on the sphere."""

import math
import statistics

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


class ScaleCheck:
    """Tells whether a map that was fitted elsewhere is badly out of scale. Each station is measured only once."""

    def __init__(self, space: Space, stations: Stations) -> None:
        self._space = space
        self._stations = stations
        self._errors = np.zeros(len(stations))
        self._is_measured = np.zeros(len(stations), bool)

    def _errors_at(self, rows: Array) -> Array:
        """Return the size of the scale error at some stations, in per cent; inf where the map does not show one."""
        new = rows[~self._is_measured[rows]]
        if len(new):
            stations = self._stations
            longitude, latitude = convert(stations.x[new], stations.y[new], stations.crs, LONLAT)
            errors = scale_error(self._space, stations, longitude, latitude)
            self._errors[new] = np.where(np.isnan(errors), np.inf, np.abs(errors))
            self._is_measured[new] = True
        return np.asarray(self._errors[rows])

    def warning(self, rows: Array) -> str:
        """Return a warning if the scale is far off at the stations with these indices, or else ""."""
        if self._space.fit is None or self._space.fit.whole_network or not len(rows):
            return ""
        stride = len(rows) // _MAX_SAMPLE + 1
        typical = statistics.median(self._errors_at(rows[::stride]).tolist())
        if typical <= _TOLERATED_SCALE_ERROR:
            return ""
        return f"distances are {typical:.0f} % off here" if math.isfinite(typical) else "distances are far off here"
