"""Timing an analysis within a budget."""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

from ..analysis.methods.barnes import Barnes
from ..analysis.targets import Nodes
from ..analysis.task import Task
from ..model.grid import Grid

_BANDS = 4
_FIRST_ROWS = 16


class Timing(NamedTuple):
    seconds: float
    #: Whether it was scaled up from some of the rows.
    extrapolated: bool


def time_analysis(task: Task, grid: Grid, budget: float, clock: Callable[[], float]) -> Timing:
    """The best of up to five runs. A direct sum that would take longer than the budget is timed on a few bands."""

    def once(grid: Grid) -> float:
        start = clock()
        task.run(Nodes.of(grid, task.stations.crs))
        return clock() - start

    def on_bands(rows: int) -> float:
        tops = [round((band + 0.5) * grid.height / _BANDS - rows / 2) for band in range(_BANDS)]
        bands = [dataclasses.replace(grid, y0=grid.y0 + top * grid.step, height=rows) for top in tops]
        return sum(map(once, bands)) * grid.height / (_BANDS * rows)

    once(dataclasses.replace(grid, width=min(grid.width, 64), height=min(grid.height, 64)))  # loads the kernels
    if (
        isinstance(task.method, Barnes)
        and task.method.algorithm in ("naive", "radius")
        and grid.height >= 2 * _BANDS * _FIRST_ROWS
    ):
        estimate = on_bands(_FIRST_ROWS)
        if estimate > budget:
            rows = int(grid.height * budget / estimate / _BANDS)
            return Timing(on_bands(rows) if rows >= 2 * _FIRST_ROWS else estimate, True)
    times = [once(grid)]
    while len(times) < 5 and sum(times) + min(times) < budget:
        times.append(once(grid))
    return Timing(min(times), False)
