"""The passes of Barnes and Cressman analysis as plain matrices.

This is much slower than the kernels, but it shows what each station contributes.
"""

import math
from typing import NamedTuple

import numpy as np

from ..geo.distance import arc
from ..kernels.inputs import Sources
from ..kernels.threads import current_monitor
from ..model.arrays import Array
from .centring import TINY
from .method import Inputs, Shares

#: A share below this is left out.
NEGLIGIBLE_SHARE = 1e-13
#: A Gaussian weight below exp(this) counts as 0, so that the product of two weights cannot underflow.
LOWEST_EXPONENT = -340
#: The most entries of a matrix that are held at once, 16 MB.
_MAX_BATCH_ENTRIES = 2_000_000


class PassRule(NamedTuple):
    """How one pass weights the stations. Lengths are in the unit of the distances that it is given."""

    #: The width of the Gaussian, or 0 for Cressman's weights.
    sigma: float
    #: Only the stations within this distance count.
    reach: float = math.inf
    min_neighbours: int = 1
    #: The least sum of weights for a first pass. None marks a correction, which is 0 where no station reaches.
    threshold: float | None = None
    #: What is added to the sum of the weights before dividing by it.
    damping: float = 0.0

    @property
    def is_correction(self) -> bool:
        return self.threshold is None

    def weights(self, distances: Array) -> Array:
        """Return the weight of a station at each of these distances."""
        if not self.sigma:
            return np.asarray(np.maximum((self.reach**2 - distances**2) / (self.reach**2 + distances**2), 0.0))
        exponent = -0.5 * (distances / self.sigma) ** 2
        counts = (distances <= self.reach) & (exponent > LOWEST_EXPONENT)
        return np.where(counts, np.exp(np.maximum(exponent, LOWEST_EXPONENT)), 0.0)

    def normalising_factor(self, weight_sums: Array, neighbour_counts: Array) -> Array:
        """Return the factor that turns the weights at each point into shares."""
        defined = (neighbour_counts >= self.min_neighbours) & (weight_sums >= max(self.threshold or 0.0, TINY))
        fill_value = 0.0 if self.is_correction else np.nan
        return np.where(defined, 1 / np.maximum(weight_sums + self.damping, TINY), fill_value)


def distances_to(sources: Sources, x: Array, y: Array, spherical: bool) -> Array:
    """Return the distance from each point to each station, as `[point, station]`."""
    if spherical:
        return arc(x[:, None], y[:, None], sources.x, sources.y)
    return np.asarray(np.hypot(x[:, None] - sources.x, y[:, None] - sources.y))


def _shares_in_pass(rule: PassRule, sources: Sources, distances: Array, usable: Array) -> Array:
    """Return the usable stations' shares of one pass at some points, as `[point, station]`."""
    weights = np.where(usable, rule.weights(distances) * sources.weights, 0.0)
    neighbour_counts = np.count_nonzero((distances <= rule.reach) & usable, axis=1)
    return np.asarray(weights * rule.normalising_factor(weights.sum(axis=1), neighbour_counts)[:, None])


def _shares_at_stations(rule: PassRule, inputs: Inputs, rows: Array, usable: Array) -> Array:
    """Return the shares of one pass at the positions of the stations in `rows`."""
    current_monitor()(0.0)  # a chance to cancel
    sources = inputs.sources
    distances = distances_to(sources, sources.x[rows], sources.y[rows], inputs.spherical)
    return _shares_in_pass(rule, sources, distances, usable)


def _batches(rows: Array, station_count: int) -> list[Array]:
    """Split the rows of a matrix with a column for each station, so that each part is small enough to hold."""
    return np.array_split(rows, len(rows) * station_count // _MAX_BATCH_ENTRIES + 1)


def _stations_with_residual(first: PassRule, inputs: Inputs) -> Array:
    """Return a mask of the stations at which the first pass is defined. The others take no part in a correction."""
    count = len(inputs.sources.x)
    all_stations = np.ones(count, bool)
    may_be_undefined = first.min_neighbours > 1 or inputs.sources.weights.min() < (first.threshold or 0)
    if not may_be_undefined:
        return all_stations
    defined = np.empty(count, bool)
    for rows in _batches(np.arange(count), count):
        defined[rows] = np.isfinite(_shares_at_stations(first, inputs, rows, all_stations)[:, 0])
    return defined


def _traced_shares(rules: list[PassRule], inputs: Inputs, distances: Array) -> Array:
    """Return each station's share of the value at one point, summed over the passes.

    A correction weights residuals, and a residual is a station's value minus the earlier passes there.
    So go from the last pass to the first, and hand each share of a residual on to the stations that made it.
    """
    count = len(inputs.sources.x)
    all_stations = np.ones(count, bool)
    with_residual = _stations_with_residual(rules[0], inputs) if len(rules) > 1 else all_stations
    shares = np.zeros(count)
    for index, rule in reversed(list(enumerate(rules))):
        usable = all_stations if index == 0 else with_residual
        later_shares = shares.copy()
        contributing = np.flatnonzero(np.abs(later_shares) > NEGLIGIBLE_SHARE)
        for rows in _batches(contributing, count):
            shares -= later_shares[rows] @ _shares_at_stations(rule, inputs, rows, usable)
        shares += _shares_in_pass(rule, inputs.sources, distances[None], usable)[0]
    return shares


def shares_through_passes(rules: list[PassRule], inputs: Inputs, distances: Array) -> Shares:
    """Return each station's share of the value at a point, which lies at these distances from them."""
    first = rules[0]
    sources = inputs.sources
    weights = first.weights(distances) * sources.weights
    if len(rules) == 1 and first.threshold == 0 and math.isinf(first.reach):
        # With no mask the point may be so far away that every weight underflows. Their ratios do not.
        relative = np.exp(-0.5 * (distances**2 - distances.min() ** 2) / first.sigma**2) * sources.weights
        return Shares(weights, relative / relative.sum())
    return Shares(weights, _traced_shares(rules, inputs, distances))
