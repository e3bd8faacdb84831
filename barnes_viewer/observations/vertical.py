"""Interpolating within each sounding, to a level or to an isentropic surface. Nothing is ever extrapolated.

Rows may come in any order, and all rows of one sounding have the same number. Each function returns the index of
one row for every sounding that has a result, and the results.
"""

from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.directions import between

KAPPA = 2 / 7  # R/cp of dry air
_REFERENCE_PRESSURE = 1000.0  # hPa
#: Far more than Newton's method needs to reach round-off here, so that no test for convergence is needed.
_NEWTON_ITERATIONS = 30
#: A surface that lies on a reported level must count as inside the layer despite round-off.
_RELATIVE_TOLERANCE = 1e-12


class Soundings(NamedTuple):
    """For each row: the number of its sounding, its pressure in hPa and its temperature in K."""

    numbers: Array
    pressure: Array
    temperature: Array


class Surface(NamedTuple):
    """Where an isentropic surface crosses the soundings."""

    theta: float  # K
    #: The row just below each crossing.
    rows: Array
    pressure: Array  # hPa
    temperature: Array  # K


def _layers(sounding: Array, coordinate: Array, usable: Array) -> tuple[Array, Array]:
    """Return the rows at the lower and at the upper end of each layer, in the order of rising coordinate."""
    rows = np.flatnonzero(usable & np.isfinite(coordinate))
    rows = rows[np.lexsort((coordinate[rows], sounding[rows]))]
    is_layer = (np.diff(sounding[rows]) == 0) & (np.diff(coordinate[rows]) > 0)
    return rows[:-1][is_layer], rows[1:][is_layer]


def _first_per_sounding(sounding: Array, chosen: Array) -> Array:
    """Return the index of the first chosen entry of each sounding."""
    _, first = np.unique(sounding[chosen], return_index=True)
    return np.flatnonzero(chosen)[first]


def _ratio_or_zero(numerator: Array, denominator: Array) -> Array:
    return np.divide(numerator, denominator, out=np.zeros(len(numerator)), where=denominator != 0)


def interpolate_to_level(
    sounding: Array, coordinate: Array, values: Array, level: float, logarithmic: bool, is_direction: bool = False
) -> tuple[Array, Array]:
    """Interpolate linearly, in the coordinate or in its logarithm, in the soundings that span the level but skip it."""
    if logarithmic:
        coordinate = np.log(np.where(coordinate > 0, coordinate, np.nan))
        level = np.log(level) if level > 0 else np.nan
    lower, upper = _layers(sounding, coordinate, usable=np.isfinite(values))
    spans_level = (coordinate[lower] < level) & (level < coordinate[upper])
    lower = lower[spans_level]
    upper = upper[spans_level]
    fraction = (level - coordinate[lower]) / (coordinate[upper] - coordinate[lower])
    return lower, between(values[lower], values[upper], fraction, is_direction)


def potential_temperature(pressure: Array, temperature: Array) -> Array:
    """Return θ in K, from the pressure in hPa and the temperature in K."""
    pressure = np.where(pressure > 0, pressure, np.nan)
    return np.asarray(temperature * (_REFERENCE_PRESSURE / pressure) ** KAPPA)


def isentropic_surface(soundings: Soundings, theta: float) -> Surface:
    """Find where each sounding has the potential temperature `theta`, taking T as linear in ln p within a layer.

    Where θ is not monotonic, the crossing nearest the ground counts.
    """
    sounding, pressure, temperature = soundings
    excess = potential_temperature(pressure, temperature) - theta
    lower, upper = _layers(sounding, -pressure, usable=np.isfinite(excess))
    crossed = _first_per_sounding(sounding[lower], chosen=excess[lower] * excess[upper] <= 0)
    lower = lower[crossed]
    upper = upper[crossed]

    # Start from θ linear in ln p, and solve T(ln p) = θ (p / p₀)^κ by Newton's method.
    log_bottom = np.log(pressure[lower])
    log_top = np.log(pressure[upper])
    gradient = (temperature[upper] - temperature[lower]) / (log_top - log_bottom)
    log_pressure = log_bottom + (log_top - log_bottom) * _ratio_or_zero(excess[lower], excess[lower] - excess[upper])
    for _ in range(_NEWTON_ITERATIONS):
        in_sounding = temperature[lower] + gradient * (log_pressure - log_bottom)
        on_surface = theta * np.exp(KAPPA * (log_pressure - np.log(_REFERENCE_PRESSURE)))
        derivative = gradient - KAPPA * in_sounding
        correction = _ratio_or_zero(in_sounding - on_surface, derivative)
        log_pressure = np.clip(log_pressure - correction, log_top, log_bottom)

    surface_pressure = np.exp(log_pressure)
    surface_temperature = theta * (surface_pressure / _REFERENCE_PRESSURE) ** KAPPA
    return Surface(theta, lower, surface_pressure, surface_temperature)


def interpolate_to_surface(
    soundings: Soundings, values: Array, surface: Surface, is_direction: bool = False
) -> tuple[Array, Array]:
    """Interpolate a variable to the surface, linearly in θ between the nearest rows that have a value.

    If θ turns round between those rows, the variable is taken as linear in ln p instead.
    """
    sounding, pressure, temperature = soundings
    excess = potential_temperature(pressure, temperature) - surface.theta
    lower, upper = _layers(sounding, -pressure, usable=np.isfinite(excess + values))

    pressure_by_sounding = np.full(sounding.max() + 1, np.nan)
    pressure_by_sounding[sounding[surface.rows]] = surface.pressure
    surface_pressure = pressure_by_sounding[sounding[lower]]
    starts_below = pressure[lower] >= surface_pressure * (1 - _RELATIVE_TOLERANCE)
    ends_above = pressure[upper] <= surface_pressure * (1 + _RELATIVE_TOLERANCE)
    crossed = _first_per_sounding(sounding[lower], chosen=starts_below & ends_above)
    lower = lower[crossed]
    upper = upper[crossed]

    fraction = np.log(surface_pressure[crossed] / pressure[lower]) / np.log(pressure[upper] / pressure[lower])
    brackets_theta = excess[lower] * excess[upper] < 0
    np.divide(excess[lower], excess[lower] - excess[upper], out=fraction, where=brackets_theta)
    return lower, between(values[lower], values[upper], fraction, is_direction)
