"""Turning files into `Reports`: read each one's table, and work out what its columns mean."""

import dataclasses
import functools
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from ..model.errors import InputError
from ..model.file_errors import Ambiguous, listing, naming_file
from ..model.read_options import NONE, ReadOptions
from ..observations.reports import Reports, Variable, WideForm, number_soundings
from .concatenate import concatenate
from .formats import read_table
from .infer.join import join_positions
from .infer.levels import declined_level_column, read_levels
from .infer.long import find_long_table, names_variables
from .infer.names import IDENTIFIER, marked_column
from .infer.positions import read_positions
from .infer.times import read_times
from .infer.unit_columns import read_with_units
from .infer.unused_time import unused_time_warnings
from .infer.variables import offered_variables, quantity_of, temperature_among
from .infer.where import NoRowLeft, rows_where, wanted_values
from .infer.wide import with_stations_stacked, with_times_stacked
from .infer.wind import find_wind_columns
from .table import Table

#: --skip-rows would skip lines of the reports, so it is no remedy for a list of stations.
_ADVICE_TO_SKIP = re.compile(r"[;.]\s[Ii]f\s[^;.]*--skip-rows.*")
_ADVICE_FOR_LIST = ". Make the list of stations begin with one line that names every column, right above its rows."


def read_reports(read_options: ReadOptions, read: Callable[[str, ReadOptions], Table] = read_table) -> Reports:
    """Read all the files of the options as one set of reports. `read` returns the table of one file."""
    parts = []
    passed_over: list[NoRowLeft] = []
    checksums = {}
    for path in read_options.paths:
        try:
            with naming_file(path):
                table = read(path, read_options)
                checksums[path] = table.checksum
                parts.append(reports_of(table, path, read_options))
        except NoRowLeft as error:
            passed_over.append(error)
    if not parts:
        raise passed_over[0]
    reports = parts[0] if len(parts) == 1 else concatenate(parts)
    if not passed_over:
        return reports
    dropped: Counter[str] = sum((error.dropped for error in passed_over), reports.dropped)
    return dataclasses.replace(reports, dropped=dropped, checksums=checksums | reports.checksums)


def read_station_list(path: str, read_options: ReadOptions) -> Table:
    """Read the list with the stations' positions. Of the options for the reports, only the encoding applies to it."""
    with naming_file(path):
        try:
            table = read_table(path, ReadOptions((path,), encoding=read_options.encoding))
        except Ambiguous as error:
            if error.option != "sheet":
                raise
            # The usual advice, --sheet, would choose among the sheets of the reports.
            raise InputError(
                f"It is not clear which of its tables ({listing(error.choices)}) lists the stations; "
                "save that one as a file of its own, and give it with --stations."
            ) from None
        except InputError as error:
            error.args = (_ADVICE_TO_SKIP.sub(_ADVICE_FOR_LIST, str(error)),)
            raise
    table.warnings = [_ADVICE_TO_SKIP.sub(_ADVICE_FOR_LIST, warning) for warning in table.warnings]
    return table


def reports_of(table: Table, path: str, read_options: ReadOptions) -> Reports:
    """Find the positions, ids, times, levels and variables in the table that was read from `path`."""
    if not len(table):
        raise InputError("It has no usable row; give a row for each station, with its position and value.")
    checksums = {path: table.checksum}
    station_list = None
    if read_options.stations:
        station_list = read_station_list(read_options.stations, read_options)
        checksums[read_options.stations] = station_list.checksum

    def reports_from(rows: Table) -> Reports:
        return _reports_of_rows(rows, station_list, Path(path).name, checksums, read_options)

    if by_station := with_stations_stacked(table, station_list, read_options):
        return reports_from(by_station)
    if by_time := with_times_stacked(table, read_options):
        wide = WideForm(list(table.columns), functools.cache(lambda: reports_from(table)))
        return dataclasses.replace(reports_from(by_time), wide_form=wide)
    return reports_from(table)


def _reports_of_rows(
    table: Table, station_list: Table | None, file_name: str, checksums: dict[str, str], read_options: ReadOptions
) -> Reports:
    """Return the reports of a table that has a row for each."""
    conditions = wanted_values(table, read_options.where)
    table = rows_where(table, conditions)
    id_column = marked_column(table, "id", read_options.id_column)
    if read_options.stations and station_list is not None:
        with naming_file(read_options.stations):
            listed_positions = read_positions(station_list, read_options)
        positions, id_column = join_positions(table, id_column, station_list, listed_positions)
    else:
        positions = read_positions(table, read_options)
        other_columns = [name for name in table.columns if name not in positions.columns]
        id_column = id_column or IDENTIFIER.best_match(name for name in other_columns if not names_variables(name))
    id_cells = table.peek(id_column) if id_column else None

    times, used_time_columns, other_dates = read_times(table, read_options)
    time_columns = [*used_time_columns, *other_dates]
    # Numbering the soundings is slow, and needed only if a column might be a level.
    sounding_numbers = functools.cache(lambda: number_soundings(positions.x, positions.y, id_cells, times))
    levels = read_levels(table, read_options, sounding_numbers)

    possible_roles = {
        "x": positions.columns[0],
        "y": positions.columns[1],
        "id": id_column,
        "level": levels.name if levels else None,
        "time": " + ".join(dict.fromkeys(used_time_columns)),
    }
    roles = {role: column for role, column in possible_roles.items() if column}
    taken = {*roles.values(), *positions.parts, *time_columns}
    variables = offered_variables(table, taken)
    parsers: dict[str, Callable[[], Variable]] = {
        name: functools.cache(functools.partial(read_with_units, table, name, read_options.missing))
        for name in table.columns
    }
    notes = table.notes + positions.notes
    long_table = find_long_table(table, taken, sounding_numbers)
    if long_table:
        parsers |= long_table.parsers(read_options.missing)
        variables = long_table.offered(variables, is_narrowed=long_table.name_column in conditions)
        notes.append(long_table.note())
    time_warnings = []
    if times is None and read_options.time_column != NONE:
        time_warnings = unused_time_warnings(table, {*taken, *conditions}, read_options, sounding_numbers)
    # A further --where on a column would add rows, so one that has a condition cannot be advised.
    labels = [name for name in table.columns if name not in {*positions.columns, *time_columns, *conditions}]
    return Reports(
        name=file_name,
        x=positions.x,
        y=positions.y,
        crs=positions.crs,
        id_cells=id_cells,
        times=times,
        levels=levels,
        parsers=parsers,
        variables=variables,
        quantity_of=functools.partial(quantity_of, table),
        aliases=table.aliases,
        temperature_name=temperature_among(variables),
        position_faults=positions.faults,
        dropped=table.dropped,
        notes=notes,
        warnings=table.warnings + positions.warnings + time_warnings,
        elevation=positions.elevation,
        roles=roles,
        wind_columns=find_wind_columns(table, list(parsers), taken, read_options),
        assumed_month=table.assumed_month,
        has_paper_format=table.has_paper_format,
        checksums=checksums,
        labels={name: functools.partial(table.cells, name) for name in labels},
        mixes_times=bool(time_warnings) or read_options.time_column == NONE,
        mixed_level_column=declined_level_column(table, read_options, sounding_numbers),
    )
