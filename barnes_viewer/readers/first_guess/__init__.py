"""Reading a first guess from a gridded file. Each format has a module, which runs in a child process."""

import os
from typing import Any

import numpy as np

from ...model.errors import InputError, finite
from ...model.file_errors import naming_file, warn_caller
from ...model.first_guess import FirstGuess
from ...observations.time_parsing import parse_time
from ..files import read_bytes
from ..formats.cf import NETCDF_SIGNATURES
from ..formats.isolated import decode_in_subprocess
from . import grib, netcdf
from .choice import Wanted


def read_first_guess(
    path: str | os.PathLike[str],
    value: str | None = None,
    *,
    sampling: str = "bilinear",
    time: Any = None,
    level: float | None = None,
) -> FirstGuess:
    """Read one field of a GRIB or NetCDF file, for an analysis to start from.

    Parameters
    ----------
    path : path
        A GRIB file of edition 1 or 2, or a NetCDF file with one-dimensional coordinates: longitude and latitude,
        or x and y with a grid mapping.
    value : str, optional
        The variable to read. It may be left out if the file has only one field. It may name a level too,
        as in "t@850".
    sampling : {"bilinear", "nearest"}, default "bilinear"
        How the field is interpolated between its nodes.
    time : str, datetime or numpy.datetime64, optional
        Needed if the file has several times. The field that is valid nearest to it is taken, and must lie within
        3 hours. It is in UTC unless it names a zone.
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
        guess = decode_first_guess(read_bytes(path), value, sampling, wanted_time, wanted_level)
    warn_caller(guess.warnings, os.path.basename(path))
    return guess


def decode_first_guess(
    data: bytes, variable: str | None, sampling: str, time: np.datetime64 | None, level: float | None
) -> FirstGuess:
    """Take one field from the bytes of a gridded file."""
    wanted = Wanted.of(variable, sampling, time, level)
    if data.startswith(NETCDF_SIGNATURES):
        return decode_in_subprocess(netcdf.decode_field, data, wanted, format_name="NetCDF")
    if grib.is_grib(data):
        return decode_in_subprocess(grib.decode_field, data, wanted, format_name="GRIB")
    raise InputError("It is not NetCDF or GRIB; give the first guess in one of these, unpacked if it is compressed.")
