"""`barnes-viewer reproduce`: tables 1 to 5 of Zürcher (2023), computed afresh."""

import argparse
import itertools
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..analysis.methods.barnes import Barnes
from ..model.errors import InputError
from ..model.grid import Grid
from .flags import Parser

_COUNTS = (54, 218, 872, 3490)
_PER_DEGREE = (4, 8, 16, 32, 64)
_ALGORITHMS = ("naive", "radius", "convolution", "optimized", "lattice")
_LAMBERT = "+proj=lcc +lat_1=42.5 +lat_2=65.5 +lon_0=11.5 +R=6371000"


def parser() -> Parser:
    parser = Parser("reproduce", "Recompute tables 1 to 5 of the fast Barnes paper (Zürcher 2023) on this machine.")
    parser.usage = "%(prog)s FOLDER [--quick]"
    parser.add_argument("folder", metavar="FOLDER", help="holds the paper's files PressQFF_202007271200_*.csv")
    parser.add_argument("--quick", action="store_true", help="extrapolate slow times from some of the rows")
    return parser


def _grid(per_degree: int = 32) -> Grid:
    return Grid(-26 + 1 / per_degree, 34.5, 1 / per_degree, 75 * per_degree, 75 * per_degree // 2)


def _print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n{title}")
    widths = [max(len(heading), 11 if index == 0 else 8) + 2 for index, heading in enumerate(headings)]
    for cells in itertools.chain([headings], rows):
        print("".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True)), flush=True)


def _find(folder: str, count: int) -> Path:
    found = sorted(Path(folder).glob(f"**/PressQFF_202007271200_{count}.csv"))
    if not found:
        raise InputError(
            f"{folder} lacks PressQFF_202007271200_{count}.csv; name the folder demo/input of fast-barnes-py."
        )
    return found[0]


def run(arguments: argparse.Namespace) -> None:
    paths = {count: _find(arguments.folder, count) for count in _COUNTS}
    from ..analysis.task import Task
    from ..lab.convergence import PAPER_REGION, PAPER_STEP, TABLE_HEADINGS, convergence, region_grid, table_cells
    from ..lab.timing import time_analysis
    from ..readers.api import read_stations

    networks = {count: read_stations(path) for count, path in paths.items()}
    all_stations, box = networks[3490], region_grid(PAPER_REGION, PAPER_STEP, None)

    def seconds(method: Barnes, grid: Grid, count: int = 3490, geometry: str = "plane") -> str:
        timing = time_analysis(
            Task(networks[count], method, geometry), grid, 0.03 if arguments.quick else 300, time.perf_counter
        )
        return "~" * timing.extrapolated + f"{timing.seconds:.4f}"

    def each_algorithm(grid: Grid, count: int = 3490, sigma: float = 1.0) -> list[str]:
        return [seconds(Barnes(sigma, algorithm), grid, count) for algorithm in _ALGORITHMS]

    def size(grid: Grid) -> str:
        return f"{grid.width} x {grid.height}"

    print("Times in seconds; ~ marks one extrapolated from some of the rows.")
    print("Unless varied: 3490 stations, 2400 x 1200 nodes, σ = 1°, n = 4.")
    grids = [_grid(per_degree) for per_degree in _PER_DEGREE]
    _print_table(
        "Table 1: stations",
        ["stations", *_ALGORITHMS],
        ([str(count), *each_algorithm(_grid(), count)] for count in _COUNTS),
    )
    _print_table("Table 2: grid size", ["grid", *_ALGORITHMS], ([size(grid), *each_algorithm(grid)] for grid in grids))
    _print_table(
        "Table 3: σ",
        ["σ", *_ALGORITHMS],
        ([f"{sigma}°", *each_algorithm(_grid(), sigma=sigma)] for sigma in (0.25, 0.5, 1, 2, 4)),
    )
    _print_table(
        "Table 4: n, with the RMSE in hPa over 7°W-5°E, 36-56°N",
        [*TABLE_HEADINGS, "convolution", "optimized"],
        (
            [
                *table_cells(row),
                *(seconds(Barnes(1, algorithm, row.n), _grid()) for algorithm in ("convolution", "optimized")),
            ]
            for row in convergence(Task(all_stations, Barnes(1), "plane"), box, [*range(1, 11), 20, 50])
        ),
    )
    on_sphere = {"naive": "sphere", "optimized": _LAMBERT, "lattice": "sphere"}
    _print_table(
        "Table 5: on the sphere, optimized through a Lambert map",
        ["grid", *on_sphere],
        (
            [size(grid), *(seconds(Barnes(1, name), grid, geometry=way) for name, way in on_sphere.items())]
            for grid in grids
        ),
    )
    [row] = convergence(Task(all_stations, Barnes(1), _LAMBERT), box, [4])
    print(f"RMSE of optimized through the Lambert map against naive on the sphere: {table_cells(row)[-1]}")
