"""`analyse` and `analyse_points`."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..geo.projection import units_per_degree
from ..geo.region import Region
from ..kernels.inputs import Sources
from ..kernels.normalisation import quantize
from ..model.crs import is_lonlat
from ..model.errors import Array, InputError, as_floats
from ..model.first_guess import FirstGuess
from ..model.grid import Field, Grid
from ..model.stations import POLE_TOLERANCE, Stations, checked_latitudes
from .guess import departures, guess_at
from .method import FLOAT32_BITS, BoxFacts, Inputs, Method, Request
from .space import Space, check_geometry, resolve_space
from .stopwatch import Stopwatch
from .targets import Nodes, Points, Targets


@dataclass(frozen=True, eq=False)
class Analysis:
    """Values, with what the window tells about how they were made."""

    values: Array
    space: Space
    box_facts: BoxFacts | None
    seconds_by_stage: dict[str, float]
    #: With a first guess, what the stations added to it.
    increment: Array | None = None

    @property
    def seconds(self) -> float:
        return sum(self.seconds_by_stage.values())


def used_stations(space: Space, stations: Stations) -> Array:
    placed = np.isfinite(space.x + space.y)
    return np.asarray(placed if stations.weights is None else placed & (stations.weights > 0))


def scaled_up(weights: Array) -> Array:
    """Scale the weights so that the largest is 1, if it is below 1.

    The mask and the damping of corrections are measured against a station of weight 1.
    """
    largest = weights.max(initial=0.0)
    return np.asarray(weights / largest) if 0 < largest < 1 else weights


def sources_in(space: Space, stations: Stations) -> Sources:
    """Return the stations that count, as writable copies: Numba would compile again for read-only arrays."""
    weights = np.ones(len(stations)) if stations.weights is None else stations.weights
    if stations.weights is None and space.x is stations.x:
        return Sources(space.x.copy(), space.y.copy(), weights, stations.values.copy())
    sources = Sources(space.x, space.y, weights, stations.values).take(used_stations(space, stations))
    return sources._replace(weights=scaled_up(sources.weights))


def space_for(
    network: Stations,
    stations: Stations,
    places: Targets,
    method: Method,
    geometry: str | None,
    fit_region: Region | None,
) -> Space:
    reach = min(method.reach, 4 * (method.finest_width or 1e9))
    return resolve_space(geometry, stations, places, reach, method.needs_plane, network, fit_region)


def step_in(space: Space, places: Targets) -> float | None:
    """The places' spacing in the space's unit."""
    if places.step and places.crs != space.coordinates.crs:
        return places.step * units_per_degree(space.coordinates.crs) / units_per_degree(places.crs)
    return places.step


def _blank_beyond_poles(values: Array, targets: Targets) -> None:
    if isinstance(targets, Nodes) and max(-targets.rows.start, targets.rows.end) > 90:
        values[np.abs(targets.rows.nodes()) > 90 + POLE_TOLERANCE] = np.nan


def fits_single(method: Method, stations: Stations) -> bool:
    """Whether the result is float32: the default rounding, and values within that type's range."""
    largest = max(-stations.values.min(), stations.values.max())
    return method.rounded_bits == FLOAT32_BITS and (largest == 0 or 1e-25 < largest < 1e35)


def rounded(values: Array, method: Method, single: bool) -> Array:
    if single:
        return values.astype(np.float32, copy=False)
    quantize(values, method.rounded_bits)
    return values


def run_analysis(
    stations: Stations,
    places: Targets,
    method: Method,
    geometry: str | None,
    guess: FirstGuess | None = None,
    network: Stations | None = None,
    fit_region: Region | None = None,
) -> Analysis:
    stopwatch = Stopwatch()
    single = fits_single(method, stations)
    if guess:
        stations = departures(stations, guess)[0]
    space = space_for(network or stations, stations, places, method, geometry, fit_region)
    targets = space.targets(places, method.finest_width or 1e-3 * float(np.ptp(stations.x) + np.ptp(stations.y)) or 1.0)
    sources, box_facts = sources_in(space, stations), None
    stopwatch.lap("project")
    if not len(sources.x) or math.isnan(targets.bounds[0]):
        values = np.full(targets.shape, np.nan)
    else:
        inputs = Inputs(sources, space.spherical, space.scale, from_guess=guess is not None)
        dtype = np.float32 if single and not guess else np.float64
        request = Request(targets, stopwatch, step_in(space, places), isinstance(places, Points), dtype)
        values, box_facts = method.values_at(inputs, request)
    if space.spherical:
        _blank_beyond_poles(values, targets)
    increment = None
    if guess:
        start = guess_at(guess, places, stations.description.unit)
        increment = np.where(np.isnan(start), np.nan, np.nan_to_num(values))
        values, increment = start + increment, rounded(increment, method, single)
        stopwatch.lap("sample the first guess")
    values = rounded(values, method, single)
    stopwatch.lap("quantize")
    return Analysis(values, space, box_facts, stopwatch.seconds, increment)


def _expect(name: str, given: object, kind: Any, example: str) -> None:
    if not isinstance(given, kind):
        raise InputError(f"{name} is a {type(given).__name__}; pass {example}.")


def check_stations(stations: Stations) -> None:
    _expect("stations", stations, Stations, "Stations(x, y, values) or the result of read_stations")


def check_arguments(stations: Stations, method: Method, first_guess: FirstGuess | None) -> None:
    check_stations(stations)
    _expect("method", method, Method, "a method such as Barnes(sigma=1.0)")
    _expect("first_guess", first_guess, FirstGuess | None, "FirstGuess(x, y, values) or the result of read_first_guess")


def analyse(
    stations: Stations,
    grid: Grid,
    method: Method,
    geometry: str | None = None,
    *,
    first_guess: FirstGuess | None = None,
) -> Field:
    """The value at every node of the grid. Stations outside the grid count too.

    `geometry` says how distance is measured: "plane", "sphere", "lambert", "mercator",
    "transverse-mercator", "polar-stereographic", "conformal" (the best of these four), or a PROJ
    string. Left out, it is the truest that the method can do. With a `first_guess` the stations
    correct that field, which holds in the voids.

    With the mask off (`max_distance=None`), "lattice" reaches about 8σ from the stations, and nodes
    beyond are NaN. The algorithm "naive" reaches every node.

    >>> from barnes_viewer import Barnes
    >>> stations = Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> analyse(stations, Grid(0, 0, 1, 3, 1), Barnes(1.0)).values.round(1).astype(int).tolist()
    [[11, 15, 18]]
    """
    check_arguments(stations, method, first_guess)
    _expect("grid", grid, Grid, "Grid(x0, y0, step, width, height)")
    nodes = Nodes.of(grid, stations.crs)
    analysis = run_analysis(stations, nodes, method, geometry, first_guess)
    return Field(analysis.values, nodes.grid, method, analysis.space.geometry, stations.description, analysis.increment)


def analyse_points(
    stations: Stations,
    x: ArrayLike,
    y: ArrayLike,
    method: Method,
    geometry: str | None = None,
    *,
    first_guess: FirstGuess | None = None,
) -> Array:
    """The value at any points, given in the stations' coordinates; the result has their shape.

    With the mask off (`max_distance=None`), "lattice" has a value at any distance, as "naive" does.

    >>> from barnes_viewer import Barnes
    >>> stations = Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> analyse_points(stations, [1.0], [0.5], Barnes(1.0)).tolist()
    [15.0]
    """
    check_arguments(stations, method, first_guess)
    check_geometry(geometry)
    xs, ys = as_floats("x", x), as_floats("y", y)
    try:
        xs, ys = np.broadcast_arrays(xs, ys)
    except ValueError:
        raise InputError(f"x has the shape {xs.shape} and y {ys.shape}; give one y for each x.") from None
    known = np.isfinite(xs) & np.isfinite(ys)
    xs, ys = xs[known], ys[known]
    if not len(xs):
        return np.full(known.shape, np.nan)
    if is_lonlat(stations.crs) and geometry != "plane":
        ys = checked_latitudes(ys)
    values = run_analysis(stations, Points(xs, ys, stations.crs), method, geometry, first_guess).values
    result = np.full(known.shape, np.nan, values.dtype)
    result[known] = values
    return result
