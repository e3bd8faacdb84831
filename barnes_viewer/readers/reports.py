"""Turning files into `Reports`: read each one's table, and work out what its columns mean."""

import functools
from pathlib import Path

from ..model.errors import InputError
from ..model.file_errors import naming_file
from ..model.read_options import ReadOptions
from ..observations.reports import Reports, number_soundings
from .concatenate import concatenate
from .formats import read_table
from .infer.join import join_positions
from .infer.levels import read_levels
from .infer.names import IDENTIFIER, marked_column
from .infer.positions import read_positions
from .infer.times import read_times
from .infer.variables import offered_variables, read_variable, temperature_among
from .infer.wide import with_one_row_per_report
from .table import Table


def read_reports(read_options: ReadOptions) -> Reports:
    """Read all the files of the options as one set of reports."""
    parts = []
    for path in read_options.paths:
        with naming_file(path):
            table = read_table(path, read_options)
            parts.append(reports_of(table, path, read_options))
    if len(parts) == 1:
        return parts[0]
    return concatenate(parts)


def read_station_list(path: str, read_options: ReadOptions) -> Table:
    """Read the list with the stations' positions. Of the options for the reports, only the encoding applies to it."""
    with naming_file(path):
        return read_table(path, ReadOptions((path,), encoding=read_options.encoding))


def reports_of(table: Table, path: str, read_options: ReadOptions) -> Reports:
    """Find the positions, ids, times, levels and variables in the table that was read from `path`."""
    if not len(table):
        raise InputError("It has no usable row; give a row for each station, with its position and value.")
    checksums = {path: table.checksum}
    station_list = None
    if read_options.stations:
        station_list = read_station_list(read_options.stations, read_options)
        checksums[read_options.stations] = station_list.checksum
    table = with_one_row_per_report(table, station_list, read_options)
    id_column = marked_column(table, "id", read_options.id_column)
    if read_options.stations and station_list is not None:
        with naming_file(read_options.stations):
            listed_positions = read_positions(station_list, read_options)
        positions, id_column = join_positions(table, id_column, station_list, listed_positions)
    else:
        positions = read_positions(table, read_options)
        other_columns = [name for name in table.columns if name not in positions.columns]
        id_column = id_column or IDENTIFIER.best_match(other_columns)
    ids = table.columns[id_column] if id_column else None

    times, time_columns = read_times(table, read_options)
    # Numbering the soundings is slow, and needed only if a column might be a level.
    sounding_numbers = functools.cache(lambda: number_soundings(positions.x, positions.y, ids, times))
    levels = read_levels(table, read_options, sounding_numbers)

    possible_roles = {
        "x": positions.columns[0],
        "y": positions.columns[1],
        "id": id_column,
        "level": levels.name if levels else None,
        "time": " + ".join(time_columns),
    }
    roles = {role: column for role, column in possible_roles.items() if column}
    variables = offered_variables(table, taken={*roles.values(), *time_columns})
    return Reports(
        name=Path(path).name,
        x=positions.x,
        y=positions.y,
        crs=positions.crs,
        ids=ids,
        times=times,
        levels=levels,
        parsers={
            name: functools.cache(functools.partial(read_variable, table, name, read_options.missing))
            for name in table.columns
        },
        variables=variables,
        aliases=table.aliases,
        temperature_name=temperature_among(variables),
        position_faults=positions.faults,
        dropped=table.dropped,
        notes=table.notes + positions.notes,
        warnings=table.warnings + positions.warnings,
        elevation=positions.elevation,
        roles=roles,
        checksums=checksums,
    )
