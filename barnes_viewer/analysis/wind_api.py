"""The public function `analyse_wind`, and the `Wind` that it returns."""

import dataclasses
import functools
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..model.directions import direction_of
from ..model.errors import InputError
from ..model.grid import Field, Grid, with_error
from ..model.stations import Stations, altered
from ..model.units import can_convert, convert_unit, unit_symbol
from ..model.wind import DIVERGENCE, EASTWARD, METRES_PER_SECOND, NORTHWARD, PER_SECOND, SPEED, VORTICITY, wind_stations
from .api import check_arguments, check_grid, check_stations
from .engine import NORTH_TOLERANCE
from .method import Method
from .precision import result_type, rounded
from .targets import Nodes
from .task import Task

_PARTS_OF_WIND = (EASTWARD, NORTHWARD, SPEED, "wind gust", "wind direction")


@dataclass(frozen=True, eq=False)
class Wind:
    """The fields that `analyse_wind` returns. They share one grid and one method.

    Attributes
    ----------
    u, v : Field
        The components towards true east and true north in m/s, also on a projected grid.
    speed : Field
        The length of the analysed vector, in m/s.
    direction : Field
        Where the wind blows from, in degrees clockwise from true north, from 0 up to 360. It is NaN in a calm.
    divergence : Field
        The horizontal divergence, in 1/s.
    vorticity : Field
        The relative vorticity, in 1/s. It is positive where the air turns anticlockwise, as seen from above.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> u = bv.Stations([8.0], [47.0], [3.0])
    >>> v = bv.Stations([8.0], [47.0], [4.0])
    >>> wind = bv.analyse_wind(u, v, bv.Grid(8, 47, 1, width=1, height=1), bv.Barnes(1.0))
    >>> round(wind.speed.values.item(), 1), round(wind.direction.values.item())
    (5.0, 217)
    """

    u: Field
    v: Field
    speed: Field
    direction: Field
    divergence: Field
    vorticity: Field


def _check_quantity(name: str, component: Stations, expected: str) -> None:
    """Refuse what is known to be another part of the wind, as when u and v are swapped."""
    quantity = component.description.quantity
    if quantity in _PARTS_OF_WIND and quantity != expected:
        raise InputError(f"{name} holds the {quantity}; pass the eastward wind as u, and the northward wind as v.")


def _in_metres_per_second(name: str, component: Stations) -> Stations:
    unit = unit_symbol(component.description.unit) or METRES_PER_SECOND
    if not can_convert(unit, METRES_PER_SECOND):
        raise InputError(f"{name} is in {unit}; pass the two components of the wind, as read_wind returns them.")
    return altered(component, values=convert_unit(component.values, unit, METRES_PER_SECOND))


def _check_same_stations(u: Stations, v: Stations) -> None:
    if not (u.crs == v.crs and np.array_equal(u.x, v.x) and np.array_equal(u.y, v.y)):
        raise InputError("u and v are of different stations; give both at the same positions, in the same order.")
    u_weights, v_weights = (np.ones(len(u)) if part.weights is None else part.weights for part in (u, v))
    if not np.array_equal(u_weights, v_weights):
        raise InputError("u and v have different weights; give both the same.")


def _directions(u: Array, v: Array) -> Array:
    directions = direction_of(-u, -v)
    directions[directions > 360 - NORTH_TOLERANCE] = 0
    directions[(u == 0) & (v == 0)] = np.nan
    return directions


def _errors_on(task: Task, grid: Grid) -> Array | None:
    return task.errors(Nodes.of(grid, task.stations.crs))


def analyse_wind(u: Stations, v: Stations, grid: Grid, method: Method, geometry: str | None = None) -> Wind:
    """Interpolate the wind as a vector to every node of a grid, and take its divergence and vorticity.

    On the Earth, three Cartesian components are analysed and then projected on each node's east and north, which
    is right at the poles too. One fit of the method serves all components.

    Parameters
    ----------
    u, v : Stations
        The components towards true east and true north, at the same stations. They are in m/s, unless their
        description has another unit. With `crs=None` they lie along x and y, which are taken to be in metres.
    grid : Grid
        The nodes. They may be in another coordinate system than the stations.
    method : Barnes, Kriging, Cressman, InverseDistance, NaturalNeighbour or Nearest
        The method with its parameters.
    geometry : str, optional
        How distance is measured. The choices and the default are those of `analyse`.

    Returns
    -------
    Wind
        The fields `u`, `v`, `speed`, `direction`, `divergence` and `vorticity`.

    Notes
    -----
    Divergence and vorticity are differences between neighbouring nodes, so the grid's step should be well below
    the size of the features. They are NaN beside a node where the wind is undefined.

    Examples
    --------
    Air that turns once in about 17 hours has a vorticity of 2e-4 per second.

    >>> import barnes_viewer as bv
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).uniform(-1e5, 1e5, (2, 100))
    >>> u = bv.Stations(x, y, -1e-4 * y, crs=None)
    >>> v = bv.Stations(x, y, 1e-4 * x, crs=None)
    >>> wind = bv.analyse_wind(u, v, bv.Grid.spanning(-1e4, 1e4, -1e4, 1e4, step=1e4), bv.NaturalNeighbour())
    >>> round(float(wind.vorticity.values[1, 1]), 6)
    0.0002
    """
    check_arguments(u, method, None)
    check_stations(v)
    check_grid(grid)
    _check_quantity("u", u, EASTWARD)
    _check_quantity("v", v, NORTHWARD)
    _check_same_stations(u, v)
    stations = wind_stations(_in_metres_per_second("u", u), _in_metres_per_second("v", v))
    task = Task(stations, method, geometry).fitted()
    nodes = Nodes.of(grid, stations.crs)
    analysed = task.wind_at(nodes)
    dtype = result_type(task.method, stations)

    def field(variable: str, quantity: str, unit: str, values: Array) -> Field:
        description = dataclasses.replace(u.description, variable=variable, unit=unit, quantity=quantity)
        values = rounded(np.array(values), task.method, dtype)
        result = Field(values, nodes.grid, task.method, analysed.analysis.space.geometry, description)
        if task.has_error and unit == METRES_PER_SECOND:
            return with_error(result, functools.partial(_errors_on, task))
        return result

    return Wind(
        u=field("u", EASTWARD, METRES_PER_SECOND, analysed.u),
        v=field("v", NORTHWARD, METRES_PER_SECOND, analysed.v),
        speed=field("wind_speed", SPEED, METRES_PER_SECOND, analysed.speed),
        direction=field("wind_direction", "wind direction", "°", _directions(analysed.u, analysed.v)),
        divergence=field("divergence", DIVERGENCE, PER_SECOND, analysed.derivatives.divergence),
        vorticity=field("vorticity", VORTICITY, PER_SECOND, analysed.derivatives.vorticity),
    )
