"""NetCDF: CF points, time series and profiles, ragged or not, and plain record layouts."""

import math
from typing import Any

import numpy as np

from ...model.errors import Array, InputError
from ..infer.names import EASTING, IDENTIFIER, LATITUDE, LONGITUDE, NORTHING, TIME, Vocabulary, best_matches
from ..table import Table, check_rows

NETCDF_STARTS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_NORTH = ("degrees_north", "degree_north", "degrees_n", "degree_n", "degreesn", "degreen")
_EAST = ("degrees_east", "degree_east", "degrees_e", "degree_e", "degreese", "degreee")


def attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, ""))


def _axes(variable: Any) -> tuple[str, ...]:
    """The dimensions, less the one that a string's letters run along."""
    return tuple(variable.dimensions[:-1] if variable.dtype == "S1" else variable.dimensions)


def _find(variables: dict[str, Any], standard_name: str, units: tuple[str, ...], words: Vocabulary) -> str | None:
    by_standard = [name for name, each in variables.items() if attribute(each, "standard_name") == standard_name]
    by_unit = [name for name, each in variables.items() if attribute(each, "units").lower() in units]
    found = by_standard or by_unit or best_matches(variables, words)
    return (best_matches(found, words) or found)[0] if found else None


def _find_time(variables: dict[str, Any]) -> str | None:
    coded = {name: each for name, each in variables.items() if " since " in attribute(each, "units")}
    observed = {name: each for name, each in coded.items() if "obs" in name.lower()}
    standard = any(attribute(each, "standard_name") == "time" for each in coded.values())
    candidates = coded if standard else observed or coded
    return _find(candidates or variables, "time", (), TIME) or next(iter(candidates), None)


def as_written(single: Array) -> Array:
    """float32 7.3 as float64 7.3, not 7.30000019."""
    exact = single.astype(np.float64)
    with np.errstate(all="ignore"):
        scale = 10.0 ** (6 - np.floor(np.log10(np.abs(exact))))
        short = np.round(exact * scale) / scale
        return np.where(short.astype(np.float32) == single, short, exact)


def decode_times(variable: Any, numbers: Array) -> Array:
    import cftime

    distinct, codes = np.unique(numbers, return_inverse=True)
    times = np.full(len(distinct), "NaT", "datetime64[s]")
    usable = np.abs(distinct) < 1e19
    calendar = attribute(variable, "calendar") or "standard"
    try:
        times[usable] = [date.isoformat() for date in cftime.num2date(distinct[usable], variable.units, calendar)]
    except (ValueError, OverflowError) as error:
        raise InputError(f"The times in {variable.name!r} cannot be read ({error}); give --time-column none.") from None
    return times[codes].reshape(numbers.shape)


def _cells(variable: Any, is_time: bool) -> Array:
    if variable.dtype == "S1":
        variable.set_auto_chartostring(False)
        letters = np.ascontiguousarray(np.ma.filled(variable[...], b""))
        words = letters.view(f"S{letters.shape[-1]}").reshape(letters.shape[:-1])
        return np.asarray(np.char.strip(np.char.decode(words, "utf-8", "replace")), object)
    stored: Any = np.ma.asarray(variable[...])
    if stored.dtype.kind not in "iuf":
        return np.asarray(stored, object)
    if is_time and " since " in attribute(variable, "units"):
        return decode_times(variable, stored.astype(np.float64).filled(np.nan))
    return as_written(stored.filled(np.nan)) if stored.dtype == np.float32 else stored.astype(np.float64).filled(np.nan)


def _ragged_links(variables: dict[str, Any]) -> dict[str, tuple[str, Array]]:
    """For an outer dimension: the inner one, and the outer index of each of its entries."""
    links = {}
    for variable in variables.values():
        if inner := attribute(variable, "sample_dimension"):
            counts = np.ma.filled(variable[:], 0)
            check_rows(int(counts.sum()))
            links[variable.dimensions[0]] = inner, np.repeat(np.arange(len(counts)), counts)
        elif outer := attribute(variable, "instance_dimension"):
            links[outer] = variable.dimensions[0], np.asarray(variable[:])
    return links


def _crs(variables: dict[str, Any]) -> str | None:
    import pyproj

    mapping = next(
        (each for each in variables.values() if hasattr(each, "grid_mapping_name") or hasattr(each, "crs_wkt")), None
    )
    return None if mapping is None else str(pyproj.CRS.from_cf(mapping.__dict__).to_string())


def find_positions(variables: dict[str, Any], preferred: set[str] | None = None) -> tuple[str, str, str | None]:
    """The variables for x and y, and their CRS. A grid prefers its coordinate variables."""
    for among in ({name: variables[name] for name in preferred or ()}, variables):
        x, y = _find(among, "longitude", _EAST, LONGITUDE), _find(among, "latitude", _NORTH, LATITUDE)
        if x and y:
            return x, y, "EPSG:4326"
        x, y = (
            _find(among, "projection_x_coordinate", (), EASTING),
            _find(among, "projection_y_coordinate", (), NORTHING),
        )
        if x and y:
            return x, y, _crs(variables)
    raise InputError("It has no latitude and longitude; give those variables their CF standard names or units.")


def _roles(variables: dict[str, Any]) -> tuple[dict[str, str], str | None]:
    x, y, crs = find_positions(variables)
    if _axes(variables[x]) != _axes(variables[y]):
        raise InputError("It holds a grid, not stations; open a file of station reports.")
    identified = [name for name, each in variables.items() if attribute(each, "cf_role").endswith("_id")]
    upright = [
        name
        for name, each in variables.items()
        if (attribute(each, "axis") == "Z" or hasattr(each, "positive") or _axes(each) == (name,))
        and (attribute(each, "axis") == "Z" or hasattr(each, "positive") or attribute(each, "units") in ("hPa", "Pa"))
        and not set(_axes(each)) <= set(_axes(variables[x]))
    ]
    named = identified or best_matches(variables, IDENTIFIER)
    roles = {
        "x": x,
        "y": y,
        "time": _find_time(variables),
        "id": next(iter(named), None),
        "level": next(iter(upright), None),
    }
    return {role: name for role, name in roles.items() if name}, crs


def decode_netcdf(data: bytes) -> Table:
    import netCDF4

    # From memory, since on disk the library pads a file that was cut short with zeros.
    with netCDF4.Dataset("stations", memory=data) as dataset:
        variables = {name: each for name, each in dataset.variables.items() if each.dimensions or each.dtype != "S1"}
        roles, crs = _roles(dict(dataset.variables))
        links = _ragged_links(variables)

        def innermost(dimension: str) -> str:
            for _ in links:
                dimension = links[dimension][0] if dimension in links else dimension
            return dimension

        spanning = [variables[roles[role]] for role in ("x", "time", "level") if roles.get(role) in variables]
        axes = list(dict.fromkeys(innermost(axis) for variable in spanning for axis in _axes(variable)))
        shape = [len(dataset.dimensions[axis]) for axis in axes]
        check_rows(math.prod(shape), len(variables))
        indices = dict(zip(axes, np.indices(shape).reshape(len(axes), math.prod(shape)), strict=True))
        for _ in links:
            indices |= {outer: index[indices[inner]] for outer, (inner, index) in links.items() if inner in indices}
        table = Table({}, crs=crs)
        for name, variable in variables.items():
            kept = [axis for axis in _axes(variable) if axis in indices or len(dataset.dimensions[axis]) == 1]
            bookkeeping = hasattr(variable, "sample_dimension") or hasattr(variable, "instance_dimension")
            if len(kept) < len(_axes(variable)) and set(kept) & set(indices) and variable.dtype != "S1":
                table.notes.append(f"{name} has a further dimension, and is not offered.")
            elif len(kept) == len(_axes(variable)) and (kept or name in roles.values()) and not bookkeeping:
                cells = np.asarray(_cells(variable, name == roles.get("time")))
                picked = np.asarray(cells[tuple(indices.get(axis, 0) for axis in kept)])
                table.columns[name] = np.broadcast_to(picked, (math.prod(shape),)).copy()
                table.units[name] = attribute(variable, "units")
                table.meanings[name] = attribute(variable, "standard_name") or attribute(variable, "long_name")
        table.roles = {role: name for role, name in roles.items() if name in table.columns}
        table.notes = table.notes[:3]
        return table
