"""Evenly spaced nodes, and the values on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from .arrays import Array
from .cf import to_xarray
from .crs import crs_name
from .errors import InputError, finite, positive, set_fields, whole
from .stations import Description

#: A float64 field of this size takes 1.6 GB.
MAX_NODES = 200_000_000
#: In grid steps. A node that misses the edge of a region by less than this misses it only by round-off.
NODE_TOLERANCE = 1e-6


def check_size(
    width: float, height: float, remedy: str = "use a larger step or a smaller region", limit: int = MAX_NODES
) -> None:
    """Raise InputError if a grid of this size has more nodes than the limit."""
    if width * height > limit:
        raise InputError(f"A grid of {width:,.0f} × {height:,.0f} nodes is past the limit of {limit:,}; {remedy}.")


def _steps_between(start: float, end: float, step: float) -> float:
    return (finite("The extent", end) - finite("The extent", start)) / positive("The grid step", step)


@dataclass(frozen=True)
class Grid:
    """Evenly spaced nodes, at which an analysis is wanted.

    The node ``[row, column]`` lies at ``(x0 + column · step, y0 + row · step)``. Each parameter is also an attribute.

    Parameters
    ----------
    x0, y0 : float
        The first node, which is the south-western one. They are in degrees for longitude and latitude, and else
        in the unit of the coordinates.
    step : float
        The distance between neighbouring nodes, in the same unit.
    width, height : int
        The number of columns and of rows. A grid has at most 200 million nodes.
    crs : str, int or pyproj.CRS, optional
        The grid's coordinate reference system. By default it is that of the stations.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> grid = bv.Grid(x0=5.0, y0=45.0, step=0.5, width=3, height=2)
    >>> grid.x.tolist(), grid.y.tolist()
    ([5.0, 5.5, 6.0], [45.0, 45.5])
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
        """Return the grid that covers a region.

        Parameters
        ----------
        west, east, south, north : float
            The region, in degrees for longitude and latitude, and else in the unit of the coordinates.
            Across the date line, count on past 180°, as in 170 to 190.
        step : float
            The distance between neighbouring nodes, in the same unit.
        crs : str, int or pyproj.CRS, optional
            The grid's coordinate reference system. By default it is that of the stations.

        Returns
        -------
        Grid
            Its first node is (west, south). Its last is the last one that does not pass (east, north) by more
            than round-off.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> grid = bv.Grid.spanning(-21.2, -20.35, 63.0, 64.0, step=0.05)
        >>> grid.width, grid.height
        (18, 21)
        """
        steps_across = _steps_between(west, east, step)
        steps_up = _steps_between(south, north, step)
        if min(steps_across, steps_up) < 0:
            raise InputError(
                "The extent ends before it begins; give west, east, south, north (170 to 190 across the date line)."
            )
        check_size(steps_across + 1, steps_up + 1)
        width = int(steps_across + NODE_TOLERANCE) + 1
        height = int(steps_up + NODE_TOLERANCE) + 1
        return cls(west, south, step, width, height, crs)

    @property
    def x(self) -> Array:
        """The coordinate of each column, in the unit of the grid's coordinates.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> bv.Grid(x0=5.0, y0=45.0, step=0.5, width=3, height=2).x.tolist()
        [5.0, 5.5, 6.0]
        """
        return self.x0 + self.step * np.arange(self.width)

    @property
    def y(self) -> Array:
        """The coordinate of each row, in the unit of the grid's coordinates.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> bv.Grid(x0=5.0, y0=45.0, step=0.5, width=3, height=2).y.tolist()
        [45.0, 45.5]
        """
        return self.y0 + self.step * np.arange(self.height)


@dataclass(frozen=True, eq=False)
class Field:
    """The values on a grid that `analyse` returns, with a record of how they were made.

    Attributes
    ----------
    values : numpy.ndarray
        ``values[row, column]`` in the unit of the stations' values. Row 0 lies at ``grid.y0``. NaN marks a node
        where the field is undefined.
    grid : Grid
        The nodes. If the grid named no `crs`, this one names the stations'.
    method : Barnes, Kriging, Cressman, InverseDistance, NaturalNeighbour or Nearest
        The method with its parameters.
    geometry : str
        How distance was measured: "plane", "sphere", or the PROJ string of a projection.
    description : Description
        What the values are, and where they came from. It is the stations' description.
    increment : numpy.ndarray or None
        What the stations added to the first guess, in the shape and unit of `values`. None without a first guess.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([7.4, 8.5], [46.9, 47.4], [1012.8, 1013.2])
    >>> field = bv.analyse(stations, bv.Grid.spanning(7, 9, 46, 47, step=0.5), bv.Barnes(1.0))
    >>> field.values.shape, field.geometry
    ((3, 5), 'sphere')
    """

    values: Array = field(repr=False)
    grid: Grid
    method: Any
    geometry: str
    description: Description = field(default_factory=Description, repr=False)
    increment: Array | None = field(default=None, repr=False)

    #: What `plot` calls. The package hands it in, because the styles lie in folders above this one.
    _plotter: ClassVar[Callable[["Field", Any, Any, bool, bool], Any]]

    @property
    def error(self) -> Array | None:
        """The expected error at each node for `Kriging`, and None for the other methods.

        It is a standard deviation in the shape and unit of `values`, so about 95 % of the true errors lie within
        twice it. It is worked out when it is first asked for.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([0, 1, 4], [0, 0, 0], [10.0, 11.0, 17.0], crs=None)
        >>> method = bv.Kriging(smoothness=1, length=4, noise=0.1)
        >>> at_station, between = bv.analyse(stations, bv.Grid(1, 0, 1.5, width=2, height=1), method).error[0]
        >>> bool(between > 3 * at_station)
        True
        """
        attributes = vars(self)
        find_error = attributes.get("_find_error")
        if find_error is not None:
            set_fields(self, _error=find_error(self.grid), _find_error=None)  # which frees the solve
        return attributes.get("_error")

    def plot(self, ax: Any = None, *, projection: Any = None, colours: bool = True, isolines: bool = True) -> Any:
        """Draw the field with matplotlib, in the style of its quantity and over the coastlines that ship.

        It gets a title, labelled isolines and a colour bar, in the quantity's customary unit. Nothing is downloaded.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on, whose extent is kept if it has been set. Cartopy's axes give their projection, and
            plain ones show the grid's own coordinates. By default a new figure is made.
        projection : cartopy.crs.Projection, str, int or pyproj.CRS, optional
            The map of a new figure. By default it is a projected grid's own, or else one that suits the region.
        colours, isolines : bool
            Whether to draw each. So one field can give the colours, and another the isolines over them.

        Returns
        -------
        matplotlib.axes.Axes
            The axes. New ones are cartopy's, unless the field has no coordinate system.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> description = bv.Description("mslp", "hPa", quantity="sea-level pressure")
        >>> stations = bv.Stations([7.4, 8.5], [46.9, 47.4], [1008.8, 1013.2], description=description)
        >>> field = bv.analyse(stations, bv.Grid.spanning(6, 10, 46, 48, step=0.1), bv.Barnes(1.0))
        >>> field.plot(projection="EPSG:2056").get_title("left")
        'Sea-level pressure'
        """
        return Field._plotter(self, ax, projection, colours, isolines)

    def to_xarray(self) -> Any:
        """Return the field as a labelled array, which xarray can plot or write to NetCDF.

        Returns
        -------
        xarray.DataArray
            It has coordinates and attributes by the CF conventions, and holds the same array as `values`.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([7.4, 8.5], [46.9, 47.4], [1012.8, 1013.2])
        >>> field = bv.analyse(stations, bv.Grid.spanning(7, 9, 46, 47, step=0.5), bv.Barnes(1.0))
        >>> field.to_xarray().dims
        ('lat', 'lon')
        """
        return to_xarray(self)


def with_error(result: Field, find_error: Callable[[Grid], Array | None]) -> Field:
    """Tell a field how to work out its `error` on its grid, and return it."""
    set_fields(result, _find_error=find_error)
    return result
