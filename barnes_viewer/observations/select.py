"""The way from all of a file's reports to the stations of one map.

It has two halves, `series_of` and `stations_at`, so that a loop through time repeats only the second.
"""

import dataclasses
from collections import Counter
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.directions import mean_directions
from ..model.errors import InputError
from ..model.file_errors import naming_file
from ..model.quantities import quantity_named
from ..model.selection import ALL, Selection, TimeSelection, VariableSelection
from ..model.stations import Description, Stations, Unchanging
from ..model.units import convert_unit
from ..model.wind import METRES_PER_SECOND, SPEED, WindStations, wind_stations
from .change import change_since, check_span
from .cleaning import cleaned_series
from .column_names import without_unit
from .exclusion import without_excluded
from .levels import on_isentropic_surface, on_level
from .losses import loss_warnings
from .placeholders import with_placeholders_checked
from .repeats import repeat_warnings
from .reports import Reports, number_positions, reports_holding, wind_variable_name
from .schedule import as_timedelta, default_time, schedule_of
from .series import Series
from .time_choice import at_time, time_window
from .time_labels import span_label, time_label
from .time_parsing import parse_time
from .wind import check_change, component_series, series_of_wind
from .wind_vectors import wind_vectors

#: A time window, in minutes, that holds every report.
_ANY_SPAN = 1e12
#: From so many rows on, stations share their columns with a table that has no more columns than this.
_LEAST_SHARED_ROWS = 100_000
_MOST_SHARED_COLUMNS = 6


def select(reports: Reports, selection: Selection) -> Stations:
    """Return the stations for one variable, level and time."""
    with naming_file(reports.name):
        return stations_at(series_of(reports, selection), selection)


def series_of(reports: Reports, selection: VariableSelection) -> Series:
    """Return the chosen variable on the chosen level or surface, at all times."""
    reports = reports_holding(reports, selection.value)
    if name := wind_variable_name(reports, selection.value):
        return wind_series(reports, selection, name, reports.wind_variables[name])
    return _on_chosen_surface(_checked_series(reports, selection), selection)


def wind_series(reports: Reports, selection: VariableSelection, name: str = SPEED, quantity: str = SPEED) -> Series:
    """Return the wind on the chosen level or surface, at all times. `stations_at` makes `WindStations` of it."""
    u, v = (_on_chosen_surface(part, selection) for part in component_series(reports, selection, quantity))
    return series_of_wind(u, v, name, quantity, selection)


def wind_at(series: Series, selection: Selection) -> WindStations:
    """Return the vectors of a `wind_series` at the chosen time, with their speeds in m/s."""
    assert series.components is not None
    u, v = series.components
    return wind_stations(stations_at(u, selection), stations_at(v, selection))


def _stations_of_wind_field(series: Series, selection: Selection) -> WindStations:
    """Return the stations for a map of the wind's speed, divergence or vorticity."""
    check_change(series, selection.change)
    wind = wind_at(series, selection)
    variable = series.name
    if selection.change:
        variable += f" change in {span_label(selection.change)}"
    description = dataclasses.replace(wind.description, variable=variable, unit=series.unit, quantity=series.quantity)
    speeds = convert_unit(wind.values, METRES_PER_SECOND, series.unit) if series.quantity == SPEED else wind.values
    return dataclasses.replace(wind, values=speeds, description=description)


def _on_chosen_surface(series: Series, selection: VariableSelection) -> Series:
    reports = series.reports
    if selection.theta is not None:
        return on_isentropic_surface(series, selection.theta)
    if reports.levels is None:
        if selection.level not in (None, ALL):
            raise InputError("It has no levels; leave out --level, or name their column with --level-column.")
        return series
    if selection.level == ALL:
        return dataclasses.replace(series, level="all levels")
    if selection.level is None and series.name == reports.levels.name:
        doubt = f"{series.name} is taken for the level, so the map is flat; give --level-column none to map it."
        series = series.with_warnings((doubt,))
    level = None if selection.level is None else float(selection.level)
    return on_level(series, reports.levels, level)


def stations_at(series: Series, selection: Selection) -> Stations:
    """Return the stations of a series at the chosen time, without those that the user excluded."""
    if series.components:
        return _stations_of_wind_field(series, selection)
    reports = series.reports
    time = _chosen_time(series, selection)
    variable = without_unit(series.name)
    filled = None
    at_all_times = series
    if time is not None:
        series, filled = _values_or_change_at(series, selection, time)
    warnings = series.warnings + _repeat_warnings(at_all_times, series, selection, time)
    if selection.change:
        variable += f" change in {span_label(selection.change)}"

    columns = _kept_columns(series, filled)
    dropped = reports.dropped + series.mask.counts()
    if selection.repeated != "keep":
        row_count = len(columns["x"])
        columns = _merge_repeated_positions(columns, selection.repeated, series.quantity)
        dropped += Counter({"repeated position": row_count - len(columns["x"])})

    description = Description(
        variable=variable,
        unit=series.unit,
        source=reports.name,
        time=_time_in_title(reports, time),
        level=series.level,
        dropped=dict(dropped),
        notes=series.notes,
        moment=time,
        level_value=series.level_value,
        checksum=" ".join(reports.checksums.values()),
        warnings=warnings,
        quantity=series.quantity,
    )
    if all(reports.checksums.values()):  # they come from files, and not from arrays that their owner may change
        columns |= {name: _shared_if_large(columns[name]) for name in ("x", "y", "values")}
    stations = Stations(**columns, crs=reports.crs, description=description)
    return with_placeholders_checked(without_excluded(stations, selection.exclude))


def _shared_if_large(column: Array) -> Array | Unchanging:
    """Spare a large column its copy, unless it would keep a much larger table in memory."""
    table = column if column.base is None else column.base
    is_plain = isinstance(table, np.ndarray) and column.dtype == np.float64 and column.flags.c_contiguous
    if is_plain and len(column) >= _LEAST_SHARED_ROWS and table.size <= _MOST_SHARED_COLUMNS * len(column):
        return Unchanging(column)
    return column


def is_reported_at(reports: Reports, variable: str, selection: Selection) -> bool:
    """Tell whether a variable has values at the chosen time. Without a time, or with estimates in time, it has."""
    if reports.times is None or selection.time is None or selection.time == ALL:
        return True
    if selection.fill or selection.sigma_time:
        return True
    window = as_timedelta(time_window(reports, selection))
    in_window = np.abs(reports.times - parse_time(selection.time)) <= window
    if variable in reports.wind_variables:
        return bool(wind_vectors(reports).mask.kept[in_window].any())
    return bool(np.isfinite(reports.variable(variable).values[in_window]).any())


def _checked_series(reports: Reports, selection: VariableSelection) -> Series:
    """Return the variable without the rows of other variables, and with a warning if many of its own are lost."""
    series = cleaned_series(reports, selection)
    is_own = np.ones(len(reports), bool)
    for reason, rows in reports.variable(series.name).foreign_rows:
        series = series.without(rows, reason, overriding=True)
        is_own &= ~rows
    if selection.value is None and not is_own.all():
        series = series.with_note(f"Of the variables, {series.name} was taken; choose another with --value.")
    return series.with_warnings(loss_warnings(series, row_count=int(np.count_nonzero(is_own))))


def _may_repeat(series: Series, selection: Selection) -> bool:
    """Tell whether the user has asked for several values at a station, or has been told of them already."""
    reports = series.reports
    return (
        selection.repeated != "keep"
        or (selection.time == ALL and _has_times(reports))
        or (selection.level == ALL and reports.levels is not None)
        or reports.mixes_times
        or reports.mixed_level_column not in (None, series.name)
        or (series.name in reports.parsers and reports.variable(series.name).is_mixture)
    )


def _repeat_warnings(
    at_all_times: Series, chosen: Series, selection: Selection, time: np.datetime64 | None
) -> tuple[str, ...]:
    """Return a warning if many stations have several values at the chosen time."""
    if _may_repeat(chosen, selection):
        return ()
    if time is not None and (selection.sigma_time or selection.fill):
        # An estimate in time merges a station's rows, so judge the reports that it was made from.
        chosen, _ = at_time(at_all_times, TimeSelection(window=_ANY_SPAN), time)
    return repeat_warnings(chosen)


def _has_times(reports: Reports) -> bool:
    return len(schedule_of(reports).times) > 0


def _chosen_time(series: Series, selection: Selection) -> np.datetime64 | None:
    """Return the time of the map, or None if the reports have no times or all of them are wanted."""
    if _has_times(series.reports) and selection.time != ALL:
        if selection.time is None:
            return default_time(series.reports, series.mask.kept)
        return parse_time(selection.time)
    if selection.time not in (None, ALL):
        raise InputError("It has no times; leave out --time, or name their column with --time-column.")
    if selection.fill or selection.sigma_time or selection.change:
        raise InputError("--fill, --sigma-time and --change need one chosen time; leave them out, or choose a time.")
    return None


def _time_in_title(reports: Reports, time: np.datetime64 | None) -> str:
    if time is not None:
        return time_label(time)
    return "all times" if _has_times(reports) else ""


def _values_or_change_at(series: Series, selection: Selection, time: np.datetime64) -> tuple[Series, Array | None]:
    """Return the series at one time, or its change up to then, and a mask of any filled rows."""
    now, filled = at_time(series, selection, time)
    if not selection.change:
        return now, filled
    check_span(schedule_of(series.reports).all_times, time, selection.change)
    before, _ = at_time(series, selection, time - as_timedelta(selection.change))
    estimated = bool(selection.fill or selection.sigma_time)
    return change_since(now, before, selection.change, estimated), filled


def _kept_columns(series: Series, filled: Array | None) -> dict[str, Any]:
    """Return the rows in use of each array that `Stations` takes, by the name of its argument."""
    columns = {
        "x": series.reports.x,
        "y": series.reports.y,
        "values": series.values,
        "weights": series.weights,
        "filled": filled,
        "elevation": series.reports.elevation,
    }
    kept = series.mask.kept
    rows = slice(None) if kept.all() else np.flatnonzero(kept)  # a slice spares a copy of a large file
    chosen: dict[str, Any] = {name: cells[rows] for name, cells in columns.items() if cells is not None}
    ids = series.reports.ids_for_stations(rows)
    if ids is not None:
        chosen["ids"] = ids
    return chosen


def _merge_repeated_positions(columns: dict[str, Array], rule: str, quantity: str) -> dict[str, Array]:
    """Keep the first row at each position. Under the rule "mean", it gets the mean value and weight of them all."""
    positions = number_positions(columns["x"], columns["y"])
    _, first_rows = np.unique(positions, return_index=True)
    merged = {name: cells[first_rows] for name, cells in columns.items()}
    if rule == "mean":
        for name in columns.keys() & {"values", "weights"}:
            merged[name] = np.bincount(positions, columns[name]) / np.bincount(positions)
        if quantity_named(quantity).is_direction:
            merged["values"] = mean_directions(positions, columns["values"])
    return merged
