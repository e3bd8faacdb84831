"""The analysis behind a picture, on the screen's own nodes or on a fixed grid resampled to them."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.engine import Analysis
from ..analysis.method import FLOAT32_BITS, Method
from ..analysis.targets import Coordinates, Nodes, bounds_of
from ..analysis.task import Task
from ..kernels.inputs import Axis
from ..kernels.resample import bilinear
from ..model.crs import is_lonlat
from ..model.errors import Array
from ..model.grid import Grid, check_size
from ..model.stations import Stations
from ..state.memo import Memo
from .canvas import Canvas, ScreenNodes

#: The window works with every grid several times over, so it stops well short of the library's limit.
MAX_FIXED_NODES = 40_000_000
#: An analysis expected to take longer is preceded by a coarse draft.
_PATIENCE_SECONDS = 0.15
_DRAFT_SECONDS = 0.04


def detail_pixels(method: Method, crs: str | None, canvas: Canvas) -> float:
    """The size of the field's finest features."""
    width = method.finest_width
    return canvas.pixels_for(width, crs) if width else method.detail_pixels


def plane_of(stations: Stations) -> Coordinates:
    return Coordinates(
        stations.crs, float(stations.x.min() + stations.x.max()) / 2 if is_lonlat(stations.crs) else None
    )


def visible_bounds(canvas: Canvas, stations: Stations, reach: float) -> tuple[Array, Array]:
    """The low and the high corner, in the stations' coordinates, of what is in view and within reach of them."""
    pixel = 1 / canvas.pixels_for(1.0, stations.crs)
    seen = np.array(canvas.nodes(4)[0].within(plane_of(stations), pixel / 10).bounds)
    left, right, bottom, top = bounds_of(stations.x, stations.y)
    across = reach
    if is_lonlat(stations.crs):
        across = reach / math.cos(math.radians(min(max(-bottom, top) + reach, 89)))
    # Eight pixels more reach the very edge of the picture, even where the map's scale is off.
    low = np.maximum(np.nan_to_num(seen[::2], nan=left) - 8 * pixel, [left - across, bottom - reach])
    return low, np.maximum(
        low, np.minimum(np.nan_to_num(seen[1::2], nan=left) + 8 * pixel, [right + across, top + reach])
    )


def fixed_grid(canvas: Canvas, task: Task, step: float) -> Grid:
    """Nodes at multiples of the step."""
    reach = math.inf if task.guess else max(task.method.reach, step)
    # Rounded up, so that the grid, and its projection, last through a drag.
    low, high = visible_bounds(canvas, task.network or task.stations, 2.0 ** np.ceil(np.log2(reach)))
    check_size((high[0] - low[0]) / step, (high[1] - low[1]) / step, "use a larger step, or zoom in", MAX_FIXED_NODES)
    columns, rows = (Axis.covering(low[axis], high[axis], step, 0) for axis in range(2))
    return Grid(columns.start, rows.start, step, columns.size, rows.size, task.stations.crs)


@dataclass(frozen=True, eq=False)
class Layout:
    """The nodes that are analysed, and the canvas's, `size` pixels apart, that show them."""

    canvas: Canvas
    nodes: Nodes
    size: int
    #: Above 1 for a draft.
    coarsening: int

    @property
    def on_map(self) -> Array:
        return self.canvas.nodes(self.size)[1]

    def on_screen(self, values: Array) -> Array:
        """NaN off the map, too."""
        screen, nodes = self.canvas.nodes(self.size)[0], self.nodes
        if nodes is not screen:
            left, right = nodes.bounds[:2]
            coordinates = Coordinates(nodes.crs, round((left + right) / 2, -1) if is_lonlat(nodes.crs) else None)
            places = screen.within(coordinates, nodes.step / 100).points()
            analysed, values = values, np.empty(screen.shape, values.dtype)
            bilinear(analysed, nodes.columns, nodes.rows, places.x, places.y, values)
        return values if self.on_map.all() else np.where(self.on_map, values, np.nan)


@dataclass(frozen=True, eq=False)
class ScreenField:
    task: Task
    layout: Layout
    analysis: Analysis
    #: On the canvas's nodes.
    values: Array

    @property
    def grid(self) -> Grid:
        """The grid on which the library gives these values."""
        nodes = self.layout.nodes
        return nodes.grid_in(self.analysis.space.coordinates) if isinstance(nodes, ScreenNodes) else nodes.grid


class Analyser:
    """Keeps the latest fields, and learns which kinds are slow. Only one thread at a time may call."""

    def __init__(self) -> None:
        self._fixed, self._layouts, self._fields = Memo(2), Memo(3), Memo(4)
        self._seconds: dict[object, float] = {}

    def layout(self, task: Task, step: float | None, canvas: Canvas, coarsening: int) -> Layout:
        # Once σ spans several pixels, every other one holds all that the eye can see.
        fine = detail_pixels(task.method, task.stations.crs, canvas) < 4 or (step and task.method.shows_round_off)
        size = coarsening * (1 if fine else 2)
        if step is None:
            nodes = canvas.nodes(size)[0]
        else:
            grid = fixed_grid(canvas, task, step * coarsening)
            nodes = self._fixed.get(grid, lambda: Nodes.of(grid, task.stations.crs))
        return self._layouts.get((canvas, nodes, size, coarsening), lambda: Layout(canvas, nodes, size, coarsening))

    @staticmethod
    def _kind(task: Task, layout: Layout) -> object:
        algorithm = getattr(task.method, "algorithm", type(task.method))
        rounding = task.method.rounded_bits in (0, FLOAT32_BITS), task.method.shows_round_off
        return (
            algorithm,
            rounding,
            task.geometry,
            len(task.stations).bit_length(),
            layout.nodes.crs == task.stations.crs,
        )

    def field(self, task: Task, layout: Layout) -> ScreenField:
        def analyse() -> ScreenField:
            analysis = task.run(layout.nodes)
            summing = analysis.seconds - analysis.seconds_by_stage["project"]
            self._seconds[self._kind(task, layout)] = summing / analysis.values.size
            return ScreenField(task, layout, analysis, layout.on_screen(analysis.values))

        return self._fields.get((task, layout), analyse)

    def is_new(self, task: Task, layout: Layout) -> bool:
        """Whether its time would include loading kernels."""
        return self._kind(task, layout) not in self._seconds

    def forget_fields(self) -> None:
        self._fields = Memo(4)

    def draft_coarsening(self, task: Task, layout: Layout) -> int:
        """1 if no draft is needed."""
        if self._fields.holds((task, layout)) or not task.method.may_be_slow:
            return 1
        expected = self._seconds.get(self._kind(task, layout), 4e-6) * math.prod(layout.nodes.shape)
        return min(math.ceil(math.sqrt(expected / _DRAFT_SECONDS)), 16) if expected > _PATIENCE_SECONDS else 1
