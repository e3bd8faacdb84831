"""Telling the bulk of a network, and of its values, from what lies far off."""

import math

import numpy as np

from ..geo.distance import arc
from ..geo.projection import Pair
from ..kernels.point_sums import cartesian
from ..model.crs import is_lonlat
from ..model.errors import Array
from ..model.stations import Stations


def sample_positions(stations: Stations) -> Pair:
    every = len(stations) // 20_000 + 1
    return stations.x[::every], stations.y[::every]


def main_network(x: Array, y: Array, spherical: bool) -> tuple[Array, float]:
    """Which points belong to the bulk and not to far-off islands, and how far they spread."""
    if spherical:
        east, north, up = np.median(cartesian(x, y, True), axis=1)
        distances = arc(
            x, y, math.degrees(math.atan2(north, east)), math.degrees(math.atan2(up, math.hypot(east, north)))
        )
    else:
        distances = np.hypot(x - np.median(x), y - np.median(y))
    bulk = distances <= 2 * np.quantile(distances, 0.85) if len(x) > 10 else np.ones(len(x), bool)
    return bulk, float(distances[bulk].max())


def main_values(stations: Stations) -> Array:
    """The values of the main network, which the first view shows."""
    every = len(stations) // 20_000 + 1
    return np.asarray(stations.values[::every][main_network(*sample_positions(stations), is_lonlat(stations.crs))[0]])


def robust_range(values: Array) -> tuple[float, float]:
    """The values' range, less those that a wide gap sets apart from the rest: gross errors."""
    ordered = np.sort(values[:: len(values) // 200_000 + 1])
    first, last = int(0.05 * len(ordered)), int(np.ceil(0.95 * len(ordered))) - 1
    widest = 0.5 * (ordered[last] - ordered[first])
    if widest > 0:
        gaps = np.flatnonzero(np.diff(ordered) > widest)
        ordered = ordered[gaps[gaps < first].max(initial=-1) + 1 : gaps[gaps >= last].min(initial=len(ordered)) + 1]
    trim = len(ordered) // 500
    return float(ordered[trim]), float(ordered[-1 - trim])
