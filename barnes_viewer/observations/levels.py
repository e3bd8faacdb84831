"""Listing the levels of a set of reports, and bringing a series to one level or to an isentropic surface."""

import dataclasses

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.quantities import quantity_named
from ..model.units import can_convert, convert_unit
from . import vertical
from .cleaning import rows_with_position
from .reports import Levels, Reports, Variable
from .series import Series

#: Soundings with significant levels have thousands of distinct ones, which no menu can hold.
_MOST_OFFERED_LEVELS = 40
#: A level can be the default if it has this fraction of the reports of the fullest level.
_NEARLY_FULL = 0.8
_DEFAULT_PRESSURE = 500  # hPa
#: Air is never this hot in °C, nor this cold in K.
_TOO_HOT_FOR_CELSIUS = 150


def level_label(levels: Levels, level: float) -> str:
    """Return a level as a title names it, such as "500 hPa"."""
    if levels.unit:
        return f"{level:g} {levels.unit}"
    return f"{levels.name} {level:g}"


def _known_values(levels: Levels) -> Array:
    return levels.values[np.isfinite(levels.values)]


def all_levels(reports: Reports) -> list[float]:
    """Return every level that is reported, from the ground up."""
    if reports.levels is None:
        return []
    distinct = np.unique(_known_values(reports.levels))
    return sorted(distinct.tolist(), reverse=reports.levels.is_pressure)


def offered_levels(reports: Reports) -> list[float]:
    """Return the levels for a slider or a menu, from the ground up. Of very many, only the most frequent are kept."""
    if reports.levels is None:
        return []
    distinct, counts = np.unique(_known_values(reports.levels), return_counts=True)
    most_frequent = np.argsort(-counts, kind="stable")[:_MOST_OFFERED_LEVELS]
    return sorted(distinct[most_frequent].tolist(), reverse=reports.levels.is_pressure)


def _default_level(levels: Levels, usable: Array) -> float:
    """Return, of the well-reported levels, the pressure nearest 500 hPa or else the lowest level."""
    distinct, counts = np.unique(levels.values[usable], return_counts=True)
    well_reported = distinct[counts >= _NEARLY_FULL * counts.max()]
    if levels.is_pressure:
        return float(well_reported[np.abs(well_reported - _DEFAULT_PRESSURE).argmin()])
    return float(well_reported[0])


def on_level(series: Series, levels: Levels, wanted: float | None) -> Series:
    """Return the series on one level, interpolating in the soundings that skip it. None asks for the default."""
    usable = series.mask.kept & np.isfinite(levels.values)
    if not usable.any():
        raise InputError(f"No usable row has a level in {levels.name}; give --level-column none.")
    level = _default_level(levels, usable) if wanted is None else wanted
    label = level_label(levels, level)

    sounding = series.reports.sounding_numbers
    at_level = np.isclose(levels.values, level, rtol=1e-9, atol=0)  # allows for round-off from Pa to hPa
    skips_level = usable & ~np.isin(sounding, sounding[usable & at_level])
    rows, values = vertical.interpolate_to_level(
        sounding,
        levels.values,
        np.where(skips_level, series.values, np.nan),
        level,
        logarithmic=levels.is_pressure,
        is_direction=quantity_named(series.quantity).is_direction,
    )
    if not len(rows) and not (usable & at_level).any():
        reported = levels.values[usable]
        raise InputError(
            f"{label} lies outside every sounding, and values are never extrapolated; "
            f"choose a level from {reported.min():g} to {level_label(levels, reported.max())}."
        )

    elsewhere = ~at_level
    elsewhere[rows] = False
    series = series.without(elsewhere, "another level", overriding=True)
    series = series.only(rows, values, "another level", also_keep=at_level)
    if len(rows):
        coordinate = "ln p" if levels.is_pressure else levels.name
        series = series.with_note(f"{len(rows)} values are interpolated, linearly in {coordinate}.")
    return dataclasses.replace(series, level=label, level_value=level)


def _temperature_unit(temperature: Variable) -> str:
    """Return the unit that the file gives a temperature, or else the one that its values suggest."""
    if can_convert(temperature.unit, "K"):
        return temperature.unit
    if np.nanmedian(temperature.values) > _TOO_HOT_FOR_CELSIUS:
        return "K"
    return "°C"


def _surface_missed(soundings: vertical.Soundings, theta: float) -> InputError:
    thetas = vertical.potential_temperature(soundings.pressure, soundings.temperature)
    return InputError(
        f"The surface θ = {theta:g} K misses every sounding, and is never extrapolated; "
        f"choose one from {np.fmin.reduce(thetas):.0f} to {np.fmax.reduce(thetas):.0f} K."
    )


def on_isentropic_surface(series: Series, theta: float) -> Series:
    """Return the series on the surface where the potential temperature is `theta` kelvin."""
    reports = series.reports
    temperature_name = reports.temperature_name
    if reports.levels is None or not reports.levels.is_pressure or temperature_name is None:
        raise InputError(
            "An isentropic surface needs pressure levels and a column named temperature; leave out --theta."
        )
    temperature = reports.variable(temperature_name)
    temperature_unit = _temperature_unit(temperature)
    # A row that lacks another variable still helps to find the surface.
    usable = series.mask if series.name == temperature_name else rows_with_position(reports)
    kelvins = np.where(usable.kept, convert_unit(temperature.values, temperature_unit, "K"), np.nan)
    soundings = vertical.Soundings(reports.sounding_numbers, reports.levels.values, kelvins)
    surface = vertical.isentropic_surface(soundings, theta)

    rows = surface.rows
    if series.name == reports.levels.name:
        series = dataclasses.replace(series, unit=series.unit or "hPa")
        values = convert_unit(surface.pressure, "hPa", series.unit)
    elif series.name == temperature_name:
        values = convert_unit(surface.temperature, "K", series.unit or temperature_unit)
    else:
        usable_values = np.where(series.mask.kept, series.values, np.nan)
        is_direction = quantity_named(series.quantity).is_direction
        rows, values = vertical.interpolate_to_surface(soundings, usable_values, surface, is_direction)
    if not len(rows):
        raise _surface_missed(soundings, theta)

    missed = ~np.isin(soundings.numbers, soundings.numbers[rows])
    series = series.without(missed, "in a sounding that the surface misses")
    series = series.only(rows, values, "another level")
    if temperature.unit != temperature_unit:
        series = series.with_note(f"{temperature_name} has no unit, and was taken to be in {temperature_unit}.")
    return dataclasses.replace(series, level=f"θ = {theta:g} K")
