"""Conformal projections of the sphere, fitted to a region (formulas: Snyder 1987)."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..model.errors import Array
from .projection import SPHERE, wrap
from .region import Region, region_of

# A cone or cylinder has a cut, which must not run between neighbouring stations.
_WIDEST_BEFORE_CUT = 320.0


class Fit(NamedTuple):
    name: str
    crs: str
    #: The largest scale in the region over the smallest: 1 is a perfect map, inf none at all.
    distortion: float
    #: Whether it is true enough for a whole network, so that the view plays no part.
    whole_network: bool = False


# Each gives PROJ's parameters and the scale at the points. Angles are in radians.
_Shape = tuple[str, Array]


def _mercator(east: Array, north: Array) -> _Shape:
    return "+proj=merc", 1 / np.cos(north)


def _transverse_mercator(east: Array, north: Array) -> _Shape:
    return "+proj=tmerc", 1 / np.sqrt(np.maximum(1 - (np.cos(north) * np.sin(east)) ** 2, 1e-12))


def _polar_stereographic(east: Array, north: Array) -> _Shape:
    side = 1 if north.min() + north.max() >= 0 else -1
    return f"+proj=stere +lat_0={90 * side}", 2 / (1 + side * np.sin(north))


def _lambert(east: Array, north: Array) -> _Shape:
    """The cone on which the scale is the same at the northern and the southern edge."""
    low, high = max(north.min() - 1e-4, -1.55), min(north.max() + 1e-4, 1.55)
    cone = math.sin((low + high) / 2)
    if high > low:
        cone = math.log(math.cos(low) / math.cos(high)) / (math.atanh(math.sin(high)) - math.atanh(math.sin(low)))
    degrees = round(math.degrees(math.asin(cone)), 2)
    degrees = math.copysign(min(max(abs(degrees), 0.5), 89.0), degrees)  # on the equator it would be a cylinder
    parallel = math.radians(degrees)
    stretch = np.exp(math.sin(parallel) * (math.atanh(math.sin(parallel)) - np.arctanh(np.sin(north))))
    return f"+proj=lcc +lat_1={degrees} +lat_0={degrees}", stretch * math.cos(parallel) / np.cos(north)


_SHAPES: dict[str, Callable[[Array, Array], _Shape]] = {
    "lambert": _lambert,
    "mercator": _mercator,
    "transverse-mercator": _transverse_mercator,
    "polar-stereographic": _polar_stereographic,
}
CONFORMAL = tuple(_SHAPES)


def _fit(name: str, longitude: Array, latitude: Array, region: Region) -> Fit:
    meridian = round(float(wrap(region.centre[0])), 2)
    parameters, scale = _SHAPES[name](np.radians(longitude - meridian), np.radians(np.clip(latitude, -89.99, 89.99)))
    smallest, largest = float(scale.min()), float(scale.max())
    cut = name in ("lambert", "mercator") and region.east - region.west > _WIDEST_BEFORE_CUT
    # The factor shares the error evenly between too large and too small.
    crs = f"{parameters} +lon_0={meridian} +k_0={1 / math.sqrt(smallest * largest):.5g} {SPHERE}"
    return Fit(name, crs, math.inf if cut else largest / smallest)


def fit_conformal(name: str, longitude: Array, latitude: Array, margin: float = 0.0) -> Fit:
    """Fit one of `CONFORMAL` to the points, or with "conformal" the best of them.

    The map must also hold between the points, and for `margin` degrees north and south of them.
    """
    region = region_of(longitude, latitude)

    def fit_within(name: str, margin: float) -> Fit:
        along = np.clip(np.linspace(region.south - margin, region.north + margin, 9), -90, 90)
        return _fit(name, np.append(longitude, np.full(9, region.centre[0])), np.append(latitude, along), region)

    best = min(
        (fit_within(each, margin) for each in (CONFORMAL if name == "conformal" else [name])),
        key=lambda fit: fit.distortion,
    )
    return best._replace(crs=fit_within(best.name, 0.0).crs)
