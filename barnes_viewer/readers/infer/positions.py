"""Reading each row's position, and deciding which coordinate system it is in."""

from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.crs import LONLAT, crs_name, is_lonlat, parse_crs
from ...model.distinct import unique
from ...model.errors import InputError
from ...model.file_errors import Ambiguous, listing
from ...model.lazy_pandas import pd
from ...model.read_options import NONE, ReadOptions
from ...model.stations import POLE_TOLERANCE
from ...observations.column_names import words_in
from ...observations.plausibility import outside
from ..table import Table
from .angle_parts import find_angle_parts, with_parts_added
from .coordinate_units import factor_to_crs, is_angle, is_in_radians
from .elevation import read_elevation
from .letter_o import meaning_of_o, with_o_replaced
from .names import EASTING, LATITUDE, LONGITUDE, NORTHING, unit_of
from .numbers import Numbers, hemisphere_letters, read_degrees, read_numbers, with_nan_at
from .position_columns import find_position_columns

_POSSIBLE_LATITUDES = (-90 - POLE_TOLERANCE, 90 + POLE_TOLERANCE)
_POSSIBLE_LONGITUDES = (-360, 360)
_PLANAR_FILL_VALUES = (-999.0, -9999.0, -99999.0)
#: Beyond this, double precision can hardly tell a coordinate from the next whole number.
_LARGEST_COORDINATE = 1e15
#: A latitude this large is a fill value such as 999, or no angle at all.
_LEAST_FILL_LATITUDE = 998
#: The columns may be swapped if this fraction of the latitudes, and at least two, are beyond the poles.
_SWAPPED_FRACTION = 0.05
#: Most longitudes beyond this mean that the coordinates are projected.
_SURELY_PROJECTED = 1000
_ROWS_SEARCHED_FOR_LETTERS = 2000


class Positions(NamedTuple):
    """The position of each row of a table. It is NaN where a row has no usable one."""

    x: Array
    y: Array
    crs: str | None
    #: The names of the columns for x and y.
    columns: tuple[str, str]
    #: For each reason, a mask of the rows that it leaves without a position.
    faults: dict[str, Array]
    notes: list[str]
    warnings: list[str]
    #: Each row's height above sea level in metres, NaN where it is not known; None if the table gives none.
    elevation: Array | None = None
    #: The names of any columns with their minutes and seconds.
    parts: tuple[str, ...] = ()


def read_positions(table: Table, read_options: ReadOptions) -> Positions:
    """Find the table's position columns, and read them as degrees or as planar coordinates."""
    crs = None if read_options.crs == NONE else crs_name(read_options.crs)
    columns = find_position_columns(table, read_options, crs or table.crs)
    x_name, y_name = columns
    if x_name == y_name:
        raise InputError(f"--x and --y both name {x_name!r}; give two columns.")
    notes = []
    if read_options.crs is None:
        crs = table.crs or _crs_from_names(table, columns)
        if crs is None:
            notes.append(
                "The positions have no coordinate system, so there is no map behind them; give one with --crs."
            )

    parts: tuple[str, ...] = ()
    if is_lonlat(crs):
        x_parts, y_parts = find_angle_parts(table, columns)
        parts = (*x_parts, *y_parts)
        if parts:
            notes.append(f"Minutes and any seconds of the positions were taken from {listing(parts)}.")
        x = _read_angles(table, x_name, x_parts, is_latitude=False)
        y = _read_angles(table, y_name, y_parts, is_latitude=True)
        _check_angles(x.values, y.values, columns)
        impossible = outside(y.values, _POSSIBLE_LATITUDES) | outside(x.values, _POSSIBLE_LONGITUDES)
    else:
        x = _read_planar(table, x_name, crs)
        y = _read_planar(table, y_name, crs)
        magnitudes = np.fmax(np.abs(x.values), np.abs(y.values))
        _check_not_degrees(magnitudes, columns, crs)
        impossible = magnitudes > _LARGEST_COORDINATE

    unreadable = x.unreadable | y.unreadable
    if unreadable.any():
        row = int(unreadable.argmax())
        notes.append(table.unreadable_note(x_name if x.unreadable[row] else y_name, row))
    faults = {
        "unreadable position": unreadable,
        "impossible position": impossible,
        "missing position": np.isnan(x.values) | np.isnan(y.values),
    }
    x_values = with_nan_at(x.values, impossible)
    y_values = with_nan_at(y.values, impossible)
    elevation = read_elevation(table, columns, read_options)
    return Positions(x_values, y_values, crs, columns, faults, notes, warnings=[], elevation=elevation, parts=parts)


def _names_angle(name: str) -> bool:
    return LATITUDE.matches(name) or LONGITUDE.matches(name)


def _names_planar_coordinate(name: str) -> bool:
    return EASTING.matches(name) or NORTHING.matches(name) or not {"east", "north"}.isdisjoint(words_in(name))


def _crs_from_names(table: Table, columns: tuple[str, str]) -> str | None:
    """Return longitude and latitude, unless both columns are named like planar coordinates."""
    if all(is_angle(table, name) for name in columns):
        return LONLAT
    if all(map(_names_planar_coordinate, columns)) and not any(map(_names_angle, columns)):
        return None
    return LONLAT


def _heading_counts_backwards(table: Table, name: str, is_latitude: bool) -> bool:
    """Tell whether a column's name or unit says that it counts south or west, as "longitude W" does."""
    heading = {*words_in(name)[1:], *words_in(unit_of(table, name))}
    backwards = {"s", "south"} if is_latitude else {"w", "west"}
    forwards = {"n", "north"} if is_latitude else {"e", "east"}
    return bool(heading & backwards) and not heading & forwards


def _negative_by_next_column(table: Table, name: str, positive: str, negative: str) -> Array | None:
    """Return a mask of the rows with the `negative` letter, if the next column holds only hemisphere letters."""
    names = list(table.columns)
    if name == names[-1]:
        return None
    cells = table.columns[names[names.index(name) + 1]]
    if cells.dtype != object:
        return None
    letters = {str(cell).strip() for cell in unique(cells[:_ROWS_SEARCHED_FOR_LETTERS])} - {"nan"}
    if negative == "W" and "O" in letters and letters <= {"E", "W", "O"}:
        if meaning_of_o(table, name, letters) == "W":
            negative = "O"
        else:
            positive = "O"
    if letters not in ({negative}, {positive, negative}):
        return None
    return np.asarray(pd.Series(cells).astype(str).str.strip().to_numpy() == negative)


def _read_angles(table: Table, name: str, parts: list[str], is_latitude: bool) -> Numbers:
    """Read latitudes or longitudes, whose hemisphere may be in the cells, in the heading or in the next column.

    `parts` are the columns with their minutes and seconds, if they have any.
    """
    cells = table.columns[name]
    letters = hemisphere_letters(cells)
    if "O" in letters and not is_latitude:
        cells = with_o_replaced(cells, meaning_of_o(table, name, letters))
    angles = read_degrees(name, cells, is_latitude)
    if parts:
        angles = with_parts_added(table, name, angles, parts, is_latitude)
    if is_in_radians(table, name):
        angles = angles._replace(values=np.degrees(angles.values))
    positive = "N" if is_latitude else "E"
    negative = "S" if is_latitude else "W"
    if _heading_counts_backwards(table, name, is_latitude):
        cells_have_signs = letters or (angles.values < 0).any()
        if not cells_have_signs:
            table.notes.append(f"{name} counts towards {negative}, so its sign was turned.")
            return angles._replace(values=-angles.values)
    is_negative = _negative_by_next_column(table, name, positive, negative)
    if is_negative is None and parts:
        is_negative = _negative_by_next_column(table, parts[-1], positive, negative)
    if is_negative is None:
        return angles
    return angles._replace(values=np.where(is_negative, -np.abs(angles.values), angles.values))


def _check_angles(longitude: Array, latitude: Array, columns: tuple[str, str]) -> None:
    """Raise `Ambiguous` if the two columns seem to be swapped, or not to be degrees at all."""
    if latitude.min() >= -90 and latitude.max() <= 90:
        return
    x_name, y_name = columns
    # The same number in both columns is a fill value.
    plausible = np.isfinite(longitude + latitude) & (longitude != latitude) & (np.abs(latitude) < _LEAST_FILL_LATITUDE)
    beyond_pole = plausible & (np.abs(latitude) > 90 + POLE_TOLERANCE)
    many_beyond_pole = beyond_pole.sum() >= max(2, _SWAPPED_FRACTION * plausible.sum())
    if many_beyond_pole and np.abs(longitude[plausible]).max() <= 90:
        raise Ambiguous(
            f"{y_name!r} goes past 90° and {x_name!r} does not, so they may be swapped; "
            f"if so give --x {y_name!r} --y {x_name!r}.",
            option="x",
        )
    mostly_large = (np.abs(longitude) > _SURELY_PROJECTED).mean() > 0.5
    varies = np.ptp(np.nan_to_num(longitude)) > 0
    if mostly_large and varies and not plausible.any():
        raise Ambiguous(
            f"{x_name!r} and {y_name!r} are not degrees; name their coordinate system with --crs.", option="crs"
        )


def _read_planar(table: Table, name: str, crs: str | None) -> Numbers:
    """Read eastings or northings, in the unit of the coordinate system."""
    numbers = read_numbers(name, table.columns[name], table.decimal_marks)
    values = numbers.values
    is_fill_value = np.isin(values, _PLANAR_FILL_VALUES)
    if is_fill_value.any() and not (values[~is_fill_value] < 0).any():  # among other negatives, −999 may be real
        values = np.where(is_fill_value, np.nan, values)
    factor = factor_to_crs(table, name, crs)
    if factor != 1:
        values = values * factor
    return numbers._replace(values=values)


def _check_not_degrees(magnitudes: Array, columns: tuple[str, str], crs: str | None) -> None:
    """Refuse a projected coordinate system for columns that look like degrees, by their names and their values."""
    if not crs or not parse_crs(crs).is_projected:
        return
    if any(map(_names_angle, columns)) and not (magnitudes > 360).any():
        x_name, y_name = columns
        raise InputError(f"{x_name!r} and {y_name!r} hold degrees, not {crs}; leave out --crs, or give --x and --y.")
