"""The sum over the stations of a coefficient times the covariance, at any targets.

Each wide Gaussian is summed on a lattice that suits its width, and each lattice is added into the next finer one.
Only the finest meets the targets. The Gaussians whose lattice would cost too much are summed directly instead.
"""

import itertools
import math

import numpy as np

from ....kernels.covariances import direct_sums
from ....kernels.double_lattice import Lattice, add_gaussians, add_interpolated
from ....kernels.point_sums import cartesian
from ....kernels.threads import run_ranges
from ....model.arrays import Array
from ...targets import Nodes, Points, Targets
from . import lattices
from .covariance import Gaussians
from .network import Network

# What the accuracy needs. The coefficients cancel to one part in thousands, so the tails must be followed far.

#: In σ: a lattice's spacing, and the distance at which a Gaussian is cut off, at 1e-8 of its peak.
_SPACING = 0.4
_REACH = 6.0
#: The polynomials that interpolate a lattice pass through this many nodes.
_POINTS = 12

# In nanoseconds on one core. These are measured, and change only which Gaussians get a lattice.

_PER_STATION_IN_PLANE = 150
_PER_STATION_ON_SPHERE = 600
_PER_LATTICE = 150_000
_PER_NODE = 6
_PER_INTERPOLATED_POINT = 20
_PER_DIRECT_TARGET = 60
_PER_PAIR = 0.8
_PER_PAIR_AND_GAUSSIAN = 0.15
#: This bounds a lattice at 100 MB, unless the targets themselves take more.
_MOST_NODES = 12_000_000
#: So many targets and stations are enough to estimate the number of pairs within some reach.
_SAMPLED_TARGETS = 49
_SAMPLED_STATIONS = 400


def _cascade(widths: Array, targets: Targets, spherical: bool) -> list[Nodes]:
    """Return the nodes for each width, from the narrowest up. Each lattice covers the one before it."""
    bounds = targets.bounds
    _, _, south, north = bounds
    cascade = []
    for width in widths.tolist():
        nodes = lattices.nodes_over(bounds, lattices.steps_for(_SPACING * width, south, north, spherical), _POINTS)
        cascade.append(nodes)
        bounds = nodes.bounds
    return cascade


def _sampled_points(targets: Targets) -> tuple[Array, Array]:
    """Return a few targets from all over."""
    x, y = targets.sample()
    golden_ratio = (1 + math.sqrt(5)) / 2  # its multiples fall in step with no row's length
    chosen = (np.arange(_SAMPLED_TARGETS) * golden_ratio % 1 * len(x)).astype(int)
    return x[chosen], y[chosen]


def _direct_count(network: Network, gaussians: Gaussians, targets: Targets) -> int:
    """Return how many of the narrowest Gaussians should be summed directly, for the least time in all."""
    target_count = math.prod(targets.shape)
    sampled_stations = slice(None, None, len(network) // _SAMPLED_STATIONS + 1)
    distances = network.distances(cartesian(*_sampled_points(targets), network.spherical), sampled_stations)
    per_station = _PER_STATION_ON_SPHERE if network.spherical else _PER_STATION_IN_PLANE
    per_target = _PER_INTERPOLATED_POINT if isinstance(targets, Points) else 0

    lattice_times = []
    for width in gaussians.widths:
        (nodes,) = _cascade(np.array([width]), targets, network.spherical)
        node_count = math.prod(nodes.shape)
        fits = node_count <= max(_MOST_NODES, 2 * target_count)
        lattice_times.append(_PER_LATTICE + len(network) * per_station + node_count * _PER_NODE if fits else math.inf)

    times = []
    for count in range(len(gaussians) + 1):
        time = sum(lattice_times[count:])
        if count < len(gaussians):
            time += target_count * per_target
        if count > 0:
            in_reach = len(network) * np.mean(distances < _REACH * gaussians.widths[count - 1])
            time += target_count * (_PER_DIRECT_TARGET + in_reach * (_PER_PAIR + count * _PER_PAIR_AND_GAUSSIAN))
        times.append(time)
    return int(np.argmin(times))


class Sums:
    """Sums some Gaussians over a network at fixed targets, for any coefficients."""

    def __init__(self, network: Network, gaussians: Gaussians, targets: Targets) -> None:
        self._network = network
        self._targets = lattices.compact(targets, network.spherical)
        direct_count = _direct_count(network, gaussians, self._targets)
        self._narrow = gaussians.part(0, direct_count)
        self._wide = gaussians.part(direct_count, len(gaussians))
        self._cascade = _cascade(self._wide.widths, self._targets, network.spherical)

    def _through_lattices(self, coefficients: Array) -> Array:
        network = self._network
        cascade = [Lattice.of_zeros(nodes.columns, nodes.rows) for nodes in self._cascade]

        def fill(index: int, _: int) -> None:
            width = float(self._wide.widths[index])
            scaled = coefficients * self._wide.amplitudes[index]
            add_gaussians(cascade[index], network.x, network.y, scaled, width, _REACH * width, network.spherical)

        run_ranges(len(cascade), 1, fill)
        for coarse, fine in itertools.pairwise(reversed(cascade)):
            add_interpolated(coarse, fine, _POINTS)
        return lattices.values_at(cascade[0], self._targets, _POINTS)

    def _directly(self, coefficients: Array) -> Array:
        network = self._network
        points = self._targets.points()
        ladder = self._narrow.ladder(network.unit)
        reach = _REACH * float(self._narrow.widths[-1]) * network.unit
        sums = direct_sums(
            network.tree, coefficients, ladder, reach, points.x, points.y, points.ordered, network.spherical
        )
        return sums.reshape(points.shape)

    def __call__(self, coefficients: Array) -> Array:
        """Return the sums in the targets' shape. The coefficients are in the network's order."""
        sums = self._through_lattices(coefficients) if len(self._wide) else np.zeros(self._targets.shape)
        if len(self._narrow):
            sums += self._directly(coefficients)
        return sums
