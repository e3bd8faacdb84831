"""Reading a first guess from a gridded NetCDF file."""

import os
from typing import Any

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError, finite
from ..model.file_errors import Ambiguous, listing, naming_file
from ..model.first_guess import FirstGuess
from ..model.units import unit_symbol
from ..observations.time_labels import time_label
from ..observations.time_parsing import parse_time
from .files import read_bytes
from .formats.cf import NETCDF_SIGNATURES, attribute, decode_times, find_positions, has_time_units
from .formats.isolated import decode_in_subprocess
from .table import check_size

#: Half the usual interval between a model's analyses.
_TIME_TOLERANCE = np.timedelta64(3, "h")


def read_first_guess(
    path: str | os.PathLike[str],
    value: str | None = None,
    *,
    sampling: str = "bilinear",
    time: Any = None,
    level: float | None = None,
) -> FirstGuess:
    """Read one field of a gridded NetCDF file, for an analysis to start from.

    Parameters
    ----------
    path : path
        A NetCDF file with one-dimensional coordinates: longitude and latitude, or x and y with a grid mapping.
    value : str, optional
        The variable to read. It may be left out if the file has only one field.
    sampling : {"bilinear", "nearest"}, default "bilinear"
        How the field is interpolated between its nodes.
    time : str, datetime or numpy.datetime64, optional
        Needed if the file has several times. The nearest is taken, and must lie within 3 hours. It is in UTC
        unless it names a zone.
    level : float, optional
        Needed if the file has several levels, and must be one of them. It is in hPa if the levels are
        pressures, and else in their own unit.

    Returns
    -------
    FirstGuess
        The field with its coordinates and its unit, to be passed to `analyse`.

    Raises
    ------
    InputError
        If the file holds no such grid, or the variable, time or level cannot be chosen.

    Examples
    --------
    >>> import pathlib, tempfile, xarray
    >>> pressure = (("lat", "lon"), [[1012.0, 1014.0], [1008.0, 1010.0]], {"units": "hPa"})
    >>> model = xarray.Dataset({"pressure": pressure}, coords={"lat": [45.0, 50.0], "lon": [5.0, 10.0]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "model.nc")
    ...     model.to_netcdf(path)
    ...     guess = read_first_guess(path, "pressure")
    >>> guess.values.shape, guess.unit
    ((2, 2), 'hPa')
    """
    path = os.fspath(path)
    with naming_file(path):
        wanted_time = None if time is None else parse_time(str(time))
        wanted_level = None if level is None else finite("The level", level)
        return decode_first_guess(read_bytes(path), value, sampling, wanted_time, wanted_level)


def decode_first_guess(
    data: bytes, variable: str | None, sampling: str, time: np.datetime64 | None, level: float | None
) -> FirstGuess:
    """Take one field from the bytes of a gridded file."""
    if not data.startswith(NETCDF_SIGNATURES):
        raise InputError("It is not NetCDF; give the first guess as a gridded NetCDF file.")
    arguments = decode_in_subprocess(_decode_field, data, variable, time, level, format_name="NetCDF")
    return FirstGuess(**arguments, sampling=sampling)


def _numbers(coordinate: Any) -> Array:
    return np.ma.filled(np.ma.asarray(coordinate[:], np.float64), np.nan)


def _time_index(coordinate: Any, time: np.datetime64 | None) -> int:
    times = decode_times(coordinate, _numbers(coordinate))
    if time is not None:
        distances = np.abs(times - time)
        if distances.min() <= _TIME_TOLERANCE:
            return int(distances.argmin())
    period = f"{time_label(times.min())} to {time_label(times.max())}"
    raise InputError(
        f"It has several times ({period}), and none within 3 hours of the stations'; give a file with one."
    )


def _index_along(dataset: Any, dimension: str, time: np.datetime64 | None, level: float | None) -> int:
    """Return the index of the wanted time or level along a dimension that is not horizontal."""
    if len(dataset.dimensions[dimension]) == 1:
        return 0
    coordinate = dataset.variables.get(dimension)
    if coordinate is not None and has_time_units(coordinate):
        return _time_index(coordinate, time)
    if coordinate is not None and level is not None:
        levels = _numbers(coordinate)
        if attribute(coordinate, "units") == "Pa":
            levels = levels / 100
        matching = np.flatnonzero(np.isclose(levels, level))
        if len(matching):
            return int(matching[0])
    raise InputError(f"It has several values of {dimension}, and none is the stations' level; give a file with one.")


def _choose_field(dataset: Any, wanted: str | None, horizontal: set[str]) -> Any:
    """Return the wanted variable, or the only one that has both horizontal dimensions."""
    fields = [
        name
        for name, variable in dataset.variables.items()
        if horizontal <= set(variable.dimensions)
        and attribute(variable, "standard_name") not in ("latitude", "longitude")
    ]
    if wanted in fields:
        return dataset[wanted]
    if wanted is None and len(fields) == 1:
        return dataset[fields[0]]
    raise Ambiguous(
        f"Its fields are {listing(fields) or 'none'}; choose one with --guess-value.",
        option="variable",
        choices=tuple(fields),
    )


def _decode_field(data: bytes, variable: str | None, time: np.datetime64 | None, level: float | None) -> dict[str, Any]:
    """Return the arguments of `FirstGuess` for one field of a NetCDF file."""
    import netCDF4

    with netCDF4.Dataset("guess", memory=data) as dataset:
        coordinates = [name for name in dataset.dimensions if name in dataset.variables]
        x_name, y_name, crs = find_positions(dict(dataset.variables), preferred=coordinates)
        x, y = dataset[x_name], dataset[y_name]
        if x.ndim != 1 or y.ndim != 1 or x.dimensions == y.dimensions:
            raise InputError("It holds no grid with one-dimensional coordinates; regrid it to one.")
        x_dimension, y_dimension = x.dimensions[0], y.dimensions[0]
        horizontal = {x_dimension, y_dimension}
        field = _choose_field(dataset, variable, horizontal)
        check_size(len(x) * len(y))

        indices = tuple(
            slice(None) if dimension in horizontal else _index_along(dataset, dimension, time, level)
            for dimension in field.dimensions
        )
        values = field[indices]
        if field.dimensions.index(x_dimension) < field.dimensions.index(y_dimension):
            values = values.T
        scale = 1000 if attribute(x, "units") == "km" else 1  # projections count in metres
        unit = unit_symbol(attribute(field, "units"))
        return {"x": x[:] * scale, "y": y[:] * scale, "values": values, "crs": crs, "unit": unit}
