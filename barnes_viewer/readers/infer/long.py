"""Long tables, in which one column names the variable of each row and another holds its value."""

import functools
import re
import shlex
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Array
from ...model.distinct import unique
from ...model.file_errors import listing
from ...model.lazy import cached_property
from ...observations.cell_text import cell_text
from ...observations.reports import Variable
from ...observations.sampling import thinned
from ..table import Table
from .names import Vocabulary
from .unit_columns import UNITS, ValuesWithUnits, texts_by_count
from .variables import numeric_fraction, offered_variables, read_variable

_NAMES = Vocabulary(
    anywhere="",
    alone="parameter param parametername parameterid parametercode variable var varname variablename variableid "
    "element elem elementid elementname pollutant pollutantname pollutantid airpollutant quantity measurand datatype "
    "observedproperty characteristicname analyte determinand messgrosse messgroesse schadstoff komponente parametre "
    "polluant parametro contaminante inquinante magnitud codivariable",
)
_VALUES = Vocabulary(
    anywhere="",
    alone="value values val datavalue obsvalue result resultmeasurevalue concentration measurement reading "
    "samplemeasurement arithmeticmean wert messwert valeur valor valore valorlectura waarde wartosc",
)
#: A column with more names than this holds something else.
_MOST_NAMES = 1000
_MOST_ROWS_JUDGED = 20_000
_MOST_CELLS_JUDGED = 100
_NOT_OF_A_NUMBER = re.compile(r"[^\d\s.,+-]")
#: A code such as TMAX or PM2.5.
_CODE = re.compile(r"[^\W\d][\w.-]*")
#: Without a header to say so, a table is long if a station has this many variables at a time, on average.
_LEAST_NAMES_PER_STATION = 1.3


@dataclass(frozen=True)
class LongTable:
    """A table with the variables that its rows name."""

    table: Table
    name_column: str
    value_column: str
    unit_column: str | None
    #: The variables, the commonest first.
    names: list[str]
    #: For each row, the index of its variable, or -1 if it names none.
    codes: Array

    def note(self) -> str:
        """Return the sentence that tells the user how the table was understood."""
        return f"{self.name_column} names the variables ({listing(self.names)}), and {self.value_column} holds them."

    def parsers(self, missing: str | None) -> dict[str, Callable[[], Variable]]:
        """Return a function that reads each variable, and one for the whole column of values."""
        parsers: dict[str, Callable[[], Variable]] = {
            name: functools.cache(functools.partial(self._variable, name, missing)) for name in self.names
        }
        if len(self.names) == 1:
            parsers[self.value_column] = parsers[self.names[0]]
        else:
            parsers[self.value_column] = functools.cache(functools.partial(self._mixture, missing))
        return parsers

    def offered(self, columns: list[str], is_narrowed: bool) -> list[str]:
        """Return the variables, the likeliest first, and then the table's other columns of numbers.

        `is_narrowed` says that the user has chosen among the names with a condition.
        """
        others = [name for name in columns if name not in (self.value_column, self.name_column)]
        if len(self.names) == 1 and not is_narrowed:  # then the column of values is a variable like any other
            return [self.value_column, *self.names, *others]
        return self._ranked_names + others

    @cached_property
    def _ranked_names(self) -> list[str]:
        """The names as they would rank if each had a column of its own."""
        codes = self.codes[:_MOST_ROWS_JUDGED]
        cells = self.table.columns[self.value_column][:_MOST_ROWS_JUDGED]
        length = np.bincount(codes + 1).max()
        columns = {}
        for index, name in enumerate(self.names):
            own_cells = cells[codes == index]
            columns[name] = np.concatenate([own_cells, np.full(length - len(own_cells), np.nan)])
        ranked = offered_variables(Table(columns, decimal_marks=self.table.decimal_marks), taken=set())
        return list(dict.fromkeys(ranked + self.names))

    def _mixture(self, missing: str | None) -> Variable:
        variable = read_variable(self.table, self.value_column, missing)
        warning = (
            f"{self.value_column} mixes the variables that {self.name_column} names ({listing(self.names)}); "
            f"give --value {shlex.quote(self._ranked_names[0])} to map one of them."
        )
        return variable._replace(warnings=(warning,), is_mixture=True)

    def _variable(self, name: str, missing: str | None) -> Variable:
        values = ValuesWithUnits(self.table, self.value_column, self.unit_column)
        return values.variable(name, self.codes == self.names.index(name), missing)


def find_long_table(table: Table, taken: set[str], sounding_numbers: Callable[[], Array]) -> LongTable | None:
    """Return the table's variables if it is long, and else None. The columns that are `taken` have other roles."""
    free = [name for name in table.columns if name not in taken]
    for name_column in _name_candidates(table, free):
        value_column = _named_value_column(table, free)
        is_stated = value_column is not None
        value_column = value_column or _next_column_of_numbers(table, name_column, free)
        if value_column is None:
            continue
        texts, codes = texts_by_count(table.columns[name_column])
        if not 1 <= len(texts) <= _MOST_NAMES:
            continue
        if is_stated or tells_rows_apart(codes, sounding_numbers()):
            names = [_variable_name(table, name_column, text) for text in texts]
            unit_column = UNITS.best_match(name for name in free if _holds_text(table.columns[name]))
            return LongTable(table, name_column, value_column, unit_column, names, codes)
    return None


def names_variables(column: str) -> bool:
    """Tell whether a column's name says that it names variables, as parameter_id does."""
    return _is_named(column, _NAMES)


def _holds_text(cells: Array) -> bool:
    if cells.dtype != object:
        return False
    return any(_NOT_OF_A_NUMBER.search(cell_text(cell)) for cell in thinned(cells, _MOST_CELLS_JUDGED))


def _holds_codes(cells: Array) -> bool:
    return cells.dtype == object and all(
        _CODE.fullmatch(cell_text(cell)) for cell in thinned(cells, _MOST_CELLS_JUDGED)
    )


def _is_named(column: str, vocabulary: Vocabulary) -> bool:
    """Tell whether a column has one of the names, also at the end of a path such as properties.value in JSON."""
    return vocabulary.matches_exactly(column) or vocabulary.matches_exactly(column.rpartition(".")[2])


def _name_candidates(table: Table, free: list[str]) -> list[str]:
    """Return the columns that may name the variables, those with words before those with numbers."""
    if not table.has_header:
        return [name for name in free if _holds_codes(table.columns[name])]
    named = [name for name in free if names_variables(name)]
    with_words = [name for name in named if _holds_text(table.columns[name])]
    return with_words or [name for name in named if _holds_whole_numbers(table.columns[name])]


def _holds_whole_numbers(cells: Array) -> bool:
    """Tell whether a column holds a few numbers over and over, as codes for variables are."""
    texts = [cell_text(cell) for cell in cells[:_MOST_CELLS_JUDGED]]
    return all(text.isdecimal() for text in texts) and len(set(texts)) <= len(texts) / 2


def _named_value_column(table: Table, free: list[str]) -> str | None:
    return next((name for name in free if _is_named(name, _VALUES) and numeric_fraction(table.columns[name])), None)


def _next_column_of_numbers(table: Table, name_column: str, free: list[str]) -> str | None:
    names = list(table.columns)
    following = names[names.index(name_column) + 1 :]
    if following and following[0] in free and numeric_fraction(table.columns[following[0]]):
        return following[0]
    return None


def tells_rows_apart(codes: Array, soundings: Array) -> bool:
    """Tell whether stations have several of a column's values at one time, given a code for each row's value."""
    pairs = unique(soundings * (codes.max() + 2) + codes + 1)
    return bool(len(pairs) >= _LEAST_NAMES_PER_STATION * (soundings.max() + 1))


def _variable_name(table: Table, name_column: str, text: str) -> str:
    """Return the name of a variable, which must not pass for the name or the number of a column."""
    if text.isdecimal() or text in table.columns:
        return f"{name_column} {text}"
    return text
