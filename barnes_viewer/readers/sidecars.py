"""Finding the files that belong to another one, such as the .dbf beside a shapefile's .shp."""

import os
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

SHAPEFILE_SIGNATURE = b"\x00\x00\x27\x0a"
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


def sidecar_path(path: str, suffix: str) -> str | None:
    """Return the path of the file beside `path` that has this suffix, or None if there is none."""
    folder = Path(path).parent
    try:
        names = os.listdir(folder)
    except OSError:
        return None
    name = sidecar_among(names, Path(path).name, suffix)
    return str(folder / name) if name else None
