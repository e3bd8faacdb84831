"""The spacing of a network, and the σ that Koch's rule derives from it."""

import math

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.stations import Stations
from .positions import merge_by_position

#: A search radius starts at this many times Koch's σ, which takes in a dozen stations or more.
STARTING_RADIUS_IN_SIGMAS = 4
#: A sample of this many stations tells the mean spacing well enough.
_MAX_SAMPLE = 20_000
#: The constant in Koch's rule.
_KOCH_FACTOR = 5.052


def nearest_distances(x: Array, y: Array, spherical: bool) -> Array:
    """Return the distance from each distinct position, or from an even sample of very many, to the nearest other."""
    sources = Sources(x, y, weights=np.ones(len(x)), values=np.zeros(len(x)))
    distinct, _ = merge_by_position(sources, spherical)
    if len(distinct.x) < 2:
        return np.empty(0)
    stride = len(distinct.x) // _MAX_SAMPLE + 1
    sample = distinct.take(slice(None, None, stride))
    search = Search(spherical, max_neighbours=1, leave_out=True)
    _, distances = nearest_stations(distinct.x, distinct.y, sample.x, sample.y, search)
    return distances[:, 0]


def koch_sigma(stations: Stations, spherical: bool | None = None) -> float:
    """Return the σ that suits the stations' spacing by the rule of Koch et al. (1983), or 1 for a lone station.

    The rule is κ = 2σ² = 5.052·(2Δ/π)², where Δ is the mean distance to the nearest neighbour.
    By default, distance is measured on the sphere if the stations are in longitude and latitude.
    """
    if spherical is None:
        spherical = is_lonlat(stations.crs)
    distances = nearest_distances(stations.x, stations.y, spherical)
    if not distances.any():
        return 1.0
    return math.sqrt(_KOCH_FACTOR / 2) * 2 * float(distances.mean()) / math.pi
