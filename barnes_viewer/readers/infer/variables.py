"""Reading a column as a variable, and ranking the columns by how likely the user wants a map of them."""

import numpy as np

from ...model.arrays import Array
from ...model.file_errors import listing
from ...observations.column_names import without_unit, words_in
from ...observations.reports import Variable
from ...observations.sampling import thinned
from ..table import Table, is_numeric
from .missing import fill_value_mask, is_missing
from .names import HEIGHT, SEA_LEVEL_PRESSURE, TEMPERATURE, names_coordinate, names_id_or_time, unit_of
from .notation import looks_numeric
from .numbers import read_numbers
from .quantity import recognise

_MOST_FILL_VALUES_NAMED = 4
_MOST_CELLS_JUDGED = 200
#: A column with numbers in less than this fraction of its rows comes after the fuller ones.
_SPARSE = 0.2
#: Many stations report no sea-level pressure. It comes before the temperature only if this fraction do.
_ENOUGH_PRESSURES = 0.7


def read_variable(table: Table, name: str, missing: str | None = None) -> Variable:
    """Read a column as numbers, with its fill values as NaN and notes on what could not be used."""
    numbers = read_numbers(name, table.columns[name], table.decimal_marks)
    values = numbers.values
    notes = []
    if numbers.unreadable.any():
        notes.append(table.unreadable_note(name, row=int(numbers.unreadable.argmax())))
    is_fill_value = fill_value_mask(values)
    if is_fill_value.any():
        fill_values = np.unique(values[is_fill_value])[:_MOST_FILL_VALUES_NAMED]
        notes.append(f"In {name}, {listing(f'{value:g}' for value in fill_values)} was taken to mean missing.")
        values = np.where(is_fill_value, np.nan, values)
    quantity, unit = recognise(name, unit_of(table, name) or numbers.unit, table.meanings.get(name, ""))
    return Variable(values, numbers.unreadable, unit, tuple(notes), quantity=quantity.name)


def numeric_fraction(cells: Array) -> float:
    """Return about which fraction of the cells hold numbers, or 0 if there is more text than numbers."""
    if is_numeric(cells):
        return float(np.isfinite(cells).mean())
    if cells.dtype != object:
        return 0.0
    sample = [str(cell) for cell in thinned(cells, _MOST_CELLS_JUDGED)]
    filled = [cell for cell in sample if not is_missing(cell)]
    numbers = [cell for cell in filled if looks_numeric(cell)]
    if len(numbers) < len(filled) / 2:
        return 0.0
    return len(numbers) / len(sample)


def _describes_station(name: str) -> bool:
    """Tell whether a column seems to say which station reported, where or when, and not what it measured."""
    is_row_number = name.startswith("column 1")  # the name that a nameless first column gets
    hints_at_position = not {"coordinates", "east", "north"}.isdisjoint(words_in(name))
    return is_row_number or hints_at_position or names_id_or_time(name) or names_coordinate(name)


def _quantity_rank(table: Table, name: str, filled_fraction: float) -> int:
    """Return 0 for the quantity that is most likely wanted, and higher numbers for the others."""
    bare_name = without_unit(name)
    if bare_name.lower() in ("value", "values", "val"):
        return 0
    if SEA_LEVEL_PRESSURE.matches_exactly(name) and filled_fraction > _ENOUGH_PRESSURES:
        return 1
    if TEMPERATURE.matches_exactly(name) or "air_temperature" in (table.meanings.get(name), bare_name):
        return 2
    if not HEIGHT.matches(name):
        return 3
    return 4


def offered_variables(table: Table, taken: set[str]) -> list[str]:
    """Return the columns of numbers that are not `taken` for another role, the likeliest first."""
    fractions = {name: numeric_fraction(cells) for name, cells in table.columns.items() if name not in taken}

    def order(name: str) -> tuple[bool, bool, int]:
        is_sparse = fractions[name] < _SPARSE
        return _describes_station(name), is_sparse, _quantity_rank(table, name, fractions[name])

    return sorted((name for name, fraction in fractions.items() if fraction > 0), key=order)


def temperature_among(variables: list[str]) -> str | None:
    """Return the variable that holds the air temperature, and not the dew point or the potential temperature."""
    candidates = [name for name in variables if "dew" not in name.lower() and "potential" not in name.lower()]
    return TEMPERATURE.best_match(candidates)
