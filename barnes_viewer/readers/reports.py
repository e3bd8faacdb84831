"""Everything that a file reports: positions, times, levels and variables, before any is chosen."""

import functools
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from ..model.errors import Array, InputError
from ..model.file_errors import listing, naming_file
from ..model.read_options import NONE, ReadOptions
from ..observations.column_names import split_unit, tokens
from ..observations.reports import Levels, Reports, Variable, id_texts, number_soundings
from .formats import read_table
from .infer import names
from .infer.join import join
from .infer.names import find_column, rank, unit_of
from .infer.numbers import is_missing, looks_numeric, read_numbers, without_fill_values
from .infer.positions import read_positions
from .infer.times import read_times
from .table import Table


def _read_variable(table: Table, name: str) -> Variable:
    numbers = without_fill_values(read_numbers(name, table.columns[name], table.decimal_marks))
    notes = []
    if numbers.unreadable.any():
        row = int(numbers.unreadable.argmax())
        notes.append(f"{name} cannot be read first at {table.where(row)}: {str(table.columns[name][row])[:40]!r}.")
    if numbers.fill_values:
        notes.append(f"In {name}, {listing(f'{value:g}' for value in numbers.fill_values)} was taken to mean missing.")
    return Variable(numbers.values, numbers.unreadable, unit_of(table, name) or numbers.unit, tuple(notes))


def _numeric_share(cells: Array) -> float:
    """The share of a sample of the cells that holds numbers; 0 if there is more text than numbers."""
    if cells.dtype.kind in "iuf":
        return float(np.isfinite(cells).mean())
    sample = [str(cell) for cell in cells[:: len(cells) // 200 + 1]]
    filled = [cell for cell in sample if not is_missing(cell)]
    count = sum(map(looks_numeric, filled))
    return count / len(sample) if cells.dtype == object and 2 * count >= len(filled) else 0.0


def _offered(table: Table, taken: set[str]) -> list[str]:
    shares = {name: _numeric_share(cells) for name, cells in table.columns.items() if name not in taken}

    def interest(name: str) -> tuple[bool, bool, int]:
        meaning = table.meanings.get(name, "")
        about_station = rank(name, names.IDENTIFIER) or rank(name, names.TIME) or name.startswith("column 1")
        about_place = any(
            rank(name, words) for words in (names.LATITUDE, names.LONGITUDE, names.EASTING, names.NORTHING)
        )
        about_place = about_place or bool({"coordinates", "east", "north"} & {*tokens(name)})
        likely = (
            split_unit(name)[0].lower() in ("value", "values", "val"),
            rank(name, names.SEA_LEVEL_PRESSURE) == 2 and shares[name] > 0.7,
            rank(name, names.TEMPERATURE) == 2 or "air_temperature" in (meaning, split_unit(name)[0]),
            not rank(name, names.HEIGHT),
            True,
        )
        return bool(about_station or about_place), shares[name] < 0.2, likely.index(True)

    return sorted((name for name, share in shares.items() if share), key=interest)


def _is_vertical(values: Array, sounding: Array) -> bool:
    """A level differs widely between the rows of one station at one time; a surface pressure does not."""
    spread = pd.Series(values).groupby(sounding).agg(["min", "max"]).dropna()
    return len(spread) > 0 and bool((spread["max"] - spread["min"] > 0.05 * spread["max"].abs()).mean() >= 0.5)


def _read_levels(table: Table, read_options: ReadOptions, soundings: Callable[[], Array]) -> Levels | None:
    if read_options.level_column == NONE:
        return None
    name = (
        find_column(table, read_options.level_column, "level_column")
        if read_options.level_column
        else table.roles.get("level")
    )
    if name is None:
        numeric = [each for each, cells in table.columns.items() if _numeric_share(cells) > 0.5]
        sure = names.best_matches(numeric, names.LEVEL)
        possible = sure + [
            each for words in (names.VERTICAL, names.HEIGHT) for each in names.best_matches(numeric, words)
        ]
        for each in possible:
            values = _read_variable(table, each).values
            one_level = each in sure and len(pd.unique(values)) == 1
            if one_level or (soundings().max() < 0.75 * len(table) and _is_vertical(values, soundings())):
                name = each
                break
        else:
            return None
    values, _, unit, _ = _read_variable(table, name)
    top = float(np.fmax.reduce(values))
    if not unit and not rank(name, names.HEIGHT) and (rank(name, names.VERTICAL) or top >= 200):
        unit = "Pa" if top > 2000 else "hPa"
    return Levels(name, "hPa", values / 100) if unit == "Pa" else Levels(name, unit, values)


def _temperature_name(variables: list[str]) -> str | None:
    found = [name for name in variables if "dew" not in name.lower() and "potential" not in name.lower()]
    return next(iter(names.best_matches(found, names.TEMPERATURE)), None)


def reports_of(table: Table, path: str, read_options: ReadOptions) -> Reports:
    checksums = {path: table.checksum}
    if not len(table):
        raise InputError("It has no usable row; give a row for each station, with its position and value.")
    id_column = (
        find_column(table, read_options.id_column, "id_column") if read_options.id_column else table.roles.get("id")
    )
    if read_options.stations:
        with naming_file(read_options.stations):
            station_list = read_table(read_options.stations, None, None, read_options.encoding)
            listed = read_positions(station_list, read_options)
        checksums[read_options.stations] = station_list.checksum
        positions, id_column = join(table, id_column, station_list, listed)
    else:
        positions = read_positions(table, read_options)
        rest = [each for each in table.columns if each not in positions.columns]
        id_column = id_column or next(iter(names.best_matches(rest, names.IDENTIFIER)), None)
    times, time_columns = read_times(table, read_options)
    ids = table.columns[id_column] if id_column else None
    levels = _read_levels(
        table, read_options, functools.cache(lambda: number_soundings(positions.x, positions.y, ids, times))
    )
    roles = {
        "x": positions.columns[0],
        "y": positions.columns[1],
        "id": id_column,
        "level": levels.name if levels else None,
    }
    roles["time"] = " + ".join(time_columns)
    variables = _offered(table, {*filter(None, roles.values()), *time_columns})
    return Reports(
        temperature_name=_temperature_name(variables),
        name=Path(path).name,
        checksums=checksums,
        x=positions.x,
        y=positions.y,
        crs=positions.crs,
        ids=ids,
        times=times,
        levels=levels,
        readers={each: functools.cache(functools.partial(_read_variable, table, each)) for each in table.columns},
        variables=variables,
        aliases=table.aliases,
        faults=positions.faults,
        dropped=table.dropped,
        notes=table.notes + positions.notes,
        roles={role: column for role, column in roles.items() if column},
    )


def _joined_variable(parts: list[Reports], name: str) -> Variable:
    present = [part.readers[name]() for part in parts if name in part.readers]
    if len(units := {variable.unit for variable in present}) > 1:
        raise InputError(f"The files give {name} in different units ({listing(sorted(units))}); open them apart.")
    absent = [Variable(np.full(len(part), np.nan), np.zeros(len(part), bool), "") for part in parts]
    each = [part.readers[name]() if name in part.readers else blank for part, blank in zip(parts, absent, strict=True)]
    values, unreadable, _, notes = zip(*each, strict=True)
    return Variable(
        np.concatenate(values), np.concatenate(unreadable), units.pop(), tuple(dict.fromkeys(sum(notes, ())))
    )


def _together(parts: list[Reports]) -> Reports:
    first = parts[0]
    for part in parts:
        kinds = [(each.crs, each.times is None, each.levels and each.levels.unit) for each in (first, part)]
        if kinds[0] != kinds[1] or part.times is None:
            raise InputError(
                f"{first.name} and {part.name} do not go together: each needs times, and both the same coordinates "
                "and kind of level; open them one at a time."
            )
    columns = dict.fromkeys(name for part in parts for name in part.readers)
    reasons = dict.fromkeys(reason for part in parts for reason in part.faults)
    return Reports(
        name=f"{first.name} and {len(parts) - 1} more",
        x=np.concatenate([part.x for part in parts]),
        y=np.concatenate([part.y for part in parts]),
        crs=first.crs,
        ids=np.concatenate([np.full(len(p), "", object) if p.ids is None else id_texts(p.ids) for p in parts]),
        times=np.concatenate([part.times for part in parts if part.times is not None]),
        levels=first.levels
        and first.levels._replace(values=np.concatenate([p.levels.values for p in parts if p.levels])),
        readers={name: functools.cache(functools.partial(_joined_variable, parts, name)) for name in columns},
        variables=list(dict.fromkeys(name for part in parts for name in part.variables)),
        aliases=first.aliases,
        temperature_name=_temperature_name([name for part in parts for name in part.variables]),
        faults={r: np.concatenate([part.faults.get(r, np.zeros(len(part), bool)) for part in parts]) for r in reasons},
        dropped=sum((part.dropped for part in parts), Counter()),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
        roles=first.roles,
        checksums={path: checksum for part in parts for path, checksum in part.checksums.items()},
    )


def read_reports(read_options: ReadOptions) -> Reports:
    parts = []
    for path in read_options.paths:
        with naming_file(path):
            table = read_table(path, read_options.sheet, read_options.decimal, read_options.encoding)
            parts.append(reports_of(table, path, read_options))
    return parts[0] if len(parts) == 1 else _together(parts)
