"""Noticing a column that looks like the time of the reports, in a file in which no dates were found."""

import dataclasses
import re
import shlex
from collections.abc import Callable

import numpy as np

from ...model.arrays import Array
from ...model.distinct import factorize
from ...model.errors import InputError
from ...model.file_errors import listing
from ...model.read_options import ReadOptions
from ...observations.cell_text import cell_text, where_flag
from ...observations.column_names import words_in
from ...observations.sampling import thinned
from ..table import Table
from .long import tells_rows_apart
from .names import IDENTIFIER
from .times import read_times

_MOST_CELLS_JUDGED = 50
_MONTH = r"(0[1-9]|1[0-2])"
_DAY = r"(0[1-9]|[12]\d|3[01])"
_YEAR = r"(19|20)\d\d"
_MONTH_NAME = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"""
    {_YEAR} [-/._] \d\d? [-/._] \d\d? (\D.*)?               # 2020/7/27
    | {_YEAR} - (W\d\d | Q\d | {_MONTH})                    # a week, a quarter or a month
    | \d\d? [-/.] \d\d? [-/.] {_YEAR} (\D.*)?               # 27-07-2020
    | \d\d? / \d\d? / \d\d (\s.*)?                          # 7/27/20
    | {_YEAR} {_MONTH} {_DAY} (\d\d){{0,3}} ([^\d.].*)?     # 2020072712
    | (.*[\W\d])? {_MONTH_NAME} [\W\d]* {_YEAR} (\D.*)?     # 27 July 2020
    """,
    re.VERBOSE | re.IGNORECASE,
)
#: A column with one of these words dates the station or an extreme, and not the report, unless a station has several.
_OTHER_DATE_WORDS = """
    since start end begin from to until von bis seit first last open opened opening closed closing installed
    established founded built created updated modified debut fin ouverture inicio alta baja max min record
"""


def unused_time_warnings(
    table: Table, taken: set[str], read_options: ReadOptions, sounding_numbers: Callable[[], Array]
) -> list[str]:
    """Return a warning about the first column that holds several dates and is not `taken` for a role."""
    for name in table.columns:
        if name in taken or not _holds_dates(table.columns[name]):
            continue
        cells = table.columns[name]
        dates = list(dict.fromkeys(filter(None, map(cell_text, thinned(cells, _MOST_CELLS_JUDGED)))))
        if len(dates) < 2:
            continue
        if _dates_something_else(name) and not tells_rows_apart(factorize(cells)[0], sounding_numbers()):
            continue
        if _can_be_the_time(table, name, read_options):
            remedy = f"give --time-column {shlex.quote(name)} to use it"
        else:
            remedy = f"give {where_flag(name, dates[-1])} to map one time"
        return [
            f"The column {name!r} looks like a time ({listing(dates[:2])}) but is not used, so its times are mixed; "
            f"{remedy}, or --time-column none to mix them."
        ]
    return []


def _holds_dates(cells: Array) -> bool:
    texts = filter(None, map(cell_text, thinned(cells, _MOST_CELLS_JUDGED)))
    return all(_DATE.fullmatch(text) for text in texts)


def _dates_something_else(name: str) -> bool:
    return IDENTIFIER.matches(name) or not set(_OTHER_DATE_WORDS.split()).isdisjoint(words_in(name))


def _can_be_the_time(table: Table, name: str, read_options: ReadOptions) -> bool:
    trial = dataclasses.replace(table, notes=[], warnings=[])
    try:
        times = read_times(trial, dataclasses.replace(read_options, time_column=name)).values
    except InputError:
        return False
    return times is not None and not np.isnat(times).any() and not trial.warnings
