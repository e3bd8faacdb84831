"""Conformal projections of the sphere, fitted to a region (formulas: Snyder 1987)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from .projection import SPHERE, wrap
from .region import Region, region_of

# In degrees of longitude. A cone or cylinder has a cut, which must not run between neighbouring stations.
_WIDEST_BEFORE_CUT = 320.0
_WITH_A_CUT = ("lambert", "mercator")
_MAX_LATITUDE = 89.99  # at a pole most scales are infinite
_MERIDIAN_SAMPLES = 9
# Lambert's cone is fitted between two latitudes, in radians, that are kept apart and off the poles.
_LAMBERT_MARGIN = 1e-4
_LAMBERT_MAX_EDGE = 1.55
# Its standard parallel, in degrees. On the equator the cone would be a cylinder, and at a pole a plane.
_MIN_PARALLEL = 0.5
_MAX_PARALLEL = 89.0


class Fit(NamedTuple):
    """A projection fitted to some points."""

    name: str
    crs: str
    #: The largest scale in the region over the smallest: 1 is a perfect map, and inf an unusable one.
    distortion: float
    #: Whether it is accurate enough for the whole network, so that it does not depend on the view.
    whole_network: bool = False


# Each projection below takes points in radians, with longitudes counted from the central meridian.
# It returns PROJ's parameters, and the scale at each point.
_ParametersAndScale = tuple[str, Array]


def _mercator(longitude: Array, latitude: Array) -> _ParametersAndScale:
    return "+proj=merc", 1 / np.cos(latitude)


def _transverse_mercator(longitude: Array, latitude: Array) -> _ParametersAndScale:
    sine_from_meridian = np.cos(latitude) * np.sin(longitude)
    cosine_squared = np.maximum(1 - sine_from_meridian**2, 1e-12)  # the scale is infinite 90° away
    return "+proj=tmerc", 1 / np.sqrt(cosine_squared)


def _polar_stereographic(longitude: Array, latitude: Array) -> _ParametersAndScale:
    hemisphere = 1 if latitude.min() + latitude.max() >= 0 else -1
    return f"+proj=stere +lat_0={90 * hemisphere}", 2 / (1 + hemisphere * np.sin(latitude))


def _isometric_latitude(latitude: float) -> float:
    return math.atanh(math.sin(latitude))


def _lambert(longitude: Array, latitude: Array) -> _ParametersAndScale:
    """Fit the cone on which the scale is the same at the northern and the southern edge."""
    south = max(latitude.min() - _LAMBERT_MARGIN, -_LAMBERT_MAX_EDGE)
    north = min(latitude.max() + _LAMBERT_MARGIN, _LAMBERT_MAX_EDGE)
    if north > south:
        isometric_height = _isometric_latitude(north) - _isometric_latitude(south)
        cone_constant = math.log(math.cos(south) / math.cos(north)) / isometric_height
    else:
        cone_constant = math.sin((south + north) / 2)
    degrees = round(math.degrees(math.asin(cone_constant)), 2)
    degrees = math.copysign(min(max(abs(degrees), _MIN_PARALLEL), _MAX_PARALLEL), degrees)
    parallel = math.radians(degrees)
    relative_radius = np.exp(math.sin(parallel) * (_isometric_latitude(parallel) - np.arctanh(np.sin(latitude))))
    return f"+proj=lcc +lat_1={degrees} +lat_0={degrees}", relative_radius * math.cos(parallel) / np.cos(latitude)


_PROJECTIONS: dict[str, Callable[[Array, Array], _ParametersAndScale]] = {
    "lambert": _lambert,
    "mercator": _mercator,
    "transverse-mercator": _transverse_mercator,
    "polar-stereographic": _polar_stereographic,
}
CONFORMAL = tuple(_PROJECTIONS)


def _fit(name: str, longitude: Array, latitude: Array, region: Region, margin: float) -> Fit:
    """Fit one projection to the points and to their region's central meridian, extended by the margin."""
    central_longitude = region.centre[0]
    samples = np.linspace(region.south - margin, region.north + margin, _MERIDIAN_SAMPLES)
    longitude = np.append(longitude, np.full(_MERIDIAN_SAMPLES, central_longitude))
    latitude = np.clip(np.append(latitude, samples), -_MAX_LATITUDE, _MAX_LATITUDE)

    meridian = round(float(wrap(central_longitude)), 2)
    parameters, scale = _PROJECTIONS[name](np.radians(longitude - meridian), np.radians(latitude))
    smallest, largest = float(scale.min()), float(scale.max())
    scale_factor = 1 / math.sqrt(smallest * largest)  # splits the error evenly between too large and too small
    crs = f"{parameters} +lon_0={meridian} +k_0={scale_factor:.5g} {SPHERE}"
    is_cut = name in _WITH_A_CUT and region.east - region.west > _WIDEST_BEFORE_CUT
    return Fit(name, crs, distortion=math.inf if is_cut else largest / smallest)


def fit_conformal(name: str, longitude: Array, latitude: Array, margin: float = 0.0) -> Fit:
    """Fit one of `CONFORMAL` to the points, or with "conformal" the one that distorts least.

    The distortion is also measured between the points, and for `margin` degrees north and south of them.
    """
    region = region_of(longitude, latitude)
    candidates = CONFORMAL if name == "conformal" else (name,)
    fits = [_fit(candidate, longitude, latitude, region, margin) for candidate in candidates]
    best = min(fits, key=lambda fit: fit.distortion)
    without_margin = _fit(best.name, longitude, latitude, region, margin=0.0)
    return best._replace(crs=without_margin.crs)
