"""From longitude and latitude to a map and back. A point that is not on the map becomes NaN, never inf."""

import functools
import math
import re
from typing import Any

import numpy as np

from ..kernels.map_pixels import view_sphere
from ..kernels.threads import range_size, run_ranges
from ..model.arrays import Array
from ..model.cone import Cone, cone_of
from ..model.crs import LONLAT, METRES_PER_DEGREE, is_lonlat, parse_crs
from ..model.errors import InputError
from ..model.stations import POLE_TOLERANCE
from .tangents import frame_at

EARTH_RADIUS = round(math.degrees(METRES_PER_DEGREE), 1)
SPHERE = f"+R={EARTH_RADIUS}"

#: The x and the y of some points, or their longitudes and latitudes.
Pair = tuple[Array, Array]

# Both in degrees of arc.
_STRAIGHT_TOLERANCE = 1e-7  # by which a cylinder's meridians and parallels may lean
_ROUND_TRIP_TOLERANCE = 1e-3  # by which a point on the map may miss itself after the inverse and the forward
_DATUM_TOLERANCE = 1e-2  # the same with a datum shift, of which PROJ may choose another for the way back
# Fewer points are not worth another thread, and more do not stay in the cache.
_MIN_POINTS_PER_TASK = 4096
_MAX_POINTS_PER_TASK = 65_536


def wrap(x: Any, centre: float = 0.0, period: float = 360.0) -> Any:
    """Shift by whole periods to within half a period of the centre."""
    return x - period * np.rint((x - centre) / period)


class Projection:
    """A map projection. This base class is the plain map whose x and y are longitude and latitude."""

    #: The length on the map of one degree of arc, where the scale is true.
    units_per_degree = 1.0
    #: The width after which a cylindrical map repeats.
    period: float | None = 360.0
    #: Whether the inverse costs so much that it pays to interpolate it.
    costly = False
    #: Whether it is sound all over the globe. A national grid may lose far places, or put them among the near ones.
    is_worldwide = True

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        """Return the map coordinates of points on the globe."""
        return longitude, latitude

    def inverse(self, x: Array, y: Array) -> Pair:
        """Return the longitudes and latitudes of points on the map."""
        on_globe = np.abs(y) <= 90 + POLE_TOLERANCE
        return np.where(on_globe, x, np.nan), np.where(on_globe, np.clip(y, -90, 90), np.nan)

    def unchecked_inverse(self, x: Array, y: Array) -> Pair:
        """Return the inverse for points that are known to be on the map. It may be quicker."""
        return self.inverse(x, y)


class _ConeProjection(Projection):
    """Lambert's conformal projection of a sphere, or the polar stereographic one."""

    costly = True
    period = None

    def __init__(self, cone: Cone) -> None:
        self._cone = cone
        self.units_per_degree = math.radians(cone.earth_radius)

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        from_centre = wrap(np.asarray(longitude, np.float64) - self._cone.central_longitude)
        return self._cone.forward(from_centre, np.asarray(latitude, np.float64))

    def inverse(self, x: Array, y: Array) -> Pair:
        from_centre, latitude = self._cone.inverse(np.asarray(x, np.float64), np.asarray(y, np.float64))
        off_map = (np.abs(from_centre) > 180 + _STRAIGHT_TOLERANCE) | (latitude == -90 * self._cone.hemisphere)
        longitude = wrap(from_centre + self._cone.central_longitude)
        return np.where(off_map, np.nan, longitude), np.where(off_map, np.nan, latitude)

    def unchecked_inverse(self, x: Array, y: Array) -> Pair:
        from_centre, latitude = self._cone.inverse(x, y)
        return wrap(from_centre + self._cone.central_longitude), latitude


class _ProjProjection(Projection):
    """Any coordinate reference system that the PROJ library knows."""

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
        unit_size = crs.axis_info[0].unit_conversion_factor  # in metres, or for an angle in radians
        mean_radius = (2 * crs.ellipsoid.semi_major_metre + crs.ellipsoid.semi_minor_metre) / 3
        self.units_per_degree = math.radians(mean_radius if crs.is_projected else 1.0) / unit_size
        self.period = self._cylinder_period()
        self.is_worldwide = self.period is not None
        self._tolerance = (_ROUND_TRIP_TOLERANCE if bare else _DATUM_TOLERANCE) * self.units_per_degree
        # A rotated longitude may be counted from 0° to 360°, although the map is no cylinder of the true ones.
        self._x_period = 360 * self.units_per_degree if crs.is_geographic else self.period

    def _cylinder_period(self) -> float | None:
        """Return the width of 360° if meridians are vertical and parallels level, and otherwise None."""
        # The corners of an arbitrary box that is one degree wide.
        x, y = self.forward(np.array([11.0, 11.0, 12.0, 12.0]), np.array([10.0, 50.0, 10.0, 50.0]))
        lean = np.abs([x[0] - x[1], x[2] - x[3], y[0] - y[2], y[1] - y[3]]).max()
        if not lean < _STRAIGHT_TOLERANCE * self.units_per_degree:
            return None
        # If the map's cut runs through the box, its sides lie 359° apart. Take the reading nearer to the true scale.
        width = abs(x[2] - x[0])
        one_degree = min(width, width / 359, key=lambda length: abs(math.log(length / self.units_per_degree)))
        return 360 * float(one_degree)

    def _transform(self, x: Array, y: Array, direction: str) -> Pair:
        # pyproj takes an array of one element for a scalar, so a dummy point is appended.
        points = np.array([np.append(x, 0.0), np.append(y, 0.0)], np.float64)
        self._transformer.transform(points[0], points[1], direction=direction, inplace=True)
        points[:, ~np.isfinite(points).all(axis=0)] = np.nan
        return points[0, :-1].reshape(np.shape(x)), points[1, :-1].reshape(np.shape(x))

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        return self._transform(wrap(longitude), latitude, "FORWARD")

    def unchecked_inverse(self, x: Array, y: Array) -> Pair:
        return self._transform(x, y, "INVERSE")

    def inverse(self, x: Array, y: Array) -> Pair:
        longitude, latitude = self.unchecked_inverse(x, y)
        # Beyond a map's outline many inverses wrap around instead of failing.
        back_x, back_y = self.forward(longitude, latitude)
        error_x = wrap(back_x - x, period=self._x_period) if self._x_period else back_x - x
        on_map = np.abs(error_x) + np.abs(back_y - y) < self._tolerance
        return np.where(on_map, longitude, np.nan), np.where(on_map, latitude, np.nan)


class Orthographic(Projection):
    """The globe as seen from far away. It does without PROJ, because it is made anew for each frame while it turns."""

    units_per_degree = METRES_PER_DEGREE
    period = None

    def __init__(self, longitude: float, latitude: float) -> None:
        self._longitude = longitude
        self._latitude = latitude
        self._sin, self._cos = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))

    def forward(self, longitude: Array, latitude: Array) -> Pair:
        longitude = np.radians(longitude - self._longitude)
        latitude = np.radians(latitude)
        # The point as a unit vector: `north` along the Earth's axis, and `front` towards the central meridian.
        north = np.sin(latitude)
        from_axis = np.cos(latitude)
        front = from_axis * np.cos(longitude)
        visible = self._sin * north + self._cos * front >= 0
        radius = np.where(visible, EARTH_RADIUS, np.nan)
        return radius * from_axis * np.sin(longitude), radius * (self._cos * north - self._sin * front)

    def project_vectors(self, vectors: Array) -> Array:
        """Return `[i, x or y]` for unit vectors `[i, axis]`. With those at hand, a turn of the globe needs no sines."""
        axes = EARTH_RADIUS * np.array(frame_at(np.array(self._longitude), np.array(self._latitude)))
        points = np.empty((len(vectors), 2))
        view_sphere(vectors, axes, points)
        return points

    def on_disc(self, x: Array, y: Array) -> Array:
        """Return whether points of the map lie on the globe. The two arrays must broadcast together."""
        return np.asarray(1 - (x / EARTH_RADIUS) ** 2 >= (y / EARTH_RADIUS) ** 2)

    def inverse(self, x: Array, y: Array) -> Pair:
        flat_x, flat_y = np.ravel(x), np.ravel(y)
        result = np.full((2, len(flat_x)), np.nan)

        def invert(start: int, stop: int) -> None:
            # The point as a unit vector on the screen's axes, and then on the Earth's.
            right, up = flat_x[start:stop] / EARTH_RADIUS, flat_y[start:stop] / EARTH_RADIUS
            depth_squared = 1 - right * right - up * up
            on_disc = depth_squared >= 0
            right, up = right[on_disc], up[on_disc]
            depth = np.sqrt(depth_squared[on_disc])
            front = self._cos * depth - self._sin * up
            north = self._sin * depth + self._cos * up
            from_axis = np.sqrt(right * right + front * front)
            result[0, start:stop][on_disc] = np.arctan2(right, front) * (180 / math.pi) + self._longitude
            result[1, start:stop][on_disc] = np.arctan2(north, from_axis) * (180 / math.pi)

        task_size = max(_MIN_POINTS_PER_TASK, min(_MAX_POINTS_PER_TASK, range_size(len(flat_x))))
        run_ranges(len(flat_x), task_size, invert)
        return result[0].reshape(np.shape(x)), result[1].reshape(np.shape(x))


def globe(longitude: float, latitude: float) -> str:
    """Return the CRS of the globe seen from above this point."""
    return f"+proj=ortho +lon_0={wrap(longitude):.4f} +lat_0={latitude:.4f} {SPHERE}"


@functools.lru_cache(maxsize=64)
def globe_centre(crs: str | None) -> tuple[float, float] | None:
    """Return the point that a CRS made by `globe` looks at, or None for any other CRS."""
    match = re.fullmatch(rf"\+proj=ortho \+lon_0=([-.\d]+) \+lat_0=([-.\d]+) {re.escape(SPHERE)}", crs or "")
    return (float(match[1]), float(match[2])) if match else None


@functools.lru_cache(maxsize=64)
def projection(crs: str) -> Projection:
    """Return the projection of a CRS."""
    if centre := globe_centre(crs):
        return Orthographic(*centre)
    if cone := cone_of(crs):
        return _ConeProjection(cone)
    return Projection() if is_lonlat(crs) else _ProjProjection(crs)


def same_coordinates(one: str | None, other: str | None) -> bool:
    """Return whether a point has the same coordinates in both systems."""
    return one == other or (is_lonlat(one) and is_lonlat(other))


def convert(x: Array, y: Array, source: str | None, target: str | None) -> Pair:
    """Convert coordinates from one CRS to another."""
    if same_coordinates(source, target):
        return x, y
    if source is None or target is None:
        raise InputError("Plain coordinates cannot be placed on a map; give the stations a CRS, or the grid none.")
    return projection(target).forward(*projection(source).inverse(x, y))


def units_per_degree(crs: str | None) -> float:
    """Return the length of one degree of arc in the unit of a CRS; 1 for plain coordinates."""
    return projection(crs).units_per_degree if crs else 1.0
