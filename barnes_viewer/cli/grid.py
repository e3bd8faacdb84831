"""`barnes-viewer grid`: the analysis as a data file."""

import argparse
import contextlib
import dataclasses
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.selection import ALL
from . import complain
from .flags import Parser, add_method_flags, add_reading_flags, coordinates
from .progress import ProgressBar

if TYPE_CHECKING:
    from ..state.settings import Settings
    from ..state.store import DataStore

_DESCRIPTION = """Analyse onto a grid, with no display. FILE may be a project.
Several files, --time all or --level all go to one NetCDF with a time or level axis."""


def parser() -> Parser:
    parser = Parser("grid", _DESCRIPTION)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE")
    add(
        "-o",
        "--output",
        required=True,
        help=".nc (CF NetCDF), .tif (GeoTIFF), .geojson (isolines) or .csv (stations with residuals)",
    )
    add("--extent", metavar="WEST,EAST,SOUTH,NORTH", help="the first and the last nodes (default: the whole network)")
    add(
        "--grid-crs", metavar="CRS", help="the grid's coordinates, for --extent and --step too (default: the stations')"
    )
    add("--interval", type=float, help="between the isolines of a .geojson")
    add("--threshold", type=float, help="the buddy check's, for the flags in a .csv")
    add("--scheduler", metavar="ADDRESS", help="run the jobs on this Dask cluster")
    add("--progress", action=argparse.BooleanOptionalAction, help="show a progress bar (default: on a terminal)")
    add_reading_flags(parser)
    add_method_flags(parser)
    return parser


def _parts(arguments: argparse.Namespace, store: "DataStore", failures: list[InputError]) -> list["Settings"]:
    """The files one by one, with the settings of the first that can be read."""
    from .settings import settings_of

    if len(arguments.files) == 1 or arguments.fill or arguments.sigma_time or arguments.change:  # those span files
        return [settings_of(arguments, store)]
    for number, path in enumerate(arguments.files):
        try:
            first = settings_of(argparse.Namespace(**{**vars(arguments), "files": [path]}), store)
        except InputError as error:
            if not getattr(error, "names_file", False) or number + 1 == len(arguments.files):
                raise
            failures.append(error)
            complain(error)
        else:
            readings = (
                dataclasses.replace(first.read_options, paths=(os.path.abspath(other),))
                for other in arguments.files[number + 1 :]
            )
            return [first, *(dataclasses.replace(first, read_options=read_options) for read_options in readings)]
    return []


def run(arguments: argparse.Namespace) -> int:
    from ..geo.formatting import parse_length
    from ..projects.batch import DATA_SUFFIXES, Batch, export_grid, run_here
    from ..state.store import DataStore
    from ..writers.atomic import check_output
    from .cluster import cluster_runner

    if Path(arguments.output).suffix.lower() not in DATA_SUFFIXES:
        raise InputError(
            f"The format of {arguments.output} is not clear; end its name with .nc, .tif, .geojson or .csv."
        )
    check_output(arguments.output, [*arguments.files, arguments.stations, arguments.first_guess])
    every_time, every_level, step, crs = (
        arguments.time == ALL,
        arguments.level == ALL,
        arguments.step,
        crs_name(arguments.grid_crs),
    )
    arguments.time, arguments.level, arguments.step = (
        None if every_time else arguments.time,
        None if every_level else arguments.level,
        None,
    )
    store, bar, failures = DataStore(), ProgressBar(arguments.progress), list[InputError]()
    parts = _parts(arguments, store, failures)
    first = parts[0]
    step = (
        parse_length(step, crs or store.reports(first.read_options).crs, "--step")
        if step
        else None
        if crs
        else first.step
    )
    extent = tuple(coordinates(arguments.extent, "--extent")) if arguments.extent else None
    grid = export_grid(first, store, extent, step, crs)  # type: ignore[arg-type]

    def report(error: InputError) -> None:
        failures.append(error)
        bar.end_line()
        complain(error)

    with cluster_runner(arguments.scheduler) if arguments.scheduler else contextlib.nullcontext(run_here) as runner:
        batch = Batch(
            parts,
            grid,
            every_time,
            every_level,
            runner,
            bar.show,
            report if every_time or every_level or len(parts) > 1 else None,
        )
        try:
            batch.write(arguments.output, store, timed=bool(failures))
            bar.show(1)
        finally:
            bar.end_line()
    return 2 if failures else 0
