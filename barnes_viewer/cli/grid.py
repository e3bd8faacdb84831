"""`barnes-viewer grid` writes the analysis to a data file."""

import argparse
import contextlib
import dataclasses
import os
from collections.abc import Callable
from typing import TYPE_CHECKING

from ..model.crs import crs_name
from ..model.errors import InputError
from ..model.grid import Grid
from ..model.selection import ALL
from ..writers.atomic import check_output
from ..writers.file_format import format_of, list_suffixes
from ..writers.formats import DATA_FORMATS
from .flags import Parser, add_method_flags, add_output_flags, add_reading_flags, input_files, parse_extent
from .progress import ProgressBar
from .terminal import EXIT_BAD_INPUT
from .warnings import StrictRefusal, Warner

if TYPE_CHECKING:
    from ..projects.jobs import Runner
    from ..state.settings import Settings
    from ..state.store import DataStore

_EFFECT_OF_STRAY = (
    "the default grid stretches out to it; give --extent for a smaller one, "
    "or correct its position in the file if that is wrong."
)


def parser() -> Parser:
    stacking_formats = [data_format for data_format in DATA_FORMATS if data_format.holds_several_fields]
    description = (
        "Analyse the reports and write a data file. No display is needed.\n"
        "FILE may be a project, which is applied to any other files that are named.\n"
        "Several files, --time all or --level all give one\n"
        f"{list_suffixes(stacking_formats)} file with a time or level axis."
    )
    parser = Parser("grid", description)
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="Station reports, a project, or both.")
    add_output_flags(parser, DATA_FORMATS)
    add("--extent", metavar="WEST,EAST,SOUTH,NORTH", help="The first and the last nodes. Default: the whole network.")
    add(
        "--grid-crs",
        metavar="CRS",
        help="The grid's coordinate system, in which --extent and --step are given too. Default: the stations'.",
    )
    add("--interval", type=float, help="The interval between isolines.")
    add("--levels", metavar="A,B,…", help="The values of the isolines, in place of an interval.")
    add("--threshold", type=float, help="The buddy score above which the table of stations marks one as suspect.")
    add("--scheduler", metavar="ADDRESS", help="Run the analyses on the Dask cluster at this address.")
    add_reading_flags(parser)
    add_method_flags(parser)
    return parser


def _changed(arguments: argparse.Namespace, **changes: object) -> argparse.Namespace:
    return argparse.Namespace(**(vars(arguments) | changes))


def _for_one_field(arguments: argparse.Namespace) -> argparse.Namespace:
    """Return the arguments without those that the batch handles itself: the step, and "all" times or levels."""
    time = None if arguments.time == ALL else arguments.time
    every_level = arguments.level == ALL
    level = None if every_level else arguments.level
    return _changed(arguments, time=time, level=level, step=None, every_level=every_level)


def _for_file(settings: "Settings", path: str) -> "Settings":
    read_options = dataclasses.replace(settings.read_options, paths=(os.path.abspath(path),))
    return dataclasses.replace(settings, read_options=read_options)


def _chart_for_each_file(
    project: str,
    paths: list[str],
    arguments: argparse.Namespace,
    store: "DataStore",
    on_error: Callable[[InputError], None],
) -> list["Settings"]:
    """Return a saved chart applied to each file, or to all together if it draws on several times."""
    from ..projects.project import read_chart
    from .settings import settings_of

    chart = read_chart(project).settings
    maps_change = any(field.variable.change for field in chart.fields)
    if maps_change or chart.time_selection.fill or chart.time_selection.sigma_time:
        return [settings_of(arguments, store)]
    parts = []
    for path in paths:
        try:
            parts.append(settings_of(_changed(arguments, files=[project, path]), store))
        except InputError as error:
            is_last_hope = not parts and path == paths[-1]
            if is_last_hope or not getattr(error, "names_file", False):
                raise
            on_error(error)
    return parts


def _settings_of_each_input(
    arguments: argparse.Namespace, store: "DataStore", on_error: Callable[[InputError], None]
) -> list["Settings"]:
    """Return settings for each file, so that they can be read one by one. The first readable file decides them."""
    from ..projects.applying import split_project
    from .settings import settings_of

    needs_all_files_at_once = arguments.fill or arguments.sigma_time or arguments.change
    if needs_all_files_at_once:
        return [settings_of(arguments, store)]
    project, paths = split_project(arguments.files)
    if project and paths:
        return _chart_for_each_file(project, paths, arguments, store, on_error)
    remaining = list(arguments.files)
    while True:
        path = remaining.pop(0)
        try:
            first = settings_of(_changed(arguments, files=[path]), store)
        except InputError as error:
            is_about_this_file = getattr(error, "names_file", False)
            if not is_about_this_file or not remaining:
                raise
            on_error(error)
        else:
            return [first, *(_for_file(first, other) for other in remaining)]


def _grid_of(arguments: argparse.Namespace, settings: "Settings", store: "DataStore") -> Grid:
    """Return the grid that the flags ask for."""
    from ..geo.formatting import parse_length
    from ..projects.export_grid import export_grid

    crs = crs_name(arguments.grid_crs)
    step: float | None
    if arguments.step:
        step = parse_length(arguments.step, crs or store.reports(settings.read_options).crs, "--step")
    elif crs:
        step = None  # a project's step is in the stations' unit, which may not be the grid's
    else:
        step = settings.step
    extent = parse_extent(arguments.extent, "--extent") if arguments.extent else None
    return export_grid(settings, store, extent, step, crs)


def _runner(scheduler: str | None) -> "contextlib.AbstractContextManager[Runner]":
    from ..projects.jobs import run_here
    from .cluster import cluster_runner

    return cluster_runner(scheduler) if scheduler else contextlib.nullcontext(run_here)


def run(arguments: argparse.Namespace) -> int:
    from ..projects.batch import Batch, raise_error
    from ..projects.batch_fit import first_fit
    from .watched_store import WatchedStore

    format_of(arguments.output, DATA_FORMATS)  # refuses an unknown suffix before any file is read
    check_output(arguments.output, input_files(arguments))
    store = WatchedStore(_EFFECT_OF_STRAY)
    progress_bar = ProgressBar(arguments.progress)
    failures: set[str] = set()

    def report_and_go_on(error: InputError) -> None:
        if isinstance(error, StrictRefusal):
            raise error
        if str(error) not in failures:  # each field meets a bad file again
            progress_bar.print_problem(error)
        failures.add(str(error))

    parts = _settings_of_each_input(_for_one_field(arguments), store, on_error=report_and_go_on)
    every_time = arguments.time == ALL
    # The first time or file may have too few stations for a fit of its own.
    method = first_fit(parts, store, in_loop=every_time) or parts[0].method
    grid = _grid_of(arguments, parts[0].with_field(method=method), store)
    warner = Warner(arguments.strict, show=progress_bar.print_problem)
    store.warner = warner
    every_level = arguments.level == ALL
    several_fields = every_time or every_level or len(parts) > 1
    with _runner(arguments.scheduler) as runner, progress_bar:
        batch = Batch(
            parts,
            grid,
            every_time=every_time,
            every_level=every_level,
            force_time_axis=bool(failures),  # several files give a time axis, even if only one could be read
            runner=runner,
            on_progress=progress_bar.show,
            on_error=report_and_go_on if several_fields else raise_error,
            on_warning=lambda warning: warner.warn([warning]),
        )
        batch.write(arguments.output, store)
        progress_bar.show(1)
    return EXIT_BAD_INPUT if failures else 0
