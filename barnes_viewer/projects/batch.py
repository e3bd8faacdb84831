"""Settings as data files: one field in any format, or many times and levels in one NetCDF."""

import dataclasses
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.targets import Bounds, Nodes, Points, bounds_of
from ..analysis.task import Task
from ..chart.contouring import trace
from ..chart.levels import round_interval
from ..chart.shown import field_levels
from ..geo.projection import convert, units_per_degree
from ..geo.region import region_of
from ..model.cf import Attributes, parameters
from ..model.crs import is_lonlat
from ..model.errors import Array, InputError, positive
from ..model.grid import Field, Grid
from ..model.selection import ALL, Selection
from ..observations.change import has_earlier_time
from ..observations.levels import all_levels
from ..observations.schedule import nearest_time_indices, schedule_of
from ..observations.series import Series
from ..state.settings import Settings
from ..state.store import DataStore
from ..writers.atomic import check_output
from ..writers.geojson import write_isolines
from ..writers.geotiff import write_geotiff
from ..writers.netcdf import write_netcdf
from ..writers.spreadsheet import write_csv
from .project import input_paths

DATA_SUFFIXES = (".nc", ".nc4", ".tif", ".tiff", ".geojson", ".json", ".csv")
_MOST_AUTOMATIC_NODES = 1500  # along one side

Job = tuple[Task, Grid]
#: Gives each job's field, in order, or the error that it met.
Runner = Callable[[Iterable[Job]], Iterator[Field | InputError]]


def run_job(task: Task, grid: Grid) -> Field | InputError:
    """The same here and on a cluster's worker."""
    nodes = Nodes.of(grid, task.stations.crs)
    try:
        analysis = task.run(nodes)
    except InputError as error:
        return InputError(
            ", ".join(filter(None, [task.stations.description.source, task.stations.description.time])) + f": {error}"
        )
    return Field(
        analysis.values, nodes.grid, task.method, analysis.space.geometry, task.stations.description, analysis.increment
    )


def run_here(jobs: Iterable[Job]) -> Iterator[Field | InputError]:
    return (run_job(*job) for job in jobs)


def export_grid(
    settings: Settings, store: DataStore, extent: Bounds | None, step: float | None, crs: str | None
) -> Grid:
    """What is not given is chosen: the whole network, at a round step of about a quarter of σ."""
    if step is not None:
        positive("The grid step", step)
    summary = store.data_for(settings).summary
    network, crs = summary.network, crs or summary.network.crs
    if extent is None:
        x, y = convert(network.x, network.y, network.crs, crs)
        if not np.isfinite(x).any():
            raise InputError(f"No station lies on the map of {crs}; choose another --grid-crs.")
        bounds = (
            tuple(region_of(x[np.isfinite(x)], y[np.isfinite(x)]))
            if is_lonlat(crs) and settings.field.geometry != "plane"
            else bounds_of(x, y)
        )
    left, right, bottom, top = extent or bounds
    if step is None:
        width = (
            (settings.method.finest_width or summary.extent / 100)
            * units_per_degree(crs)
            / units_per_degree(network.crs)
        )
        step = round_interval(
            max(width / 4, (right - left) / _MOST_AUTOMATIC_NODES, (top - bottom) / _MOST_AUTOMATIC_NODES), 1
        )
    if extent is None:
        left, bottom = (float(f"{math.floor(side / step) * step:.12g}") for side in (left, bottom))
        right, top = (math.ceil(side / step) * step for side in (right, top))
    return Grid.spanning(left, right, bottom, top, step, crs)


def _provenance(settings: Settings, store: DataStore) -> Attributes:
    """Files go by their names alone: a path would tell strangers about the user's disk."""
    read_options = dataclasses.replace(
        settings.read_options, stations=settings.read_options.stations and Path(settings.read_options.stations).name
    )
    found = {**parameters("reading", read_options), **parameters("choice", settings.selection)}
    if guess := settings.field.guess:
        found |= parameters("first_guess", dataclasses.replace(guess, path=Path(guess.path).name)) | {
            "first_guess_sha256": store.checksums(settings)[guess.path]
        }
    return {name: value for name, value in found.items() if value not in ("none", "") and name != "reading_paths"}


def _station_table(settings: Settings, store: DataStore) -> dict[str, Array]:
    data, task = store.data_for(settings), store.task(settings)
    stations, check = data.all_stations, data.check(settings.field.geometry)
    analysed = task.run(Points(stations.x.copy(), stations.y.copy(), stations.crs)).values.astype(str).astype(float)
    unit = f" [{stations.description.unit}]" * bool(stations.description.unit)
    columns = {
        "station": stations.ids,
        **dict(
            zip(("longitude", "latitude") if is_lonlat(stations.crs) else "xy", (stations.x, stations.y), strict=True)
        ),
        f"value{unit}": stations.values,
        f"analysis{unit}": analysed,
        f"residual{unit}": (stations.values - analysed).round(10),
        "weight": stations.weights,
        "buddy score": check.scores.round(2),
        "suspect": check.scores > settings.threshold,
        "excluded": data.excluded,
        "filled": stations.filled,
    }
    return {name: cells for name, cells in columns.items() if cells is not None}


def _all_times(series: Series, selection: Selection) -> Array:
    """Return the times of a batch: those on the slider, and any other at which the variable is reported."""
    schedule = schedule_of(series.reports)
    wanted = np.isin(schedule.all_times, schedule.times)
    if not wanted.all() and (times := series.reports.times) is not None:
        wanted[nearest_time_indices(schedule.all_times, times[series.mask.kept & ~np.isnat(times)])] = True
    if selection.change:
        wanted &= has_earlier_time(schedule.all_times, selection.change)
    return schedule.all_times[wanted]


@dataclass
class Batch:
    """Each of `parts` is read and analysed in turn; one that fails is reported, and the rest go on."""

    parts: list[Settings]
    grid: Grid
    every_time: bool = False
    every_level: bool = False
    runner: Runner = run_here
    progress: Callable[[float], None] = lambda share: None
    complain: Callable[[InputError], None] | None = None

    def _fail(self, error: InputError) -> None:
        if self.complain is None:
            raise error
        self.complain(error)

    def _tasks(self, part: Settings, store: DataStore, levels: list[float]) -> Iterator[tuple[Task, float]]:
        series = store.data_for(part).summary.series
        times: list[Any] = [part.selection.time]
        if self.every_time and len(reported := _all_times(series, part.selection)):
            times = [str(time) for time in reported]
        wanted: list[Any] = levels or [part.selection.level]
        choices = [dataclasses.replace(part.selection, time=time, level=level) for level in wanted for time in times]
        for done, selection in enumerate(choices):
            try:
                yield store.task(part.with_selection(**vars(selection))), done / len(choices)
            except InputError as error:
                self._fail(error)

    def _jobs(self, store: DataStore, timed: bool, levels: list[float]) -> Iterator[Job]:
        seen, kind = set(), None
        for number, part in enumerate(self.parts):
            try:
                for task, share in self._tasks(part, store, levels):
                    about = task.stations.description
                    kind = kind or (about.variable, about.unit, task.stations.crs, "" if levels else about.level)
                    if kind != (about.variable, about.unit, task.stations.crs, "" if levels else about.level):
                        raise InputError(
                            f"{about.source}: Its {about.variable} differs from the first file's in name, unit, level "
                            "or CRS; give --value, --unit and --level."
                        )
                    if timed and (about.moment is None or (about.moment, about.level) in seen):
                        raise InputError(
                            f"{about.source}: It has no time, or one that another file had; grid it on its own."
                        )
                    seen.add((about.moment, about.level))
                    self.progress((number + share) / len(self.parts))
                    yield task, self.grid
            except InputError as error:
                self._fail(error)

    def _fields(self, jobs: Iterable[Job]) -> Iterator[Field]:
        for result in self.runner(jobs):
            if isinstance(result, InputError):
                self._fail(result)
            else:
                yield result

    def write(self, path: str, store: DataStore, timed: bool = False) -> None:
        """`timed` asks for a time axis even if there is only one time."""
        first, suffix = self.parts[0], Path(path).suffix.lower()
        check_output(path, [file for part in self.parts for file in input_paths(part)])
        summary = store.data_for(first).summary
        vertical = summary.series.reports.levels
        time_count = len(_all_times(summary.series, first.selection)) if self.every_time else 0
        timed = timed or len(self.parts) > 1 or time_count > 0
        levels = all_levels(summary.series.reports) if self.every_level else []
        if suffix in (".nc", ".nc4"):
            further = _provenance(first, store) | ({"choice_time": ALL} if self.every_time else {})
            write_netcdf(
                path,
                self._fields(self._jobs(store, timed, levels)),
                further,
                timed,
                levels,
                vertical.unit if vertical else "",
            )
            return
        if len(self.parts) > 1 or time_count > 1 or len(levels) > 1:
            raise InputError(
                "Only NetCDF holds several times or levels; name a .nc file, or choose one time and level."
            )
        if suffix == ".csv":
            write_csv(path, _station_table(first, store))
            return
        [field] = self.runner([(store.task(first), self.grid)])
        if isinstance(field, InputError):
            raise field
        if suffix in (".tif", ".tiff"):
            write_geotiff(path, field, _provenance(first, store))
        else:
            isolines = field_levels(first, store.data_for(first))
            write_isolines(
                path, field, trace(field.grid.x, field.grid.y, field.values, isolines.crossed_by, isolines.tolerance)
            )
