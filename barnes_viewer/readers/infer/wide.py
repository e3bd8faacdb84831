"""Wide tables, which have a column for each station or for each date."""

import dataclasses
from collections import defaultdict

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.file_errors import listing
from ...model.lazy_pandas import pd
from ...model.read_options import NONE, ReadOptions
from ...observations.column_names import without_unit
from ...observations.reports import id_texts
from ...observations.sampling import thinned
from ..table import Table, check_size, is_numeric
from .flags import flag_column_of
from .names import HEIGHT, IDENTIFIER, LEVEL, TIME, names_coordinate, unit_of
from .position_columns import has_positions
from .times import read_times
from .wide_names import MONTH, YEAR, dated_names, id_key, numbered_parts

#: Rows that describe the stations are looked for among so many at the top.
_MOST_HEADING_ROWS = 12
_ROWS_JUDGED = 200


def with_times_stacked(table: Table, read_options: ReadOptions) -> Table | None:
    """Return a table with a column for each time as one with a row for each report, and None for any other."""
    if "x" in table.roles:  # the format has said what its columns are
        return None
    names_new_column = read_options.time_column == "time" and "time" not in table.columns
    if read_options.time_column is not None and not names_new_column:
        return None
    return _from_date_columns(table) or _from_columns_for_parts(table)


def _stacked(table: Table, kept: list[str], labels: dict[str, Array], variables: dict[str, list[str | None]]) -> Table:
    """Return the table with its rows repeated for each label, such as each date.

    The columns in `kept` are repeated too. `labels` are new columns, with one cell for each repetition.
    `variables` lists for each new variable the column that fills each repetition, or None for a gap.
    """
    count = len(next(iter(labels.values())))
    check_size(count * len(table), len(kept) + len(labels) + len(variables))
    columns = {name: np.tile(table.columns[name], count) for name in kept}
    columns |= {name: np.repeat(cells, len(table)) for name, cells in labels.items()}
    units = {name: unit for name, unit in table.units.items() if name in kept}
    gap = np.full(len(table), np.nan)
    for variable, sources in variables.items():
        columns[variable] = np.concatenate([gap if name is None else table.columns[name] for name in sources])
        source_units = {unit_of(table, name) for name in sources if name} - {""}
        if len(source_units) == 1:
            units[variable] = source_units.pop()
        elif source_units:
            raise InputError(
                f"Its columns have different units ({listing(sorted(source_units))}); convert them to one."
            )
    lines = None if table.lines is None else np.tile(table.lines, count)
    copied = table.copy()  # the wide one may be read too
    return dataclasses.replace(copied, columns=columns, units=units, lines=lines, has_header=True)


def _unused(name: str, taken: list[str]) -> str:
    return f"{name} #2" if name in taken else name


def _note_on_time_columns(count: int, part: str) -> str:
    return f"Each of {count} columns was read as one {part}; to map them as variables, give --time-column {NONE}."


def _from_date_columns(table: Table) -> Table | None:
    """Stack the columns that are named by dates."""
    dated = dated_names(table.columns)
    times = list(dict.fromkeys(name.time for name in dated.values()))
    kept = [name for name in table.columns if name not in dated]
    if len(times) < 2 or any(TIME.matches_exactly(name) or YEAR.matches(name) for name in kept):
        return None
    columns_by_variable: dict[str, dict[str, str]] = defaultdict(dict)
    for column, (variable, time) in dated.items():
        columns_by_variable[variable].setdefault(time, column)
    if all(len(columns) == 1 for columns in columns_by_variable.values()):  # variables that each name their date
        return None
    variables = {
        _unused(variable, kept): [columns.get(time) for time in times]
        for variable, columns in columns_by_variable.items()
    }
    stacked = _stacked(table, kept, {"time": np.array(times, object)}, variables)
    stacked.roles = table.roles | {"time": "time"}
    stacked.notes.append(_note_on_time_columns(len(dated), "time"))
    repeat_count = len(dated) - sum(map(len, columns_by_variable.values()))
    if repeat_count:
        stacked.warnings.append(f"{repeat_count} columns repeat an earlier one's date and were left out; rename them.")
    return stacked


def _flag_columns(table: Table, value_columns: list[str]) -> list[str]:
    """Return the column of flags after each column of values, or none unless every one has it."""
    flag_columns = [flags for name in value_columns if (flags := flag_column_of(table, name))]
    return flag_columns if len(flag_columns) == len(value_columns) else []


def _from_columns_for_parts(table: Table) -> Table | None:
    """Stack the months beside a year, the days beside a month, or the hours beside a date."""
    found = numbered_parts(list(table.columns))
    if found is None:
        return None
    part, numbers = found
    flag_columns = _flag_columns(table, list(numbers))
    kept = [name for name in table.columns if name not in numbers and name not in flag_columns]
    labels = {part: np.array(list(numbers.values()), float)}
    variables: dict[str, list[str | None]] = {_unused("value", kept): list(numbers)}
    if flag_columns:
        variables[_unused("flag", kept)] = list(flag_columns)
    stacked = _stacked(table, kept, labels, variables)
    stacked.notes.append(_note_on_time_columns(len(numbers), part))
    if part == "day":
        _drop_days_past_month_end(stacked)
    return stacked


def _drop_days_past_month_end(table: Table) -> None:
    """Remove the cells for days such as 30 February, which only fill the table and are no reports."""
    year = pd.to_numeric(table.columns[next(filter(YEAR.matches, table.columns))], errors="coerce")
    month = pd.to_numeric(table.columns[next(filter(MONTH.matches, table.columns))], errors="coerce")
    is_leap_year = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    lengths = np.select([(month == 2) & is_leap_year, month == 2, np.isin(month, (4, 6, 9, 11))], [29, 28, 30], 31)
    _keep_rows(table, table.columns["day"] <= lengths)


def _keep_rows(table: Table, rows: Array) -> None:
    table.columns = {name: cells[rows] for name, cells in table.columns.items()}
    if table.lines is not None:
        table.lines = table.lines[rows]


def _heading_rows(table: Table) -> dict[str, int]:
    """Return by its label each row at the top that describes the stations, as `latitude, 50.2, 50.9` does."""
    first_cells = table.peek(next(iter(table.columns)))[:_MOST_HEADING_ROWS]
    rows = {}
    for row, cell in enumerate(first_cells):
        if not isinstance(cell, str) or not cell.strip()[:1].isalpha():
            break
        label = cell.strip().rstrip(":")
        if any(map(str.isdecimal, without_unit(label))):  # a date such as Jan 2020, or an id
            break
        rows[label] = row
    has_only_labels = len(rows) == len(first_cells)
    if has_only_labels or not any(names_coordinate(label) or IDENTIFIER.matches_exactly(label) for label in rows):
        return {}
    starts_with_digit = str(first_cells[len(rows)]).strip()[:1].isdecimal()
    return rows if starts_with_digit else {}


def _unlabelled_heading_rows(table: Table) -> dict[str, int]:
    """Return the rows above the first date of the first column, if some of them have no label there."""
    first_texts = id_texts(table.peek(next(iter(table.columns)))[:_MOST_HEADING_ROWS]).tolist()
    count = next((row for row, text in enumerate(first_texts) if text[:1].isdecimal()), 0)
    if "" not in first_texts[:count] or not dated_names([first_texts[count]]):
        return {}
    return {f"row {row + 1}": row for row in range(count)}


def with_stations_stacked(table: Table, station_list: Table | None, read_options: ReadOptions) -> Table | None:
    """Stack the columns that stand for stations, as the list of stations or rows with their positions show."""
    if "x" in table.roles:
        return None
    heading_rows = _heading_rows(table) or _unlabelled_heading_rows(table)
    if station_list is None and sum(map(names_coordinate, heading_rows)) < 2:
        return None
    first, *others = table.columns
    if heading_rows:
        headings = {
            label: np.array([table.columns[name][row] for name in others], object)
            for label, row in heading_rows.items()
        }
        series = dataclasses.replace(table)
        _keep_rows(series, np.arange(len(table)) > max(heading_rows.values()))
    else:
        headings = {}
        series = table
    if station_list is None:
        return _with_positions_from_headings(series, headings)

    listed = _listed_ids(station_list)
    if _has_listed_ids(series, listed):
        return None
    spellings = [dict(zip(table.columns, table.columns, strict=True))]
    spellings += [dict(zip(others, id_texts(cells), strict=True)) for cells in headings.values()]
    matches = [_matching_ids(names, ids) for names in spellings if not _counts_columns(names) for ids in listed]
    matches = [found for found in matches if len(found) >= 2]
    matches = matches or [_matching_ids(names, ids) for names in spellings for ids in listed]
    ids = max(matches, key=len, default={})
    if len(ids) < 2:
        return None
    if heading_rows and first not in ids:
        series = _with_first_column_as_time(series)
    return _with_listed_stations(series, ids, read_options)


def _counts_columns(spellings: dict[str, str]) -> bool:
    """Tell whether a row just counts 1, 2, 3, and so would match a list's running numbers by chance."""
    numbers = [text for text in spellings.values() if text.isdecimal()]
    return len(numbers) > 1 and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _with_first_column_as_time(series: Table) -> Table:
    """Rename the first column, whose name is the label of the header's row, such as "station"."""
    first, *others = series.columns
    if TIME.matches(first) or YEAR.matches(first):
        return series
    columns = {_unused("time", others): series.columns[first]} | {name: series.columns[name] for name in others}
    return dataclasses.replace(series, columns=columns)


def _with_positions_from_headings(series: Table, headings: dict[str, Array]) -> Table | None:
    """Stack the columns that have a position in the rows above them."""
    series = _with_first_column_as_time(series)
    first, *others = series.columns
    labels = {label: cells for label, cells in headings.items() if names_coordinate(label) or HEIGHT.matches(label)}
    if not others or not has_positions(Table(labels)):
        return None
    is_station = np.any([id_texts(cells) != "" for cells in labels.values()], axis=0)
    id_label = IDENTIFIER.best_match(headings) or TIME.best_match(headings)
    ids = id_texts(headings[id_label]) if id_label and not series.has_header else np.array(others, object)
    labels = {label: cells[is_station] for label, cells in {"station": ids, **labels}.items()}
    stations = np.array(others, object)[is_station].tolist()
    kept = [first, *np.array(others, object)[~is_station]]
    stacked = _stacked(series, kept, labels, {"value": stations})
    stacked.roles = series.roles | {"id": "station"}
    elevation = HEIGHT.best_match(labels)
    if elevation:
        stacked.roles["elevation"] = elevation
    stacked.notes.append(f"Each of {len(stations)} columns was read as one station.")
    return stacked


def _listed_ids(station_list: Table) -> list[dict[str, str]]:
    """Return, for each of the list's columns that may hold ids, its ids by their keys."""
    first = next(iter(station_list.columns))
    return [
        {id_key(text): text for text in id_texts(cells) if text}
        for name, cells in station_list.columns.items()
        if name == first or not is_numeric(cells) or IDENTIFIER.matches(name)
    ]


def _has_listed_ids(table: Table, listed: list[dict[str, str]]) -> bool:
    """Tell whether one of the table's columns holds the list's ids, so that its other columns are variables."""
    first = next(iter(table.columns))
    is_first_free = not YEAR.matches(first) and not MONTH.matches(first) and not TIME.matches(first)
    for name, cells in table.columns.items():
        if any(id_key(name) in ids for ids in listed):
            continue
        sample = thinned(cells, _ROWS_JUDGED)
        if IDENTIFIER.matches(name) or (name == first and is_first_free):
            texts = list(id_texts(sample))
        elif cells.dtype == object:  # its numbers may be values that equal an id by chance
            texts = [text for text in id_texts(sample) if not text.isdecimal()]
        else:
            continue
        keys = [id_key(text) for text in texts]
        if any(sum(key in ids for key in keys) > len(sample) / 2 for ids in listed):
            return True
    return False


def _matching_ids(spellings: dict[str, str], ids: dict[str, str]) -> dict[str, str]:
    """Return the listed id of each column that is named by one, perhaps with a unit or with R's leading X."""
    matching = {}
    for column, text in spellings.items():
        keys = map(id_key, (text, without_unit(text), text.removeprefix("X")))
        key = next((key for key in keys if key in ids), None)
        if key is not None:
            matching[column] = ids[key]
    return matching


def _with_listed_stations(series: Table, ids: dict[str, str], read_options: ReadOptions) -> Table | None:
    """Stack the listed stations' columns, and those of numbers beside them, which are stations that the list lacks."""
    unlisted = {name: cells for name, cells in series.columns.items() if name not in ids}
    if any(map(IDENTIFIER.matches_exactly, unlisted)):
        return None
    times = read_times(Table(unlisted), read_options)
    time_columns = [*times.columns, *times.unused_columns]
    kept = [
        name
        for name, cells in unlisted.items()
        if name in time_columns or LEVEL.matches(name) or TIME.matches(name) or not is_numeric(cells)
    ]
    if not time_columns and not any(map(YEAR.matches, unlisted)) and len(ids) < len(unlisted):
        return None
    kept += [name for name in unlisted if YEAR.matches(name) and name not in kept]
    # An empty column is no station unless it is listed. A separator at the end of each line makes one.
    empty = [name for name, cells in unlisted.items() if pd.isna(cells).all()]
    stations = [name for name in series.columns if name not in kept and name not in empty]
    labels = {"station": np.array([ids.get(name, name) for name in stations], object)}
    stacked = _stacked(series, kept, labels, {_unused("value", kept): list(stations)})
    stacked.roles = series.roles | {"id": "station"}
    stacked.notes.append(f"Each of {len(stations)} columns was read as one station.")
    return stacked
