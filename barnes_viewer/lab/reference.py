"""Measuring an analysis's error against the naive sum, which is slow and so is computed in parts."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..kernels.differences import difference_sums
from ..model.arrays import Array
from ..model.grid import Grid

#: The previews take every 24th and then every 6th node along each axis, which is 0.2 % and 3 % of the work.
_PREVIEW_STRIDES = (24, 6)
#: A preview with fewer nodes along an axis says too little, and is skipped.
_MIN_PREVIEW_NODES = 4
#: The full grid is computed in this many bands of rows. A cancellation loses at most one.
_BAND_COUNT = 8


@dataclass(frozen=True)
class Errors:
    """The differences between two fields, over the nodes where both are defined. They are NaN if there is none."""

    rmse: float
    largest: float


def errors_between(values: Array, reference: Array) -> Errors:
    """Return the root-mean-square and the largest difference between two fields."""
    count, sum_of_squares, largest = difference_sums(values, reference)
    if not count:
        return Errors(rmse=math.nan, largest=math.nan)
    return Errors(rmse=math.sqrt(sum_of_squares / count), largest=largest)


class _Preview(NamedTuple):
    """The values at every `stride`-th node along each axis."""

    stride: int
    values: Array


class Reference:
    """Computes the exact field of a task in parts: coarse previews first, and then the full grid band by band.

    Call `advance` until it is `complete`. A part that is cancelled is computed again by the next call.
    Only one thread at a time may use it.
    """

    def __init__(self, task: Task, grid: Grid) -> None:
        self._task = task
        self._grid = grid
        shorter_side = min(grid.width, grid.height)
        self._strides_to_do = [stride for stride in _PREVIEW_STRIDES if shorter_side >= _MIN_PREVIEW_NODES * stride]
        self._preview: _Preview | None = None
        self._rows_done = 0
        self._seconds_in_bands = 0.0
        #: The full grid's values, once it is `complete`.
        self.values = np.empty((grid.height, grid.width))
        #: The time for the full grid; extrapolated until it is `complete`.
        self.seconds = math.nan

    @property
    def complete(self) -> bool:
        return self._rows_done == self._grid.height

    @property
    def progress(self) -> float:
        """The fraction of the full grid that is done."""
        return self._rows_done / self._grid.height

    def advance(self, clock: Callable[[], float]) -> None:
        """Compute the next part. `clock` gives seconds, and stands still while other work has the processor."""
        if self._strides_to_do:
            self._compute_preview(clock)
        else:
            self._compute_band(clock)

    def errors_of(self, values: Array) -> Errors | None:
        """Return a field's errors: over the full grid, or else over the latest preview, or None before the first."""
        if self.complete:
            return errors_between(values, self.values)
        if self._preview is None:
            return None
        stride = self._preview.stride
        return errors_between(np.ascontiguousarray(values[::stride, ::stride]), self._preview.values)

    def _timed_run(self, grid: Grid, clock: Callable[[], float]) -> tuple[Array, float]:
        start = clock()
        values = self._task.run(Nodes.of(grid, self._task.stations.crs)).values
        return values, clock() - start

    def _compute_preview(self, clock: Callable[[], float]) -> None:
        grid = self._grid
        stride = self._strides_to_do[0]
        coarse_grid = dataclasses.replace(
            grid, step=grid.step * stride, width=math.ceil(grid.width / stride), height=math.ceil(grid.height / stride)
        )
        values, seconds = self._timed_run(coarse_grid, clock)
        self._preview = _Preview(stride, values)
        del self._strides_to_do[0]
        if not self._strides_to_do:  # an earlier preview's time may include compiling
            self.seconds = seconds * stride**2

    def _compute_band(self, clock: Callable[[], float]) -> None:
        grid = self._grid
        first_row = self._rows_done
        row_count = min(math.ceil(grid.height / _BAND_COUNT), grid.height - first_row)
        band = dataclasses.replace(grid, y0=grid.y0 + first_row * grid.step, height=row_count)
        values, seconds = self._timed_run(band, clock)
        self.values[first_row : first_row + row_count] = values
        self._rows_done += row_count
        self._seconds_in_bands += seconds
        self.seconds = self._seconds_in_bands / self.progress
