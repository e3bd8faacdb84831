"""The spacing of a network, and the σ that Koch's rule derives from it."""

import math

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..model.crs import is_lonlat
from ..model.errors import Array
from ..model.stations import Stations
from .positions import merged

_MOST_PROBES = 20_000


def nearest_distances(x: Array, y: Array, spherical: bool) -> Array:
    """From each distinct position (or an even sample of very many) to its nearest neighbour."""
    distinct = merged(Sources(x, y, np.ones(len(x)), np.zeros(len(x))), spherical)[0]
    if len(distinct.x) < 2:
        return np.empty(0)
    probes = distinct.take(slice(None, None, len(distinct.x) // _MOST_PROBES + 1))
    return nearest_stations(distinct.x, distinct.y, probes.x, probes.y, Search(spherical, most=1, leave_out=True))[1][
        :, 0
    ]


def koch_sigma(stations: Stations, spherical: bool | None = None) -> float:
    """κ = 5.052·(2Δ/π)² with Δ the mean nearest-neighbour distance (Koch et al. 1983); 1 for a lone station."""
    distances = nearest_distances(stations.x, stations.y, is_lonlat(stations.crs) if spherical is None else spherical)
    return math.sqrt(5.052 / 2) * 2 * float(distances.mean()) / math.pi if distances.any() else 1.0
