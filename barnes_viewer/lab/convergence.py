"""How the box filters approach the naive sum as n grows (Zürcher 2023, table 4)."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..analysis.engine import Analysis
from ..analysis.methods.barnes import Barnes
from ..analysis.targets import Bounds, Nodes
from ..analysis.task import Task
from ..kernels.boxes import Box
from ..model.arrays import Array
from ..model.errors import InputError
from ..model.grid import NODE_TOLERANCE, Grid, check_size
from .reference import errors_between

#: The paper's grid step, and the nodes that it takes the RMSE over: 7°W–5°E, 36–56°N.
PAPER_STEP = 1 / 32
PAPER_REGION = (-7 + PAPER_STEP, 5.0, 36.0, 56 - PAPER_STEP)
#: The grid is analysed twice for each n, so it is kept far smaller than others may be.
_MAX_NODES = 10_000_000

TABLE_HEADINGS = ("n", "T", "σ_eff", "RMSE", "T optimized", "α", "RMSE optimized")


class Trial(NamedTuple):
    """One box filter, and its error against the naive sum."""

    box: Box
    #: σ_eff, the width that the filter really has, in the stations' unit.
    sigma: float
    rmse: float


class Row(NamedTuple):
    """The two box algorithms with one n. A trial is None where σ is too small for so many boxes."""

    n: int
    convolution: Trial | None
    optimized: Trial | None


def _multiples_between(low: float, high: float, step: float) -> tuple[int, int]:
    """Return the first multiple of the step in this range, in steps, and how many there are."""
    first = math.ceil(low / step - NODE_TOLERANCE)
    last = math.floor(high / step + NODE_TOLERANCE)
    return first, last - first + 1


def region_grid(region: Bounds, step: float, crs: str | None) -> Grid:
    """Return the grid of the nodes at multiples of the step that lie in the region."""
    left, right, bottom, top = region
    first_column, width = _multiples_between(left, right, step)
    first_row, height = _multiples_between(bottom, top, step)
    if width < 1 or height < 1:
        raise InputError("The box holds no grid node; make it larger.")
    check_size(width, height, remedy="make the box smaller", limit=_MAX_NODES)
    return Grid(first_column * step, first_row * step, step, width, height, crs)


def _run_boxes(task: Task, nodes: Nodes, algorithm: str, n: int) -> Analysis:
    assert isinstance(task.method, Barnes)
    method = dataclasses.replace(task.method, algorithm=algorithm, n=n, radius=None, min_neighbours=1)
    return dataclasses.replace(task, method=method).run(nodes)


def convergence(task: Task, grid: Grid, repeats: Iterable[int]) -> Iterator[Row]:
    """Yield a row of the table for each n in `repeats`. The task's geometry must be one that the boxes support."""
    nodes = Nodes.of(grid, task.stations.crs)
    naive: Array | None = None  # computed after the first analysis, which settles the geometry

    def trial(algorithm: str, n: int) -> Trial | None:
        nonlocal naive
        try:
            analysis = _run_boxes(task, nodes, algorithm, n)
        except InputError:
            nothing_works = naive is None and algorithm == "optimized"
            if nothing_works:
                raise
            return None
        if naive is None:
            naive = task.reference(analysis.space.geometry).run(nodes).values
        facts = analysis.box_facts
        assert facts
        effective_sigma = facts.box.sigma_in_steps * facts.step
        return Trial(facts.box, effective_sigma, errors_between(analysis.values, naive).rmse)

    for n in repeats:
        yield Row(n, convolution=trial("convolution", n), optimized=trial("optimized", n))


def _cell_text(value: float) -> str:
    """Return the value with four decimals, as in the paper, unless it is too small or too large for that."""
    if value < 0.001:
        return f"{value:.4g}"
    if value < 1000:
        return f"{value:.4f}"
    return f"{value:.0f}"


def table_cells(row: Row) -> list[str]:
    """Return the row's text under each of `TABLE_HEADINGS`."""
    convolution = ["", "", ""]
    if trial := row.convolution:
        convolution = [str(trial.box.half_width), _cell_text(trial.sigma), _cell_text(trial.rmse)]
    optimized = ["", "", ""]
    if trial := row.optimized:
        optimized = [str(trial.box.half_width), f"{trial.box.tail:.4f}", _cell_text(trial.rmse)]
    return [str(row.n), *convolution, *optimized]
