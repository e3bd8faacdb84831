"""The sum over the stations of a coefficient times the covariance, at any targets.

Each wide Gaussian is summed on a lattice that suits its width, and each lattice is added into the next finer one.
Only the finest meets the targets. The narrowest Gaussians, whose lattices would cost too much, are summed directly.
"""

import itertools
import math
from collections.abc import Hashable

import numpy as np

from ....kernels.covariances import direct_sums
from ....kernels.double_lattice import Lattice, add_gaussians, add_interpolated, interpolated_at
from ....kernels.point_sums import cartesian
from ....kernels.simd import LANES
from ....kernels.single_lattice import interpolated_in_single, single_precision
from ....kernels.threads import run_ranges
from ....model.arrays import Array
from ....model.memo import Memo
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
_POINTS = 12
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
#: A lattice that is kept grows in at least this many blocks along its longer side.
_BLOCKS_ACROSS = 12
_TINY = 1e-30
#: So many targets and stations are enough to estimate the number of pairs within some reach.
_SAMPLED_TARGETS = 49
_SAMPLED_STATIONS = 400


def _sampled_points(targets: Points) -> tuple[Array, Array]:
    """Return a few targets from all over."""
    x, y = targets.sample()
    golden_ratio = (1 + math.sqrt(5)) / 2  # its multiples fall in step with no row's length
    chosen = (np.arange(_SAMPLED_TARGETS) * golden_ratio % 1 * len(x)).astype(int)
    return x[chosen], y[chosen]


class Sums:
    """Sums some of a covariance's Gaussians over a network at fixed targets, for any coefficients."""

    def __init__(
        self, network: Network, covariance: Covariance, gaussians: Gaussians, targets: Targets, memo: Memo | None = None
    ) -> None:
        """`memo` keeps the lattices for other targets nearby, and so must serve one set of coefficients only."""
        self._memo = memo
        self._network = network
        self._gaussians = gaussians
        self._targets = lattices.compact(targets, network.spherical)
        self._bounds = self._targets.bounds
        if memo:
            left, right, bottom, top = self._bounds
            block = 2.0 ** math.floor(math.log2(max(right - left, top - bottom, _TINY) / _BLOCKS_ACROSS))
            self._bounds = lattices.rounded_out(self._bounds, block, block)
        self._spacings = gaussians.widths * np.interp(covariance.smoothness, _SMOOTHNESSES, _SPACINGS)
        # The coefficients are of the order of 1 where the field is of the order of the sill's root.
        peaks = gaussians.amplitudes * math.sqrt(len(network) / covariance.sill)
        tail = 10 ** np.interp(covariance.smoothness, _SMOOTHNESSES, _TAIL_EXPONENTS)
        self._reaches = gaussians.widths * np.maximum(np.sqrt(2 * np.log1p(peaks / tail)), _LEAST_REACH)
        #: How many of the narrowest Gaussians get no lattice.
        self._direct_count = self._quickest_direct_count()
        #: The lattices of the next ones. The last of these takes all the wider Gaussians too.
        self._cascade = self._quickest_cascade()

    def _nodes_over(self, bounds: Bounds, index: int) -> Nodes:
        """Return the lattice for one Gaussian."""
        _, _, south, north = self._bounds
        steps = lattices.steps_for(float(self._spacings[index]), south, north, self._network.spherical)
        return lattices.nodes_over(bounds, steps, _POINTS)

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
        distances = network.distances(cartesian(*_sampled_points(targets), network.spherical), sampled_stations)
        in_reach = len(network) * np.array([np.mean(distances < reach) for reach in self._reaches])
        per_point = _PER_DIRECT_POINT + in_reach * (_PER_PAIR + (indices + 1) * _PER_PAIR_AND_GAUSSIAN)
        return np.asarray(len(targets.x) * per_point)

    def _quickest_direct_count(self) -> int:
        with_lattice = [self._time_with_lattice(index) for index in range(len(self._gaussians))]
        to_targets = len(self._targets.x) * _PER_INTERPOLATED_POINT if isinstance(self._targets, Points) else 0
        of_the_wide = [sum(with_lattice[count:]) + to_targets for count in range(len(with_lattice))]
        return int(np.argmin(np.append(0, self._times_without_lattices()) + np.append(of_the_wide, 0)))

    def _add_gaussian(self, index: int, coefficients: Array, lattice: Lattice) -> None:
        network = self._network
        scaled = coefficients * self._gaussians.amplitudes[index]
        width = float(self._gaussians.widths[index])
        add_gaussians(lattice, network.x, network.y, scaled, width, float(self._reaches[index]), network.spherical)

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

    def _sum_directly(self, first: int, stop: int, coefficients: Array, points: Points) -> Array:
        """Return the sum of the Gaussians from `first` to before `stop` at some points."""
        network = self._network
        ladder = self._gaussians.part(first, stop).ladder(network.unit)
        reach = float(self._reaches[first:stop].max()) * network.unit
        sums = direct_sums(
            network.tree, coefficients, ladder, reach, points.x, points.y, points.ordered, network.spherical
        )
        return sums.reshape(points.shape)

    def _finest_lattice(self, coefficients: Array) -> Lattice | None:
        """Return the sum of the wide Gaussians, or None if all are summed directly."""
        if not self._cascade:
            return None
        if self._memo is None:
            return self._sum_cascade(coefficients, wider=[])[0]
        # Smoothing changes only the narrow Gaussians, so the wide end of the last cascade often serves again.
        kept = self._kept_lattices(self._memo)
        keys = [self._key_of(place) for place in range(len(self._cascade))]
        found = [kept.get(key) for key in keys]
        wider: list[Lattice] = []
        while found and (lattice := found.pop()):
            wider.insert(0, lattice)
        if len(wider) == len(keys):
            return wider[0]
        cascade = self._sum_cascade(coefficients, wider)
        kept.clear()
        kept.update(zip(keys, cascade, strict=True))
        return cascade[0]

    def _kept_lattices(self, memo: Memo) -> dict[Hashable, Lattice]:
        """Return the lattices of the last sum over the same region."""
        return memo.get((self._bounds, float(self._gaussians.widths[-1])), dict)

    def _key_of(self, place: int) -> Hashable:
        """Return all that one lattice of the cascade depends on."""
        amplitudes = self._gaussians.amplitudes[self._direct_count + place :]
        return tuple(nodes.axes for nodes in self._cascade[place:]), amplitudes.tobytes()

    def _sum_cascade(self, coefficients: Array, wider: list[Lattice]) -> list[Lattice]:
        """Return the lattices from the finest up, each with all wider ones added in. The last few are given."""
        missing = self._cascade[: len(self._cascade) - len(wider)]
        new = [Lattice.of_zeros(nodes.columns, nodes.rows) for nodes in missing]
        spread_count = len(new)
        last = self._direct_count + len(new) - 1
        if not wider and last < len(self._gaussians) - 1:
            spread_count -= 1
            new[-1].unpadded[:] = self._sum_directly(last, len(self._gaussians), coefficients, missing[-1].points())

        def fill(place: int, _: int) -> None:
            self._add_gaussian(self._direct_count + place, coefficients, new[place])

        run_ranges(spread_count, 1, fill)
        for coarse, fine in itertools.pairwise(reversed(new + wider[:1])):
            add_interpolated(coarse, fine, _POINTS)
        return new + wider

    def _at_nodes(self, nodes: Nodes, coefficients: Array, offset: float, dtype: type) -> Array:
        result: Array = np.empty(nodes.shape, dtype)

        def finish(rows: slice, band: Lattice) -> None:
            for index in range(self._direct_count):
                self._add_gaussian(index, coefficients, band)
            np.add(band.unpadded, offset, out=result[rows], casting="same_kind")

        lattices.for_each_band(self._finest_lattice(coefficients), nodes, _POINTS, finish)
        return result

    def _interpolated(self, lattice: Lattice, points: Points, dtype: type) -> Array:
        # A lattice that holds all Gaussians has no cancelling left to do, so float32 is enough for a chart.
        if self._memo is None or self._direct_count or dtype != np.float32:
            return interpolated_at(lattice, points.x, points.y, _POINTS)
        key = self._key_of(0), "float32"
        kept = self._kept_lattices(self._memo)
        single = kept.get(key) or kept.setdefault(key, single_precision(lattice))
        return interpolated_in_single(single, points.x, points.y)

    def _at_points(self, points: Points, coefficients: Array, dtype: type) -> Array:
        lattice = self._finest_lattice(coefficients)
        sums = self._interpolated(lattice, points, dtype).reshape(points.shape) if lattice else np.zeros(points.shape)
        if self._direct_count:
            sums += self._sum_directly(0, self._direct_count, coefficients, points)
        return sums

    def __call__(self, coefficients: Array, offset: float = 0.0, dtype: type = np.float64) -> Array:
        """Return the sums plus an offset, in the targets' shape. The coefficients are in the network's order."""
        if isinstance(self._targets, Nodes):
            return self._at_nodes(self._targets, coefficients, offset, dtype)
        sums = self._at_points(self._targets, coefficients, dtype)
        return np.asarray(np.add(sums, offset, out=np.empty(sums.shape, dtype), casting="same_kind"))
