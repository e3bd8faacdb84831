"""Parquet tables, and GeoParquet with points."""

import json
from typing import Any, NamedTuple

import numpy as np

from ...model.crs import LONLAT
from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ..files import MAX_BYTES
from ..table import Table, check_size
from .dataframe import read_dataframe
from .format import Format, Source
from .isolated import decode_in_subprocess
from .points import NO_POINTS, Points, points_from_wkb, with_points

_SIGNATURE = b"PAR1"
#: A text may begin with the signature too, but does not go on with this byte.
_FIRST_HEADER_BYTE = b"\x15"
#: pandas stores an index that has no name under this one.
_NAMELESS_INDEX = "__index_level_0__"


class _Geometry(NamedTuple):
    """What a file says about the column with its shapes."""

    column: str
    crs: str | None
    encoding: str = "WKB"
    #: A column that only repeats the shapes' bounds.
    bounds_column: str | None = None


def _is_parquet(source: Source) -> bool:
    is_whole = source.data.startswith(_SIGNATURE) and source.data.endswith(_SIGNATURE)
    return is_whole or source.data.startswith(_SIGNATURE + _FIRST_HEADER_BYTE)


def _geoparquet_geometry(description: dict[str, Any]) -> _Geometry:
    column = description["primary_column"]
    about = description["columns"][column]
    crs = about.get("crs", LONLAT)  # an entry that is null, and not absent, means that it is unknown
    bounds_path = about.get("covering", {}).get("bbox", {}).get("xmin", [None])
    return _Geometry(column, json.dumps(crs) if isinstance(crs, dict) else crs, about["encoding"], bounds_path[0])


def _find_geometry(file: Any) -> _Geometry | None:
    """Return the geometry that GeoParquet's metadata names, or else the first column of Parquet's own type for it."""
    metadata = file.metadata.metadata or {}
    if b"geo" in metadata:
        return _geoparquet_geometry(json.loads(metadata[b"geo"]))
    for column in file.schema:
        if str(column.logical_type).startswith(("Geometry", "Geography")):
            crs = str(column.logical_type).partition("crs=")[2].removesuffix(")").partition(", algorithm=")[0]
            if crs.startswith("projjson:"):
                crs = metadata.get(crs.removeprefix("projjson:").encode(), b"unknown").decode()
            return _Geometry(column.name, crs.replace("srid:", "EPSG:") or LONLAT)
    return None


def _points(shapes: Any, encoding: str) -> Points:
    if encoding == "WKB":
        return points_from_wkb(shapes.to_pylist())
    if encoding != "point":
        raise InputError(NO_POINTS)
    axes = {axis.name: cells.to_numpy() for axis, cells in zip(shapes.type, shapes.flatten(), strict=True)}
    z = axes.get("z", np.full(len(shapes), np.nan))
    return Points(axes["x"].copy(), axes["y"].copy(), z.copy(), is_other_shape=np.zeros(len(shapes), bool))


def _plain_table(arrow_table: Any) -> Table:
    """Return the columns that hold one number, text or time in each cell."""
    import pyarrow as pa

    while any(pa.types.is_struct(field.type) for field in arrow_table.schema):
        arrow_table = arrow_table.flatten()
    names = []
    columns = []
    units = {}
    for field, cells in zip(arrow_table.schema, arrow_table.columns, strict=True):
        is_index = field.name == _NAMELESS_INDEX
        if pa.types.is_nested(field.type) or (is_index and pa.types.is_integer(field.type)):
            continue
        names.append("time" if is_index and pa.types.is_temporal(field.type) else field.name)
        columns.append(cells.cast(pa.float64()) if pa.types.is_decimal(field.type) else cells)
        about = field.metadata or {}
        if unit := about.get(b"units") or about.get(b"unit"):
            units[field.name] = unit.decode(errors="replace")
    table = read_dataframe(pa.table(columns, names=names).to_pandas(date_as_object=False))
    table.units |= units
    return table


def _decode(data: bytes, options: ReadOptions) -> Table:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError("Reading Parquet needs pyarrow; install it with: pip install pyarrow") from None
    file = pq.ParquetFile(pa.BufferReader(data))
    check_size(file.metadata.num_rows, file.metadata.num_columns)
    unpacked_size = sum(file.metadata.row_group(group).total_byte_size for group in range(file.num_row_groups))
    if unpacked_size > MAX_BYTES:
        raise InputError(f"It unpacks past the limit of {MAX_BYTES / 1e9:g} GB; split it.")
    arrow_table = file.read()
    geometry = _find_geometry(file)
    if geometry is None:
        return _plain_table(arrow_table)
    attributes = [name for name in arrow_table.column_names if name not in (geometry.column, geometry.bounds_column)]
    points = _points(arrow_table[geometry.column], geometry.encoding)
    return with_points(_plain_table(arrow_table.select(attributes)), points, geometry.crs, options)


def _read_parquet(source: Source) -> Table:
    return decode_in_subprocess(_decode, source.data, source.options, format_name="Parquet")


PARQUET = Format("Parquet", suffixes=(".parquet", ".geoparquet"), recognises=_is_parquet, read=_read_parquet)
