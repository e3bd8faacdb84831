"""What the formats of GIS programs share: a table of attributes, with a point for each row."""

import math
import struct
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT, parse_crs
from ...model.errors import InputError
from ...model.read_options import ReadOptions
from ..table import Table

X_COLUMN = "geometry x"
Y_COLUMN = "geometry y"
Z_COLUMN = "geometry z"
NO_POINTS = "It holds no points, only lines, areas or nothing; export the stations as points, or the areas' centroids."

# Well-known binary (WKB) starts with the byte order and the kind of shape.
_HEADER_BYTES = 5
_INTEGER_BYTES = 4
_POINT = 1
_MULTIPOINT = 4
#: The standard adds 1000 to the kind for a height, 2000 for a measure and 3000 for both.
_THOUSANDS_WITH_HEIGHT = (1, 3)
#: PostGIS and GDAL set high bits instead.
_HEIGHT_BIT = 0x80000000
_CRS_BIT = 0x20000000
_KIND_BITS = 0xFFFF
_NOWHERE = (math.nan, math.nan, math.nan)


class Points(NamedTuple):
    """The position of each row. It is NaN where a row has none."""

    x: Array
    y: Array
    z: Array
    #: Marks the rows that have a line, an area or several points.
    is_other_shape: Array


def _point_in(shape: bytes) -> tuple[float, float, float] | None:
    """Return x, y and z of a shape in WKB, or None if it is not one point."""
    order = "<" if shape[0] == 1 else ">"
    (code,) = struct.unpack_from(f"{order}I", shape, 1)
    thousands, kind = divmod(code & _KIND_BITS, 1000)
    start = _HEADER_BYTES
    if code & _CRS_BIT:
        start += _INTEGER_BYTES
    if kind == _MULTIPOINT:  # many programs store every point as a group of one
        (count,) = struct.unpack_from(f"{order}I", shape, start)
        return _point_in(shape[start + _INTEGER_BYTES :]) if count == 1 else None
    if kind != _POINT:
        return None
    if code & _HEIGHT_BIT or thousands in _THOUSANDS_WITH_HEIGHT:
        return struct.unpack_from(f"{order}3d", shape, start)
    x, y = struct.unpack_from(f"{order}2d", shape, start)
    return x, y, math.nan


def points_from_wkb(shapes: Iterable[bytes | None]) -> Points:
    """Return the points among some shapes in well-known binary."""
    points = [_point_in(shape) if shape else _NOWHERE for shape in shapes]
    x, y, z = np.array([point or _NOWHERE for point in points], np.float64).reshape(-1, 3).T.copy()
    return Points(x, y, z, is_other_shape=np.array([point is None for point in points], bool))


def _usable_crs(definition: str | None) -> str | None:
    """Return the shortest name of the horizontal coordinate system, or None if it is no map's."""
    if not definition:
        return None
    try:
        crs = parse_crs(definition).to_2d()
    except InputError:
        return None
    if crs.equals(parse_crs(LONLAT), ignore_axis_order=True):
        return LONLAT
    code = crs.to_epsg(min_confidence=90)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


def with_points(table: Table, points: Points, crs: str | None, options: ReadOptions) -> Table:
    """Give a table of attributes its positions, and drop the rows that have another shape."""
    if points.is_other_shape.all():
        raise InputError(NO_POINTS)
    if np.isnan(points.x).all() and not points.is_other_shape.any():
        return table  # the attributes or a list of stations may have the positions
    table.columns[X_COLUMN] = points.x
    table.columns[Y_COLUMN] = points.y
    if np.nan_to_num(points.z).any():  # a height of 0 everywhere only fills the place
        table.columns[Z_COLUMN] = points.z
    table.drop(points.is_other_shape, "not a point")
    chose_other_columns = options.x not in (None, X_COLUMN, Y_COLUMN) and options.y not in (None, X_COLUMN, Y_COLUMN)
    if chose_other_columns:  # the file's coordinate system is that of its points only
        return table
    table.roles |= {"x": X_COLUMN, "y": Y_COLUMN}
    table.crs = _usable_crs(crs)
    if table.crs is None and options.crs is None:
        table.warnings.append(
            "The file does not say which coordinate system its points are in; "
            f"for longitude and latitude give --crs {LONLAT}, and for a plane give --crs none."
        )
    return table
