"""The sum over the stations of a coefficient times the covariance, at any targets.

Each wide Gaussian is summed on a lattice that suits its width, and each lattice is added into the next finer one.
Only the finest meets the targets. The narrowest Gaussians, whose lattices would cost too much, are summed directly.
`plan.py` chooses the lattices.
"""

import itertools
import math
from collections.abc import Hashable

import numpy as np

from ....kernels.covariances import direct_sums
from ....kernels.double_lattice import Lattice, add_gaussians, add_interpolated, interpolated_at
from ....kernels.single_lattice import interpolated_in_single, single_precision
from ....kernels.threads import run_ranges
from ....model.arrays import Array
from ....model.memo import Memo
from ... import lattices
from ...targets import Bounds, Nodes, Points, Targets
from .covariance import Covariance, Gaussians
from .network import Network
from .plan import POINTS, Plan, Planner

#: A lattice that is kept grows in at least this many blocks along its longer side.
_BLOCKS_ACROSS = 12
_TINY = 1e-30


def _region_of_a_pan(bounds: Bounds) -> Bounds:
    """Return a region around the targets that stays the same through many frames of a pan."""
    left, right, bottom, top = bounds
    block = 2.0 ** math.floor(math.log2(max(right - left, top - bottom, _TINY) / _BLOCKS_ACROSS))
    return lattices.rounded_out(bounds, block, block)


class _Kept:
    """What the last sum over a region leaves for the next."""

    def __init__(self) -> None:
        self.plan = Memo()
        self.lattices: dict[Hashable, Lattice] = {}


class Sums:
    """Sums some of a covariance's Gaussians over a network at fixed targets, for any coefficients."""

    def __init__(
        self, network: Network, covariance: Covariance, gaussians: Gaussians, targets: Targets, memo: Memo | None = None
    ) -> None:
        """`memo` keeps the lattices for other targets nearby, and so must serve one set of coefficients only."""
        self._network = network
        self._gaussians = gaussians
        self._targets = lattices.compact(targets, network.spherical)
        region = _region_of_a_pan(self._targets.bounds) if memo else None
        self._kept = memo.get((region, float(gaussians.widths[-1])), _Kept) if memo else None

        def make_plan() -> Plan:
            return Planner(network, covariance, gaussians, self._targets, region).plan()

        key = gaussians.amplitudes.tobytes(), targets.shape
        plan = self._kept.plan.get(key, make_plan) if self._kept else make_plan()
        self._reaches, self._direct_count, self._cascade, self._keys = plan

    def _add_gaussian(self, index: int, coefficients: Array, lattice: Lattice) -> None:
        network = self._network
        scaled = coefficients * self._gaussians.amplitudes[index]
        width = float(self._gaussians.widths[index])
        add_gaussians(lattice, network.x, network.y, scaled, width, float(self._reaches[index]), network.spherical)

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
        if self._kept is None:
            return self._sum_cascade(coefficients, wider=[])[0]
        # Smoothing changes only the narrow Gaussians, so the wide end of the last cascade often serves again.
        kept = self._kept.lattices
        keys = self._keys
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
            add_interpolated(coarse, fine, POINTS)
        return new + wider

    def _at_nodes(self, nodes: Nodes, coefficients: Array, offset: float, dtype: type) -> Array:
        result: Array = np.empty(nodes.shape, dtype)

        def finish(rows: slice, band: Lattice) -> None:
            for index in range(self._direct_count):
                self._add_gaussian(index, coefficients, band)
            np.add(band.unpadded, offset, out=result[rows], casting="same_kind")

        lattices.for_each_band(self._finest_lattice(coefficients), nodes, POINTS, finish)
        return result

    def _at_points(self, points: Points, coefficients: Array, offset: float, dtype: type) -> Array:
        lattice = self._finest_lattice(coefficients)
        # A lattice that holds all Gaussians has no cancelling left to do, so float32 is enough for a chart.
        if lattice and self._kept and not self._direct_count and dtype == np.float32:
            key = self._keys[0], "float32"
            single = self._kept.lattices.get(key) or self._kept.lattices.setdefault(key, single_precision(lattice))
            return interpolated_in_single(single, points.x, points.y, float(offset))
        sums = interpolated_at(lattice, points.x, points.y, POINTS) if lattice else np.zeros(len(points.x))
        if self._direct_count:
            sums += self._sum_directly(0, self._direct_count, coefficients, points).reshape(-1)
        return np.asarray(np.add(sums, offset, out=np.empty(sums.shape, dtype), casting="same_kind"))

    def __call__(self, coefficients: Array, offset: float = 0.0, dtype: type = np.float64) -> Array:
        """Return the sums plus an offset, in the targets' shape. The coefficients are in the network's order."""
        if isinstance(self._targets, Nodes):
            return self._at_nodes(self._targets, coefficients, offset, dtype)
        return self._at_points(self._targets, coefficients, offset, dtype).reshape(self._targets.shape)
