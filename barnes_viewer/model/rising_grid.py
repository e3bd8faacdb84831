"""Putting a grid that the user gives in rising order, and closing it across its seam."""

import numpy as np

from .arrays import Array
from .crs import is_lonlat
from .errors import InputError

#: In degrees. With a smaller gap, the last column already repeats the first.
_SEAM_TOLERANCE = 1e-6
#: In grid steps. A global grid has a gap of one step at its seam, and a grid that lacks a column has two.
_WIDEST_SEAM = 1.5


def _rising_order(coordinates: Array) -> slice:
    """Return the slice that makes rising or falling coordinates rise."""
    return slice(None) if coordinates[-1] > coordinates[0] else slice(None, None, -1)


def has_open_seam(longitudes: Array) -> bool:
    """Return whether the longitudes go round the globe, but for the step from the last to the first."""
    gap = longitudes[0] + 360 - longitudes[-1]
    return bool(_SEAM_TOLERANCE < gap < _WIDEST_SEAM * np.diff(longitudes).max())


def rising_grid(name: str, x: Array, y: Array, values: Array, crs: str | None) -> tuple[Array, Array, Array]:
    """Return x, y and the values with both axes rising. `name`, such as "The terrain", begins an InputError."""
    if x.ndim != 1 or y.ndim != 1 or values.shape != (len(y), len(x)) or min(values.shape) < 2:
        raise InputError(f"{name} has the wrong shape; give values[row, column], at least 2 × 2, and their x and y.")
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise InputError(f"{name} lacks some of its coordinates; give one for each row and column.")
    is_one_turn = abs(x[-1] - x[0]) == 360  # unwrapping would put −180° and 180° on one meridian
    if is_lonlat(crs) and not is_one_turn:
        x = np.unwrap(x, period=360)
    columns = _rising_order(x)
    rows = _rising_order(y)
    x = x[columns]
    y = y[rows]
    values = values[rows, columns]
    if not ((np.diff(x) > 0).all() and (np.diff(y) > 0).all()):
        raise InputError(f"{name}'s coordinates are out of order; sort them.")
    if is_lonlat(crs) and has_open_seam(x):
        x = np.append(x, x[0] + 360)
        values = np.hstack([values, values[:, :1]])
    return x, y, values
