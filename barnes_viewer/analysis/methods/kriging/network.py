"""The stations' positions, arranged for kriging. Nothing here depends on their values or on the covariance."""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.farthest_points import nearest_below_rank, rank_points
from ....kernels.point_sums import cartesian
from ....kernels.spatial_index import build_tree
from ....model.arrays import Array
from ....model.lazy import cached_property

#: In Vecchia's approximation, each station is predicted from this many of those ranked before it.
_PREDECESSORS = 20
#: Each tier of a neighbourhood is drawn from a network this many times thinner than the last.
THINNING = 5
#: A sample of this many stations tells the spacing well enough.
_MAX_SAMPLE = 20_000


class Tiers(NamedTuple):
    """The size of a neighbourhood: the nearest stations, and a few from each of ever thinner networks beyond them.

    The nearest alone would lie in one clump for a target far from the network, and miss its larger features.
    """

    nearest: int
    in_each_tier: int


class Network:
    """Distinct positions in the order of their tree. Lengths are in the unit of x and y, or degrees on the sphere."""

    def __init__(self, x: Array, y: Array, spherical: bool) -> None:
        self.spherical = spherical
        #: Multiply a length by this to get a distance between `points`.
        self.unit = math.radians(1) if spherical else 1.0
        self.tree, order = build_tree(cartesian(x, y, spherical))
        #: For each station here, its index among those that were given.
        self.order = order
        self.x = x[order]
        self.y = y[order]
        self.points = self.tree.points
        self.ranked = rank_points(self.tree)

    def __len__(self) -> int:
        return len(self.x)

    def distances(self, points: Array, stations: Array | slice) -> Array:
        """Return the straight distances from `points[axis, point]` to some stations, as `[point, station]`."""
        offsets = points[:, :, None] - self.points[:, None, stations]
        return np.asarray(np.sqrt((offsets**2).sum(axis=0)) / self.unit)

    def points_of(self, stations: Array) -> Array:
        """Return some stations as `points[axis, point]`."""
        return np.ascontiguousarray(self.points[:, stations])

    @cached_property
    def by_rank(self) -> Array:
        """The stations in farthest-point order."""
        return np.argsort(self.ranked.ranks)

    @cached_property
    def extent(self) -> float:
        """About the longest straight distance between two stations."""
        outermost = self.points_of(self.by_rank[1:3])
        return float(self.distances(outermost, slice(None)).max(initial=0.0))

    @cached_property
    def gaps(self) -> Array:
        """The distance from each station, or from an even sample of very many, to the nearest other."""
        sample = np.arange(0, len(self), len(self) // _MAX_SAMPLE + 1)
        _, distances = self.neighbours(self.points_of(sample), Tiers(1, 0), leave_out=True)
        return np.asarray(distances[np.isfinite(distances)])

    @cached_property
    def predecessors(self) -> Array:
        """For each station, the nearest among those ranked before it, as `[station, i]`; −1 if there are too few."""
        anywhere = np.full(len(self), -1.0)
        neighbours, _ = nearest_below_rank(self.ranked, self.points, _PREDECESSORS, self.ranked.ranks, anywhere)
        return neighbours

    def nearest_count(self, tiers: Tiers) -> int:
        """Return how many stations of a neighbourhood are simply the nearest. A small network is taken whole."""
        return len(self) if tiers.in_each_tier and len(self) <= 2 * tiers.nearest else tiers.nearest

    def neighbours(self, points: Array, tiers: Tiers, leave_out: bool = False) -> tuple[Array, Array]:
        """Return the neighbourhood of each of `points[axis, point]`, and the distance to its nearest station.

        The neighbourhoods are `[point, i]`, padded with −1. `leave_out` skips a station on the point itself.
        """
        count = points.shape[1]
        beyond = np.full(count, 0.0 if leave_out else -1.0)
        nearest_count = self.nearest_count(tiers)
        has_tiers = tiers.in_each_tier and nearest_count < len(self)
        rank_limit = len(self)
        nearest, distances = nearest_below_rank(self.ranked, points, nearest_count, np.full(count, rank_limit), beyond)
        to_nearest = np.sqrt(distances[:, 0]) / self.unit
        found = [nearest]
        while has_tiers and rank_limit > THINNING * tiers.in_each_tier / 2:
            rank_limit //= THINNING
            beyond = distances[:, -1].copy()  # all that are nearer have been taken
            tier, distances = nearest_below_rank(
                self.ranked, points, tiers.in_each_tier, np.full(count, rank_limit), beyond
            )
            found.append(tier)
        return np.hstack(found), to_nearest
