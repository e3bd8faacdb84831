"""GeoPackages: SQLite databases with layers of points, or with plain tables."""

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ..table import Table
from .format import Format, Source
from .gdal_layers import load_gdal, read_layer
from .isolated import decode_in_subprocess, scratch_folder
from .parts import choose_part
from .points import NO_POINTS

SQLITE_SIGNATURE = b"SQLite format 3\x00"
_APPLICATION_ID = b"GPKG"
_APPLICATION_ID_OFFSET = 68
#: Old GeoPackages have another id, but all list their layers in this table.
_CONTENTS_TABLE = b"gpkg_contents"
#: QGIS keeps its colours in this table.
_STYLES_TABLE = "layer_styles"


def _is_geopackage(source: Source) -> bool:
    if not source.data.startswith(SQLITE_SIGNATURE):
        return False
    return source.data.startswith(_APPLICATION_ID, _APPLICATION_ID_OFFSET) or _CONTENTS_TABLE in source.data


def _may_hold_stations(name: str, shape: str | None) -> bool:
    if shape is None:
        return name != _STYLES_TABLE
    return "Point" in shape or shape.startswith("Unknown")


def _decode(data: bytes, sheet: str | None, options: ReadOptions) -> Table:
    pyogrio = load_gdal("GPKG", "a GeoPackage")
    path = scratch_folder() / "layers.gpkg"
    path.write_bytes(data)
    names = [name for name, shape in pyogrio.list_layers(path) if _may_hold_stations(name, shape)]
    if not names:
        raise InputError(NO_POINTS)
    return choose_part(names, lambda name: read_layer(pyogrio, path, name, options), sheet, kind="layer")


def _read_geopackage(source: Source) -> Table:
    table = decode_in_subprocess(_decode, source.data, source.sheet, source.options, format_name="a GeoPackage")
    if source.sidecar(".gpkg-wal"):  # SQLite keeps the latest edits there until the file is closed
        table.warnings.append(
            "Another program has the GeoPackage open, so its latest edits may be missing; close it there first."
        )
    return table


GEOPACKAGE = Format("GeoPackage", suffixes=(".gpkg",), recognises=_is_geopackage, read=_read_geopackage)
