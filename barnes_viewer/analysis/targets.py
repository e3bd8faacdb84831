"""The targets of an analysis, which are the places where values are wanted: the nodes of a grid, or any points."""

import functools
import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..geo.mesh import map_nodes, mesh
from ..geo.projection import Pair, convert, projection, same_coordinates, wrap
from ..geo.tangents import Frame, frame_at
from ..kernels.inputs import Axis
from ..model.arrays import Array
from ..model.crs import LONLAT, is_lonlat
from ..model.grid import Grid
from ..model.lazy import cached_property

Bounds = tuple[float, float, float, float]  # left, right, bottom, top

#: A grid is sampled at this many points along each side, enough to follow its edges on another map.
_SAMPLES_PER_SIDE = 25
#: A grid remembers this many projections: for the analysis, the first guess and a comparison, say.
_REMEMBERED_PROJECTIONS = 3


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

    @cached_property
    def compact(self) -> "Points":
        """The same points, with the longitudes cut at whichever of 0° and 180° gives the narrower range."""
        if not self._x_range > 180:
            return self._moved_to(self.x, self.y, self.crs)  # not `self`, which would then refer to itself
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


class Nodes:
    """Targets on a grid. It remembers their projections, so keep the object while the grid stays the same."""

    #: In steps: the σ of a Gaussian that smooths the terrain on these nodes. Only a picture's nodes have one.
    terrain_smoothing = 0.0

    def __init__(self, columns: Axis, rows: Axis, crs: str | None = None) -> None:
        self.columns = columns
        self.rows = rows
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
        points = self._project(coordinates, tolerance)
        # A new dict, because another thread may be reading the old one.
        kept = list(self._projected.items())[-(_REMEMBERED_PROJECTIONS - 1) :]
        self._projected = {**dict(kept), coordinates: (tolerance, points)}
        return points

    def _project(self, coordinates: Coordinates, tolerance: float) -> Points:
        """Convert the nodes. For a slow projection, convert only some and interpolate between them."""
        mapping = functools.partial(coordinates.convert_from, crs=self.crs)
        if any(projection(crs or LONLAT).costly for crs in (self.crs, coordinates.crs)):
            x, y = map_nodes(self.columns, self.rows, mapping, tolerance, is_lonlat(coordinates.crs))
        else:
            x, y = mapping(*mesh(self.columns, self.rows))
        return Points(x, y, coordinates.crs, ordered=True)


Targets = Nodes | Points
