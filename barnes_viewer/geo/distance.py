"""Distances along great circles. All angles are in degrees."""

from typing import Any

import numpy as np

from ..model.arrays import Array
from .projection import Pair


def arc(longitude: Any, latitude: Any, other_longitude: Any, other_latitude: Any) -> Array:
    """Return the great-circle distance between two points, by the haversine formula."""
    latitude_change = np.radians(other_latitude - latitude)
    longitude_change = np.radians(other_longitude - longitude)
    cosines = np.cos(np.radians(latitude)) * np.cos(np.radians(other_latitude))
    haversine = np.sin(latitude_change / 2) ** 2 + cosines * np.sin(longitude_change / 2) ** 2
    return np.asarray(np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))))


def destination(longitude: Any, latitude: Any, bearing: Any, distance: Any) -> Pair:
    """Return the longitude and latitude at a distance from a point. The bearing counts clockwise from north."""
    latitude = np.radians(latitude)
    bearing = np.radians(bearing)
    distance = np.radians(distance)
    # The destination as a unit vector: z points to the north pole, and x to the starting meridian on the equator.
    x = np.cos(latitude) * np.cos(distance) - np.sin(latitude) * np.sin(distance) * np.cos(bearing)
    y = np.sin(distance) * np.sin(bearing)
    z = np.sin(latitude) * np.cos(distance) + np.cos(latitude) * np.sin(distance) * np.cos(bearing)
    return longitude + np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))
