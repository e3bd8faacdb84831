"""Everything that a file reports, before any of it is chosen."""

import functools
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.errors import Array, InputError
from .column_names import find_name


def id_texts(cells: Array) -> Array:
    """Ids as text; a whole number loses any `.0`."""
    codes, distinct = pd.factorize(cells)

    def text(cell: object) -> str:
        written = str(cell).strip()
        whole = re.fullmatch(r"\d+\.0*|\d\.\d+e\+\d\d", written) and float(written).is_integer()
        return str(int(float(written))) if whole else written

    return np.array([*map(text, distinct), ""], object)[codes]


_MOST_TIDIED_IDS = 300_000


class Variable(NamedTuple):
    values: Array
    unreadable: Array
    unit: str
    notes: tuple[str, ...] = ()


class Levels(NamedTuple):
    name: str
    unit: str
    values: Array

    @property
    def is_pressure(self) -> bool:
        return self.unit == "hPa"


@dataclass(frozen=True, eq=False)
class Reports:
    name: str
    x: Array
    y: Array
    crs: str | None
    ids: Array | None
    times: Array | None
    levels: Levels | None
    #: Every column that could be asked for; each is parsed on first use.
    readers: dict[str, Callable[[], Variable]]
    #: Those worth offering, the likeliest first.
    variables: list[str]
    aliases: dict[str, str]
    #: The variable that holds the air temperature, if one does.
    temperature_name: str | None
    #: For each reason, the rows that it leaves without a position.
    faults: dict[str, Array]
    #: Rows that never became reports.
    dropped: Counter[str]
    notes: list[str]
    #: The columns that were taken for x, y, id, time and level.
    roles: dict[str, str]
    #: By path, the SHA-256 of the bytes that were read.
    checksums: dict[str, str]

    def variable(self, name: str) -> Variable:
        return self.readers[name]()

    def __len__(self) -> int:
        return len(self.x)

    @functools.cached_property
    def station_numbers(self) -> Array:
        return _station_numbers(self.x, self.y, self.ids)

    @functools.cached_property
    def sounding_numbers(self) -> Array:
        return number_soundings(self.x, self.y, self.ids, self.times)

    @functools.cached_property
    def id_texts(self) -> Array | None:
        """Of very many, as the file had them, since tidying takes a while."""
        return self.ids if self.ids is None or len(self.ids) > _MOST_TIDIED_IDS else id_texts(self.ids)


def number_soundings(x: Array, y: Array, ids: Array | None, times: Array | None) -> Array:
    """The same number for one station at one time. A balloon drifts, so the id decides if there is one."""
    codes, distinct = pd.factorize(x + 1j * y if ids is None else ids)
    if ids is not None and (len(distinct) == len(ids) or (codes < 0).any()):
        codes = pd.factorize(x + 1j * y)[0]
    return np.asarray(
        pd.factorize(codes if times is None else (codes + 1) * (len(x) + 1) + pd.factorize(times)[0] + 1)[0]
    )


def _station_numbers(x: Array, y: Array, ids: Array | None) -> Array:
    """The same number for all reports of one station: one position and, unless ids only count rows, one id."""
    numbers = pd.factorize(x + 1j * y)[0] + 1
    if ids is not None:
        codes, distinct = pd.factorize(ids)
        if len(distinct) < len(ids):
            numbers = pd.factorize(numbers * (len(distinct) + 1) + codes)[0]
    return np.asarray(numbers)


def variable_name(reports: Reports, wanted: str | None, option: str = "value") -> str:
    if wanted is None:
        if not reports.variables:
            raise InputError("It has positions but no column of numbers to map; add one, or name it with --value.")
        return reports.variables[0]
    return find_name(wanted, list(reports.readers), reports.aliases, option)
