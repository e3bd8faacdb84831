"""Where the ground lies below sea level. Anywhere else, a height below 0 is the bed of the sea."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from .projection import wrap


class Basin(NamedTuple):
    """A box in degrees that holds no open sea, and the height in metres of its lowest ground or water surface."""

    name: str
    west: float
    east: float
    south: float
    north: float
    floor: float


#: Shallower ones, such as the Dutch polders, change a temperature by less than 0.1 K.
DEPRESSIONS = (
    Basin("Caspian Sea", west=44.0, east=55.5, south=36.4, north=50.0, floor=-28),
    Basin("Dead Sea and Jordan valley", west=35.15, east=35.8, south=30.4, north=33.0, floor=-430),
    Basin("Qattara", west=25.0, east=29.3, south=28.5, north=30.6, floor=-133),
    Basin("Danakil", west=39.9, east=40.8, south=13.0, north=14.45, floor=-125),
    Basin("Turpan", west=88.3, east=90.2, south=42.3, north=43.1, floor=-154),
    Basin("Salton Sea", west=-116.4, east=-115.2, south=32.5, north=33.8, floor=-72),
    Basin("Death Valley", west=-117.3, east=-116.5, south=35.8, north=36.8, floor=-86),
    Basin("Chott Melrhir", west=5.7, east=7.2, south=33.7, north=34.6, floor=-40),
    Basin("Lake Eyre", west=136.5, east=138.2, south=-29.6, north=-27.6, floor=-15),
)


def lowest_ground(longitude: Array, latitude: Array, basins: Iterable[Basin] = DEPRESSIONS) -> Array:
    """Return the least height in metres that the surface can have at each place: 0, or the floor of its basin."""
    longitude = wrap(longitude)
    floors = np.zeros(longitude.shape, np.float32)
    for basin in basins:
        in_longitude = (basin.west <= longitude) & (longitude <= basin.east)
        in_latitude = (basin.south <= latitude) & (latitude <= basin.north)
        floors[in_longitude & in_latitude] = basin.floor
    return floors
