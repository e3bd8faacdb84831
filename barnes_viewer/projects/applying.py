"""Applying a chart to other reports, such as those of the next day."""

import dataclasses
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..model.errors import InputError
from ..model.selection import ALL
from ..observations.guess_match import time_warnings
from ..observations.schedule import schedule_of
from ..observations.time_parsing import parse_time
from ..state.fields import fields_at_time
from ..state.settings import Settings
from ..state.store import DataStore
from .project import is_project
from .variables import MappedVariables, summary_of, with_same_variables


class Applied(NamedTuple):
    """A chart of other reports."""

    settings: Settings
    #: Sentences on what could not be kept.
    warnings: list[str]


def split_project(paths: Sequence[str]) -> tuple[str | None, list[str]]:
    """Return the project among some files, if there is one, and the other files."""
    projects = [path for path in paths if is_project(path)]
    if len(projects) > 1:
        names = " and ".join(Path(path).name for path in projects[:2])
        raise InputError(f"{names} are both projects; give one project, with or without files of reports.")
    others = [path for path in paths if path not in projects]
    return (projects[0] if projects else None), others


def with_files(settings: Settings, paths: Sequence[str]) -> Settings:
    """Return the settings with other files of reports, whose month is not yet known."""
    absolute_paths = tuple(os.path.abspath(path) for path in paths)
    read_options = dataclasses.replace(settings.read_options, paths=absolute_paths, month=None)
    return dataclasses.replace(settings, read_options=read_options)


def _time_of_day(time: np.datetime64) -> np.timedelta64:
    return time - time.astype("datetime64[D]")


def has_reports(settings: Settings, store: DataStore) -> bool:
    """Tell whether any visible field has reports at the chart's time."""
    try:
        fields_at_time(settings, store, settings.visible_fields)
    except InputError:
        return False
    return True


def _at_same_hour(settings: Settings, store: DataStore) -> Applied:
    """Move a chosen time to the latest day that has reports at that time of day."""
    chosen = settings.time_selection.time
    if chosen is None or chosen == ALL:
        return Applied(settings, [])
    old_time = parse_time(chosen)
    times = summary_of(settings, settings.visible_fields[0], store).times
    for time in times[::-1]:
        if _time_of_day(time) == _time_of_day(old_time):
            moved = settings.with_selection(time=str(time))
            if has_reports(moved, store):
                return Applied(moved, [])
    reports = store.reports(settings.read_options)
    warnings = []
    if len(schedule_of(reports).times) > 1:  # else there is no choice, and so no surprise
        _, _, hour = np.datetime_as_string(old_time, unit="m").partition("T")
        warnings.append(f"{reports.name} has no reports for the chart's {hour} UTC, so its latest full time is shown.")
    return Applied(settings.with_selection(time=None), warnings)


def _guess_problem(settings: Settings, store: DataStore) -> str | None:
    """Return why the active field's first guess does not suit its stations, or None if it does."""
    source = settings.field.guess
    if source is None:
        return None
    stations = store.data_for(settings).stations
    try:
        guess = store.guess(source, stations)
    except InputError as error:
        return str(error)
    return next(iter(time_warnings(guess.time, stations.description.moment)), None)


def without_stale_guesses(settings: Settings, store: DataStore) -> Applied:
    """Leave out each first guess that is for another time, or can no longer be read."""
    warnings = []
    every_field = list(range(len(settings.fields)))
    for index, alone in fields_at_time(settings, store, every_field).present.items():
        problem = _guess_problem(alone, store)
        if problem and alone.field.guess:
            warnings.append(
                f"The chart is made without its first guess, {Path(alone.field.guess.path).name}. {problem}"
            )
            settings = settings.with_field_at(index, guess=None, increment=False)
    return Applied(settings, warnings)


def adapted(settings: Settings, variables: MappedVariables, store: DataStore, keep_time: bool = False) -> Applied:
    """Fit a chart to the reports that `with_files` gave it. `variables` are what it showed of its own reports."""
    settings = with_same_variables(settings, variables, store)
    timed = Applied(settings, []) if keep_time else _at_same_hour(settings, store)
    guessed = without_stale_guesses(timed.settings, store)
    warnings = timed.warnings + guessed.warnings
    if settings.wind != "off" and not store.has_wind(settings):
        name = store.reports(settings.read_options).name
        warnings.append(f"{name} has no wind that is recognised, so the chart is drawn without it.")
    return Applied(guessed.settings, warnings)
