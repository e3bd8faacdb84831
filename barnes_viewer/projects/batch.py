"""Analyses one or many files, times and levels, and hands the results to a data format."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..analysis.method import Method
from ..analysis.task import Task
from ..chart.contouring import trace
from ..chart.shown import field_levels
from ..model.arrays import Array
from ..model.cf import Attributes
from ..model.errors import InputError
from ..model.grid import Field, Grid
from ..model.selection import ALL, Selection
from ..model.stations import Stations
from ..observations.change import has_earlier_time
from ..observations.levels import all_levels
from ..observations.schedule import nearest_time_indices, schedule_of
from ..observations.series import Series
from ..state.fields import at_a_reported_time, at_common_time, variable_at_any_time
from ..state.settings import Settings
from ..state.store import DataStore
from ..writers.atomic import check_output
from ..writers.data_format import OuterAxes
from ..writers.file_format import format_of, list_suffixes
from ..writers.formats import DATA_FORMATS
from ..writers.provenance import (
    first_guess_attributes,
    fit_attributes,
    height_attributes,
    read_option_attributes,
    selection_attributes,
)
from .batch_fields import absence_warning, fields_for_one_time, only_one_field_warning
from .batch_fit import first_fit
from .export_grid import grid_scale_warning
from .jobs import Job, Runner, run_here
from .project import input_paths
from .station_table import station_table


def _ignore(_: object) -> None:
    pass


def raise_error(error: InputError) -> None:
    raise error


@dataclass
class Batch:
    """An export of data: what to analyse, on which grid, and whom to tell how it goes."""

    #: The settings for each input. The inputs are read and analysed one after another.
    parts: list[Settings]
    grid: Grid
    every_time: bool = False
    every_level: bool = False
    #: Gives the file a time axis even if there is only one time.
    force_time_axis: bool = False
    runner: Runner = run_here
    #: Is told the fraction that is done.
    on_progress: Callable[[float], None] = _ignore
    #: Is told of each input, time or level that fails. Unless it raises the error, the rest go on.
    on_error: Callable[[InputError], None] = raise_error
    #: Is told why the values cannot be trusted, if they cannot.
    on_warning: Callable[[str], None] = _ignore

    def write(self, path: str, store: DataStore) -> None:
        """Write the results in the format that the path's suffix names."""
        data_format = format_of(path, DATA_FORMATS)
        check_output(path, [file for part in self.parts for file in input_paths(part)])
        first = self.parts[0]
        if not data_format.holds_several_fields:
            indices = [first.active_field]
        elif self.every_time or len(self.parts) > 1:
            indices = first.visible_fields
        else:
            indices = fields_for_one_time(first, store, self.on_warning)
        results = _Results(self, store, indices)
        if results.has_several_fields and not data_format.holds_several_fields:
            suitable = [other for other in DATA_FORMATS if other.holds_several_fields]
            raise InputError(
                f"{data_format.name} cannot hold several times or levels; "
                f"name a {list_suffixes(suitable)} file, or choose one time and level."
            )
        if not data_format.holds_several_fields and (warning := only_one_field_warning(data_format.name, first, store)):
            self.on_warning(warning)
        data_format.write(path, results)


def _reported_times(series: Series, selection: Selection) -> Array:
    """Return the times of a batch: those on the window's slider, and any other at which the variable is reported."""
    schedule = schedule_of(series.reports)
    wanted = np.isin(schedule.all_times, schedule.times)
    report_times = series.reports.times
    if report_times is not None and not wanted.all():
        usable_times = report_times[series.mask.kept & ~np.isnat(report_times)]
        wanted[nearest_time_indices(schedule.all_times, usable_times)] = True
    if selection.change:
        wanted &= has_earlier_time(schedule.all_times, selection.change)
    return schedule.all_times[wanted]


def _first_guess_attributes(settings: Settings, store: DataStore) -> Attributes:
    guess = settings.field.guess
    if guess is None:
        return {}
    return first_guess_attributes(guess, checksum=store.checksums(settings)[guess.path])


def _height_attributes(settings: Settings, store: DataStore) -> Attributes:
    heights = store.heights(settings)
    if heights is None:
        return {}
    path = settings.field.heights.terrain
    checksum = store.checksums(settings)[path] if path else None
    return height_attributes(path, checksum, heights.lapse_rate)


class _StackCheck:
    """Refuses a field that cannot be stacked with the earlier ones along a file's time and level axes."""

    def __init__(self, axes: OuterAxes) -> None:
        self._axes = axes
        self._first_quantity: object = None
        self._taken_places: set[object] = set()

    def admit(self, stations: Stations) -> None:
        """Note the time and level of these stations, or raise InputError if they do not fit."""
        description = stations.description
        fixed_level = None if self._axes.levels else description.level
        quantity = (description.variable, description.unit, stations.crs, fixed_level)
        if self._first_quantity is None:
            self._first_quantity = quantity
        if quantity != self._first_quantity:
            raise InputError(
                f"{description.source}: Its {description.variable} differs from the first file's in name, unit, level "
                "or CRS; give --value, --unit and --level."
            )
        place = (description.moment, description.level)
        if self._axes.has_time and (description.moment is None or place in self._taken_places):
            raise InputError(f"{description.source}: It has no time, or one that another file had; grid it on its own.")
        self._taken_places.add(place)


class _Results:
    """Computes a batch's results as a format asks for them. `writers.data_format.Results` describes the methods."""

    def __init__(self, batch: Batch, store: DataStore, indices: list[int], turn: int = 0) -> None:
        """`indices` lists the chart's fields that are written. These are the results of the one whose `turn` it is."""
        self._batch = batch
        self._store = store
        self._indices = indices
        self._turn = turn
        self._first = self._alone(batch.parts[0])
        if len(indices) > 1:
            self._first = at_a_reported_time(self._first, store)
        self._warning = ""
        #: For each level, the one fit that serves all inputs; None if no input allows one.
        self._fits: dict[float | str | None, Method | None] = {}
        #: The method of any field, with its parameters filled in.
        self._fitted_method = self._first.method
        # Taken now, since the store may have dropped the first input by the time the last one is done.
        self._first_guess_attributes = _first_guess_attributes(self._first, store)
        self._height_attributes = _height_attributes(self._first, store)

        series = store.data_for(self._first).summary.series
        time_count = len(_reported_times(series, self._first.selection)) if batch.every_time else 0
        leading_level = batch.parts[0].fields[indices[0]].variable.level
        keeps_own_level = self._first.field.variable.level != leading_level
        levels = all_levels(series.reports) if batch.every_level and not keeps_own_level else []
        several_inputs = len(batch.parts) > 1
        self.has_several_fields = several_inputs or time_count > 1 or len(levels) > 1
        self.axes = OuterAxes(
            has_time=batch.force_time_axis or several_inputs or time_count > 0,
            levels=levels,
            level_unit=series.reports.levels.unit if series.reports.levels else "",
        )

    def _alone(self, part: Settings) -> Settings:
        """Return the settings of this field alone, for one input."""
        if not self._batch.every_time:
            part = at_common_time(part, self._store)
        return part.alone(self._indices[self._turn])

    def overlays(self) -> Iterator["_Results"]:
        for turn in range(1, len(self._indices)):
            yield _Results(self._batch, self._store, self._indices, turn)

    def field(self) -> Field:
        task = self._task(self._first)
        self._check_scale(task)
        [result] = self._batch.runner([(task, self._batch.grid)])
        if isinstance(result, InputError):
            raise result
        return result

    def fields(self) -> Iterator[Field]:
        for result in self._batch.runner(self._jobs()):
            if isinstance(result, InputError):
                self._batch.on_error(result)
            else:
                yield result

    def isolines(self, field: Field) -> dict[float, Array]:
        levels = field_levels(self._first, self._store.data_for(self._first), in_loop=self._batch.every_time)
        return trace(field.grid.x, field.grid.y, field.values, levels.crossed_by, levels.tolerance, levels.is_direction)

    def station_table(self) -> dict[str, Array]:
        task = self._task(self._first)
        self._check_scale(task)
        return station_table(self._first.with_field(method=task.method), self._store)

    def attributes(self) -> Attributes:
        selection = self._first.selection
        if self._batch.every_time:
            selection = dataclasses.replace(selection, time=ALL)
        attributes = read_option_attributes(self._first.read_options) | selection_attributes(selection)
        attributes |= self._first_guess_attributes
        attributes |= self._height_attributes
        if self._height_attributes and not self.has_several_fields:
            lapse = self._store.task(self._first).residuals().lapse
            attributes |= {"lapse_rate_per_km": lapse.rate} if lapse else {}
        attributes |= fit_attributes(self._first.method, self._fitted_method)
        if self._warning:
            attributes["warning"] = self._warning
        return attributes

    def _task(self, settings: Settings) -> Task:
        """Return the task of one field. All times and inputs share one fit for each level."""
        batch = self._batch
        level = settings.selection.level
        if len(batch.parts) > 1:
            if level not in self._fits:
                index = self._indices[self._turn]
                parts_on_level = (part.alone(index).with_selection(level=level) for part in batch.parts)
                self._fits[level] = first_fit(parts_on_level, self._store, in_loop=batch.every_time)
            settings = settings.with_field(method=self._fits[level] or settings.method)
        task = self._store.task(settings, in_loop=batch.every_time)
        self._fitted_method = task.method
        return task

    def _check_scale(self, task: Task) -> None:
        """Warn, but only once, if the analysis is out of scale on the grid."""
        if self._warning:
            return
        self._warning = grid_scale_warning(task, self._batch.grid)
        if self._warning:
            self._batch.on_warning(self._warning)

    def _selections(self, part: Settings) -> list[Selection]:
        """Return the selection for each level and time that is wanted from one input."""
        reported = at_a_reported_time(part, self._store) if len(self._indices) > 1 else part
        series = self._store.data_for(reported).summary.series
        times: list[str | None] = []
        if self._batch.every_time:
            times = [str(time) for time in _reported_times(series, part.selection)]
        times = times or [part.selection.time]
        levels: list[float | str | None] = [*self.axes.levels] or [part.selection.level]
        return [dataclasses.replace(part.selection, time=time, level=level) for level in levels for time in times]

    def _tasks(self, part: Settings) -> Iterator[tuple[Task, float]]:
        """Yield each task of one input, with the fraction of that input that was done before it."""
        selections = self._selections(part)
        for index, selection in enumerate(selections):
            settings = part.with_selection(**vars(selection))
            try:
                if len(self._indices) > 1 and at_a_reported_time(settings, self._store) is not settings:
                    self._batch.on_warning(absence_warning(variable_at_any_time(settings, self._store), selection.time))
                    continue
                task = self._task(settings)
            except InputError as error:
                self._batch.on_error(error)
            else:
                yield task, index / len(selections)

    def _jobs(self) -> Iterator[Job]:
        """Yield the jobs of all inputs. An input is read only when its turn comes."""
        batch = self._batch
        stack = _StackCheck(self.axes)
        for part_index, part in enumerate(batch.parts):
            try:
                for task_index, (task, fraction) in enumerate(self._tasks(self._alone(part))):
                    stack.admit(task.stations)
                    if task_index == 0:  # the tasks of one input share their conformal map
                        self._check_scale(task)
                    done_of_field = (part_index + fraction) / len(batch.parts)
                    batch.on_progress((self._turn + done_of_field) / len(self._indices))
                    yield task, batch.grid
            except InputError as error:
                batch.on_error(error)
