"""Showing values in the unit that is customary for their quantity, such as hPa where the file has Pa."""

import dataclasses

import numpy as np

from ..model.quantities import quantity_named
from ..model.selection import VariableSelection
from ..model.style_book import StyleBook, style_book
from ..model.units import convert_unit
from ..observations.column_names import without_unit
from ..observations.series import Series

#: In inches of mercury.
_ALTIMETER_SETTINGS = (27, 32)


def _is_altimeter_setting(series: Series) -> bool:
    """Tell whether a column with no unit is one. Its name may also mean altitude, so the values must decide."""
    if series.quantity or series.unit or series.name.casefold() not in ("alti", "altim"):
        return False
    values = series.values[np.isfinite(series.values)]
    lowest, highest = _ALTIMETER_SETTINGS
    return bool(len(values) and lowest < np.quantile(values, 0.05) and np.quantile(values, 0.95) < highest)


def in_customary_unit(series: Series, selection: VariableSelection, book: StyleBook) -> Series:
    """Return the series as a chart shows it, with a warning of each mistake in the user's styles.

    A unit that the user chose stays. The series is cleaned already, so a minimum or maximum is in the file's unit.
    """
    if book.mistakes:
        series = series.with_warnings(tuple(book.mistakes))
    if _is_altimeter_setting(series):
        return dataclasses.replace(series, quantity="altimeter setting")
    unit = book.customary_unit(series.quantity, without_unit(series.name), series.unit)
    if selection.unit or unit == series.unit:
        return series
    values = convert_unit(series.values, series.unit, unit, quantity_named(series.quantity).is_difference)
    return dataclasses.replace(series, values=values, unit=unit, converted_from=series.unit)


def with_unit_spelled_out(selection: VariableSelection, series: Series) -> VariableSelection:
    """Return a selection that gives the values of a series in their customary unit, without any style."""
    if not series.converted_from:
        return selection

    def converted(limit: float | None) -> float | None:
        if limit is None:
            return None
        is_difference = quantity_named(series.quantity).is_difference
        return float(convert_unit(np.array(limit), series.converted_from, series.unit, is_difference))

    minimum = converted(selection.minimum)
    maximum = converted(selection.maximum)
    return dataclasses.replace(selection, unit=series.unit, minimum=minimum, maximum=maximum)


def in_unit_once_shown(selection: VariableSelection, series: Series, earlier_unit: str) -> VariableSelection:
    """Return a selection that gives a series in the unit in which a chart showed a file that was in `earlier_unit`."""
    shown = style_book().customary_unit(series.quantity, without_unit(series.name), earlier_unit)
    return with_unit_spelled_out(selection, dataclasses.replace(series, unit=shown, converted_from=earlier_unit))
