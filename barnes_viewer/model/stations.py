"""Scattered reports of one variable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .crs import LONLAT, crs_name, is_lonlat
from .errors import Array, InputError, as_floats, set_fields

#: Decoders leave a pole a rounding error beyond ±90°.
POLE_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Description:
    """What the values are, and where they came from."""

    variable: str = ""
    unit: str = ""
    source: str = ""
    time: str = ""
    level: str = ""
    #: How many rows each cleaning step left out.
    dropped: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    #: `time` and `level` for programs; None if there is none, or several are mixed.
    moment: np.datetime64 | None = None
    level_value: float | None = None
    #: The SHA-256 of each file that was read.
    checksum: str = ""


def _column(name: str, given: ArrayLike) -> Array:
    column = np.atleast_1d(as_floats(name, given))
    if column.ndim != 1:
        raise InputError(f"{name} has the shape {column.shape}; pass one number for each station.")
    if not np.isfinite(column).all():
        bad = np.flatnonzero(~np.isfinite(column))
        raise InputError(
            f"{name} is missing or infinite for {len(bad)} of the stations, first at index {bad[0]}; "
            "leave those stations out."
        )
    return column


def checked_latitudes(latitudes: Array) -> Array:
    if latitudes.min() >= -90 and latitudes.max() <= 90:
        return latitudes
    beyond = np.abs(latitudes) > 90 + POLE_TOLERANCE
    if beyond.any():
        raise InputError(
            f"{latitudes[beyond].flat[0]:g} is not a latitude. x is longitude and y latitude; "
            "for other coordinates name their CRS, or pass crs=None."
        )
    return np.clip(latitudes, -90, 90)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Stations:
    """Positions and values, with an optional certainty for each. The arrays are read-only copies.

    `x` is longitude and `y` latitude unless `crs` says otherwise; `crs=None` is a plane with no map.
    If even the largest of the `weights` is below 1, an analysis scales them all so that it is 1.

    >>> len(Stations([8.5, 7.4], [47.4, 46.9], [1013.2, 1012.8]))
    2
    """

    x: Array
    y: Array
    values: Array
    weights: Array | None
    crs: str | None
    ids: Array | None
    #: Which values were filled in from other times.
    filled: Array | None
    description: Description

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        crs: Any = LONLAT,
        *,
        ids: ArrayLike | None = None,
        filled: ArrayLike | None = None,
        description: Description | None = None,
    ) -> None:
        columns = {"x": _column("x", x), "y": _column("y", y), "values": _column("values", values)}
        if weights is not None:
            columns["weights"] = _column("weights", weights)
        if not isinstance(description, Description | None):
            raise InputError(f"description is a {type(description).__name__}; pass that of other stations, or None.")
        if ids is not None:
            columns["ids"] = np.array(ids, dtype=object).reshape(-1)
        if filled is not None:
            columns["filled"] = _column("filled", np.ravel(as_floats("filled", filled))) != 0
        if len({len(column) for column in columns.values()}) > 1:
            lengths = ", ".join(f"{name} {len(column)}" for name, column in columns.items())
            raise InputError(f"The lengths differ ({lengths}); give one entry of each for every station.")
        if not len(columns["x"]):
            raise InputError("There are no stations; give at least one.")
        if weights is not None and (columns["weights"].min() < 0 or columns["weights"].max() == 0):
            raise InputError("A weight is negative, or all are 0; give weights of 0 or more, and at least one above 0.")
        crs = crs_name(crs)
        if is_lonlat(crs):
            columns["y"] = checked_latitudes(columns["y"])
        for column in columns.values():
            column.flags.writeable = False
        set_fields(
            self,
            **{"weights": None, "ids": None, "filled": None, **columns},
            crs=crs,
            description=description or Description(),
        )

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"Stations({len(self)} values from {self.values.min():g} to {self.values.max():g}, crs={self.crs!r})"


def altered(stations: Stations, keep: Array | slice = slice(None), **changes: Any) -> Stations:
    """A copy with some attributes replaced, of which only the rows in `keep` remain."""
    fields = {**vars(stations), **changes}
    for name in ("x", "y", "values", "weights", "ids", "filled"):
        if fields[name] is not None:
            fields[name] = fields[name][keep]
    return Stations(**fields)
