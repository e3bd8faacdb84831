"""The buddy check: how far each station departs from what its neighbours lead one to expect."""

from dataclasses import dataclass

import numpy as np

from ..analysis.engine import check_stations
from ..analysis.positions import merged
from ..kernels.inputs import Sources
from ..kernels.nearest import Search, nearest_stations
from ..kernels.point_sums import cartesian
from ..kernels.threads import current_monitor
from ..model.errors import Array
from ..model.stations import Stations
from .cross_validation import true_space

THRESHOLD = 4.5
#: A score that nothing but a blunder reaches.
GROSS = 20.0
_BUDDIES = 10
_PEERS = 24  # whose departures tell what is usual around here
_BATCH = 20_000
_MAD = 1.4826  # a normal distribution's σ over its median absolute deviation


@dataclass(frozen=True, eq=False)
class BuddyCheck:
    """For each station, what its neighbours expect, and its departure from that in robust standard deviations."""

    expected: Array
    scores: Array


def _offsets(sources: Sources, rows: slice, buddies: Array, spherical: bool) -> tuple[Array, Array]:
    """East and north from each station to its buddies, in any one unit."""
    if not spherical:
        return sources.x[buddies] - sources.x[rows, None], sources.y[buddies] - sources.y[rows, None]
    east, north = np.radians(sources.x[rows, None]), np.radians(sources.y[rows, None])
    x, y, z = cartesian(sources.x[buddies].ravel(), sources.y[buddies].ravel(), True).reshape(3, *buddies.shape)
    outward = x * np.cos(east) + y * np.sin(east)
    return y * np.cos(east) - x * np.sin(east), z * np.cos(north) - outward * np.sin(north)


def _robust_plane(east: Array, north: Array, values: Array) -> Array:
    """The height at the origin of a plane through each row of buddies, which a wrong buddy hardly moves."""
    distances = np.hypot(east, north)
    scale = np.maximum(np.median(distances, axis=1, keepdims=True), 1e-300)
    design = np.stack([np.ones_like(east), east / scale, north / scale], axis=-1)
    nearness = 1 / (0.25 + (distances / scale) ** 2)
    level = np.median(values, axis=1, keepdims=True)
    misfit = values = values - level
    for _ in range(3):
        spread = (
            2.5 * _MAD * np.median(np.abs(misfit), axis=1, keepdims=True)
            + 1e-9 * np.abs(values).max(axis=1, keepdims=True)
            + 1e-150
        )
        weighted = design * (nearness / (1 + np.minimum(np.abs(misfit / spread), 1e8) ** 2) ** 2)[..., None]
        normal = weighted.transpose(0, 2, 1) @ design
        normal += normal[:, :1, :1] * np.diag([1e-9, 0.02, 0.02])  # buddies on a line leave the other slope at 0
        plane = np.linalg.solve(normal, weighted.transpose(0, 2, 1) @ values[..., None])
        misfit = values - (design @ plane)[..., 0]
    return np.asarray(level[:, 0] + plane[:, 0, 0])


def _usual_departure(departures: Array, peers: Array, gaps: Array) -> Array:
    """Larger in rough country and for a remote station, but never much below the whole network's."""
    overall = max(_MAD * float(np.median(departures)), 0.5 * float(np.quantile(departures, 0.9)))
    local = _MAD * np.median(departures[peers], axis=1)
    remoteness = np.maximum(gaps / np.maximum(np.median(gaps[peers], axis=1), 1e-300), 1)
    return np.asarray(np.hypot(local, overall) * remoteness**0.5)


def buddy_check(stations: Stations, geometry: str | None = None) -> BuddyCheck:
    """Stations at one position are not each other's buddies. With fewer than five positions all scores are 0."""
    check_stations(stations)
    space = true_space(stations, geometry)
    placed = np.isfinite(space.x + space.y)
    distinct, group = merged(
        Sources(space.x, space.y, np.ones(len(stations)), stations.values).take(placed), space.spherical
    )
    count, expected, scores = len(distinct.x), stations.values.copy(), np.zeros(len(stations))
    if count < 5:
        return BuddyCheck(expected, scores)
    search = Search(space.spherical, most=min(_PEERS, count - 1), leave_out=True)
    peers, distances = nearest_stations(distinct.x, distinct.y, distinct.x, distinct.y, search)
    planes = np.empty(count)
    for start in range(0, count, _BATCH):
        current_monitor()(start / count)
        rows = slice(start, start + _BATCH)
        buddies = peers[rows, :_BUDDIES]
        planes[rows] = _robust_plane(*_offsets(distinct, rows, buddies, space.spherical), distinct.values[buddies])
    usual = _usual_departure(np.abs(distinct.values - planes), peers, distances[:, :4].mean(axis=1))
    steps = np.diff(np.unique(distinct.values))
    resolution = min(float(steps.min()) / 2, 0.01 * float(np.ptp(distinct.values))) if len(steps) else 1.0
    expected[placed] = planes[group]
    scores[placed] = np.abs(stations.values - expected)[placed] / np.maximum(usual, resolution)[group]
    return BuddyCheck(expected, scores)
