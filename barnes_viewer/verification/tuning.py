"""Choosing σ, passes and γ by cross-validation, and ranking the methods."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.centring import DAMPING
from ..analysis.engine import check_stations, sources_in, used_stations
from ..analysis.leave_one_out import SecondPass, first_pass_without
from ..analysis.method import Method
from ..analysis.methods import METHODS
from ..analysis.methods.barnes import Barnes
from ..analysis.passes import PassRule
from ..analysis.positions import merged
from ..analysis.spacing import koch_sigma, nearest_distances
from ..model.errors import Array, InputError
from ..model.stations import Stations, altered
from .buddy import GROSS, buddy_check
from .cross_validation import Validation, central_patch, cross_validate, true_space

GAMMAS = (0.2, 0.3, 0.5)
_MOST_STATIONS = 5000
_LADDER = 2.0 ** np.arange(-1.5, 4.1, 0.5)  # times the median spacing
_FEWEST = 4


class Candidate(NamedTuple):
    method: Barnes
    mean_square: float
    standard_error: float


@dataclass(frozen=True)
class Suggestion:
    method: Barnes
    #: All that were tried.
    candidates: list[Candidate]
    koch_sigma: float


def _without_gross_errors(stations: Stations, geometry: str | None) -> Stations:
    """One of them would outweigh all other errors, and call for a σ that smooths it away."""
    sound = ~(buddy_check(stations, geometry).scores > GROSS)
    return altered(stations, sound) if sound.mean() > 0.95 else stations


class _Trials:
    def __init__(self, stations: Stations, geometry: str | None) -> None:
        self._space = space = true_space(stations, geometry)
        sources = sources_in(space, stations)
        rows = np.flatnonzero(used_stations(space, stations))[central_patch(sources, space.spherical, _MOST_STATIONS)]
        stations = _without_gross_errors(altered(stations, rows), geometry)
        sources = sources_in(true_space(stations, geometry), stations)
        self._distinct, self._group = merged(sources, space.spherical)
        self._values = sources.values
        if len(self._distinct.x) < _FEWEST:
            raise InputError(f"Cross-validation needs {_FEWEST} stations at different positions; give σ yourself.")
        distances = nearest_distances(self._distinct.x, self._distinct.y, space.spherical)
        self.spacing = float(np.median(distances) + distances.mean()) / 2 / space.scale
        self.candidates: list[Candidate] = []

    def _score(self, method: Barnes, predictions: Array) -> None:
        squares = (predictions[self._group] - self._values) ** 2
        self.candidates.append(
            Candidate(method, float(squares.mean()), float(squares.std() / math.sqrt(len(predictions))))
        )

    def try_sigma(self, sigma: float, gammas: tuple[float, ...]) -> None:
        sigma = float(f"{sigma:.3g}")
        width, spherical = sigma * self._space.scale, self._space.spherical
        # With the mask off, every candidate is judged on the same stations.
        first = first_pass_without(self._distinct, PassRule(width, math.inf, 1, 0.0, 0.0), spherical)
        self._score(Barnes(sigma, max_distance=None), first)
        if not gammas:
            return
        second = SecondPass(self._distinct, width, spherical)
        for gamma in gammas:
            self._score(
                Barnes(sigma, passes=2, gamma=gamma, max_distance=None),
                first + second.correction(width * math.sqrt(gamma), DAMPING),
            )

    def best(self, passes: int) -> Candidate:
        """Of equals, the smoothest."""
        having = [each for each in self.candidates if each.method.passes <= passes]
        return min(
            having,
            key=lambda each: (np.nan_to_num(each.mean_square, nan=np.inf), each.method.passes, -each.method.sigma),
        )


def find_suggestion(stations: Stations, geometry: str | None = None, gammas: tuple[float, ...] = GAMMAS) -> Suggestion:
    """With no gammas, only single passes are tried."""
    trials = _Trials(stations, geometry)
    for factor in _LADDER:
        trials.try_sigma(trials.spacing * factor, gammas)
    for refinement in (2**0.25, 2**0.125):
        around = trials.best(1).method.sigma
        for sigma in (around / refinement, around * refinement):
            trials.try_sigma(sigma, ())
    simple, best = trials.best(1), trials.best(2)
    # The bare minimum overfits: a second pass must win by more than a standard error.
    chosen = simple if simple.mean_square <= best.mean_square + best.standard_error else best
    return Suggestion(chosen.method, trials.candidates, koch_sigma(stations, False if geometry == "plane" else None))


def suggest(stations: Stations, geometry: str | None = None) -> Barnes:
    """The `Barnes` whose σ, passes and γ cross-validate best; of those that the data cannot tell apart, the simplest.

    Its mask is off, as it was in the trials, so it has a value wherever it reaches.
    """
    check_stations(stations)
    return find_suggestion(stations, geometry).method


class Ranked(NamedTuple):
    method: Method
    #: Over the same stations for every method, whether it reaches them or not.
    rmse: float
    bias: float
    #: The share of the stations that this method reaches.
    coverage: float


def _contenders(suggested: Barnes, spacing: float) -> Iterator[list[Method]]:
    """For each method, the parameters to choose among."""
    for method in METHODS:
        yield [suggested] if method is Barnes else method.candidates(spacing)


def rank_methods(stations: Stations, suggestion: Suggestion, geometry: str | None) -> list[Ranked]:
    """Each method at its best, from the least error up."""
    best: dict[Method, Validation] = {}
    for group in _contenders(suggestion.method, suggestion.koch_sigma):
        try:
            tried = {method: cross_validate(stations, method, geometry) for method in group}
        except InputError:
            continue  # natural neighbour, on a line of stations
        most = max(validation.count for validation in tried.values())
        if most:
            far_reaching = [method for method in group if tried[method].count >= 0.97 * most]
            winner = min(far_reaching, key=lambda method: tried[method].rmse)
            best[winner] = tried[winner]
    # Of a very large network, a slow method is tried on a smaller part than the others.
    shared = np.isfinite([validation.scored_errors for validation in best.values()]).all(axis=0)
    ranking = []
    for method, validation in best.items():
        errors = validation.scored_errors[shared]
        coverage = validation.count / validation.scored_count
        ranking.append(Ranked(method, float(np.sqrt((errors**2).mean())), float(errors.mean()), coverage))
    return sorted(ranking, key=lambda entry: entry.rmse)
