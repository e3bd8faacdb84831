"""The valid times and the levels of a field in a NetCDF file.

`sizes` holds the length of each of the field's dimensions that is not horizontal, in the field's order.
"""

import math
from typing import Any

import numpy as np

from ...model.arrays import Array
from ...model.errors import InputError
from ...model.units import unit_symbol
from ..formats.cf import attribute, decode_times, has_time_units
from ..table import check_size
from .choice import Layers
from .netcdf_grid import numbers_of

# The standard name of each kind of coordinate, and then the names that it has in files without one.
_VALID_TIME = ("time", "valid_time", "validtime")
_RUN_TIME = ("forecast_reference_time", "reftime", "reference_time", "init_time", "initial_time")
_LEAD_TIME = ("forecast_period", "step", "lead_time", "leadtime", "lead", "prediction_timedelta")
_MEMBER = ("realization", "number", "member", "ensemble", "ensemble_member", "ens", "expver")
_LEVEL = ("air_pressure", "height", "altitude", "depth", "level", "lev", "plev", "pressure_level", "isobaricinhpa")

_SECONDS_BY_UNIT = {
    **dict.fromkeys(("days", "day", "d"), 86_400.0),
    **dict.fromkeys(("hours", "hour", "hr", "h"), 3600.0),
    **dict.fromkeys(("minutes", "minute", "min"), 60.0),
    **dict.fromkeys(("seconds", "second", "sec", "s"), 1.0),
    "nanoseconds": 1e-9,
}
_HECTOPASCALS_BY_UNIT = {"Pa": 0.01, "hPa": 1.0, "kPa": 10.0}


def _is_kind(variable: Any, kind: tuple[str, ...]) -> bool:
    """Tell whether a coordinate is of this kind: by its standard name or, if it has none, by its name."""
    return (attribute(variable, "standard_name") or variable.name.lower()) in kind


def _first_of_kind(variables: list[Any], kind: tuple[str, ...]) -> Any:
    return next((variable for variable in variables if _is_kind(variable, kind)), None)


def _for_each_layer(values: Array, variable: Any, sizes: dict[str, int]) -> Array:
    """Repeat a coordinate's values along the dimensions that it lacks, and flatten them."""
    order = [variable.dimensions.index(name) for name in sizes if name in variable.dimensions]
    shape = [size if name in variable.dimensions else 1 for name, size in sizes.items()]
    return np.broadcast_to(values.transpose(order).reshape(shape), tuple(sizes.values())).reshape(-1)


def _times(variable: Any, sizes: dict[str, int]) -> Array:
    """Return a time coordinate's value for each layer. They are NaT if there is no such coordinate."""
    unknown = np.full(math.prod(sizes.values()), "NaT", "datetime64[s]")
    if variable is None:
        return unknown
    try:
        times = decode_times(variable, numbers_of(variable[...]).reshape(-1))
    except InputError:
        if variable.size == 1:
            return unknown  # there is nothing to choose
        raise InputError(f"The times in {variable.name!r} cannot be read; give a file with one time.") from None
    return _for_each_layer(times.reshape(variable.shape), variable, sizes)


def _lead_times(variable: Any, sizes: dict[str, int]) -> Array:
    unit = attribute(variable, "units").lower()
    if unit not in _SECONDS_BY_UNIT:
        raise InputError(f"The forecast steps in {variable.name!r} have no known unit; give them one, such as hours.")
    seconds = np.rint(numbers_of(variable[...]) * _SECONDS_BY_UNIT[unit])
    return _for_each_layer(np.asarray(seconds).astype("timedelta64[s]"), variable, sizes)


def _valid_and_run_times(coordinates: list[Any], sizes: dict[str, int]) -> tuple[Array, Array, set[str]]:
    """Return when each layer is valid, when its forecast began, and the dimensions along which these vary."""
    dated = [variable for variable in coordinates if has_time_units(variable)]
    dated.sort(key=lambda variable: "valid" not in variable.name.lower())
    lead = _first_of_kind([variable for variable in coordinates if not has_time_units(variable)], _LEAD_TIME)
    run = _first_of_kind(dated, _RUN_TIME)
    others = [variable for variable in dated if variable is not run]
    valid = _first_of_kind(others, _VALID_TIME)
    if valid is None and others:
        valid = others[0]

    if valid is not None and lead is not None and not set(lead.dimensions) <= set(valid.dimensions):
        # A time that stays the same from step to step is the start of the forecast, whatever it is called.
        run = valid
        valid = None
    elif valid is not None and lead is not None and run is None and valid.name == "time":
        is_marked_as_valid = attribute(valid, "standard_name") == "time"
        if not is_marked_as_valid and lead.dimensions != valid.dimensions:
            run = valid
            valid = None

    run_times = _times(run, sizes)
    if valid is not None:
        valid_times = _times(valid, sizes)
    elif run is not None and lead is not None:
        valid_times = run_times + _lead_times(lead, sizes)
    else:
        valid_times = run_times
    used = [variable for variable in (valid, run) if variable is not None]
    if used and lead is not None:
        used.append(lead)
    return valid_times, run_times, {name for variable in used for name in variable.dimensions}


def _is_vertical(variable: Any) -> bool:
    return (
        _is_kind(variable, _LEVEL)
        or attribute(variable, "axis") == "Z"
        or hasattr(variable, "positive")
        or unit_symbol(attribute(variable, "units")) in _HECTOPASCALS_BY_UNIT
    )


def _level_coordinate(coordinates: list[Any], field: Any, time_dimensions: set[str]) -> Any:
    """Return the coordinate that holds the field's levels, or None."""
    own_names = {*field.dimensions, *attribute(field, "coordinates").split()}
    candidates = [
        variable
        for variable in coordinates
        if variable.name in own_names
        and time_dimensions.isdisjoint(variable.dimensions)
        and not _is_kind(variable, _MEMBER)
        and (variable.size > 1 or _is_vertical(variable))
    ]
    # A file with several fields may name the single level of one as a coordinate of all.
    if len(candidates) > 1 and all(variable.ndim == 0 for variable in candidates):
        return None
    return max(candidates, key=lambda variable: (variable.size > 1, _is_vertical(variable)), default=None)


def _levels(variable: Any, sizes: dict[str, int]) -> tuple[Array, str]:
    """Return each layer's level, and the pattern that puts it into words."""
    if variable is None:
        return np.full(math.prod(sizes.values()), np.nan), ""
    levels = _for_each_layer(numbers_of(variable[...]), variable, sizes)
    unit = unit_symbol(attribute(variable, "units"))
    if unit in _HECTOPASCALS_BY_UNIT:
        return levels * _HECTOPASCALS_BY_UNIT[unit], "{} hPa"
    return levels, f"{{}} {unit}" if unit else f"{variable.name} {{}}"


def layers_of(variables: dict[str, Any], field: Any, sizes: dict[str, int]) -> Layers:
    """Return the layers of a field, in the order of its flattened dimensions."""
    if 0 in sizes.values():
        raise InputError(f"{field.name} is empty; give a file with values.")
    check_size(math.prod(sizes.values()))
    coordinates = [
        variable
        for variable in variables.values()
        if set(variable.dimensions) <= set(sizes) and np.dtype(variable.dtype).kind in "iuf"
    ]
    own_names = {*field.dimensions, *attribute(field, "coordinates").split()}
    coordinates.sort(key=lambda variable: variable.name not in own_names)
    valid_times, run_times, time_dimensions = _valid_and_run_times(coordinates, sizes)
    level = _level_coordinate(coordinates, field, time_dimensions)

    understood = time_dimensions if level is None else time_dimensions | set(level.dimensions)
    for name, size in sizes.items():
        if size > 1 and name not in understood and name.lower() not in _MEMBER:
            raise InputError(f"It has several values of {name}, which is no time or level; give a file with one.")
    return Layers(field.name, valid_times, run_times, *_levels(level, sizes))
