"""Bringing a series to one time: by each station's nearest report, by filling its gaps, or by its mean in time."""

import dataclasses

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.quantities import quantity_named
from ..model.selection import TimeSelection
from .reports import Reports
from .schedule import schedule_of
from .series import Series
from .temporal import fill_gaps, mean_in_time, nearest_reports
from .time_labels import span_label, time_label


def time_window(reports: Reports, selection: TimeSelection) -> float:
    """Return how many minutes from the chosen time a report may be."""
    if selection.window is None:
        return schedule_of(reports).window
    return selection.window


def _averaged(series: Series, offsets: Array, sigma: float) -> Series:
    """Return each station's Gaussian mean in time, weighted by the sum of its weights."""
    weights = np.ones(len(offsets)) if series.weights is None else series.weights.copy()
    is_direction = quantity_named(series.quantity).is_direction
    rows, means, weight_sums = mean_in_time(
        series.reports.station_numbers, offsets, series.values, weights, series.mask.kept, sigma, is_direction
    )
    weights[rows] = weight_sums
    series = series.only(rows, means, "another time")
    series = series.with_note(f"Each station's mean in time, with σ = {span_label(sigma)}.")
    return dataclasses.replace(series, weights=weights)


def _with_gaps_filled(series: Series, usable: Array, offsets: Array, longest: float) -> tuple[Series, Array]:
    """Add a value for the stations that the series lacks, from their `usable` rows. Also return the added rows."""
    stations = series.reports.station_numbers
    report_counts = np.bincount(stations[series.mask.kept], minlength=stations.max() + 1)
    has_no_report = report_counts[stations] == 0
    is_direction = quantity_named(series.quantity).is_direction
    rows, filled_values = fill_gaps(stations, offsets, series.values, usable & has_no_report, longest, is_direction)

    values = series.values.copy()
    values[rows] = filled_values
    filled = np.zeros(len(values), bool)
    filled[rows] = True
    mask = dataclasses.replace(series.mask, kept=series.mask.kept | filled)
    return dataclasses.replace(series, values=values, mask=mask), filled


def _nearest(
    series: Series, offsets: Array, selection: TimeSelection, time: np.datetime64
) -> tuple[Series, Array | None]:
    """Return each station's nearest report, and a mask of the filled rows if the selection fills gaps."""
    window = time_window(series.reports, selection)
    usable = series.mask.kept
    chosen = nearest_reports(series.reports.station_numbers, offsets, usable, window)
    series = series.without(np.abs(offsets) > window, "another time", overriding=True)
    series = series.without(~chosen, "another time")

    sentences = []
    if offsets[chosen].any():
        sentences.append(f"Each station's nearest report within {span_label(window)} of {time_label(time)}.")
    filled = None
    if selection.fill:
        series, filled = _with_gaps_filled(series, usable, offsets, selection.fill)
        sentences.append(f"{np.count_nonzero(filled)} values fill gaps of up to {span_label(selection.fill)}.")
    if sentences:
        series = series.with_note(" ".join(sentences))
    return series, filled


def _no_report_near(reports: Reports, selection: TimeSelection, time: np.datetime64) -> InputError:
    times = schedule_of(reports).times
    period = time_label(times[0])
    if len(times) > 1:
        period += f" to {time_label(times[-1])}"
    window = span_label(time_window(reports, selection))
    return InputError(f"No report lies within {window} of {time_label(time)}; choose a time in {period}.")


def at_time(series: Series, selection: TimeSelection, time: np.datetime64) -> tuple[Series, Array | None]:
    """Return the series at one time, and a mask of the filled rows if the selection fills gaps."""
    offsets = (series.seconds - time.astype(np.int64)) / 60  # minutes
    series = series.without(np.isnan(offsets), "missing or unreadable time")
    filled = None
    if selection.sigma_time:
        series = _averaged(series, offsets, selection.sigma_time)
    else:
        series, filled = _nearest(series, offsets, selection, time)
    if not series.mask.kept.any():
        raise _no_report_near(series.reports, selection, time)
    return series, filled
