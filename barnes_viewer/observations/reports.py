"""Everything that a file reports: positions, times, levels and variables, before any of them is chosen."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.distinct import factorize
from ..model.errors import InputError
from ..model.lazy import cached_property
from ..model.lazy_texts import Cells, LazyRows, LazyTexts, as_array
from ..model.wind import DIVERGENCE, SPEED, VORTICITY
from .column_names import find_name, without_unit, words_in
from .wind_columns import WindColumns

#: With more rows than this, ids stay as the file had them, since tidying would take longer than reading.
_MOST_TIDIED_IDS = 300_000
_WHOLE_NUMBER_AS_FLOAT = re.compile(r"\d+\.0*|\d\.\d+e\+\d\d")
_WIND_SPELLINGS = {
    prefix + word: quantity
    for prefix in ("", "wind", "relative", "analysed", "analysedwind")
    for word, quantity in (("speed", SPEED), ("divergence", DIVERGENCE), ("vorticity", VORTICITY))
}


class Variable(NamedTuple):
    """One column of a file, read as numbers."""

    #: NaN where a cell is missing or unreadable.
    values: Array
    #: A mask of the cells that hold something, but no number.
    unreadable: Array
    unit: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    #: The name of its quantity, or "" if that is not known.
    quantity: str = ""
    #: In a long table, masks of the rows that belong to something else, each after the reason to leave them out.
    foreign_rows: tuple[tuple[str, Array], ...] = ()
    #: Whether it is a long table's whole column of values, which mixes several variables.
    is_mixture: bool = False


class Levels(NamedTuple):
    """The vertical coordinate of each report. Pressures are always in hPa."""

    name: str
    unit: str
    values: Array

    @property
    def is_pressure(self) -> bool:
        return self.unit == "hPa"


class WideForm(NamedTuple):
    """A table with a column for each time, as it was before those columns were stacked."""

    columns: list[str]
    #: Returns the reports in which each of the columns is a variable.
    reports: Callable[[], "Reports"]


@dataclass(frozen=True, eq=False)
class Reports:
    """The rows of one or several files, with the meaning of their columns known. Each array has an entry per row."""

    #: The file's name, for titles and messages.
    name: str
    x: Array
    y: Array
    crs: str | None
    #: The ids, which may not be strings yet. `ids` has them as an array.
    id_cells: Cells | None
    #: In UTC; NaT where a row has no time.
    times: Array | None
    levels: Levels | None
    #: For every column, a function that parses it on first use. Call it through `variable`.
    parsers: dict[str, Callable[[], Variable]]
    #: The columns worth offering for a map, the likeliest first.
    variables: list[str]
    #: Returns the name of a variable's quantity, or "", without parsing its cells.
    quantity_of: Callable[[str], str]
    #: Other names that a column answers to.
    aliases: dict[str, str]
    #: The variable that holds the air temperature, if one does.
    temperature_name: str | None
    #: For each reason, a mask of the rows that it leaves without a position.
    position_faults: dict[str, Array]
    #: For each reason, the number of the file's rows that never became reports.
    dropped: Counter[str]
    #: Sentences that tell the user how the file was understood.
    notes: list[str]
    #: Sentences that tell the user what may have been misread, and how to settle it.
    warnings: list[str]
    #: Each row's height above sea level in metres, NaN where it is not known; None if the file gives none.
    elevation: Array | None
    #: The columns that were taken for "x", "y", "id", "time" and "level".
    roles: dict[str, str]
    #: By path, the SHA-256 of the bytes that were read.
    checksums: dict[str, str]
    #: For each column that might tell a station's rows apart, a function that returns its cells.
    labels: dict[str, Callable[[], Array]]
    #: Whether the times are known to be mixed, so that a station's several values need no warning.
    mixes_times: bool
    #: The column that would hold the levels, if the user has chosen to mix them.
    mixed_level_column: str | None
    #: The month, such as "2020-01", that was assumed for reports that give only their day.
    assumed_month: str | None = None
    wide_form: WideForm | None = None
    #: Whether the file is laid out like those of the fast Barnes paper.
    has_paper_format: bool = False
    wind_columns: WindColumns = WindColumns()  # noqa: RUF009 (it is immutable)

    def __len__(self) -> int:
        return len(self.x)

    @property
    def ids(self) -> Array | None:
        """The ids as the file has them."""
        return None if self.id_cells is None else as_array(self.id_cells)

    def variable(self, name: str) -> Variable:
        """Return the column with exactly this name as numbers."""
        return self.parsers[name]()

    @cached_property
    def variable_captions(self) -> dict[str, str]:
        """For each of `variables`, its name with its quantity, unless the name says as much."""
        captions = {}
        for name in self.variables:
            quantity = self.quantity_of(name)
            says_as_much = "".join(words_in(quantity.removeprefix("air "))) in "".join(words_in(name))
            captions[name] = name if says_as_much else f"{name} · {quantity}"
        return captions

    @cached_property
    def wind_variables(self) -> dict[str, str]:
        """The names under which fields of the analysed wind are offered, each with its quantity."""
        if not self.wind_columns.has_wind:
            return {}
        columns = {without_unit(name).casefold() for name in self.parsers}
        names = {"analysed_wind_speed": SPEED, "divergence": DIVERGENCE, "vorticity": VORTICITY}
        return {f"analysed_{name}" if name in columns else name: quantity for name, quantity in names.items()}

    @cached_property
    def station_numbers(self) -> Array:
        """A number for each row, the same for all reports of one station."""
        return _number_stations(self.x, self.y, self.ids)

    @cached_property
    def sounding_numbers(self) -> Array:
        """A number for each row, the same for all levels of one station at one time."""
        return number_soundings(self.x, self.y, self.ids, self.times)

    @cached_property
    def id_texts(self) -> Array | None:
        """The ids as they are shown to the user."""
        if self.ids is None or len(self.ids) > _MOST_TIDIED_IDS:
            return self.ids
        return id_texts(self.ids)

    def ids_for_stations(self, rows: Array | slice) -> Array | LazyRows | None:
        """Return some rows of `id_texts`, for `Stations`. Those that are not strings yet stay so."""
        if isinstance(self.id_cells, LazyTexts) and len(self) > _MOST_TIDIED_IDS:
            return LazyRows(self.id_cells, rows)
        return None if self.id_texts is None else self.id_texts[rows]


def reports_holding(reports: Reports, wanted: str | None) -> Reports:
    """Return the reports, or their wide form if the user means one of the columns that were stacked."""
    if wanted is None or reports.wide_form is None or wanted in reports.parsers:
        return reports
    try:
        column = find_name(wanted, reports.wide_form.columns, {}, "value")
    except InputError:
        return reports
    return reports if column in reports.parsers else reports.wide_form.reports()


def wind_variable_name(reports: Reports, wanted: str | None) -> str | None:
    """Return the field of the analysed wind that the user means, or None. A column of that name comes first."""
    quantity = _WIND_SPELLINGS.get("".join(words_in(wanted or "")))
    if wanted is None or quantity is None or wanted in reports.aliases:
        return None
    if any(wanted.strip().casefold() in (name.casefold(), without_unit(name).casefold()) for name in reports.parsers):
        return None
    if not reports.wind_columns.has_wind and quantity != SPEED:
        raise no_wind(reports)
    return next((name for name, held in reports.wind_variables.items() if held == quantity), None)


def no_wind(reports: Reports) -> InputError:
    """Return the error for reports that have no wind."""
    columns = reports.wind_columns
    found = columns.speed or columns.direction or columns.u or columns.v
    lack = f"{found.name} alone does not make a wind" if found else "No wind was found in it"
    return InputError(f"{lack}; name the columns with --wind-speed and --wind-direction, or --wind-u and --wind-v.")


def variable_name(reports: Reports, wanted: str | None, option: str = "value") -> str:
    """Return the name of the column that the user means, or of the likeliest variable if `wanted` is None."""
    if option == "value" and (of_wind := wind_variable_name(reports, wanted)):
        return of_wind
    if wanted is not None:
        return find_name(wanted, list(reports.parsers), reports.aliases, option)
    if not reports.variables:
        raise InputError("It has positions but no column of numbers to map; add one, or name it with --value.")
    return reports.variables[0]


def _id_text(cell: object) -> str:
    text = str(cell).strip()
    if _WHOLE_NUMBER_AS_FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return text


def id_texts(cells: Array) -> Array:
    """Return ids as text. A whole number loses any `.0`, and a missing id is empty."""
    codes, distinct = factorize(cells)
    texts = [_id_text(cell) for cell in distinct]
    texts.append("")  # for the code -1, which marks a missing cell
    return np.array(texts, object)[codes]


def number_positions(x: Array, y: Array) -> Array:
    """Number the distinct positions from 0, in the order of their first rows. A missing position gets -1."""
    return factorize(x + 1j * y)[0]


def _number_pairs(first: Array, second: Array) -> Array:
    """Number the distinct pairs of two numberings, in both of which -1 may occur."""
    combined = (first + 1) * (len(second) + 1) + (second + 1)
    return factorize(combined)[0]


def number_soundings(x: Array, y: Array, ids: Cells | None, times: Array | None) -> Array:
    """Give the same number to the rows of one station at one time.

    A balloon drifts, so the id tells the station if every row has one and the ids do not just count the rows.
    """
    stations = None
    if ids is not None:
        id_numbers, distinct_ids = factorize(as_array(ids))
        if len(distinct_ids) < len(ids) and (id_numbers >= 0).all():
            stations = id_numbers
    if stations is None:
        stations = number_positions(x, y)
    if times is None:
        return factorize(stations)[0]
    return _number_pairs(stations, factorize(times)[0])


def _number_stations(x: Array, y: Array, ids: Array | None) -> Array:
    """Give the same number to the rows with one position and, unless the ids just count the rows, one id."""
    positions = number_positions(x, y)
    if ids is not None:
        id_numbers, distinct_ids = factorize(ids)
        if len(distinct_ids) < len(ids):
            return _number_pairs(positions, id_numbers)
    return positions + 1  # never negative, so that it can be an index
