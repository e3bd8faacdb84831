"""A first guess from a gridded NetCDF file."""

import os
from typing import Any

import numpy as np

from ..model.errors import InputError
from ..model.file_errors import Ambiguous, listing, naming_file
from ..model.first_guess import FirstGuess
from ..model.units import symbol
from ..observations.time_labels import time_label
from ..observations.time_parsing import parse_time
from .files import read_bytes
from .formats.isolated import decode_apart
from .formats.netcdf import NETCDF_STARTS, attribute, decode_times, find_positions
from .table import check_rows

_NEAR_ENOUGH = np.timedelta64(3, "h")


def _index_along(dataset: Any, dimension: str, time: np.datetime64 | None, level: float | None) -> int:
    if len(dataset.dimensions[dimension]) == 1:
        return 0
    coordinate = dataset.variables.get(dimension)
    numbers = np.ma.filled(np.ma.asarray(coordinate[:], np.float64), np.nan) if coordinate is not None else None
    if numbers is not None and " since " in attribute(coordinate, "units"):
        times = decode_times(coordinate, numbers)
        if time is not None and np.abs(times - time).min() <= _NEAR_ENOUGH:
            return int(np.abs(times - time).argmin())
        span = f"{time_label(times.min())} to {time_label(times.max())}"
        raise InputError(
            f"It has several times ({span}), and none within 3 hours of the stations'; give a file with one."
        )
    if numbers is not None and level is not None:
        matching = np.flatnonzero(np.isclose(numbers / (100 if attribute(coordinate, "units") == "Pa" else 1), level))
        if len(matching):
            return int(matching[0])
    raise InputError(f"It has several values of {dimension}, and none is the stations' level; give a file with one.")


def _decode(data: bytes, variable: str | None, time: np.datetime64 | None, level: float | None) -> dict[str, Any]:
    import netCDF4

    with netCDF4.Dataset("guess", memory=data) as dataset:
        x, y, crs = find_positions(
            dict(dataset.variables), {name for name in dataset.dimensions if name in dataset.variables}
        )
        axes = [dataset[name].dimensions for name in (y, x)]
        if axes[0] == axes[1] or len(axes[0]) != 1 or len(axes[1]) != 1:
            raise InputError("It holds no grid with one-dimensional coordinates; regrid it to one.")
        (rows,), (columns,) = axes
        fields = [name for name, each in dataset.variables.items() if {rows, columns} <= set(each.dimensions)]
        fields = [name for name in fields if attribute(dataset[name], "standard_name") not in ("latitude", "longitude")]
        if variable not in fields and (variable is not None or len(fields) != 1):
            raise Ambiguous(
                f"Its fields are {listing(fields) or 'none'}; choose one with --guess-value.", "variable", tuple(fields)
            )
        field = dataset[variable or fields[0]]
        check_rows(len(dataset[x]) * len(dataset[y]))
        picked = tuple(
            slice(None) if name in (rows, columns) else _index_along(dataset, name, time, level)
            for name in field.dimensions
        )
        values = field[picked] if field.dimensions.index(rows) < field.dimensions.index(columns) else field[picked].T
        metres = 1000 if attribute(dataset[x], "units") == "km" else 1
        return {
            "x": dataset[x][:] * metres,
            "y": dataset[y][:] * metres,
            "values": values,
            "crs": crs,
            "unit": symbol(attribute(field, "units")),
        }


def decode_first_guess(
    data: bytes, variable: str | None, sampling: str, time: np.datetime64 | None, level: float | None
) -> FirstGuess:
    """Take one field from the bytes of a gridded file."""
    if not data.startswith(NETCDF_STARTS):
        raise InputError("It is not NetCDF; give the first guess as a gridded NetCDF file.")
    return FirstGuess(**decode_apart(_decode, data, "NetCDF", variable, time, level), sampling=sampling)


def read_first_guess(
    path: str | os.PathLike[str],
    value: str | None = None,
    *,
    sampling: str = "bilinear",
    time: Any = None,
    level: float | None = None,
) -> FirstGuess:
    """Read one field. Of several times the nearest to `time` is taken, and of several levels `level`."""
    with naming_file(os.fspath(path)):
        moment = None if time is None else parse_time(str(time))
        return decode_first_guess(read_bytes(os.fspath(path)), value, sampling, moment, level)
