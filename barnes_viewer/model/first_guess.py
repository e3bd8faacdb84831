"""A gridded field for an analysis to start from."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .crs import LONLAT, crs_name, is_lonlat
from .errors import Array, InputError, as_floats, one_of, set_fields
from .guess_source import SAMPLINGS


@dataclass(frozen=True, eq=False)
class FirstGuess:
    """`values[row, column]` at the coordinates `y[row]`, `x[column]`, which may fall or rise, evenly or not.

    `sampling` is "bilinear" or "nearest". A grid that spans the globe is closed across its seam.
    """

    x: Array = field(repr=False)
    y: Array = field(repr=False)
    values: Array = field(repr=False)
    crs: Any = LONLAT
    sampling: str = "bilinear"
    unit: str = ""

    def __post_init__(self) -> None:
        x, y, values = (as_floats(f"The first guess's {name}", getattr(self, name)) for name in ("x", "y", "values"))
        crs = crs_name(self.crs)
        if not isinstance(self.unit, str | None):
            raise InputError(f"The first guess's unit is {self.unit!r}; give it as text, such as 'hPa'.")
        if x.ndim != 1 or y.ndim != 1 or values.shape != (len(y), len(x)) or min(values.shape) < 2:
            raise InputError(
                "The first guess has the wrong shape; give values[row, column], at least 2 × 2, and their x and y."
            )
        x = np.unwrap(x, period=360) if is_lonlat(crs) else x
        columns, rows = (slice(None, None, 1 if axis[-1] > axis[0] else -1) for axis in (x, y))
        x, y, values = x[columns], y[rows], values[rows, columns]
        if not ((np.diff(x) > 0).all() and (np.diff(y) > 0).all()):
            raise InputError("The first guess's coordinates are out of order; sort them.")
        if is_lonlat(crs) and 1e-6 < x[0] + 360 - x[-1] < 1.5 * np.diff(x).max():
            x, values = np.append(x, x[0] + 360), np.hstack([values, values[:, :1]])
        sampling = one_of("sampling", self.sampling, SAMPLINGS)
        set_fields(self, x=x, y=y, values=np.ascontiguousarray(values), crs=crs, sampling=sampling)
