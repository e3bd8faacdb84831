"""Placing the values of a GRIB message on the Earth, for each kind of grid."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT
from ...model.errors import InputError
from .grib_message import Message

_REDUCED_GRIDS = ("reduced_gg", "reduced_ll")
_ANGULAR_GRIDS = ("regular_ll", "regular_gg", "rotated_ll")
#: For each kind of projected grid, the keys of its steps along x and y, in metres.
_STEP_KEYS = {
    "lambert": ("DxInMetres", "DyInMetres"),
    "lambert_lam": ("DxInMetres", "DyInMetres"),
    "polar_stereographic": ("DxInMetres", "DyInMetres"),
    "mercator": ("DiInMetres", "DjInMetres"),
}
_SPECTRAL_GRIDS = ("sh", "rotated_sh", "stretched_sh", "stretched_rotated_sh")
#: A reduced grid gets a column for each longitude of any row, unless that makes more nodes than this.
_MOST_EXACT_NODES = 4_000_000
#: GRIB gives angles to a millionth of a degree at best.
_ANGLE_DECIMALS = 6
#: In grid steps. A row that goes round the globe has a gap of one step at its seam.
_WIDEST_SEAM = 1.5


class PlacedValues(NamedTuple):
    """``values[row, column]``, with the coordinates of the columns and of the rows."""

    x: Array
    y: Array
    values: Array
    crs: str


def _in_rows(message: Message) -> Array:
    """Return ``values[row, column]``, with both counted from the first point of the message."""
    values = message.values()
    column_count = message.integer("Ni")
    row_count = message.integer("Nj")
    if column_count * row_count != len(values):
        raise InputError(f"Its grid of {column_count} × {row_count} nodes has {len(values)} values; fetch it again.")
    by_column = message.is_set("jPointsAreConsecutive")
    lines = values.reshape((column_count, row_count) if by_column else (row_count, column_count))
    if message.is_set("alternativeRowScanning"):
        lines[1::2] = lines[1::2, ::-1].copy()
    return lines.T if by_column else lines


def _longitudes(message: Message, count: int) -> Array:
    first = message.number("longitudeOfFirstGridPointInDegrees")
    last = message.number("longitudeOfLastGridPointInDegrees")
    direction = -1 if message.is_set("iScansNegatively") else 1
    # A grid that ends on the meridian where it began goes round the globe.
    span = (direction * (last - first)) % 360 or 360
    return np.linspace(first, first + direction * span, count)


def _rotated_crs(message: Message) -> str:
    if message.number("angleOfRotationInDegrees"):
        raise InputError("Its rotated grid is also turned about its pole; regrid it to longitude and latitude.")
    pole_latitude = -message.number("latitudeOfSouthernPoleInDegrees")
    meridian = message.number("longitudeOfSouthernPoleInDegrees")
    return f"+proj=ob_tran +o_proj=longlat +o_lon_p=0 +o_lat_p={pole_latitude} +lon_0={meridian} +datum=WGS84"


def _angular_grid(message: Message, kind: str) -> PlacedValues:
    """Place a grid whose rows and columns follow parallels and meridians, true or rotated."""
    values = _in_rows(message)
    row_count, column_count = values.shape
    x = _longitudes(message, column_count)
    first = message.number("latitudeOfFirstGridPointInDegrees")
    last = message.number("latitudeOfLastGridPointInDegrees")
    y = np.linspace(first, last, row_count)
    if kind == "regular_gg":
        rising = np.sort(message.numbers("distinctLatitudes"))
        y = rising if last > first else rising[::-1]
    if kind == "rotated_ll":
        around_zero = x - 360 * np.round(x.mean() / 360)
        return PlacedValues(around_zero, y, values, _rotated_crs(message))
    return PlacedValues(x, y, values, LONLAT)


def _earth(message: Message) -> str:
    """Return the figure of the Earth that the model assumes, in PROJ's words."""
    if message.is_set("earthIsOblate"):
        return f"+a={message.number('earthMajorAxisInMetres')} +b={message.number('earthMinorAxisInMetres')}"
    return f"+R={message.number('radius')}"


def _projection(message: Message, kind: str) -> str:
    """Return a projected grid's map in PROJ's words. Its origin is free, as the grid is placed by its first point."""
    if kind == "mercator":
        if message.has("orientationOfTheGridInDegrees") and message.number("orientationOfTheGridInDegrees"):
            raise InputError("Its Mercator grid is turned against the equator; regrid it to longitude and latitude.")
        middle = _longitudes(message, count=3)[1]  # keeps the map's cut away from the grid
        return f"+proj=merc +lat_ts={message.number('LaDInDegrees')} +lon_0={middle}"
    if kind == "polar_stereographic":
        hemisphere = -1 if message.is_set("southPoleOnProjectionPlane") else 1
        true_latitude = hemisphere * abs(message.number("LaDInDegrees"))
        meridian = message.number("orientationOfTheGridInDegrees")
        return f"+proj=stere +lat_0={hemisphere * 90} +lat_ts={true_latitude} +lon_0={meridian}"
    first = message.number("Latin1InDegrees")
    second = message.number("Latin2InDegrees")
    return f"+proj=lcc +lat_1={first} +lat_2={second} +lat_0={first} +lon_0={message.number('LoVInDegrees')}"


def _projected_grid(message: Message, kind: str) -> PlacedValues:
    import pyproj

    values = _in_rows(message)
    row_count, column_count = values.shape
    crs = f"{_projection(message, kind)} {_earth(message)}"
    first_x, first_y = pyproj.Proj(crs)(
        message.number("longitudeOfFirstGridPointInDegrees"), message.number("latitudeOfFirstGridPointInDegrees")
    )
    x_step, y_step = (abs(message.number(key)) for key in _STEP_KEYS[kind])
    if message.is_set("iScansNegatively"):
        x_step = -x_step
    if not message.is_set("jScansPositively"):
        y_step = -y_step
    return PlacedValues(
        first_x + x_step * np.arange(column_count), first_y + y_step * np.arange(row_count), values, crs
    )


def _resampled_row(longitudes: Array, values: Array, columns: Array, sampling: str) -> Array:
    """Return a row's values at other longitudes. They are NaN beyond its ends, unless it goes round the globe."""
    if len(longitudes) == 1:
        return np.full(len(columns), values[0])  # a pole
    if longitudes[0] + 360 - longitudes[-1] < _WIDEST_SEAM * (longitudes[1] - longitudes[0]):
        longitudes = np.concatenate([[longitudes[-1] - 360], longitudes, [longitudes[0] + 360]])
        values = np.concatenate([values[-1:], values, values[:1]])
    if sampling == "nearest":
        nearest = np.searchsorted((longitudes[:-1] + longitudes[1:]) / 2, columns)
        return np.where((columns >= longitudes[0]) & (columns <= longitudes[-1]), values[nearest], np.nan)
    return np.asarray(np.interp(columns, longitudes, values, left=np.nan, right=np.nan))


def _reduced_grid(message: Message, sampling: str) -> PlacedValues:
    """Place a grid whose rows have fewer nodes towards the poles, by giving all its rows the same columns."""
    values = message.values()
    latitudes = message.numbers("latitudes")
    # GRIB 1 rounds the western edge to a thousandth of a degree, so a node may lie just outside it.
    western_edge = message.number("longitudeOfFirstGridPointInDegrees") - 0.01
    longitudes = np.round((message.numbers("longitudes") - western_edge) % 360 + western_edge, _ANGLE_DECIMALS)
    rows = np.split(np.arange(len(values)), np.flatnonzero(np.diff(latitudes)) + 1)

    columns = np.unique(longitudes)
    if len(columns) * len(rows) > _MOST_EXACT_NODES:
        columns = np.sort(longitudes[max(rows, key=len)])
    resampled = np.empty((len(rows), len(columns)))
    for number, row in enumerate(rows):
        eastward = row[np.argsort(longitudes[row])]
        resampled[number] = _resampled_row(longitudes[eastward], values[eastward], columns, sampling)
    return PlacedValues(columns, latitudes[[row[0] for row in rows]], resampled, LONLAT)


def place_values(message: Message, sampling: str) -> PlacedValues:
    """Return the values of a message on a grid of rows and columns."""
    kind = message.text("gridType")
    if kind in _ANGULAR_GRIDS:
        return _angular_grid(message, kind)
    if kind in _STEP_KEYS:
        return _projected_grid(message, kind)
    if kind in _REDUCED_GRIDS:
        return _reduced_grid(message, sampling)
    if kind in _SPECTRAL_GRIDS:
        raise InputError(
            "It holds spherical harmonics, and not values on a grid; ask its provider for a grid, "
            "or transform it with: cdo sp2gp"
        )
    raise InputError(f"Its kind of grid, {kind}, is not read; regrid it to longitude and latitude.")
