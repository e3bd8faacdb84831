"""The buddy check: how far each station's value is from what its neighbours suggest."""

from dataclasses import dataclass

import numpy as np

from ..analysis.api import check_stations
from ..analysis.centring import TINY
from ..analysis.height_rules import is_reduced_pressure, unsuited_because
from ..analysis.heights import Heights, own_heights, residuals_of
from ..analysis.neighbours import offsets_to
from ..analysis.positions import merge_by_position
from ..analysis.quantity_rules import holds_directions, least_value, not_below
from ..analysis.space import exact_space
from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..kernels.threads import current_monitor
from ..model.arrays import Array
from ..model.directions import direction_of, mean_directions, on_compass, shortest_turn, sine_and_cosine
from ..model.errors import InputError
from ..model.stations import Stations

#: A station with a higher score is suspect. A lower limit finds smaller errors, but flags more sound stations.
SUSPECT_SCORE = 4.5
#: Only a gross error, such as a wrong unit, reaches this score.
GROSS_SCORE = 20.0

#: Each station needs a plane through three others, and one more to check that plane.
_MIN_POSITIONS = 5
#: The plane is fitted to this many of the nearest stations, the buddies. More are steadier, but less local.
_BUDDY_COUNT = 10
#: The departures of this many of the nearest stations tell what is usual in the area.
_NEIGHBOUR_COUNT = 24
#: A station's isolation is its mean distance to this many of the nearest.
_ISOLATION_COUNT = 4
#: How many planes are fitted at once, which bounds the memory.
_BATCH = 20_000
#: A normal distribution's standard deviation over its median absolute deviation.
_MAD_TO_SIGMA = 1.4826

# The robust fit of a plane. These are tuned: they trade resisting a wrong buddy against following the true field.
_REWEIGHTINGS = 3
#: In robust standard deviations: a buddy this far from the plane has a quarter of its weight.
_OUTLIER_SCALE = 2.5
#: In median distances: a buddy closer than this gains little more weight.
_NEAR_DISTANCE = 0.5
#: A ridge on the plane's height and its two slopes. Buddies on a line then leave the slope across it at 0.
_RIDGE = np.diag([1e-9, 0.02, 0.02])
# These keep the weights finite and above 0 where most buddies agree exactly.
_MIN_RELATIVE_SPREAD = 1e-9
_MIN_SPREAD = 1e-150
_MAX_MISFIT_IN_SPREADS = 1e8

# Where most stations agree exactly, as with no rain, the median departure is 0. Half of this quantile stands in.
_UPPER_QUANTILE = 0.9
#: The reporting resolution is taken to be at most this fraction of the values' range.
_MAX_RESOLUTION = 0.01
#: The lapse rate between a summit and its buddies usually differs from the network's by this fraction.
_LAPSE_VARIATION = 0.15


@dataclass(frozen=True, eq=False)
class BuddyCheck:
    """The result of `buddy_check`, with one entry for each station.

    Attributes
    ----------
    expected : numpy.ndarray
        The value that the station's neighbours suggest, in the stations' unit.
    scores : numpy.ndarray
        How far the station's value is from that, in robust standard deviations. Above 4.5 a station is suspect.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations(range(8), [0] * 8, [5, 5, 5, 50, 5, 5, 5, 5], crs=None)
    >>> check = bv.buddy_check(stations)
    >>> worst = check.scores.argmax()
    >>> print(worst, check.expected[worst].round())
    3 5.0
    """

    expected: Array
    scores: Array


def _outlier_divisors(misfits: Array, anomalies: Array) -> Array:
    """Return what each buddy's weight is divided by: 1 on the plane, and much more far from it."""
    spread = _OUTLIER_SCALE * _MAD_TO_SIGMA * np.median(np.abs(misfits), axis=1, keepdims=True)
    spread += _MIN_RELATIVE_SPREAD * np.abs(anomalies).max(axis=1, keepdims=True)
    spread += _MIN_SPREAD
    misfits_in_spreads = np.minimum(np.abs(misfits / spread), _MAX_MISFIT_IN_SPREADS)
    return np.asarray((1 + misfits_in_spreads**2) ** 2)


def _robust_plane(east: Array, north: Array, values: Array) -> Array:
    """Fit a plane to each station's buddies, and return its height at the station.

    The fit is by iteratively reweighted least squares, so one wrong buddy hardly moves it.
    """
    distances = np.hypot(east, north)
    median_distance = np.maximum(np.median(distances, axis=1, keepdims=True), TINY)
    design = np.stack([np.ones_like(east), east / median_distance, north / median_distance], axis=-1)
    distance_weights = 1 / (_NEAR_DISTANCE**2 + (distances / median_distance) ** 2)
    median_value = np.median(values, axis=1, keepdims=True)
    anomalies = values - median_value
    misfits = anomalies
    for _ in range(_REWEIGHTINGS):
        weights = distance_weights / _outlier_divisors(misfits, anomalies)
        weighted_transpose = (design * weights[..., None]).transpose(0, 2, 1)
        normal_matrix = weighted_transpose @ design
        weight_sums = normal_matrix[:, :1, :1]
        coefficients = np.linalg.solve(normal_matrix + weight_sums * _RIDGE, weighted_transpose @ anomalies[..., None])
        misfits = anomalies - (design @ coefficients)[..., 0]
    return np.asarray(median_value[:, 0] + coefficients[:, 0, 0])


def _robust_direction(east: Array, north: Array, directions: Array) -> Array:
    """Fit the plane to how far each station's buddies turn from their mean direction."""
    sine, cosine = sine_and_cosine(directions)
    mean = direction_of(sine.sum(axis=1), cosine.sum(axis=1))
    return on_compass(mean + _robust_plane(east, north, shortest_turn(directions - mean[:, None])))


def _expected_values(sources: Sources, neighbours: Array, spherical: bool, is_direction: bool) -> Array:
    """Return the value that its buddies suggest for each station. `neighbours` lists the nearest first."""
    count = len(sources.x)
    expected = np.empty(count)
    fit = _robust_direction if is_direction else _robust_plane
    for start in range(0, count, _BATCH):
        current_monitor()(start / count)
        rows = slice(start, start + _BATCH)
        buddies = neighbours[rows, :_BUDDY_COUNT]
        east, north = offsets_to(sources, rows, buddies, spherical)
        expected[rows] = fit(east, north, sources.values[buddies])
    return expected


def _usual_departure(departures: Array, neighbours: Array, distances: Array) -> Array:
    """Return the standard deviation to expect of each station's departure.

    It is larger in rough country and for a remote station, and never below that of the whole network.
    """
    by_median = _MAD_TO_SIGMA * float(np.median(departures))
    by_quantile = float(np.quantile(departures, _UPPER_QUANTILE)) / 2
    overall = max(by_median, by_quantile)
    local = _MAD_TO_SIGMA * np.median(departures[neighbours], axis=1)
    isolation = distances[:, :_ISOLATION_COUNT].mean(axis=1)
    usual_isolation = np.maximum(np.median(isolation[neighbours], axis=1), TINY)
    remoteness = np.maximum(isolation / usual_isolation, 1)
    return np.asarray(np.hypot(local, overall) * np.sqrt(remoteness))


def _rounding_error(values: Array) -> float:
    """Return half the resolution to which the values were reported. A smaller departure means nothing."""
    differences = np.diff(np.unique(values))
    if not len(differences):
        return 1.0
    return min(float(differences.min()) / 2, _MAX_RESOLUTION * float(np.ptp(values)))


def _height_effects(stations: Stations) -> Array:
    """Return the part of each value that is due to the station's height; all 0 where heights do not apply."""
    no_effects = np.zeros(len(stations))
    if np.isnan(own_heights(stations)).all() or unsuited_because(stations):
        return no_effects
    try:
        residuals = residuals_of(stations, None, Heights())
    except InputError:  # some have no height, and there is no map to look it up on
        return no_effects
    if residuals.lapse is None or is_reduced_pressure(stations, residuals.lapse.rate):
        return no_effects
    return np.asarray(stations.values - residuals.stations.values)


def buddy_check(stations: Stations, geometry: str | None = None) -> BuddyCheck:
    """Find the stations whose values disagree with their neighbours', and are therefore likely to be wrong.

    A plane is fitted to each station's ten nearest neighbours, its buddies, in a way that one wrong buddy hardly
    affects. The station's score is its departure from that plane, divided by the departure that is usual in the
    area. Nothing is removed: it is for the caller to leave out the stations with high scores.

    Parameters
    ----------
    stations : Stations
        The reports. Their weights are ignored. If they have elevations and their values change with height, the
        buddies are brought to the station's height first; a pressure reduced to sea level is not.
        Stations at one position are not each other's buddies.
    geometry : str, optional
        How distance is measured, as for `analyse`. Any map projection counts as "sphere".

    Returns
    -------
    BuddyCheck
        The `expected` value and the score of each station. Above 4.5 a station is suspect. With fewer than five
        positions, all `scores` are 0.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations(range(8), [0] * 8, [5, 5, 5, 50, 5, 5, 5, 5], crs=None)
    >>> suspect = bv.buddy_check(stations).scores > 4.5
    >>> stations.values[suspect].tolist()
    [50.0]
    """
    check_stations(stations)
    space = exact_space(stations, geometry)
    has_position = np.isfinite(space.x + space.y)
    sources = Sources(space.x, space.y, weights=np.ones(len(stations)), values=stations.values).take(has_position)
    distinct, position_of = merge_by_position(sources, space.spherical)
    expected = stations.values.copy()
    scores = np.zeros(len(stations))
    if len(distinct.x) < _MIN_POSITIONS:
        return BuddyCheck(expected, scores)

    is_direction = holds_directions(stations)
    if is_direction:
        distinct = distinct._replace(values=mean_directions(position_of, sources.values))

    def departure(reported: Array, suggested: Array) -> Array:
        difference = reported - suggested
        return np.abs(shortest_turn(difference) if is_direction else difference)

    search = Search(space.spherical, max_neighbours=min(_NEIGHBOUR_COUNT, len(distinct.x) - 1), leave_out=True)
    neighbours, distances = nearest_stations(distinct.x, distinct.y, distinct.x, distinct.y, search)
    effects = _height_effects(stations)[has_position]
    effects_by_position = np.bincount(position_of, effects) / np.bincount(position_of)
    reduced = distinct._replace(values=distinct.values - effects_by_position)
    expected_reduced = _expected_values(reduced, neighbours, space.spherical, is_direction)
    least = least_value(stations)
    expected_by_position = not_below(expected_reduced + effects_by_position, least)
    usual = _usual_departure(departure(distinct.values, expected_by_position), neighbours, distances)
    if effects.any():
        corrections = effects_by_position - np.median(effects_by_position[neighbours[:, :_BUDDY_COUNT]], axis=1)
        usual = np.hypot(usual, _LAPSE_VARIATION * corrections)
    usual = np.maximum(usual, _rounding_error(distinct.values))
    expected[has_position] = not_below(expected_reduced[position_of] + effects, least)
    scores[has_position] = departure(sources.values, expected[has_position]) / usual[position_of]
    return BuddyCheck(expected, scores)
