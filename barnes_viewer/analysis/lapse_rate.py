"""Fitting the rate at which values fall with height.

A plane through each station's neighbours predicts its value, and likewise its height. The rate is the slope between
what remains of the two. A gradient across the map leaves nothing, so it cannot pass for an effect of height.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..model.arrays import Array
from .neighbours import offsets_to
from .positions import merge_by_position

METRES_PER_KM = 1000.0

_MIN_POSITIONS = 6
_NEIGHBOUR_COUNT = 8
_SMALL_NETWORK = 5 * _NEIGHBOUR_COUNT
#: A station spoils a small network if the misfits fall to this fraction without it.
_MUCH_BETTER_FIT = 0.5
#: More stations would take longer, and hardly change the rate.
_MOST_STATIONS = 4000
#: In median distances: a neighbour closer than this gains little more weight.
_NEAR_DISTANCE = 0.5
#: A ridge on the plane's two slopes, for neighbours that lie on a line.
_RIDGE = np.diag([0.0, 1e-3, 1e-3])
#: A normal distribution's standard deviation over its median absolute deviation.
_MAD_TO_SIGMA = 1.4826
#: The rate varies from place to place by about this fraction. That also bounds the pull of one wrong height.
_RATE_VARIATION = 0.2
#: Tukey's biweight gives no weight to a misfit of this many standard deviations.
_BIWEIGHT_LIMIT = 4.685
_REWEIGHTINGS = 8
#: Stations with such a misfit spoil their neighbours' planes too, so they are dropped and the planes made again.
_MOST_REFITS = 2
#: A network is flat unless this many stations stand this many metres above or below their neighbours.
_MIN_RELIEF_STATIONS = 3
_MIN_RELIEF = 30.0
#: A rate within this many standard errors of 0 may be chance, which mountains on the map would magnify.
_MIN_SIGNIFICANCE = 3.0


class _Remainders(NamedTuple):
    """What remains of some stations' values and heights when their neighbours have predicted them."""

    rows: Array
    neighbours: Array
    values: Array
    heights: Array
    #: How large a remainder is by chance, relative to the others: more for a remote station or one on the edge.
    noise: Array


class _Fit(NamedTuple):
    """A line through the remainders."""

    #: The rise of the value for each metre.
    slope: float
    standard_error: float
    #: The usual misfit.
    spread: float
    #: In standard deviations.
    misfits: Array


def _plane_shares(east: Array, north: Array) -> Array:
    """Return each neighbour's share in the value, at the station, of a plane fitted to the neighbours."""
    distances = np.hypot(east, north)
    unit = np.median(distances, axis=1, keepdims=True) + np.finfo(float).tiny
    design = np.stack([np.ones_like(east), east / unit, north / unit], axis=-1)
    weights = 1 / (_NEAR_DISTANCE**2 + (distances / unit) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    weighted_transpose = (design * weights[..., None]).transpose(0, 2, 1)
    return np.asarray(np.linalg.solve(weighted_transpose @ design + _RIDGE, weighted_transpose)[:, 0])


def _remainders(sources: Sources, heights: Array, spherical: bool) -> _Remainders:
    count = len(sources.x)
    rows = np.linspace(0, count - 1, min(count, _MOST_STATIONS)).round().astype(int)
    search = Search(spherical, max_neighbours=min(_NEIGHBOUR_COUNT, count - 1), leave_out=True)
    neighbours, distances = nearest_stations(sources.x, sources.y, sources.x[rows], sources.y[rows], search)
    shares = _plane_shares(*offsets_to(sources, rows, neighbours, spherical))
    isolation = np.median(distances, axis=1)
    remoteness = np.maximum(isolation / np.median(isolation), 1)
    return _Remainders(
        rows,
        neighbours,
        values=(shares * (sources.values[rows, None] - sources.values[neighbours])).sum(axis=1),
        heights=(shares * (heights[rows, None] - heights[neighbours])).sum(axis=1),
        noise=np.sqrt((1 + (shares**2).sum(axis=1)) * remoteness),
    )


def _median_slope(values: Array, heights: Array) -> float:
    """Return the median of the stations' own slopes, each counting by its height, but none by very much."""
    has_slope = np.abs(heights) > 1
    slopes = values[has_slope] / heights[has_slope]
    weights = np.abs(heights[has_slope])
    weights = np.minimum(weights, np.quantile(weights, 0.8))
    return float(np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf"))


def _robust_fit(remainders: _Remainders) -> _Fit:
    """Fit a line through the origin, by iteratively reweighted least squares."""
    values = remainders.values / remainders.noise
    heights = remainders.heights / remainders.noise
    slope = _median_slope(remainders.values, remainders.heights)
    least_spread = 1e-9 * np.abs(values).max() + 1e-100  # for values that fit exactly
    for _ in range(_REWEIGHTINGS):
        misfits = np.abs(values - slope * heights)
        spread = max(_MAD_TO_SIGMA * float(np.median(misfits)), least_spread)
        deviations = np.hypot(spread, _RATE_VARIATION * slope * heights)
        misfits /= deviations
        weights = (1 - np.minimum(misfits / _BIWEIGHT_LIMIT, 1) ** 2) ** 2 * (spread / deviations) ** 2
        information = float(weights @ heights**2)
        if not information:
            return _Fit(0.0, np.inf, spread, misfits)
        slope = float(weights @ (heights * values)) / information
    return _Fit(slope, spread / np.sqrt(information), spread, misfits)


def _has_relief(heights: Array) -> bool:
    return bool(np.count_nonzero(np.abs(heights) > _MIN_RELIEF) >= _MIN_RELIEF_STATIONS)


def _culprits(remainders: _Remainders, fit: _Fit, count: int) -> Array:
    """Return the rows of the stations that are far from the line, and farther than any of their neighbours."""
    misses = np.zeros(count)
    misses[remainders.rows] = np.abs(remainders.values - fit.slope * remainders.heights) / remainders.noise
    is_worst = misses[remainders.rows] >= misses[remainders.neighbours].max(axis=1)
    return np.asarray(remainders.rows[is_worst & (fit.misfits > _BIWEIGHT_LIMIT)])


def _spread(sources: Sources, heights: Array, spherical: bool) -> float:
    """Return how far the stations usually lie from the line; infinity if the network is flat."""
    remainders = _remainders(sources, heights, spherical)
    return _robust_fit(remainders).spread if _has_relief(remainders.heights) else np.inf


def _without_spoiler(sources: Sources, heights: Array, spherical: bool) -> tuple[Sources, Array]:
    """Drop the station with the oddest height or value, if the rest then fit far better.

    In a small network one station is a neighbour of most, so the robust fit alone cannot outvote it.
    """
    remainders = _remainders(sources, heights, spherical)
    if not _has_relief(remainders.heights):
        return sources, heights
    spread_to_beat = _MUCH_BETTER_FIT * _robust_fit(remainders).spread
    best = np.ones(len(heights), bool)
    for oddities in (remainders.heights, remainders.values):
        kept = np.arange(len(heights)) != np.abs(oddities / remainders.noise).argmax()
        spread = _spread(sources.take(kept), heights[kept], spherical)
        if spread < spread_to_beat:
            spread_to_beat = spread
            best = kept
    return sources.take(best), heights[best]


def lapse_rate_of(sources: Sources, heights: Array, spherical: bool) -> float:
    """Return how much the values fall for each km of height. It is 0 if the stations cannot tell it from 0.

    `heights` has each source's height in metres.
    """
    if len(sources.x) < _MIN_POSITIONS:
        return 0.0
    heights = merge_by_position(sources._replace(values=heights), spherical)[0].values
    sources, _ = merge_by_position(sources, spherical)
    if _MIN_POSITIONS < len(heights) <= _SMALL_NETWORK:
        sources, heights = _without_spoiler(sources, heights, spherical)
    for _ in range(1 + _MOST_REFITS):
        if len(heights) < _MIN_POSITIONS:
            return 0.0
        remainders = _remainders(sources, heights, spherical)
        if not _has_relief(remainders.heights):
            return 0.0
        fit = _robust_fit(remainders)
        is_sound = np.ones(len(heights), bool)
        is_sound[_culprits(remainders, fit, len(heights))] = False
        if is_sound.all() or np.count_nonzero(is_sound) < _MIN_POSITIONS:
            break
        sources = sources.take(is_sound)
        heights = heights[is_sound]
    if abs(fit.slope) <= _MIN_SIGNIFICANCE * fit.standard_error:
        return 0.0
    return -fit.slope * METRES_PER_KM
