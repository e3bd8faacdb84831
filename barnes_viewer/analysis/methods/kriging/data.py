"""The stations' reports, arranged for kriging, and the local solves that every later step is built on."""

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ....kernels.covariances import Places, local_solves
from ....model.arrays import Array
from ...method import Inputs
from ...positions import merge_by_position
from .covariance import Covariance, Shape
from .network import Network

Result = TypeVar("Result")
#: A report with a smaller fraction of the usual weight counts as having this one, so that its noise stays finite.
LEAST_WEIGHT = 1e-30
#: If this fraction of the gauges are dry, the field returns to 0 away from them. Returning to their mean would
#: paint rain all round a desert.
_DRY_FRACTION = 0.1


class LocalSolves(NamedTuple):
    """Some targets, each kriged from its own neighbours about a known mean."""

    neighbours: Array
    #: `[target, neighbour]`, as the neighbours are.
    weights: Array
    #: What is left of the field's variance at each target.
    variances: Array

    def predict(self, values: Array) -> Array:
        """Return the weighted sums of these values at the stations."""
        return np.asarray(np.einsum("tn,tn->t", self.weights, values[self.neighbours]))

    @property
    def share_of_mean(self) -> Array:
        """How much of each prediction is left to the mean."""
        return np.asarray(1 - self.weights.sum(axis=1))


@dataclass(frozen=True, eq=False)
class Data:
    """One report for each distinct position, in the network's order."""

    network: Network
    #: The reported values are `offset + scale · values`, and these lie within ±1.
    values: Array
    offset: float
    scale: float
    #: The usual weight is 1.
    weights: Array
    #: The heights, less `mean_height` and over `height_spread`. They are all 0 without the height correction.
    relief: Array
    mean_height: float
    height_spread: float
    #: For each of the sources, its index here.
    index_of_source: Array
    #: Whether the mean is taken to be 0. Else it is estimated.
    mean_is_known: bool
    from_guess: bool
    is_showery: bool

    @property
    def is_partly_dry(self) -> bool:
        """Whether the values are precipitation that returns to 0 away from the gauges."""
        return self.mean_is_known and not self.from_guess

    def covariance(self, shape: Shape) -> Covariance:
        """Return the covariance of this shape for the network.

        For showers its Gaussians end at the outer length. Wider ones would carry drizzle across a continent.
        """
        extent = self.network.extent
        return Covariance.of(shape, min(extent, shape.length) if self.is_partly_dry else extent)

    def relief_at(self, heights: Array | None, count: int) -> Array:
        """Return the flat relief of `count` targets. Beyond the stations' heights it grows no further."""
        if heights is None or not self.height_spread:
            return np.zeros(count)
        relief = np.nan_to_num((heights.reshape(-1).astype(float) - self.mean_height) / self.height_spread)
        return np.asarray(np.clip(relief, self.relief.min(), self.relief.max()))

    def places(self, stations: Array) -> Places:
        """Return some stations as targets."""
        return Places(self.network.points_of(stations), self.relief[stations])

    def solve_locally(self, covariance: Covariance, targets: Places, neighbours: Array) -> LocalSolves:
        """Krige each target from its own neighbours."""
        network = self.network
        variation = covariance.lapse_variation
        weights, variances = local_solves(
            covariance.gaussians.ladder(network.unit),
            covariance.relief_rung,
            Places(network.points, self.relief * variation),
            covariance.noise / self.weights,
            Places(targets.points, targets.relief * variation),
            neighbours,
        )
        return LocalSolves(neighbours, weights, variances)


def remembered(inputs: Inputs, key: Hashable, compute: Callable[[], Result]) -> Result:
    """Return what an earlier analysis computed for this key, or else compute it."""
    return inputs.memo.get(key, compute) if inputs.memo else compute()


def _digest(*arrays: Array) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()


def _arrange(inputs: Inputs, positions_key: Hashable) -> Data:
    sources = inputs.sources
    distinct, position_of = merge_by_position(sources, inputs.spherical)
    network = remembered(inputs, positions_key, lambda: Network(distinct.x, distinct.y, inputs.spherical))
    index_of_source = np.argsort(network.order)[position_of]
    distinct = distinct.take(network.order)

    heights = np.zeros(len(network))
    if inputs.heights is not None:
        heights = np.bincount(index_of_source, sources.weights * inputs.heights) / distinct.weights
    mean_height = float(heights.mean())
    height_spread = float(heights.std()) if np.ptp(heights) else 0.0

    is_partly_dry = inputs.is_showery and np.mean(distinct.values == 0) >= _DRY_FRACTION
    mean_is_known = bool(inputs.from_guess or is_partly_dry)
    offset = 0.0 if mean_is_known else float(distinct.values.min() / 2 + distinct.values.max() / 2)
    scale = float(np.abs(distinct.values - offset).max())
    return Data(
        network=network,
        values=(distinct.values - offset) / (scale or 1.0),
        offset=offset,
        scale=scale,
        weights=np.maximum(distinct.weights / np.median(distinct.weights), LEAST_WEIGHT),
        relief=(heights - mean_height) / height_spread if height_spread else np.zeros(len(network)),
        mean_height=mean_height,
        height_spread=height_spread,
        index_of_source=index_of_source,
        mean_is_known=mean_is_known,
        from_guess=inputs.from_guess,
        is_showery=inputs.is_showery,
    )


def data_of(inputs: Inputs) -> Data:
    """Return the arranged reports. With a memo, equal inputs give the same object, which can then serve as a key."""
    sources = inputs.sources
    positions_key = Network, inputs.spherical, _digest(sources.x, sources.y)
    heights = np.empty(0) if inputs.heights is None else inputs.heights
    key = Data, positions_key, _digest(sources.weights, sources.values, heights), inputs.from_guess, inputs.is_showery
    return remembered(inputs, key, lambda: _arrange(inputs, positions_key))
