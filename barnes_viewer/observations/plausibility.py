"""Judging a variable's values by what is possible for its quantity."""

import dataclasses
import math

import numpy as np

from ..model.arrays import Array
from ..model.quantities import Quantity, quantity_named
from ..model.selection import VariableSelection
from ..model.units import TEMPERATURES, TENTHS
from .sampling import thinned_rows
from .series import Series

_MOST_VALUES_JUDGED = 10_000
#: Fewer impossible values than this fraction are gross errors, which the buddy check finds.
_TOLERATED_FRACTION = 0.02
#: With more impossible values than this fraction, the unit is a likelier fault than the values.
_SUSPECT_UNIT_FRACTION = 0.25
#: Whole numbers below this are far more often tenths of °C than kelvins.
_LOWEST_WHOLE_KELVIN = 200


def outside(values: Array, limits: tuple[float, float]) -> Array:
    """Return a mask of the values beyond the limits."""
    low, high = limits
    return np.asarray((values < low) | (values > high))


def likely_range(quantity: Quantity, unit: str, values: Array) -> tuple[float, float]:
    """Return the possible range in the unit or, with no unit, in any that most of these finite values fit.

    There is no limit if they fit none, since the range then says nothing about single values.
    """
    if not len(values):
        return quantity.possible_range(unit)
    ranges = [quantity.possible_range(candidate) for candidate in ([unit] if unit else quantity.units)]
    fitting = [limits for limits in ranges if outside(values, limits).mean() <= _SUSPECT_UNIT_FRACTION]
    if not fitting:
        return -math.inf, math.inf
    return min(low for low, _ in fitting), max(high for _, high in fitting)


def _fitting_units(quantity: Quantity, units: list[str], values: Array) -> list[str]:
    """Return the units in which all but a few of the values are possible."""
    fitting = []
    for unit in units:
        limits = quantity.possible_range(unit)
        if math.isfinite(limits[1]) and outside(values, limits).mean() <= _TOLERATED_FRACTION:
            fitting.append(unit)
    return fitting


def _tenths_that_fit(quantity: Quantity, values: Array) -> list[str]:
    """Return the unit of tenths, if the values are whole numbers that are possible in it."""
    if (values != np.rint(values)).any():
        return []
    return _fitting_units(quantity, [TENTHS + quantity.unit], values)


def _as_typed(unit: str) -> str:
    """Return a unit as it can be typed after --unit without quotes."""
    plain = {"m²/s²": "m2/s2", "kg/m²": "kg/m2"}.get(unit, unit)
    return plain.replace(" ", "").replace("°", "deg")


def _other_unit_warning(series: Series, quantity: Quantity, unit: str) -> str:
    in_words = f"tenths of {unit.removeprefix(TENTHS)}" if unit.startswith(TENTHS) else unit
    return (
        f"For {quantity.name}, the values of {series.name} seem to be in {in_words}; "
        f"say so with --unit {_as_typed(unit)}."
    )


def _impossible_warnings(series: Series, values: Array, unit: str, selection: VariableSelection) -> list[str]:
    """Return a warning if many values are impossible in the unit. A threshold that the user set replaces a limit."""
    quantity = quantity_named(series.quantity)
    low, high = quantity.possible_range(unit)
    too_low = (values < low) & (selection.minimum is None)
    too_high = (values > high) & (selection.maximum is None)
    impossible = too_low | too_high
    if impossible.mean() <= _TOLERATED_FRACTION:
        return []

    all_values = series.values[series.mask.kept]
    leaving_out = []
    keeping = []
    if too_low.any():
        leaving_out.append(f"--minimum {low:g}")
        keeping.append(f"--minimum {math.floor(all_values.min())}")
    if too_high.any():
        leaving_out.append(f"--maximum {high:g}")
        keeping.append(f"--maximum {math.ceil(all_values.max())}")
    doubt = (
        f"{100 * impossible.mean():.0f} % of the values of {series.name}, such as {values[impossible][0]:g}, "
        f"are impossible for {quantity.name}, which lies from {low:g} to {high:g} {unit}"
    )
    if impossible.mean() > 0.5:
        return [f"{doubt}; correct the column's unit or name in the file, or keep them with {' '.join(keeping)}."]
    return [f"{doubt}; leave them out with {' '.join(leaving_out)}."]


def _is_too_cold_for_kelvin(quantity: Quantity, fitting: list[str], values: Array) -> bool:
    return quantity.units == TEMPERATURES and fitting == ["K"] and values.min() < _LOWEST_WHOLE_KELVIN


def with_plausibility_checked(series: Series, selection: VariableSelection, file_unit: str) -> Series:
    """Return the series with a warning if many of its values are impossible, or seem to be in another unit."""
    quantity = quantity_named(series.quantity)
    if not quantity.units:
        return series
    rows = thinned_rows(series.mask.kept, _MOST_VALUES_JUDGED)
    values = series.values[rows]

    def impossible_fraction(unit: str) -> float:
        return float(outside(values, quantity.possible_range(unit)).mean())

    unit = series.unit or min(quantity.units, key=impossible_fraction)
    warnings = _impossible_warnings(series, values, unit, selection)
    if not file_unit:  # only then does --unit say what the values are in, instead of converting them
        fitting = _fitting_units(quantity, list(quantity.units), values)
        tenths = _tenths_that_fit(quantity, values)
        if not series.unit and tenths and _is_too_cold_for_kelvin(quantity, fitting, values):
            warnings = [_other_unit_warning(series, quantity, tenths[0])]
        elif warnings and (fitting or tenths) and impossible_fraction(unit) > _SUSPECT_UNIT_FRACTION:
            warnings = [_other_unit_warning(series, quantity, (fitting or tenths)[0])]
        elif not series.unit and fitting == ["Pa"]:  # nothing is misread, so this is no warning
            series = series.with_note(_other_unit_warning(series, quantity, "Pa"))
    return dataclasses.replace(series, warnings=(*series.warnings, *warnings))
