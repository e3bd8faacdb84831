"""Planning kriging's sums: which Gaussians get a lattice, and how fine and how large each lattice is."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from ....kernels.point_sums import cartesian
from ....kernels.simd import LANES
from ....model.arrays import Array
from ... import lattices
from ...targets import Bounds, Nodes, Points, Targets
from .covariance import Covariance, Gaussians
from .network import Network

# What the accuracy needs

#: The next two settings are for these values of the smoothness. A smooth covariance's coefficients cancel more.
_SMOOTHNESSES = [0.75, 2.0]
#: In σ: a lattice's spacing.
_SPACINGS = [0.55, 0.4]
#: A Gaussian is cut off where the tails of all stations together are 10 to this power of the field.
_TAIL_EXPONENTS = [-4.3, -6.0]
#: The polynomials that interpolate a lattice pass through this many nodes.
POINTS = 12
#: In σ. No Gaussian is cut off sooner.
_LEAST_REACH = 4.8

# In nanoseconds on one core. These are measured, and change only which Gaussians get a lattice.

_PER_LATTICE = 150_000
_PER_LATTICE_NODE = 3
_PER_STATION = 50
_PER_TERM_IN_PLANE = 0.25
_PER_TERM_ON_SPHERE = 1.0
_PER_INTERPOLATED_POINT = 20
_PER_DIRECT_POINT = 100
_PER_PAIR = 0.8
_PER_PAIR_AND_GAUSSIAN = 0.15
#: This bounds a lattice at 100 MB, unless the targets themselves take more.
_MOST_NODES = 12_000_000
#: So many targets and stations are enough to estimate the number of pairs within some reach.
_SAMPLED_TARGETS = 49
_SAMPLED_STATIONS = 400
#: Fractions of 1 that fall in step with no row's length, because they are multiples of the golden ratio.
_SCATTERED = np.arange(_SAMPLED_TARGETS) * ((1 + math.sqrt(5)) / 2) % 1


class Plan(NamedTuple):
    """How to sum some Gaussians at some targets."""

    #: Where each Gaussian is cut off.
    reaches: Array
    #: How many of the narrowest get no lattice.
    direct_count: int
    #: The lattices of the next ones. The last of these takes all the wider Gaussians too.
    cascade: list[Nodes]
    #: For each lattice, all that it depends on.
    keys: list[Hashable]


class Planner:
    """Finds the quickest plan."""

    def __init__(
        self, network: Network, covariance: Covariance, gaussians: Gaussians, targets: Targets, region: Bounds | None
    ) -> None:
        """With a `region`, the plan is the same for any targets of this number within it."""
        self._network = network
        self._gaussians = gaussians
        self._targets = targets
        self._region = region
        self._bounds = region or targets.bounds
        self._spacings = gaussians.widths * np.interp(covariance.smoothness, _SMOOTHNESSES, _SPACINGS)
        # The coefficients are of the order of 1 where the field is of the order of the sill's root.
        peaks = gaussians.amplitudes * math.sqrt(len(network) / covariance.sill)
        tail = 10 ** np.interp(covariance.smoothness, _SMOOTHNESSES, _TAIL_EXPONENTS)
        self._reaches = gaussians.widths * np.maximum(np.sqrt(2 * np.log1p(peaks / tail)), _LEAST_REACH)
        self._direct_count = self._quickest_direct_count()

    def plan(self) -> Plan:
        cascade = self._quickest_cascade()
        axes = tuple(nodes.axes for nodes in cascade)
        amplitudes = self._gaussians.amplitudes[self._direct_count :]
        keys: list[Hashable] = [(axes[place:], amplitudes[place:].tobytes()) for place in range(len(cascade))]
        return Plan(self._reaches, self._direct_count, cascade, keys)

    def _sample(self, targets: Points) -> tuple[Array, Array]:
        """Return a few places from all over the region, or else from among the targets."""
        if self._region:
            left, right, bottom, top = self._region
            return left + _SCATTERED * (right - left), np.linspace(bottom, top, _SAMPLED_TARGETS)
        chosen = (_SCATTERED * len(targets.x)).astype(int)
        return targets.x[chosen], targets.y[chosen]

    def _nodes_over(self, bounds: Bounds, index: int) -> Nodes:
        """Return the lattice for one Gaussian."""
        _, _, south, north = self._bounds
        steps = lattices.steps_for(float(self._spacings[index]), south, north, self._network.spherical)
        return lattices.nodes_over(bounds, steps, POINTS)

    def _time_to_spread(self, index: int, nodes: Nodes) -> float:
        """Estimate the time to add one Gaussian around each station to some nodes."""
        diameter = 2 * self._reaches[index]
        columns = min(diameter / nodes.columns.step, nodes.columns.size) + LANES / 2
        rows = min(diameter / nodes.rows.step, nodes.rows.size)
        per_term = _PER_TERM_ON_SPHERE if self._network.spherical else _PER_TERM_IN_PLANE
        return float(len(self._network) * (_PER_STATION + columns * rows * per_term))

    def _time_with_lattice(self, index: int) -> float:
        nodes = self._nodes_over(self._bounds, index)
        node_count = math.prod(nodes.shape)
        if node_count > max(_MOST_NODES, 2 * math.prod(self._targets.shape)):
            return math.inf
        return _PER_LATTICE + node_count * _PER_LATTICE_NODE + self._time_to_spread(index, nodes)

    def _times_without_lattices(self) -> Array:
        """Estimate the time to sum the narrowest Gaussian directly, then the two narrowest, and so on."""
        network = self._network
        targets = self._targets
        indices = np.arange(len(self._gaussians))
        if isinstance(targets, Nodes):
            return np.cumsum([self._time_to_spread(index, targets) for index in indices.tolist()])
        sampled_stations = slice(None, None, len(network) // _SAMPLED_STATIONS + 1)
        distances = network.distances(cartesian(*self._sample(targets), network.spherical), sampled_stations)
        in_reach = (
            len(network) * np.array([np.count_nonzero(distances < reach) for reach in self._reaches]) / distances.size
        )
        per_point = _PER_DIRECT_POINT + in_reach * (_PER_PAIR + (indices + 1) * _PER_PAIR_AND_GAUSSIAN)
        return np.asarray(len(targets.x) * per_point)

    def _quickest_direct_count(self) -> int:
        with_lattice = [self._time_with_lattice(index) for index in range(len(self._gaussians))]
        to_targets = len(self._targets.x) * _PER_INTERPOLATED_POINT if isinstance(self._targets, Points) else 0
        of_the_wide = [sum(with_lattice[count:]) + to_targets for count in range(len(with_lattice))]
        return int(np.argmin(np.append(0, self._times_without_lattices()) + np.append(of_the_wide, 0)))

    def _quickest_cascade(self) -> list[Nodes]:
        """Return the lattices from the finest up, until one is so small that the rest can be summed on it directly."""
        count = len(self._gaussians)
        cascade = []
        bounds = self._bounds
        for index in range(self._direct_count, count):
            cascade.append(self._nodes_over(bounds, index))
            bounds = cascade[-1].bounds  # each lattice covers the one before it
        spreading = [self._time_to_spread(self._direct_count + place, nodes) for place, nodes in enumerate(cascade)]
        times = []
        for place, nodes in enumerate(cascade):
            per_pair = _PER_PAIR + (len(cascade) - place) * _PER_PAIR_AND_GAUSSIAN
            on_last = len(self._network) * math.prod(nodes.shape) * per_pair
            times.append(sum(spreading[:place]) + place * _PER_LATTICE + on_last)
        if not cascade or sum(spreading) + len(cascade) * _PER_LATTICE < min(times):
            return cascade
        return cascade[: int(np.argmin(times)) + 1]
