"""Evenly spaced nodes, and the values on them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .cf import to_xarray
from .crs import crs_name
from .errors import Array, InputError, finite, positive, set_fields, whole
from .stations import Description

MAX_NODES = 200_000_000


def check_size(
    width: float, height: float, remedy: str = "use a larger step or a smaller region", limit: int = MAX_NODES
) -> None:
    if width * height > limit:
        raise InputError(f"A grid of {width:,.0f} × {height:,.0f} nodes is past the limit of {limit:,}; {remedy}.")


@dataclass(frozen=True)
class Grid:
    """Node `[row, column]` lies at `(x0 + column · step, y0 + row · step)`.

    With no `crs` the grid is in the stations' coordinates.

    >>> Grid(x0=5.0, y0=45.0, step=0.5, width=3, height=2).x.tolist()
    [5.0, 5.5, 6.0]
    """

    x0: float
    y0: float
    step: float
    width: int
    height: int
    crs: Any = None

    def __post_init__(self) -> None:
        check_size(finite("The grid's width", self.width), finite("The grid's height", self.height))
        set_fields(
            self,
            x0=finite("x0", self.x0),
            y0=finite("y0", self.y0),
            step=positive("The grid step", self.step),
            width=whole("The grid's width", self.width, 1, MAX_NODES),
            height=whole("The grid's height", self.height, 1, MAX_NODES),
            crs=crs_name(self.crs),
        )

    @classmethod
    def spanning(cls, west: float, east: float, south: float, north: float, step: float, crs: Any = None) -> "Grid":
        """From the first node (west, south) to the last that does not pass (east, north), round-off aside.

        >>> Grid.spanning(-21.2, -20.35, 63.0, 64.0, 0.05).width
        18
        """
        across, up = (
            (finite("The extent", end) - finite("The extent", start)) / positive("The grid step", step)
            for start, end in ((west, east), (south, north))
        )
        if min(across, up) < 0:
            raise InputError(
                "The extent ends before it begins; give west, east, south, north (170 to 190 across the date line)."
            )
        check_size(across + 1, up + 1)
        return cls(west, south, step, int(across + 1e-6) + 1, int(up + 1e-6) + 1, crs)

    @property
    def x(self) -> Array:
        """The coordinate of each column."""
        return self.x0 + self.step * np.arange(self.width)

    @property
    def y(self) -> Array:
        """The coordinate of each row."""
        return self.y0 + self.step * np.arange(self.height)


@dataclass(frozen=True, eq=False)
class Field:
    """An analysis: `values[row, column]`, row 0 at `grid.y0`, NaN where undefined."""

    values: Array = field(repr=False)
    grid: Grid
    #: The method with its parameters, such as `Barnes`.
    method: Any
    #: How distance was measured: "plane", "sphere", or the PROJ string of a projection.
    geometry: str
    description: Description = field(default_factory=Description, repr=False)
    #: With a first guess, what the stations added to it.
    increment: Array | None = field(default=None, repr=False)

    def to_xarray(self) -> Any:
        """An `xarray.DataArray` with CF coordinates and attributes, sharing the values."""
        return to_xarray(self)
