"""Solving the kriging equations by conjugate gradients, with no matrix of all stations.

The products with the covariance are `Sums`. The preconditioner is Vecchia's sparse approximation of its inverse.
"""

import math

import numpy as np

from ....model.arrays import Array
from ....model.errors import InputError
from ....model.memo import Memo
from ...targets import Points, Targets
from .covariance import Covariance
from .data import Data
from .network import Network
from .sums import Sums

_MOST_ITERATIONS = 500


def _dot(a: Array, b: Array) -> float:
    """Return the dot product without BLAS, whose threads would go on spinning while the kernels need the cores."""
    return float(np.einsum("i,i", a, b))


class Spreader:
    """Turns one coefficient for each station into values at fixed targets."""

    def __init__(
        self,
        data: Data,
        covariance: Covariance,
        targets: Targets,
        relief: Array | None,
        smoothing: float = 0.0,
        memo: Memo | None = None,
    ) -> None:
        gaussians = covariance.gaussians
        self._sums = Sums(data.network, covariance, gaussians.times(gaussians.kept_by(smoothing)), targets, memo)
        self._relief_sums = None
        if covariance.lapse_variation and relief is not None and relief.any():
            self._relief_sums = Sums(data.network, covariance, covariance.relief_gaussian, targets, memo)
            self._station_relief = data.relief
            self._target_relief = relief.reshape(targets.shape)

    def __call__(self, coefficients: Array, offset: float = 0.0, dtype: type = np.float64) -> Array:
        values = self._sums(coefficients, offset, dtype)
        if self._relief_sums:
            values += self._relief_sums(coefficients * self._station_relief) * self._target_relief
        return values


def stations_of(network: Network) -> Points:
    """Return the stations as targets."""
    return Points(network.x, network.y, ordered=True)


class Equations:
    """The equations (C + noise)·x + mean = b. If the mean is unknown, the sum of x is given instead."""

    def __init__(self, data: Data, covariance: Covariance) -> None:
        network = data.network
        self._noise = covariance.noise / data.weights
        self._spread = Spreader(data, covariance, stations_of(network), data.relief)
        self._solves = data.solve_locally(covariance, data.places(np.arange(len(network))), network.predecessors)
        self._flat_neighbours = np.maximum(network.predecessors, 0).reshape(-1)  # a missing one has no weight
        self._variances = self._solves.variances + self._noise
        of_ones = self._roughly_solve(np.ones(len(network)))
        #: The variance of the estimated mean.
        self.mean_variance = 0.0 if data.mean_is_known else 1 / float(of_ones.sum())
        #: Each station's share of that mean.
        self._mean_shares = of_ones * self.mean_variance

    def _times(self, x: Array) -> Array:
        return np.asarray(self._spread(x) + self._noise * x)

    def _roughly_solve(self, b: Array) -> Array:
        """Apply the preconditioner."""
        misfits = (b - self._solves.predict(b)) / self._variances
        handed_back = (self._solves.weights * misfits[:, None]).reshape(-1)
        return np.asarray(misfits - np.bincount(self._flat_neighbours, handed_back, minlength=len(b)))

    def solve(self, b: Array, total: float, tolerance: float) -> tuple[Array, float]:
        """Return x, whose sum is `total`, and the mean. `tolerance` is for the error of x in the equations' norm."""
        x = self._mean_shares * total
        residual = b - self._times(x) if x.any() else b.copy()
        mean = 0.0
        direction = np.zeros(len(b))
        product = np.zeros(len(b))
        curvature = 1.0
        for _ in range(_MOST_ITERATIONS):
            # Without its mean the residual leads to a step that leaves the sum of x as it is.
            shift = _dot(self._mean_shares, residual)
            mean += shift
            residual -= shift
            rough = self._roughly_solve(residual)
            if math.sqrt(max(_dot(rough, residual), 0.0)) <= tolerance:
                return x, mean
            # This form of the recurrence forgives the lattices for not being quite symmetric.
            direction = rough - direction * (_dot(rough, product) / curvature)
            product = self._times(direction)
            curvature = _dot(direction, product)
            step = _dot(direction, residual) / curvature
            x += step * direction
            residual -= step * product
        raise InputError("Kriging's equations cannot be solved with these parameters; raise the noise, or use Barnes.")
