"""Kriging once its equations are solved: the field, the errors of leaving each station out, and the shares."""

import functools
import math

import numpy as np

from ....kernels.point_sums import cartesian
from ....model.arrays import Array
from ....model.memo import Memo
from ...targets import Points, Targets
from .covariance import Covariance, Gaussians
from .data import Data, LocalSolves
from .fit import Likelihood
from .network import Tiers
from .solve import Equations, Spreader, stations_of
from .sums import Sums

#: In half the values' range: a bound on what stopping the solver costs at any point. The true loss is far less.
_TOLERANCE = 1e-3
#: The same for the value that the shares add up to.
_SHARES_TOLERANCE = 1e-4
#: With this neighbourhood a local solve comes within a few per cent of one with all stations.
WIDE_NEIGHBOURHOOD = Tiers(nearest=24, in_each_tier=8)


class Solution:
    """The coefficients that make the field, for one covariance. Values are scaled as the data's are."""

    def __init__(self, data: Data, covariance: Covariance, likelihood: Likelihood) -> None:
        self.data = data
        self.covariance = covariance
        self.likelihood = likelihood
        self.equations = Equations(data, covariance)
        tolerance = _TOLERANCE / math.sqrt(covariance.sill)
        self.coefficients, self.mean = self.equations.solve(data.values, total=0.0, tolerance=tolerance)
        #: The last few lattices of the mask.
        self.masks = Memo(3)

    @functools.cached_property
    def variance_factor(self) -> float:
        """The covariance times this is that of the values."""
        _, factor = self.likelihood(self.covariance)
        return factor

    def values_at(self, targets: Targets, heights: Array | None, smoothing: float) -> Array:
        """Return the field in the stations' unit, with no mask."""
        data = self.data
        relief = None
        if heights is not None and self.covariance.lapse_variation:
            relief = data.relief_at(heights, heights.size)
        values = Spreader(data, self.covariance, targets, relief, smoothing)(self.coefficients * data.scale)
        values += data.offset + data.scale * self.mean
        return values

    def _smoothed_away(self, smoothing: float) -> Gaussians:
        gaussians = self.covariance.gaussians
        return gaussians.times(1 - gaussians.kept_by(smoothing))

    def detail_at(self, targets: Targets, smoothing: float) -> Array:
        """Return what a smoothing takes away from the field."""
        return Sums(self.data.network, self._smoothed_away(smoothing), targets)(self.coefficients)

    def _detail_without_each(self, solves: LocalSolves, smoothing: float) -> Array:
        """Return what a smoothing takes away at each station, once that station is left out.

        Leaving it out hands its coefficient to its neighbours, in proportion to their weights.
        """
        network = self.data.network
        gaussians = self._smoothed_away(smoothing)
        offsets = network.points[:, solves.neighbours] - network.points[:, :, None]
        to_neighbours = gaussians(np.sqrt((offsets**2).sum(axis=0)) / network.unit)
        own_part = gaussians(0.0) - (solves.weights * to_neighbours).sum(axis=1)
        return np.asarray(self.detail_at(stations_of(network), smoothing) - self.coefficients * own_part)

    def left_out(self, smoothing: float) -> Array:
        """Return, in the stations' unit, the prediction of each station from the others."""
        data = self.data
        network = data.network
        neighbours, _ = network.neighbours(network.points, WIDE_NEIGHBOURHOOD, leave_out=True)
        solves = data.solve_locally(self.covariance, data.places(np.arange(len(network))), neighbours)
        anomalies = data.values - self.mean
        # The station has helped to estimate the mean, too. Its leverage undoes that.
        variances = solves.variances + self.covariance.noise / data.weights
        leverage = solves.share_of_mean**2 * self.equations.mean_variance / variances
        predictions = data.values - (anomalies - solves.predict(anomalies)) / (1 - leverage)
        if smoothing:
            predictions -= self._detail_without_each(solves, smoothing)
        return np.asarray(data.offset + data.scale * predictions)

    def shares_at(self, point: Points, height: Array | None, smoothing: float) -> tuple[Array, Array]:
        """Return each station's correlation with one point, and its share of the value there."""
        data = self.data
        covariance = self.covariance
        network = data.network
        distances = network.distances(cartesian(point.x, point.y, network.spherical), slice(None))[0]
        covariances = covariance.gaussians(distances) - self._smoothed_away(smoothing)(distances)
        correlations = covariances / covariance.sill
        relief = data.relief * data.relief_at(height, 1) * covariance.lapse_variation**2
        covariances += relief * covariance.relief_gaussian(distances)
        size_of_data = math.sqrt(max(float(self.coefficients @ data.values), 1.0))
        shares, _ = self.equations.solve(covariances, total=1.0, tolerance=_SHARES_TOLERANCE / size_of_data)
        return correlations, shares
