"""Reading a column as a variable, and ranking the columns by how likely the user wants a map of them."""

import math

import numpy as np

from ...model.arrays import Array
from ...model.compass import meaning_of_o
from ...model.distinct import factorize
from ...model.file_errors import listing
from ...model.lazy_texts import Cells
from ...model.quantities import UNKNOWN, Quantity
from ...model.read_options import NONE
from ...observations.column_names import without_unit, words_in
from ...observations.lone_extremes import lone_extreme_warning, lone_extremes
from ...observations.plausibility import outside
from ...observations.reports import Variable
from ...observations.sampling import thinned
from ..table import Table, is_numeric
from .coded_cells import coded_value
from .flags import flagged_zero_warnings
from .missing import equal_to_any, fill_value_mask, is_missing, named_as_missing
from .names import HEIGHT, SEA_LEVEL_PRESSURE, TEMPERATURE, names_coordinate, names_id_or_time, unit_of
from .notation import looks_numeric
from .numbers import Numbers, read_numbers
from .quantity import Recognised, recognise

_MOST_FILL_VALUES_NAMED = 4
_MOST_CELLS_JUDGED = 200
_FEWEST_CELLS_JUDGED = 5
#: A column with numbers in less than this fraction of its rows comes after the fuller ones.
_SPARSE = 0.2
#: Many stations report no sea-level pressure. It comes before the temperature only if this fraction do.
_ENOUGH_PRESSURES = 0.7
#: A name with one of these words is that of a code, a flag, a count or a part of a date.
_CODE_WORDS = """
    code codes codigo codice flag flags qc qa qn quality qualitaet qualitat qualite status type class category
    indicator attributes poc fips zip postcode plz version fid objectid gid uid count counts cnt nobs num number nr
    anzahl year yr yyyy jahr annee ano anno jaar month monat mois mes day doy week
"""
_CODES = frozenset(_CODE_WORDS.split())
#: Whole numbers that all lie in one of these ranges are likely to be flags or years.
_FLAG_RANGE = (0, 9)
_YEAR_RANGE = (1800, 2100)


def _recognised(table: Table, name: str, unit_in_cells: str = "") -> Recognised:
    return recognise(name, unit_of(table, name) or unit_in_cells, table.meanings.get(name, ""))


def quantity_of(table: Table, name: str) -> str:
    """Return the name of the quantity that a column's name and unit show, or ""."""
    return _recognised(table, name).quantity.name


def _with_words_read(numbers: Numbers, cells: Array, quantity: Quantity, missing_words: list[str]) -> Numbers:
    """Read the cells that hold no number, but a word for missing that the user gave, or a code such as a trace."""
    rows = np.flatnonzero(numbers.unreadable)
    if not len(rows):
        return numbers
    codes, distinct = factorize(cells[rows])
    texts = [str(cell).strip().lower() for cell in distinct]
    letter_o = meaning_of_o(texts) if quantity.is_direction else "o"
    meanings = [math.nan if text in missing_words else coded_value(text, quantity, letter_o) for text in texts]
    values = numbers.values.copy()
    values[rows] = np.array(meanings, float)[codes]
    numbers.unreadable[rows] = np.array([meaning is None for meaning in meanings])[codes]
    return numbers._replace(values=values)


def read_variable(table: Table, name: str, missing: str | None = None) -> Variable:
    """Read a column as numbers, with its fill values as NaN and notes on what could not be used.

    `missing` is the text of --missing, which replaces the detection of fill values.
    """
    cells = table.columns[name]
    numbers = read_numbers(name, cells, table.decimal_marks)
    quantity, unit = _recognised(table, name, numbers.unit)
    named = named_as_missing(missing or NONE)
    values, unreadable, _ = _with_words_read(numbers, cells, quantity, named.words)
    notes = []
    if unreadable.any():
        notes.append(table.unreadable_note(name, row=int(unreadable.argmax())))

    is_fill_value = equal_to_any(values, named.numbers) if missing else fill_value_mask(values, quantity, unit)
    fill_values = np.unique(values[is_fill_value])
    if len(fill_values):
        named_values = listing(f"{value:g}" for value in fill_values[:_MOST_FILL_VALUES_NAMED])
        notes.append(f"In {name}, {named_values} was taken to mean missing.")
        values = np.where(is_fill_value, np.nan, values)

    warnings = [] if missing else flagged_zero_warnings(table, name, values)
    keeps_all = bool(missing) and not named.numbers and not named.words
    lone = [] if keeps_all else lone_extremes(values, quantity, unit)
    if lone:
        already_missing = [f"{value:.8g}" for value in named.numbers or fill_values]
        warnings.append(lone_extreme_warning(name, lone, already_missing + named.words))
    return Variable(values, unreadable, unit, tuple(notes), tuple(warnings), quantity.name)


def numeric_fraction(cells: Cells, quantity: Quantity = UNKNOWN) -> float:
    """Return about which fraction of the cells hold numbers, or 0 if there is more text than numbers."""
    if is_numeric(cells):
        return float(np.count_nonzero(np.isfinite(cells[:])) / max(len(cells), 1))
    if cells.dtype != object:
        return 0.0
    sample = [str(cell) for cell in thinned(cells, _MOST_CELLS_JUDGED)]
    filled = [cell for cell in sample if not is_missing(cell)]
    numbers = [cell for cell in filled if looks_numeric(cell) or coded_value(cell, quantity, "e") is not None]
    if len(numbers) < len(filled) / 2:
        return 0.0
    return len(numbers) / len(sample)


def _describes_station(name: str) -> bool:
    """Tell whether a column seems to say which station reported, where or when, and not what it measured."""
    is_row_number = name.startswith("column 1")  # the name that a nameless first column gets
    hints_at_position = not {"coordinates", "east", "north"}.isdisjoint(words_in(name))
    return is_row_number or hints_at_position or names_id_or_time(name) or names_coordinate(name)


def _is_named_like_code(name: str, recognised: Recognised) -> bool:
    """Tell whether a column's name or unit is that of a code, a flag, a count or a year."""
    if recognised.unit:
        return not _CODES.isdisjoint(words_in(recognised.unit)) and "/" not in recognised.unit
    return recognised.quantity is UNKNOWN and not _CODES.isdisjoint(words_in(name))


def _holds_codes(cells: Array) -> bool:
    """Tell whether a column's numbers look like flags, years or row numbers, or never change."""
    if not is_numeric(cells):
        return False
    sample = thinned(cells, _MOST_CELLS_JUDGED)
    sample = sample[np.isfinite(sample)]
    if len(sample) < _FEWEST_CELLS_JUDGED or (sample != np.rint(sample)).any():
        return False
    distinct = np.unique(sample)
    first_rows = cells[:_MOST_CELLS_JUDGED]
    counts_rows = first_rows[0] in (0, 1) and (np.diff(first_rows) == 1).all()
    is_flag = not outside(distinct, _FLAG_RANGE).any() and len(distinct) <= len(sample) / 2
    is_year = not outside(distinct, _YEAR_RANGE).any()
    return bool(len(distinct) == 1 or counts_rows or is_flag or is_year)


def _quantity_rank(table: Table, name: str, recognised: Recognised, filled_fraction: float) -> int:
    """Return 0 for the quantity that is most likely wanted, and higher numbers for the others."""
    bare_name = without_unit(name)
    if bare_name.lower() in ("value", "values", "val"):
        return 0
    if SEA_LEVEL_PRESSURE.matches_exactly(name) and filled_fraction > _ENOUGH_PRESSURES:
        return 1
    if TEMPERATURE.matches_exactly(name) or recognised.quantity.name == "air temperature":
        return 2
    if recognised.quantity is UNKNOWN and not recognised.unit and _holds_codes(table.columns[name]):
        return 5
    if HEIGHT.matches(name) or recognised.quantity.is_direction:
        return 4
    return 3


def offered_variables(table: Table, taken: set[str]) -> list[str]:
    """Return the columns of numbers that are not `taken` for another role, the likeliest first."""
    recognised = {name: _recognised(table, name) for name in table.columns if name not in taken}
    fractions = {name: numeric_fraction(table.columns[name], found.quantity) for name, found in recognised.items()}

    def order(name: str) -> tuple[bool, bool, bool, int]:
        is_code = _is_named_like_code(name, recognised[name])
        is_sparse = fractions[name] < _SPARSE
        rank = _quantity_rank(table, name, recognised[name], fractions[name])
        return _describes_station(name), is_code, is_sparse, rank

    return sorted((name for name, fraction in fractions.items() if fraction > 0), key=order)


def temperature_among(variables: list[str]) -> str | None:
    """Return the variable that holds the air temperature, and not the dew point or the potential temperature."""
    candidates = [name for name in variables if "dew" not in name.lower() and "potential" not in name.lower()]
    return TEMPERATURE.best_match(candidates)
