"""Finding the files that belong to another one, such as the .dbf beside a shapefile's .shp."""

import os
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from ...model.file_errors import naming_file
from ..files import read_bytes

#: The sidecars of a shapefile that are read: the attributes, the index, the coordinate system and the encoding.
SHAPEFILE_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")
#: The indexes and descriptions that GIS programs add to those.
_UNUSED_SIDECARS = (".sbn", ".sbx", ".qix", ".fix", ".qpj", ".qmd", ".qml", ".xml", ".shp.xml")


def _sidecar_name(name: str, suffix: str) -> str:
    """Return the sidecar's name in lower case, since old programs mix the cases."""
    return name.removesuffix(PurePosixPath(name).suffix).lower() + suffix


def sidecar_among(names: Iterable[str], name: str, suffix: str) -> str | None:
    """Return the one of `names` that is `name` with another suffix. If several differ only in case, the closest.

    >>> sidecar_among(["rain.shp", "rain.DBF", "snow.dbf"], "rain.shp", ".dbf")
    'rain.DBF'
    """
    wanted = _sidecar_name(name, suffix)
    stem = name.removesuffix(PurePosixPath(name).suffix)
    matches = [other for other in names if other.lower() == wanted]
    return max(matches, key=lambda other: other.startswith(stem), default=None)


def without_sidecars(names: list[str]) -> list[str]:
    """Return the members of an archive, with each shapefile only under the name of its .shp."""
    shapefiles = [name for name in names if name.lower().endswith(".shp")]
    suffixes = SHAPEFILE_SIDECARS + _UNUSED_SIDECARS
    sidecars = {_sidecar_name(name, suffix) for name in shapefiles for suffix in suffixes}
    return [name for name in names if name.lower() not in sidecars]


def _sidecar_path(path: str, suffix: str) -> str | None:
    folder = Path(path).parent
    try:
        names = os.listdir(folder)
    except OSError:
        return None
    name = sidecar_among(names, Path(path).name, suffix)
    return str(folder / name) if name else None


def read_sidecar(path: str, suffix: str) -> bytes | None:
    """Return the bytes of the file beside `path` that has this suffix, or None if there is none."""
    sidecar = _sidecar_path(path, suffix)
    if sidecar is None:
        return None
    with naming_file(sidecar):
        return read_bytes(sidecar)


def has_sidecars(path: str) -> bool:
    """Tell whether a file's table may change while its own bytes stay the same."""
    return _sidecar_path(path, ".dbf") is not None
