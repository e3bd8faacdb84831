"""Cressman analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ...geo.formatting import ground_length
from ...kernels.inputs import Sources
from ...kernels.point_sums import Weighting, point_means
from ...model.arrays import Array
from ...model.errors import InputError, set_fields
from ..centring import TINY, centred
from ..leave_one_out import most_left_out, predict_left_out
from ..method import MAX_NEIGHBOURS, MAX_PASSES, Estimate, Inputs, Method, Request, Shares
from ..parameters import Count, Lengths, parameter, three_digits
from ..passes import PassRule, shares_through_passes
from ..targets import Points

#: As a σ, this asks for Cressman's weights instead of a Gaussian.
_CRESSMAN_WEIGHTS = 0.0
#: The radii that are tried when the methods are ranked, in station spacings. Each is about √2 times the last.
_CANDIDATE_RADII = (2, 2.8, 4, 5.6, 8, 11)
#: The field is taken to have no detail finer than the radius divided by this. A larger number draws more nodes.
_RADIUS_IN_WIDTHS = 4


def _one_pass(sources: Sources, points: Points, weighting: Weighting, fill_value: float) -> Array:
    """Return the weighted means at the points, and the fill value where too few stations are near."""
    scaled, normalisation = centred(sources, centre=True)
    means = np.empty(points.shape)
    point_means(scaled, points.x, points.y, points.ordered, weighting, normalisation._replace(threshold=TINY), means)
    return np.nan_to_num(means, copy=False, nan=fill_value)


@dataclass(frozen=True)
class Cressman(Method):
    """Cressman analysis: the mean of the stations within a radius (Cressman 1959).

    A station with the weight c at the distance d counts with ``c · (R² − d²)/(R² + d²)``.

    Parameters
    ----------
    radius : float or sequence of float
        The radius R, in degrees of arc for longitude and latitude, and else in the unit of the coordinates.
        With a decreasing list of up to five, each radius after the first corrects what the earlier ones missed.
    min_neighbours : int
        How many stations must lie within the radius.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 2], [0, 0], [10.0, 20.0], crs=None)
    >>> bv.analyse_points(stations, [1.0, 9.0], [0.0, 0.0], bv.Cressman(3.0, min_neighbours=1)).tolist()
    [15.0, nan]
    """

    name = "cressman"
    title = "Cressman"

    radius: float | Sequence[float] = parameter(
        "Radius",
        Lengths(MAX_PASSES),
        "Only the stations within this distance count. With a decreasing list, each later radius corrects the map.",
        called="The radius",
    )
    min_neighbours: int = parameter(
        "At least",
        Count(1, MAX_NEIGHBOURS, slider_end=20),
        "A point with fewer stations within the radius is undefined.",
        default=3,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if list(self.radii) != sorted(self.radii, reverse=True):
            raise InputError(f"The radii {self.radii} grow; give them from the largest to the smallest.")
        if len(self.radii) == 1:
            set_fields(self, radius=self.radii[0])

    @property
    def radii(self) -> tuple[float, ...]:
        """The radius of each pass."""
        return tuple(self.radius) if isinstance(self.radius, Sequence) else (self.radius,)

    def values_at(self, inputs: Inputs, request: Request) -> Estimate:
        sources = inputs.sources
        points = request.targets.points()
        stations = Points(sources.x, sources.y)
        values = np.zeros(points.shape)
        residuals = sources.values
        for number, radius in enumerate(self.radii, start=1):
            with_residual = sources._replace(values=residuals).take(np.isfinite(residuals))
            if not len(with_residual.x):
                break
            weighting = Weighting(
                inputs.spherical,
                sigma=_CRESSMAN_WEIGHTS,
                reach=radius * inputs.scale,
                min_neighbours=self.min_neighbours,
            )
            is_correction = number > 1 or inputs.from_guess
            fill_value = 0.0 if is_correction else np.nan
            values += _one_pass(with_residual, points, weighting, fill_value)
            if number < len(self.radii):
                residuals = residuals - _one_pass(with_residual, stations, weighting, fill_value)
        request.stopwatch.lap("search and sum")
        return Estimate(values)

    def _pass_rules(self, inputs: Inputs) -> list[PassRule]:
        """Return a rule for each pass. All are corrections, except a first pass with no first guess."""
        rules = [
            PassRule(sigma=_CRESSMAN_WEIGHTS, reach=radius * inputs.scale, min_neighbours=self.min_neighbours)
            for radius in self.radii
        ]
        if not inputs.from_guess:
            rules[0] = rules[0]._replace(threshold=0.0)
        return rules

    def leave_one_out(self, inputs: Inputs) -> Array:
        return predict_left_out(self._pass_rules(inputs), inputs)

    def most_left_out(self, inputs: Inputs) -> int:
        return most_left_out(self._pass_rules(inputs), inputs.sources)

    def shares_at(self, inputs: Inputs, request: Request, distances: Array) -> Shares:
        return shares_through_passes(self._pass_rules(inputs), inputs, distances)

    @property
    def finest_width(self) -> float:
        return self.radii[-1] / _RADIUS_IN_WIDTHS

    @property
    def reach(self) -> float:
        return self.radii[0]

    def _radii_text(self, crs: str | None) -> str:
        return ", ".join(ground_length(radius, crs) for radius in self.radii)

    def describe(self, crs: str | None) -> str:
        return f"{self.title}, R = {self._radii_text(crs)}"

    @classmethod
    def candidates(cls, spacing: float) -> list[Self]:
        return [cls(three_digits(spacing * factor), min_neighbours=1) for factor in _CANDIDATE_RADII]

    def with_parameter(self, name: str, value: Any) -> Self:
        first = self.radii[0]
        if name == "radius" and isinstance(value, float) and len(self.radii) > 1 and value != first:
            value = [three_digits(radius * value / first) for radius in self.radii]  # the slider moves the whole list
        return super().with_parameter(name, value)
