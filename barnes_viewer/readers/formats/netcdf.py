"""Stations in NetCDF: CF points, time series and profiles, ragged or not, and plain record layouts.

The table gets a row for every combination of station, time and level. Each variable is repeated along the
dimensions that it lacks.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ..infer.names import IDENTIFIER
from ..table import Table, check_size, is_numeric
from .cf import NETCDF_SIGNATURES, attribute, decode_times, find_positions, find_time, has_time_units
from .format import Format, Source
from .isolated import decode_in_subprocess

_FLOAT32_DIGITS = 7
_MOST_NOTES = 3


class _RaggedLink(NamedTuple):
    """How the entries of an inner dimension, such as observations, belong to an outer one, such as stations."""

    inner: str
    #: For each entry of the inner dimension, its index along the outer one.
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


def _cells(variable: Any, is_time: bool) -> Array:
    """Return a variable's values in its own shape: as text, as times, or as floats with NaN where missing."""
    if _is_characters(variable):
        return _strings(variable)
    stored: Any = np.ma.asarray(variable[...])
    if not is_numeric(stored):
        return np.asarray(stored, object)
    if is_time and has_time_units(variable):
        return decode_times(variable, stored.astype(np.float64).filled(np.nan))
    if stored.dtype == np.float32:
        return _shortest_decimals(stored.filled(np.nan))
    return stored.astype(np.float64).filled(np.nan)


def _ragged_links(variables: dict[str, Any]) -> dict[str, _RaggedLink]:
    """Return the links of CF's contiguous and indexed ragged arrays, by their outer dimension."""
    links = {}
    for variable in variables.values():
        if inner := attribute(variable, "sample_dimension"):
            counts = np.ma.filled(variable[:], 0)
            check_size(int(counts.sum()))
            links[variable.dimensions[0]] = _RaggedLink(inner, np.repeat(np.arange(len(counts)), counts))
        elif outer := attribute(variable, "instance_dimension"):
            links[outer] = _RaggedLink(variable.dimensions[0], np.asarray(variable[:]))
    return links


def _is_ragged_link(variable: Any) -> bool:
    return hasattr(variable, "sample_dimension") or hasattr(variable, "instance_dimension")


def _is_vertical(name: str, variable: Any) -> bool:
    if attribute(variable, "axis") == "Z" or hasattr(variable, "positive"):
        return True
    is_coordinate = _dimensions(variable) == (name,)
    return is_coordinate and attribute(variable, "units") in ("hPa", "Pa")


def _find_level(variables: dict[str, Any], station_dimensions: tuple[str, ...]) -> str | None:
    """Return the vertical coordinate. One with a single value for each station is its elevation, and no level."""
    for name, variable in variables.items():
        if _is_vertical(name, variable) and not set(_dimensions(variable)) <= set(station_dimensions):
            return name
    return None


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
    links = _ragged_links(variables)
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
                indices[outer] = link.outer_indices[indices[link.inner]]
    return indices, row_count


def _flatten(dataset: Any) -> Table:
    roles, crs = _find_roles(dict(dataset.variables))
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
        is_unused_scalar = not dimensions and name not in roles.values()
        if is_unused_scalar or _is_ragged_link(variable):
            continue
        cells = np.asarray(_cells(variable, is_time=name == roles.get("time")))
        by_row = np.asarray(cells[tuple(indices.get(dimension, 0) for dimension in dimensions)])
        table.columns[name] = np.broadcast_to(by_row, (row_count,)).copy()
        table.units[name] = attribute(variable, "units")
        table.meanings[name] = attribute(variable, "standard_name") or attribute(variable, "long_name")
    table.roles = {role: name for role, name in roles.items() if name in table.columns}
    return table


def _decode(data: bytes) -> Table:
    import netCDF4

    # From memory, since on disk the library pads a file that was cut short with zeros.
    with netCDF4.Dataset("stations", memory=data) as dataset:
        return _flatten(dataset)


def _is_netcdf(source: Source) -> bool:
    return source.data.startswith(NETCDF_SIGNATURES)


def _read_netcdf(source: Source) -> Table:
    return decode_in_subprocess(_decode, source.data, format_name="NetCDF")


NETCDF = Format("NetCDF", suffixes=(".nc", ".cdf"), recognises=_is_netcdf, read=_read_netcdf)
