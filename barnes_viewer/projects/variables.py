"""Keeping the variables of a chart when its reports are exchanged for others."""

import dataclasses
import math
from typing import NamedTuple

from ..geo.projection import units_per_degree
from ..model.errors import InputError
from ..model.file_errors import listing, naming_file
from ..observations.column_names import without_unit
from ..observations.reports import Reports, reports_holding, variable_name
from ..state.customary_unit import in_unit_once_shown
from ..state.dataset import DatasetSummary
from ..state.settings import Settings
from ..state.store import DataStore


class MappedVariable(NamedTuple):
    """What a field showed. The settings may leave each of these to the file, and another file may decide otherwise."""

    column: str
    unit: str
    level: float | None
    #: The coordinate system of the stations, in whose unit the method's lengths are.
    crs: str | None


#: An entry for each field of a chart; None where it is not known.
MappedVariables = tuple[MappedVariable | None, ...]


def summary_of(settings: Settings, index: int, store: DataStore) -> DatasetSummary:
    """Return the summary of one field's data, whether or not it has reports at the chart's time."""
    selection = dataclasses.replace(settings.alone(index).selection, time=None, exclude=())
    return store.data(settings.read_options, selection).summary


def _mapped_variable(settings: Settings, index: int, store: DataStore) -> MappedVariable:
    series = summary_of(settings, index, store).series
    level = None if series.level_value is None else float(series.level_value)
    return MappedVariable(series.name, series.unit, level, series.reports.crs)


def mapped_variables(settings: Settings, store: DataStore) -> MappedVariables:
    """Return what each field of a chart shows."""
    variables: list[MappedVariable | None] = []
    for index in range(len(settings.fields)):
        try:
            variables.append(_mapped_variable(settings, index, store))
        except InputError:
            variables.append(None)
    return tuple(variables)


def _column_for(reports: Reports, wanted: str | None) -> str | None:
    """Return the column that a name selects, or None if there is none."""
    try:
        return variable_name(reports_holding(reports, wanted), wanted)
    except InputError:
        return None


def matching_column(reports: Reports, name: str) -> str:
    """Return the column with this name, though perhaps in another unit, or raise InputError."""
    column = _column_for(reports, name) or _column_for(reports, without_unit(name))
    if column is None:
        with naming_file(reports.name):
            raise InputError(
                f"The chart shows {name!r}, which is not among its variables ({listing(reports.variables)}); "
                "choose a file that has it, or change that field of the chart."
            )
    return column


def same_length_unit(crs: str | None, other_crs: str | None) -> bool:
    """Return whether two coordinate systems measure length in the same unit."""
    if crs is None or other_crs is None:
        return crs == other_crs
    return math.isclose(units_per_degree(crs), units_per_degree(other_crs), rel_tol=0.01)


def _with_same_variable(settings: Settings, index: int, before: MappedVariable | None, store: DataStore) -> Settings:
    """Return the settings with one field's column, unit and level spelled out where the new reports would differ."""
    reports = store.reports(settings.read_options)
    variable = settings.fields[index].variable
    name = before.column if before else variable.value
    if name is not None:
        column = matching_column(reports, name)
        if column != _column_for(reports, variable.value):
            variable = dataclasses.replace(variable, value=column)
    settings = settings.with_field_at(index, variable=variable)
    if before is None:
        return settings

    # A minimum or a maximum is in the old reports' unit, which may not be that of the new ones.
    unlimited = settings.with_field_at(index, variable=dataclasses.replace(variable, minimum=None, maximum=None))
    now = _mapped_variable(unlimited, index, store)
    if not same_length_unit(now.crs, before.crs):
        with naming_file(reports.name):
            raise InputError(
                f"Its positions are in {now.crs or 'plain coordinates'} and the chart's lengths are for "
                f"{before.crs or 'plain coordinates'}; open it by itself, and save a chart for it."
            )
    if variable.unit is None and before.unit and now.unit not in ("", before.unit):
        variable = dataclasses.replace(variable, unit=before.unit)
        if settings.fields[index].style.customary:  # the chart's levels are in the unit that it showed
            variable = in_unit_once_shown(variable, summary_of(unlimited, index, store).series, before.unit)
    if variable.level is None and variable.theta is None and before.level not in (None, now.level):
        variable = dataclasses.replace(variable, level=before.level)
    return settings.with_field_at(index, variable=variable)


def with_same_variables(settings: Settings, before: MappedVariables, store: DataStore) -> Settings:
    """Return settings whose fields show what they showed before, or raise InputError if the reports lack that."""
    for index in range(len(settings.fields)):
        known = before[index] if index < len(before) else None
        settings = _with_same_variable(settings, index, known, store)
    return settings
