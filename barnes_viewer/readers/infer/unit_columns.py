"""Values whose unit stands in another column, and may differ from row to row."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize
from ...model.lazy_pandas import pd
from ...model.quantities import Quantity, quantity_named
from ...model.units import can_convert, convert_unit, stated_symbol, unit_symbol
from ...observations.cell_text import cell_text, where_flag
from ...observations.column_names import words_in
from ...observations.reports import Variable
from ..table import Table
from .flags import flag_column_of
from .names import Vocabulary, unit_of
from .time_columns import sample_texts
from .variables import quantity_of, read_variable

UNITS = Vocabulary(
    anywhere="unit units einheit unite unidad unidades unita eenheid",
    alone="uom",
)


@dataclass(frozen=True)
class ValuesWithUnits:
    """A table's column of values, and any column with the unit of each."""

    table: Table
    value_column: str
    unit_column: str | None

    def _rows_by_unit(self, rows: Array) -> dict[str, Array]:
        """Split some rows by the unit that they state, the commonest unit first. Rows that state none go with it."""
        units: list[str] = []
        if self.unit_column:
            units, codes = texts_by_count(self.table.columns[self.unit_column][rows])
        if not units:
            return {unit_of(self.table, self.value_column): rows}
        codes = np.maximum(codes, 0)
        return {unit: rows[codes == index] for index, unit in enumerate(units)}

    def _read_rows(self, name: str, rows: Array, unit: str, missing: str | None) -> Variable:
        """Read some rows as a column of their own, since fill values and ranges differ between variables."""
        columns = {name: self.table.columns[self.value_column][rows]}
        if flag_column := flag_column_of(self.table, self.value_column):
            columns[flag_column] = self.table.columns[flag_column][rows]
        table = dataclasses.replace(
            self.table,
            columns=columns,
            units={name: unit},
            lines=rows + 1 if self.table.lines is None else self.table.lines[rows],
        )
        return read_variable(table, name, missing)

    def variable(self, name: str, is_own: Array, missing: str | None) -> Variable:
        """Return the rows in the mask `is_own` in their commonest unit, with an entry for every row of the table."""
        rows_by_unit = self._rows_by_unit(np.flatnonzero(is_own))
        parts = {unit: self._read_rows(name, rows, unit, missing) for unit, rows in rows_by_unit.items()}
        main_unit, main = next(iter(parts.items()))
        values = np.full(len(is_own), np.nan)
        unreadable = np.zeros(len(is_own), bool)
        in_other_unit = np.zeros(len(is_own), bool)
        notes = list(main.notes)
        warnings = list(main.warnings)
        for unit, part in parts.items():
            rows = rows_by_unit[unit]
            unreadable[rows] = part.unreadable
            if _spelling(part.unit) == _spelling(main.unit):
                values[rows] = part.values
            elif can_convert(part.unit, main.unit):
                is_difference = quantity_named(main.quantity).is_difference
                values[rows] = convert_unit(part.values, part.unit, main.unit, is_difference)
                notes.append(f"The values of {name} in {part.unit} were converted to {main.unit}.")
            else:
                in_other_unit[rows] = True
                warnings.append(
                    f"The values of {name} in {unit} are left out, since most are in {main_unit}; "
                    f"give {where_flag(str(self.unit_column), main_unit)} to read only those."
                )
        return main._replace(
            values=values,
            unreadable=unreadable,
            notes=tuple(notes),
            warnings=tuple(warnings),
            foreign_rows=(("another variable", ~is_own), ("another unit", in_other_unit)),
        )


def read_with_units(table: Table, name: str, missing: str | None) -> Variable:
    """Read a column as a variable, in the units that another column gives it, if there is such a column."""
    unit_column = _unit_column_of(table, name)
    if unit_column is None:
        return read_variable(table, name, missing)
    return ValuesWithUnits(table, name, unit_column).variable(name, np.ones(len(table), bool), missing)


def _unit_column_of(table: Table, name: str) -> str | None:
    """Return the column with this one's units.

    That is the one in the same JSON object, or the next, or else the only one that cannot be meant for another.
    """
    unit_columns = [column for column in table.columns if column != name and UNITS.matches(column)]
    if not unit_columns or unit_of(table, name):
        return None
    quantity = quantity_named(quantity_of(table, name))
    suitable = [column for column in unit_columns if _suits(table, column, name, quantity)]
    nested_object, _, field = name.rpartition(".")
    for column in suitable:
        if nested_object and field in ("value", "data") and column.rpartition(".")[0] == nested_object:
            return column
    names = list(table.columns)
    for column in suitable:
        if names.index(column) == names.index(name) + 1:
            return column
    # A length may as well be that of another column, such as the station's height.
    is_unmistakable = quantity.unit in ("°C", "hPa", "m/s") or name.lower() == "value"
    return suitable[0] if len(suitable) == 1 and is_unmistakable else None


def _suits(table: Table, unit_column: str, name: str, quantity: Quantity) -> bool:
    """Tell whether a column is named like "unit" or "temp_unit", and most of its units are the quantity's."""
    other_words = {word for word in words_in(unit_column.partition(" #")[0]) if not UNITS.matches(word)}
    if not other_words <= {*words_in(name), "of", "measure", "code"}:
        return False
    texts = sample_texts(table.columns[unit_column])
    if quantity.units:
        fitting = [text for text in texts if can_convert(unit_symbol(text), quantity.unit)]
    else:  # a unit may also be a device or a district
        fitting = [text for text in texts if _is_unit(text)]
    return len(fitting) > len(texts) / 2


def _is_unit(text: str) -> bool:
    """Tell whether a text is a known unit, or a concentration such as "ug/m3 LC"."""
    return bool(stated_symbol(unit_symbol(text))) or "/m3" in _spelling(text) or text.lower() in ("ppm", "ppb")


def _spelling(unit: str) -> str:
    """Return one spelling for all of µg/m³, ug/m3 and their like."""
    return unit_symbol(unit).translate(str.maketrans("µμ²³", "uu23", " ^"))


def texts_by_count(cells: Array) -> tuple[list[str], Array]:
    """Return a column's texts, the commonest first, and for each row the index of its text, or -1 if it is empty."""
    codes, distinct = factorize(cells)
    written = [cell_text(cell) for cell in distinct]
    counts = pd.Series(np.bincount(codes + 1)[1:]).groupby(np.array(written, object), sort=False).sum()
    texts = [text for text in counts.sort_values(ascending=False, kind="stable").index if text]
    index_of = {text: index for index, text in enumerate(texts)}
    indices = [index_of.get(text, -1) for text in written]
    indices.append(-1)  # for the code -1, which marks a missing cell
    return texts, np.array(indices)[codes]
