"""Timing side by side, the paper's setup, and the peers. The first release imports this too."""

import os
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from results import Unavailable, setup

import barnes_viewer as bv
from barnes_viewer.kernels.threads import thread_count

DATA = Path(os.environ.get("BARNES_VIEWER_DATA", "")).resolve()
PAPER_FILE = DATA / "paper" / "PressQFF_202007271200_3490.csv"


class Result(NamedTuple):
    what: str
    ours: float
    theirs: float
    #: The least ratio theirs / ours that will do; None for a figure that is only listed.
    target: float | None
    unit: str = "s"

    @property
    def met(self) -> bool:
        return self.target is None or self.theirs / self.ours >= self.target

    def __str__(self) -> str:
        amounts = [
            f"{x * 1000:9.1f} ms" if self.unit == "s" else f"{x / 1e6:9.1f} MB" for x in (self.ours, self.theirs)
        ]
        target = "" if self.target is None else f"≥ {self.target:.3g}×" + ("" if self.met else "  MISSED")
        return f"{self.what:66}{amounts[0]}{amounts[1]}{self.theirs / self.ours:9.2f}×  {target}"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def side_by_side(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 7) -> tuple[float, float]:
    """Median times, taken in turns after a call of each to warm up, so that a busy spell hits both."""
    ours(), theirs()
    pairs = [(seconds(ours), seconds(theirs)) for _ in range(rounds)]
    return statistics.median(pair[0] for pair in pairs), statistics.median(pair[1] for pair in pairs)


def required(path: Path) -> Path:
    if not path.exists():
        raise Unavailable("Set BARNES_VIEWER_DATA to the folder of reference data; docs/development.md describes it.")
    return path


def our_setup(grid: bv.Grid | None = None) -> str:
    return setup(grid and (grid.width, grid.height), thread_count())


def peer_setup(grid: bv.Grid | None = None, threads: int = 1) -> str:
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
) -> Callable:
    """A call of fast-barnes-py, or of a function like its own, with σ = 1 and n = 4."""
    from fastbarnes import interpolation, interpolationS2

    barnes = barnes or (interpolationS2.barnes_S2 if method.endswith("S2") else interpolation.barnes)
    points, start = np.column_stack([stations.x, stations.y]), np.array([grid.x0, grid.y0])
    values = stations.values.copy()
    return lambda: barnes(points, values, 1.0, start, grid.step, (grid.width, grid.height), method=method, num_iter=4)


def ours(stations: bv.Stations, grid: bv.Grid, algorithm: str, geometry: str = "plane", sigma: float = 1.0) -> Callable:
    return lambda: bv.analyse(stations, grid, bv.Barnes(sigma, algorithm), geometry)
