"""The steps that every analysis takes around its method: projecting, the first guess, and rounding."""

import math
from dataclasses import dataclass

import numpy as np

from ..geo.projection import units_per_degree
from ..geo.region import Region
from ..kernels.inputs import Sources
from ..kernels.threads import range_size, run_ranges
from ..model.arrays import Array
from ..model.directions import direction_of, shortest_turn
from ..model.first_guess import FirstGuess
from ..model.memo import Memo
from ..model.stations import POLE_TOLERANCE, Stations
from .guess import guess_at
from .heights import Heights, Residuals, residuals_of
from .method import BoxFacts, Inputs, Method, Request
from .precision import result_type, rounded
from .quantity_rules import comes_in_showers, components, holds_directions, least_value, not_below
from .space import Space, resolve_space
from .stopwatch import Stopwatch
from .targets import MappedNodes, Nodes, Points, Targets

#: In the method's finest widths. A conformal map must fit this far from the stations, even if the field goes on.
_FITTED_REACH = 4
#: Stands in for the finest width of a method that has none. It is larger than the Earth in any unit.
_UNLIMITED_WIDTH = 1e9
#: For a method with no finest width, the finest detail is taken to be this fraction of the network's size.
_DETAIL_OF_NETWORK = 1e-3
#: Fewer stations are not worth another thread.
_LEAST_COPIED_PER_THREAD = 100_000
#: In degrees. Without it, round-off would speckle a north wind with 0 and 360.
NORTH_TOLERANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Analysis:
    """The values at the targets, and what the window reports about how they were made."""

    values: Array
    space: Space
    box_facts: BoxFacts | None
    seconds_by_stage: dict[str, float]
    #: With a first guess, what the stations added to it.
    increment: Array | None = None
    #: With a correction for height, how much the values fall for each km.
    lapse_rate: float | None = None

    @property
    def seconds(self) -> float:
        return sum(self.seconds_by_stage.values())


def used_stations(space: Space, stations: Stations) -> Array:
    """Return a mask of the stations that count: those with a position in the space and a weight above 0."""
    has_position = np.isfinite(space.x + space.y)
    if stations.weights is None:
        return np.asarray(has_position)
    return np.asarray(has_position & (stations.weights > 0))


def scaled_up(weights: Array) -> Array:
    """Scale the weights so that the largest is 1, if it is below 1.

    The mask and the damping of corrections are measured against a station of weight 1.
    """
    largest = weights.max(initial=0.0)
    return np.asarray(weights / largest) if 0 < largest < 1 else weights


def _copied(stations: Stations) -> Sources:
    """Return all of some stations that have no weights."""
    copies = np.empty((4, len(stations)))

    def copy(start: int, stop: int) -> None:
        part = slice(start, stop)
        copies[0, part] = stations.x[part]
        copies[1, part] = stations.y[part]
        copies[2, part] = 1
        copies[3, part] = stations.values[part]

    run_ranges(len(stations), max(range_size(len(stations), per_thread=1), _LEAST_COPIED_PER_THREAD), copy)
    return Sources(*copies)


def sources_in(space: Space, stations: Stations) -> Sources:
    """Return the stations that count, as writable copies: Numba would compile again for read-only arrays."""
    if stations.weights is None and space.x is stations.x:  # all count, and copying is quicker than selecting
        return _copied(stations)
    weights = np.ones(len(stations)) if stations.weights is None else stations.weights
    sources = Sources(space.x, space.y, weights, stations.values).take(used_stations(space, stations))
    return sources._replace(weights=scaled_up(sources.weights))


def inputs_in(space: Space, residuals: Residuals, from_guess: bool, memo: Memo | None = None) -> Inputs:
    """Return the stations as a method sees them. With `from_guess`, they hold departures from a first guess."""
    stations = residuals.stations
    is_showery = comes_in_showers(stations)
    heights = residuals.free_heights
    if heights is not None:
        heights = heights[used_stations(space, stations)]
    return Inputs(sources_in(space, stations), space.spherical, space.scale, from_guess, is_showery, heights, memo)


def with_ones(inputs: Inputs) -> Inputs:
    """Return the inputs with 1 for every value.

    From a first guess, their analysis is the stations' influence: 1 among them, and 0 where the guess remains.
    """
    return inputs._replace(sources=inputs.sources._replace(values=np.ones(len(inputs.sources.x))))


def space_for(
    stations: Stations,
    targets: Targets,
    method: Method,
    geometry: str | None,
    network: Stations | None,
    fit_region: Region | None,
    memo: Memo | None = None,
) -> Space:
    """Return the space in which the method measures distance. `Task` describes the arguments."""
    reach = min(method.reach, _FITTED_REACH * (method.finest_width or _UNLIMITED_WIDTH))
    return resolve_space(
        geometry,
        stations,
        targets,
        reach=reach,
        needs_plane=method.needs_plane,
        network=network,
        fit_region=fit_region,
        memo=memo,
    )


def step_in(space: Space, targets: Targets) -> float | None:
    """Return the targets' grid step in the space's unit, or None if they have no step."""
    if targets.step and targets.crs != space.coordinates.crs:
        return targets.step * units_per_degree(space.coordinates.crs) / units_per_degree(targets.crs)
    return targets.step


def position_tolerance(method: Method, stations: Stations) -> float:
    """Return how far a projected target may lie from its exact position, in the stations' unit."""
    finest_detail = method.finest_width
    if not finest_detail:
        network_size = float(np.ptp(stations.x) + np.ptp(stations.y))
        finest_detail = _DETAIL_OF_NETWORK * network_size or 1.0  # a lone station has no size
    return method.position_tolerance * finest_detail


def blank_beyond_poles(values: Array, targets: Targets) -> None:
    """Set the rows of a longitude-latitude grid that lie beyond a pole to NaN."""
    if isinstance(targets, Nodes) and max(-targets.rows.start, targets.rows.end) > 90:
        values[np.abs(targets.rows.nodes()) > 90 + POLE_TOLERANCE] = np.nan


def _directions_from(sine: Analysis, cosine: Analysis, method: Method) -> Analysis:
    """Return the analysis of directions that has these two components."""
    dtype = np.result_type(sine.values, cosine.values).type
    directions = direction_of(sine.values, cosine.values)
    increment = None
    if sine.increment is not None and cosine.increment is not None:
        guessed = direction_of(sine.values - sine.increment, cosine.values - cosine.increment)
        increment = rounded(shortest_turn(directions - guessed), method, dtype)
    values = rounded(directions, method, dtype)
    values[values > 360 - NORTH_TOLERANCE] = 0
    seconds = {stage: spent + cosine.seconds_by_stage.get(stage, 0) for stage, spent in sine.seconds_by_stage.items()}
    return Analysis(values, sine.space, sine.box_facts, seconds, increment)


def run_analysis(
    stations: Stations,
    targets: Targets,
    method: Method,
    geometry: str | None,
    guess: FirstGuess | None = None,
    network: Stations | None = None,
    fit_region: Region | None = None,
    memo: Memo | None = None,
    heights: Heights | None = None,
) -> Analysis:
    """Analyse the stations at the targets. `Task` describes the arguments."""
    if holds_directions(stations):
        sine, cosine = (
            run_analysis(part, targets, method, geometry, guess_part, network, fit_region, memo)
            for part, guess_part in components(stations, guess)
        )
        return _directions_from(sine, cosine, method)

    stopwatch = Stopwatch()
    least = least_value(stations)
    dtype = result_type(method, stations)
    residuals = residuals_of(stations, guess, heights)
    stations = residuals.stations
    lapse = residuals.lapse
    space = space_for(stations, targets, method, geometry, network, fit_region, memo)
    targets_in_space = space.convert_targets(targets, position_tolerance(method, stations))
    if dtype is np.float64 and isinstance(targets_in_space, MappedNodes):
        # The last digits of float64 show how the nodes were placed, and must be the same in every release.
        targets_in_space = targets_in_space.by_cells
    inputs = inputs_in(space, residuals, guess is not None, memo)
    target_heights = heights.of(targets) if heights else None  # only now, so that it reuses their projection
    stopwatch.lap("project")

    no_target_on_map = math.isnan(targets_in_space.bounds[0])
    if not len(inputs.sources.x) or no_target_on_map:
        values = np.full(targets_in_space.shape, np.nan)
        box_facts = None
    else:
        request = Request(
            targets_in_space,
            stopwatch,
            step=step_in(space, targets),
            at_points=isinstance(targets, Points),
            dtype=np.float64 if guess or lapse else dtype,  # these are added before rounding
            heights=None if inputs.heights is None else target_heights,
        )
        values, box_facts = method.values_at(inputs, request)
        if lapse and lapse.rate and target_heights is not None:
            effect = lapse.effect(target_heights)
            if guess:  # the correction must fade where the increment does
                influence, _ = method.values_at(with_ones(inputs), request)
                effect *= influence
            values = np.add(values, effect, out=effect)
            stopwatch.lap("correct for height")
    if space.spherical:
        blank_beyond_poles(values, targets_in_space)

    increment = None
    if guess:
        guessed = guess_at(guess, targets, stations.description.unit)
        increment = np.where(np.isnan(guessed), np.nan, np.nan_to_num(values))
        if least is not None:
            increment = np.maximum(increment, least - guessed)
        values = guessed + increment
        increment = rounded(increment, method, dtype)
        stopwatch.lap("sample the first guess")
    values = rounded(not_below(values, least), method, dtype)
    stopwatch.lap("quantize")
    return Analysis(values, space, box_facts, stopwatch.seconds, increment, lapse.rate if lapse else None)
