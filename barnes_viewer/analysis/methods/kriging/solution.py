"""Kriging once its equations are solved: the field, the errors of leaving each station out, and the shares."""

import math

import numpy as np

from ....kernels.point_sums import cartesian
from ....model.arrays import Array
from ....model.lazy import cached_property
from ....model.memo import Memo
from ...lattices import PannedValues
from ...targets import Points, Targets, is_on_a_map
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
#: With these neighbourhoods a local solve comes within a few per cent of one with all stations. The smoother
#: a field is, the more its far stations tell.
_NEIGHBOURHOOD = Tiers(nearest=24, in_each_tier=8)
_NEIGHBOURHOOD_IF_SMOOTH = Tiers(nearest=40, in_each_tier=24)
_SMOOTH = 1.25
#: The numbers of stations by which the size of the expected error is set.
_LEAST_TO_CALIBRATE = 30
_MOST_TO_CALIBRATE = 1000


class Solution:
    """The coefficients that make the field, for one covariance. Values are scaled as the data's are."""

    def __init__(self, data: Data, covariance: Covariance, likelihood: Likelihood) -> None:
        self.data = data
        self.covariance = covariance
        self.likelihood = likelihood
        self.equations = Equations(data, covariance)
        tolerance = _TOLERANCE / math.sqrt(covariance.sill)
        self.coefficients, self.mean = self.equations.solve(data.values, total=0.0, tolerance=tolerance)
        self.neighbourhood = _NEIGHBOURHOOD_IF_SMOOTH if covariance.smoothness > _SMOOTH else _NEIGHBOURHOOD
        #: The last few lattices of the mask.
        self.masks = Memo(3)
        #: The values at their nodes, from which the next one starts.
        self.ignorance = PannedValues()
        #: The region within the rim, on the last of them.
        self.rims = Memo()
        #: The mask's limits, and how far it lets a lone station reach.
        self.mask_scales = Memo(2)
        #: The last lattices of the field and of its lapse rate.
        self._lattices = Memo(2 if covariance.lapse_variation else 1)

    @cached_property
    def variance_factor(self) -> float:
        """The covariance times this is that of the values."""
        _, factor = self.likelihood(self.covariance)
        return factor

    @cached_property
    def error_factor(self) -> float:
        """The factor for the expected error. It lies between `variance_factor` and what leaving stations out shows.

        The two agree if the covariance suits the field. If it does not, the first is ruled by the largest gaps in the
        network and the second by the smallest.
        """
        data = self.likelihood.data
        sound = self.likelihood.sound_stations
        if len(sound) < _LEAST_TO_CALIBRATE:
            return self.variance_factor
        stations = sound[:: len(sound) // _MOST_TO_CALIBRATE + 1]
        places = data.places(stations)
        neighbours, _ = data.network.neighbours(places.points, self.neighbourhood, leave_out=True)
        solves = data.solve_locally(self.covariance, places, neighbours)
        anomalies = data.values - (0.0 if data.mean_is_known else self.likelihood.sound_values.mean())
        variances = solves.variances + self.covariance.noise / data.weights[stations]
        by_leaving_out = float(np.mean((anomalies[stations] - solves.predict(anomalies)) ** 2 / variances))
        return math.sqrt(by_leaving_out * self.variance_factor)

    def values_at(self, targets: Targets, heights: Array | None, smoothing: float, dtype: type) -> Array:
        """Return the field in the stations' unit, with no mask."""
        data = self.data
        relief = None
        if heights is not None and self.covariance.lapse_variation:
            relief = data.relief_at(heights, heights.size)
        memo = self._lattices if is_on_a_map(targets) else None
        spread = Spreader(data, self.covariance, targets, relief, smoothing, memo)
        return spread(self.coefficients * data.scale, data.offset + data.scale * self.mean, dtype)

    def _smoothed_away(self, smoothing: float) -> Gaussians:
        gaussians = self.covariance.gaussians
        return gaussians.times(1 - gaussians.kept_by(smoothing))

    def detail_at(self, targets: Targets, smoothing: float) -> Array:
        """Return what a smoothing takes away from the field."""
        return Sums(self.data.network, self.covariance, self._smoothed_away(smoothing), targets)(self.coefficients)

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
        neighbours, _ = network.neighbours(network.points, self.neighbourhood, leave_out=True)
        solves = data.solve_locally(self.covariance, data.places(np.arange(len(network))), neighbours)
        variances = solves.variances + self.covariance.noise / data.weights
        # A station's coefficient is its misfit over the variance of that misfit. Its leverage is its part in the mean.
        leverage = solves.share_of_mean**2 * self.equations.mean_variance / variances
        predictions = data.values - self.coefficients * variances / (1 - leverage)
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
        relief = data.relief * data.relief_at(height, 1)
        covariances += relief * covariance.relief_gaussian(distances)
        size_of_data = math.sqrt(max(float(self.coefficients @ data.values), 1.0))
        shares, _ = self.equations.solve(covariances, total=1.0, tolerance=_SHARES_TOLERANCE / size_of_data)
        return correlations, shares
