"""A gridded field for an analysis to start from."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .arrays import Array
from .crs import LONLAT, crs_name
from .errors import InputError, as_floats, one_of, set_fields
from .guess_source import SAMPLINGS
from .rising_grid import rising_grid


@dataclass(frozen=True, eq=False)
class FirstGuess:
    """A gridded field, such as a forecast, for the stations to correct.

    Each parameter is also an attribute, with the coordinates put in rising order. A grid that spans the globe is
    closed across its seam.

    Parameters
    ----------
    x, y : array_like
        The coordinates of the columns and of the rows: longitude and latitude in degrees, or those of `crs` in
        its own unit. They may rise or fall, evenly or not.
    values : array_like
        ``values[row, column]`` in `unit`, at least 2 × 2. NaN marks a node with no value.
    crs : str, int, pyproj.CRS or None
        The coordinate reference system of `x` and `y`. None is a plane with no map.
    sampling : {"bilinear", "nearest"}
        How a value between the nodes is found.
    unit : str
        The unit of the values. If the stations name a unit too, the first guess is converted to theirs.
    time : numpy.datetime64, optional
        When the field is valid, in UTC. Stations of another time cause a warning.
    level : str
        Its level, such as "500 hPa" or "surface". Stations on another level cause a warning.
    warnings : tuple of str
        Doubts about whether this is the right field, each with a way to settle it.

    Examples
    --------
    The station corrects the field near it, and far away the first guess remains.

    >>> import barnes_viewer as bv
    >>> guess = bv.FirstGuess([0, 20], [40, 60], [[1010, 1010], [1010, 1010]])
    >>> stations = bv.Stations([2], [50], [1014.0])
    >>> bv.analyse_points(stations, [2, 18], [50, 50], bv.Barnes(1.0), first_guess=guess).round().tolist()
    [1014.0, 1010.0]
    """

    x: Array = field(repr=False)
    y: Array = field(repr=False)
    values: Array = field(repr=False)
    crs: Any = LONLAT
    sampling: str = "bilinear"
    unit: str = ""
    _: KW_ONLY
    time: np.datetime64 | None = None
    level: str = ""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        x = as_floats("The first guess's x", self.x)
        y = as_floats("The first guess's y", self.y)
        values = as_floats("The first guess's values", self.values)
        crs = crs_name(self.crs)
        if not isinstance(self.unit, str | None):
            raise InputError(f"The first guess's unit is {self.unit!r}; give it as text, such as 'hPa'.")
        x, y, values = rising_grid("The first guess", x, y, values, crs)
        sampling = one_of("sampling", self.sampling, SAMPLINGS)
        set_fields(self, x=x, y=y, values=np.ascontiguousarray(values), crs=crs, sampling=sampling)
