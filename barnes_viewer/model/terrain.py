"""The height of the ground on a grid."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from .arrays import Array
from .crs import LONLAT, crs_name, is_lonlat
from .errors import InputError, as_floats, set_fields
from .rising_grid import rising_grid

#: In metres, a little beyond the shore of the Dead Sea and the top of Everest.
LOWEST_GROUND = -450.0
HIGHEST_GROUND = 8900.0


def _as_heights(values: Any) -> Array:
    """Return the heights as float32, which is exact to a millimetre and halves the memory of a large grid."""
    is_ready = type(values) is np.ndarray and values.dtype == np.float32
    heights = values if is_ready else as_floats("The terrain's values", values)
    if (heights > HIGHEST_GROUND).any() or (heights < LOWEST_GROUND).any():
        raise InputError(
            f"The terrain reaches from {np.nanmin(heights):g} to {np.nanmax(heights):g} m, which no ground does; "
            "give metres, with 0 for the sea and NaN for a gap."
        )
    if np.isnan(heights).all():
        raise InputError("The terrain holds no height at all; choose one that has values.")
    return np.asarray(heights, np.float32)


@dataclass(frozen=True, eq=False)
class Terrain:
    """The height of the ground on a grid. `read_terrain` gives one from a file, or the one that ships.

    Each parameter is also an attribute, with the coordinates put in rising order. Heights are interpolated
    bilinearly. Beyond the grid and in its gaps, they pass over 10 km into those of the terrain that ships.

    Parameters
    ----------
    x, y : array_like
        The coordinates of the columns and of the rows: longitude and latitude in degrees, or those of `crs` in
        its own unit. They may rise or fall, evenly or not.
    values : array_like
        ``values[row, column]`` in metres above sea level, at least 2 × 2. The sea is 0, and NaN marks a gap.
    crs : str, int, pyproj.CRS or None
        The coordinate reference system of `x` and `y`. None is a plane with no map, on which an analysis is
        undefined wherever the terrain has no height.
    name : str
        What a chart's subtitle calls it.
    warnings : tuple of str
        Doubts about how its file was read, each with a way to settle it.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> slope = bv.Terrain([0, 2], [0, 1], [[0, 2000], [0, 2000]], crs=None)
    >>> stations = bv.Stations([0], [0], [15.0], crs=None)
    >>> grid = bv.Grid(x0=0, y0=0, step=1, width=3, height=1)
    >>> bv.analyse(stations, grid, bv.Nearest(), terrain=slope, lapse_rate=6.5).values.tolist()
    [[15.0, 8.5, 2.0]]
    """

    x: Array = field(repr=False)
    y: Array = field(repr=False)
    values: Array = field(repr=False)
    crs: Any = LONLAT
    _: KW_ONLY
    name: str = ""
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        x = as_floats("The terrain's x", self.x)
        y = as_floats("The terrain's y", self.y)
        values = _as_heights(self.values)
        crs = crs_name(self.crs)
        may_be_degrees = not (np.abs(y) > 91).any() and not (np.abs(x) > 720).any()  # a cell may overhang a pole
        if is_lonlat(crs) and not may_be_degrees:
            raise InputError("The terrain's coordinates are no longitudes and latitudes; name their true CRS.")
        x, y, values = rising_grid("The terrain", x, y, values, crs)
        set_fields(self, x=x, y=y, values=np.array(values, order="C"), crs=crs)
