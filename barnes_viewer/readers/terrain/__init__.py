"""Reading a terrain from a gridded file. Each format has a module, which runs in a child process."""

import os

from ...model.errors import InputError
from ...model.file_errors import naming_file, warn_caller
from ...model.terrain import Terrain
from ..files import read_bytes
from ..formats.cf import NETCDF_SIGNATURES
from ..formats.isolated import decode_in_subprocess
from . import geotiff, netcdf
from .shipped import shipped_terrain


def read_terrain(path: str | os.PathLike[str] | None = None) -> Terrain:
    """Return the terrain that ships, or read one from a GeoTIFF or NetCDF file.

    Parameters
    ----------
    path : path, optional
        A file of heights in any coordinate system. They are in metres unless the file names another unit. The bed
        of the sea is raised to 0. Without a path you get ETOPO5, which covers the globe at 5′, or about 9 km.

    Returns
    -------
    Terrain
        The heights in metres, to be passed to `analyse`.

    Raises
    ------
    InputError
        If the file holds no grid of heights.

    Examples
    --------
    >>> terrain = read_terrain()
    >>> terrain.name, terrain.values.shape
    ('ETOPO5', (2162, 4322))
    """
    if path is None:
        return shipped_terrain()
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path is a {type(path).__name__}; pass a file's path, or nothing for the terrain that ships.")
    path = os.fspath(path)
    with naming_file(path):
        terrain = decode_terrain(read_bytes(path), os.path.basename(path))
    warn_caller(terrain.warnings, terrain.name)
    return terrain


def decode_terrain(data: bytes, name: str) -> Terrain:
    """Return the terrain in the bytes of a file that has this name."""
    if data.startswith(NETCDF_SIGNATURES):
        return decode_in_subprocess(netcdf.decode, data, name, format_name="NetCDF")
    if data.startswith(geotiff.SIGNATURES):
        return decode_in_subprocess(geotiff.decode, data, name, format_name="GeoTIFF")
    raise InputError("It is not GeoTIFF or NetCDF; give the terrain in one of these, unpacked if it is compressed.")
