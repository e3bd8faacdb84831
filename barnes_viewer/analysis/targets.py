"""The targets of an analysis, which are the places where values are wanted: the nodes of a grid, or any points."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..geo.mesh import globe_nodes, is_small, map_nodes, mesh
from ..geo.projection import Pair, convert, globe_centre, projection, same_coordinates, wrap
from ..geo.smooth_mapping import SmoothMapping, fit_mapping
from ..geo.tangents import Frame, frame_at
from ..kernels.inputs import Axis
from ..kernels.products import Factors, positions_of
from ..model.arrays import Array
from ..model.crs import LONLAT, is_lonlat
from ..model.grid import Grid
from ..model.lazy import cached_property

Bounds = tuple[float, float, float, float]  # left, right, bottom, top

#: A grid is sampled at this many points along each side, enough to follow its edges on another map.
_SAMPLES_PER_SIDE = 25
#: A grid remembers this many projections: for the analysis, the first guess and a comparison, say.
_REMEMBERED_PROJECTIONS = 3
_DECIMALS_OF_A_NODE = 6


def bounds_of(x: Array, y: Array) -> Bounds:
    """Return the rectangle around some points, ignoring NaN. It is NaN if there is nothing else."""
    left = float(np.fmin.reduce(x, axis=None))
    right = float(np.fmax.reduce(x, axis=None))
    bottom = float(np.fmin.reduce(y, axis=None))
    top = float(np.fmax.reduce(y, axis=None))
    return left, right, bottom, top


@dataclass(frozen=True)
class Coordinates:
    """A coordinate system to measure distance in."""

    crs: str | None
    #: For a plane in degrees: longitudes are counted to 180° either side of this one, as the stations' own are.
    meridian: float | None = None

    def convert_from(self, x: Array, y: Array, crs: str | None) -> Pair:
        """Return points of another CRS in these coordinates."""
        if same_coordinates(crs, self.crs):
            return x, y
        x, y = convert(x, y, crs, self.crs)
        if self.meridian is not None:
            x = wrap(x, self.meridian)
        return x, y


class Points:
    """Targets anywhere. `x` and `y` are flat, and NaN marks one that is not on the map."""

    def __init__(
        self,
        x: Array,
        y: Array,
        crs: str | None = None,
        *,
        ordered: bool = False,
        step: float | None = None,
        elevation: Array | None = None,
        is_compact: bool = False,
        bounds: Bounds | None = None,
    ) -> None:
        self.x = x.reshape(-1)
        self.y = y.reshape(-1)
        self.crs = crs
        #: The shape of the result.
        self.shape = x.shape
        #: Whether neighbours in the list lie close together, as the nodes of a grid do.
        self.ordered = ordered
        #: The grid step that box filters should use; None lets them choose.
        self.step = step
        #: In metres, flat like `x`. Where it is None or NaN, a correction for height takes the terrain's.
        self.elevation = elevation
        #: Whether the longitudes are known to lie in the narrowest range.
        self.is_compact = is_compact
        if bounds:  # which spares working them out
            vars(self).update(bounds=bounds)

    def _moved_to(self, x: Array, y: Array, crs: str | None) -> "Points":
        return Points(x.reshape(self.shape), y.reshape(self.shape), crs, ordered=self.ordered)

    @cached_property
    def bounds(self) -> Bounds:
        return bounds_of(self.x, self.y)

    @cached_property
    def frame(self) -> Frame:
        """East, north and up at each point, if x and y are longitude and latitude."""
        return frame_at(self.x.reshape(self.shape), self.y.reshape(self.shape))

    @property
    def _x_range(self) -> float:
        left, right, _, _ = self.bounds
        return right - left

    @property
    def compact(self) -> "Points":
        """The same points, with the longitudes cut at whichever of 0° and 180° gives the narrower range."""
        return self if self.is_compact or not self._x_range > 180 else self._cut_anew

    @cached_property
    def _cut_anew(self) -> "Points":
        choices = [self._moved_to(wrap(self.x, centre), self.y, self.crs) for centre in (0.0, 180.0)]
        return min(choices, key=lambda choice: choice._x_range)

    def points(self) -> "Points":
        """Return the targets as a list of points."""
        return self

    def sample(self) -> Pair:
        """Return enough of the targets to tell their region."""
        return self.x, self.y

    def within(self, coordinates: Coordinates, tolerance: float) -> "Targets":
        """Return the targets in other coordinates. Points are converted exactly, whatever the tolerance."""
        return self._moved_to(*coordinates.convert_from(self.x, self.y, self.crs), coordinates.crs)


class MappedNodes(Points):
    """The nodes of a grid in other coordinates, to which they are mapped smoothly.

    Their `x` and `y` are worked out only when they are read. A method is quicker if it uses `mapping` or `factors`.
    """

    def __init__(
        self, mapping: SmoothMapping, crs: str | None, meridian: float | None, map_by_cells: Callable[[], Points]
    ) -> None:
        """Longitudes are counted to 180° either side of `meridian`. With None they run on as the mapping's do."""
        self.mapping = mapping
        self.crs = crs
        self.shape = mapping.height, mapping.width
        self.ordered = True
        self.step = None
        self.elevation = None
        self._meridian = meridian
        self._map_by_cells = map_by_cells

    @cached_property
    def by_cells(self) -> Points:
        """The same nodes as `map_nodes` places them, which is slower and no more accurate."""
        return self._map_by_cells()

    @cached_property
    def factors(self) -> Factors:
        """The factors of the positions, with longitudes that run on."""
        return self.mapping.factors(Axis(0.0, 1.0, self.mapping.width), Axis(0.0, 1.0, self.mapping.height))

    @cached_property
    def _uncut_bounds(self) -> Bounds:
        """The rectangle around the grid's edges, which holds all of a smooth map."""
        by_row, by_column, height, width = self.factors
        first_and_last_row = by_row[[0, height - 1]] @ by_column[..., :width]
        first_and_last_column = by_row[:height] @ by_column[..., [0, width - 1]]
        edges = np.concatenate([first_and_last_row.reshape(2, -1), first_and_last_column.reshape(2, -1)], axis=1)
        (left, bottom), (right, top) = edges.min(axis=1).tolist(), edges.max(axis=1).tolist()
        return left, right, bottom, top

    @property
    def is_cut(self) -> bool:
        """Whether some longitudes differ from the mapping's by a whole turn."""
        if self._meridian is None:
            return False
        left, right, _, _ = self._uncut_bounds
        return left < self._meridian - 180 or right > self._meridian + 180

    @cached_property
    def bounds(self) -> Bounds:
        left, right, bottom, top = self._uncut_bounds
        if self._meridian is not None and self.is_cut:
            return self._meridian - 180, self._meridian + 180, bottom, top
        return left, right, bottom, top

    @cached_property
    def _positions(self) -> Array:
        positions = positions_of(self.factors).reshape(2, -1)
        if self._meridian is not None and self.is_cut:
            longitudes = positions[0]
            np.add(longitudes, 360, out=longitudes, where=longitudes < self._meridian - 180)
            np.subtract(longitudes, 360, out=longitudes, where=longitudes > self._meridian + 180)
        return positions

    @cached_property
    def x(self) -> Array:
        return np.asarray(self._positions[0])

    @cached_property
    def y(self) -> Array:
        return np.asarray(self._positions[1])

    @property
    def compact(self) -> Points:
        """The same nodes, with longitudes that run on."""
        return self._uncut if self.is_cut else self

    @cached_property
    def _uncut(self) -> Points:
        uncut = MappedNodes(self.mapping, self.crs, None, self._map_by_cells)
        vars(uncut).update(factors=self.factors, _uncut_bounds=self._uncut_bounds)  # which spares working them out
        return uncut


def _counted_in(other: Axis, axis: Axis) -> Axis:
    """Return an axis in the node numbers of another. It is rounded, so that it stays the same through a pan."""
    start = (axis.start - other.start) / other.step
    return Axis(round(start, _DECIMALS_OF_A_NODE), round(axis.step / other.step, 2 * _DECIMALS_OF_A_NODE), axis.size)


class Nodes:
    """Targets on a grid. It remembers their projections, so keep the object while the grid stays the same."""

    #: In steps: the σ of a Gaussian that smooths the terrain on these nodes. Only a picture's nodes have one.
    terrain_smoothing = 0.0
    #: A finer grid over the same region and in the same CRS. Its smooth mappings serve these nodes too.
    finer: "Nodes | None" = None

    def __init__(self, columns: Axis, rows: Axis, crs: str | None = None) -> None:
        self.columns = columns
        self.rows = rows
        self.axes = columns, rows
        self.crs = crs
        self.step = columns.step
        self.shape: tuple[int, ...] = rows.size, columns.size
        self.bounds: Bounds = columns.start, columns.end, rows.start, rows.end
        #: The last few projections, each with its tolerance.
        self._projected: dict[Coordinates, tuple[float, Points]] = {}

    @classmethod
    def of(cls, grid: Grid, crs: str | None) -> Self:
        """Return a grid's nodes. `crs` is the stations', for a grid that names none."""
        return cls(Axis(grid.x0, grid.step, grid.width), Axis(grid.y0, grid.step, grid.height), grid.crs or crs)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.columns.start, self.rows.start, self.step, self.columns.size, self.rows.size, self.crs)

    def points(self) -> Points:
        """Return the targets as a list of points, row by row."""
        return Points(*mesh(self.columns, self.rows), self.crs, ordered=True)

    def sample(self) -> Pair:
        """Return enough of the targets to tell their region."""
        left, right, bottom, top = self.bounds
        x, y = np.meshgrid(np.linspace(left, right, _SAMPLES_PER_SIDE), np.linspace(bottom, top, _SAMPLES_PER_SIDE))
        return x.reshape(-1), y.reshape(-1)

    def within(self, coordinates: Coordinates, tolerance: float) -> "Targets":
        """Return the targets in other coordinates, each within `tolerance` of its exact position.

        In another CRS they no longer form a regular grid, and become `Points`.
        """
        if same_coordinates(self.crs, coordinates.crs):
            return self
        if coordinates in self._projected:
            achieved_tolerance, points = self._projected[coordinates]
            if achieved_tolerance <= tolerance:
                return points
        # Rounded down to a power of ten, so that the same projection serves while the user drags σ.
        tolerance = 10.0 ** math.floor(math.log10(tolerance))
        points = self._mapped_like_finer(coordinates, tolerance) or self._project(coordinates, tolerance)
        # A new dict, because another thread may be reading the old one.
        kept = list(self._projected.items())[-(_REMEMBERED_PROJECTIONS - 1) :]
        self._projected = {**dict(kept), coordinates: (tolerance, points)}
        return points

    def _mapped_like_finer(self, coordinates: Coordinates, tolerance: float) -> Points | None:
        """Return the nodes as the finer grid's mapping places them, or None if it has none that suits."""
        if self.finer is None or is_small(self.columns, self.rows):
            return None
        achieved_tolerance, mapped = self.finer._projected.get(coordinates, (math.inf, None))
        if achieved_tolerance > tolerance or not isinstance(mapped, MappedNodes) or mapped.is_cut:
            return None
        columns = _counted_in(self.finer.columns, self.columns)
        rows = _counted_in(self.finer.rows, self.rows)
        if not mapped.mapping.covers(columns, rows):
            return None
        x, y = positions_of(mapped.mapping.factors(columns, rows))
        return Points(x, y, coordinates.crs, ordered=True)

    def _project(self, coordinates: Coordinates, tolerance: float) -> Points:
        """Convert the nodes. For a slow projection, convert only some and interpolate between them."""
        columns, rows, crs = self.columns, self.rows, coordinates.crs
        mapping = functools.partial(coordinates.convert_from, crs=self.crs)
        is_costly = any(projection(one or LONLAT).costly for one in (self.crs, crs))
        centre = globe_centre(self.crs)
        if is_small(columns, rows) or not (is_costly or centre):
            return Points(*mapping(*mesh(columns, rows)), crs, ordered=True)
        to_lonlat = is_lonlat(crs)
        on_sphere = to_lonlat and coordinates.meridian is None

        def map_by_cells() -> Points:
            return Points(*map_nodes(columns, rows, mapping, tolerance, to_lonlat), crs, ordered=True)

        if smooth := fit_mapping(columns, rows, mapping, tolerance, to_lonlat, on_sphere):
            meridian = (coordinates.meridian or 0.0) if to_lonlat else None
            return MappedNodes(smooth, crs, meridian, map_by_cells)
        if centre and to_lonlat:
            return Points(*globe_nodes(columns, rows, centre, coordinates.meridian), crs, ordered=True, is_compact=True)
        return map_by_cells()


Targets = Nodes | Points


def is_on_a_map(targets: Targets) -> bool:
    """Return whether the targets are a grid's nodes in other coordinates, as those of a map that the user may pan."""
    return isinstance(targets, Points) and targets.ordered and len(targets.shape) == 2
