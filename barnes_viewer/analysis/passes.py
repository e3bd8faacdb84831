"""Barnes and Cressman as plain matrices, pass by pass: slow, but open to questions about each station."""

import math
from typing import NamedTuple

import numpy as np

from ..geo.distance import arc
from ..kernels.inputs import Sources
from ..kernels.threads import current_monitor
from ..model.errors import Array
from .method import Inputs, Shares

#: A share below this is left out.
NEGLIGIBLE = 1e-13
_CELLS = 2_000_000


class PassRule(NamedTuple):
    """One pass. Lengths are in the unit of the distances that it is given."""

    #: 0 for Cressman's weights.
    sigma: float
    reach: float
    min_neighbours: int
    #: The least sum of weights for a first pass; None for a correction, which gives 0 instead of nothing.
    threshold: float | None
    damping: float

    def weights(self, distances: Array) -> Array:
        if self.sigma:
            exponent = -0.5 * (distances / self.sigma) ** 2
            return np.where((distances <= self.reach) & (exponent > -340), np.exp(np.maximum(exponent, -340)), 0.0)
        return np.asarray(np.maximum((self.reach**2 - distances**2) / (self.reach**2 + distances**2), 0.0))

    def factor(self, totals: Array, neighbours: Array) -> Array:
        """What turns weights into shares."""
        defined = (neighbours >= self.min_neighbours) & (totals >= max(self.threshold or 0.0, 1e-300))
        return np.where(
            defined, 1 / np.maximum(totals + self.damping, 1e-300), 0.0 if self.threshold is None else np.nan
        )


def distances_to(sources: Sources, x: Array, y: Array, spherical: bool) -> Array:
    """[point, station]"""
    if spherical:
        return arc(x[:, None], y[:, None], sources.x, sources.y)
    return np.asarray(np.hypot(x[:, None] - sources.x, y[:, None] - sources.y))


def _shares_at(rule: PassRule, sources: Sources, distances: Array, usable: Array) -> Array:
    """[point, station]"""
    weights = rule.weights(distances) * sources.weights * usable
    return weights * rule.factor(weights.sum(axis=1), ((distances <= rule.reach) & usable).sum(axis=1))[:, None]


def _rows(sources: Sources, chosen: Array) -> list[Array]:
    return np.array_split(chosen, len(chosen) * len(sources.x) // _CELLS + 1)


def _through_passes(rules: list[PassRule], sources: Sources, distances: Array, spherical: bool) -> Array:
    """A correction's shares are of residuals, and each residual is its station less others: trace them back."""
    everyone = np.ones(len(sources.x), bool)
    usable = everyone.copy()

    def matrix(rule: PassRule, rows: Array, among: Array) -> Array:
        current_monitor()(0.0)
        return _shares_at(rule, sources, distances_to(sources, sources.x[rows], sources.y[rows], spherical), among)

    if len(rules) > 1 and (rules[0].min_neighbours > 1 or sources.weights.min() < (rules[0].threshold or 0)):
        for rows in _rows(sources, np.arange(len(usable))):  # a station with no first pass has no residual
            usable[rows] = np.isfinite(matrix(rules[0], rows, everyone)[:, 0])
    shares = np.zeros(len(sources.x))
    for number in reversed(range(len(rules))):
        among, later = usable if number else everyone, shares.copy()
        for rows in _rows(sources, np.flatnonzero(np.abs(later) > NEGLIGIBLE)):
            shares -= later[rows] @ matrix(rules[number], rows, among)
        shares += _shares_at(rules[number], sources, distances[None], among)[0]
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
    return Shares(weights, _through_passes(rules, sources, distances, inputs.spherical))
