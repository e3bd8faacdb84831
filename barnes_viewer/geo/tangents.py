"""The directions east, north and up on the sphere, as Cartesian vectors. The first axis of each array is x, y, z."""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array


class Frame(NamedTuple):
    """Three unit vectors at each of some points. At a pole, east and north are those of the point's meridian."""

    east: Array
    north: Array
    up: Array

    def vectors(self, u: Array, v: Array) -> Array:
        """Return the vectors that have these eastward and northward components."""
        return np.asarray(u * self.east + v * self.north)

    def components(self, vectors: Array) -> tuple[Array, Array]:
        """Return the eastward and the northward component of some vectors."""
        return np.einsum("k...,k...->...", vectors, self.east), np.einsum("k...,k...->...", vectors, self.north)


def frame_at(longitude: Array, latitude: Array) -> Frame:
    """Return the frame at points in degrees. The two arrays must broadcast together."""
    sin_lon = np.sin(np.radians(longitude))
    cos_lon = np.cos(np.radians(longitude))
    sin_lat = np.sin(np.radians(latitude))
    cos_lat = np.cos(np.radians(latitude))
    up = np.stack(np.broadcast_arrays(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat))
    north = np.stack(np.broadcast_arrays(-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat))
    east = np.stack([-sin_lon, cos_lon, np.zeros_like(sin_lon)])
    return Frame(np.broadcast_to(east, up.shape), north, up)


def position_of(vectors: Array) -> tuple[Array, Array]:
    """Return the longitudes and latitudes at which some vectors point from the Earth's centre."""
    x, y, z = vectors
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))
