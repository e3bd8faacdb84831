"""The wind as a series, and the names under which its speed, divergence and vorticity can be mapped."""

import dataclasses

import numpy as np

from ..model.errors import InputError
from ..model.selection import VariableSelection
from ..model.units import convert_unit, unit_symbol
from ..model.wind import METRES_PER_SECOND, SPEED, SYNOPTIC_RATE
from .cleaning import nothing_usable, with_weights, within_thresholds
from .losses import loss_warnings
from .reports import Reports
from .series import Series
from .wind_vectors import wind_vectors


def _unit_of(quantity: str, selection: VariableSelection) -> str:
    """Return the unit of the map, or raise InputError if the chosen one does not suit."""
    usual = METRES_PER_SECOND if quantity == SPEED else SYNOPTIC_RATE
    unit = unit_symbol(selection.unit or usual)
    convert_unit(np.zeros(0), usual, unit)
    return unit


def component_series(reports: Reports, selection: VariableSelection, quantity: str = SPEED) -> tuple[Series, Series]:
    """Return u and v in m/s, at all times and levels. Both keep the same rows.

    Thresholds apply to the speed, in the unit that the stations of a map of the `quantity` show it in.
    """
    vectors = wind_vectors(reports)
    mask, weights = with_weights(reports, vectors.mask, selection)
    speeds = np.hypot(vectors.u, vectors.v)
    if quantity == SPEED:
        speeds = convert_unit(speeds, METRES_PER_SECOND, _unit_of(SPEED, selection))
    mask = within_thresholds(mask, speeds, selection)
    notes = (*reports.notes, *vectors.notes)
    warnings = (*reports.warnings, *vectors.warnings)
    u = Series(reports, "the wind", METRES_PER_SECOND, vectors.u, weights, mask, notes, warnings=warnings)
    if not mask.kept.any():
        raise nothing_usable(dataclasses.replace(u, name="wind"), "name other columns with --wind-speed")
    u = u.with_warnings(loss_warnings(u, vectors.row_count))
    return u, dataclasses.replace(u, values=vectors.v)


def series_of_wind(u: Series, v: Series, name: str, quantity: str, selection: VariableSelection) -> Series:
    """Return the series for a map of the wind's speed, divergence or vorticity. Its own values are speeds."""
    unit = _unit_of(quantity, selection)
    speeds = np.hypot(u.values, v.values)
    if quantity == SPEED:
        speeds = convert_unit(speeds, METRES_PER_SECOND, unit)
    return dataclasses.replace(u, name=name, unit=unit, values=speeds, quantity=quantity, components=(u, v))


def check_change(series: Series, change: float | None) -> None:
    """Refuse the change of an analysed speed, which the change of the wind does not give."""
    if change and series.quantity == SPEED:
        raise InputError(
            "The analysed wind speed cannot be mapped as a change; leave out --change, or map the file's own speed."
        )
