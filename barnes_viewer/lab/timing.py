"""Timing an analysis within a budget."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from ..analysis.methods.barnes import Barnes
from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..model.grid import Grid

#: A slow analysis is timed on this many bands of rows, spread over the grid because the network is uneven.
_BAND_COUNT = 4
#: The rows in each band for the first estimate.
_FIRST_BAND_ROWS = 16
#: The nodes along each side of the small grid that loads the kernels before the clock starts.
_WARM_UP_SIZE = 64
_MAX_RUNS = 5


class Timing(NamedTuple):
    """How long an analysis takes."""

    seconds: float
    #: Whether it was scaled up from some of the rows.
    extrapolated: bool


def _time_once(task: Task, grid: Grid, clock: Callable[[], float]) -> float:
    start = clock()
    task.run(Nodes.of(grid, task.stations.crs))
    return clock() - start


def _estimate_from_bands(task: Task, grid: Grid, band_rows: int, clock: Callable[[], float]) -> float:
    """Time a few bands of rows, and scale the time up to the whole grid."""
    seconds = 0.0
    for index in range(_BAND_COUNT):
        middle_row = (index + 0.5) * grid.height / _BAND_COUNT
        first_row = round(middle_row - band_rows / 2)
        band = dataclasses.replace(grid, y0=grid.y0 + first_row * grid.step, height=band_rows)
        seconds += _time_once(task, band, clock)
    return seconds * grid.height / (_BAND_COUNT * band_rows)


def time_analysis(task: Task, grid: Grid, budget: float, clock: Callable[[], float]) -> Timing:
    """Return the best time of up to five runs that fit in `budget` seconds.

    A direct sum that would take longer than the budget is timed on a few bands of rows instead.
    """
    small_grid = dataclasses.replace(grid, width=min(grid.width, _WARM_UP_SIZE), height=min(grid.height, _WARM_UP_SIZE))
    _time_once(task, small_grid, clock)

    is_direct_sum = isinstance(task.method, Barnes) and task.method.algorithm in ("naive", "radius")
    bands_save_time = grid.height >= 2 * _BAND_COUNT * _FIRST_BAND_ROWS
    if is_direct_sum and bands_save_time:
        estimate = _estimate_from_bands(task, grid, _FIRST_BAND_ROWS, clock)
        if estimate > budget:
            affordable_rows = int(grid.height * budget / estimate / _BAND_COUNT)
            if affordable_rows >= 2 * _FIRST_BAND_ROWS:
                estimate = _estimate_from_bands(task, grid, affordable_rows, clock)
            return Timing(estimate, extrapolated=True)

    times = [_time_once(task, grid, clock)]
    while len(times) < _MAX_RUNS and sum(times) + min(times) < budget:
        times.append(_time_once(task, grid, clock))
    return Timing(min(times), extrapolated=False)
