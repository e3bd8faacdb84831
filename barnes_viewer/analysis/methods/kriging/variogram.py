"""The fitted covariance beside the one that the reports themselves show."""

from typing import NamedTuple

import numpy as np

from ....model.arrays import Array
from ...method import Inputs
from .method import Kriging

#: The pairs are those of this many stations with this many others, at most.
_FIRST_OF_PAIR = 600
_SECOND_OF_PAIR = 3000
_BINS = 24
_LEAST_PAIRS = 5
_CURVE_POINTS = 200


class CovarianceCurves(NamedTuple):
    """Distances are in the stations' unit, and covariances in the square of the values' unit.

    An empirical covariance is the sill and the noise, less half the mean squared difference of some pairs. So
    `sill + noise − covariance` gives the semivariogram, for the points and for the curve.
    """

    #: The pairs of stations, in bins of distance that grow evenly on a logarithmic axis.
    pair_distances: Array
    empirical: Array
    pair_counts: Array
    #: The fitted curve, and `gaussians[distance, i]`, which add up to it.
    distances: Array
    fitted: Array
    gaussians: Array
    #: For each Gaussian, its σ and the fraction of it that the smoothing keeps.
    widths: Array
    kept: Array
    #: The variance of the field, and that of a station's own error.
    sill: float
    noise: float


def covariance_curves(method: Kriging, inputs: Inputs) -> CovarianceCurves:
    """Return the fitted and the empirical covariance. The gross errors are left out of both."""
    solution = method.solution(inputs)
    data = solution.data
    network = data.network
    covariance = solution.covariance
    factor = solution.variance_factor * data.scale**2
    shortest = float(covariance.gaussians.widths[0])
    longest = max(network.extent / 2, 4 * shortest)

    sound = solution.likelihood.sound_stations
    first = sound[:: len(sound) // _FIRST_OF_PAIR + 1]
    second = sound[:: len(sound) // _SECOND_OF_PAIR + 1]
    separations = network.distances(network.points_of(first), second).ravel()
    halved_squares = (np.subtract.outer(data.values[first], data.values[second]).ravel() * data.scale) ** 2 / 2
    is_pair = (separations > 0) & (separations < longest)
    bins = np.digitize(separations[is_pair], np.geomspace(shortest, longest, _BINS))
    counts = np.bincount(bins)
    shown = counts >= _LEAST_PAIRS
    mean_separations = np.bincount(bins, separations[is_pair])[shown] / counts[shown]
    semivariances = np.bincount(bins, halved_squares[is_pair])[shown] / counts[shown]

    distances = np.append(0.0, np.geomspace(shortest / 4, longest, _CURVE_POINTS))
    gaussians = covariance.gaussians.each_at(distances) * factor
    return CovarianceCurves(
        pair_distances=mean_separations / inputs.scale,
        empirical=(covariance.sill + covariance.noise) * factor - semivariances,
        pair_counts=counts[shown],
        distances=distances / inputs.scale,
        fitted=gaussians.sum(axis=1),
        gaussians=gaussians,
        widths=covariance.gaussians.widths / inputs.scale,
        kept=covariance.gaussians.kept_by((method.smoothing or 0.0) * inputs.scale),
        sill=covariance.sill * factor,
        noise=covariance.noise * factor,
    )
