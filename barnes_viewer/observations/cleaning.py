"""Taking one variable from the reports, in the wanted unit and without its unusable rows."""

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.quantities import quantity_named
from ..model.selection import VariableSelection
from ..model.units import convert_unit, unit_symbol
from .lone_extremes import is_about_lone_extremes, lone_extremes
from .plausibility import with_plausibility_checked
from .reports import Reports, Variable, variable_name
from .series import RowMask, Series


def rows_with_position(reports: Reports) -> RowMask:
    """Return a mask that keeps the rows with a usable position."""
    mask = RowMask(kept=np.ones(len(reports), bool))
    for reason, rows in reports.position_faults.items():
        mask = mask.without(rows, reason)
    return mask


def within_thresholds(mask: RowMask, values: Array, selection: VariableSelection) -> RowMask:
    """Return the mask without the rows beyond the chosen minimum and maximum."""
    if selection.minimum is not None:
        mask = mask.without(values < selection.minimum, "below the minimum")
    if selection.maximum is not None:
        mask = mask.without(values > selection.maximum, "above the maximum")
    return mask


def with_weights(reports: Reports, mask: RowMask, selection: VariableSelection) -> tuple[RowMask, Array | None]:
    """Return the mask without the rows that lack a weight, and the weights if any are chosen."""
    if not selection.weights:
        return mask, None
    weights = reports.variable(variable_name(reports, selection.weights, option="weights")).values
    return mask.without(np.isnan(weights) | (weights < 0), "missing or negative weight"), weights


def _open_doubts(variable: Variable, mask: RowMask, selection: VariableSelection) -> tuple[str, ...]:
    """Return the variable's warnings, without any about lone extremes that the user's thresholds have left out."""
    has_thresholds = selection.minimum is not None or selection.maximum is not None
    if not has_thresholds or not any(map(is_about_lone_extremes, variable.warnings)):
        return variable.warnings
    lone = lone_extremes(variable.values, quantity_named(variable.quantity), variable.unit)
    if np.isin(variable.values[mask.kept], lone).any():
        return variable.warnings
    return tuple(warning for warning in variable.warnings if not is_about_lone_extremes(warning))


def nothing_usable(series: Series, remedy: str) -> InputError:
    """Return the error for a series that keeps no row."""
    dropped = series.reports.dropped + series.mask.counts()
    reasons = ", ".join(f"{reason}: {count}" for reason, count in dropped.items())
    message = f"No row has a usable position and {series.name} ({reasons}); {remedy}, or mend the file."
    latest_notes = series.notes[-2:]  # the ones about this variable come last
    return InputError(" ".join([message, *latest_notes]))


def cleaned_series(reports: Reports, selection: VariableSelection) -> Series:
    """Return the chosen variable at all times and levels, in the wanted unit and with unusable rows dropped."""
    name = variable_name(reports, selection.value)
    variable = reports.variable(name)
    values = variable.values
    unit = unit_symbol(selection.unit or variable.unit)
    notes = [*reports.notes, *variable.notes]
    if selection.unit and variable.unit:
        values = convert_unit(values, variable.unit, unit, quantity_named(variable.quantity).is_difference)
    elif selection.unit:
        notes.append(f"The file gives no unit for {name}, so its values are taken to be in {unit}.")

    mask = rows_with_position(reports)
    mask = mask.without(variable.unreadable, "unreadable value")
    mask = mask.without(np.isnan(values), "missing value")
    mask, weights = with_weights(reports, mask, selection)
    mask = within_thresholds(mask, values, selection)

    doubts = _open_doubts(variable, mask, selection)
    warnings = (*reports.warnings, *doubts)
    series = Series(
        reports, name, unit, values, weights, mask, tuple(notes), warnings=warnings, quantity=variable.quantity
    )
    if not mask.kept.any():
        raise nothing_usable(series, "choose another column with --value")
    if any(map(is_about_lone_extremes, doubts)):  # they are often impossible too, and one warning is enough
        return series
    return with_plausibility_checked(series, selection, variable.unit)
