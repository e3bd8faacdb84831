"""How the box filters close in on the naive answer as n grows (Zürcher 2023, table 4)."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..analysis.methods.barnes import BOX_ALGORITHMS, Barnes
from ..analysis.targets import Bounds, Nodes
from ..analysis.task import Task
from ..kernels.boxes import Box
from ..model.errors import InputError
from ..model.grid import Grid, check_size
from .reference import errors_between

#: The paper's grid step, and the nodes that it takes the RMSE over: 7°W–5°E, 36–56°N.
PAPER_STEP = 1 / 32
PAPER_REGION = (-7 + PAPER_STEP, 5.0, 36.0, 56 - PAPER_STEP)
_MOST_NODES = 10_000_000


class Trial(NamedTuple):
    box: Box
    #: σ_eff, in the stations' unit.
    sigma: float
    rmse: float


class Row(NamedTuple):
    n: int
    #: None where σ is too small for so many boxes.
    convolution: Trial | None
    optimized: Trial | None


def region_grid(region: Bounds, step: float, crs: str | None) -> Grid:
    """The nodes at multiples of the step that lie in the region."""
    left, bottom = (math.ceil(side / step - 1e-6) for side in region[::2])
    right, top = (math.floor(side / step + 1e-6) for side in region[1::2])
    if right < left or top < bottom:
        raise InputError("The box holds no grid node; make it larger.")
    check_size(right - left + 1, top - bottom + 1, "make the box smaller", _MOST_NODES)
    return Grid(left * step, bottom * step, step, right - left + 1, top - bottom + 1, crs)


def convergence(task: Task, grid: Grid, repeats: Iterable[int]) -> Iterator[Row]:
    """The task's geometry must be one that the box filters can do."""
    assert isinstance(task.method, Barnes)
    nodes, base = Nodes.of(grid, task.stations.crs), dataclasses.replace(task.method, radius=None, min_neighbours=1)
    naive = None

    def trial(algorithm: str, n: int) -> Trial | None:
        nonlocal naive
        try:
            analysis = dataclasses.replace(task, method=dataclasses.replace(base, algorithm=algorithm, n=n)).run(nodes)
        except InputError:
            if naive is None and algorithm == "optimized":
                raise
            return None
        naive = task.reference(analysis.space.geometry).run(nodes).values if naive is None else naive
        facts = analysis.box_facts
        assert facts
        return Trial(facts.box, facts.box.sigma_in_steps * facts.step, errors_between(analysis.values, naive).rmse)

    for n in repeats:
        yield Row(n, *(trial(algorithm, n) for algorithm in BOX_ALGORITHMS))


TABLE_HEADINGS = ("n", "T", "σ_eff", "RMSE", "T optimized", "α", "RMSE optimized")


def table_cells(row: Row) -> list[str]:
    plain, tailed = row.convolution, row.optimized

    def digits(value: float) -> str:
        return f"{value:.4f}" if 1e-3 <= value < 1000 else f"{value:.4g}" if value < 1 else f"{value:.0f}"

    return [
        str(row.n),
        *([str(plain.box.half_width), digits(plain.sigma), digits(plain.rmse)] if plain else [""] * 3),
        *([str(tailed.box.half_width), f"{tailed.box.tail:.4f}", digits(tailed.rmse)] if tailed else [""] * 3),
    ]
