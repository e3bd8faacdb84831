"""The CF conventions for NetCDF: finding positions and times among a file's variables, of stations or of a grid.

A `variable` here is a `netCDF4.Variable`, and `variables` holds them by name.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT
from ...model.errors import InputError
from ..infer.names import EASTING, LATITUDE, LONGITUDE, NORTHING, TIME, Vocabulary

#: The three classic formats, and NetCDF-4, which is HDF5.
NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LATITUDE_UNITS = ("degrees_north", "degree_north", "degrees_n", "degree_n", "degreesn", "degreen")
_LONGITUDE_UNITS = ("degrees_east", "degree_east", "degrees_e", "degree_e", "degreese", "degreee")
#: Larger numbers do not fit in 64 bits, and are fill values.
_LARGEST_TIME = 1e19


def attribute(variable: Any, name: str) -> str:
    """Return a variable's attribute as text, which is empty if it has none."""
    return str(getattr(variable, name, ""))


def has_time_units(variable: Any) -> bool:
    """Tell whether a variable has a unit like "hours since 1970-01-01"."""
    return " since " in attribute(variable, "units")


def _find(
    variables: dict[str, Any], standard_name: str, vocabulary: Vocabulary, units: tuple[str, ...] = ()
) -> str | None:
    """Return the variable with this standard name, or else with one of these units, or else with a fitting name."""
    by_standard_name = [
        name for name, variable in variables.items() if attribute(variable, "standard_name") == standard_name
    ]
    by_unit = [name for name, variable in variables.items() if attribute(variable, "units").lower() in units]
    marked = by_standard_name or by_unit
    if marked:
        return vocabulary.best_match(marked) or marked[0]
    return vocabulary.best_match(variables)


def find_time(variables: dict[str, Any]) -> str | None:
    """Return the variable with the time of observation, if there is one."""
    candidates = {name: variable for name, variable in variables.items() if has_time_units(variable)}
    has_standard_name = any(attribute(variable, "standard_name") == "time" for variable in candidates.values())
    observation_times = {name: variable for name, variable in candidates.items() if "obs" in name.lower()}
    if observation_times and not has_standard_name:
        candidates = observation_times
    return _find(candidates or variables, "time", TIME) or next(iter(candidates), None)


def decode_times(variable: Any, numbers: Array) -> Array:
    """Return the times that the numbers of a variable stand for, by its unit and its calendar."""
    import cftime

    distinct, codes = np.unique(numbers, return_inverse=True)
    times = np.full(len(distinct), "NaT", "datetime64[s]")
    usable = np.abs(distinct) < _LARGEST_TIME
    calendar = attribute(variable, "calendar") or "standard"
    try:
        times[usable] = [date.isoformat() for date in cftime.num2date(distinct[usable], variable.units, calendar)]
    except (ValueError, OverflowError) as error:
        raise InputError(f"The times in {variable.name!r} cannot be read ({error}); give --time-column none.") from None
    return times[codes].reshape(numbers.shape)


def _grid_mapping_crs(variables: dict[str, Any]) -> str | None:
    import pyproj

    for variable in variables.values():
        if hasattr(variable, "grid_mapping_name") or hasattr(variable, "crs_wkt"):
            return str(pyproj.CRS.from_cf(variable.__dict__).to_string())
    return None


def find_positions(variables: dict[str, Any], preferred: Iterable[str] = ()) -> tuple[str, str, str | None]:
    """Return the variables for x and y, and their coordinate system. The `preferred` ones are searched first."""
    preferred_variables = {name: variables[name] for name in preferred}
    for candidates in (preferred_variables, variables):
        x = _find(candidates, "longitude", LONGITUDE, _LONGITUDE_UNITS)
        y = _find(candidates, "latitude", LATITUDE, _LATITUDE_UNITS)
        if x and y:
            return x, y, LONLAT
        x = _find(candidates, "projection_x_coordinate", EASTING)
        y = _find(candidates, "projection_y_coordinate", NORTHING)
        if x and y:
            return x, y, _grid_mapping_crs(variables)
    raise InputError("It has no latitude and longitude; give those variables their CF standard names or units.")
