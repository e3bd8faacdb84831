"""From longitude and latitude to a map and back. A point with no image is NaN, never inf."""

import functools
import math
import re
from typing import Any

import numpy as np

from ..kernels.threads import run_ranges, share_of
from ..model.crs import LONLAT, METRES_PER_DEGREE, is_lonlat, parse_crs
from ..model.errors import Array, InputError
from ..model.stations import POLE_TOLERANCE

EARTH_RADIUS = round(math.degrees(METRES_PER_DEGREE), 1)
SPHERE = f"+R={EARTH_RADIUS}"

Pair = tuple[Array, Array]


def wrap(x: Any, centre: float = 0.0, period: float = 360.0) -> Any:
    """Shift by whole periods to within half a period of the centre."""
    return x - period * np.round((x - centre) / period)


class Projection:
    """Plain longitude and latitude; the base of the others."""

    #: The length on the map of one degree of arc, where the scale is true.
    units_per_degree = 1.0
    #: The width after which a cylindrical map repeats.
    period: float | None = 360.0
    #: Whether the inverse costs so much that it pays to interpolate it.
    costly = False

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        return longitude, latitude

    def inverse(self, x: Array, y: Array) -> Pair:
        on_globe = np.abs(y) <= 90 + POLE_TOLERANCE
        return np.where(on_globe, x, np.nan), np.where(on_globe, np.clip(y, -90, 90), np.nan)


class _ByProj(Projection):
    costly = True

    def __init__(self, name: str) -> None:
        import pyproj

        crs = parse_crs(name)
        try:
            # With no datum to shift, the bare projection is the same, and much quicker to set up.
            bare = name.startswith("+proj") and crs.is_projected and not re.search("datum|towgs84|nadgrids|pm=", name)
            self._transformer = pyproj.Proj(name) if bare else pyproj.Transformer.from_crs(LONLAT, crs, always_xy=True)
        except pyproj.exceptions.ProjError as error:
            raise InputError(f"{name!r} cannot be related to the Earth ({error}); choose another.") from None
        unit = crs.axis_info[0].unit_conversion_factor
        mean_radius = (2 * crs.ellipsoid.semi_major_metre + crs.ellipsoid.semi_minor_metre) / 3
        self.units_per_degree = math.radians(mean_radius if crs.is_projected else 1.0) / unit
        x, y = self.forward(np.array([11.0, 11.0, 12.0, 12.0]), np.array([10.0, 50.0, 10.0, 50.0]))
        cylindrical = np.abs([x[0] - x[1], x[2] - x[3], y[0] - y[2], y[1] - y[3]]).max() < 1e-7 * self.units_per_degree
        self.period = (
            360 * float(min(abs(x[2] - x[0]), abs(x[2] - x[0]) / 359, key=self._misfit)) if cylindrical else None
        )

    def _misfit(self, degree: float) -> float:
        return abs(math.log(degree / self.units_per_degree))

    def _transform(self, a: Array, b: Array, direction: str) -> Pair:
        # pyproj takes an array of one element for a scalar; two rows are never mistaken.
        both = np.array([np.append(a, 0.0), np.append(b, 0.0)], np.float64)
        self._transformer.transform(both[0], both[1], direction=direction, inplace=True)
        both[:, ~np.isfinite(both).all(axis=0)] = np.nan
        return both[0, :-1].reshape(np.shape(a)), both[1, :-1].reshape(np.shape(a))

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        return self._transform(wrap(longitude), latitude, "FORWARD")

    def inverse(self, x: Array, y: Array) -> Pair:
        longitude, latitude = self._transform(x, y, "INVERSE")
        # Beyond a map's outline many inverses wrap around instead of failing.
        back_x, back_y = self.forward(longitude, latitude)
        miss = wrap(back_x - x, 0, self.period) if self.period else back_x - x
        on_map = np.abs(miss) + np.abs(back_y - y) < 1e-3 * self.units_per_degree
        return np.where(on_map, longitude, np.nan), np.where(on_map, latitude, np.nan)


class _Orthographic(Projection):
    """The globe in closed form: it is made anew for every frame while it turns."""

    units_per_degree = METRES_PER_DEGREE
    period = None

    def __init__(self, longitude: float, latitude: float) -> None:
        self._longitude = longitude
        self._sin, self._cos = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        turn, rise = np.radians(longitude - self._longitude), np.radians(latitude)
        up, out = np.sin(rise), np.cos(rise)
        front = out * np.cos(turn)
        radius = np.where(self._sin * up + self._cos * front >= 0, EARTH_RADIUS, np.nan)
        return radius * out * np.sin(turn), radius * (self._cos * up - self._sin * front)

    def inverse(self, x: Array, y: Array) -> Pair:
        flat_x, flat_y = np.ravel(x), np.ravel(y)
        result = np.full((2, len(flat_x)), np.nan)

        def part(start: int, stop: int) -> None:
            east, north = flat_x[start:stop] / EARTH_RADIUS, flat_y[start:stop] / EARTH_RADIUS
            depth = 1 - east * east - north * north
            seen = depth >= 0
            east, north, depth = east[seen], north[seen], np.sqrt(depth[seen])
            front, up = self._cos * depth - self._sin * north, self._sin * depth + self._cos * north
            result[0, start:stop][seen] = np.arctan2(east, front) * (180 / math.pi) + self._longitude
            result[1, start:stop][seen] = np.arctan2(up, np.sqrt(east * east + front * front)) * (180 / math.pi)

        run_ranges(len(flat_x), max(4096, min(65_536, share_of(len(flat_x)))), part)
        return result[0].reshape(np.shape(x)), result[1].reshape(np.shape(x))


def globe(longitude: float, latitude: float) -> str:
    """The CRS of the globe seen from above this point."""
    return f"+proj=ortho +lon_0={wrap(longitude):.4f} +lat_0={latitude:.4f} {SPHERE}"


def globe_centre(crs: str | None) -> tuple[float, float] | None:
    """The point that a CRS made by `globe` looks at; None for any other."""
    found = re.fullmatch(rf"\+proj=ortho \+lon_0=([-.\d]+) \+lat_0=([-.\d]+) {re.escape(SPHERE)}", crs or "")
    return (float(found[1]), float(found[2])) if found else None


@functools.lru_cache(maxsize=64)
def projection(crs: str) -> Projection:
    if centre := globe_centre(crs):
        return _Orthographic(*centre)
    return Projection() if is_lonlat(crs) else _ByProj(crs)


def same_coordinates(one: str | None, other: str | None) -> bool:
    return one == other or (is_lonlat(one) and is_lonlat(other))


def convert(x: Array, y: Array, source: str | None, target: str | None) -> Pair:
    """Coordinates in one CRS as coordinates in another."""
    if same_coordinates(source, target):
        return x, y
    if source is None or target is None:
        raise InputError("Plain coordinates cannot be placed on a map; give the stations a CRS, or the grid none.")
    return projection(target).forward(*projection(source).inverse(x, y))


def units_per_degree(crs: str | None) -> float:
    """Return the length of one degree of arc in the unit of a CRS; 1 for plain coordinates."""
    return projection(crs).units_per_degree if crs else 1.0
