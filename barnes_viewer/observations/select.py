"""From a series to the stations of one map."""

import dataclasses
from collections import Counter

import numpy as np
import pandas as pd

from ..model.errors import Array, InputError
from ..model.file_errors import naming_file
from ..model.selection import ALL, Selection, VariableSelection
from ..model.stations import Description, Stations
from .change import change_since, check_span
from .column_names import split_unit
from .exclusion import without_excluded
from .reports import Reports
from .schedule import fullest_time, minutes, nearest_reports, schedule_of
from .series import Series, _cleaned, _on_isentropic_surface, _on_level
from .temporal import bridge_gaps, mean_in_time
from .time_labels import span_label, time_label
from .time_parsing import parse_time


def _at_time(series: Series, selection: Selection, time: np.datetime64) -> tuple[Series, Array | None]:
    """Only the rows for this time; and which of them were filled in, if that was asked for."""
    reports, schedule = series.reports, schedule_of(series.reports)
    window = schedule.window if selection.window is None else selection.window
    offsets, stations = (series.seconds - time.astype(np.int64)) / 60, reports.station_numbers
    mask = series.mask.without(np.isnan(offsets), "missing or unreadable time")
    series, filled, note = dataclasses.replace(series, mask=mask), None, ""
    if selection.sigma_time:
        weights = np.ones(len(reports)) if series.weights is None else series.weights.copy()
        rows, values, weights[rows] = mean_in_time(
            stations, offsets, series.values, weights, mask.kept, selection.sigma_time
        )
        series = dataclasses.replace(series.only(rows, values, "another time"), weights=weights)
        note = f"Each station's mean in time, with σ = {span_label(selection.sigma_time)}."
    else:
        chosen = nearest_reports(stations, offsets, mask.kept, window)
        if offsets[chosen].any():
            note = f"Each station's nearest report within {span_label(window)} of {time_label(time)}."
        series = dataclasses.replace(
            series,
            mask=mask.without(np.abs(offsets) > window, "another time", overriding=True).without(
                ~chosen, "another time"
            ),
        )
        if selection.fill:
            silent = mask.kept & (np.bincount(stations[chosen], minlength=stations.max() + 1) == 0)[stations]
            rows, values = bridge_gaps(stations, offsets, series.values, silent, selection.fill)
            filled, bridged = np.isin(np.arange(len(reports)), rows), series.values.copy()
            bridged[rows] = values
            series = dataclasses.replace(
                series, values=bridged, mask=dataclasses.replace(series.mask, kept=chosen | filled)
            )
            note += f" {len(rows)} values fill gaps of up to {span_label(selection.fill)}."
    if not series.mask.kept.any():
        span = " to ".join(dict.fromkeys(time_label(each) for each in schedule.times[[0, -1]]))
        raise InputError(f"No report lies within {span_label(window)} of {time_label(time)}; choose a time in {span}.")
    return dataclasses.replace(series, notes=series.notes + (note.strip(),) * bool(note)), filled


def _merge_repeats(columns: dict[str, Array], rule: str, dropped: Counter[str]) -> dict[str, Array]:
    codes = pd.factorize(columns["x"] + 1j * columns["y"])[0]
    first = np.unique(codes, return_index=True)[1]
    merged = {name: cells[first] for name, cells in columns.items()}
    if len(first) < len(codes):
        dropped["repeated position"] = len(codes) - len(first)
    for name in {"values", "weights"} & columns.keys() if rule == "mean" else ():
        merged[name] = np.bincount(codes, columns[name]) / np.bincount(codes)
    return merged


def _moment(series: Series, selection: Selection) -> np.datetime64 | None:
    has_times = len(schedule_of(series.reports).times) > 0
    if has_times and selection.time != ALL:
        return fullest_time(series.reports, series.mask.kept) if selection.time is None else parse_time(selection.time)
    if selection.time not in (None, ALL):
        raise InputError("It has no times; leave out --time, or name their column with --time-column.")
    if selection.fill or selection.sigma_time or selection.change:
        raise InputError("--fill, --sigma-time and --change need one chosen time; leave them out, or choose a time.")
    return None


def is_reported_at(reports: Reports, variable: str, selection: Selection) -> bool:
    """Tell whether the chosen time can give values of a variable. It can if none is chosen, or gaps are bridged."""
    if (
        reports.times is None
        or selection.time is None
        or selection.time == ALL
        or selection.fill
        or selection.sigma_time
    ):
        return True
    window = schedule_of(reports).window if selection.window is None else selection.window
    near = np.abs(reports.times - parse_time(selection.time)) <= minutes(window)
    return bool(np.isfinite(reports.variable(variable).values[near]).any())


def stations_at(series: Series, selection: Selection) -> Stations:
    reports, moment, filled = series.reports, _moment(series, selection), None
    variable, time = split_unit(series.name)[0], "all times" if len(schedule_of(reports).times) else ""
    if moment is not None:
        whole, (series, filled), time = series, _at_time(series, selection, moment), time_label(moment)
        if selection.change:
            check_span(schedule_of(reports).all_times, moment, selection.change)
            before, _ = _at_time(whole, selection, moment - minutes(selection.change))
            series = change_since(
                series, before, selection.change, estimated=bool(selection.fill or selection.sigma_time)
            )
            variable += f" change in {span_label(selection.change)}"
    given = {
        "x": reports.x,
        "y": reports.y,
        "values": series.values,
        "weights": series.weights,
        "ids": reports.id_texts,
        "filled": filled,
    }
    rows = slice(None) if series.mask.kept.all() else np.flatnonzero(series.mask.kept)
    columns = {name: cells[rows] for name, cells in given.items() if cells is not None}
    dropped = reports.dropped + series.mask.counts()
    if selection.repeated != "keep":
        columns = _merge_repeats(columns, selection.repeated, dropped)
    about = Description(
        variable,
        series.unit,
        reports.name,
        time,
        series.level,
        dict(dropped),
        series.notes,
        moment,
        series.level_value,
        " ".join(reports.checksums.values()),
    )
    return without_excluded(Stations(**columns, crs=reports.crs, description=about), selection.exclude)


def select(reports: Reports, selection: Selection) -> Stations:
    with naming_file(reports.name):
        return stations_at(series_of(reports, selection), selection)


def series_of(reports: Reports, selection: VariableSelection) -> Series:
    """What `selection` says about time plays no part."""
    series, placed = _cleaned(reports, selection)
    if selection.theta is not None:
        return _on_isentropic_surface(series, placed, selection.theta)
    if reports.levels is None:
        if selection.level not in (None, ALL):
            raise InputError("It has no levels; leave out --level, or name their column with --level-column.")
        return series
    if selection.level == ALL:
        return dataclasses.replace(series, level="all levels")
    return _on_level(series, reports.levels, None if selection.level is None else float(selection.level))
