"""The CF conventions for NetCDF: finding positions and times among a file's variables, of stations or of a grid.

A `variable` here is a `netCDF4.Variable`, and `variables` holds them by name.
"""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT
from ...model.errors import InputError
from ...observations.time_labels import TIME_DTYPE
from ...observations.time_zones import offset_seconds
from ..infer.names import EASTING, LATITUDE, LONGITUDE, NORTHING, TIME, Vocabulary

#: The three classic formats, and NetCDF-4, which is HDF5.
NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_LATITUDE_UNITS = ("degrees_north", "degree_north", "degrees_n", "degree_n", "degreesn", "degreen")
_LONGITUDE_UNITS = ("degrees_east", "degree_east", "degrees_e", "degree_e", "degreese", "degreee")
#: Larger numbers do not fit in 64 bits, and are fill values.
_LARGEST_TIME = 1e19
_SINCE = re.compile(r"\s+(?:since|after)\s+", re.IGNORECASE)
#: 2020-07-27T06Z, 1970-1-1 0:00:00 0:00, or 20200727 0600. cftime would pass over what it does not know of these.
_EPOCH = re.compile(
    r"""
    (?P<year>-?\d{1,4}) (?: [-/.]? (?P<month>\d\d?) (?: [-/.]? (?P<day>\d\d?) )? )?
    (?: [T_\s]+ (?P<hour>\d\d?) (?: :? (?P<minute>\d\d?) (?: :? (?P<second>\d\d?) (?P<fraction>\.\d*)? )? )? )?
    \s* (?P<zone>.*)
    """,
    re.VERBOSE,
)
#: The Atmospheric Radiation Measurement programme (ARM) gives a time as the sum of these two variables.
BASE_TIME = "base_time"
TIME_OFFSET = "time_offset"


def attribute(variable: Any, name: str) -> str:
    """Return a variable's attribute as text, which is empty if it has none."""
    return str(getattr(variable, name, ""))


def has_time_units(variable: Any) -> bool:
    """Tell whether a variable has a unit like "hours since 1970-01-01"."""
    return bool(_SINCE.search(attribute(variable, "units")))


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
    found = _find(candidates or variables, "time", TIME) or next(iter(candidates), None)
    if found == BASE_TIME and TIME_OFFSET in variables:
        return TIME_OFFSET
    return found


def _plain_time_units(units: str) -> tuple[str, int]:
    """Return time units in the one spelling that cftime reads whole, and the seconds that their zone is ahead."""
    step, written = _SINCE.split(units.strip(), maxsplit=1)
    epoch = _EPOCH.fullmatch(written.strip("()[] "))
    zone_seconds = offset_seconds(epoch["zone"].removesuffix(" UTC") or "UTC") if epoch else None
    if epoch is None or zone_seconds is None:
        raise ValueError(f"{written!r} is not a date")
    date = f"{epoch['year']}-{epoch['month'] or 1}-{epoch['day'] or 1}"
    clock = ":".join(f"{int(epoch[part] or 0):02}" for part in ("hour", "minute", "second"))
    fraction = (epoch["fraction"] or "").rstrip(".")
    return f"{step.lower()} since {date} {clock}{fraction}", zone_seconds


def decode_times(variable: Any, numbers: Array) -> Array:
    """Return the times that the numbers of a variable stand for, by its unit and its calendar."""
    import cftime

    distinct, codes = np.unique(numbers, return_inverse=True)
    times = np.full(len(distinct), "NaT", "datetime64[ms]")
    usable = np.abs(distinct) < _LARGEST_TIME
    calendar = attribute(variable, "calendar") or "standard"
    try:
        units, zone_seconds = _plain_time_units(attribute(variable, "units"))
        times[usable] = [date.isoformat() for date in cftime.num2date(distinct[usable], units, calendar)]
    except (ValueError, OverflowError) as error:
        raise InputError(f"The times in {variable.name!r} cannot be read ({error}); give --time-column none.") from None
    # A fraction of a day is seldom exact, and 11:59:59.999 is meant as noon.
    rounded = (times + np.timedelta64(500, "ms")).astype(TIME_DTYPE)
    in_utc = rounded - np.timedelta64(zone_seconds, "s")
    return in_utc[codes].reshape(numbers.shape)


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
