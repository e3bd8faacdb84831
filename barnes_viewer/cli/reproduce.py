"""`barnes-viewer reproduce` recomputes tables 1 to 5 of Zürcher (2023). The constants here are the paper's."""

import argparse
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..analysis.methods.barnes import Barnes
from ..analysis.task import Task
from ..lab.convergence import PAPER_REGION, PAPER_STEP, TABLE_HEADINGS, convergence, region_grid, table_cells
from ..lab.timing import time_analysis
from ..model.errors import InputError
from ..model.grid import Grid
from ..model.stations import Stations
from .flags import Parser

_STATION_COUNTS = (54, 218, 872, 3490)
_NODES_PER_DEGREE = (4, 8, 16, 32, 64)
_SIGMAS = (0.25, 0.5, 1, 2, 4)
_BOX_REPEATS = [*range(1, 11), 20, 50]
_ALGORITHMS = ("naive", "radius", "convolution", "optimized", "lattice")
_BOX_ALGORITHMS = ("convolution", "optimized")
_LAMBERT = "+proj=lcc +lat_1=42.5 +lat_2=65.5 +lon_0=11.5 +R=6371000"
#: How each algorithm of table 5 measures distance on the sphere.
_SPHERICAL_GEOMETRIES = {"naive": "sphere", "optimized": _LAMBERT, "lattice": "sphere"}

# What a table uses unless it varies it.
_USUAL_STATION_COUNT = 3490
_USUAL_NODES_PER_DEGREE = 32
_USUAL_SIGMA = 1.0
_USUAL_BOX_REPEATS = 4

#: An analysis that would take more seconds than this is timed on some of the grid's rows, and extrapolated.
_TIME_LIMIT = 300
_QUICK_TIME_LIMIT = 0.03

#: In characters. The first column must hold a grid's size, and the others a time.
_FIRST_COLUMN_WIDTH = 11
_COLUMN_WIDTH = 8

#: A table's headings, and then its rows. Each row is printed as soon as it is computed.
_Table = Iterator[Sequence[str]]


def parser() -> Parser:
    parser = Parser("reproduce", "Recompute tables 1 to 5 of the fast Barnes paper (Zürcher 2023) on this machine.")
    parser.usage = "%(prog)s FOLDER [--quick]"
    add = parser.add_argument
    add("folder", metavar="FOLDER", help="The folder with the paper's files PressQFF_202007271200_*.csv.")
    add("--quick", action="store_true", help="Time the slow analyses on a part of the grid, and extrapolate.")
    return parser


def _paper_grid(nodes_per_degree: int = _USUAL_NODES_PER_DEGREE) -> Grid:
    """Return the paper's grid over Europe, which is 75° wide and half as high."""
    step = 1 / nodes_per_degree
    width = 75 * nodes_per_degree
    return Grid(x0=-26 + step, y0=34.5, step=step, width=width, height=width // 2)


def _size_text(grid: Grid) -> str:
    return f"{grid.width} x {grid.height}"


def _find_file(folder: str, station_count: int) -> Path:
    name = f"PressQFF_202007271200_{station_count}.csv"
    paths = sorted(Path(folder).glob(f"**/{name}"))
    if not paths:
        raise InputError(f"{folder} lacks {name}; name the folder demo/input of fast-barnes-py.")
    return paths[0]


@dataclass
class _Experiments:
    """Computes the tables from the paper's networks of stations."""

    networks_by_count: dict[int, Stations]
    time_limit: float

    def _time(
        self, method: Barnes, grid: Grid, station_count: int = _USUAL_STATION_COUNT, geometry: str = "plane"
    ) -> str:
        """Return the seconds that an analysis takes, as a table's cell."""
        task = Task(self.networks_by_count[station_count], method, geometry)
        timing = time_analysis(task, grid, self.time_limit, time.perf_counter)
        mark = "~" if timing.extrapolated else ""
        return f"{mark}{timing.seconds:.4f}"

    def _time_each_algorithm(
        self, grid: Grid, station_count: int = _USUAL_STATION_COUNT, sigma: float = _USUAL_SIGMA
    ) -> list[str]:
        return [self._time(Barnes(sigma, algorithm), grid, station_count) for algorithm in _ALGORITHMS]

    def _usual_task(self, geometry: str) -> Task:
        return Task(self.networks_by_count[_USUAL_STATION_COUNT], Barnes(_USUAL_SIGMA), geometry)

    def by_station_count(self) -> _Table:
        yield ["stations", *_ALGORITHMS]
        for count in _STATION_COUNTS:
            yield [str(count), *self._time_each_algorithm(_paper_grid(), station_count=count)]

    def by_grid_size(self) -> _Table:
        yield ["grid", *_ALGORITHMS]
        for nodes_per_degree in _NODES_PER_DEGREE:
            grid = _paper_grid(nodes_per_degree)
            yield [_size_text(grid), *self._time_each_algorithm(grid)]

    def by_sigma(self) -> _Table:
        yield ["σ", *_ALGORITHMS]
        for sigma in _SIGMAS:
            yield [f"{sigma}°", *self._time_each_algorithm(_paper_grid(), sigma=sigma)]

    def by_box_repeats(self) -> _Table:
        yield [*TABLE_HEADINGS, *_BOX_ALGORITHMS]
        error_grid = region_grid(PAPER_REGION, PAPER_STEP, None)
        for row in convergence(self._usual_task("plane"), error_grid, _BOX_REPEATS):
            methods = [Barnes(_USUAL_SIGMA, algorithm, row.n) for algorithm in _BOX_ALGORITHMS]
            times = [self._time(method, _paper_grid()) for method in methods]
            yield [*table_cells(row), *times]

    def on_the_sphere(self) -> _Table:
        yield ["grid", *_SPHERICAL_GEOMETRIES]
        for nodes_per_degree in _NODES_PER_DEGREE:
            grid = _paper_grid(nodes_per_degree)
            times = [
                self._time(Barnes(_USUAL_SIGMA, algorithm), grid, geometry=geometry)
                for algorithm, geometry in _SPHERICAL_GEOMETRIES.items()
            ]
            yield [_size_text(grid), *times]

    def lambert_rmse(self) -> str:
        """Return the error of the box filters on a Lambert map, against the naive sum on the sphere."""
        error_grid = region_grid(PAPER_REGION, PAPER_STEP, None)
        [row] = convergence(self._usual_task(_LAMBERT), error_grid, [_USUAL_BOX_REPEATS])
        return table_cells(row)[-1]


def _print_row(cells: Sequence[str], widths: list[int]) -> None:
    print("".join(cell.rjust(width + 2) for cell, width in zip(cells, widths, strict=True)), flush=True)


def _print_table(title: str, table: _Table) -> None:
    print(f"\n{title}")
    headings = next(table)
    widths = [max(len(heading), _COLUMN_WIDTH) for heading in headings]
    widths[0] = max(widths[0], _FIRST_COLUMN_WIDTH)
    _print_row(headings, widths)
    for cells in table:
        _print_row(cells, widths)


def run(arguments: argparse.Namespace) -> None:
    from ..readers.api import read_stations

    paths = {count: _find_file(arguments.folder, count) for count in _STATION_COUNTS}
    experiments = _Experiments(
        networks_by_count={count: read_stations(path) for count, path in paths.items()},
        time_limit=_QUICK_TIME_LIMIT if arguments.quick else _TIME_LIMIT,
    )
    print("Times are in seconds. One marked ~ was extrapolated from a part of the grid.")
    print("Unless a table varies them, there are 3490 stations and 2400 x 1200 nodes, with σ = 1° and n = 4.")
    _print_table("Table 1: stations", experiments.by_station_count())
    _print_table("Table 2: grid size", experiments.by_grid_size())
    _print_table("Table 3: σ", experiments.by_sigma())
    _print_table("Table 4: n, with the RMSE in hPa over 7°W-5°E, 36-56°N", experiments.by_box_repeats())
    _print_table("Table 5: on the sphere, optimized through a Lambert map", experiments.on_the_sphere())
    print(f"RMSE of optimized through the Lambert map against naive on the sphere: {experiments.lambert_rmse()}")
