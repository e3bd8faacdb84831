"""Stations in NetCDF: CF points, time series and profiles, ragged or not, and plain record layouts.

The table gets a row for every combination of station, time and level. Each variable is repeated along the
dimensions that it lacks.
"""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.read_options import NONE
from ...model.units import unit_symbol
from ...observations.time_labels import NO_DATE
from ..infer.names import IDENTIFIER
from ..infer.time_columns import DURATION_UNITS
from ..table import Table, check_size, is_datetime, is_numeric
from .cf import (
    BASE_TIME,
    NETCDF_SIGNATURES,
    TIME_OFFSET,
    attribute,
    decode_times,
    find_positions,
    find_time,
    has_time_units,
)
from .format import Format, Source
from .isolated import decode_in_subprocess

_FLOAT32_DIGITS = 7
_MOST_NOTES = 3
#: The outer index of an entry that belongs to no station, because its room in the file is still spare.
_SPARE = -1
#: As seconds since 1970, this is past the year 5000.
_MOST_SECONDS = 1e11
#: By CF's cell methods, these statistics of a quantity are differences.
_SPREAD = re.compile(r":\s*(range|standard_deviation)\b")


class _RaggedLink(NamedTuple):
    """How the entries of an inner dimension, such as observations, belong to an outer one, such as stations."""

    inner: str
    #: For each entry of the inner dimension, its index along the outer one, or `_SPARE`.
    outer_indices: Array


def _is_characters(variable: Any) -> bool:
    return bool(variable.dtype == "S1")


def _dimensions(variable: Any) -> tuple[str, ...]:
    """Return a variable's dimensions, without the one along which the characters of a string run."""
    if _is_characters(variable):
        return tuple(variable.dimensions[:-1])
    return tuple(variable.dimensions)


def _shortest_decimals(single: Array) -> Array:
    """Widen float32 to the float64 that was meant: 7.3, and not 7.30000019."""
    exact = single.astype(np.float64)
    with np.errstate(all="ignore"):
        exponent = np.floor(np.log10(np.abs(exact)))
        scale = 10.0 ** (_FLOAT32_DIGITS - 1 - exponent)
        rounded = np.round(exact * scale) / scale
        return np.where(rounded.astype(np.float32) == single, rounded, exact)


def _strings(variable: Any) -> Array:
    variable.set_auto_chartostring(False)
    characters = np.ascontiguousarray(np.ma.filled(variable[...], b""))
    *shape, length = characters.shape
    strings = characters.view(f"S{length}").reshape(shape)
    return np.asarray(np.char.strip(np.char.decode(strings, "utf-8", "replace")), object)


def _cells(variable: Any) -> Array:
    """Return a variable's values in its own shape: as text, or as floats with NaN where missing."""
    if _is_characters(variable):
        return _strings(variable)
    stored: Any = np.ma.asarray(variable[...])
    if not is_numeric(stored):
        return np.asarray(stored, object)
    if stored.dtype == np.float32:
        return _shortest_decimals(stored.filled(np.nan))
    return stored.astype(np.float64).filled(np.nan)


def _numbers(variable: Any) -> Array:
    return np.ma.filled(np.ma.asarray(variable[...], np.float64), np.nan)


def _times(name: str, variables: dict[str, Any]) -> Array:
    """Return the values of the time variable as times, or as they are if they have no unit of time."""
    variable = variables[name]
    cells = _cells(variable)
    if not is_numeric(cells):
        return cells
    base = variables.get(BASE_TIME)
    has_base = name == TIME_OFFSET and base is not None and has_time_units(base) and base.size == 1
    if has_time_units(variable) and not has_base:
        return decode_times(variable, _numbers(variable))
    step = attribute(variable, "units").lower().partition(" ")[0]
    seconds_per_unit = DURATION_UNITS.get(step or "s") if has_base else DURATION_UNITS.get(step)
    if seconds_per_unit is None:
        return cells
    start = decode_times(base, _numbers(base).ravel())[0] if has_base else np.datetime64(NO_DATE, "s")
    seconds = np.round(_numbers(variable) * seconds_per_unit)
    seconds = np.where(np.abs(seconds) < _MOST_SECONDS, seconds, np.nan)
    return np.asarray(start + seconds.astype("timedelta64[s]"))


def _meaning(variable: Any) -> str:
    """Return a variable's standard or long name, followed by "difference" if its attributes say that it is one."""
    name = attribute(variable, "standard_name") or attribute(variable, "long_name")
    is_difference = "difference" in attribute(variable, "units_metadata")
    if is_difference or _SPREAD.search(attribute(variable, "cell_methods")):
        return f"{name} difference".strip()
    return name


def _ragged_links(variables: dict[str, Any], sizes: dict[str, int]) -> dict[str, _RaggedLink]:
    """Return the links of CF's contiguous and indexed ragged arrays, by their outer dimension."""
    links = {}
    for variable in variables.values():
        if inner := attribute(variable, "sample_dimension"):
            counts = np.ma.filled(variable[:], 0).astype(np.int64).clip(min=0)
            check_size(sizes[inner])
            if counts.sum() > sizes[inner]:
                raise InputError(f"Its {variable.name} counts more reports than it holds; fetch it again.")
            indices = np.full(sizes[inner], _SPARE)
            indices[: counts.sum()] = np.repeat(np.arange(len(counts)), counts)
            links[variable.dimensions[0]] = _RaggedLink(inner, indices)
        elif outer := attribute(variable, "instance_dimension"):
            indices = np.ma.filled(np.ma.asarray(variable[:], np.int64), _SPARE).clip(min=_SPARE)
            if (indices >= sizes[outer]).any():
                raise InputError(f"Its {variable.name} points to a {outer} that it does not hold; fetch it again.")
            links[outer] = _RaggedLink(variable.dimensions[0], indices)
    return links


def _is_ragged_link(variable: Any) -> bool:
    return hasattr(variable, "sample_dimension") or hasattr(variable, "instance_dimension")


def _is_vertical(name: str, variable: Any) -> bool:
    if attribute(variable, "axis") == "Z" or hasattr(variable, "positive"):
        return True
    is_coordinate = _dimensions(variable) == (name,)
    return is_coordinate and unit_symbol(attribute(variable, "units")) in ("hPa", "Pa", "kPa")


def _find_level(variables: dict[str, Any], station_dimensions: tuple[str, ...]) -> str | None:
    """Return the vertical coordinate. One with a single value for each station is its elevation, and no level."""
    for name, variable in variables.items():
        if _is_vertical(name, variable) and not set(_dimensions(variable)) <= set(station_dimensions):
            return name
    return None


def _is_station_elevation(name: str, variable: Any) -> bool:
    """Tell whether a variable with a single value is the elevation, as in a file that holds one station."""
    return attribute(variable, "standard_name") in ("altitude", "surface_altitude") or name in ("alt", "elevation")


def _find_id(variables: dict[str, Any]) -> str | None:
    for name, variable in variables.items():
        if attribute(variable, "cf_role").endswith("_id"):
            return name
    return IDENTIFIER.best_match(variables)


def _find_roles(variables: dict[str, Any]) -> tuple[dict[str, str], str | None]:
    """Return the variables for position, time, id and level, and the coordinate system."""
    x, y, crs = find_positions(variables)
    station_dimensions = _dimensions(variables[x])
    if station_dimensions != _dimensions(variables[y]):
        raise InputError("It holds a grid, not stations; open a file of station reports.")
    roles = {
        "x": x,
        "y": y,
        "time": find_time(variables),
        "id": _find_id(variables),
        "level": _find_level(variables, station_dimensions),
    }
    return {role: name for role, name in roles.items() if name}, crs


def _innermost(dimension: str, links: dict[str, _RaggedLink]) -> str:
    for _ in range(len(links)):  # bounded, since the links of a damaged file may form a circle
        if dimension in links:
            dimension = links[dimension].inner
    return dimension


def _row_indices(
    variables: dict[str, Any], sizes: dict[str, int], roles: dict[str, str]
) -> tuple[dict[str, Array], int]:
    """Return each row's index along every dimension of position, time and level, and the number of rows."""
    links = _ragged_links(variables, sizes)
    coordinates = [variables[roles[role]] for role in ("x", "time", "level") if roles.get(role) in variables]
    spanned = [_innermost(dimension, links) for variable in coordinates for dimension in _dimensions(variable)]
    dimensions = list(dict.fromkeys(spanned))
    shape = [sizes[dimension] for dimension in dimensions]
    row_count = math.prod(shape)
    check_size(row_count, len(variables))

    indices = dict(zip(dimensions, np.indices(shape).reshape(len(shape), row_count), strict=True))
    for _ in range(len(links)):  # each round reaches one link further out: observation, profile, station
        for outer, link in links.items():
            if link.inner in indices:
                inner_indices = indices[link.inner]
                indices[outer] = np.where(inner_indices == _SPARE, _SPARE, link.outer_indices[inner_indices])
    if links and indices:
        is_written = np.all([along != _SPARE for along in indices.values()], axis=0)
        indices = {dimension: along[is_written] for dimension, along in indices.items()}
        row_count = int(is_written.sum())
    return indices, row_count


def _flatten(dataset: Any, time_column: str | None) -> Table:
    roles, crs = _find_roles(dict(dataset.variables))
    if time_column in dataset.variables:
        roles["time"] = str(time_column)
    sizes = {name: len(dimension) for name, dimension in dataset.dimensions.items()}
    # A lone character is only a holder for attributes, such as a grid mapping.
    variables = {
        name: variable
        for name, variable in dataset.variables.items()
        if variable.dimensions or not _is_characters(variable)
    }
    indices, row_count = _row_indices(variables, sizes, roles)

    table = Table(columns={}, crs=crs)
    for name, variable in variables.items():
        dimensions = _dimensions(variable)
        if any(dimension not in indices and sizes[dimension] != 1 for dimension in dimensions):
            varies_by_row = any(dimension in indices for dimension in dimensions)
            if varies_by_row and not _is_characters(variable) and len(table.notes) < _MOST_NOTES:
                table.notes.append(f"{name} has a further dimension, and is not offered.")
            continue
        is_unused_scalar = not dimensions and name not in roles.values() and not _is_station_elevation(name, variable)
        if is_unused_scalar or _is_ragged_link(variable):
            continue
        is_time = name == roles.get("time") and time_column != NONE
        cells = np.asarray(_times(name, variables) if is_time else _cells(variable))
        by_row = np.asarray(cells[tuple(indices.get(dimension, 0) for dimension in dimensions)])
        table.columns[name] = np.broadcast_to(by_row, (row_count,)).copy()
        table.units[name] = attribute(variable, "units")
        table.meanings[name] = _meaning(variable)
        if is_time and is_datetime(cells):
            table.units[name] = ""  # the zone of the epoch is already allowed for
    table.roles = {role: name for role, name in roles.items() if name in table.columns}
    return table


def _decode(data: bytes, time_column: str | None) -> Table:
    import netCDF4

    # From memory, since on disk the library pads a file that was cut short with zeros.
    with netCDF4.Dataset("stations", memory=data) as dataset:
        return _flatten(dataset, time_column)


def _is_netcdf(source: Source) -> bool:
    return source.data.startswith(NETCDF_SIGNATURES)


def _read_netcdf(source: Source) -> Table:
    return decode_in_subprocess(_decode, source.data, source.options.time_column, format_name="NetCDF")


NETCDF = Format("NetCDF", suffixes=(".nc", ".cdf"), recognises=_is_netcdf, read=_read_netcdf)
