"""Where a station's neighbours lie, as seen from the station."""

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.point_sums import cartesian
from ..model.arrays import Array


def offsets_to(sources: Sources, rows: Array | slice, neighbours: Array, spherical: bool) -> tuple[Array, Array]:
    """Return how far east and north each neighbour lies from its station, as `[station, neighbour]` in any unit."""
    station_x = sources.x[rows, None]
    station_y = sources.y[rows, None]
    if not spherical:
        return sources.x[neighbours] - station_x, sources.y[neighbours] - station_y
    # Project the neighbours onto the plane that touches the sphere at the station.
    longitude = np.radians(station_x)
    latitude = np.radians(station_y)
    vectors = cartesian(sources.x[neighbours].ravel(), sources.y[neighbours].ravel(), spherical=True)
    x, y, z = vectors.reshape(3, *neighbours.shape)
    away_from_axis = x * np.cos(longitude) + y * np.sin(longitude)
    east = y * np.cos(longitude) - x * np.sin(longitude)
    north = z * np.cos(latitude) - away_from_axis * np.sin(latitude)
    return east, north
