"""One variable on one level or surface, at all times. Every row left out is counted."""

import dataclasses
import functools
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..model.errors import Array, InputError
from ..model.selection import VariableSelection
from ..model.units import convert_unit, convertible_units, symbol
from . import vertical
from .levels import level_label
from .reports import Levels, Reports, Variable, variable_name

_TOO_HOT_FOR_CELSIUS = 150


@dataclass(frozen=True, eq=False)
class RowMask:
    kept: Array
    steps: tuple[tuple[Array, str], ...] = ()

    def without(self, rows: Array, reason: str, overriding: bool = False) -> "RowMask":
        """A row counts under the first reason; an overriding one goes before all so far."""
        if not rows.any():
            return self
        return RowMask(
            self.kept & ~rows, ((rows, reason), *self.steps) if overriding else (*self.steps, (rows, reason))
        )

    def counts(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        left = ~self.kept
        for rows, reason in self.steps:
            counts[reason] += int(np.count_nonzero(rows & left))
            left &= ~rows
        return +counts


@dataclass(frozen=True, eq=False)
class Series:
    """An interpolated value takes the place of one of the rows that it came from."""

    reports: Reports
    name: str
    unit: str
    values: Array
    weights: Array | None
    mask: RowMask
    notes: tuple[str, ...]
    level: str = ""
    level_value: float | None = None

    def only(self, rows: Array, values: Array, reason: str, kept: Array | None = None) -> "Series":
        """With new values in these rows, and no other rows but those in `kept`."""
        new, chosen = self.values.copy(), np.zeros(len(self.values), bool) if kept is None else kept.copy()
        new[rows], chosen[rows] = values, True
        return dataclasses.replace(self, values=new, mask=self.mask.without(~chosen, reason))

    @functools.cached_property
    def seconds(self) -> Array:
        """Each row's time; NaN if it has none."""
        assert self.reports.times is not None
        return np.where(np.isnat(self.reports.times), np.nan, self.reports.times.astype(np.int64))


def _fullest_level(levels: Levels, usable: Array) -> float:
    """Of the levels that nearly the most rows have, 500 hPa or else the one nearest the ground."""
    distinct, counts = np.unique(levels.values[usable], return_counts=True)
    full = distinct[counts >= 0.8 * counts.max()]
    return float(full[np.abs(full - 500).argmin()] if levels.is_pressure else full[0])


def _on_level(series: Series, levels: Levels, wanted: float | None) -> Series:
    usable, sounding = series.mask.kept & np.isfinite(levels.values), series.reports.sounding_numbers
    if not usable.any():
        raise InputError(f"No usable row has a level in {levels.name}; give --level-column none.")
    level = _fullest_level(levels, usable) if wanted is None else wanted
    label, at_level = level_label(levels, level), np.isclose(levels.values, level, rtol=1e-9, atol=0)
    skipping = usable & ~np.isin(sounding, sounding[usable & at_level])
    rows, values = vertical.between_levels(
        sounding, levels.values, np.where(skipping, series.values, np.nan), level, levels.is_pressure
    )
    if not len(rows) and not (usable & at_level).any():
        span = f"{levels.values[usable].min():g} to {level_label(levels, levels.values[usable].max())}"
        raise InputError(
            f"{label} lies outside every sounding, and values are never extrapolated; choose a level from {span}."
        )
    elsewhere = ~at_level
    elsewhere[rows] = False
    series = dataclasses.replace(series, mask=series.mask.without(elsewhere, "another level", overriding=True))
    how = "in ln p" if levels.is_pressure else f"in {levels.name}"
    notes = (f"{len(rows)} values are interpolated, linearly {how}.",) * bool(len(rows))
    return dataclasses.replace(
        series.only(rows, values, "another level", at_level), level=label, level_value=level, notes=series.notes + notes
    )


def _kelvins(variable: Variable) -> tuple[Array, str]:
    unit = (
        variable.unit
        if variable.unit in convertible_units("K")
        else "K"
        if np.nanmedian(variable.values) > _TOO_HOT_FOR_CELSIUS
        else "°C"
    )
    return convert_unit(variable.values, unit, "K"), unit


def _on_isentropic_surface(series: Series, placed: Array, theta: float) -> Series:
    reports, name = series.reports, series.reports.temperature_name
    if reports.levels is None or not reports.levels.is_pressure or name is None:
        raise InputError(
            "An isentropic surface needs pressure levels and a column named temperature; leave out --theta."
        )
    variable, pressure, sounding = reports.variable(name), reports.levels.values, reports.sounding_numbers
    temperature, unit = _kelvins(variable)
    temperature = np.where(series.mask.kept if series.name == name else placed, temperature, np.nan)
    surface = vertical.isentropic_surface(sounding, pressure, temperature, theta)
    if series.name == reports.levels.name:
        series = dataclasses.replace(series, unit=series.unit or "hPa")
        rows, values = surface.rows, convert_unit(surface.pressure, "hPa", series.unit)
    elif series.name == name:
        rows, values = surface.rows, convert_unit(surface.temperature, "K", series.unit or unit)
    else:
        rows, values = vertical.carried_to(
            surface, sounding, pressure, temperature, np.where(series.mask.kept, series.values, np.nan), theta
        )
    if not len(rows):
        thetas = vertical.potential_temperature(pressure, temperature)
        span = f"{np.fmin.reduce(thetas):.0f} to {np.fmax.reduce(thetas):.0f} K"
        raise InputError(
            f"The surface θ = {theta:g} K misses every sounding, and is never extrapolated; choose one from {span}."
        )
    missed = ~np.isin(sounding, sounding[rows])
    series = dataclasses.replace(series, mask=series.mask.without(missed, "in a sounding that the surface misses"))
    notes = (f"{name} has no unit, and was taken to be in {unit}.",) * (variable.unit != unit)
    return dataclasses.replace(
        series.only(rows, values, "another level"), level=f"θ = {theta:g} K", notes=series.notes + notes
    )


def _cleaned(reports: Reports, selection: VariableSelection) -> tuple[Series, Array]:
    """And the rows that have a position."""
    name = variable_name(reports, selection.value)
    values, unreadable, unit, remarks = reports.variable(name)
    notes = [*reports.notes, *remarks]
    if selection.unit and unit:
        values = convert_unit(values, unit, symbol(selection.unit))
    elif selection.unit:
        notes.append(f"The file gives no unit for {name}, so its values are taken to be in {symbol(selection.unit)}.")
    mask, weights = RowMask(np.ones(len(reports), bool)), None
    for reason, rows in reports.faults.items():
        mask = mask.without(rows, reason)
    placed, mask = mask.kept, mask.without(unreadable, "unreadable value").without(np.isnan(values), "missing value")
    if selection.weights:
        weights = reports.readers[variable_name(reports, selection.weights, "weights")]().values
        mask = mask.without(~(weights >= 0), "missing or negative weight")
    if selection.minimum is not None:
        mask = mask.without(values < selection.minimum, "below the minimum")
    if selection.maximum is not None:
        mask = mask.without(values > selection.maximum, "above the maximum")
    if not mask.kept.any():
        reasons = ", ".join(f"{reason}: {count}" for reason, count in (reports.dropped + mask.counts()).items())
        advice = "choose another column with --value, or mend the file."
        raise InputError(" ".join([f"No row has a usable position and {name} ({reasons}); {advice}", *notes[-2:]]))
    return Series(reports, name, symbol(selection.unit or unit), values, weights, mask, tuple(notes)), placed
