"""The naive answer, built up from coarse to fine, and an analysis's distance from it."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..kernels.differences import difference_sums
from ..model.errors import Array
from ..model.grid import Grid

_COARSE_STRIDES = (24, 6)
_BANDS = 8


@dataclass(frozen=True)
class Errors:
    """Over the points where both fields are defined; NaN if there is none."""

    rmse: float
    largest: float
    #: The share of the grid that the figures come from.
    share: float = 1.0


def errors_between(values: Array, reference: Array, share: float = 1.0) -> Errors:
    count, squares, largest = difference_sums(values, reference)
    return Errors(math.sqrt(squares / count), largest, share) if count else Errors(math.nan, math.nan, share)


class Reference:
    """Only one thread at a time may use it. A step that is cancelled is simply taken again."""

    def __init__(self, task: Task, grid: Grid) -> None:
        self._task, self._grid = task, grid
        self._strides = [stride for stride in _COARSE_STRIDES if min(grid.width, grid.height) >= 4 * stride]
        self._coarse: tuple[int, Array] | None = None
        self._rows_done = 0
        self._seconds = 0.0
        self.values = np.empty((grid.height, grid.width))
        #: For the whole grid; extrapolated until `complete`.
        self.seconds = math.nan

    @property
    def complete(self) -> bool:
        return self._rows_done == self._grid.height

    @property
    def progress(self) -> float:
        return self._rows_done / self._grid.height

    def _timed(self, grid: Grid, clock: Callable[[], float]) -> tuple[Array, float]:
        start = clock()
        values = self._task.run(Nodes.of(grid, self._task.stations.crs)).values
        return values, clock() - start

    def advance(self, clock: Callable[[], float]) -> None:
        """Take one step. `clock` stands still while other work has the processor."""
        grid = self._grid
        if self._strides:
            stride = self._strides[0]
            size = {"width": -(-grid.width // stride), "height": -(-grid.height // stride)}
            values, seconds = self._timed(dataclasses.replace(grid, step=grid.step * stride, **size), clock)
            self._coarse = self._strides.pop(0), values
            self.seconds = seconds * stride**2 if not self._strides else math.nan  # the first may have compiled
        else:
            top = self._rows_done
            rows = min(-(-grid.height // _BANDS), grid.height - top)
            band = dataclasses.replace(grid, y0=grid.y0 + top * grid.step, height=rows)
            self.values[top : top + rows], seconds = self._timed(band, clock)
            self._rows_done, self._seconds = top + rows, self._seconds + seconds
            self.seconds = self._seconds / self.progress

    def errors_of(self, values: Array) -> Errors | None:
        if self.complete:
            return errors_between(values, self.values)
        if self._coarse is None:
            return None
        stride, coarse = self._coarse
        return errors_between(np.ascontiguousarray(values[::stride, ::stride]), coarse, 1 / stride**2)
