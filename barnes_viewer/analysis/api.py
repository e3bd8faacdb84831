"""The public functions `analyse` and `analyse_points`, and the checks of their arguments."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.errors import InputError, as_floats
from ..model.file_errors import warn_caller
from ..model.first_guess import FirstGuess
from ..model.grid import Field, Grid
from ..model.stations import Stations, checked_latitudes
from ..model.terrain import HIGHEST_GROUND, LOWEST_GROUND, Terrain
from .guess import guess_warnings
from .heights import Heights, height_warnings, residuals_of
from .method import Method
from .space import check_geometry
from .targets import Points
from .task import Task


def _check_type(name: str, argument: object, expected_type: Any, example: str) -> None:
    if not isinstance(argument, expected_type):
        raise InputError(f"{name} is a {type(argument).__name__}; pass {example}.")


def check_stations(stations: Stations) -> None:
    """Raise InputError unless the argument is a `Stations`."""
    _check_type("stations", stations, Stations, "Stations(x, y, values) or the result of read_stations")


def check_grid(grid: Grid) -> None:
    """Raise InputError unless the argument is a `Grid`."""
    _check_type("grid", grid, Grid, "Grid(x0, y0, step, width, height)")


def _check_guess(first_guess: FirstGuess | None) -> None:
    _check_type(
        "first_guess", first_guess, FirstGuess | None, "FirstGuess(x, y, values) or the result of read_first_guess"
    )


def check_arguments(stations: Stations, method: Method, first_guess: FirstGuess | None) -> None:
    """Raise InputError if one of these arguments has the wrong type."""
    check_stations(stations)
    _check_type("method", method, Method, "a method such as Barnes(sigma=1.0)")
    _check_guess(first_guess)


def doubts_about_guess(stations: Stations, first_guess: FirstGuess | None) -> list[str]:
    """Return the doubts that arise beside these stations. Those about the guess alone were given when it was read."""
    if first_guess is None:
        return []
    return [warning for warning in guess_warnings(stations, first_guess) if warning not in first_guess.warnings]


def heights_from(terrain: Terrain | None, lapse_rate: float | None, wanted: bool = False) -> Heights | None:
    """Return the correction for height if either argument asks for one, or if it is `wanted` anyway."""
    _check_type("terrain", terrain, Terrain | None, "the result of read_terrain() or read_terrain(path)")
    if terrain is None and lapse_rate is None and not wanted:
        return None
    return Heights(terrain, lapse_rate)


def analyse(
    stations: Stations,
    grid: Grid,
    method: Method,
    geometry: str | None = None,
    *,
    first_guess: FirstGuess | None = None,
    terrain: Terrain | None = None,
    lapse_rate: float | None = None,
) -> Field:
    """Interpolate the stations' values to every node of a grid.

    Parameters
    ----------
    stations : Stations
        The reports. Those outside the grid count too.
    grid : Grid
        The nodes. They may be in another coordinate system than the stations.
    method : Barnes, Kriging, Cressman, InverseDistance, NaturalNeighbour or Nearest
        The method with its parameters.
    geometry : str, optional
        How distance is measured: "plane", "sphere", "lambert", "mercator", "transverse-mercator",
        "polar-stereographic", "conformal" (the least distorted of these four maps), or a PROJ string.
        The default is "sphere" for longitude and latitude, and "plane" for other coordinates. Barnes's box
        filters cannot work on the sphere, so they take "conformal" instead, or "plane" if no map fits.
    first_guess : FirstGuess, optional
        A field for the stations to correct. It remains as it is where no station is near.
    terrain : Terrain, optional
        Giving it turns on the correction for height, so that each node has the value at the height of the ground.
        A station with no elevation takes the terrain's. Directions are not corrected.
    lapse_rate : float, optional
        How much the values fall for each km of height, in their own unit. Giving it turns the correction on too.
        By default it is fitted, as `fit_lapse_rate` does.

    Returns
    -------
    Field
        Its values are in the stations' unit, and NaN where the field is undefined.

    Notes
    -----
    With Barnes's mask off (``max_distance=None``), the algorithm "lattice" reaches about 8σ from the stations,
    and the nodes beyond are NaN. The algorithm "naive" reaches every node.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> grid = bv.Grid(x0=0, y0=0, step=1, width=3, height=1)
    >>> bv.analyse(stations, grid, bv.Barnes(sigma=1.0)).values.round().tolist()
    [[11.0, 15.0, 19.0]]
    """
    check_arguments(stations, method, first_guess)
    check_grid(grid)
    warn_caller(doubts_about_guess(stations, first_guess))
    heights = heights_from(terrain, lapse_rate)
    warn_caller(height_warnings(stations, first_guess, heights))
    return Task(stations, method, geometry, first_guess, heights=heights).field_on(grid)


def _paired_coordinates(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """Return x and y as float arrays of one shape."""
    xs = as_floats("x", x)
    ys = as_floats("y", y)
    try:
        xs, ys = np.broadcast_arrays(xs, ys)
    except ValueError:
        raise InputError(f"x has the shape {xs.shape} and y {ys.shape}; give one y for each x.") from None
    return xs, ys


def _elevation_of_points(elevation: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Return the points' heights in their shape, or raise InputError."""
    metres = as_floats("elevation", elevation)
    is_impossible = (metres < LOWEST_GROUND) | (metres > HIGHEST_GROUND)
    if is_impossible.any():
        raise InputError(
            f"An elevation is {metres[is_impossible].flat[0]:g}, which no ground has; "
            "give metres, and NaN where it is not known."
        )
    try:
        return np.broadcast_to(metres, shape)
    except ValueError:
        raise InputError(
            f"elevation has the shape {metres.shape} and the points {shape}; give one height for each point."
        ) from None


def analyse_points(
    stations: Stations,
    x: ArrayLike,
    y: ArrayLike,
    method: Method,
    geometry: str | None = None,
    *,
    first_guess: FirstGuess | None = None,
    elevation: ArrayLike | None = None,
    terrain: Terrain | None = None,
    lapse_rate: float | None = None,
) -> Array:
    """Interpolate the stations' values to any points.

    Parameters
    ----------
    stations : Stations
        The reports.
    x, y : array_like
        The points, in the stations' coordinates: degrees for longitude and latitude. They may have any shapes
        that broadcast together.
    method : Barnes, Kriging, Cressman, InverseDistance, NaturalNeighbour or Nearest
        The method with its parameters.
    geometry : str, optional
        How distance is measured. The choices and the default are those of `analyse`.
    first_guess : FirstGuess, optional
        A field for the stations to correct. It remains as it is where no station is near.
    elevation : array_like, optional
        The points' heights in metres. Giving them turns on the correction for height.
    terrain : Terrain, optional
        It gives a height to the stations and points that have none, and turns the correction on too.
        By default the terrain that ships does that.
    lapse_rate : float, optional
        How much the values fall for each km of height, in their own unit. Giving it turns the correction on too.
        By default it is fitted, as `fit_lapse_rate` does.

    Returns
    -------
    numpy.ndarray
        The values in the stations' unit, in the shape of the points. NaN marks a point where the field is
        undefined, or whose coordinates are NaN.

    Notes
    -----
    With Barnes's mask off (``max_distance=None``), the algorithm "lattice" has a value at any distance from
    the stations, as "naive" does.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> bv.analyse_points(stations, [1.0], [0.5], bv.Barnes(sigma=1.0)).tolist()
    [15.0]
    """
    check_arguments(stations, method, first_guess)
    check_geometry(geometry)
    warn_caller(doubts_about_guess(stations, first_guess))
    xs, ys = _paired_coordinates(x, y)
    has_position = np.isfinite(xs) & np.isfinite(ys)
    heights = heights_from(terrain, lapse_rate, wanted=elevation is not None)
    warn_caller(height_warnings(stations, first_guess, heights))
    metres = None if elevation is None else _elevation_of_points(elevation, xs.shape)[has_position]
    xs = xs[has_position]
    ys = ys[has_position]
    if not len(xs):
        return np.full(has_position.shape, np.nan)
    if is_lonlat(stations.crs) and geometry != "plane":
        ys = checked_latitudes(ys)
    task = Task(stations, method, geometry, first_guess, heights=heights)
    values = task.run(Points(xs, ys, stations.crs, elevation=metres)).values
    result = np.full(has_position.shape, np.nan, values.dtype)
    result[has_position] = values
    return result


def fit_lapse_rate(
    stations: Stations, *, terrain: Terrain | None = None, first_guess: FirstGuess | None = None
) -> float:
    """Return the lapse rate that a correction for height uses unless it is given one.

    Each station is compared with its neighbours, so a gradient across the map does not bend the rate. Nor does a
    wrong report or a wrong height.

    Parameters
    ----------
    stations : Stations
        The reports.
    terrain : Terrain, optional
        It gives a height to the stations that have none. By default the terrain that ships does that.
    first_guess : FirstGuess, optional
        With one, the rate is that of the stations' departures from it.

    Returns
    -------
    float
        How much the values fall for each km of height, in their own unit; below 0 if they rise. It is 0 for
        directions, and wherever the stations cannot tell it from 0, as on flat ground.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> import numpy as np
    >>> x, y, km = np.random.default_rng(0).uniform(0, 3, (3, 50))
    >>> stations = bv.Stations(x, y, 20 - 2 * y - 6.5 * km, elevation=1000 * km)
    >>> round(bv.fit_lapse_rate(stations), 1)
    6.5
    """
    check_stations(stations)
    _check_guess(first_guess)
    lapse = residuals_of(stations, first_guess, heights_from(terrain, None, wanted=True)).lapse
    return lapse.rate if lapse else 0.0
