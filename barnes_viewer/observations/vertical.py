"""Within each sounding: to a level, and to an isentropic surface. Nothing is ever extrapolated.

Rows may come in any order; `sounding` has the same number for all rows of one. Each function returns
one row of every sounding that has an answer, and the answers.
"""

from typing import NamedTuple

import numpy as np

from ..model.errors import Array

KAPPA = 2 / 7  # R/cp of dry air
_REFERENCE_PRESSURE = 1000.0  # hPa
_NEWTON_STEPS = 30


def _layers(sounding: Array, coordinate: Array, usable: Array) -> tuple[Array, Array]:
    """The rows at the two ends of each layer, by rising coordinate."""
    rows = np.flatnonzero(usable & np.isfinite(coordinate))
    rows = rows[np.lexsort((coordinate[rows], sounding[rows]))]
    inside = (np.diff(sounding[rows]) == 0) & (np.diff(coordinate[rows]) > 0)
    return rows[:-1][inside], rows[1:][inside]


def _first_of_each(sounding: Array, chosen: Array) -> Array:
    return np.flatnonzero(chosen)[np.unique(sounding[chosen], return_index=True)[1]]


def between_levels(
    sounding: Array, coordinate: Array, values: Array, level: float, logarithmic: bool
) -> tuple[Array, Array]:
    """Linear in the coordinate or in its logarithm, for the soundings that span the level but skip it."""
    if logarithmic:
        coordinate, level = np.log(np.where(coordinate > 0, coordinate, np.nan)), np.log(level) if level > 0 else np.nan
    low, high = _layers(sounding, coordinate, np.isfinite(values))
    spanning = (coordinate[low] < level) & (level < coordinate[high])
    low, high = low[spanning], high[spanning]
    share = (level - coordinate[low]) / (coordinate[high] - coordinate[low])
    return low, values[low] + share * (values[high] - values[low])


def potential_temperature(pressure: Array, temperature: Array) -> Array:
    """From hPa and K."""
    return np.asarray(temperature * (_REFERENCE_PRESSURE / np.where(pressure > 0, pressure, np.nan)) ** KAPPA)


class Surface(NamedTuple):
    rows: Array
    pressure: Array
    temperature: Array


def isentropic_surface(sounding: Array, pressure: Array, temperature: Array, theta: float) -> Surface:
    """T is linear in ln p within a layer. Where θ is not monotonic, the crossing nearest the ground counts."""
    excess = potential_temperature(pressure, temperature) - theta
    low, high = _layers(sounding, -pressure, np.isfinite(excess))
    crossing = _first_of_each(sounding[low], excess[low] * excess[high] <= 0)
    low, high = low[crossing], high[crossing]
    bottom, top = np.log(pressure[low]), np.log(pressure[high])
    lapse = (temperature[high] - temperature[low]) / (top - bottom)
    span = excess[low] - excess[high]
    log_pressure = bottom + (top - bottom) * np.divide(excess[low], span, out=np.zeros(len(low)), where=span != 0)
    for _ in range(_NEWTON_STEPS):
        here = temperature[low] + lapse * (log_pressure - bottom)
        miss, slope = here - theta * np.exp(KAPPA * (log_pressure - np.log(_REFERENCE_PRESSURE))), lapse - KAPPA * here
        log_pressure = np.clip(
            log_pressure - np.divide(miss, slope, out=np.zeros(len(low)), where=slope != 0), top, bottom
        )
    found = np.exp(log_pressure)
    return Surface(low, found, theta * (found / _REFERENCE_PRESSURE) ** KAPPA)


def carried_to(
    surface: Surface, sounding: Array, pressure: Array, temperature: Array, values: Array, theta: float
) -> tuple[Array, Array]:
    """Linear in θ between the nearest rows that have a value; in ln p if θ turns round between those."""
    excess = potential_temperature(pressure, temperature) - theta
    low, high = _layers(sounding, -pressure, np.isfinite(excess + values))
    found = np.full(sounding.max() + 1, np.nan)
    found[sounding[surface.rows]] = surface.pressure
    wanted = found[sounding[low]]
    around = _first_of_each(
        sounding[low], (pressure[low] >= wanted * (1 - 1e-12)) & (wanted * (1 + 1e-12) >= pressure[high])
    )
    low, high, wanted = low[around], high[around], wanted[around]
    share = np.log(wanted / pressure[low]) / np.log(pressure[high] / pressure[low])
    np.divide(excess[low], excess[low] - excess[high], out=share, where=excess[low] * excess[high] < 0)
    return low, values[low] + share * (values[high] - values[low])
