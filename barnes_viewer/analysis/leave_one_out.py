"""Leave-one-out for the methods that work in passes, without analysing again for each station."""

import math

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.leave_out import corrections_without
from ..kernels.normalisation import Normalisation
from ..kernels.point_sums import Weighting, point_means
from ..kernels.threads import current_monitor
from ..model.errors import Array
from .centring import centred
from .method import MOST_LEFT_OUT, Inputs
from .passes import PassRule, distances_to
from .positions import merged

#: The matrices have a row and a column for each station.
_MOST_FOR_MATRICES = 4000
_COLUMNS = 128


def _means(sources: Sources, weighting: Weighting, normalisation: Normalisation) -> Array:
    result = np.empty(len(sources.x))
    point_means(sources, sources.x, sources.y, False, weighting, normalisation, result)
    return result


def first_pass_without(sources: Sources, rule: PassRule, spherical: bool) -> Array:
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


def _by_matrices(sources: Sources, counts: Array, rules: list[PassRule], spherical: bool) -> Array:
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


def _has_closed_form(rules: list[PassRule], sources: Sources) -> bool:
    first = rules[0]
    two_plain_passes = len(rules) == 2 and math.isinf(first.reach) and first.threshold is not None
    return len(rules) == 1 or (
        two_plain_passes and sources.weights.min() >= max(first.threshold or 0, 1e-6 * sources.weights.max())
    )


def most_left_out(rules: list[PassRule], sources: Sources) -> int:
    """Return how many stations `predict_left_out` can take in reasonable time."""
    return MOST_LEFT_OUT if _has_closed_form(rules, sources) else _MOST_FOR_MATRICES


def predict_left_out(rules: list[PassRule], inputs: Inputs) -> Array:
    """Predict each station from those at all other positions."""
    sources, spherical = inputs.sources, inputs.spherical
    distinct, position_of = merged(sources, spherical)
    if not _has_closed_form(rules, sources):
        counts = np.bincount(position_of).astype(float)
        return np.asarray(_by_matrices(distinct, counts, rules, spherical)[position_of])
    predictions = first_pass_without(sources, rules[0], spherical)
    for rule in rules[1:]:
        corrections = SecondPass(distinct, rules[0].sigma, spherical).correction(rule.sigma, rule.damping)
        predictions += corrections[position_of]
    return predictions
