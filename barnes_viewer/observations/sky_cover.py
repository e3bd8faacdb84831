"""Finding how much of the sky is covered, whether a file gives oktas, per cent, fractions or METAR's words."""

import re

import numpy as np

from ..model.arrays import Array
from ..model.distinct import factorize
from .reports import Reports

#: WMO's code for a sky that cannot be seen, as in fog. 0 to 8 are oktas.
OBSCURED = 9
#: The column in which the readers of coded reports mark such a sky with 1.
OBSCURED_COLUMN = "sky_obscured"

#: FEW is 1 or 2 oktas, SCT 3 or 4, and BKN 5 to 7.
_WORDS = {"FEW": 2, "SCT": 4, "BKN": 6, "OVC": 8, "OVX": OBSCURED, "VV": OBSCURED}
_WORDS |= dict.fromkeys(("CLR", "SKC", "NSC", "NCD", "CAVOK"), 0)
_WORD = re.compile(rf"(?<![A-Z])(?:{'|'.join(_WORDS)})(?![A-BD-Z])")
_NAMES_SKY = re.compile(r"sky|cloud|cld|cover", re.IGNORECASE)
_NAMES_ONE_LAYER = re.compile(r"low|mid|high", re.IGNORECASE)
#: BUFR's total cloud cover for a sky that cannot be seen.
_OBSCURED_PER_CENT = 113


def _oktas_in(cell: object) -> float:
    """Return the greatest cover that a cell's words give, such as 6 for "FEW020 BKN045"."""
    return max((_WORDS[word] for word in _WORD.findall(str(cell).upper())), default=np.nan)


def _from_words(reports: Reports) -> Array:
    """Return the greatest cover among each row's layers. A layer's cover includes the layers below it."""
    oktas = np.full(len(reports), np.nan)
    for name in filter(_NAMES_SKY.search, reports.labels):
        cells = reports.labels[name]()
        if cells.dtype == object:
            codes, distinct = factorize(cells)
            meanings = np.array([*map(_oktas_in, distinct), np.nan])  # the last is for a missing cell's code, -1
            oktas = np.fmax(oktas, meanings[codes])
    return oktas


def _from_fractions(fractions: Array) -> Array:
    """Return fractions as oktas. Only a sky with no cloud is 0, and only one with no gap is 8."""
    oktas = np.clip(np.floor(8 * fractions + 0.5), 1, 7)
    return np.select([fractions == 0, fractions == 1, (fractions > 0) & (fractions < 1)], [0, 8, oktas], np.nan)


def _likely_unit(values: Array) -> str:
    """Return the unit that the values of a cloud cover suggest."""
    highest = np.nanmax(values, initial=0)
    if highest <= 1:
        return "fraction"
    if np.count_nonzero(values > 10) > np.count_nonzero((values > 0) & (values <= 10)) / 10:
        return "%"
    # An overcast sky is common. Among oktas, 10 is a rare code for a missing value.
    return "tenths" if np.count_nonzero(values == 10) > np.count_nonzero(values == 8) else "okta"


def oktas_of(values: Array, unit: str) -> Array:
    """Return a cloud cover as whole oktas or `OBSCURED`, with NaN for what is missing or impossible.

    >>> oktas_of(np.array([0, 3, 50, 99, 100]), "%").tolist()
    [0.0, 1.0, 4.0, 7.0, 8.0]
    """
    unit = unit.lower()
    if not re.search(r"o[ck]ta|eighth|achtel|/8|%|tenth|/10", unit):
        unit = _likely_unit(values)
    if unit == "fraction":
        return _from_fractions(values)
    if "%" in unit:
        return np.where(values == _OBSCURED_PER_CENT, OBSCURED, _from_fractions(values / 100))
    if "tenth" in unit or "/10" in unit:
        return _from_fractions(values / 10)
    return np.where(values == OBSCURED, OBSCURED, _from_fractions(values / 8))


def sky_cover(reports: Reports, columns: list[str]) -> Array:
    """Return each row's cover in oktas, `OBSCURED`, or NaN. `columns` are the variables that hold a cloud cover."""
    oktas = _from_words(reports)
    totals = [name for name in columns if not _NAMES_ONE_LAYER.search(name)]
    if totals:
        total = reports.variable(totals[0])
        oktas = np.where(np.isnan(oktas), oktas_of(total.values, total.unit), oktas)
    if OBSCURED_COLUMN in reports.parsers:
        oktas = np.where(reports.variable(OBSCURED_COLUMN).values == 1, OBSCURED, oktas)
    return oktas
