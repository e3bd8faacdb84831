"""The class `Barnes`, which connects Barnes analysis to the engine. `run.py` computes it."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Self

from ....kernels.point_sums import Weighting
from ....model.arrays import Array
from ...centring import DAMPING, TINY, centred
from ...leave_one_out import means_at, most_left_out, predict_left_out
from ...method import FLOAT32_BITS, Estimate, Inputs, Request, Shares
from ...passes import PassRule, shares_through_passes
from .parameters import RADIUS_IN_SIGMAS, BarnesParameters
from .run import BarnesRun

#: In σ: how much farther than a lone station a cluster is assumed to reach, because its weights add up.
_EXTRA_CLUSTER_REACH = 2

#: In σ: how far from the stations a divergence or a vorticity is drawn.
_MASK_OF_DERIVATIVES = 1.75


@dataclass(frozen=True)
class Barnes(BarnesParameters):
    """Barnes analysis: the mean of the stations, weighted by a Gaussian of their distance (Barnes 1964).

    A station with the weight c at the distance d counts with ``c · exp(−d²/2σ²)``. Lengths are in degrees of
    arc for longitude and latitude, and else in the unit of the stations' coordinates.

    Parameters
    ----------
    sigma : float
        The Gaussian's width σ, a length. A larger σ gives a smoother field.
    algorithm : {"lattice", "naive", "radius", "convolution", "optimized"}
        How the sums are computed. "lattice" gives the answer of "naive", fast. "convolution" and "optimized"
        approximate it with box filters (Zürcher 2023).
    n : int
        How often "convolution" and "optimized" apply their box filter, from 1 to 100.
    passes : int
        From 1 to 5. Each pass after the first analyses what the earlier ones missed at the stations.
    gamma : float
        Those passes have the width σ√γ. Above 0 and up to 1.
    max_distance : float or None
        In units of σ. A point is undefined where the weights sum to less than one station's at this distance.
        None turns this mask off. On a grid, "lattice" then still ends about 8σ from the stations.
    quantize_bits : int
        How many of the lowest mantissa bits are rounded away. 29 gives a float32 result, any other float64.
    centre : bool
        Whether to subtract the middle of the values' range before summing, which lessens round-off.
    correction_sigmas : sequence of float, optional
        The σ of each pass after the first, as lengths, instead of `passes` and `gamma`.
    radius : float, optional
        For the algorithm "radius", the length within which stations count. By default 3.7σ.
    min_neighbours : int
        For the algorithm "radius", how many stations must lie within the radius.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> bv.analyse_points(stations, [1.0], [0.0], bv.Barnes(sigma=1.0)).tolist()
    [15.0]
    """

    name = "barnes"
    title = "Barnes"

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        run = BarnesRun(self, inputs, request.stopwatch, full_reach=request.at_points)
        values = run.values_at(request.targets, request.step, request.dtype)
        return Estimate(values, run.box_facts)

    def _pass_rules(self, inputs: Inputs) -> list[PassRule]:
        """Return the passes as exact Gaussians, which the box filters and the lattice approximate."""
        rules = []
        for width in self.pass_widths:
            reach = math.inf
            if self.algorithm == "radius":
                reach = self.radius or RADIUS_IN_SIGMAS * width
            rule = PassRule(
                sigma=width * inputs.scale,
                reach=reach * inputs.scale,
                min_neighbours=self.min_neighbours,
                damping=DAMPING,
            )
            rules.append(rule)
        if not inputs.from_guess:
            threshold = 0.0 if self.max_distance is None else math.exp(-(self.max_distance**2) / 2)
            rules[0] = rules[0]._replace(threshold=threshold, damping=0.0)
        return rules

    def leave_one_out(self, inputs: Inputs) -> Array:
        return predict_left_out(self._pass_rules(inputs), inputs)

    def most_left_out(self, inputs: Inputs) -> int:
        return most_left_out(self._pass_rules(inputs), inputs.sources)

    def predict_unreached(self, inputs: Inputs, x: Array, y: Array) -> Array:
        """Predict these stations by the first pass with the mask off."""
        if self.algorithm == "radius":
            return super().predict_unreached(inputs, x, y)
        sources, normalisation = centred(inputs.sources, centre=True)
        weighting = Weighting(
            inputs.spherical, sigma=self.sigma * inputs.scale, min_neighbours=1, leave_out=True, relative=True
        )
        return means_at(sources, x, y, weighting, normalisation._replace(threshold=TINY))

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        return shares_through_passes(self._pass_rules(inputs), inputs, distances)

    def exact(self) -> Self:
        """Return the naive sum, which is the same for every algorithm, n and quantization."""
        return dataclasses.replace(self.with_parameter("algorithm", "naive"), n=1, quantize_bits=0, centre=True)

    def for_derivatives(self) -> Self:
        """Draw the mask closer. Far out the field steps from one station's value to the next, along a false front."""
        if self.max_distance is None:
            return self
        return dataclasses.replace(self, max_distance=min(self.max_distance, _MASK_OF_DERIVATIVES))

    @property
    def finest_width(self) -> float:
        return min(self.pass_widths)

    @property
    def weight_width(self) -> float:
        return self.sigma

    @property
    def reach(self) -> float:
        return math.inf if self.max_distance is None else (self.max_distance + _EXTRA_CLUSTER_REACH) * self.sigma

    @property
    def needs_plane(self) -> bool:
        return self.uses_boxes

    @property
    def rounded_bits(self) -> int:
        return self.quantize_bits

    @property
    def shows_round_off(self) -> bool:
        return self.quantize_bits < FLOAT32_BITS

    @property
    def may_be_slow(self) -> bool:
        return self.algorithm in ("naive", "radius")
