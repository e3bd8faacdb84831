"""Where the field is undefined: far from the stations, where it knows hardly more than the mean."""

import math
from typing import NamedTuple

import numpy as np

from ....kernels.double_lattice import Lattice, interpolated_at
from ....kernels.nearest import Search, nearest_stations
from ....kernels.sublevel import Sublevel
from ....model.arrays import Array
from ... import lattices
from ...targets import Nodes, Points, Targets, bounds_of
from .error import krige_locally
from .network import Tiers
from .solution import Solution

#: The field ends where its expected error reaches this fraction of the error of simply taking the mean.
_USELESS_FRACTION = 0.75
#: In mean station spacings. So near a station the field is always defined, or a noisy one would be full of holes.
_LEAST_REACH = 4
#: A smooth field carries its last gradient on beyond the network. So it also ends where it has left the reports' range
#: by this fraction of that range, unless a station is within half the least reach, or its error is below this fraction
#: of the useless one.
_MOST_OVERSHOOT = 0.08
_DOUBTFUL = 1 / 3
#: The rim needs the error only roughly.
_NEIGHBOURHOOD = Tiers(nearest=8, in_each_tier=4)
_NEIGHBOURHOOD_OF_SHOWERS = Tiers(nearest=8, in_each_tier=0)  # their covariance ends before the outer tiers
#: The rim is found on a lattice with this many nodes to the reach of a lone station, by cubic polynomials.
_NODES_PER_REACH = 3
_POINTS = 4
#: The lattice grows in blocks of this many nodes.
_BLOCK = 8
#: A lattice of this size is cheap, however few the targets are. Where a larger one would cost more than the targets
#: themselves, they get local solves of their own, and the rim may differ a little.
_FEW_NODES = 10_000
_FRAMES_PER_LATTICE = 25
#: With so many points to a cell of the lattice, it pays to find the cells that the rim does not cross.
_POINTS_PER_CELL = 10
#: Capping the ignorance keeps the polynomials from overshooting.
_MOST_IGNORANCE = 2.0
#: In widths of the widest Gaussian. Farther from every station, the field knows only the mean.
_REMOTE_WIDTHS = 4


class _Ignorance(NamedTuple):
    """Two measures of ignorance, as arrays. Both are 1 on the rim."""

    #: The field ends where this passes 1.
    for_rim: Array
    #: A chart fades by this. Values within the reports' range do not raise it, or the extreme stations would fade.
    for_fading: Array


class Mask:
    """Measures the field's ignorance, which is 0 at a perfect station and 1 on the rim."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._least_reach, self._useless_variance = solution.mask_scales.get("limits", self._limits)

    def _limits(self) -> tuple[float, float]:
        """Return the distance within which the field is always defined, and the variance at which it ends."""
        solution = self._solution
        covariance = solution.covariance
        gaps = solution.data.network.gaps
        spacing = float(gaps.mean()) if len(gaps) else 2 * float(covariance.gaussians.widths[0])
        variance = covariance.sill
        if not solution.likelihood.is_constant:  # a long covariance may claim more variance than the values show
            variance = min(variance, float(solution.likelihood.sound_values.var()) / solution.variance_factor)
        return _LEAST_REACH * spacing, _USELESS_FRACTION**2 * variance

    def _lone_reach(self) -> float:
        """Return about how far the field would extend from one station alone."""
        covariance = self._solution.covariance
        widths = covariance.gaussians.widths
        distances = np.geomspace(widths[0], 3 * widths[-1], num=50)
        variances = covariance.sill - covariance.gaussians(distances) ** 2 / covariance.sill
        return max(float(np.interp(self._useless_variance, variances, distances)), self._least_reach)

    def _overshoot(self, values: Array) -> Array:
        """Return how far the values lie from the middle of the reports, so that 1 is the most that is believed."""
        reported = self._solution.data.values
        middle = (reported.min() + reported.max()) / 2
        return np.asarray(np.abs(values - middle) / (np.ptp(reported) * (0.5 + _MOST_OVERSHOOT)))

    def _is_remote(self, points: Points) -> Array:
        """Return a mask of the points that no Gaussian reaches. They need no solve, which spares most of an ocean."""
        network = self._solution.data.network
        widest = float(self._solution.covariance.gaussians.widths[-1])
        reach = max(_REMOTE_WIDTHS * widest, _MOST_IGNORANCE * self._least_reach)
        if reach > network.extent:
            return np.zeros(len(points.x), bool)
        search = Search(network.spherical, reach, max_neighbours=1)
        _, distances = nearest_stations(network.x, network.y, points.x, points.y, search)
        return np.asarray(np.isinf(distances[:, 0]) & np.isfinite(points.x + points.y))

    def _ignorance_at(self, points: Points) -> _Ignorance:
        flat_ground = np.zeros(len(points.x))
        is_remote = self._is_remote(points)
        near_x = np.where(is_remote, np.nan, points.x)
        tiers = _NEIGHBOURHOOD_OF_SHOWERS if self._solution.data.is_partly_dry else _NEIGHBOURHOOD
        local = krige_locally(self._solution, near_x, points.y, flat_ground, tiers)
        relative_errors = np.sqrt(local.variances / self._useless_variance)
        for_rim = np.minimum(relative_errors, local.distances / self._least_reach)
        for_fading = for_rim
        if np.ptp(self._solution.data.values):
            overshoot = self._overshoot(local.values)
            doubt = np.minimum(relative_errors / _DOUBTFUL, 2 * local.distances / self._least_reach)
            beyond_range = (overshoot * (0.5 + _MOST_OVERSHOOT) - 0.5) / _MOST_OVERSHOOT
            for_rim = np.maximum(for_rim, np.minimum(overshoot, doubt))
            for_fading = np.maximum(for_fading, np.minimum(beyond_range, doubt))
        for_rim[is_remote] = for_fading[is_remote] = _MOST_IGNORANCE
        return _Ignorance(*(np.minimum(part, _MOST_IGNORANCE).reshape(points.shape) for part in (for_rim, for_fading)))

    def _nodes_for(self, targets: Targets) -> Nodes:
        """Return the lattice for some targets. Its nodes are the same for all, so the rim holds still in a pan."""
        network = self._solution.data.network
        spacing = self._solution.mask_scales.get("reach", self._lone_reach) / _NODES_PER_REACH
        steps = lattices.steps_for(spacing, float(network.y.min()), float(network.y.max()), network.spherical)
        step_x, step_y = steps
        bounds = lattices.rounded_out(targets.bounds, _BLOCK * step_x, _BLOCK * step_y)
        return lattices.nodes_over(bounds, steps, _POINTS)

    def _lattices_on(self, nodes: Nodes) -> dict[str, Lattice]:
        by_measure = {}
        measures = self._solution.ignorance.on(nodes, lambda x, y: self._ignorance_at(Points(x, y, ordered=True)))
        for measure, values in zip(_Ignorance._fields, measures, strict=True):
            by_measure[measure] = Lattice.of_zeros(nodes.columns, nodes.rows)
            by_measure[measure].unpadded[:] = values
        return by_measure

    def _lattices_for(self, nodes: Nodes) -> dict[str, Lattice]:
        return self._solution.masks.get(nodes.axes, lambda: self._lattices_on(nodes))

    def _lattice_for(self, targets: Targets, measure: str) -> Lattice | None:
        """Return a measure of `_Ignorance` on a lattice over the targets; None if solving at each is less work."""
        nodes = self._nodes_for(targets)
        # A chart asks for the fading in every frame, so there the lattice soon pays for itself.
        uses = _FRAMES_PER_LATTICE if measure == "for_fading" else 1
        if math.prod(nodes.shape) > _FEW_NODES + uses * math.prod(targets.shape):
            return None
        return self._lattices_for(nodes)[measure]

    def _measure_at(self, targets: Targets, measure: str) -> Array:
        """Return a measure of `_Ignorance` at the targets; NaN off the map."""
        points = lattices.compact(targets, self._solution.data.network.spherical).points()
        lattice = self._lattice_for(points, measure)
        if lattice is None:
            return np.asarray(getattr(self._ignorance_at(points), measure))
        return np.asarray(interpolated_at(lattice, points.x, points.y, _POINTS).reshape(targets.shape))

    def ignorance(self, targets: Targets) -> Array:
        """Return the ignorance by which a chart fades; NaN off the map."""
        return self._measure_at(targets, "for_fading")

    def _rim_for(self, points: Points) -> Sublevel | None:
        """Return the region within the rim, or None if the points are too few for that to save time."""
        nodes = self._nodes_for(points)
        if len(points.x) < _POINTS_PER_CELL * math.prod(nodes.shape):
            return None
        lattice = self._lattices_for(nodes)["for_rim"]
        return self._solution.rims.get(nodes.axes, lambda: Sublevel(lattice, level=1.0))

    def defined(self, points: Points) -> Points:
        """Return compact points with NaN for each beyond the rim."""
        if rim := self._rim_for(points):
            x, y, bounds = rim.keep(points.x, points.y)
        else:
            is_defined = self._measure_at(points, "for_rim").reshape(-1) <= 1
            x, y = np.where(is_defined, [points.x, points.y], np.nan)
            bounds = bounds_of(x, y)
        shape = points.shape
        return Points(
            x.reshape(shape), y.reshape(shape), points.crs, ordered=points.ordered, is_compact=True, bounds=bounds
        )

    def blank(self, targets: Targets, values: Array) -> None:
        """Set the values to NaN beyond the rim, and off the map."""
        if isinstance(targets, Nodes) and (lattice := self._lattice_for(targets, "for_rim")):
            lattices.for_each_band(
                lattice, targets, _POINTS, lambda rows, band: _blank_ignorant(values[rows], band.unpadded)
            )
        else:
            _blank_ignorant(values, self._measure_at(targets, "for_rim"))


def _blank_ignorant(values: Array, ignorance: Array) -> None:
    np.copyto(values, np.nan, where=~(ignorance <= 1))


def blank_undefined(solution: Solution, targets: Targets, values: Array) -> None:
    """Set the values to NaN where the field is undefined. Departures from a first guess fade out instead."""
    if not solution.data.from_guess:
        Mask(solution).blank(targets, values)


def defined_points(solution: Solution, points: Points) -> Points:
    """Return the points with NaN for each at which the field is undefined, as if it were off the map."""
    points = lattices.compact(points, solution.data.network.spherical).points()
    return points if solution.data.from_guess else Mask(solution).defined(points)
