"""Noticing stations at 0° N, 0° E, which is what many lists write for a position that is not known."""

import dataclasses

import numpy as np

from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.file_errors import listing
from ..model.stations import Stations, altered

#: With another station within so many degrees, a station at 0,0 may be the buoy that is moored there.
_NEAR_DEGREES = 15
#: A network is regional if this fraction of its stations lie within `_REGION_DEGREES` of its centre.
_REGIONAL_FRACTION = 0.9
_REGION_DEGREES = 45
_MOST_IDS_LISTED = 5


def placeholder_mask(stations: Stations) -> Array:
    """Return a mask of the stations that lie at exactly 0,0, far outside the region of the others."""
    at_zero: Array = (stations.x == 0) & (stations.y == 0)
    if not at_zero.any() or at_zero.all() or not is_lonlat(stations.crs):
        return np.zeros(len(stations), bool)
    return at_zero & _is_region_far_from_zero(stations.x[~at_zero], stations.y[~at_zero])


def with_placeholders_checked(stations: Stations) -> Stations:
    """Return the stations with a warning if some positions are placeholders."""
    at_zero = placeholder_mask(stations)
    if not at_zero.any():
        return stations
    count = int(at_zero.sum())
    subject = "1 station" if count == 1 else f"{count:,} stations"
    if stations.ids is not None:
        subject += f" ({listing(stations.ids[at_zero], most=_MOST_IDS_LISTED)})"
    warning = (
        f"The position of {subject} is exactly 0,0, far from all the others, and probably stands for an unknown one; "
        "correct it in the file, or exclude the position 0,0."
    )
    description = dataclasses.replace(stations.description, warnings=(*stations.description.warnings, warning))
    return altered(stations, description=description)


def _is_region_far_from_zero(longitudes: Array, latitudes: Array) -> bool:
    """Tell whether the positions cover only a region, and 0,0 lies well outside it."""
    directions = _unit_vectors(longitudes, latitudes)
    zero = np.array([1.0, 0.0, 0.0])
    if _degrees_between(directions, zero).min() <= _NEAR_DEGREES:
        return False
    centre = directions.mean(axis=0)
    radius = np.quantile(_degrees_between(directions, centre), _REGIONAL_FRACTION)
    return bool(radius <= _REGION_DEGREES and _degrees_between(zero, centre) > radius)


def _unit_vectors(longitudes: Array, latitudes: Array) -> Array:
    east = np.radians(longitudes)
    north = np.radians(latitudes)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def _degrees_between(vectors: Array, other: Array) -> Array:
    sines = np.linalg.norm(np.cross(vectors, other), axis=-1)
    return np.asarray(np.degrees(np.arctan2(sines, vectors @ other)))
