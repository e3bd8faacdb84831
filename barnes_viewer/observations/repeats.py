"""Checking that a station has one value once the time and the level are chosen, and finding out why if it has not.

The warnings hold no count, so that those of a loop's frames are one and the same.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ..model.arrays import Array
from ..model.distinct import factorize, unique
from ..model.file_errors import listing
from ..model.lazy_pandas import pd
from .cell_text import cell_text, where_flag
from .reports import number_positions
from .sampling import thinned_rows
from .series import Series

#: Of more rows than this, only those of some stations are judged.
_MOST_ROWS_JUDGED = 4000
#: Values agree if they differ by less than this fraction of the standard deviation of all, as by rounding.
_AGREEMENT = 0.02
#: Real networks hold some stations twice. It takes this fraction of the stations, or of the rows, to be many.
_MANY_STATIONS = 0.2
_MANY_SURPLUS_ROWS = 0.4
#: A column that tells rows apart has one value at no less than this fraction of their stations. A measurement has not.
_SHARED = 0.5
_MOST_COLUMNS_TRIED = 100
_MOST_COLUMNS_NAMED = 3
_MOST_VALUES_LISTED = 8
#: Lots are drawn for so many rows at a time, which stay in the processor's cache.
_ROWS_PER_PIECE = 1 << 15
#: An odd number near 2**64 divided by the golden ratio, which scatters the bits of a coordinate.
_SCATTER = np.uint64(0x9E3779B97F4A7C15)
#: No two round positions lie on one line of this slope.
_SLOPE = 1 / np.pi


class _Label(NamedTuple):
    """A column that may tell a station's rows apart."""

    column: str
    #: For each judged row, the index of its text.
    codes: Array
    texts: list[str]


def repeat_warnings(series: Series) -> tuple[str, ...]:
    """Return a warning if many stations have several values that disagree, with the columns that tell them apart."""
    reports = series.reports
    rows = _rows_of_some_stations(reports.x, series.mask.kept)
    x, y = reports.x[rows], reports.y[rows]
    if _are_surely_distinct(x, y):
        return ()
    stations = number_positions(x, y)
    values = series.values[rows]
    values = values / (np.abs(values).max() or 1)  # so that huge values cannot overflow
    tolerance = _AGREEMENT * float(values.std())
    in_conflict = _rows_in_conflict(stations, values, tolerance)
    if not _are_many(stations, in_conflict):
        return ()

    doubt = f"Many stations have several values of {series.name}"
    labels = _shared_labels(series, rows, stations, in_conflict)
    telling = _telling_labels(labels, stations, values, tolerance)
    if not telling:
        return (f"{doubt}, and no column tells them apart; if they belong together, give --repeated mean to say so.",)
    columns = " and ".join(f"{label.column} ({_listed_values(label)})" for label in telling)
    flags = " ".join(_commonest_flags(telling, stations))
    return (f"{doubt}, which differ in {columns} and are mixed in the map; give {flags} to map one of them.",)


def _are_surely_distinct(x: Array, y: Array) -> bool:
    """Tell quickly that no position comes twice. For rare distinct ones, the answer is False too."""
    keys = np.sort(x + _SLOPE * y)
    return bool((keys[1:] > keys[:-1]).all())


def _lots(x: Array) -> Array:
    """Return a number for each coordinate that looks random, and is the same for equal ones."""
    lots = np.array(x, np.float64).view(np.uint64)
    lots ^= lots >> np.uint64(32)  # round coordinates differ only in their high bits
    lots *= _SCATTER
    return lots


def _rows_of_some_stations(x: Array, kept: Array) -> Array:
    """Return all the kept rows of as many stations as can be judged quickly, from all over the network."""
    count = np.count_nonzero(kept)
    if count <= _MOST_ROWS_JUDGED:
        return np.flatnonzero(kept)
    drawn = np.sort(_lots(x[thinned_rows(kept, _MOST_ROWS_JUDGED)]))
    highest_lot = drawn[len(drawn) * _MOST_ROWS_JUDGED // count]
    pieces = (x[start : start + _ROWS_PER_PIECE] for start in range(0, len(x), _ROWS_PER_PIECE))
    is_drawn = np.concatenate([_lots(piece) <= highest_lot for piece in pieces])
    return np.flatnonzero(is_drawn & kept)


def _rows_in_conflict(groups: Array, values: Array, tolerance: float) -> Array:
    """Return a mask of the rows in the groups whose values disagree."""
    lowest = np.full(groups.max() + 1, np.inf)
    highest = np.full(groups.max() + 1, -np.inf)
    np.minimum.at(lowest, groups, values)
    np.maximum.at(highest, groups, values)
    return np.asarray((highest - lowest > tolerance)[groups])


def _are_many(groups: Array, in_conflict: Array) -> bool:
    conflicting_groups = len(unique(groups[in_conflict]))
    surplus_rows = int(np.count_nonzero(in_conflict)) - conflicting_groups
    if surplus_rows < 2:
        return False
    many_stations = conflicting_groups >= max(2, _MANY_STATIONS * (groups.max() + 1))
    return bool(many_stations or surplus_rows >= _MANY_SURPLUS_ROWS * len(groups))


def _split(groups: Array, label: _Label) -> Array:
    """Number the parts into which a label splits the groups."""
    return factorize(groups * len(label.texts) + label.codes)[0]


def _shared_labels(series: Series, rows: Array, stations: Array, in_conflict: Array) -> list[_Label]:
    """Return the columns whose values recur from station to station: those with text first, then the simplest."""
    conflicting_stations = len(unique(stations[in_conflict]))
    columns = [column for column in series.reports.labels if column != series.name]
    with_text = []
    with_numbers = []
    for column in columns[:_MOST_COLUMNS_TRIED]:
        cells = series.reports.labels[column]()[rows]
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        pairs = unique((stations * len(distinct) + codes)[in_conflict])
        widest_use = np.bincount(pairs % len(distinct)).max()
        if len(distinct) < 2 or widest_use < _SHARED * conflicting_stations:
            continue
        # Cells that differ only in case or blanks are one value to --where.
        texts = [cell_text(cell) for cell in distinct]
        spellings = {text.casefold(): text for text in sorted(texts)}
        merged, keys = factorize(np.array([text.casefold() for text in texts], object))
        label = _Label(column, merged[codes], [spellings[key] for key in keys])
        if cells.dtype == object:
            with_text.append(label)
        else:
            with_numbers.append(label)
    return sorted(with_text + with_numbers, key=lambda label: len(label.texts))


def _telling_labels(labels: list[_Label], stations: Array, values: Array, tolerance: float) -> list[_Label]:
    """Return the few labels that together leave a station one value, or none if there are no such."""
    telling: list[_Label] = []
    groups = stations
    while labels and len(telling) < _MOST_COLUMNS_NAMED:
        best = max(labels, key=lambda label: int(_split(groups, label).max()))
        parts = _split(groups, best)
        if parts.max() == groups.max():
            break
        telling.append(best)
        groups = parts
        if not _are_many(groups, _rows_in_conflict(groups, values, tolerance)):
            return telling
    return []


def _listed_values(label: _Label) -> str:
    return listing((text or "empty" for text in sorted(label.texts)), _MOST_VALUES_LISTED)


def _commonest_flags(labels: list[_Label], stations: Array) -> list[str]:
    """Return the flags that choose the combination of values which the most stations have."""
    cells = [[label.texts[code] for code in label.codes] for label in labels]
    at_stations = set(zip(stations.tolist(), zip(*cells, strict=True), strict=True))
    station_counts = Counter(combination for _, combination in at_stations)
    commonest = max(sorted(station_counts), key=lambda combination: station_counts[combination])
    return [where_flag(label.column, text) for label, text in zip(labels, commonest, strict=True)]
