"""Analysing the wind as a vector, and taking its divergence and vorticity. docs/wind.md has the mathematics.

East and north turn from place to place, so the components that are analysed lie along three fixed axes.
"""

import dataclasses
import math
import weakref
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..geo.projection import EARTH_RADIUS, convert, units_per_degree, wrap
from ..geo.tangents import Frame, frame_at, position_of
from ..model.arrays import Array
from ..model.crs import LONLAT, is_lonlat
from ..model.lazy import cached_property
from ..model.stations import POLE_TOLERANCE, Description, Stations, altered
from ..model.wind import WindStations
from .engine import Analysis, position_tolerance
from .method import Method
from .targets import Coordinates, Nodes, Points, Targets

#: Analyses one component at some targets, in a geometry.
Analyse = Callable[[Stations, Targets, str | None], Analysis]

#: At single points, differences span this fraction of the field's finest width on either side.
_STEP_OF_WIDTH = 0.1
#: For a method with no finest width, they span this fraction of the network's size.
_STEP_OF_NETWORK = 0.005
#: A difference of the second order needs so many nodes in a row.
_LEAST_NODES = 3
#: The steps to the east and to the north that lead to four points around a target.
_STENCIL = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)], float)

#: The components of each wind on the globe, and their axes. They last as long as it does, and so through a pan.
_on_fixed_axes: weakref.WeakKeyDictionary[WindStations, tuple[list[Stations], Array]] = weakref.WeakKeyDictionary()


class Derivatives(NamedTuple):
    """The divergence and the relative vorticity, in 1/s."""

    divergence: Array
    vorticity: Array


def _is_flat(stations: Stations, geometry: str | None) -> bool:
    """Tell whether east and north are the same everywhere: with no map, or on the plane of longitude and latitude."""
    return stations.crs is None or (geometry == "plane" and is_lonlat(stations.crs))


def _station_frame(stations: Stations) -> Frame:
    frame = frame_at(*convert(stations.x, stations.y, stations.crs, LONLAT))
    return Frame(*map(np.nan_to_num, frame))  # a station that is not on the map is left out later


def _axes(frame: Frame) -> Array:
    """Return east, north and up at the middle of the network, as the rows of a matrix.

    Any fixed axes would do for a weighted mean. Along these, a region's components are nearly u and v, for a fit.
    """
    return np.array(frame_at(*position_of(frame.up.sum(axis=1))))


def _as_stations(wind: WindStations, parts: Array) -> list[Stations]:
    return [altered(wind, values=part, description=Description()) for part in parts]


def fixed_components(wind: WindStations, geometry: str | None) -> tuple[list[Stations], Array | None]:
    """Return the components to analyse, and their axes as the rows of a matrix. With None they are just u and v."""
    if _is_flat(wind, geometry):
        return _as_stations(wind, np.array([wind.u, wind.v])), None
    if wind not in _on_fixed_axes:
        frame = _station_frame(wind)
        axes = _axes(frame)
        _on_fixed_axes[wind] = _as_stations(wind, axes @ frame.vectors(wind.u, wind.v)), axes
    return _on_fixed_axes[wind]


def frame_of(targets: Targets, tolerance: float) -> Frame:
    """Return east, north and up at the targets, whose positions may be off by `tolerance` degrees."""
    on_sphere = targets.within(Coordinates(LONLAT), tolerance)
    if isinstance(on_sphere, Nodes):
        return frame_at(on_sphere.columns.nodes()[None, :], on_sphere.rows.nodes()[:, None])
    return on_sphere.frame


def _difference(values: Array, axis: int, is_ring: bool) -> Array:
    """Return the change from node to node, to the second order. In a ring the first node follows the last."""
    if is_ring:
        return np.asarray(np.roll(values, -1, axis) - np.roll(values, 1, axis)) / 2
    return np.asarray(np.gradient(values, axis=axis, edge_order=2))


def _derivatives_from(wind_changes: list[tuple[Array, Array]], moves: list[tuple[Array, Array]]) -> Derivatives:
    """Return the derivatives, given how u and v change along two moves of so many metres to the east and north."""
    (du_1, dv_1), (du_2, dv_2) = wind_changes
    (east_1, north_1), (east_2, north_2) = moves
    area = east_1 * north_2 - east_2 * north_1
    with np.errstate(divide="ignore", invalid="ignore"):
        divergence = (du_1 * north_2 - du_2 * north_1 + dv_2 * east_1 - dv_1 * east_2) / area
        vorticity = (dv_1 * north_2 - dv_2 * north_1 - du_2 * east_1 + du_1 * east_2) / area
    return Derivatives(divergence, vorticity)


class AnalysedWind:
    """The wind at some targets. `u` and `v` are in m/s towards true east and north, and NaN where undefined."""

    def __init__(
        self, wind: WindStations, targets: Targets, method: Method, geometry: str | None, analyse: Analyse
    ) -> None:
        self._wind = wind
        self._targets = targets
        self._method = method
        self._geometry = geometry
        self._analyse = analyse
        self.parts, self._axes = fixed_components(wind, geometry)
        analyses = [analyse(part, targets, geometry) for part in self.parts]
        seconds: Counter[str] = Counter()
        for analysis in analyses:
            seconds.update(analysis.seconds_by_stage)
        #: That of the first component, with the time that all of them took.
        self.analysis = dataclasses.replace(analyses[0], seconds_by_stage=dict(seconds))
        self.u, self.v = self._east_and_north(analyses, lambda: self._frame)

    @cached_property
    def _frame(self) -> Frame:
        return frame_of(self._targets, position_tolerance(self._method, self._wind) / units_per_degree(self._wind.crs))

    def _east_and_north(self, analyses: list[Analysis], frame: Callable[[], Frame]) -> tuple[Array, Array]:
        parts = np.array([analysis.values for analysis in analyses], np.float64)
        if self._axes is None:
            u, v = np.where(np.isnan(parts).any(axis=0), np.nan, parts)
            return u, v
        return frame().components(np.einsum("jk,j...->k...", self._axes, parts))

    @property
    def speed(self) -> Array:
        return np.asarray(np.sqrt(self.u**2 + self.v**2))

    @cached_property
    def derivatives(self) -> Derivatives:
        """By differences between the nodes of a grid, or else between four points around each target."""
        targets = self._targets
        if not isinstance(targets, Nodes) or min(targets.shape) < _LEAST_NODES:
            found = self._around(targets.points())
            return Derivatives(*(values.reshape(targets.shape) for values in found))
        if targets.crs is None:
            changes = [(_difference(self.u, axis, False), _difference(self.v, axis, False)) for axis in (-1, -2)]
            return _derivatives_from(changes, _square_moves(targets.step))
        return self._between_nodes(targets)

    def _between_nodes(self, nodes: Nodes) -> Derivatives:
        """Take differences of the vectors and of the positions themselves, which is right on any map."""
        frame = self._frame
        vectors = frame.vectors(self.u, self.v)
        circles_earth = is_lonlat(nodes.crs) and math.isclose(nodes.columns.size * nodes.step, 360)
        ways = [(-1, circles_earth), (-2, False)]
        changes = [frame.components(_difference(vectors, *way)) for way in ways]
        moves = [frame.components(EARTH_RADIUS * _difference(frame.up, *way)) for way in ways]
        found = _derivatives_from(changes, moves)

        # A whole row of nodes may be one pole, and has no length to divide by.
        at_pole = np.abs(frame.north[2]) <= math.radians(POLE_TOLERANCE)
        if at_pole.any():
            longitude, latitude = position_of(frame.up[:, at_pole])
            around = self._around(Points(longitude, latitude, LONLAT))
            for values, at_poles in zip(found, around, strict=True):
                values[at_pole] = np.where(np.isnan(self.u[at_pole]), np.nan, at_poles)
        return found

    def _step_around(self) -> float:
        """Return how far from a point the wind is taken for its differences, in the stations' unit."""
        if isinstance(self._targets, Nodes) and min(self._targets.shape) >= _LEAST_NODES:
            return self._targets.step * units_per_degree(self._wind.crs) / units_per_degree(self._targets.crs)
        if self._method.finest_width:
            return _STEP_OF_WIDTH * self._method.finest_width
        return _STEP_OF_NETWORK * float(np.ptp(self._wind.x) + np.ptp(self._wind.y)) or 1.0

    def _analyses_at(self, points: Points) -> list[Analysis]:
        return [self._analyse(part, points, self.analysis.space.geometry) for part in self.parts]

    def _around(self, points: Points) -> Derivatives:
        """Return the derivatives at single points, as flat arrays."""
        step = self._step_around()
        eastward = _STENCIL[:, :1]
        northward = _STENCIL[:, 1:]
        if points.crs is None:
            stencil = Points(points.x + step * eastward, points.y + step * northward)
            u, v = (analysis.values for analysis in self._analyses_at(stencil))
            changes = [(u[0] - u[1], v[0] - v[1]), (u[2] - u[3], v[2] - v[3])]
            return _derivatives_from(changes, _square_moves(2 * step))

        angle = math.radians(step / units_per_degree(self._wind.crs))
        centre = frame_at(*convert(points.x, points.y, points.crs, LONLAT))
        outward = centre.east[:, None] * eastward + centre.north[:, None] * northward
        longitude, latitude = position_of(math.cos(angle) * centre.up[:, None] + math.sin(angle) * outward)
        meridian = self.analysis.space.coordinates.meridian or 0.0
        stencil = Points(wrap(longitude, meridian), latitude, LONLAT)
        frame = frame_at(longitude, latitude)
        vectors = frame.vectors(*self._east_and_north(self._analyses_at(stencil), lambda: frame))
        changes = [centre.components(vectors[:, 0] - vectors[:, 1]), centre.components(vectors[:, 2] - vectors[:, 3])]
        return _derivatives_from(changes, _square_moves(2 * EARTH_RADIUS * math.sin(angle)))


def _square_moves(metres: float) -> list[tuple[Array, Array]]:
    """Return a move to the east and one to the north, both of this length."""
    length = np.array(metres)
    nothing = np.array(0.0)
    return [(length, nothing), (nothing, length)]
