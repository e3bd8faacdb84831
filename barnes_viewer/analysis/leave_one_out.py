"""Leave-one-out for the methods that work in passes, without analysing again for each station.

One pass, or two plain Gaussian passes, have a closed form. Anything else is computed with matrices.
"""

import math

import numpy as np

from ..kernels.inputs import Sources
from ..kernels.leave_out import corrections_without
from ..kernels.normalisation import Normalisation
from ..kernels.point_sums import Weighting, point_means
from ..kernels.threads import current_monitor
from ..model.arrays import Array
from .centring import TINY, centred
from .method import MOST_LEFT_OUT, Inputs
from .passes import PassRule, distances_to
from .positions import merge_by_position

#: The matrices have a row and a column for each station, so at this size each takes 128 MB.
_MOST_FOR_MATRICES = 4000
#: How many rows or columns of a matrix are computed between two chances to cancel.
_BATCH = 128
#: In σ. A station farther away has a weight below 3e-18, which is nothing beside a sum of _ORDINARY_SUM.
_FIRST_PASS_REACH = 9
_ORDINARY_SUM = 1e-4
#: In σ. A station farther away has a weight below 2e-14, which is nothing beside the station's own weight.
_OWN_POSITION_REACH = 8
#: The closed form subtracts one station from a sum. That loses digits if the weights differ by more than this.
_SMALLEST_WEIGHT_RATIO = 1e-6


def means_at(sources: Sources, x: Array, y: Array, weighting: Weighting, normalisation: Normalisation) -> Array:
    """Return the weighted mean of the sources at scattered points."""
    means = np.empty(len(x))
    point_means(sources, x, y, ordered=False, weighting=weighting, normalisation=normalisation, result=means)
    return means


def first_pass_without(sources: Sources, rule: PassRule, spherical: bool) -> Array:
    """Return the first pass at each station, made from the stations at all other positions."""
    scaled, normalisation = centred(sources, centre=not rule.is_correction)
    reach = rule.reach
    smallest_relevant_sum = rule.threshold or rule.damping
    if rule.sigma and smallest_relevant_sum > _ORDINARY_SUM:
        reach = min(reach, _FIRST_PASS_REACH * rule.sigma)
    weighting = Weighting(spherical, sigma=rule.sigma, reach=reach, min_neighbours=rule.min_neighbours, leave_out=True)
    if rule.threshold is None:
        normalisation = normalisation._replace(damping=rule.damping, fill_value=0.0)
    elif rule.sigma and rule.threshold == 0:  # with no mask, even the most remote station gets a value
        weighting = weighting._replace(relative=True)
    else:
        normalisation = normalisation._replace(threshold=max(rule.threshold, TINY))
    return means_at(scaled, sources.x, sources.y, weighting, normalisation)


class SecondPass:
    """Computes the leave-one-out second pass for any σ, after a first pass with one σ. Positions must be distinct."""

    def __init__(self, sources: Sources, first_sigma: float, spherical: bool) -> None:
        self._sources = sources._replace(values=sources.values - sources.values.mean())
        self._first_sigma = first_sigma
        self._spherical = spherical
        weighting = Weighting(spherical, sigma=first_sigma, reach=_OWN_POSITION_REACH * first_sigma)
        plain_mean = Normalisation(offset=0.0, scale=1.0, limit=math.inf, threshold=0.0)
        self._first_pass = means_at(self._sources, sources.x, sources.y, weighting, plain_mean)
        ones = sources._replace(values=np.ones(len(sources.x)))
        plain_sum = plain_mean._replace(damping=1.0, normalising=0.0)
        self._weight_sums = means_at(ones, sources.x, sources.y, weighting, plain_sum)

    def correction(self, sigma: float, damping: float) -> Array:
        """Return what a second pass with this σ adds at each station, when that station is left out."""
        sigmas = (self._first_sigma, sigma)
        return corrections_without(self._sources, self._first_pass, self._weight_sums, sigmas, self._spherical, damping)


def _distance_matrix(sources: Sources, spherical: bool) -> Array:
    count = len(sources.x)
    distances = np.empty((count, count))
    for start in range(0, count, _BATCH):
        current_monitor()(0.0)  # a chance to cancel
        rows = slice(start, start + _BATCH)
        distances[rows] = distances_to(sources, sources.x[rows], sources.y[rows], spherical)
    return distances


def _predict_by_matrices(sources: Sources, station_counts: Array, rules: list[PassRule], spherical: bool) -> Array:
    """Return each position's prediction from the others. `station_counts` tells how many stations each stands for.

    A fold is the network without one position. All passes run at all positions in every fold, with the residuals
    held as `[position, fold]`.
    """
    monitor = current_monitor()
    count = len(sources.x)
    distances = _distance_matrix(sources, spherical)
    offset = 0.0 if rules[0].is_correction else sources.values.mean()
    residuals = np.repeat(sources.values[:, None] - offset, count, axis=1)
    in_fold = ~np.eye(count, dtype=bool)
    for index, rule in enumerate(rules):
        weights = rule.weights(distances) * sources.weights
        stations_in_reach = np.where(distances <= rule.reach, station_counts, 0.0)
        for start in range(0, count, _BATCH):
            monitor((index + start / count) / len(rules))
            folds = np.s_[:, start : start + _BATCH]
            usable = np.where(in_fold[folds] & np.isfinite(residuals[folds]), 1.0, 0.0)
            neighbour_counts = stations_in_reach @ usable if rule.min_neighbours > 1 else np.ones(1)
            weighted_sums = weights @ (np.nan_to_num(residuals[folds]) * usable)
            residuals[folds] -= weighted_sums * rule.normalising_factor(weights @ usable, neighbour_counts)
    return np.asarray(sources.values - residuals.diagonal())


def _has_closed_form(rules: list[PassRule], sources: Sources) -> bool:
    """Return whether `first_pass_without` and `SecondPass` can do these passes."""
    if len(rules) == 1:
        return True
    first = rules[0]
    if len(rules) > 2 or first.threshold is None or math.isfinite(first.reach):
        return False
    # Each station must also pass the mask by its own weight, so that it has a residual in every fold.
    lightest_allowed = max(first.threshold, _SMALLEST_WEIGHT_RATIO * sources.weights.max())
    return bool(sources.weights.min() >= lightest_allowed)


def most_left_out(rules: list[PassRule], sources: Sources) -> int:
    """Return how many stations `predict_left_out` can take in reasonable time."""
    return MOST_LEFT_OUT if _has_closed_form(rules, sources) else _MOST_FOR_MATRICES


def predict_left_out(rules: list[PassRule], inputs: Inputs) -> Array:
    """Predict each station from those at all other positions."""
    distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
    if not _has_closed_form(rules, inputs.sources):
        station_counts = np.bincount(position_of).astype(float)
        return np.asarray(_predict_by_matrices(distinct, station_counts, rules, inputs.spherical)[position_of])
    predictions = first_pass_without(inputs.sources, rules[0], inputs.spherical)
    if len(rules) == 2:
        first, second = rules
        corrections = SecondPass(distinct, first.sigma, inputs.spherical).correction(second.sigma, second.damping)
        predictions += corrections[position_of]
    return predictions
