"""The analysis behind a picture, on the screen's own nodes or on a fixed grid resampled to them."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.engine import Analysis
from ..analysis.method import Method
from ..analysis.targets import Coordinates, Nodes, bounds_of
from ..analysis.task import Task
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.directions import direction_of, sine_and_cosine
from ..model.grid import Grid, check_size
from ..model.lazy import cached_property
from ..model.stations import Stations
from .canvas import Canvas
from .confidence import Confidence, confidence_on
from .screen_nodes import ScreenNodes

#: A chart holds several copies of its grid, so it stops well short of the Python library's limit.
MAX_FIXED_NODES = 40_000_000
#: With this margin a grid reaches the very edge of the picture, even where the map's scale is off.
_EDGE_MARGIN_PIXELS = 8
#: Nearer to a pole, a distance would span ever more degrees of longitude.
_HIGHEST_LATITUDE = 89


def detail_pixels(method: Method, crs: str | None, canvas: Canvas) -> float:
    """Return the size of the field's finest features, in pixels."""
    width = method.finest_width
    return max(canvas.pixels_for(width, crs), method.least_detail_pixels) if width else method.detail_pixels


def follows_terrain(field: "ScreenField") -> bool:
    """Return whether a correction for height has put the relief of the ground into a field."""
    return bool(field.analysis.lapse_rate)


def plane_of(stations: Stations) -> Coordinates:
    """Return the stations' own coordinates, with longitudes counted from the middle of the network."""
    if is_lonlat(stations.crs):
        return Coordinates(stations.crs, meridian=float(stations.x.min() + stations.x.max()) / 2)
    return Coordinates(stations.crs)


def visible_bounds(canvas: Canvas, stations: Stations, reach: float) -> tuple[Array, Array]:
    """Return the low and the high corner, in the stations' coordinates, of what is in view and within reach of them."""
    left, right, bottom, top = bounds_of(stations.x, stations.y)
    reach_in_x = reach
    if is_lonlat(stations.crs):
        poleward_latitude = min(max(-bottom, top) + reach, _HIGHEST_LATITUDE)
        reach_in_x = reach / math.cos(math.radians(poleward_latitude))

    pixel = 1 / canvas.pixels_for(1.0, stations.crs)
    nodes, _ = canvas.nodes(size=4)
    in_view = nodes.within(plane_of(stations), tolerance=pixel / 10).bounds
    # The bounds are NaN if the view is off the map. Any finite place will do then.
    view_left, view_right, view_bottom, view_top = np.nan_to_num(in_view, nan=left)
    margin = _EDGE_MARGIN_PIXELS * pixel
    low = np.maximum([view_left - margin, view_bottom - margin], [left - reach_in_x, bottom - reach])
    high = np.minimum([view_right + margin, view_top + margin], [right + reach_in_x, top + reach])
    return low, np.maximum(low, high)


def fixed_grid(canvas: Canvas, task: Task, step: float) -> Grid:
    """Return a grid over the visible part of the field, with nodes at multiples of the spacing `step`."""
    reach = math.inf if task.guess else max(task.method.reach, step)
    # Rounded up to a power of two, so that the grid and its projection last through a drag of σ.
    reach = 2.0 ** np.ceil(np.log2(reach))
    (left, bottom), (right, top) = visible_bounds(canvas, task.network or task.stations, reach)
    check_size((right - left) / step, (top - bottom) / step, "use a larger step, or zoom in", MAX_FIXED_NODES)
    columns = Axis.covering(left, right, step, 0)
    rows = Axis.covering(bottom, top, step, 0)
    return Grid(columns.start, rows.start, step, columns.size, rows.size, task.stations.crs)


@dataclass(frozen=True, eq=False)
class Layout:
    """The nodes on which a field is analysed, and those of the canvas that show it."""

    canvas: Canvas
    #: The nodes that are analysed: the canvas's own, or those of a fixed grid.
    nodes: Nodes
    #: The distance between the canvas's nodes, in pixels.
    size: int
    #: Above 1 for a draft.
    coarsening: int

    @property
    def on_map(self) -> Array:
        """For each of the canvas's nodes, whether it is a place on the map."""
        _, on_map = self.canvas.nodes(self.size)
        return on_map

    @cached_property
    def is_all_on_map(self) -> bool:
        return bool(self.on_map.all())

    def on_screen(self, values: Array, is_direction: bool = False) -> Array:
        """Return values of the analysed nodes on the canvas's nodes, with NaN off the map."""
        screen, on_map = self.canvas.nodes(self.size)
        if self.nodes is not screen and is_direction:
            sine, cosine = sine_and_cosine(values)
            values = direction_of(self._resampled(sine, screen), self._resampled(cosine, screen))
        elif self.nodes is not screen:
            values = self._resampled(values, screen)
        return values if self.is_all_on_map else np.where(on_map, values, np.nan)

    def _resampled(self, values: Array, screen: Nodes) -> Array:
        """Interpolate from the fixed grid to the canvas's nodes."""
        nodes = self.nodes
        left, right = nodes.bounds[:2]
        # Rounded to 10°, so that a small change of the grid does not project the screen's nodes again.
        meridian = round((left + right) / 2, -1) if is_lonlat(nodes.crs) else None
        places = screen.within(Coordinates(nodes.crs, meridian), tolerance=nodes.step / 100).points()
        resampled = np.empty(screen.shape, values.dtype)
        bilinear(values, nodes.columns, nodes.rows, places.x, places.y, resampled)
        return resampled


@dataclass(frozen=True, eq=False)
class ScreenField:
    """An analysis, with its values as the screen shows them."""

    task: Task
    layout: Layout
    analysis: Analysis
    #: On the canvas's nodes.
    values: Array

    @cached_property
    def confidence(self) -> Confidence:
        """How far the field can be trusted at each pixel. `confidence.is_thin(pixels)` says where it cannot."""
        layout = self.layout
        return confidence_on(layout.canvas, layout.size, self.task, self.analysis.space)

    @property
    def grid(self) -> Grid:
        """The grid on which the Python library gives these values."""
        nodes = self.layout.nodes
        return nodes.grid_in(self.analysis.space.coordinates) if isinstance(nodes, ScreenNodes) else nodes.grid
