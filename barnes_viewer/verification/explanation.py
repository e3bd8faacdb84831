"""The stations that make the value at one point."""

from dataclasses import dataclass

import numpy as np

from ..analysis.engine import sources_in, used_stations
from ..analysis.guess import departures, guess_at
from ..analysis.neighbours import merged, required_mesh
from ..analysis.rules import Rule, distances_to, rules_of
from ..analysis.space import Space
from ..analysis.targets import Points
from ..kernels.inputs import Sources
from ..kernels.point_sums import cartesian
from ..kernels.sibson import sibson_shares
from ..kernels.threads import current_monitor
from ..model.errors import Array
from ..model.first_guess import FirstGuess
from ..model.methods import Barnes, Cressman, InverseDistance, Method, NaturalNeighbour
from ..model.stations import Stations

_NEGLIGIBLE = 1e-13
_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Explanation:
    """`guess + Σ shares · values` is the value. The arrays run from the largest share down."""

    stations: Array
    #: In the unit of the stations' coordinates.
    distances: Array
    #: The first pass's.
    weights: Array
    shares: Array
    #: With a first guess, the departures from it.
    values: Array
    guess: float = 0.0

    @property
    def total(self) -> float:
        return self.guess + float(self.shares @ self.values)


def _shares_at(rule: Rule, sources: Sources, distances: Array, usable: Array) -> Array:
    """[point, station]"""
    weights = rule.weights(distances) * sources.weights * usable
    return weights * rule.factor(weights.sum(axis=1), ((distances <= rule.reach) & usable).sum(axis=1))[:, None]


def _rows(sources: Sources, chosen: Array) -> list[Array]:
    return np.array_split(chosen, len(chosen) * len(sources.x) // _CELLS + 1)


def _through_passes(rules: list[Rule], sources: Sources, distances: Array, spherical: bool) -> Array:
    """A correction's shares are of residuals, and each residual is its station less others: trace them back."""
    everyone = np.ones(len(sources.x), bool)
    usable = everyone.copy()

    def matrix(rule: Rule, rows: Array, among: Array) -> Array:
        current_monitor()(0.0)
        return _shares_at(rule, sources, distances_to(sources, sources.x[rows], sources.y[rows], spherical), among)

    if len(rules) > 1 and (rules[0].min_neighbours > 1 or sources.weights.min() < (rules[0].threshold or 0)):
        for rows in _rows(sources, np.arange(len(usable))):  # a station with no first pass has no residual
            usable[rows] = np.isfinite(matrix(rules[0], rows, everyone)[:, 0])
    shares = np.zeros(len(sources.x))
    for number in reversed(range(len(rules))):
        among, later = usable if number else everyone, shares.copy()
        for rows in _rows(sources, np.flatnonzero(np.abs(later) > _NEGLIGIBLE)):
            shares -= later[rows] @ matrix(rules[number], rows, among)
        shares += _shares_at(rules[number], sources, distances[None], among)[0]
    return shares


def _weights_and_shares(
    method: Method, sources: Sources, distances: Array, point: Array, space: Space, from_guess: bool
) -> tuple[Array, Array]:
    if isinstance(method, Barnes | Cressman):
        rules = rules_of(method, space.scale, from_guess)
        weights = rules[0].weights(distances) * sources.weights
        if len(rules) == 1 and rules[0].threshold == 0 and np.isinf(rules[0].reach):  # unmasked: as far as one likes
            relative = np.exp(-0.5 * (distances**2 - distances.min() ** 2) / rules[0].sigma ** 2) * sources.weights
            return weights, relative / relative.sum()
        return weights, _through_passes(rules, sources, distances, space.spherical)
    if isinstance(method, InverseDistance):
        chosen = np.flatnonzero(distances <= (method.radius or np.inf) * space.scale)
        chosen, weights = chosen[np.argsort(distances[chosen])[: method.neighbours]], np.zeros(len(distances))
        if distances.min() == 0:
            weights = sources.weights * (distances == 0)
        elif len(chosen) >= method.min_neighbours:
            weights[chosen] = sources.weights[chosen] * (distances[chosen] / space.scale) ** -method.power
    else:
        distinct, group = merged(sources, space.spherical)
        if isinstance(method, NaturalNeighbour):
            by_position = sibson_shares(required_mesh(distinct, space.spherical), point)
        else:
            by_position = np.arange(len(distinct.x)) == group[distances.argmin()]
        weights = by_position[group] * sources.weights / distinct.weights[group]
    return weights, weights / (weights.sum() or 1)


def explain(
    stations: Stations, method: Method, space: Space, x: float, y: float, guess: FirstGuess | None = None
) -> Explanation:
    """At a point in the stations' coordinates. It lists no station where the value is undefined."""
    place, rows, start = Points(np.array([x]), np.array([y]), stations.crs), np.arange(len(stations)), 0.0
    if guess:
        start = float(guess_at(guess, place, stations.description.unit)[0])
        stations, covered = departures(stations, guess)
        rows = rows[covered]
    sources, rows = sources_in(space, stations), rows[used_stations(space, stations)]
    point = space.targets(place, 1.0).scattered()
    distances = distances_to(sources, point.x, point.y, space.spherical)[0]
    weights, shares = _weights_and_shares(
        method, sources, distances, cartesian(point.x, point.y, space.spherical), space, bool(guess)
    )
    order = np.flatnonzero(np.abs(np.nan_to_num(shares)) > _NEGLIGIBLE)
    order = order[np.argsort(-np.abs(shares[order]), kind="stable")]
    return Explanation(
        rows[order], distances[order] / space.scale, weights[order], shares[order], sources.values[order], start
    )
