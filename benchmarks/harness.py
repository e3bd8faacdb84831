"""Timing side by side, the paper's setup, and the peers. The first release imports this too."""

import functools
import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from results import Result, Unavailable, from_times, setup

import barnes_viewer as bv
from barnes_viewer.kernels.threads import thread_count

DATA = Path(os.environ.get("BARNES_VIEWER_DATA", "")).resolve()
PAPER_FILE = DATA / "paper" / "PressQFF_202007271200_3490.csv"


@dataclass(frozen=True)
class Work:
    """One side of a comparison."""

    call: Callable[[], object]
    #: Its nodes and threads.
    setup: str
    #: A quicker call that loads the same code. With None, the call itself is made once beforehand.
    warm_up: Callable[[], object] | None = None

    def __call__(self) -> object:
        return self.call()


def no_warm_up() -> None:
    """Stand in for the warm-up of a slow call that compiles nothing."""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(what: str, ours: Work, theirs: Work, target: float | None, rounds: int = 7) -> Result:
    """Time two calls in turns, so that a busy spell hits both. Each setup gains the cores that its call kept busy."""
    works = ours, theirs
    for work in works:
        (work.warm_up or work.call)()
    times: list[list[float]] = [[], []]
    processor_seconds = [0.0, 0.0]
    for _ in range(rounds):
        for side, work in enumerate(works):
            start = time.process_time()
            times[side].append(seconds(work))
            processor_seconds[side] += time.process_time() - start
    busy_cores = [processor_seconds[side] / sum(times[side]) for side in range(2)]
    setups = [f"{work.setup} ({cores:.1f} cores busy)" for work, cores in zip(works, busy_cores, strict=True)]
    return from_times(what, times, target, setups)


def required(path: Path) -> Path:
    if not path.exists():
        raise Unavailable("Set BARNES_VIEWER_DATA to the folder of reference data; docs/development.md describes it.")
    return path


def our_setup(grid: bv.Grid | None = None) -> str:
    return setup(grid and (grid.width, grid.height), thread_count())


def peer_setup(grid: bv.Grid | None = None, threads: int | None = 1) -> str:
    return setup(grid and (grid.width, grid.height), threads)


def paper_stations() -> bv.Stations:
    return bv.read_stations(required(PAPER_FILE))


def million_stations() -> bv.Stations:
    """Return random stations all over the paper's grid."""
    random = np.random.default_rng(0)
    count = 10**6
    x = random.uniform(-25.9, 48.9, count)
    y = random.uniform(34.6, 71.9, count)
    return bv.Stations(x, y, random.normal(1013, 8, count))


def paper_grid(per_degree: float = 32) -> bv.Grid:
    return bv.Grid(-26 + 1 / per_degree, 34.5, 1 / per_degree, round(75 * per_degree), round(37.5 * per_degree))


def peer(
    stations: bv.Stations, grid: bv.Grid, method: str = "optimized_convolution", barnes: Callable | None = None
) -> Work:
    """A call of fast-barnes-py, or of a function like its own, with σ = 1 and n = 4."""
    from fastbarnes import interpolation, interpolationS2

    threads = None if barnes else 1
    barnes = barnes or (interpolationS2.barnes_S2 if method.endswith("S2") else interpolation.barnes)
    points, start = np.column_stack([stations.x, stations.y]), np.array([grid.x0, grid.y0])
    values = stations.values.copy()
    on_size = functools.partial(barnes, points, values, 1.0, start, grid.step, method=method, num_iter=4)
    warm_up = functools.partial(on_size, (8, 8)) if method == "naive" else None
    return Work(functools.partial(on_size, (grid.width, grid.height)), peer_setup(grid, threads), warm_up)


def analysis(stations: bv.Stations, grid: bv.Grid, method: object, geometry: str | None = "plane") -> Work:
    return Work(lambda: bv.analyse(stations, grid, method, geometry), our_setup(grid))


def ours(stations: bv.Stations, grid: bv.Grid, algorithm: str, geometry: str = "plane", sigma: float = 1.0) -> Work:
    return analysis(stations, grid, bv.Barnes(sigma, algorithm), geometry)
