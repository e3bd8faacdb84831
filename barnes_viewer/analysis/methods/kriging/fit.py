"""Fitting the covariance to the reports, by Vecchia's (1988) likelihood.

The likelihood of all reports is the product of each one's, given those ranked before it. Vecchia's approximation
keeps only the nearest of those.
"""

import dataclasses
import math
from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from .covariance import MOST_SMOOTHNESS, Covariance, Shape
from .data import LEAST_WEIGHT, Data
from .network import Tiers

#: The likelihood has the terms of the first stations in farthest-point order, and of an even sample of the rest.
_FIRST_TERMS = 200
_SAMPLED_TERMS = 3000
#: The search stops when it knows the logarithms of the parameters and of the likelihood this well.
_PARAMETER_TOLERANCE = 0.1
_LIKELIHOOD_TOLERANCE = 0.1
_MOST_EVALUATIONS = 150
#: A lapse rate that varies is kept only if it raises the logarithm of the likelihood by this much.
_EVIDENCE_FOR_VARIATION = 3.0
#: More noise would smooth a shower away, and more smoothness would make rings around it.
_MOST_SMOOTHNESS_OF_SHOWERS = 0.75
_MOST_NOISE_OF_SHOWERS = 0.5
#: Where many gauges are dry, the outer length is sought as if the network were only this many spacings across.
_SPACINGS_ACROSS_SHOWERS = 6

#: The fit ignores a report that is this many robust standard deviations from what its neighbours predict.
_GROSS = 7.0
#: If more than this fraction of the reports seem gross, they are a feature of the field.
_MOST_GROSS = 0.05
_GROSS_ROUNDS = 4
#: It also ignores a report that is this many robust standard deviations from the middle of all. Such reports may
#: come in groups that agree with each other, like a missing value coded as 0 in a whole country.
_FAR_OUT = 12.0
_CHECKING_NEIGHBOURS = Tiers(nearest=12, in_each_tier=0)
#: This quantile of a normal distribution's absolute values, and its size in standard deviations.
_ROBUST_QUANTILE = 0.8
_ROBUST_QUANTILE_SIZE = 1.2816
#: In station spacings. Two equal reports this close together are taken to be one.
_SAME_STATION = 0.25
#: In half the values' range. Anything smaller is round-off.
_NEGLIGIBLE = 1e-12


class Prior(NamedTuple):
    """What is believed of a parameter before the reports are seen. It matters only for small networks."""

    usual: float
    #: The standard deviation of its logarithm.
    spread: float
    lowest: float
    highest: float


def _priors(data: Data, spacing: float) -> dict[str, Prior]:
    extent = max(data.network.extent, spacing)
    if data.is_partly_dry:
        extent = min(extent, _SPACINGS_ACROSS_SHOWERS * spacing)
    most_noise = _MOST_NOISE_OF_SHOWERS if data.is_showery else 10.0
    most_smoothness = _MOST_SMOOTHNESS_OF_SHOWERS if data.is_showery else MOST_SMOOTHNESS
    return {
        # From ½, which is the exponential covariance, to 1 is usual for weather near the ground.
        "smoothness": Prior(usual=0.7, spread=0.6, lowest=0.1, highest=most_smoothness),
        "length": Prior(usual=extent / 2, spread=1.0, lowest=spacing / 2, highest=2 * extent),
        "noise": Prior(usual=0.5, spread=1.0, lowest=0.01, highest=most_noise),
        "lapse_variation": Prior(usual=0.5, spread=1.5, lowest=0.01, highest=10.0),
    }


def usual_spacing(data: Data) -> float:
    """Return the median distance from a station to the nearest other, or 1 for a lone station."""
    gaps = data.network.gaps
    return float(np.median(gaps)) if len(gaps) else 1.0


def _robust_deviation(misfits: Array) -> float:
    """Return the standard deviation that most of these absolute misfits suggest."""
    return float(np.quantile(misfits, _ROBUST_QUANTILE)) / _ROBUST_QUANTILE_SIZE


def _far_out(data: Data) -> Array:
    """Return a mask of the reports that lie far beyond nearly all others, unless those are all equal."""
    from_middle = np.abs(data.values - np.median(data.values))
    limit = _FAR_OUT * _robust_deviation(from_middle)
    return np.asarray((from_middle > limit) & (limit > 0) & (not data.is_showery))


def _gross_errors(data: Data) -> Array:
    """Return a mask of the reports that disagree grossly with their neighbours."""
    network = data.network
    spacing = usual_spacing(data)
    usual = {name: prior.usual for name, prior in _priors(data, spacing).items()}
    covariance = data.covariance(Shape(**usual, spacing=spacing))
    neighbours, _ = network.neighbours(network.points, _CHECKING_NEIGHBOURS, leave_out=True)
    anomalies = data.values - np.median(data.values)

    def misfits_of(stations: Array, checked: Data) -> Array:
        solves = checked.solve_locally(covariance, data.places(stations), neighbours[stations])
        spread = np.sqrt(solves.variances + covariance.noise / data.weights[stations])
        return np.asarray(np.abs(anomalies[stations] - solves.predict(anomalies)) / spread)

    is_far_out = _far_out(data)
    misfits = misfits_of(np.arange(len(network)), _without(data, is_far_out))
    misfits[is_far_out] = 0
    limit = max(_GROSS * _robust_deviation(misfits), _NEGLIGIBLE)
    is_gross = np.zeros(len(network), bool)
    for _ in range(_GROSS_ROUNDS):
        suspects = np.flatnonzero(misfits > limit)
        if not len(suspects):
            break
        # A bad report makes its neighbours look bad too, so only the worst of each group goes in one round.
        is_worst = misfits[suspects] >= misfits[neighbours[suspects]].max(axis=1)
        is_gross[suspects[is_worst]] = True
        misfits[suspects] = misfits_of(suspects, _without(data, is_gross | is_far_out))
        misfits[is_gross] = 0
    return is_far_out | is_gross if is_gross.sum() <= max(1, _MOST_GROSS * len(network)) else is_far_out


def _without(data: Data, left_out: Array) -> Data:
    return dataclasses.replace(data, weights=np.where(left_out, LEAST_WEIGHT, data.weights))


def _repeats(data: Data) -> Array:
    """Return a mask of the reports that repeat one ranked before them, at nearly its position.

    Lists often hold a station twice, with its position rounded differently. That must not pass for a lack of noise.
    """
    network = data.network
    nearest = network.predecessors[:, 0]
    distances = np.linalg.norm(network.points - network.points[:, nearest], axis=0) / network.unit
    is_beside = (nearest >= 0) & (distances < _SAME_STATION * usual_spacing(data))
    return np.asarray(is_beside & (data.values == data.values[nearest]))


class Likelihood:
    """How well any covariance explains the reports, apart from the gross errors."""

    def __init__(self, data: Data) -> None:
        network = data.network
        #: The reports, with no weight for the gross errors.
        self.data = _without(data, _gross_errors(data))
        is_sound = self.data.weights > LEAST_WEIGHT
        #: The stations that count, and their values.
        self.sound_stations = np.flatnonzero(is_sound)
        self.sound_values = data.values[is_sound]
        is_term = is_sound & ~_repeats(data)
        by_rank = network.by_rank[is_term[network.by_rank]]
        stride = len(by_rank) // _SAMPLED_TERMS + 1
        self._terms = np.sort(np.concatenate([by_rank[:_FIRST_TERMS], by_rank[_FIRST_TERMS::stride]]))
        self._places = data.places(self._terms)
        self._predecessors = network.predecessors[self._terms]
        self._anomalies = data.values if data.mean_is_known else data.values - np.median(self.sound_values)
        self.is_constant = bool(np.abs(self._anomalies[is_sound]).max() <= _NEGLIGIBLE)

    def __call__(self, covariance: Covariance) -> tuple[float, float]:
        """Return minus the logarithm of the likelihood, and the factor for the covariance that makes it least."""
        data = self.data
        solves = data.solve_locally(covariance, self._places, self._predecessors)
        variances = solves.variances + covariance.noise / data.weights[self._terms]
        misfits = (self._anomalies[self._terms] - solves.predict(self._anomalies)) / np.sqrt(variances)
        log_determinant = float(np.log(variances).sum())
        freedom = len(misfits)
        if not data.mean_is_known:  # the restricted likelihood, which allows for estimating the mean
            of_mean = solves.share_of_mean / np.sqrt(variances)
            information = float(np.square(of_mean).sum())
            misfits -= of_mean * (float((of_mean * misfits).sum()) / information)
            log_determinant += math.log(information)
            freedom -= 1
        factor = max(float(np.square(misfits).sum()) / max(freedom, 1), _NEGLIGIBLE**2)
        return (log_determinant + freedom * math.log(factor)) / 2, factor


def _most_likely(likelihood: Likelihood, start: Shape, priors: dict[str, Prior]) -> tuple[Shape, float]:
    """Return the shape with the parameters that have priors fitted, and its cost: the lower, the more likely."""
    from scipy.optimize import minimize

    usual, spread, lowest, highest = np.array(list(priors.values())).reshape(-1, len(Prior._fields)).T

    def shape_at(logarithms: Array) -> Shape:
        return start._replace(**dict(zip(priors, np.exp(logarithms).tolist(), strict=True)))

    def cost(logarithms: Array) -> float:
        surprise, _ = likelihood(likelihood.data.covariance(shape_at(logarithms)))
        return surprise + float(np.square((logarithms - np.log(usual)) / spread).sum()) / 2

    first = np.log([getattr(start, name) for name in priors])
    if not priors:
        return start, cost(first)
    steps = np.where(first + spread / 2 <= np.log(highest), spread, -spread) / 2  # away from a bound
    options = {
        "initial_simplex": np.vstack([first, first + np.diag(steps)]),
        "xatol": _PARAMETER_TOLERANCE,
        "fatol": _LIKELIHOOD_TOLERANCE,
        "maxfev": _MOST_EVALUATIONS,
    }
    bounds = np.log([lowest, highest]).T
    best = minimize(cost, np.clip(first, *bounds.T), method="Nelder-Mead", bounds=bounds, options=options)
    return shape_at(best.x), float(best.fun)


def fit_shape(data: Data, likelihood: Likelihood, given: dict[str, float]) -> Shape:
    """Return the most likely shape that has the `given` parameters."""
    spacing = given.get("spacing") or usual_spacing(data)
    priors = {name: prior for name, prior in _priors(data, spacing).items() if name not in given}
    variation_prior = priors.pop("lapse_variation", None)
    usual = {name: prior.usual for name, prior in priors.items()}
    shape = Shape(**{"spacing": spacing, "lapse_variation": 0.0, **usual, **given})
    if likelihood.is_constant:
        return shape
    shape, cost = _most_likely(likelihood, shape, priors)
    if variation_prior is None or not data.height_spread:
        return shape
    start = shape._replace(lapse_variation=variation_prior.usual)
    varying, varying_cost = _most_likely(likelihood, start, priors | {"lapse_variation": variation_prior})
    return varying if varying_cost < cost - _EVIDENCE_FOR_VARIATION else shape
