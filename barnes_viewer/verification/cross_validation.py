"""Leave-one-out cross-validation. Stations at one position are left out together."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.barnes import centred
from ..analysis.engine import check_arguments, sources_in, used_stations
from ..analysis.guess import departures
from ..analysis.neighbours import by_distance, merged, natural_neighbour_without_each
from ..analysis.rules import Rule, distances_to, rules_of
from ..analysis.space import Space, check_geometry, resolve_space
from ..analysis.targets import Points, Scattered
from ..analysis.task import true_geometry
from ..kernels.inputs import Sources
from ..kernels.leave_out import corrections_without
from ..kernels.normalisation import Normalisation
from ..kernels.point_sums import Weighting, point_means
from ..kernels.threads import current_monitor
from ..model.errors import Array
from ..model.first_guess import FirstGuess
from ..model.methods import Barnes, Cressman, Method, NaturalNeighbour, Nearest
from ..model.stations import Stations

#: Past so many stations, those around the middle of the network stand for all.
MOST_STATIONS = 20_000
_MOST_FOR_MATRICES = 4000
_COLUMNS = 128


@dataclass(frozen=True, eq=False)
class Validation:
    """The errors of a leave-one-out trial.

    `rmse` and `bias` cover every station that was tried, so that a method cannot gain by leaving the
    remote stations undefined.
    """

    #: For each station, the analysis without it less its value; NaN where that is undefined or was not tried.
    errors: Array
    #: Whether every station was tried.
    complete: bool
    #: `errors`, with a stand-in's error for each station that the analysis does not reach.
    scored_errors: Array

    @property
    def count(self) -> int:
        """How many stations the analysis reaches when they are left out."""
        return int(np.isfinite(self.errors).sum())

    @property
    def scored_count(self) -> int:
        """How many stations `rmse` and `bias` cover."""
        return int(np.isfinite(self.scored_errors).sum())

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.nanmean(self.scored_errors**2))) if self.scored_count else math.nan

    @property
    def bias(self) -> float:
        return float(np.nanmean(self.scored_errors)) if self.scored_count else math.nan


def true_space(stations: Stations, geometry: str | None) -> Space:
    """The plane or the sphere, whichever the geometry stands for."""
    check_geometry(geometry)
    return resolve_space(
        geometry and true_geometry(geometry), stations, Points(stations.x, stations.y, stations.crs), 0, False, stations
    )


def central_patch(sources: Sources, spherical: bool, most: int) -> Array:
    if len(sources.x) <= most:
        return np.arange(len(sources.x))
    middle = np.hypot(sources.x - np.median(sources.x), sources.y - np.median(sources.y)).argmin()
    distances = distances_to(sources, sources.x[[middle]], sources.y[[middle]], spherical)[0]
    return np.flatnonzero(distances <= np.partition(distances, most - 1)[most - 1])


def _means(sources: Sources, weighting: Weighting, normalisation: Normalisation) -> Array:
    result = np.empty(len(sources.x))
    point_means(sources, sources.x, sources.y, False, weighting, normalisation, result)
    return result


def first_pass_without(sources: Sources, rule: Rule, spherical: bool) -> Array:
    """Each station's first pass from all the others."""
    scaled, normalisation = centred(sources, rule.threshold is not None)
    reach = min(rule.reach, 9 * rule.sigma) if rule.sigma and (rule.threshold or rule.damping) > 1e-4 else rule.reach
    weighting = Weighting(spherical, rule.sigma, reach, rule.min_neighbours, leave_out=True)
    if rule.threshold is None:
        return _means(scaled, weighting, normalisation._replace(damping=rule.damping, fill_value=0.0))
    if rule.sigma and not rule.threshold:
        return _means(scaled, weighting._replace(relative=True), normalisation)
    return _means(scaled, weighting, normalisation._replace(threshold=max(rule.threshold, 1e-300)))


class SecondPass:
    """For distinct positions and one first σ, the leave-one-out correction with any second σ."""

    def __init__(self, sources: Sources, sigma: float, spherical: bool) -> None:
        self._sources, self._sigma, self._spherical = (
            sources._replace(values=sources.values - sources.values.mean()),
            sigma,
            spherical,
        )
        weighting, unlimited = Weighting(spherical, sigma, 8 * sigma), Normalisation(0.0, 1.0, math.inf, 0.0)
        self._first = _means(self._sources, weighting, unlimited)
        ones = sources._replace(values=np.ones(len(sources.x)))
        self._totals = _means(ones, weighting, unlimited._replace(damping=1.0, normalising=0.0))

    def correction(self, sigma: float, damping: float) -> Array:
        return corrections_without(
            self._sources, self._first, self._totals, (self._sigma, sigma), self._spherical, damping
        )


def _by_matrices(sources: Sources, counts: Array, rules: list[Rule], spherical: bool) -> Array:
    """All passes at all stations, in each of the worlds that lack one station: a column for each world."""
    monitor, size = current_monitor(), len(sources.x)
    distances = np.empty((size, size))
    for start in range(0, size, _COLUMNS):
        monitor(0.0)
        distances[start : start + _COLUMNS] = distances_to(
            sources, sources.x[start : start + _COLUMNS], sources.y[start : start + _COLUMNS], spherical
        )
    offset = sources.values.mean() if rules[0].threshold is not None else 0.0
    residuals, present = np.repeat(sources.values[:, None] - offset, size, axis=1), ~np.eye(size, dtype=bool)
    for number, rule in enumerate(rules):
        weights, within = rule.weights(distances) * sources.weights, (distances <= rule.reach) * counts
        for start in range(0, size, _COLUMNS):
            monitor((number + start / size) / len(rules))
            folds = np.s_[:, start : start + _COLUMNS]
            usable = (present[folds] & np.isfinite(residuals[folds])).astype(float)
            neighbours = within @ usable if rule.min_neighbours > 1 else np.ones(1)
            residuals[folds] -= (
                weights @ (np.nan_to_num(residuals[folds]) * usable) * rule.factor(weights @ usable, neighbours)
            )
    return np.asarray(sources.values - residuals.diagonal())


def _has_closed_form(rules: list[Rule], sources: Sources) -> bool:
    first = rules[0]
    two_plain_passes = len(rules) == 2 and math.isinf(first.reach) and first.threshold is not None
    return len(rules) == 1 or (
        two_plain_passes and sources.weights.min() >= max(first.threshold or 0, 1e-6 * sources.weights.max())
    )


def _predictions(method: Method, sources: Sources, space: Space, from_guess: bool) -> Array:
    distinct, group = merged(sources, space.spherical)
    sources = sources._replace(x=distinct.x[group], y=distinct.y[group])  # 0° and 360° become the same numbers
    if isinstance(method, Barnes | Cressman):
        rules = rules_of(method, space.scale, from_guess)
        if not _has_closed_form(rules, sources):
            return np.asarray(_by_matrices(distinct, np.bincount(group).astype(float), rules, space.spherical)[group])
        predictions = first_pass_without(sources, rules[0], space.spherical)
        for rule in rules[1:]:
            predictions += SecondPass(distinct, rules[0].sigma, space.spherical).correction(rule.sigma, rule.damping)[
                group
            ]
        return predictions
    if isinstance(method, NaturalNeighbour):
        predictions = natural_neighbour_without_each(distinct, space.spherical)[group]
    else:
        predictions = by_distance(
            method, sources, Scattered(sources.x, sources.y, sources.x.shape), space.spherical, space.scale, True
        )
    return np.nan_to_num(predictions) if from_guess else predictions


def _stand_ins(method: Method, sources: Sources, space: Space, unreached: Array) -> Array:
    """Predict the stations that the method leaves undefined.

    Barnes takes its first pass with the mask off. A method with a cut-off takes the nearest other station.
    """
    distinct, group = merged(sources, space.spherical)
    x = distinct.x[group[unreached]]
    y = distinct.y[group[unreached]]
    if not isinstance(method, Barnes) or method.algorithm == "radius":
        return by_distance(Nearest(), distinct, Scattered(x, y, x.shape), space.spherical, space.scale, leave_out=True)
    scaled, normalisation = centred(distinct, centre=True)
    weighting = Weighting(space.spherical, method.sigma * space.scale, min_neighbours=1, leave_out=True, relative=True)
    result = np.empty(len(x))
    point_means(scaled, x, y, False, weighting, normalisation._replace(threshold=1e-300), result)
    return result


def cross_validate(
    stations: Stations, method: Method, geometry: str | None = None, *, first_guess: FirstGuess | None = None
) -> Validation:
    """Predict each station from all the others. The result has `errors`, `rmse`, `bias`, `count` and `complete`.

    `errors` is NaN for a station that the analysis does not reach once it is left out, and `count` counts
    the others. `rmse` and `bias` cover both kinds, so two methods or two σ are scored on the same stations:
    an unreached station is predicted by Barnes with the mask off, or else by the nearest other station.

    Barnes is judged by its exact Gaussians, whatever the algorithm; only "radius" keeps its cut-off.
    """
    check_arguments(stations, method, guess := first_guess)
    errors, rows = np.full(len(stations), np.nan), np.arange(len(stations))
    if guess:
        stations, covered = departures(stations, guess)
        rows = rows[covered]
    space = true_space(stations, geometry)
    sources, rows = sources_in(space, stations), rows[used_stations(space, stations)]
    quick = not isinstance(method, Barnes | Cressman) or _has_closed_form(rules_of(method, 1.0, bool(guess)), sources)
    patch = central_patch(sources, space.spherical, MOST_STATIONS if quick else _MOST_FOR_MATRICES)
    tried = sources.take(patch)
    predictions = _predictions(method, tried, space, bool(guess))
    errors[rows[patch]] = predictions - tried.values
    unreached = np.isnan(predictions)
    if unreached.any():
        predictions[unreached] = _stand_ins(method, tried, space, unreached)
    scored_errors = errors.copy()
    scored_errors[rows[patch]] = predictions - tried.values
    return Validation(errors, len(patch) == len(rows), scored_errors)
