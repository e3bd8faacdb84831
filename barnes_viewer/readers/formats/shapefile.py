"""Shapefiles of points: a .shp with its sidecars beside it, in a folder or in an archive."""

import struct

from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ..sidecars import SHAPEFILE_SIDECARS, SHAPEFILE_SIGNATURE
from ..table import Table
from .format import Format, Source
from .gdal_layers import load_gdal, read_layer
from .isolated import decode_in_subprocess, scratch_folder
from .points import NO_POINTS

_HEADER_BYTES = 100
#: Here the header has the file's length, in words of two bytes.
_LENGTH_OFFSET = 24
#: A .dbf has here its number of records, the length of its header, and the length of a record.
_DBF_SIZES = struct.Struct("<4xIHH")
_LAYER = "points"


def _is_shapefile(source: Source) -> bool:
    return source.data.startswith(SHAPEFILE_SIGNATURE) and len(source.data) >= _HEADER_BYTES


def _check_whole(shape_count: int, shapes: bytes, attributes: bytes) -> None:
    """Raise ValueError if a part is cut short or belongs to another shapefile. GDAL would lose rows in silence."""
    (words,) = struct.unpack_from(">I", shapes, _LENGTH_OFFSET)
    records, header_bytes, record_bytes = _DBF_SIZES.unpack_from(attributes)
    if len(shapes) < 2 * words:
        raise ValueError("the end of the .shp is missing")
    if len(attributes) < header_bytes + records * record_bytes:
        raise ValueError("the end of the .dbf is missing")
    if records != shape_count:
        raise ValueError(f"the .shp has {shape_count:,} shapes and the .dbf {records:,} rows")


def _decode(shapes: bytes, sidecars: dict[str, bytes], options: ReadOptions) -> Table:
    pyogrio = load_gdal("ESRI Shapefile", "a shapefile")
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": ".shx" not in sidecars})
    path = scratch_folder() / f"{_LAYER}.shp"
    path.write_bytes(shapes)
    for suffix, content in sidecars.items():
        path.with_suffix(suffix).write_bytes(content)
    shape_count = pyogrio.read_info(path, encoding="latin1")["features"]
    _check_whole(shape_count, shapes, sidecars[".dbf"])
    return read_layer(pyogrio, path, _LAYER, options, options.encoding)


def _read_shapefile(source: Source) -> Table:
    sidecars = {suffix: content for suffix in SHAPEFILE_SIDECARS if (content := source.sidecar(suffix))}
    if len(source.data) == _HEADER_BYTES:
        raise InputError(NO_POINTS)
    if sidecars.get(".shx") == source.data:  # the index has the same signature
        raise InputError("It is the index of a shapefile; open the .shp that has the same name.")
    if ".dbf" not in sidecars:
        raise InputError(
            "It is a shapefile whose .dbf, which holds the values, is missing; put that beside it, under the same name."
        )
    return decode_in_subprocess(_decode, source.data, sidecars, source.options, format_name="a shapefile")


SHAPEFILE = Format("shapefile", suffixes=(".shp",), recognises=_is_shapefile, read=_read_shapefile)
